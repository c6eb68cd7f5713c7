//! The fast engine. It is exact in distribution, and touches only the nodes that fail or nearly do.
//!
//! It spreads a cascade in one of three ways:
//! - along the [`links`] of a network;
//! - by [`clocks`], in the paper's main case while no fragility is near 1;
//! - by [`thinning`] in every other fully connected case.

mod calendar;
mod clocks;
mod fragility;
mod links;
mod scan;
mod schedule;
mod thinning;
mod waits;

use crate::cascade::Cascade;
use crate::network::Links;
use crate::simulation::Dynamics;
use crate::update::{Growth, floored};
use crate::{Model, Update};
use clocks::Clocks;
use fragility::Fragilities;
use streams::Generator;
use thinning::Thinning;

/// Setting all alarms costs N draws, so they start and stop at different fragilities.
const START_CLOCKS_BELOW: f64 = 0.05;
const STOP_CLOCKS_ABOVE: f64 = 0.3;

#[derive(Clone)]
pub(crate) struct Fast {
    fragilities: Fragilities,
    thinning: Thinning,
    clocks: Option<Clocks>,
    clocks_apply: bool,
    vectorised: bool,
    /// Room for the neighbours of a wave.
    exposed: Vec<u32>,
}

impl Fast {
    pub(crate) fn new(model: &Model, fragilities: Vec<f64>, vectorised: bool) -> Self {
        let fragilities = Fragilities::new(fragilities);
        let clocks_apply = model.is_plain() && model.update.kind == Update::Multiplicative;
        Self {
            thinning: Thinning::new(model, &fragilities),
            fragilities,
            clocks: None,
            clocks_apply,
            vectorised,
            exposed: Vec::new(),
        }
    }
}

impl Dynamics for Fast {
    fn spread(&mut self, model: &Model, cascade: &mut Cascade, rng: &mut Generator) {
        if !matches!(model.links, Links::Complete) {
            return links::spread(model, &self.fragilities, &mut self.exposed, cascade, rng);
        }
        if self.clocks_apply {
            let bound = self.thinning.overall_bound(&self.fragilities);
            if bound > STOP_CLOCKS_ABOVE {
                self.clocks = None;
            } else if bound < START_CLOCKS_BELOW && self.clocks.is_none() {
                self.clocks = Some(Clocks::new(&self.fragilities, self.vectorised, rng));
            }
            if let Some(clocks) = &mut self.clocks {
                return clocks.spread(&self.fragilities, bound, cascade, rng);
            }
        }
        self.thinning.spread(model, &self.fragilities, cascade, rng);
    }

    fn update(&mut self, model: &Model, cascade: &Cascade, growth: Growth, rng: &mut Generator) {
        let rule = model.update;
        // The paper's own rule gets a loop to itself, with nothing to decide in it.
        let weights = match rule.plain_factor() {
            Some(lambda) => {
                self.fragilities.advance(growth, cascade, |fragility| floored(lambda * fragility))
            }
            None => self
                .fragilities
                .advance(growth, cascade, |fragility| rule.after_failure(fragility, rng)),
        };
        if let Some(clocks) = &mut self.clocks {
            clocks.set_alarms(cascade.nodes(), weights);
        }
        if self.fragilities.rebase_if_due() {
            self.clocks = None;
            self.thinning.tighten(&self.fragilities);
        }
    }

    fn fragility(&self, node: u32) -> f64 {
        self.fragilities.get(node)
    }
}
