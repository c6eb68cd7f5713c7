//! The paper's quantitative claims, each judged by a stated rule.

mod ledger;
mod likeness;
mod market;
mod memory;
mod model;
mod runs;
mod settling;

use crate::Results;
use ledger::Ledger;
use runs::Runs;
use serde::{Deserialize, Serialize};

/// How a claim fares.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    /// Our value is within the tolerance.
    Reproduced,
    /// It is not.
    Differs,
    /// The data or the run that it needs is missing, or too small for the check to mean anything. The note says which.
    NotTestable,
}

impl Verdict {
    /// The verdict in words.
    pub fn label(self) -> &'static str {
        match self {
            Self::Reproduced => "reproduced",
            Self::Differs => "differs",
            Self::NotTestable => "not testable on this data",
        }
    }
}

/// One claim.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Claim {
    /// `market` or `model`.
    pub topic: String,
    /// What is claimed, or the quantity that tests it.
    pub claim: String,
    /// The paper's value.
    pub paper: String,
    /// Ours.
    pub ours: Option<f64>,
    /// Its standard error; `None` where none was estimated.
    pub uncertainty: Option<f64>,
    /// Its 95% interval, for a market's figure that has one. The standard error is then that width over 3.92.
    #[serde(default)]
    pub interval: Option<[f64; 2]>,
    /// What ours must be for the claim to count as reproduced.
    pub tolerance: String,
    /// The verdict.
    pub verdict: Verdict,
    /// Whether independent stocks can pass the check, which makes it no evidence of cascades.
    #[serde(default)]
    pub independent_stocks_pass: bool,
    /// Why it is not testable, what its error holds fixed, and whether it is evidence. It may be empty.
    #[serde(default)]
    pub note: String,
}

/// Judges every claim on what `results` holds. A run is found by its parameters, whatever its sweep.
pub fn check_claims(results: &Results) -> Vec<Claim> {
    // The paper's figures are for daily falls of over 10%.
    let comparable = results.market.as_ref().filter(|(analysis, _)| {
        analysis.failures.threshold == 0.1
            && analysis.failures.sigmas.is_none()
            && analysis.inspection.panel.horizon == 1
    });
    let why_missing = match (&results.market, comparable) {
        (None, _) => "There are no prices.",
        (_, None) => "The paper's figures are for daily falls of over 10%.",
        _ => "These prices, with these settings, do not give it.",
    };
    let mut ledger = Ledger { topic: "market", why_missing, claims: Vec::new() };
    market::check(&mut ledger, comparable);
    (ledger.topic, ledger.why_missing) = ("model", "No run gives it.");
    model::check(&mut ledger, &results.runs);
    ledger.why_missing = "It needs both a run and daily falls of over 10% that give it.";
    likeness::check(&mut ledger, Runs(&results.runs), comparable.map(|(analysis, _)| analysis));
    ledger.claims
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn without_data_nothing_is_judged() {
        let claims = check_claims(&Results::default());
        assert_eq!(claims.iter().filter(|claim| claim.verdict != Verdict::NotTestable).count(), 0);
    }
}
