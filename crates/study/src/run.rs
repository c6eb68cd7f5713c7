//! A finished simulation, and its place in a report.

use crate::tail::fit_sizes;
use model::{Outcome, RunSpec};
use powerlaw::Method;
use serde::{Deserialize, Serialize};

/// The steps in a bin whose height is known to 3%.
const WELL_FILLED: f64 = 1000.0;

/// The figure of the report that a run is drawn in.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum FigureId {
    /// P(F) against β.
    #[serde(rename = "2")]
    FailureProbability,
    /// P(S) of the basic model.
    #[serde(rename = "3")]
    Sizes,
    /// P(S) on Erdős-Rényi networks.
    #[serde(rename = "4a")]
    ErdosRenyi,
    /// P(S) on Barabási-Albert networks.
    #[serde(rename = "4b")]
    BarabasiAlbert,
    /// Snapshots of fragility.
    #[serde(rename = "5")]
    Fragilities,
    /// P(S) with memory.
    #[serde(rename = "6")]
    Memory,
    /// P(S) of the generalisations.
    #[serde(rename = "generalisations")]
    Generalisations,
    /// The phase diagram in β and N.
    #[serde(rename = "phases")]
    Phases,
    /// The exponent of each variant, against the market's.
    #[serde(rename = "variants")]
    Variants,
    /// The theory for memory, against simulation.
    #[serde(rename = "memory-theory")]
    MemoryTheory,
}

/// A finished simulation.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ModelRun {
    /// The sweep that it belongs to.
    pub sweep: String,
    /// The figure that shows it.
    pub figure: Option<FigureId>,
    /// Its parameters.
    pub parameters: RunSpec,
    /// What it gave.
    #[serde(flatten)]
    pub outcome: Outcome,
}

impl ModelRun {
    /// Joins a run's parameters to what it gave.
    pub fn new(
        sweep: String,
        figure: Option<FigureId>,
        parameters: RunSpec,
        outcome: Outcome,
    ) -> Self {
        Self { sweep, figure, parameters, outcome }
    }

    /// The maximum-likelihood exponent on 5 <= S <= 100, with its standard error.
    pub fn exponent(&self) -> Option<(f64, f64)> {
        self.exponent_between(5.0, 100.0)
    }

    pub(crate) fn exponent_between(&self, low: f64, high: f64) -> Option<(f64, f64)> {
        let fit = fit_sizes(&self.outcome.sizes, Method::default().x_min(low).x_max(high)).ok()?;
        Some((fit.exponent(), fit.standard_error()))
    }

    /// How far P(S) climbs again after a dip, less `errors` standard errors; 1 if it only falls. Bins with few events are passed over.
    pub(crate) fn rebound(&self, errors: f64) -> f64 {
        self.rebound_among(WELL_FILLED, errors)
    }

    /// Whether the bins that are passed over hold most of the failures, or hint at a climb.
    pub(crate) fn may_hide_a_rebound(&self, least: f64) -> bool {
        let sparse = self.binned().into_iter().filter(|bin| self.steps_in(bin) < WELL_FILLED);
        let hidden: f64 = sparse.map(|bin| bin.centre * self.steps_in(&bin)).sum();
        hidden > 0.5 * self.outcome.mean_size * self.outcome.steps as f64
            || self.rebound_among(WELL_FILLED / 30.0, 2.0) > least
    }

    fn steps_in(&self, bin: &failures::Bin) -> f64 {
        bin.probability * (bin.high - bin.low + 1) as f64 * self.outcome.steps as f64
    }

    fn rebound_among(&self, fewest_steps: f64, errors: f64) -> f64 {
        let bins: Vec<(f64, f64)> = (self.binned().iter())
            .map(|bin| (bin.probability, self.steps_in(bin)))
            .filter(|&(_, steps)| steps >= fewest_steps)
            .collect();
        let mut most: f64 = 1.0;
        for (place, (peak, at_peak)) in bins.iter().enumerate() {
            for (trough, at_trough) in &bins[..place] {
                let error = (at_peak.recip() + at_trough.recip()).sqrt();
                most = most.max(peak / trough * (1.0 - errors * error));
            }
        }
        most
    }

    /// P(S), log-binned.
    pub fn binned(&self) -> Vec<failures::Bin> {
        failures::log_bins(&self.outcome.sizes, 10, self.parameters.nodes as u64)
    }
}
