//! The theory for memory, against simulation.

use crate::ModelRun;
use model::MemoryTheory;
use serde::{Deserialize, Serialize};

/// The theory holds if it is this near in P(F), P(F|F) and the autocorrelation as a share, and in P(S) as a distance.
const TOLERANCE: f64 = 0.05;
/// A smaller autocorrelation is allowed the same miss as this one, since a share of nothing is nothing.
const SMALL_AUTOCORRELATION: f64 = 0.04;

/// A figure by both routes.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Pair {
    /// In the simulation.
    pub simulated: f64,
    /// By the theory.
    pub predicted: f64,
}

/// One run against the theory.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MemoryCheck {
    /// N.
    pub nodes: usize,
    /// β.
    pub beta: f64,
    /// α.
    pub alpha: f64,
    /// The theory's measure of what it leaves out.
    pub feedback: f64,
    /// P(F).
    pub p_f: Pair,
    /// P(F|F), pooled, since the mean over nodes is too low in a short run.
    pub p_f_given_f: Pair,
    /// The lag-1 autocorrelation.
    pub autocorrelation: Pair,
    /// The middle of each logarithmic bin within the theory's reach, with its P(S).
    pub sizes: Vec<(f64, Pair)>,
    /// The share of steps that would have to change bin for the two P(S) to agree.
    pub distance: f64,
    /// Whether P(F), P(F|F) and the autocorrelation are within 5% (the last, or 0.002), and that share is at most 0.05.
    pub holds: bool,
    /// Whether it misses by no more than the noise of so short a run could.
    #[serde(default)]
    pub is_too_short: bool,
}

impl MemoryCheck {
    pub(super) fn of(run: &ModelRun) -> Option<Self> {
        let (spec, outcome) = (&run.parameters, &run.outcome);
        if spec.variations().iter().any(|(name, _)| *name != "alpha") {
            return None;
        }
        let theory = MemoryTheory::new(spec.nodes, spec.beta, spec.lambda, spec.alpha).ok()?;
        let law = theory.size_probabilities();
        let (mut sizes, mut shared, mut rest) = (Vec::new(), 0.0, (1.0, 1.0));
        for bin in run.binned() {
            let Some(chances) = law.get(bin.low as usize..=bin.high as usize) else { break };
            let (width, predicted) = (chances.len() as f64, chances.iter().sum::<f64>());
            shared += predicted.min(bin.probability * width);
            rest = (rest.0 - predicted, rest.1 - bin.probability * width);
            sizes.push((
                bin.centre,
                Pair { simulated: bin.probability, predicted: predicted / width },
            ));
        }
        let distance = (1.0 - shared - f64::min(rest.0, rest.1)).max(0.0);
        let p_f = Pair { simulated: outcome.p_f, predicted: theory.failure_probability() };
        let p_f_given_f = Pair {
            simulated: outcome.conditional.p_f_given_f.pooled?,
            predicted: theory.repeat_probability(),
        };
        let autocorrelation =
            Pair { simulated: outcome.autocorrelation?, predicted: theory.autocorrelation() };
        let relative = |pair: Pair| pair.predicted / pair.simulated - 1.0;
        let (steps, failures) = (outcome.steps as f64, outcome.steps as f64 * outcome.mean_size);
        let scale = autocorrelation.simulated.abs().max(SMALL_AUTOCORRELATION);
        let autocorrelation_error =
            outcome.errors.autocorrelation.unwrap_or(0.0).max(steps.sqrt().recip());
        // Each miss with its rough standard error.
        let misses = [
            (relative(p_f), failures.sqrt().recip()),
            (relative(p_f_given_f), (failures * p_f_given_f.simulated).sqrt().recip()),
            (
                (autocorrelation.predicted - autocorrelation.simulated) / scale,
                autocorrelation_error / scale,
            ),
            (distance, steps.sqrt().recip()),
        ];
        let holds = misses.iter().all(|(miss, _)| miss.abs() <= TOLERANCE);
        let surely_fails = misses.iter().any(|(miss, error)| miss.abs() > TOLERANCE + 3.0 * error);
        Some(Self {
            nodes: spec.nodes,
            beta: spec.beta,
            alpha: spec.alpha,
            feedback: theory.feedback(),
            p_f,
            p_f_given_f,
            autocorrelation,
            sizes,
            distance,
            holds,
            is_too_short: !holds && !surely_fails,
        })
    }
}
