//! Where failures start to spread, and where system-wide cascades appear.

use crate::ModelRun;
use serde::{Deserialize, Serialize};

/// Failures spread if the mean size is over this.
const SPREADING_SIZE: f64 = 1.05;
/// P(S) has a second maximum if it climbs by over this factor after a dip.
const REBOUND: f64 = 1.1;
/// The climb must also be this many standard errors, since it is the largest among many pairs of bins.
const SURE: f64 = 3.5;

/// The kind of a run's P(S), for one trigger a step.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Phase {
    /// The mean size is at most 1.05.
    NoSpreading,
    /// Failures spread, and P(S) only falls.
    Cascades,
    /// P(S) climbs again by over a tenth, and by more than noise would.
    SecondMaximum,
}

impl Phase {
    /// The phase that a run is in.
    pub fn of(run: &ModelRun) -> Self {
        if run.outcome.mean_size <= SPREADING_SIZE {
            Self::NoSpreading
        } else if run.rebound(0.0) > REBOUND && run.rebound(SURE) > 1.0 {
            Self::SecondMaximum
        } else {
            Self::Cascades
        }
    }

    /// Whether a run shows no second maximum, but is too short to rule one out.
    pub(crate) fn is_in_doubt(run: &ModelRun) -> bool {
        Self::of(run) == Self::Cascades && run.may_hide_a_rebound(REBOUND)
    }
}

/// The onsets at one N. Each lies between the β of two runs.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Onsets {
    /// N.
    pub nodes: usize,
    /// The least and the largest β that were run.
    #[serde(default)]
    pub betas: [f64; 2],
    /// The phase at the least β. A phase that is there already has no onset.
    #[serde(default)]
    pub first_phase: Option<Phase>,
    /// Whether a run without a second maximum is too short to rule one out.
    #[serde(default)]
    pub has_short_runs: bool,
    /// Of spreading.
    pub spreading: Option<[f64; 2]>,
    /// β₀ (Eq. 6).
    pub beta_0: f64,
    /// Of the second maximum.
    pub second_maximum: Option<[f64; 2]>,
    /// β₁ (Eq. 13).
    pub beta_1: f64,
}

impl Onsets {
    pub(super) fn of(mut runs: Vec<&ModelRun>) -> Vec<Self> {
        runs.sort_by(|a, b| {
            a.parameters
                .nodes
                .cmp(&b.parameters.nodes)
                .then(a.parameters.beta.total_cmp(&b.parameters.beta))
        });
        let at_one_size = |runs: &[&ModelRun]| {
            let theory =
                runs[0].parameters.theory().filter(|_| ModelRun::swept(runs) == ["beta"])?;
            let onset = |phase: Phase| {
                let first = runs.iter().position(|run| Phase::of(run) >= phase)?;
                Some([runs[first.checked_sub(1)?].parameters.beta, runs[first].parameters.beta])
            };
            Some(Self {
                nodes: runs[0].parameters.nodes,
                betas: [runs[0].parameters.beta, runs[runs.len() - 1].parameters.beta],
                first_phase: Some(Phase::of(runs[0])),
                has_short_runs: runs.iter().any(|run| Phase::is_in_doubt(run)),
                spreading: onset(Phase::Cascades),
                beta_0: theory.beta_0(),
                second_maximum: onset(Phase::SecondMaximum),
                beta_1: theory.beta_1(),
            })
        };
        runs.chunk_by(|a, b| a.parameters.nodes == b.parameters.nodes)
            .filter_map(at_one_size)
            .collect()
    }
}
