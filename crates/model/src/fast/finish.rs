//! The dense finish of a large cascade in the paper's main case, by Sellke's construction.
//!
//! Number the failures in the order in which they spread. Each healthy node has a *turn*: the number of the first failure
//! that it does not resist. Once the turns are counted, a whole wave is one sum.

use super::draws::{Draws, VECTORS_A_BLOCK, hazard};
use super::frame::larger;
use super::nodes::{Nodes, SIGN};
use super::vectors::{LANES, Lanes, Vectors, each, whole_part};

/// Turns are counted ahead of the cascade, by one for every so many nodes. Most nodes' turns lie beyond its end.
const NODES_A_TURN_AHEAD: usize = 3;
/// Up to this fragility, three terms of a series give the hazard as exactly as an `f32` can.
const SMALL_FRAGILITY: f32 = 0.01;
/// Rounding must not leave a reserve at zero, where any stress at all would topple its node.
const LEAST_RESERVE: f32 = 1e-10;

/// How far a cascade has spread, counted in failures.
#[derive(Clone, Copy)]
pub(super) struct Front {
    /// Every healthy node has resisted this much stress.
    pub(super) spent: f64,
    /// The failures in the waves so far. Any others belong to the next wave.
    pub(super) wave_end: usize,
    pub(super) waves: usize,
}

/// Turns are numbered from 0, which is the failure whose stress was being spent at the start.
#[derive(Clone, Default)]
pub(super) struct Finish {
    /// For each node, an exponential number that nothing so far depends on. It lasts from one finish to the next.
    reserves: Vec<Lanes<f32>>,
    /// The stress at which each node gives way. It is infinite for a failed one.
    limits: Vec<Lanes<f32>>,
    /// The turns that are being counted.
    picked: Vec<u32>,
    /// For each turn counted so far, the nodes whose turn it is.
    toppled: Vec<u32>,
}

impl Finish {
    /// Spreads the cascade to its end, and returns the number of waves. No node weighs more than `top`.
    #[inline(never)]
    pub(super) fn spread(
        &mut self,
        mut front: Front,
        top: f32,
        nodes: &mut Nodes,
        draws: &mut Draws,
        vectors: Vectors,
    ) -> usize {
        if self.reserves.is_empty() {
            self.reserves = vec![[0.0; LANES]; nodes.weights.len() / LANES];
            self.limits = self.reserves.clone();
            self.picked = vec![0; nodes.weights.len() + LANES];
            self.renew_reserves(&Vec::from_iter(0..nodes.weights.len() as u32), draws, vectors);
        }
        let start = (front.spent as usize).min(front.wave_end - 1);
        // The part of turn 0 that was spent before the start.
        let head_start = (front.spent - start as f64) as f32;
        let failed_before = nodes.count;
        vectors.run(
            #[inline(always)]
            |vectors| {
                if nodes.frame.chance(top) <= SMALL_FRAGILITY {
                    self.set_limits(small_endurance, nodes);
                } else {
                    self.set_limits(endurance, nodes);
                }
                self.toppled.clear();
                let (mut taken, mut failures) = (0, nodes.count);
                loop {
                    let due = front.wave_end - start;
                    if due > self.toppled.len() {
                        self.count_turns(due + nodes.len / NODES_A_TURN_AHEAD, head_start, vectors);
                    }
                    failures += self.toppled[taken..due].iter().sum::<u32>() as usize;
                    taken = due;
                    if failures == front.wave_end {
                        break;
                    }
                    (front.wave_end, front.waves) = (failures, front.waves + 1);
                }
                self.take_turns(taken as u32, head_start, nodes, vectors);
            },
        );
        self.renew_reserves(&nodes.failed()[failed_before..], draws, vectors);
        front.waves
    }

    #[inline(always)]
    fn set_limits(&mut self, endurance: impl Fn(f32) -> f32, nodes: &Nodes) {
        let scale = nodes.frame.scale as f32;
        let pairs = nodes.weights.iter().zip(self.reserves.as_flattened());
        for (limit, (weight, reserve)) in self.limits.as_flattened_mut().iter_mut().zip(pairs) {
            *limit = reserve * endurance(larger(weight * scale, 0.0));
        }
    }

    /// Counts the turns below `end` that are not yet counted.
    #[inline(always)]
    fn count_turns(&mut self, end: usize, head_start: f32, vectors: Vectors) {
        let (first, last) = (self.toppled.len() as u32, end as u32 - 1);
        let (picked, mut count) = (&mut self.picked[..], 0);
        for limits in &self.limits {
            let turns = each(|lane| whole_part(head_start + limits[lane]));
            // A difference goes below zero in the lanes that lie outside, which sets their top bit.
            let tests =
                each(|lane| turns[lane].wrapping_sub(first) | last.wrapping_sub(turns[lane]));
            count += vectors.keep(turns, tests, &mut picked[count..]);
        }
        self.toppled.resize(end, 0);
        let toppled = &mut self.toppled[..];
        for &turn in &picked[..count] {
            toppled[turn as usize] += 1;
        }
    }

    /// Fails the nodes whose turn is below `end`. The others use up a share of their reserves.
    #[inline(always)]
    fn take_turns(&mut self, end: u32, head_start: f32, nodes: &mut Nodes, vectors: Vectors) {
        let (failed, mut count) = (&mut nodes.failed[..], nodes.count);
        let (stress, mut numbers) = (end as f32 - head_start, each(|lane| lane as u32));
        let weights = nodes.weights.as_chunks_mut::<LANES>().0;
        for ((&limits, reserves), weights) in
            self.limits.iter().zip(&mut self.reserves).zip(weights)
        {
            let tests = each(|lane| (end - 1).wrapping_sub(whole_part(head_start + limits[lane])));
            *weights = each(|lane| f32::from_bits(weights[lane].to_bits() | !tests[lane] & SIGN));
            *reserves =
                each(|lane| larger(reserves[lane] * (1.0 - stress / limits[lane]), LEAST_RESERVE));
            count += vectors.keep(numbers, tests, &mut failed[count..]);
            numbers = each(|lane| numbers[lane] + LANES as u32);
        }
        nodes.count = count;
    }

    #[inline(never)]
    fn renew_reserves(&mut self, nodes: &[u32], draws: &mut Draws, vectors: Vectors) {
        vectors.run(
            #[inline(always)]
            |vectors| {
                let reserves = self.reserves.as_flattened_mut();
                let mut room = [[0.0; LANES]; VECTORS_A_BLOCK];
                for block in nodes.chunks(VECTORS_A_BLOCK * LANES) {
                    let fresh = &mut room[..block.len().div_ceil(LANES)];
                    draws.exponentials(fresh, vectors);
                    for (&node, &reserve) in block.iter().zip(fresh.as_flattened()) {
                        reserves[node as usize] = reserve;
                    }
                }
            },
        );
    }
}

/// The mean stress that a node bears: one over its hazard. It is infinite at a fragility of 0.
#[inline(always)]
fn endurance(fragility: f32) -> f32 {
    if fragility < 1.0 { 1.0 / hazard(fragility) } else { 0.0 }
}

/// The same up to [`SMALL_FRAGILITY`]. The next term is f²/24.
#[inline(always)]
fn small_endurance(fragility: f32) -> f32 {
    1.0 / fragility - (0.5 + fragility * (1.0 / 12.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Parameters;
    use crate::update::UpdateRule;

    #[test]
    fn the_series_gives_the_endurance_of_small_fragilities() {
        for fragility in [1e-30, 1e-7, 1e-3, SMALL_FRAGILITY] {
            let exact = -(-f64::from(fragility)).ln_1p().recip();
            let error = f64::from(small_endurance(fragility)) / exact - 1.0;
            assert!(error.abs() < 2.0 * f64::from(f32::EPSILON), "{fragility}: {error}");
        }
    }

    /// Were a reserve not used up by just the right share, one cascade would bear on the next.
    #[test]
    fn reserves_that_are_kept_leave_cascades_independent() {
        const TRIALS: usize = 200_000;
        let rule = UpdateRule::new(&Parameters::new(3, 0.1, 0.1));
        let mut draws = Draws::new(&mut streams::stream(1, "reserves", 0));
        for (fragility, spent) in [(0.009_f64, 0.0), (0.3, 0.0), (0.3, 0.6)] {
            let mut finish = Finish::default();
            let mut size = || {
                let mut nodes = Nodes::new(&rule, vec![fragility; 3]);
                nodes.fail_all(&[0]);
                let front = Front { spent, wave_end: 1, waves: 1 };
                finish.spread(front, fragility as f32, &mut nodes, &mut draws, Vectors::widest());
                nodes.count - 1
            };
            let mut pairs = [[0.0; 3]; 3];
            (0..TRIALS).for_each(|_| pairs[size()][size()] += 1.0);
            let resists = (1.0 - fragility).powf(1.0 - spent);
            let (none, one) =
                (resists * resists, 2.0 * (1.0 - resists) * resists * (1.0 - fragility));
            let chances = [none, one, 1.0 - none - one];
            for (counts, first) in pairs.iter().zip(chances) {
                for (count, second) in counts.iter().zip(chances) {
                    let expected = TRIALS as f64 * first * second;
                    assert!((count - expected).abs() < 4.0 * expected.sqrt() + 2.0, "{pairs:?}");
                }
            }
        }
    }

    /// A walk hands over within one failure's stress. Among whole cascades, that fraction is too small to show.
    #[test]
    fn only_the_stress_that_is_not_yet_spent_counts() {
        const TRIALS: usize = 20_000;
        let rule = UpdateRule::new(&Parameters::new(22, 0.1, 0.1));
        let mut draws = Draws::new(&mut streams::stream(1, "finish", 0));
        for (spent, wave_end) in [(0.3, 1), (1.0, 1), (0.0, 2), (1.7, 2)] {
            let mut stopped = 0.0;
            for _ in 0..TRIALS {
                let mut nodes = Nodes::new(&rule, vec![0.03; 22]);
                nodes.fail_all(&[0, 1]);
                let front = Front { spent, wave_end, waves: 1 };
                let waves = Finish::default().spread(
                    front,
                    0.03,
                    &mut nodes,
                    &mut draws,
                    Vectors::widest(),
                );
                if nodes.count == 2 {
                    assert_eq!(waves, 3 - wave_end);
                    stopped += 1.0 / TRIALS as f64;
                }
            }
            let exact = 0.97_f64.powf(20.0 * (2.0 - spent));
            assert!(
                (stopped - exact).abs() < 4.0 * (exact * (1.0 - exact) / TRIALS as f64).sqrt(),
                "{spent}: {stopped}"
            );
        }
    }
}
