//! The paper's open questions.

use crate::document::{Section, Table};
use crate::figures::{beyond as figures, model};
use crate::numbers::{UNKNOWN, count, digits, range, some_of, with_error};
use study::{
    Beyond, FigureId, MemoryCheck, ModelRun, NoScaling, Onsets, Pair, Phase, RefusedScaling,
    Results, Scaling, VariantExponent,
};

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
    // Without any scaling, the first screen gives the first refusal.
    let shown_above = usize::from(found.scaling.is_empty());
    let refusals = found.scaling_refused.iter().skip(shown_above).map(refusal_in_words);
    [
        Section::new(PHASES)
            .with([figures::phases(&runs_of(results, FigureId::Phases), &found.onsets)])
            .with([onsets(&found.onsets)]),
        Section::new(VARIANTS)
            .with([
                figures::exponents(&variants, found),
                model::fanned_out("variant-sizes", "Cascade sizes of each variant.", &variants),
                figures::durations(&variants),
            ])
            .with([exponents(&variants, found)]),
        Section::new(SCALING).with(refusals).with([scaling(&found.scaling)]).with(collapses),
        Section::new(MEMORY)
            .with([figures::memory_theory(&found.memory)])
            .with([memory(&found.memory)]),
    ]
}

/// The onset of `phase` at one N, and the paper's formula for it.
fn onset(row: &Onsets, phase: Phase) -> (Option<[f64; 2]>, f64) {
    if phase == Phase::SecondMaximum {
        (row.second_maximum, row.beta_1)
    } else {
        (row.spreading, row.beta_0)
    }
}

/// Why the runs at one N show no onset of `phase`.
fn missing_onset(row: &Onsets, phase: Phase) -> String {
    if row.first_phase >= Some(phase) {
        format!("there already at β = {}", row.betas[0])
    } else {
        format!("not found up to β = {}", row.betas[1])
    }
}

/// How the measured onsets lie to the paper's formulas.
pub(crate) fn phases_in_words(onsets: &[Onsets]) -> Option<String> {
    let mut sentences = Vec::new();
    for (phase, subject, formula) in
        [(Phase::Cascades, "Spreading", "β₀"), (Phase::SecondMaximum, "The second maximum", "β₁")]
    {
        let (mut ratios, mut sizes, mut missing) = (Vec::new(), Vec::new(), Vec::new());
        for row in onsets {
            if let (Some(ends), predicted) = onset(row, phase) {
                ratios.extend(ends.map(|end| end / predicted));
                sizes.push(row.nodes.to_string());
            } else {
                missing.push((missing_onset(row, phase), row.nodes.to_string()));
            }
        }
        ratios.sort_by(f64::total_cmp);
        let mut clauses = Vec::new();
        if let (Some(&low), Some(&high)) = (ratios.first(), ratios.last()) {
            let (low, high, sizes) = (digits(low, 2), digits(high, 2), sizes.join(", "));
            clauses.push(format!("starts between {low} and {high} times {formula} at N = {sizes}"));
        }
        for alike in missing.chunk_by(|a, b| a.0 == b.0) {
            let sizes: Vec<&str> = alike.iter().map(|(_, nodes)| nodes.as_str()).collect();
            clauses.push(format!("is {} at N = {}", alike[0].0, sizes.join(", ")));
        }
        if !clauses.is_empty() {
            sentences.push(format!("{subject} {}.", clauses.join(", and ")));
        }
    }
    if onsets.iter().any(|row| row.has_short_runs) {
        sentences.push(
            "Some runs are too short to rule out a second maximum, so it may start earlier."
                .to_owned(),
        );
    }
    (!sentences.is_empty()).then(|| sentences.join(" "))
}

/// The sizes on which the variants are set against the market.
pub(crate) fn fitted_sizes(found: &Beyond) -> String {
    let [low, high] = found.market.map_or([5.0, 100.0], |market| market.sizes);
    format!("{low} ≤ S ≤ {high}")
}

/// Whether the market's interval holds the exponent of every variant that was fitted.
pub(crate) fn rules_no_variant_out(found: &Beyond) -> bool {
    let Some([low, high]) = found.market.and_then(|market| market.interval) else { return false };
    let mut fitted = found.variants.iter().filter_map(|variant| variant.on_market_sizes).peekable();
    fitted.peek().is_some() && fitted.all(|(exponent, _)| (low..=high).contains(&exponent))
}

pub(crate) fn variants_in_words(results: &Results) -> Option<String> {
    let (runs, found) = (runs_of(results, FigureId::Variants), &results.beyond);
    if found.variants.is_empty() {
        return None;
    }
    let exponent = |variant: &VariantExponent| variant.on_market_sizes.map(|(value, _)| value);
    let mut near = Vec::new();
    for (run, variant) in runs.iter().zip(&found.variants).filter(|(_, own)| own.matches_market) {
        near.push(format!("“{}” ({})", model::label(run, &runs), digits(exponent(variant), 3)));
    }
    let near = if near.is_empty() { "none".to_owned() } else { some_of(near, 5) };
    let (sizes, tolerance) = (fitted_sizes(found), VariantExponent::TOLERANCE);
    let fitted = found.variants.iter().filter_map(exponent).count();
    if fitted == 0 {
        return Some(format!("No variant has enough cascades on {sizes} to be fitted."));
    }
    let Some(market) = found.market else {
        return Some(format!(
            "There is no market with enough large days, so the paper's exponent of {} stands in. Variants within {tolerance} of it on {sizes}: {near}.",
            VariantExponent::MARKET
        ));
    };
    let which = if results.market.is_some() { "The market" } else { "The bundled market" };
    let mut text = format!(
        "{which} has {} on {sizes}. Variants within {tolerance} of that, fitted alike: {near}.",
        digits(market.exponent, 3)
    );
    if let Some([low, high]) = market.interval {
        let exponents = found.variants.iter().filter_map(exponent);
        let inside = exponents.filter(|own| (low..=high).contains(own)).count();
        let lesson = if rules_no_variant_out(found) { ", so it rules none out" } else { "" };
        text += &format!(
            " The market's own 95% interval, {}, holds {inside} of the {fitted} that were fitted{lesson}.",
            range(market.interval)
        );
    }
    Some(text)
}

pub(crate) fn scaling_in_words(scaling: &Scaling) -> String {
    let means = scaling.mean_sizes.first().zip(scaling.mean_sizes.last());
    let span = means.map_or(String::new(), |(&first, &last)| {
        format!(" from {} to {}", digits(first, 2), digits(last, 2))
    });
    format!(
        "In the sweep “{}”, P(S) has the exponent τ = {}. As the mean size grows{span}, the cut-off grows as its power D = {}. \
        Balance forces D(2 − τ) = 1 (here {:.2}), so D is no second finding, and it holds only while cascades are far smaller than N.",
        scaling.sweep,
        with_error(scaling.exponent, Some(scaling.exponent_error)),
        with_error(scaling.cutoff_exponent, Some(scaling.cutoff_exponent_error)),
        scaling.cutoff_exponent * (2.0 - scaling.exponent)
    )
}

pub(crate) fn refusal_in_words(refused: &RefusedScaling) -> String {
    let reason = match refused.reason {
        NoScaling::CascadesTooLarge { nodes, mean_size } => format!(
            "at N = {} its mean size is {}, and scaling needs under half the cube root of N, {}. Lower β",
            count(nodes),
            digits(mean_size, 3),
            digits(0.5 * (nodes as f64).cbrt(), 3)
        ),
        NoScaling::NarrowRange => "its largest N is under three times its least".to_owned(),
        NoScaling::OutOfBalance => {
            "its moments do not show a power law with a cut-off, which needs a τ from 1.2 to 2 and D(2 − τ) near 1".to_owned()
        }
        _ => "its sizes do not grow in proportion to N, as they do in long runs where failures spread at every N".to_owned(),
    };
    format!("The sweep “{}” gives no scaling exponents: {reason}.", refused.sweep)
}

pub(crate) fn memory_in_words(checks: &[MemoryCheck]) -> Option<String> {
    let held = checks.iter().filter(|check| check.holds).count();
    let mut text = format!(
        "A branching process with immigration matches {held} of the {} runs.",
        checks.len()
    );
    match checks.iter().filter(|check| check.is_too_short).count() {
        0 => {}
        short => {
            text += &format!(" The noise of too few steps could explain {short} of the misses.")
        }
    }
    let misses = checks.iter().filter(|check| !check.holds && !check.is_too_short);
    if let Some(feedback) = misses.map(|check| check.feedback).reduce(f64::min) {
        text += &format!(
            " The least feedback at which it fails is {}; that measures how far a cascade weakens those after it.",
            digits(feedback, 2)
        );
    }
    (!checks.is_empty()).then_some(text)
}

fn onsets(onsets: &[Onsets]) -> Table {
    let row = |row: &Onsets| {
        let between = |phase: Phase| match onset(row, phase).0 {
            Some([low, high]) => format!("{low} to {high}"),
            None => missing_onset(row, phase),
        };
        [
            count(row.nodes),
            between(Phase::Cascades),
            digits(row.beta_0, 2),
            between(Phase::SecondMaximum),
            digits(row.beta_1, 2),
        ]
    };
    let caption = "The β of the last run before each onset and of the first after it. β is how fast healthy nodes grow fragile, and N is their number.";
    Table::new(caption, &["N", "Spreading", "β₀", "Second maximum", "β₁"], onsets.iter().map(row))
}

fn exponents(runs: &[&ModelRun], found: &Beyond) -> Table {
    let written = |found: Option<(f64, f64)>| {
        found.map_or(UNKNOWN.to_owned(), |(value, error)| with_error(value, Some(error)))
    };
    let row = |(run, variant): (&&ModelRun, &VariantExponent)| {
        let decade =
            |index: usize| written(variant.nearest.map(|nearest| nearest.exponents[index]));
        let sizes = range(variant.nearest.map(|nearest| [nearest.from, 100.0 * nearest.from]));
        [model::label(run, runs), written(variant.on_market_sizes), sizes, decade(0), decade(1)]
    };
    let caption = "Exponents by maximum likelihood. The standard errors take the steps as independent, so with memory or clustered news they are too small. \
        Two decades that differ show a law that bends; a market has too few large days for that test.";
    Table::new(
        caption,
        &[
            "Variant",
            &fitted_sizes(found),
            "Two decades most like the market",
            "In the first",
            "In the second",
        ],
        runs.iter().zip(&found.variants).map(row),
    )
}

fn scaling(all: &[Scaling]) -> Table {
    let row = |scaling: &Scaling| {
        [
            scaling.sweep.clone(),
            scaling.nodes.iter().map(|&nodes| count(nodes)).collect::<Vec<String>>().join("; "),
            range(scaling.mean_sizes.first().zip(scaling.mean_sizes.last()).map(|(&a, &b)| [a, b])),
            with_error(scaling.exponent, Some(scaling.exponent_error)),
            with_error(scaling.cutoff_exponent, Some(scaling.cutoff_exponent_error)),
        ]
    };
    let caption = "The exponent τ, and the power D of the mean size by which the cut-off grows, from the second and third moments. The errors include how far the answer moves with other moments and with the larger N alone.";
    Table::new(caption, &["Sweep", "N", "Mean size", "τ", "D"], all.iter().map(row))
}

fn memory(checks: &[MemoryCheck]) -> Table {
    let both =
        |pair: Pair| format!("{} / {}", digits(pair.simulated, 3), digits(pair.predicted, 3));
    let row = |check: &MemoryCheck| {
        [
            check.beta.to_string(),
            check.alpha.to_string(),
            count(check.nodes),
            digits(check.feedback, 2),
            both(check.p_f),
            both(check.p_f_given_f),
            format!(
                "{:.3} / {:.3}",
                check.autocorrelation.simulated, check.autocorrelation.predicted
            ),
            format!("{:.3}", check.distance),
            match (check.holds, check.is_too_short) {
                (true, _) => "✓ yes",
                (_, true) => "too few steps",
                _ => "✗ no",
            }
            .to_owned(),
        ]
    };
    let caption = "Simulation / theory, for the memory α: the chance that a failed node stays failed. The distance is the share of steps \
        that would have to change size. The theory holds if P(F), P(F|F) and the autocorrelation are within 5% (the last, or 0.002), and the distance is at most 0.05.";
    let headings =
        ["β", "α", "N", "Feedback", "P(F)", "P(F|F)", "Autocorrelation", "Distance", "Holds"];
    Table::new(caption, &headings, checks.iter().map(row))
}
