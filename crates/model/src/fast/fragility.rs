//! Fragilities in a moving frame. All healthy nodes grow alike, so growth moves the frame alone.

use crate::cascade::Cascade;
use crate::update::Growth;

/// Weights stay above 1e-300 as long as the scale stays below this.
const LARGEST_SCALE: f64 = 1e40;

/// A fragility is `weight * scale + offset`, capped at 1. Growth never lowers it, so the cap can wait.
#[derive(Debug, Clone, Copy)]
struct Frame {
    scale: f64,
    offset: f64,
}

impl Frame {
    const IDENTITY: Self = Self { scale: 1.0, offset: 0.0 };

    #[inline]
    fn fragility(self, weight: f64) -> f64 {
        let uncapped = weight * self.scale + self.offset;
        if uncapped < 1.0 { uncapped } else { 1.0 }
    }
}

/// Between rebases no weight ever rises, so an old maximum remains a bound.
#[derive(Clone)]
pub(super) struct Fragilities {
    weights: Vec<f64>,
    frame: Frame,
    revised: Vec<f64>,
}

impl Fragilities {
    pub(super) fn new(weights: Vec<f64>) -> Self {
        Self { weights, frame: Frame::IDENTITY, revised: Vec::new() }
    }

    #[inline]
    pub(super) fn get(&self, node: u32) -> f64 {
        self.of_weight(self.weights[node as usize])
    }

    #[inline]
    pub(super) fn of_weight(&self, weight: f64) -> f64 {
        self.frame.fragility(weight)
    }

    /// Gives `factor` times a node's fragility, or anything from `factor` up if that is 1.
    #[inline]
    pub(super) fn uncapped_times(&self, factor: f64) -> impl Fn(u32) -> f64 {
        let (weights, scale, offset) =
            (&self.weights[..], factor * self.frame.scale, factor * self.frame.offset);
        move |node| weights[node as usize] * scale + offset
    }

    pub(super) fn weights(&self) -> &[f64] {
        &self.weights
    }

    pub(super) fn scale(&self) -> f64 {
        self.frame.scale
    }

    /// Ends a step, and returns the new weights of the cascade's nodes.
    ///
    /// Reading and writing are separate loops, so that cache misses overlap.
    #[inline]
    pub(super) fn advance(
        &mut self,
        growth: Growth,
        cascade: &Cascade,
        mut after_failure: impl FnMut(f64) -> f64,
    ) -> &[f64] {
        let before = self.frame;
        self.frame = Frame {
            scale: before.scale * growth.factor,
            offset: before.offset * growth.factor + growth.increment,
        };
        let (inverse_scale, offset) = (self.frame.scale.recip(), self.frame.offset);
        let weights = &mut self.weights[..];
        self.revised.clear();
        self.revised
            .extend(cascade.nodes().iter().map(|&node| before.fragility(weights[node as usize])));
        let (stayed, new) = self.revised.split_at_mut(cascade.stayed());
        stayed.iter_mut().for_each(|value| *value = (*value - offset) * inverse_scale);
        new.iter_mut().for_each(|value| *value = (after_failure(*value) - offset) * inverse_scale);
        cascade
            .nodes()
            .iter()
            .zip(&self.revised)
            .for_each(|(&node, &value)| weights[node as usize] = value);
        &self.revised
    }

    /// Moves the frame back before it overflows or costs precision, and says whether it did.
    #[inline]
    pub(super) fn rebase_if_due(&mut self) -> bool {
        let frame = self.frame;
        let due = frame.scale > LARGEST_SCALE || frame.offset > 1.0;
        if due {
            self.weights.iter_mut().for_each(|weight| *weight = frame.fragility(*weight));
            self.frame = Frame::IDENTITY;
        }
        due
    }
}
