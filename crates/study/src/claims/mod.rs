//! The paper's quantitative claims, each judged by a stated rule.

mod market;
mod memory;
mod model;
mod runs;

use crate::Results;
use serde::{Deserialize, Serialize};

/// How a claim fares.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    /// Our value is within the tolerance.
    Reproduced,
    /// It is not.
    Differs,
    /// The data or the run that it needs is missing, or too small for the check to pass.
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
    /// What ours must be for the claim to count as reproduced.
    pub tolerance: String,
    /// The verdict.
    pub verdict: Verdict,
}

/// Our value and its standard error, if we have them.
type Ours = Option<(f64, Option<f64>)>;

fn exact(value: Option<f64>) -> Ours {
    Some((value?, None))
}

#[derive(Clone, Copy)]
enum Rule {
    /// The paper's value, to within this much and two standard errors, added in squares.
    Within(f64),
    /// The paper's value, to within a tenth of it, or as for `AsPrinted` if that is more.
    Roughly,
    /// The paper's value, to within its rounding and two standard errors.
    AsPrinted,
    /// The paper's value, to within this factor.
    Factor(f64),
    AtMost(f64),
    AtLeast(f64),
}

struct Ledger {
    topic: &'static str,
    claims: Vec<Claim>,
}

impl Ledger {
    /// `paper` is the value as printed, since its last digit gives its rounding.
    fn add(&mut self, claim: &str, paper: &str, ours: Ours, rule: Rule) {
        let ours = ours.filter(|(value, _)| value.is_finite());
        let number = paper.split(' ').next().unwrap_or_default();
        let stated: f64 = number.parse().unwrap_or(f64::NAN);
        let rounding = 0.5
            * 0.1_f64.powi(number.split_once('.').map_or(0, |(_, decimals)| decimals.len() as i32));
        let error = ours.and_then(|(_, error)| error);
        let noise = 2.0 * error.unwrap_or(0.0);
        let around = |margin: f64| (stated - margin, stated + margin);
        let (low, high) = match rule {
            Rule::Within(margin) => around(margin.hypot(noise)),
            Rule::Roughly => around((0.1 * stated.abs()).max(rounding + noise)),
            Rule::AsPrinted => around(rounding + noise),
            Rule::Factor(factor) => (stated / factor, stated * factor),
            Rule::AtMost(most) => (f64::NEG_INFINITY, most),
            Rule::AtLeast(least) => (least, f64::INFINITY),
        };
        let short = |end: f64| format!("{end:.3e}").parse::<f64>().unwrap_or(end);
        let tolerance = match rule {
            Rule::AtMost(most) => format!("at most {most}"),
            Rule::AtLeast(least) => format!("at least {least}"),
            _ if low == high => format!("exactly {low}"),

            _ => format!("{} to {}", short(low), short(high)).replace('-', "−"),
        };
        let verdict = match ours {
            Some((value, _)) if (low..=high).contains(&value) => Verdict::Reproduced,
            Some(_) => Verdict::Differs,
            None => Verdict::NotTestable,
        };
        let (topic, claim, paper) = (self.topic.to_owned(), claim.to_owned(), paper.to_owned());
        self.claims.push(Claim {
            topic,
            claim,
            paper,
            ours: ours.map(|(value, _)| value),
            uncertainty: error,
            tolerance,
            verdict,
        });
    }
}

/// Judges every claim on what `results` holds. A run is found by its parameters, whatever its sweep.
pub fn check_claims(results: &Results) -> Vec<Claim> {
    // The paper's figures are for daily falls of over 10%.
    let comparable = results.market.as_ref().filter(|(analysis, _)| {
        analysis.failures.threshold == 0.1
            && analysis.failures.sigmas.is_none()
            && analysis.inspection.panel.horizon == 1
    });
    let mut ledger = Ledger { topic: "market", claims: Vec::new() };
    market::check(&mut ledger, comparable);
    ledger.topic = "model";
    model::check(&mut ledger, &results.runs);
    ledger.claims
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_rule_can_pass_and_fail() {
        let cases = [
            ("2.19 ± 0.05", Rule::Within(0.05), 2.23, 2.25),
            ("0.003", Rule::Roughly, 0.0036, 0.0038),
            ("0.35", Rule::Roughly, 0.32, 0.31),
            ("0.041", Rule::AsPrinted, 0.0416, 0.0418),
            ("10", Rule::Factor(3.0), 4.0, 31.0),
            ("none", Rule::AtMost(1.0), 1.0, 1.1),
            ("all", Rule::AtLeast(1.0), 1.0, 0.9),
        ];
        for (paper, rule, inside, outside) in cases {
            let mut ledger = Ledger { topic: "", claims: Vec::new() };
            for ours in [Some((inside, Some(1e-4))), Some((outside, Some(1e-4))), None] {
                ledger.add("", paper, ours, rule);
            }
            let verdicts: Vec<Verdict> = ledger.claims.iter().map(|claim| claim.verdict).collect();
            assert_eq!(
                verdicts,
                [Verdict::Reproduced, Verdict::Differs, Verdict::NotTestable],
                "{paper}"
            );
        }
    }

    #[test]
    fn without_data_nothing_is_judged() {
        let claims = check_claims(&Results::default());
        assert_eq!(claims.iter().filter(|claim| claim.verdict != Verdict::NotTestable).count(), 0);
    }
}
