//! Spreading by thinning, exact for any fragility, coupling and update rule.
//!
//! Every trial is first given the largest chance that any trial in its group could have. The
//! successes are then rare, and can be skipped to. Each is kept with the ratio of its true chance.

use super::fragility::Fragilities;
use crate::cascade::Cascade;
use crate::{Model, Strength};
use rand::RngExt;
use rand_distr::Exp1;
use streams::Generator;

#[derive(Clone, Default)]
struct Group {
    members: Vec<u32>,
    /// No member's weight is above this.
    top: f64,
    /// Candidates since `top` was measured. Once they have cost as much as measuring, it is measured again.
    candidates: usize,
}

#[derive(Clone)]
pub(super) struct Thinning {
    groups: Vec<Group>,
    wave: Vec<u32>,
    measured_bound: f64,
}

impl Thinning {
    pub(super) fn new(model: &Model, fragilities: &Fragilities) -> Self {
        let mut groups: Vec<Group> = Vec::new();
        for node in 0..model.nodes as u32 {
            let group = model.couplings.group(node);
            groups.resize_with(groups.len().max(group + 1), Group::default);
            groups[group].members.push(node);
        }
        let mut thinning = Self { groups, wave: Vec::new(), measured_bound: 1.0 };
        thinning.tighten(fragilities);
        thinning
    }

    pub(super) fn tighten(&mut self, fragilities: &Fragilities) {
        self.groups.iter_mut().for_each(|group| group.tighten(fragilities));
        self.measured_bound = fragilities.of_weight(self.groups[0].top);
    }

    /// A bound on all fragilities, if there is one group. It is measured again each time it doubles.
    #[inline]
    pub(super) fn overall_bound(&mut self, fragilities: &Fragilities) -> f64 {
        let bound = fragilities.of_weight(self.groups[0].top);
        if bound < self.measured_bound {
            self.measured_bound = bound;
        } else if bound > 2.0 * self.measured_bound {
            self.tighten(fragilities);
            return self.measured_bound;
        }
        bound
    }

    pub(super) fn spread(
        &mut self,
        model: &Model,
        fragilities: &Fragilities,
        cascade: &mut Cascade,
        rng: &mut Generator,
    ) {
        let couplings = &model.couplings;
        let mut done = 0;
        while done < cascade.nodes().len() {
            self.wave.clear();
            self.wave.extend_from_slice(&cascade.nodes()[done..]);
            done += self.wave.len();
            if self.groups.len() > 1 {
                self.wave.sort_unstable_by_key(|&node| (couplings.group(node), node));
            }
            let mut start = 0;
            for (index, group) in self.groups.iter_mut().enumerate() {
                let (before, rest) = self.wave.split_at(start);
                let (inside, after) = rest.split_at(
                    rest.iter().take_while(|&&node| couplings.group(node) == index).count(),
                );
                start += inside.len();
                for (sources, strength) in [
                    (inside, couplings.within),
                    (before, couplings.between),
                    (after, couplings.between),
                ] {
                    if !sources.is_empty() && strength.largest() > 0.0 {
                        group.expose(
                            Attack { model, fragilities, sources, strength },
                            cascade,
                            rng,
                        );
                    }
                }
            }
        }
    }
}

/// Failed nodes whose couplings to a group all come from one distribution.
struct Attack<'a> {
    model: &'a Model,
    fragilities: &'a Fragilities,
    sources: &'a [u32],
    strength: Strength,
}

impl Group {
    fn tighten(&mut self, fragilities: &Fragilities) {
        let larger = |top: f64, weight: f64| if weight > top { weight } else { top };
        let weights = fragilities.weights();
        self.top = if self.members.len() == weights.len() {
            // Separate lanes let the compiler use vector instructions.
            let (chunks, rest) = weights.as_chunks::<8>();
            let lanes = chunks.iter().fold([f64::MIN; 8], |tops, chunk| {
                std::array::from_fn(|lane| larger(tops[lane], chunk[lane]))
            });
            lanes.iter().chain(rest).copied().fold(f64::MIN, larger)
        } else {
            self.members.iter().map(|&node| weights[node as usize]).fold(f64::MIN, larger)
        };
        self.candidates = 0;
    }

    #[inline]
    fn expose(&mut self, attack: Attack<'_>, cascade: &mut Cascade, rng: &mut Generator) {
        let bound = (attack.strength.largest() * attack.fragilities.of_weight(self.top)).max(0.0);
        let wait: f64 = rng.sample(Exp1);
        // x / (1 - x) is above the hazard -ln(1 - x), so most calls end here without a logarithm.
        if wait * (1.0 - bound) < (self.members.len() * attack.sources.len()) as f64 * bound {
            self.try_candidates(&attack, bound, wait, cascade, rng);
            if 4 * self.candidates > self.members.len() {
                self.tighten(attack.fragilities);
            }
        }
    }

    fn try_candidates(
        &mut self,
        attack: &Attack<'_>,
        bound: f64,
        mut wait: f64,
        cascade: &mut Cascade,
        rng: &mut Generator,
    ) {
        // With equal couplings, all the sources' attempts on a node make one trial.
        let sources = attack.sources.len();
        let (trials_each, attempts) = if matches!(attack.strength, Strength::Constant(_)) {
            (1, sources)
        } else {
            (sources, 1)
        };
        let chance = |single: f64| {
            if attempts == 1 { single } else { 1.0 - (1.0 - single).powi(attempts as i32) }
        };
        let (mean_gap, ceiling) = ((attempts as f64 * -(-bound).ln_1p()).recip(), chance(bound));
        let mut trial: usize = 0;
        loop {
            trial = trial.saturating_add((wait * mean_gap) as usize);
            let (place, source) = if trials_each == 1 {
                (trial, 0)
            } else {
                (trial / trials_each, trial % trials_each)
            };
            let Some(&node) = self.members.get(place) else { return };
            self.candidates += 1;
            let coupling = attack.model.couplings.get(attack.sources[source], node);
            if rng.random::<f64>() * ceiling < chance(coupling * attack.fragilities.get(node)) {
                cascade.fail(node);
            }
            trial = if cascade.has(node) { (place + 1) * trials_each } else { trial + 1 };
            wait = rng.sample(Exp1);
        }
    }
}
