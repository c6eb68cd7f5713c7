//! The paper's open questions, answered from whatever runs there are.

mod exponents;
mod memory;
mod phases;
mod scaling;

pub use exponents::{Decades, MarketExponent, VariantExponent};
pub use memory::{MemoryCheck, Pair};
pub use phases::{Onsets, Phase};
pub use scaling::{NoScaling, RefusedScaling, Scaling};

use crate::{FigureId, ModelRun};
use serde::{Deserialize, Serialize};

/// What a pipeline's simulations say beyond the paper.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Beyond {
    /// For each N of the figure `phases`.
    pub onsets: Vec<Onsets>,
    /// For each run of the figure `variants`.
    pub variants: Vec<VariantExponent>,
    /// The market that they are set against. Without it, the paper's exponent stands in.
    #[serde(default)]
    pub market: Option<MarketExponent>,
    /// For each sweep that varies N alone, over three or more values, within the range where scaling holds.
    pub scaling: Vec<Scaling>,
    /// Such sweeps outside that range.
    #[serde(default)]
    pub scaling_refused: Vec<RefusedScaling>,
    /// For each run of the figure `memory-theory` that has no variation but memory.
    pub memory: Vec<MemoryCheck>,
}

impl Beyond {
    /// From runs in the order of their sweeps, with the variants set against the paper's exponent.
    pub fn of(runs: &[ModelRun]) -> Self {
        Self::against(runs, None)
    }

    /// The same, with the variants set against `market` if there is one.
    pub fn against(runs: &[ModelRun], market: Option<MarketExponent>) -> Self {
        let of = |figure: FigureId| runs.iter().filter(move |run| run.figure == Some(figure));
        let mut found = Self {
            onsets: Onsets::of(of(FigureId::Phases).collect()),
            variants: of(FigureId::Variants).map(|run| VariantExponent::of(run, market)).collect(),
            market,
            memory: of(FigureId::MemoryTheory).filter_map(MemoryCheck::of).collect(),
            ..Self::default()
        };
        for sweep in runs.chunk_by(|a, b| a.sweep == b.sweep) {
            let runs: Vec<&ModelRun> = sweep.iter().collect();
            if ModelRun::swept(&runs) != ["nodes"] {
                continue;
            }
            match Scaling::measure(&runs) {
                Ok(scaling) => found.scaling.push(scaling),
                Err(NoScaling::TooFewSizes) => {}
                Err(reason) => {
                    let sweep = runs[0].sweep.clone();
                    found.scaling_refused.push(RefusedScaling { sweep, reason });
                }
            }
        }
        found
    }
}
