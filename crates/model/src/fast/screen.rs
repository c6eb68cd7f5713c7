//! Screening: one trial for each of many nodes, sixteen at a time.

use super::draws::{Draws, VECTORS_A_BLOCK};
use super::frame::Frame;
use super::nodes::Nodes;
use super::vectors::{LANES, Lanes, Vectors, each};
use std::ops::Range;

/// So few listed nodes are not worth a vector.
const MOST_TRIED_SINGLY: usize = 3;

/// Finds the nodes that pass a trial whose chance is some factor times their fragility. No failed node passes.
#[derive(Clone)]
pub(super) struct Screen {
    pub(super) draws: Draws,
    /// Starts with those that passed, and has room for one more vector.
    pub(super) passed: Vec<u32>,
}

impl Screen {
    pub(super) fn new(draws: Draws) -> Self {
        Self { draws, passed: Vec::new() }
    }

    /// Tries every node, and returns how many passed.
    #[inline(always)]
    pub(super) fn all(&mut self, factor: f32, nodes: &Nodes, vectors: Vectors) -> usize {
        self.make_room(nodes.len);
        let (mut draws, passed, mut count) = (self.draws, &mut self.passed[..], 0);
        let (mut numbers, frame) = (each(|lane| lane as u32), nodes.frame);
        // A block's trials are all made before any node is listed, since reads may wait to learn where a write goes.
        let mut tests = [[0; LANES]; VECTORS_A_BLOCK];
        for block in nodes.weights.as_chunks().0.chunks(VECTORS_A_BLOCK) {
            for (tests, &weights) in tests.iter_mut().zip(block) {
                *tests = margins([factor; LANES], weights, frame, draws.uniforms(vectors));
            }
            for &tests in &tests[..block.len()] {
                count += vectors.keep(numbers, tests, &mut passed[count..]);
                numbers = each(|lane| numbers[lane] + LANES as u32);
            }
        }
        self.draws = draws;
        count
    }

    /// Tries a run of nodes, whose weights lie side by side and need no gathering.
    #[inline(always)]
    pub(super) fn run(
        &mut self,
        run: Range<usize>,
        factor: f32,
        nodes: &Nodes,
        vectors: Vectors,
    ) -> usize {
        self.make_room(run.len());
        let (mut draws, passed, mut count) = (self.draws, &mut self.passed[..], 0);
        let (weights, frame) = (&nodes.weights[..], nodes.frame);
        for first in run.clone().step_by(64) {
            // A bit for each of up to 64 nodes that passes. Few do, so they are listed one by one.
            let (len, mut passes) = ((run.end - first).min(64), 0_u64);
            for offset in (0..len).step_by(LANES) {
                // A vector that would pass the end of the weights starts earlier.
                let start = (first + offset).min(weights.len() - LANES);
                let weights = *weights[start..].first_chunk().expect("it starts early enough");
                let margins = margins([factor; LANES], weights, frame, draws.uniforms(vectors));
                passes |=
                    u64::from(!vectors.top_bits(margins) >> (first + offset - start)) << offset;
            }
            passes &= u64::MAX >> (64 - len);
            while passes != 0 {
                passed[count] = first as u32 + passes.trailing_zeros();
                count += 1;
                passes &= passes - 1;
            }
        }
        self.draws = draws;
        count
    }

    /// Tries the first `len` of `listed`, which must go on to the end of a vector. `factors` is given each vector's first place.
    #[inline(always)]
    pub(super) fn listed(
        &mut self,
        listed: &[u32],
        len: usize,
        factors: impl Fn(usize) -> Lanes<f32>,
        nodes: &Nodes,
        vectors: Vectors,
    ) -> usize {
        self.make_room(len);
        if len <= MOST_TRIED_SINGLY || vectors.are_narrow() {
            return self.listed_singly(&listed[..len], factors, nodes, vectors);
        }
        let (mut draws, passed, mut count) = (self.draws, &mut self.passed[..], 0);
        let (weights, frame) = (&nodes.weights[..], nodes.frame);
        let mut first = 0;
        for &numbers in &listed.as_chunks().0[..len.div_ceil(LANES)] {
            let margins = margins(
                factors(first),
                vectors.gather(weights, numbers),
                frame,
                draws.uniforms(vectors),
            );
            // This goes below zero in the lanes beyond the end, which sets their top bit.
            let last_lane = (len - 1 - first).min(LANES) as u32;
            let tests = each(|lane| margins[lane] | last_lane.wrapping_sub(lane as u32));
            count += vectors.keep(numbers, tests, &mut passed[count..]);
            first += LANES;
        }
        self.draws = draws;
        count
    }

    /// The same trials with the same random numbers, one lane at a time.
    #[inline(always)]
    fn listed_singly(
        &mut self,
        listed: &[u32],
        factors: impl Fn(usize) -> Lanes<f32>,
        nodes: &Nodes,
        vectors: Vectors,
    ) -> usize {
        let (weights, frame, passed, mut count) =
            (&nodes.weights[..], nodes.frame, &mut self.passed[..], 0);
        for (vector, numbers) in listed.chunks(LANES).enumerate() {
            let (factors, uniforms) = (factors(vector * LANES), self.draws.uniforms(vectors));
            // A bit for each lane that passes. Few do, and no branch could foresee which.
            let mut passes = 0_u32;
            for (lane, &node) in numbers.iter().enumerate().rev() {
                let chance = factors[lane] * frame.chance(weights[node as usize]);
                passes = 2 * passes + u32::from(chance >= uniforms[lane]);
            }
            while passes != 0 {
                passed[count] = numbers[passes.trailing_zeros() as usize];
                count += 1;
                passes &= passes - 1;
            }
        }
        count
    }

    #[inline(always)]
    fn make_room(&mut self, trials: usize) {
        if self.passed.len() < trials + 2 * LANES {
            self.passed.resize(trials + 2 * LANES, 0);
        }
    }
}

/// The bits of each chance less a uniform number, which is negative unless the node passes.
#[inline(always)]
fn margins(
    factors: Lanes<f32>,
    weights: Lanes<f32>,
    frame: Frame,
    uniforms: Lanes<f32>,
) -> Lanes<u32> {
    each(|lane| (factors[lane] * frame.chance(weights[lane]) - uniforms[lane]).to_bits())
}
