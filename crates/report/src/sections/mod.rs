//! The words and tables of each section, built from the results.

pub(crate) mod beyond;
pub(crate) mod calibration;
pub(crate) mod data;
pub(crate) mod findings;
pub(crate) mod fit;
pub(crate) mod forecast;
pub(crate) mod market;
pub(crate) mod mechanism;
pub(crate) mod memory;
pub(crate) mod models;

pub use data::{gravest_warnings, lesser_warnings, warnings};

use crate::document::{Section, Table};
use crate::figures;
use crate::numbers::with_error;
use study::{Claim, Results};

/// The report's sections, without those that have nothing to show.
pub(crate) fn all(results: &Results) -> Vec<Section> {
    let mut sections = vec![Section::new("What was found").with(findings::sentences(results))];
    if let Some((analysis, details)) = &results.market {
        sections.extend([
            Section::new("Simultaneous falls")
                .with([figures::market::sizes(analysis, details)])
                .with([market::statistics(analysis), market::probabilities(analysis)])
                .with([figures::market::timeline(analysis, details)])
                .with([market::largest_events(analysis)]),
            Section::new("Is it a power law?")
                .with(details.verdict.clone())
                .with([
                    fit::ordered(analysis.power_law.as_ref()),
                    fit::tails(analysis.power_law.iter().chain(&details.truncated)),
                    fit::rivals(&details.alternatives, &details.ordered_alternatives),
                ])
                .with([figures::market::thresholds(details), figures::market::rolling(details)]),
            Section::new("Sectors")
                .with([figures::market::sectors(analysis)])
                .with([market::sectors(analysis)]),
            memory::section(&analysis.conditional),
        ]);
    }
    sections.extend(results.calibration.iter().map(calibration::section));
    if let Some((analysis, _)) = &results.market {
        let portraits =
            results.calibration.as_ref().map_or(&[][..], |calibration| &calibration.portraits);
        sections.push(
            Section::new("Is it contagion?")
                .with(results.calibration.iter().flat_map(mechanism::conclusions))
                .with(mechanism::hazard_in_words(&analysis.hazard))
                .with([figures::mechanism::hazard(analysis, portraits)])
                .with([mechanism::hazard_table(&analysis.hazard)]),
        );
    }
    sections.extend(results.forecast.iter().map(|results| {
        let backtest = results.backtest.as_ref();
        forecast::section(results, &[])
            .with(backtest.map(figures::forecast::outcomes))
            .with(backtest.map(|backtest| figures::forecast::reliability(&backtest.scores)))
            .with(backtest.into_iter().flat_map(|backtest| {
                [forecast::scores(&backtest.scores), forecast::coverage(&backtest.scores)]
            }))
    }));
    sections.push(Section::new("The model").with(figures::model::all(&results.runs)));
    sections.extend(beyond::sections(results));
    sections.push(Section::new("Sweeps").with(figures::sweep::all(results)));
    sections.push(
        Section::new("The paper's claims")
            .with(["market", "model"].map(|topic| claims(&results.claims, topic))),
    );
    if let Some((analysis, _)) = &results.market {
        sections.push(
            data::section(&analysis.inspection, &results.reading, 100)
                .with([data::with_and_without(analysis)]),
        );
    }
    sections.retain(|section| !section.blocks.is_empty());
    sections
}

fn claims(claims: &[Claim], topic: &str) -> Table {
    let row = |claim: &Claim| {
        [
            claim.claim.clone(),
            claim.paper.clone(),
            with_error(claim.ours, claim.uncertainty),
            claim.tolerance.clone(),
            claim.verdict.label().to_owned(),
        ]
    };
    let caption = format!(
        "Claims about the {topic}. Ours is given with one standard error where it has one, and an onset with half the gap between runs."
    );
    Table::new(
        caption,
        &["Claim", "Paper", "Ours", "Tolerance", "Verdict"],
        claims.iter().filter(|claim| claim.topic == topic).map(row),
    )
}
