//! The paper's claims, by verdict.

use crate::document::{Section, Table};
use crate::numbers::with_error;
use study::{Claim, Verdict};

pub(crate) const TITLE: &str = "The paper's claims";

pub(crate) fn section(claims: &[Claim]) -> Section {
    let table = |verdict: Verdict, caption: &str| {
        let row = |claim: &Claim| {
            [
                claim.topic.clone(),
                claim.claim.clone(),
                claim.paper.clone(),
                with_error(claim.ours, claim.uncertainty),
                claim.tolerance.clone(),
            ]
        };
        Table::new(
            caption,
            &["About the", "Claim", "Paper", "Ours", "Tolerance"],
            claims.iter().filter(|claim| claim.verdict == verdict).map(row),
        )
    };
    let folded = |table: Table, title: &str| {
        let title = format!("{title} ({})", table.rows.len());
        table.folded(title)
    };
    Section::new(TITLE)
        .with([
            table(Verdict::Differs, "Claims on which we differ from the paper."),
            folded(table(Verdict::NotTestable, "These data or these runs could not decide."), "Not testable"),
            folded(table(Verdict::Reproduced, "Our figure is within the tolerance."), "Reproduced"),
        ])
        .explained("Ours is given with one standard error where it has one, and an onset with half the gap between runs. Equation numbers are the paper's.")
}
