//! Spreading by thinning, exact for any fragility, coupling and update rule.
//!
//! Every trial is first given the largest chance that any trial in its group could have. The
//! successes are then rare, and can be skipped to. Each is kept with the ratio of its true chance.
//!
//! While a wave's chances are small it is cheaper to throw darts. A chance x is that of at least one event of a Poisson
//! process with the mean h = -ln(1 - x). So each failed node throws a Poisson number of darts at random nodes, with a mean
//! H for each that is above every h, and a dart counts with probability h / H.

use super::fragility::Fragilities;
use crate::cascade::Cascade;
use crate::{Model, Strength};
use rand::RngExt;
use rand_distr::Exp1;
use streams::Generator;

/// Darts grow wasteful as a chance nears 1.
const MOST_CHANCE_FOR_DARTS: f64 = 0.5;
/// With more darts than this for each node of a group, one pass over the nodes is cheaper.
const MOST_DARTS_A_NODE: f64 = 0.5;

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
    /// No weight is above this, and the darts thrown by it since it was measured.
    top: f64,
    far_darts: usize,
    /// The mean number of darts that remains before the next one. It is exponential, so it carries over.
    until_dart: Option<f64>,
}

impl Thinning {
    pub(super) fn new(model: &Model, fragilities: &Fragilities) -> Self {
        let mut groups: Vec<Group> = Vec::new();
        for node in 0..model.nodes as u32 {
            let group = model.couplings.group(node);
            groups.resize_with(groups.len().max(group + 1), Group::default);
            groups[group].members.push(node);
        }
        let mut thinning = Self {
            groups,
            wave: Vec::new(),
            measured_bound: 1.0,
            top: 1.0,
            far_darts: 0,
            until_dart: None,
        };
        thinning.tighten(fragilities);
        thinning
    }

    pub(super) fn tighten(&mut self, fragilities: &Fragilities) {
        self.groups.iter_mut().for_each(|group| group.tighten(fragilities));
        self.measured_bound = fragilities.of_weight(self.groups[0].top);
        self.top = self.groups.iter().map(|group| group.top).fold(f64::MIN, f64::max);
        self.far_darts = 0;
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
        while let Some(places) = cascade.next_wave() {
            // Graded failures each pull with their own force.
            let together = if model.grading.is_flat() { places.len() } else { 1 };
            for first in places.step_by(together) {
                let pull = Pull { model, fragilities, fall: model.grading.fall(rng) };
                let largest_chance = pull.fall * fragilities.of_weight(self.top);
                if largest_chance < MOST_CHANCE_FOR_DARTS
                    && together as f64 * largest_chance
                        < MOST_DARTS_A_NODE * self.groups.len() as f64
                {
                    (first..first + together).for_each(|place| {
                        self.throw_darts(pull, cascade.nodes()[place], cascade, rng)
                    });
                } else {
                    self.wave.clear();
                    self.wave.extend_from_slice(&cascade.nodes()[first..first + together]);
                    self.try_groups(pull, cascade, rng);
                }
            }
        }
    }

    /// One volley goes at the source's own group, and one at all nodes, of which only the other groups' count.
    #[inline]
    fn throw_darts(
        &mut self,
        pull: Pull<'_>,
        source: u32,
        cascade: &mut Cascade,
        rng: &mut Generator,
    ) {
        let (couplings, nodes) = (&pull.model.couplings, pull.model.nodes);
        let mut left = self.until_dart.unwrap_or_else(|| rng.sample(Exp1));
        let (own, has_others) = (couplings.group(source), self.groups.len() > 1);
        let group = &mut self.groups[own];
        let rate = pull.dart_rate(couplings.within, group.top);
        left -= rate * group.members.len() as f64;
        while left < 0.0 {
            pull.dart(
                source,
                group.members[rng.random_range(0..group.members.len())],
                rate,
                cascade,
                rng,
            );
            group.candidates += 1;
            left += rng.sample::<f64, _>(Exp1);
        }
        if 4 * group.candidates > group.members.len() {
            group.tighten(pull.fragilities);
        }
        let rate = if has_others { pull.dart_rate(couplings.between, self.top) } else { 0.0 };
        left -= rate * nodes as f64;
        while left < 0.0 {
            let node = rng.random_range(0..nodes as u32);
            if couplings.group(node) != own {
                pull.dart(source, node, rate, cascade, rng);
            }
            self.far_darts += 1;
            left += rng.sample::<f64, _>(Exp1);
        }
        if 4 * self.far_darts > nodes {
            self.tighten(pull.fragilities);
        }
        self.until_dart = Some(left);
    }

    fn try_groups(&mut self, pull: Pull<'_>, cascade: &mut Cascade, rng: &mut Generator) {
        let couplings = &pull.model.couplings;
        if self.groups.len() > 1 {
            self.wave.sort_unstable_by_key(|&node| (couplings.group(node), node));
        }
        let mut start = 0;
        for (index, group) in self.groups.iter_mut().enumerate() {
            let (before, rest) = self.wave.split_at(start);
            let (inside, after) = rest
                .split_at(rest.iter().take_while(|&&node| couplings.group(node) == index).count());
            start += inside.len();
            for (sources, strength) in [
                (inside, couplings.within),
                (before, couplings.between),
                (after, couplings.between),
            ] {
                if !sources.is_empty() && strength.largest() > 0.0 {
                    group.expose(Attack { pull, sources, strength }, cascade, rng);
                }
            }
        }
        self.top = self.groups.iter().map(|group| group.top).fold(f64::MIN, f64::max);
    }
}

/// What a failure's chance of passing on depends on.
#[derive(Clone, Copy)]
struct Pull<'a> {
    model: &'a Model,
    fragilities: &'a Fragilities,
    fall: f64,
}

impl Pull<'_> {
    #[inline]
    fn chance(&self, source: u32, node: u32) -> f64 {
        (self.fall * self.model.couplings.get(source, node) * self.fragilities.get(node)).min(1.0)
    }

    /// The largest chance, for couplings of this strength and weights up to `top`.
    #[inline]
    fn bound(&self, strength: Strength, top: f64) -> f64 {
        (self.fall * strength.largest() * self.fragilities.of_weight(top)).clamp(0.0, 1.0)
    }

    /// H, from x / (1 - x) ≥ -ln(1 - x).
    #[inline]
    fn dart_rate(&self, strength: Strength, top: f64) -> f64 {
        let bound = self.bound(strength, top);
        bound / (1.0 - bound)
    }

    #[inline]
    fn dart(&self, source: u32, node: u32, rate: f64, cascade: &mut Cascade, rng: &mut Generator) {
        let (chance, draw) = (self.chance(source, node), rate * rng.random::<f64>());
        // h lies between x and x / (1 - x), so the logarithm is seldom needed.
        if draw * (1.0 - chance) < chance && (draw < chance || draw < -(-chance).ln_1p()) {
            cascade.fail(node);
        }
    }
}

/// Failed nodes whose couplings to a group all come from one distribution.
struct Attack<'a> {
    pull: Pull<'a>,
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
        let bound = attack.pull.bound(attack.strength, self.top);
        let wait: f64 = rng.sample(Exp1);
        // x / (1 - x) is above the hazard -ln(1 - x), so most calls end here without a logarithm.
        if wait * (1.0 - bound) < (self.members.len() * attack.sources.len()) as f64 * bound {
            self.try_candidates(&attack, bound, wait, cascade, rng);
            if 4 * self.candidates > self.members.len() {
                self.tighten(attack.pull.fragilities);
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

            if rng.random::<f64>() * ceiling
                < chance(attack.pull.chance(attack.sources[source], node))
            {
                cascade.fail(node);
            }
            trial = if cascade.has(node) { (place + 1) * trials_each } else { trial + 1 };
            wait = rng.sample(Exp1);
        }
    }
}
