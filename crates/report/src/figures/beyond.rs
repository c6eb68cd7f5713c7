//! Figures of the paper's open questions.

use super::model::label;
use super::simulation::size_by_duration;
use crate::chart::{Chart, Curve, Figure, Mark, Plot, Scale};
use crate::numbers::{digits, round_count, shortened, slug, with_error};
use study::{MemoryCheck, ModelRun, Onsets, Phase, Scaling, VariantExponent};

pub(crate) fn phases(runs: &[&ModelRun], onsets: &[Onsets]) -> Figure {
    let kinds = [
        (Phase::NoSpreading, "no spreading", 6),
        (Phase::Cascades, "cascades", 0),
        (Phase::SecondMaximum, "second maximum", 1),
    ];
    let points = kinds.map(|(phase, name, colour)| {
        let members = runs.iter().filter(|run| Phase::of(run) == phase);
        Curve::new(
            name,
            Mark::Points,
            colour,
            members.map(|run| (run.parameters.beta, run.parameters.nodes as f64)),
        )
    });
    let line = |name: &str, mark: Mark, read: fn(&Onsets) -> f64| {
        Curve::new(name, mark, None, onsets.iter().map(|row| (read(row), row.nodes as f64)))
    };
    let lines =
        [line("β₀", Mark::Solid, |row| row.beta_0), line("β₁", Mark::Dashed, |row| row.beta_1)];
    let caption = "The phase of each run, with the paper's β₀ (Eq. 6) and β₁ (Eq. 13). Failures spread if the mean size is over \
        1.05, and P(S) has a second maximum if it climbs by over a tenth, and beyond noise, after a dip.";
    Figure::new(
        "phases",
        caption.to_owned(),
        ("β", Scale::Log),
        [Plot::new("N", Scale::Log, points.into_iter().chain(lines))],
    )
}

pub(crate) fn exponents(runs: &[&ModelRun], variants: &[VariantExponent]) -> Figure {
    let decade = |index: usize, name: &str, offset: f64| {
        let found = || {
            variants
                .iter()
                .enumerate()
                .filter_map(|(row, variant)| Some((row, variant.nearest?.exponents[index])))
        };
        Curve::new(
            name,
            Mark::Range,
            index,
            found().map(|(row, (exponent, _))| (exponent, offset - row as f64)),
        )
        .with_spans(
            found().map(|(_, (exponent, error))| (exponent - 2.0 * error, exponent + 2.0 * error)),
        )
    };
    let ends = [-1.0, 1.0].map(|side| VariantExponent::MARKET + side * VariantExponent::TOLERANCE);
    let series = [
        Curve::new("the market", Mark::Stripe, 2, ends.map(|end| (end, 0.0))),
        decade(0, "first decade", 0.15),
        decade(1, "second decade", -0.15),
    ];
    let panel = Plot::of_rows(runs.iter().map(|run| shortened(&label(run, runs), 26)), series);
    let chart = Chart { reaches: ends.into(), ..Chart::new(("exponent", Scale::Linear), [panel]) };
    let caption = "Each variant's exponent in the two decades that come nearest to the market's, with two standard errors either \
        side. A variant gives the market's exponent if both lie in the stripe.";
    Figure::grid("variant-exponents", caption.to_owned(), 1, [chart])
        .with_panel_height((29.0 * runs.len() as f64).max(120.0))
}

pub(crate) fn durations(runs: &[&ModelRun]) -> Figure {
    let curve = |(colour, run): (usize, &&ModelRun)| {
        Curve::new(label(run, runs), Mark::LinedPoints, colour, size_by_duration(&run.outcome))
    };
    let slope = Curve::new(
        "slope 2",
        Mark::Dashed,
        None,
        [1.0, 1e4].map(|waves: f64| (waves, waves * waves)),
    );
    let caption = "The mean size of cascades against their duration in waves. A critical branching process has the slope 2 at long durations.";
    let series = runs.iter().enumerate().map(curve).chain([slope]);
    Figure::new(
        "durations",
        caption.to_owned(),
        ("duration in waves", Scale::Log),
        [Plot::new("mean size", Scale::Log, series)],
    )
}

pub(crate) fn collapse(index: usize, scaling: &Scaling, runs: &[ModelRun]) -> Figure {
    let own = || runs.iter().filter(|run| run.sweep == scaling.sweep).enumerate();
    let curves = |exponent: f64, cutoff: f64| {
        own().map(move |(colour, run)| {
            let (nodes, steps) = (run.parameters.nodes, run.outcome.steps as f64);
            let bins = run
                .binned()
                .into_iter()
                .filter(|bin| bin.probability * (bin.high - bin.low + 1) as f64 * steps >= 10.0);
            let points = bins.map(|bin| {
                (
                    bin.centre / (nodes as f64).powf(cutoff),
                    bin.probability * bin.centre.powf(exponent),
                )
            });
            Curve::new(
                format!("N = {}", round_count(nodes as u64)),
                Mark::LinedPoints,
                colour,
                points,
            )
        })
    };
    let (exponent, cutoff) = (digits(scaling.exponent, 3), digits(scaling.cutoff_exponent, 3));
    let charts = [
        Chart::new(
            ("cascade size S", Scale::Log),
            [Plot::new("P(S)", Scale::Log, curves(0.0, 0.0))],
        ),
        Chart::new(
            (&format!("S over N to the power {cutoff}"), Scale::Log),
            [Plot::new(
                format!("P(S) times S to the power {exponent}"),
                Scale::Log,
                curves(scaling.exponent, scaling.cutoff_exponent),
            )],
        ),
    ];
    let caption = format!(
        "The sweep “{}”, as it is and rescaled with the exponent {} and the cut-off exponent {}. If the scaling holds, the curves on the right coincide.",
        scaling.sweep,
        with_error(scaling.exponent, Some(scaling.exponent_error)),
        with_error(scaling.cutoff_exponent, Some(scaling.cutoff_exponent_error))
    );
    Figure::grid(slug(&format!("collapse {} {}", index + 1, scaling.sweep)), caption, 2, charts)
}

/// The runs with the least, a middling and the most feedback.
pub(crate) fn memory_theory(checks: &[MemoryCheck]) -> Figure {
    let mut sorted: Vec<&MemoryCheck> = checks.iter().collect();
    sorted.sort_by(|a, b| a.feedback.total_cmp(&b.feedback));
    let mut places = vec![0, sorted.len() / 2, sorted.len().saturating_sub(1)];
    places.dedup();
    let pair = |(colour, check): (usize, &&MemoryCheck)| {
        let name = format!("β = {}, α = {}", check.beta, check.alpha);
        let predicted = check.sizes.iter().map(|(size, pair)| (*size, pair.predicted));
        [
            Curve::new(format!("theory, {name}"), Mark::Solid, colour, predicted).unlisted(),
            Curve::new(
                name,
                Mark::Points,
                colour,
                check.sizes.iter().map(|(size, pair)| (*size, pair.simulated)),
            ),
        ]
    };
    let series =
        places.into_iter().filter_map(|place| sorted.get(place)).enumerate().flat_map(pair);
    let caption = "P(S) with memory, for the runs with the least, a middling and the most feedback. Points are simulated, and lines are the theory.";
    Figure::new(
        "memory-theory",
        caption.to_owned(),
        ("cascade size S", Scale::Log),
        [Plot::new("P(S)", Scale::Log, series)],
    )
}
