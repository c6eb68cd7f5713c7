//! Figures of the paper's open questions.

use super::model::label;
use super::simulation::size_by_duration;
use crate::chart::{Chart, Curve, Figure, Mark, Plot, Scale};
use crate::numbers::{digits, round_count, shortened, slug, with_error};
use crate::sections::beyond::fitted_sizes;
use study::{Beyond, MemoryCheck, ModelRun, Onsets, Phase, Scaling, VariantExponent};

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

pub(crate) fn exponents(runs: &[&ModelRun], found: &Beyond) -> Figure {
    let target = found.market.map_or(VariantExponent::MARKET, |market| market.exponent);
    let interval = found.market.and_then(|market| market.interval);
    let mut points = Vec::new();
    for (row, variant) in found.variants.iter().enumerate() {
        points.extend(variant.on_market_sizes.map(|(exponent, _)| (exponent, -(row as f64))));
    }
    let stripe = interval
        .map(|ends| Curve::new("its 95% interval", Mark::Stripe, 6, ends.map(|end| (end, 0.0))));
    let name = if found.market.is_some() { "the market" } else { "the paper's market" };
    let line = Curve::new(name, Mark::Solid, None, [(target, -(runs.len() as f64)), (target, 1.0)]);
    let series = stripe.into_iter().chain([line, Curve::new("variant", Mark::Points, 0, points)]);
    let panel = Plot::of_rows(
        runs.iter().map(|run| shortened(&label(run, runs), 26)),
        series.map(Curve::unlisted),
    );
    let reaches = interval.into_iter().flatten().chain([target]).collect();
    let chart = Chart { reaches, ..Chart::new(("exponent", Scale::Linear), [panel]) };
    let caption = format!(
        "Each variant's exponent, by maximum likelihood on {}. The black line is that of {name}, and any grey band its 95% interval.",
        fitted_sizes(found)
    );
    Figure::grid("variant-exponents", caption, 1, [chart])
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
            (&format!("S / (N to the power {cutoff})"), Scale::Log),
            [Plot::new(
                format!("P(S) × (S to the power {exponent})"),
                Scale::Log,
                curves(scaling.exponent, scaling.cutoff_exponent),
            )],
        ),
    ];
    let caption = format!(
        "The sweep “{}”, as it is and rescaled with τ = {} and D = {}, which hold for these N only. If the scaling holds, the rescaled curves coincide.",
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
