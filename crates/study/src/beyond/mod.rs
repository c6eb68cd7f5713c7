//! The paper's open questions, answered from whatever runs there are.

mod exponents;
mod memory;
mod phases;
mod scaling;

pub use exponents::{Decades, VariantExponent};
pub use memory::{MemoryCheck, Pair};
pub use phases::{Onsets, Phase};
pub use scaling::Scaling;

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
    /// For each sweep that varies N alone, over three or more values.
    pub scaling: Vec<Scaling>,
    /// For each run of the figure `memory-theory` that has no variation but memory.
    pub memory: Vec<MemoryCheck>,
}

impl Beyond {
    /// From runs in the order of their sweeps.
    pub fn of(runs: &[ModelRun]) -> Self {
        let of = |figure: FigureId| runs.iter().filter(move |run| run.figure == Some(figure));
        let scaling = |sweep: &[ModelRun]| {
            let runs: Vec<&ModelRun> = sweep.iter().collect();
            (ModelRun::swept(&runs) == ["nodes"]).then(|| Scaling::of(&runs)).flatten()
        };
        Self {
            onsets: Onsets::of(of(FigureId::Phases).collect()),
            variants: of(FigureId::Variants).map(VariantExponent::of).collect(),
            scaling: runs.chunk_by(|a, b| a.sweep == b.sweep).filter_map(scaling).collect(),
            memory: of(FigureId::MemoryTheory).filter_map(MemoryCheck::of).collect(),
        }
    }
}
