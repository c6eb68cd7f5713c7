//! The fast engine. It is exact in distribution, and touches only the nodes that fail or nearly do.
//!
//! It spreads a cascade in one of three ways:
//! - along the links of a network;
//! - by [`clocks`], in the paper's main case while no fragility is near 1;
//! - by [`thinning`] in every other fully connected case.

mod calendar;
mod clocks;
mod fragility;
mod scan;
mod schedule;
mod thinning;

use crate::cascade::Cascade;
use crate::network::Links;
use crate::simulation::Dynamics;
use crate::update::Growth;
use crate::{Model, Update};
use clocks::Clocks;
use fragility::Fragilities;
use rand::RngExt;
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
}

impl Fast {
    pub(crate) fn new(model: &Model, fragilities: Vec<f64>, vectorised: bool) -> Self {
        let fragilities = Fragilities::new(fragilities);
        let clocks_apply =
            model.couplings.are_full() && model.update.kind == Update::Multiplicative;
        Self {
            thinning: Thinning::new(model, &fragilities),
            fragilities,
            clocks: None,
            clocks_apply,
            vectorised,
        }
    }

    fn spread_along_links(&self, model: &Model, cascade: &mut Cascade, rng: &mut Generator) {
        let mut done = 0;
        while let Some(&source) = cascade.nodes().get(done) {
            done += 1;
            model.links.for_each(source, model.nodes, rng, |node, weight, rng| {
                let (draw, chance) = (rng.random::<f64>(), weight * self.fragilities.get(node));
                if draw < chance && draw < chance * model.couplings.get(source, node) {
                    cascade.fail(node);
                }
            });
        }
    }
}

impl Dynamics for Fast {
    fn spread(&mut self, model: &Model, cascade: &mut Cascade, rng: &mut Generator) {
        if !matches!(model.links, Links::Complete) {
            return self.spread_along_links(model, cascade, rng);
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
        let weights = self
            .fragilities
            .advance(growth, cascade, |fragility| rule.after_failure(fragility, rng));
        if let Some(clocks) = &mut self.clocks {
            clocks.set_alarms(cascade.nodes(), weights, rng);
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
