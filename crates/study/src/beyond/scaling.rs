//! Finite-size scaling by moments.
//!
//! If P(S) = S^-τ F(S / N^D), then ⟨S^q⟩ grows as N^σ(q), with σ(q) = D (1 + q - τ) for q > τ - 1. So the slopes of the second
//! and third moments give D and τ. Corrections to scaling usually outweigh the noise, and are estimated from how far the
//! answer moves with other moments and with the larger sizes alone.
//!
//! The balance of fragility makes the mean size grow as N, so σ(1) = D (2 - τ) = 1. The cut-off is thus a power of the mean
//! size, and D is no second finding. Nor can it last, since S ≤ N: it holds while a cascade hardly weakens the state that it
//! runs in, which for a branching process is while the mean size is well below the cube root of N.

use crate::ModelRun;
use serde::{Deserialize, Serialize};

/// Below this the moments hardly grow with N, and there is no cut-off to scale.
const LEAST_CUTOFF_EXPONENT: f64 = 0.1;
/// The mean size may be this share of the cube root of N. The basic model's τ is then 1.51; at twice that it is 1.36.
const LARGEST_MEAN_SIZE: f64 = 0.5;
/// How far σ(1) may be from 1.
const GROWTH_TOLERANCE: f64 = 0.1;
/// How far D (2 - τ) may be from 1.
const BALANCE_TOLERANCE: f64 = 0.25;
/// Any law that is only stretched as its mean grows gives τ = D = 1, as sizes with strong memory do.
const LEAST_EXPONENT: f64 = 1.2;
/// The largest N must be this many times the least, or the slopes are noise.
const LEAST_SPAN: usize = 3;

/// Why a sweep of N gives no exponents.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(tag = "reason", rename_all = "snake_case")]
#[non_exhaustive]
pub enum NoScaling {
    /// It has under three values of N.
    TooFewSizes,
    /// A run's mean size is over half the cube root of its N.
    CascadesTooLarge {
        /// The first such N.
        nodes: usize,
        /// The mean size there.
        mean_size: f64,
    },
    /// The mean size does not grow in proportion to N, or the cut-off does not grow at all.
    NoGrowth,
    /// The largest N is under three times the least.
    NarrowRange,
    /// The moments give a τ outside 1.2 to 2, or a D (2 - τ) far from 1, so they do not scale.
    OutOfBalance,
}

/// A sweep of N that gives no exponents.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RefusedScaling {
    /// The sweep.
    pub sweep: String,
    /// Why.
    #[serde(flatten)]
    pub reason: NoScaling,
}

/// The exponents of P(S) = S^-τ F(S / N^D).
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Scaling {
    /// The sweep.
    pub sweep: String,
    /// Its values of N.
    pub nodes: Vec<usize>,
    /// The mean size at each.
    #[serde(default)]
    pub mean_sizes: Vec<f64>,
    /// τ.
    pub exponent: f64,
    /// Its error, from noise and from corrections to scaling.
    pub exponent_error: f64,
    /// D, the power of the mean size by which the cut-off grows within this sweep. It is no law for larger N.
    pub cutoff_exponent: f64,
    /// Its error, likewise.
    pub cutoff_exponent_error: f64,
}

struct Moments {
    ln_nodes: f64,
    cascades: f64,
    /// ⟨S^q⟩ for q from 0 to 6, over the steps with a failure.
    mean: [f64; 7],
}

impl Moments {
    fn of(run: &ModelRun) -> Self {
        let active = || run.outcome.sizes.iter().filter(|(size, _)| *size > 0);
        let sum = |power: usize| {
            active()
                .map(|&(size, steps)| (size as f64).powi(power as i32) * steps as f64)
                .sum::<f64>()
        };
        Self {
            ln_nodes: (run.parameters.nodes as f64).ln(),
            cascades: sum(0),
            mean: std::array::from_fn(|q| sum(q) / sum(0)),
        }
    }

    /// The covariance of the logs of two moments.
    fn covariance(&self, p: usize, q: usize) -> f64 {
        (self.mean[p + q] / (self.mean[p] * self.mean[q]) - 1.0) / self.cascades
    }
}

/// The weight of each run in the least-squares slope against ln N.
fn slope_weight(runs: &[Moments]) -> impl Fn(&Moments) -> f64 {
    let centre = runs.iter().map(|run| run.ln_nodes).sum::<f64>() / runs.len() as f64;
    let spread: f64 = runs.iter().map(|run| (run.ln_nodes - centre).powi(2)).sum();
    move |run| (run.ln_nodes - centre) / spread
}

/// σ(q).
fn slope(runs: &[Moments], q: usize) -> f64 {
    let weight = slope_weight(runs);
    runs.iter().map(|run| weight(run) * run.mean[q].ln()).sum()
}

/// τ and D from the moments q and q + 1, each with its variance.
fn estimate(runs: &[Moments], q: usize) -> [(f64, f64); 2] {
    let weight = slope_weight(runs);
    let (low, high) = (slope(runs, q), slope(runs, q + 1));
    // Of `a` times the lower slope plus `b` times the higher.
    let variance = |a: f64, b: f64| {
        let own = |run: &Moments| {
            a * a * run.covariance(q, q)
                + 2.0 * a * b * run.covariance(q, q + 1)
                + b * b * run.covariance(q + 1, q + 1)
        };
        runs.iter().map(|run| weight(run).powi(2) * own(run)).sum::<f64>()
    };
    let cutoff = high - low;
    [
        (1.0 + q as f64 - low / cutoff, variance(-high / cutoff.powi(2), low / cutoff.powi(2))),
        (cutoff, variance(-1.0, 1.0)),
    ]
}

impl Scaling {
    /// From runs of one model at three or more N. `None` if they are fewer, or outside the range where scaling holds.
    pub fn of(runs: &[&ModelRun]) -> Option<Self> {
        Self::measure(runs).ok()
    }

    pub(super) fn measure(runs: &[&ModelRun]) -> Result<Self, NoScaling> {
        let mut runs = runs.to_vec();
        runs.sort_by_key(|run| run.parameters.nodes);
        runs.dedup_by_key(|run| run.parameters.nodes);
        let moments: Vec<Moments> = runs.iter().map(|run| Moments::of(run)).collect();
        if moments.len() < 3 {
            return Err(NoScaling::TooFewSizes);
        }
        if runs[runs.len() - 1].parameters.nodes < LEAST_SPAN * runs[0].parameters.nodes {
            return Err(NoScaling::NarrowRange);
        }
        for (run, own) in runs.iter().zip(&moments) {
            let (nodes, mean_size) = (run.parameters.nodes, own.mean[1]);
            if mean_size > LARGEST_MEAN_SIZE * (nodes as f64).cbrt() {
                return Err(NoScaling::CascadesTooLarge { nodes, mean_size });
            }
        }
        let (all, larger) = (estimate(&moments, 2), estimate(&moments[moments.len() / 2..], 2));
        // The first moment scales only while τ is below 2.
        let lower = if all[0].0 < 2.0 { estimate(&moments, 1) } else { all };
        let error = |index: usize| {
            let (value, variance) = all[index];
            (variance + (larger[index].0 - value).powi(2) + (lower[index].0 - value).powi(2)).sqrt()
        };
        let (exponent, cutoff_exponent) = (all[0].0, all[1].0);
        let grows_as_n = (slope(&moments, 1) - 1.0).abs() <= GROWTH_TOLERANCE;
        if !(grows_as_n && cutoff_exponent > LEAST_CUTOFF_EXPONENT && error(0).is_finite()) {
            return Err(NoScaling::NoGrowth);
        }
        if exponent < LEAST_EXPONENT
            || (cutoff_exponent * (2.0 - exponent) - 1.0).abs() > BALANCE_TOLERANCE
        {
            return Err(NoScaling::OutOfBalance);
        }
        Ok(Self {
            mean_sizes: moments.iter().map(|run| run.mean[1]).collect(),
            sweep: runs[0].sweep.clone(),
            nodes: runs.iter().map(|run| run.parameters.nodes).collect(),
            exponent,
            exponent_error: error(0),
            cutoff_exponent,
            cutoff_exponent_error: error(1),
        })
    }
}
