//! The words and tables of each section, built from the results.

pub(crate) mod answers;
pub(crate) mod backtest;
pub(crate) mod beyond;
pub(crate) mod calibration;
mod claims;
pub(crate) mod comparison;
pub(crate) mod contagion;
pub(crate) mod data;
pub(crate) mod findings;
pub(crate) mod fit;
pub(crate) mod forecast;
pub(crate) mod hazard;
pub(crate) mod market;
pub(crate) mod memory;
pub(crate) mod models;
pub(crate) mod nodes;
pub(crate) mod summary;

pub use data::{gravest_warnings, lesser_warnings, warnings};

use crate::document::{Block, Section};
use crate::figures;
use study::{Analysis, Details, Results};

const POWER_LAW: &str = "Power law";
/// The most stocks or dates in a sentence, and the most suspect falls in their table.
const MOST_LISTED: [usize; 2] = [20, 100];

/// The sections below the first screen, without those that have nothing to show.
pub(crate) fn all(results: &Results) -> Vec<Section> {
    let mut sections = Vec::new();
    if let Some((analysis, details)) = &results.market {
        sections.extend([
            power_law(analysis, details),
            contagion::section(analysis),
            together(analysis),
            memory::section(&analysis.conditional),
        ]);
        sections.extend([after_a_failure(results, analysis), calibration(results, analysis)]);
    }
    sections.extend(results.forecast.iter().map(|results| {
        let coverage =
            |tested| backtest::coverage(tested).folded("How often each level was exceeded");
        forecast::section(results, &[])
            .with(results.backtest.iter().map(backtest::scores))
            .with(results.backtest.iter().map(coverage))
    }));
    sections.push(claims::section(&results.claims));
    sections.push(Section::new("The model").with(figures::model::all(&results.runs)).explained(
        "Each of N nodes has a fragility f, its chance of following a neighbour that fails. That grows by the share β each step, and a \
        failure leaves the share λ of it. S is the number that fail in one step, and P(S) its distribution. Below β₀ failures do not spread.",
    ));
    sections.extend(beyond::sections(results));
    sections.push(Section::new("Sweeps").with(figures::sweep::all(results)));
    if let Some((analysis, _)) = &results.market {
        let remarks = results
            .is_bundled
            .then(|| findings::period_of_the_bundle(analysis))
            .into_iter()
            .chain(analysis.notes.clone());
        let reading: Vec<String> =
            results.reading.iter().cloned().chain(remarks).chain(results.notes.clone()).collect();
        sections.push(
            data::section(&analysis.inspection, &reading, MOST_LISTED)
                .with([data::with_and_without(analysis)]),
        );
    }
    if !results.claims.is_empty() {
        let figures = papers_figures(&mut sections);
        sections.insert(0, figures);
    }
    sections
        .retain(|section| section.blocks.iter().any(|block| !matches!(block, Block::Legend(_))));
    sections
}

/// Takes the paper's numbered figures out of `sections`, and puts them in its order.
fn papers_figures(sections: &mut [Section]) -> Section {
    let is_numbered = |name: &str| {
        name.strip_prefix("fig").is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
    };
    let mut figures = Vec::new();
    for section in sections {
        for block in std::mem::take(&mut section.blocks) {
            match block {
                Block::Figure(figure) if is_numbered(&figure.name) => figures.push(figure),
                other => section.blocks.push(other),
            }
        }
    }
    figures.sort_by(|a, b| a.name.cmp(&b.name));
    Section::new("The paper's figures").with(figures).explained(
        "n_F stocks fail on a day, by falling more than H. In the model, each of N nodes follows a failing neighbour with the chance f, its \
        fragility. That grows by the share β a step, and a failure leaves the share λ of it. S nodes fail in a step.",
    )
}

fn power_law(analysis: &Analysis, details: &Details) -> Section {
    let rejects_by_extent =
        analysis.power_law.as_ref().is_some_and(|tail| tail.objection.is_some());
    // The verdict's first sentence gives the test, as the paragraph before it does.
    let verdict = details.verdict.as_ref().filter(|_| !rejects_by_extent);
    let rivals = match verdict.and_then(|verdict| verdict.split_once(". ")) {
        Some((_, rest)) => format!(" {rest}"),
        None => findings::better_rivals(analysis, details),
    };
    Section::new(POWER_LAW)
        .with([findings::tail(analysis) + &rivals])
        .with([figures::market::sizes(analysis, &details.fitted_line), figures::market::thresholds(details)])
        .with([fit::of_market(analysis), fit::tails(analysis.power_law.iter().chain(&details.truncated))])
        .with([fit::rivals(&details.alternatives, &details.ordered_alternatives).folded("The power law against its rivals")])
        .explained(
            "H is the fall that counts as a failure, and n_F the number of stocks that fail on a day. A power law is fitted to the days \
            with n_F from n_min up (x_min in the tables). The smaller its exponent, the more common are large days.",
        )
}

fn together(analysis: &Analysis) -> Section {
    let (title, legend) = if analysis.sectors.is_some() {
        (
            "Sectors and statistics",
            "P(F) is a stock's chance of failing on a day, and r its return. An event is one day's failures, and S their number. e(S) is \
            the effective number of sectors that they span, and e′(S) the same for stocks drawn at random.",
        )
    } else {
        (
            "Statistics",
            "P(F) is a stock's chance of failing on a day, and r its return. An event is one day's failures.",
        )
    };
    Section::new(title)
        .with([findings::together(analysis)])
        .with([figures::market::sectors(analysis)])
        .with([market::statistics(analysis), market::largest_events(analysis)])
        .with([market::probabilities(analysis)])
        .with([market::sectors(analysis).folded("Sectors in small events")])
        .explained(legend)
}

fn calibration(results: &Results, analysis: &Analysis) -> Section {
    let panel = analysis.inspection.panel;
    let raster = figures::calibration::raster(&results.raster, [panel.first_date, panel.last_date]);
    match &results.calibration {
        Some(found) => calibration::section(found, Some(raster)).explained(
            "In the paper's model each of N stocks grows fragile by the share β a day, and a failure leaves the share λ of that. A trigger \
            is a failure from outside. The market model, where it is fitted, adds sectors and news that comes in clusters.",
        ),
        None => Section::new("Who failed when").with([raster]),
    }
}

fn after_a_failure(results: &Results, analysis: &Analysis) -> Section {
    let (calibration, details) =
        (results.calibration.iter(), results.market.iter().map(|(_, details)| details));
    let portraits = results.calibration.as_ref().map_or(&[][..], |found| &found.portraits);
    Section::new(hazard::TITLE)
        .with(hazard::hazard_in_words(&analysis.hazard))
        .with(calibration.clone().filter_map(hazard::in_sigmas))
        .with([figures::hazard::hazard(analysis, portraits)])
        .with(details.map(figures::market::rolling))
        .with([hazard::hazard_table(&analysis.hazard).folded("The market's hazard")])
        .with(calibration.map(|found| hazard::model_hazards(found).folded("The models' hazards")))
}
