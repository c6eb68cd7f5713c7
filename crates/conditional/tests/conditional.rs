//! Counts against the definition, and the tests' level and power.

use chrono::NaiveDate;
use conditional::*;
use failures::{Coverage, Failures, stream};
use panel::{Panel, Series};
use rand::RngExt;
use rand::seq::SliceRandom;
use std::num::NonZeroUsize;

const STOCKS: usize = 60;
const DAYS: usize = 600;

/// `chance(day, failed_yesterday)` is each stock's probability of failing.
fn market(seed: u64, chance: impl Fn(usize, bool) -> f64) -> Failures {
    let mut rng = stream(seed, "market", 0);
    let mut record = Failures::new(Coverage::complete(STOCKS, DAYS));
    let mut failed: Vec<u32> = Vec::new();
    for day in 0..DAYS {
        failed = (0..STOCKS as u32)
            .filter(|stock| rng.random_bool(chance(day, failed.contains(stock))))
            .collect();
        record.push_day(&failed);
    }
    record
}

fn turbulent(day: usize, _: bool) -> f64 {
    if day % 200 < 15 { 0.4 } else { 0.004 }
}

/// The most rejections in `trials` that a test of level 5% gives, to three standard errors.
fn allowed(trials: u64) -> f64 {
    0.05 * trials as f64 + 3.0 * (0.05 * 0.95 * trials as f64).sqrt()
}

#[test]
fn counts_follow_the_definition_with_holes() {
    let mut rng = stream(1, "holes", 0);
    for _ in 0..200 {
        let closes = (0..40)
            .map(|_| if rng.random_bool(0.15) { f64::NAN } else { rng.random_range(7.0..13.0) });
        let dates = NaiveDate::from_ymd_opt(2024, 1, 1).unwrap().iter_days().take(40).collect();
        let panel = Panel::new(dates, vec![Series::new("S", 0, closes.collect())]).unwrap();
        let returns = panel.returns(NonZeroUsize::MIN, &[]);
        let states: Vec<Option<bool>> = (0..39)
            .map(|day| returns.stocks()[0].on(day))
            .map(|r| (!r.is_nan()).then_some(r < -0.050001))
            .collect();
        let after = |first: bool| {
            let next: Vec<bool> =
                states.windows(2).filter(|w| w[0] == Some(first)).filter_map(|w| w[1]).collect();
            (!next.is_empty())
                .then(|| next.iter().filter(|&&failed| failed).count() as f64 / next.len() as f64)
        };
        let found = Transitions::of(&Failures::from_returns(&returns, 0.05)).probabilities();
        assert_eq!(
            (found.p_f_given_f.pooled, found.p_f_given_n.stock_mean),
            (after(true), after(false))
        );
    }
}

#[test]
fn a_stream_gives_the_counts_of_its_record() {
    let record = market(2, |_, _| 0.3);
    let mut tally = Tally::new(STOCKS);
    record.iter().for_each(|failed| tally.observe(failed));
    assert_eq!(tally.finish(), Transitions::of(&record));
}

#[test]
fn the_papers_rule_finds_resistance_where_there_is_no_memory() {
    let record = market(3, |_, _| 0.01);
    assert!(Transitions::of(&record).resistance().resistant.unwrap() > 0.8);
    assert!(shuffled_resistance(&record, 50, 1).resistant.unwrap() > 0.8);
    assert_eq!(test_stocks(&record, 0.05).resistant, 0);
}

#[test]
fn on_shuffled_days_the_tests_hold_their_level() {
    let record = market(4, turbulent);
    let trials = 400;
    let (mut by_stock, mut pooled) = (0.0, 0.0);
    for seed in 0..trials {
        let mut days: Vec<_> = (0..DAYS).map(|day| day..day + 1).collect();
        days.shuffle(&mut stream(seed, "order", 0));
        let shuffled = record.spliced(&days);
        let stocks = test_stocks(&shuffled, 0.05);
        let test = test_with_days_shuffled(&shuffled, 79, seed).unwrap();
        by_stock += f64::from(stocks.resistant + stocks.prone > 0);
        pooled += f64::from(test.p_fewer.min(test.p_more) <= 0.025);
    }
    assert!(
        by_stock <= allowed(trials) && pooled <= allowed(trials),
        "{by_stock} and {pooled} rejections"
    );
}

#[test]
fn fixed_margins_tell_a_stocks_own_memory_from_turbulence() {
    let trials = 100;
    let rejected = (0..trials).filter(|&seed| {
        test_with_margins_fixed(&market(seed, turbulent), 39, seed).unwrap().p_more <= 0.05
    });
    assert!(rejected.count() as f64 <= allowed(trials));
    assert!(test_with_days_shuffled(&market(5, turbulent), 199, 1).unwrap().p_more <= 0.005);
    let sticky = market(6, |_, failed| if failed { 0.3 } else { 0.02 });
    assert!(test_with_margins_fixed(&sticky, 199, 1).unwrap().p_more <= 0.005);
}

#[test]
fn real_resistance_is_found() {
    let record = market(7, |_, failed| if failed { 0.0 } else { 0.2 });
    assert_eq!(test_stocks(&record, 0.05).resistant, STOCKS);
    assert!(test_with_days_shuffled(&record, 199, 1).unwrap().p_fewer <= 0.005);
}

/// A stock is listed every day and stays for 100, with its own rate of failure.
fn churning(seed: u64, repeat: Option<f64>) -> Failures {
    let mut rng = stream(seed, "churn", 0);
    let stocks = (0..300).map(|first| {
        let (usual, mut failed, mut close) = (rng.random_range(0.01..0.15), false, 1e9);
        let next = |_| {
            failed = rng.random_bool(repeat.filter(|_| failed).unwrap_or(usual));
            close *= if failed { 0.8 } else { 1.0 };
            close
        };
        Series::new("S", first, (0..100).map(next).collect())
    });
    let dates = NaiveDate::from_ymd_opt(2020, 1, 1).unwrap().iter_days().take(400).collect();
    Failures::from_returns(
        &Panel::new(dates, stocks.collect()).unwrap().returns(NonZeroUsize::MIN, &[]),
        0.1,
    )
}

#[test]
fn with_daily_listings_the_shuffle_has_power_and_holds_its_level() {
    assert!(test_with_days_shuffled(&churning(1, Some(0.5)), 199, 1).unwrap().p_more <= 0.005);
    assert!(test_with_days_shuffled(&churning(1, Some(0.0)), 199, 1).unwrap().p_fewer <= 0.005);
    let tests: Vec<_> = (0..200)
        .map(|seed| test_with_days_shuffled(&churning(seed, None), 79, seed).unwrap())
        .collect();
    let rejected = tests.iter().filter(|test| test.p_fewer.min(test.p_more) <= 0.025).count();
    assert!(rejected as f64 <= allowed(200) && tests.iter().all(|test| test.has_power));
    assert!(!test_with_days_shuffled(&market(1, |_, _| 0.002), 199, 1).unwrap().has_power);
}
