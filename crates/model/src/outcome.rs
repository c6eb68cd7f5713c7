//! What a long run gives.

use conditional::Probabilities;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

const BINS_PER_DECADE: f64 = 20.0;

/// The statistics of a run, from the same code that measures a market.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// Steps measured.
    pub steps: u64,
    /// Steps discarded at the start of each chain.
    pub burn_in: u64,
    /// Independent chains that shared the steps.
    pub chains: u64,
    /// The mean cascade size.
    pub mean_size: f64,
    /// P(F).
    pub p_f: f64,
    /// P(F|F), as the mean over nodes.
    pub p_f_given_f: Option<f64>,
    /// The lag-1 autocorrelation of the size.
    pub autocorrelation: Option<f64>,
    /// The mean fragility of all nodes after a step, from a random sample of up to 512 steps in each chain.
    pub mean_fragility: f64,
    /// All the conditional probabilities, by both estimators.
    pub conditional: Probabilities,
    /// Standard errors.
    pub errors: StandardErrors,
    /// Each size that occurred, with its number of steps.
    pub sizes: Vec<(u64, u64)>,
    /// Each duration that occurred.
    #[serde(default)]
    pub durations: Vec<Duration>,
    /// The fragilities at the chosen steps.
    pub snapshots: Vec<Snapshot>,
    /// What befell each node, if the run asked for that.
    #[serde(skip)]
    #[doc(hidden)]
    pub nodes: Vec<NodeCounts>,
}

/// What befell one node.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[doc(hidden)]
pub struct NodeCounts {
    /// The steps in which it was failed.
    pub failures: u64,
    /// Those in which it failed as a trigger.
    pub as_trigger: u64,
    /// The sum of those steps' sizes.
    pub sizes_as_trigger: u64,
    /// The sum of their squares.
    pub squares_as_trigger: u128,
}

/// The cascades that lasted one number of waves.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(from = "(u64, u64, f64)", into = "(u64, u64, f64)")]
#[non_exhaustive]
pub struct Duration {
    /// The waves. The triggers are the first.
    pub waves: u64,
    /// The number of such cascades.
    pub count: u64,
    /// Their mean size.
    pub mean_size: f64,
}

impl From<(u64, u64, f64)> for Duration {
    fn from((waves, count, mean_size): (u64, u64, f64)) -> Self {
        Self { waves, count, mean_size }
    }
}

impl From<Duration> for (u64, u64, f64) {
    fn from(duration: Duration) -> Self {
        (duration.waves, duration.count, duration.mean_size)
    }
}

/// For each number of waves, the cascades and the sum of their sizes.
#[derive(Debug, Clone, Default)]
pub(crate) struct DurationTally(Vec<(u64, u64)>);

impl DurationTally {
    #[inline]
    pub(crate) fn add(&mut self, waves: usize, count: u64, sizes: u64) {
        if waves >= self.0.len() {
            self.0.resize(waves + 1, (0, 0));
        }
        self.0[waves].0 += count;
        self.0[waves].1 += sizes;
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        other
            .0
            .iter()
            .enumerate()
            .for_each(|(waves, &(count, sizes))| self.add(waves, count, sizes));
    }

    pub(crate) fn finish(&self) -> Vec<Duration> {
        let occurred = (0..).zip(&self.0).filter(|(_, (count, _))| *count > 0);
        occurred
            .map(|(waves, &(count, sizes))| Duration {
                waves,
                count,
                mean_size: sizes as f64 / count as f64,
            })
            .collect()
    }
}

impl Outcome {
    /// The mean duration in waves, over the steps with a failure.
    pub fn mean_duration(&self) -> Option<f64> {
        let active = || self.durations.iter().filter(|duration| duration.waves > 0);
        let count: u64 = active().map(|duration| duration.count).sum();
        (count > 0).then(|| {
            active().map(|duration| duration.waves * duration.count).sum::<u64>() as f64
                / count as f64
        })
    }
}

/// Standard errors from the spread between chains; `None` with a single chain.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StandardErrors {
    /// Of P(F).
    pub p_f: Option<f64>,
    /// Of P(F|F).
    pub p_f_given_f: Option<f64>,
    /// Of the autocorrelation.
    pub autocorrelation: Option<f64>,
}

/// The distribution of fragilities after a step.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Snapshot {
    /// The step, counted from the start of the burn-in.
    pub step: u64,
    /// For each occupied bin, twenty to a decade: its nodes' mean fragility and their share of all nodes.
    pub bins: Vec<(f64, f64)>,
}

impl Snapshot {
    pub(crate) fn new(step: u64, fragilities: impl Iterator<Item = f64>) -> Self {
        let mut bins: BTreeMap<i32, (f64, f64)> = BTreeMap::new();
        let mut nodes = 0.0;
        for fragility in fragilities {
            // The additive rule can reach zero, which gets a bin of its own.
            let place = (fragility.max(f64::MIN_POSITIVE).log10() * BINS_PER_DECADE).round() as i32;
            let (sum, count) = bins.entry(place).or_default();
            *sum += fragility;
            *count += 1.0;
            nodes += 1.0;
        }
        Self {
            step,
            bins: bins.into_values().map(|(sum, count)| (sum / count, count / nodes)).collect(),
        }
    }
}
