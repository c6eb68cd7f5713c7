//! The paper's claims, by verdict.

use crate::document::{Section, Table};
use crate::numbers::{digits, range, with_error};
use study::{Claim, Verdict};

pub(crate) const TITLE: &str = "The paper's claims";

/// A sentence to follow a count of the claims that are reproduced, or nothing.
pub(crate) fn without_evidence(claims: &[Claim]) -> String {
    let is_hollow =
        |claim: &&Claim| claim.verdict == Verdict::Reproduced && claim.independent_stocks_pass;
    match claims.iter().filter(is_hollow).count() {
        0 => String::new(),
        count => format!(" Independent stocks can pass {count} of those reproduced."),
    }
}

pub(crate) fn section(claims: &[Claim]) -> Section {
    let table = |verdict: Verdict, caption: &str| {
        let row = |claim: &Claim| {
            let ours = match claim.interval {
                Some(ends) => format!("{} ({})", digits(claim.ours, 3), range(Some(ends))),
                None => with_error(claim.ours, claim.uncertainty),
            };
            [
                claim.topic.clone(),
                claim.claim.clone(),
                claim.paper.clone(),
                ours,
                claim.tolerance.clone(),
                claim.note.clone(),
            ]
        };
        Table::new(
            caption,
            &["About the", "Claim", "Paper", "Ours", "Tolerance", "Note"],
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
        .explained("Ours is given with its 95% interval or one standard error where it has one, and an onset with half the gap between runs. Equation numbers are the paper's.")
}
