//! The state of the nodes: their weights, and which of them are failed.

use super::frame::{Frame, larger, smaller};
use super::vectors::{LANES, Vectors};
use crate::update::{LEAST_FRAGILITY, UpdateRule};
use std::ops::Range;
use streams::Generator;

pub(super) const SIGN: u32 = 1 << 31;
/// Stands in for any smaller weight, which is then kept in full. No trial can tell such a chance from none.
const LEAST_WEIGHT: f32 = 1e-30;
/// With a failure for every so many nodes, a pass over all of them in vectors is quicker than following the list.
const NODES_A_FAILURE: usize = 16;
/// Such a pass takes as long to start as this many failures take in the list.
const FEWEST_FOR_A_PASS: usize = 64;

/// The paper's own rule, as it acts on the frame and the weights.
#[derive(Clone, Copy)]
struct Coarse {
    /// 1 + β.
    growth: f64,
    inverse_growth: f64,
    /// λ / (1 + β).
    after_failure: f64,
}

#[derive(Clone)]
pub(super) struct Nodes {
    /// N.
    pub(super) len: usize,
    /// Negated while a node is failed, so that it passes no test of failing. Zeros fill up the last vector.
    pub(super) weights: Vec<f32>,
    coarse: Option<Coarse>,
    /// The weights in full, of the nodes at the least weight; or without a coarse rule of all, since its changes may be too
    /// fine for an `f32` to add up.
    precise: Vec<f64>,
    /// Room for the new fragilities of the failed nodes.
    revised: Vec<f64>,
    pub(super) frame: Frame,
    /// The first `count` are the failed nodes, in order of failure. The rest is room to write in.
    pub(super) failed: Vec<u32>,
    pub(super) count: usize,
    /// How many of them stayed failed from the last step.
    pub(super) stayed: usize,
}

impl Nodes {
    /// The places in `failed` beyond the last node.
    pub(super) const SPARE: usize = 128;

    pub(super) fn new(rule: &UpdateRule, fragilities: Vec<f64>) -> Self {
        let (len, frame) = (fragilities.len(), Frame::with_room(rule.room()));
        let mut precise = fragilities;
        for value in &mut precise {
            *value = frame.weight(*value);
        }
        let mut weights: Vec<f32> = precise.iter().map(|&weight| rounded(weight)).collect();
        weights.resize(len.next_multiple_of(LANES), 0.0);
        let growth = 1.0 + rule.beta;
        let coarse = rule.coarse_factor().map(|lambda| Coarse {
            growth,
            inverse_growth: growth.recip(),
            after_failure: lambda / growth,
        });
        Self {
            len,
            weights,
            coarse,
            precise,
            revised: Vec::new(),
            frame,
            failed: vec![0; len + Self::SPARE],
            count: 0,
            stayed: 0,
        }
    }

    #[inline]
    pub(super) fn failed(&self) -> &[u32] {
        &self.failed[..self.count]
    }

    #[inline]
    pub(super) fn fragility(&self, node: usize) -> f64 {
        self.frame.fragility(self.weight(node))
    }

    #[inline]
    fn weight(&self, node: usize) -> f64 {
        let rounded = self.weights[node].abs();
        if self.coarse.is_some() && rounded > LEAST_WEIGHT {
            rounded.into()
        } else {
            self.precise[node]
        }
    }

    #[inline]
    fn set_weight(&mut self, node: usize, weight: f64) {
        (self.weights[node], self.precise[node]) = (rounded(weight), weight);
    }

    /// Fails the node if it is healthy and `is_hit`. Neither can be foreseen, so there is no branch.
    #[inline(always)]
    pub(super) fn fail_if(&mut self, node: u32, is_hit: bool) {
        let weight = &mut self.weights[node as usize];
        let bits = weight.to_bits();
        *weight = f32::from_bits(bits | (u32::from(is_hit) * SIGN));
        self.failed[self.count] = node;
        self.count += usize::from(is_hit & (bits < SIGN));
    }

    /// Fails each of the nodes that is healthy.
    #[inline(always)]
    pub(super) fn fail_all(&mut self, nodes: &[u32]) {
        let (weights, failed, mut count) =
            (&mut self.weights[..], &mut self.failed[..], self.count);
        for &node in nodes {
            let bits = weights[node as usize].to_bits();
            weights[node as usize] = f32::from_bits(bits | SIGN);
            failed[count] = node;
            count += usize::from(bits < SIGN);
        }
        self.count = count;
    }

    /// Ends a step: moves the frame on, and gives the failed nodes their new weights. Says whether the frame is a new one.
    #[inline(always)]
    pub(super) fn update(
        &mut self,
        rule: &UpdateRule,
        rng: &mut Generator,
        vectors: Vectors,
    ) -> bool {
        let Some(coarse) = self.coarse.filter(|coarse| self.frame.can_grow_by(coarse.growth))
        else {
            return self.update_precisely(rule, rng);
        };
        let cap = self.frame.inverse_scale as f32;
        self.frame.multiply(coarse.growth, coarse.inverse_growth);
        self.multiply(0..self.stayed, coarse.inverse_growth, cap);
        let is_done = self.count > (self.len / NODES_A_FAILURE).max(FEWEST_FOR_A_PASS)
            && self.multiply_densely(coarse.after_failure as f32, cap, vectors);
        if !is_done {
            self.multiply(self.stayed..self.count, coarse.after_failure, cap);
        }
        false
    }

    /// As [`multiply`](Self::multiply) for all failed nodes, unless one would reach the least weight. Says whether it did so.
    #[inline(never)]
    fn multiply_densely(&mut self, factor: f32, cap: f32, vectors: Vectors) -> bool {
        vectors.run(
            #[inline(always)]
            |_| {
                // Negated, a healthy node's weight has larger bits than any failed one's.
                let negated = self.weights.iter().map(|weight| (-weight).to_bits());
                let lightest = f32::from_bits(negated.fold(cap.to_bits(), u32::min));
                if lightest * factor <= LEAST_WEIGHT {
                    return false;
                }
                // Of the old and the new weight, the positive one. Comparing floats would compile to a masked store, which is slow.
                for weight in &mut self.weights {
                    let both = [*weight, smaller(-*weight, cap) * factor];
                    let [old, new] = both.map(|weight| weight.to_bits().cast_signed());
                    *weight = f32::from_bits(old.max(new).cast_unsigned());
                }
                true
            },
        )
    }

    /// Gives the failed nodes at these `places` their weight, up to `cap`, times `factor`.
    #[inline(always)]
    fn multiply(&mut self, places: Range<usize>, factor: f64, cap: f32) {
        let (weights, precise) = (&mut self.weights[..], &mut self.precise[..]);
        for &node in &self.failed[places] {
            let weight = &mut weights[node as usize];
            let old = smaller(weight.abs(), cap);
            *weight = old * factor as f32;
            if *weight <= LEAST_WEIGHT {
                let full = &mut precise[node as usize];
                let old = if old > LEAST_WEIGHT { old.into() } else { *full };
                *full = (old * factor).max(LEAST_FRAGILITY * self.frame.inverse_scale);
                *weight = LEAST_WEIGHT;
            }
        }
    }

    #[inline(never)]
    fn update_precisely(&mut self, rule: &UpdateRule, rng: &mut Generator) -> bool {
        let before = self.frame;
        self.frame = before.grown(rule.growth(rng));
        self.revised.clear();
        for (place, &node) in self.failed[..self.count].iter().enumerate() {
            let old = before.fragility(self.weight(node as usize));
            self.revised.push(if place < self.stayed { old } else { rule.after_failure(old, rng) });
        }
        let is_new = self.frame.is_used_up();
        if is_new {
            self.renew_frame(rule);
        }
        for place in 0..self.count {
            self.set_weight(self.failed[place] as usize, self.frame.weight(self.revised[place]));
        }
        is_new
    }

    fn renew_frame(&mut self, rule: &UpdateRule) {
        let (old, new) = (self.frame, Frame::with_room(rule.room()));
        let is_coarse = self.coarse.is_some();
        for (weight, full) in self.weights.iter_mut().zip(&mut self.precise) {
            if is_coarse && *weight > LEAST_WEIGHT {
                *weight = old.chance(*weight);
            } else {
                *full = new.weight(old.fragility(*full));
                *weight = rounded(*full);
            }
        }
        self.frame = new;
    }
}

#[inline(always)]
fn rounded(weight: f64) -> f32 {
    larger(weight as f32, LEAST_WEIGHT)
}
