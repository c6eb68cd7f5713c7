//! Spreading by clocks, and why it is exact.
//!
//! 1. **Stress.** A node of fragility f resists n failures with probability (1 - f)^n = exp(-n h), where
//!    h = -ln(1 - f). So let each failure add one unit of stress, and let the node give way at the first event of a
//!    Poisson process of rate h along that stress. The cascade ends when no event lies within the stress so far. That
//!    set of nodes does not depend on the order of the trials, so it has the law of the paper's waves.
//! 2. **Alarms.** A Poisson process has no memory. A node that has resisted so far therefore keeps the stress at which
//!    it next gives way, its alarm, across waves and steps. Only nodes that fail need new alarms.
//! 3. **Growth.** All healthy fragilities grow by one factor, but h is not linear in f. So the clocks run at the rate
//!    f / (1 - b), where b bounds all fragilities. That is at least h, and it is a node's fixed weight times a common
//!    factor. The factor goes into the unit of stress, and no alarm has to move.
//! 4. **False alarms.** The clocks run a little fast. Keeping each alarm with probability p = h (1 - b) / f thins the
//!    process to the rate h exactly. A rejected node gets a new alarm, further on.
//! 5. **The budget.** Since h ≥ f, p ≥ 1 - b ≥ exp(-c), with c = b / (1 - b). So an alarm is true for certain if its
//!    uniform number is below exp(-c). An exponential budget outlasts a cost of c with just that probability, and what
//!    remains is exponential again. One budget therefore settles a long run of alarms. The alarm that exhausts it draws
//!    its uniform number from exp(-c) to 1, is compared with p, and starts a new budget.
//! 6. **Waves.** Alarms go off in order. Those within the stress of the first k waves make up wave k + 1.

use super::calendar::Calendar;
use super::fragility::Fragilities;
use super::schedule::{Front, Schedule};
use super::waits::Waits;
use crate::cascade::Cascade;
use rand::RngExt;
use rand_distr::{Distribution, Exp1};
use streams::Generator;

#[derive(Clone)]
pub(super) struct Clocks {
    schedule: Schedule,
    /// All stress so far, in the frame of the weights.
    stress: f64,
    /// An exponential budget that each alarm draws on. The one that exhausts it may be false.
    budget: f64,
    waits: Waits,
}

impl Clocks {
    pub(super) fn new(fragilities: &Fragilities, vectorised: bool, rng: &mut Generator) -> Self {
        let weights = fragilities.weights();
        let alarms = weights.iter().map(|weight| wait(rng) / weight).collect();
        let schedule = Schedule::new(Calendar::new(alarms, weights.iter().sum(), vectorised));
        Self { schedule, stress: 0.0, budget: wait(rng), waits: Waits::new(vectorised, rng) }
    }

    /// Sets new alarms for nodes that have new weights.
    #[inline]
    pub(super) fn set_alarms(&mut self, nodes: &[u32], weights: &[f64]) {
        let stress = self.stress;
        self.waits.spend(nodes.len(), |times| {
            times
                .iter_mut()
                .zip(weights)
                .for_each(|(time, weight)| *time = stress + *time / weight);
            self.schedule.set(nodes, times);
        });
    }

    /// `bound` is below 1, and no fragility is above it.
    #[inline]
    pub(super) fn spread(
        &mut self,
        fragilities: &Fragilities,
        bound: f64,
        cascade: &mut Cascade,
        rng: &mut Generator,
    ) {
        let speed = (1.0 - bound).recip();
        let (unit, cost) = (fragilities.scale() * speed, bound * speed);
        cascade.nodes().iter().for_each(|&node| self.schedule.cancel(node));
        let mut front = Front::new(self.stress, cascade.nodes().len(), unit);
        loop {
            let run = self.schedule.take_run(&mut front, (self.budget / cost) as usize);
            self.budget -= run.len() as f64 * cost;
            cascade.fail_healthy(run);
            let Some((node, time)) = self.schedule.take_one(front.stress, cascade.nodes()) else {
                break;
            };
            self.budget -= cost;
            if self.budget >= 0.0 || self.confirm(fragilities.get(node), speed, cost, rng) {
                cascade.fail(node);
                front.add_failure(time);
            } else {
                self.schedule
                    .set(&[node], &[time + wait(rng) / fragilities.weights()[node as usize]]);
            }
        }
        self.stress = front.stress;
        cascade.set_waves(front.waves);
    }

    /// Whether the alarm that exhausted the budget is true (steps 4 and 5).
    #[cold]
    fn confirm(&mut self, fragility: f64, speed: f64, cost: f64, rng: &mut Generator) -> bool {
        self.budget = wait(rng);
        let uniform = 1.0 + (-cost).exp_m1() * rng.random::<f64>();
        uniform * fragility * speed < -(-fragility).ln_1p()
    }
}

#[inline(always)]
fn wait(rng: &mut Generator) -> f64 {
    Exp1.sample(rng)
}
