//! Finite-size scaling by moments.
//!
//! If P(S) = S^-τ F(S / N^D), then ⟨S^q⟩ grows as N^σ(q), with σ(q) = D (1 + q - τ) for q > τ - 1. So the slopes of the second
//! and third moments give D and τ. Corrections to scaling usually outweigh the noise, and are estimated from how far the
//! answer moves with other moments and with the larger sizes alone.

use crate::ModelRun;
use serde::{Deserialize, Serialize};

/// Below this the moments hardly grow with N, and there is no cut-off to scale.
const LEAST_CUTOFF_EXPONENT: f64 = 0.1;

/// The exponents of P(S) = S^-τ F(S / N^D).
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Scaling {
    /// The sweep.
    pub sweep: String,
    /// Its values of N.
    pub nodes: Vec<usize>,
    /// τ.
    pub exponent: f64,
    /// Its error, from noise and from corrections to scaling.
    pub exponent_error: f64,
    /// D.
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

/// τ and D from the moments q and q + 1, each with its variance.
fn estimate(runs: &[Moments], q: usize) -> [(f64, f64); 2] {
    let centre = runs.iter().map(|run| run.ln_nodes).sum::<f64>() / runs.len() as f64;
    let spread: f64 = runs.iter().map(|run| (run.ln_nodes - centre).powi(2)).sum();
    let weight = |run: &Moments| (run.ln_nodes - centre) / spread;
    let [low, high] =
        [q, q + 1].map(|q| runs.iter().map(|run| weight(run) * run.mean[q].ln()).sum::<f64>());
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
    /// From runs of one model at three or more N. `None` if they are fewer, or if the sizes do not grow with N.
    pub fn of(runs: &[&ModelRun]) -> Option<Self> {
        let mut runs = runs.to_vec();
        runs.sort_by_key(|run| run.parameters.nodes);
        runs.dedup_by_key(|run| run.parameters.nodes);
        let moments: Vec<Moments> = runs.iter().map(|run| Moments::of(run)).collect();
        if moments.len() < 3 {
            return None;
        }
        let (all, larger) = (estimate(&moments, 2), estimate(&moments[moments.len() / 2..], 2));
        // The first moment scales only while τ is below 2.
        let lower = if all[0].0 < 2.0 { estimate(&moments, 1) } else { all };
        let error = |index: usize| {
            let (value, variance) = all[index];
            (variance + (larger[index].0 - value).powi(2) + (lower[index].0 - value).powi(2)).sqrt()
        };
        (all[1].0 > LEAST_CUTOFF_EXPONENT && error(0).is_finite()).then(|| Self {
            sweep: runs[0].sweep.clone(),
            nodes: runs.iter().map(|run| run.parameters.nodes).collect(),
            exponent: all[0].0,
            exponent_error: error(0),
            cutoff_exponent: all[1].0,
            cutoff_exponent_error: error(1),
        })
    }
}
