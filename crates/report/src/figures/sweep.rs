//! A sweep's own plot: an output against the swept parameter, or a heat map for two.

use crate::chart::{Chart, Curve, Figure, Mark, Names, Plot, Scale};
use crate::numbers::{digits, shortened, slug};
use study::{ModelRun, Results, SweepPlot};

/// Values that span more than this factor get a log axis.
const WIDE_SPAN: f64 = 20.0;

pub(crate) fn all(results: &Results) -> Vec<Figure> {
    let mut figures: Vec<Figure> = Vec::new();
    for plot in &results.plots {
        let runs: Vec<&ModelRun> =
            results.runs.iter().filter(|run| run.sweep == plot.sweep).collect();
        let mut name = slug(&format!("sweep {} {}", plot.sweep, plot.output.label()));
        if figures.iter().any(|figure| figure.name == name) {
            name = format!("{name}-{}", figures.len() + 1);
        }
        figures.extend(match ModelRun::swept(&runs)[..] {
            [] => None,
            [across, up] => Some(heat_map(name, plot, &runs, across, up)),
            [across, ref others @ ..] => Some(curves(name, plot, &runs, across, others)),
        });
    }
    figures
}

fn symbol(parameter: &str) -> &str {
    match parameter {
        "nodes" => "N",
        "beta" => "β",
        "lambda" => "λ",
        "alpha" => "α",
        other => other,
    }
}

fn value(run: &ModelRun, parameter: &str) -> String {
    run.coordinates()
        .into_iter()
        .find(|(name, _)| *name == parameter)
        .map(|(_, value)| value)
        .unwrap_or_default()
}

/// The values that a parameter takes: numbers in rising order, and others as they come.
fn distinct(runs: &[&ModelRun], parameter: &str) -> Vec<String> {
    let mut values: Vec<String> = Vec::new();
    for value in runs.iter().map(|run| value(run, parameter)) {
        if !values.contains(&value) {
            values.push(value);
        }
    }
    values.sort_by(|a, b| a.parse().unwrap_or(0.0_f64).total_cmp(&b.parse().unwrap_or(0.0)));
    values
}

fn place(values: &[String], run: &ModelRun, parameter: &str) -> f64 {
    let own = value(run, parameter);
    values.iter().position(|other| *other == own).unwrap_or(0) as f64
}

fn names(values: &[String]) -> Names {
    values.iter().enumerate().map(|(place, value)| (place as f64, shortened(value, 18))).collect()
}

fn bounds(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)))
}

fn scale_for(values: impl Iterator<Item = f64>) -> Scale {
    let (low, high) = bounds(values);
    if low > 0.0 && high > WIDE_SPAN * low { Scale::Log } else { Scale::Linear }
}

fn curves(
    name: String,
    plot: &SweepPlot,
    runs: &[&ModelRun],
    across: &str,
    others: &[&str],
) -> Figure {
    let values = distinct(runs, across);
    let numbers: Option<Vec<f64>> = values.iter().map(|value| value.parse().ok()).collect();
    let mut runs = runs.to_vec();
    runs.sort_by_cached_key(|run| place(&values, run, across) as usize);
    let mut series: Vec<Curve> = Vec::new();
    for (run, (y, error)) in runs.iter().filter_map(|run| Some((run, plot.output.of(run)?))) {
        let parts: Vec<String> = others
            .iter()
            .map(|other| format!("{} = {}", symbol(other), value(run, other)))
            .collect();
        let label = parts.join(", ");
        let index = series.iter().position(|curve| curve.label == label).unwrap_or(series.len());
        if index == series.len() {
            series.push(Curve::new(
                label,
                if numbers.is_some() { Mark::LinedPoints } else { Mark::Points },
                index,
                [],
            ));
        }
        let x = place(&values, run, across);
        series[index].points.push((numbers.as_ref().map_or(x, |numbers| numbers[x as usize]), y));
        series[index].errors.push(error.unwrap_or(0.0));
    }
    let height = scale_for(series.iter().flat_map(|curve| &curve.points).map(|point| point.1));
    let width =
        scale_for(numbers.iter().flatten().copied().chain(numbers.is_none().then_some(0.0)));
    let mut chart =
        Chart::new((symbol(across), width), [Plot::new(plot.output.label(), height, series)]);
    if numbers.is_none() {
        (chart.names, chart.reaches) = (names(&values), vec![-0.5, values.len() as f64 - 0.5]);
    }
    let caption = format!(
        "The sweep “{}”: {} against {}. Bars span one standard error either side, where a run has one.",
        plot.sweep,
        plot.output.label(),
        symbol(across)
    );
    Figure::grid(name, caption, 1, [chart])
}

fn heat_map(name: String, plot: &SweepPlot, runs: &[&ModelRun], across: &str, up: &str) -> Figure {
    let (columns, rows) = (distinct(runs, across), distinct(runs, up));
    let mut cells = Curve::new(plot.output.label(), Mark::Cells, 0, []).unlisted();
    for (run, (value, _)) in runs.iter().filter_map(|run| Some((run, plot.output.of(run)?))) {
        cells.points.push((place(&columns, run, across), place(&rows, run, up)));
        cells.values.push(value);
    }
    let (low, high) = bounds(cells.values.iter().copied());
    let caption = format!(
        "The sweep “{}”: {} against {} and {}. The shade deepens evenly from {} to {}.",
        plot.sweep,
        plot.output.label(),
        symbol(across),
        symbol(up),
        digits(low, 2),
        digits(high, 2)
    );
    let panel = Plot { names: names(&rows), ..Plot::new(symbol(up), Scale::Linear, [cells]) };
    Figure::grid(
        name,
        caption,
        1,
        [Chart { names: names(&columns), ..Chart::new((symbol(across), Scale::Linear), [panel]) }],
    )
}
