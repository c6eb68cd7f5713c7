//! The paper's open questions.

use crate::document::{Section, Table};
use crate::figures::{beyond as figures, model};
use crate::numbers::{UNKNOWN, count, digits, range, round_count, some_of, with_error};
use study::{FigureId, MemoryCheck, ModelRun, Onsets, Pair, Results, Scaling, VariantExponent};

pub(crate) const PHASES: &str = "Phases";
pub(crate) const VARIANTS: &str = "Variants";
pub(crate) const SCALING: &str = "Finite-size scaling";
pub(crate) const MEMORY: &str = "A theory for memory";

pub(crate) fn runs_of(results: &Results, figure: FigureId) -> Vec<&ModelRun> {
    results.runs.iter().filter(|run| run.figure == Some(figure)).collect()
}

pub(crate) fn sections(results: &Results) -> [Section; 4] {
    let (found, variants) = (&results.beyond, runs_of(results, FigureId::Variants));
    let collapses = found
        .scaling
        .iter()
        .enumerate()
        .map(|(index, scaling)| figures::collapse(index, scaling, &results.runs));
    [
        Section::new(PHASES)
            .with([figures::phases(&runs_of(results, FigureId::Phases), &found.onsets)])
            .with([onsets(&found.onsets)]),
        Section::new(VARIANTS)
            .with([
                figures::exponents(&variants, &found.variants),
                model::fanned_out("variant-sizes", "Cascade sizes of each variant.", &variants),
                figures::durations(&variants),
            ])
            .with([exponents(&variants, &found.variants)]),
        Section::new(SCALING).with([scaling(&found.scaling)]).with(collapses),
        Section::new(MEMORY)
            .with([figures::memory_theory(&found.memory)])
            .with([memory(&found.memory)]),
    ]
}

/// How the measured onsets lie to the paper's formulas.
pub(crate) fn phases_in_words(onsets: &[Onsets]) -> Option<String> {
    let compare = |what: &str, formula: &str, read: fn(&Onsets) -> (Option<[f64; 2]>, f64)| {
        let ratios: Vec<[f64; 2]> = onsets
            .iter()
            .map(read)
            .filter_map(|(ends, own)| Some(ends?.map(|end| end / own)))
            .collect();
        let low = ratios.iter().map(|ends| ends[0]).reduce(f64::min)?;
        let high = ratios.iter().map(|ends| ends[1]).reduce(f64::max)?;
        Some(format!("{what} between {} and {} times {formula}.", digits(low, 2), digits(high, 2)))
    };
    let parts = [
        compare("Failures start to spread", "β₀", |row| (row.spreading, row.beta_0)),
        compare("The second maximum appears", "β₁", |row| (row.second_maximum, row.beta_1)),
    ];
    parts.into_iter().flatten().reduce(|first, second| format!("{first} {second}"))
}

pub(crate) fn variants_in_words(results: &Results) -> Option<String> {
    let (runs, variants) = (runs_of(results, FigureId::Variants), &results.beyond.variants);
    let matching = runs.iter().zip(variants).filter(|(_, variant)| variant.matches_market);
    let names: Vec<String> =
        matching.map(|(run, _)| format!("“{}”", model::label(run, &runs))).collect();
    let test = format!(
        "an exponent of {} ± {} in each of two decades in a row",
        VariantExponent::MARKET,
        VariantExponent::TOLERANCE
    );
    match (variants.len(), names.len()) {
        (0, _) => None,
        (all, 0) => Some(format!("Of the {all} variants run, none gives {test}.")),
        (all, _) => Some(format!(
            "Of the {all} variants run, only these give {test}: {}.",
            some_of(names, 5)
        )),
    }
}

pub(crate) fn scaling_in_words(scaling: &Scaling) -> String {
    format!(
        "In the sweep “{}”, P(S) has the exponent {}, and its cut-off grows as N to the power {}.",
        scaling.sweep,
        with_error(scaling.exponent, Some(scaling.exponent_error)),
        with_error(scaling.cutoff_exponent, Some(scaling.cutoff_exponent_error))
    )
}

pub(crate) fn memory_in_words(checks: &[MemoryCheck]) -> Option<String> {
    let first_miss =
        checks.iter().filter(|check| !check.holds).map(|check| check.feedback).reduce(f64::min);
    let limit = first_miss.map_or(String::new(), |feedback| {
        format!(" The least feedback at which it fails is {}; that measures how far a cascade weakens those after it.", digits(feedback, 2))
    });
    let held = checks.iter().filter(|check| check.holds).count();
    (!checks.is_empty()).then(|| {
        format!(
            "A branching process with immigration matches {held} of the {} runs.{limit}",
            checks.len()
        )
    })
}

fn onsets(onsets: &[Onsets]) -> Table {
    let row = |row: &Onsets| {
        let between = |ends: Option<[f64; 2]>| {
            ends.map_or(UNKNOWN.to_owned(), |[low, high]| format!("{low} to {high}"))
        };
        [
            count(row.nodes),
            between(row.spreading),
            digits(row.beta_0, 2),
            between(row.second_maximum),
            digits(row.beta_1, 2),
        ]
    };
    let caption = "The β of the last run before each onset and of the first after it. β is how fast healthy nodes grow fragile, and N is their number.";
    Table::new(caption, &["N", "Spreading", "β₀", "Second maximum", "β₁"], onsets.iter().map(row))
}

fn exponents(runs: &[&ModelRun], variants: &[VariantExponent]) -> Table {
    let written = |found: Option<(f64, f64)>| {
        found.map_or(UNKNOWN.to_owned(), |(value, error)| with_error(value, Some(error)))
    };
    let row = |(run, variant): (&&ModelRun, &VariantExponent)| {
        let decade =
            |index: usize| written(variant.nearest.map(|nearest| nearest.exponents[index]));
        let sizes = range(variant.nearest.map(|nearest| [nearest.from, 100.0 * nearest.from]));
        [model::label(run, runs), written(variant.exponent), sizes, decade(0), decade(1)]
    };
    let caption = "Exponents by maximum likelihood. The standard errors take the steps as independent, so with memory or clustered news they are too small.";
    Table::new(
        caption,
        &["Variant", "5 ≤ S ≤ 100", "Nearest decades", "First", "Second"],
        runs.iter().zip(variants).map(row),
    )
}

fn scaling(all: &[Scaling]) -> Table {
    let row = |scaling: &Scaling| {
        [
            scaling.sweep.clone(),
            scaling
                .nodes
                .iter()
                .map(|&nodes| round_count(nodes as u64))
                .collect::<Vec<String>>()
                .join("; "),
            with_error(scaling.exponent, Some(scaling.exponent_error)),
            with_error(scaling.cutoff_exponent, Some(scaling.cutoff_exponent_error)),
        ]
    };
    let caption = "From the growth of the second and third moments with N. The errors include how far the answer moves with other moments and with the larger N alone.";
    Table::new(caption, &["Sweep", "N", "Exponent", "Cut-off exponent"], all.iter().map(row))
}

fn memory(checks: &[MemoryCheck]) -> Table {
    let both =
        |pair: Pair| format!("{} / {}", digits(pair.simulated, 3), digits(pair.predicted, 3));
    let row = |check: &MemoryCheck| {
        [
            count(check.nodes),
            check.beta.to_string(),
            check.alpha.to_string(),
            digits(check.feedback, 2),
            both(check.p_f),
            both(check.p_f_given_f),
            format!(
                "{:.3} / {:.3}",
                check.autocorrelation.simulated, check.autocorrelation.predicted
            ),
            format!("{:.3}", check.distance),
            if check.holds { "✓ yes" } else { "✗ no" }.to_owned(),
        ]
    };
    let caption = "Simulation / theory, for the memory α: the chance that a failed node stays failed. The distance is the share of steps \
        that would have to change size. The theory holds if P(F) and P(F|F) are within 5%, and the rest within 0.05.";
    let headings =
        ["N", "β", "α", "Feedback", "P(F)", "P(F|F)", "Autocorrelation", "Distance", "Holds"];
    Table::new(caption, &headings, checks.iter().map(row))
}
