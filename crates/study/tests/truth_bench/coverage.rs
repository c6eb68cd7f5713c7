//! The coverage of every interval of a market.

use calibrate::{MemoryModel, Observed, Statistic};
use rayon::prelude::*;
use std::sync::LazyLock;
use study::{CalibrationSettings, Quantity, Silent};
use truth::{IntervalScore, Recipe, allowance};

/// The methods were chosen on histories with other seeds than those from here on.
const FIRST_SEED: u64 = 1000;
const LEAST_COVERAGE: f64 = 0.88;
const LARGEST_WIDTH: f64 = 1.6;

/// α at some values of P(F|F), as the product solves for it. Solving anew for each history would take hours.
static ALPHAS: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| {
    let model = MemoryModel::new(10_000, 0.01, 0.1).unwrap();
    let mut points = vec![(0.0, 0.0), (1.0, 0.95)];
    for pair in [[0.0006, 0.003], [0.008, 0.02], [0.05, 0.2], [0.35, 0.5]] {
        points.extend(pair.into_iter().zip(model.interval(pair, 1, &|| {}).unwrap()));
    }
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    points
});

fn alpha_for(repeat: f64) -> f64 {
    let after = ALPHAS.partition_point(|point| point.0 < repeat).max(1);
    let (left, right) = (ALPHAS[after - 1], ALPHAS[after]);
    left.1 + (right.1 - left.1) * (repeat - left.0) / (right.0 - left.0)
}

struct Estimate {
    name: &'static str,
    value: Option<f64>,
    interval: Option<[f64; 2]>,
}

fn estimates(recipe: Recipe, seed: u64) -> Vec<Estimate> {
    let market = crate::market(&recipe.history(seed), false);
    let analysis = market.analyse(0, 1, &Silent);
    let mut all = Vec::new();
    for row in analysis.intervals.iter().filter(|row| row.name != Statistic::LargestEvent) {
        all.push(Estimate { name: row.name.label(), value: row.value, interval: row.interval });
    }
    let repeats = analysis.summary.iter().find(|row| row.name == Quantity::PFGivenF).unwrap();
    // With no repeat at all, no α is given.
    let value = repeats.value.filter(|&repeat| repeat > 0.0).map(alpha_for);
    let interval = value.and(repeats.interval()).map(|ends| ends.map(alpha_for));
    all.push(Estimate { name: "α", value, interval });

    let fixed = Observed::new(market.failures(), None, Some(2.0), 0, 1);
    let (value, interval) = (fixed.value(Statistic::Exponent), fixed.interval(Statistic::Exponent));
    all.push(Estimate { name: "exponent from a given start of 2", value, interval });
    let bounded = market.bounded_exponent();
    all.push(Estimate {
        name: "exponent on a bounded range",
        value: bounded.map(|found| found.exponent),
        interval: bounded.and_then(|found| found.interval),
    });
    all
}

fn scores(recipe: Recipe, histories: u64) -> Vec<(&'static str, IntervalScore)> {
    LazyLock::force(&ALPHAS);
    let all: Vec<Vec<Estimate>> = (FIRST_SEED..FIRST_SEED + histories)
        .into_par_iter()
        .map(|seed| estimates(recipe, seed))
        .collect();
    println!("{recipe:?}");
    let score = |place: usize| {
        let values: Vec<f64> = all.iter().filter_map(|own| own[place].value).collect();
        let intervals: Vec<[f64; 2]> = all.iter().filter_map(|own| own[place].interval).collect();
        let (name, score) = (all[0][place].name, IntervalScore::of(&values, &intervals).unwrap());
        let IntervalScore { coverage, relative_width, given } = score;
        println!("  {name:40} {:5.1}% {relative_width:.2} of {given}", 100.0 * coverage);
        (name, score)
    };
    (0..all[0].len()).map(score).collect()
}

#[test]
fn intervals_cover_under_slow_volatility() {
    for stocks in [50, 330] {
        for (name, score) in scores(Recipe { stocks, ..Recipe::default() }, 100) {
            let least = LEAST_COVERAGE - allowance(LEAST_COVERAGE, score.given);
            assert!(score.coverage >= least && score.given >= 80, "{name}: {score:?}");
            // A range of 100 skewed values is itself uncertain by a quarter.
            assert!(score.relative_width <= 1.25 * LARGEST_WIDTH, "{name}: {score:?}");
        }
    }
}

#[test]
#[ignore = "takes minutes"]
fn every_interval_covers_and_is_not_too_wide() {
    let mut misses = Vec::new();
    for stocks in [50, 330] {
        for persistence in [0.0, 0.97, 0.99] {
            for (name, score) in scores(Recipe { stocks, persistence, ..Recipe::default() }, 400) {
                if score.coverage < LEAST_COVERAGE || score.relative_width > LARGEST_WIDTH {
                    misses.push(format!("{name}, {stocks} stocks, {persistence}: {score:?}"));
                }
            }
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
}

/// The manual gives these rates as limits.
#[test]
#[ignore = "takes minutes"]
fn the_headline_intervals_lose_little_on_harder_markets() {
    let usual = Recipe::default();
    for recipe in [
        Recipe { stocks: 50, persistence: 0.997, ..usual },
        Recipe { persistence: 0.997, ..usual },
        Recipe { days: 1000, ..usual },
        Recipe { stocks: 100, swing: 0.55, ..usual },
    ] {
        let headline = [Statistic::PF, Statistic::PFGivenFStockMean, Statistic::Exponent];
        for (name, score) in scores(recipe, 400) {
            if name == "α" || headline.iter().any(|statistic| statistic.label() == name) {
                assert!(score.coverage >= 0.8, "{name}: {score:?}");
            }
        }
    }
}

#[test]
fn a_calibration_gives_the_interval_of_alpha_whose_coverage_is_measured() {
    let market = crate::market(&Recipe::default().history(1), false);
    let mut settings = CalibrationSettings::default();
    settings.histories = 40;
    let summary = market.calibrate(&settings, 0, 2, &Silent).unwrap().summary;
    assert_eq!(summary[..3], market.analyse(0, 1, &Silent).summary);
    let (repeats, alpha) = (&summary[1], &summary[3]);
    assert_eq!((repeats.name, alpha.name), (Quantity::PFGivenF, Quantity::Alpha));
    for (repeat, alpha) in
        [(repeats.value, alpha.value), (repeats.low, alpha.low), (repeats.high, alpha.high)]
    {
        // Each of two solutions rests on four million failures, and the curve bends a little between the points.
        let (repeat, alpha) = (repeat.unwrap(), alpha.unwrap());
        let error = (2.0 * repeat * (1.0 - repeat) / 4e6).sqrt();
        assert!((alpha_for(repeat) - alpha).abs() < 3.0 * error + 0.0002, "{summary:?}");
    }
}

#[test]
fn a_few_stocks_listed_early_do_not_take_most_of_the_jackknife() {
    let recipe = Recipe { stocks: 100, days: 6000, persistence: 0.9, ..Recipe::default() };
    let mut selection = study::Selection::default();
    (selection.universe, selection.pair_correlations) = (panel::Universe::All, false);
    let one = |seed: u64| {
        let panel = recipe.history(seed).ragged_panel(|stock, day| stock < 2 || day >= 5100);
        study::Market::new(panel, selection).unwrap().analyse(0, 1, &Silent).summary.remove(0)
    };
    let rows: Vec<_> = (0..100).into_par_iter().map(one).collect();
    let values: Vec<f64> = rows.iter().filter_map(|row| row.value).collect();
    let intervals: Vec<[f64; 2]> = rows.iter().filter_map(|row| row.interval()).collect();
    let score = IntervalScore::of(&values, &intervals).unwrap();
    assert!(
        score.coverage >= 0.95 - allowance(0.95, 100) && score.relative_width < 1.6,
        "{score:?}"
    );
}
