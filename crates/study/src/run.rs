//! A finished simulation, and its place in a report.

use crate::tail::fit_sizes;
use model::{Outcome, RunSpec};
use powerlaw::Method;
use serde::{Deserialize, Serialize};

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
        let steps = self.outcome.steps as f64;
        let with_count = |bin: failures::Bin| {
            (bin.probability, bin.probability * (bin.high - bin.low + 1) as f64 * steps)
        };
        let bins: Vec<(f64, f64)> = self
            .binned()
            .into_iter()
            .map(with_count)
            .filter(|&(_, count)| count >= 1000.0)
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
