//! Markets on which a step would mean nothing, and rules other than the paper's.

use contagion::{Contagion, Finding, Obstacle, PeerGroup, Subject};
use failures::{Threshold, Volatility};
use rand::RngExt;
use std::num::NonZeroUsize;
use truth::{History, Recipe};

const PAPERS: Threshold = Threshold::Loss(0.1);

fn calm(stocks: usize) -> History {
    Recipe { stocks, ..Recipe::default() }.history(1)
}

fn tested(history: &History, threshold: Threshold, horizon: usize) -> Contagion {
    let returns = history.panel().returns(NonZeroUsize::new(horizon).unwrap(), &[]);
    contagion::test(&Subject::new(&returns, threshold), 1)
}

fn changed(mut history: History, change: impl Fn(usize, f64) -> f64) -> History {
    for returns in &mut history.days {
        for (stock, own) in returns.iter_mut().enumerate() {
            *own = change(stock, *own);
        }
    }
    history
}

#[track_caller]
fn assert_blocked(found: &Contagion, obstacle: Obstacle) {
    assert_eq!((found.verdict, found.reason), (Finding::NotTestable, Some(obstacle)));
    assert_eq!((found.p_value, found.share_at_most), (None, None));
}

#[test]
fn a_price_limit_blocks_the_thresholds_near_it() {
    let returns = calm(100).panel().returns(NonZeroUsize::MIN, &[]);
    let mut subject = Subject::new(&returns, PAPERS);
    subject.price_limit = Some(0.12);
    let found = contagion::test(&subject, 1);
    assert_blocked(&found, Obstacle::PriceLimit);
    let measured: Vec<f64> =
        found.thresholds.iter().filter(|row| row.step.is_some()).map(|row| row.threshold).collect();
    assert_eq!(measured, [0.05, 0.06, 0.07, 0.08]);
}

#[test]
fn a_limit_on_the_falls_of_some_stocks_shows_as_a_pile() {
    for limit in [0.08, 0.1005, 0.12] {
        let limited =
            |stock: usize, own: f64| if stock.is_multiple_of(3) { own.max(-limit) } else { own };
        assert_blocked(&tested(&changed(calm(200), limited), PAPERS, 1), Obstacle::PileOfFalls);
    }
}

#[test]
fn stocks_that_are_listed_twice_count_once() {
    let mut rng = streams::stream(1, "test", 0);
    for noise in [1e-9, 0.003, 0.01] {
        let mut history = calm(60);
        let alone = tested(&history, PAPERS, 1);
        for returns in &mut history.days {
            for stock in 0..30 {
                returns.push(returns[stock] + rng.random_range(-noise..noise));
            }
        }
        let found = tested(&history, PAPERS, 1);
        assert_eq!((alone.twins.len(), found.twins.len()), (0, 30));
        assert_eq!((found.verdict, found.step), (alone.verdict, alone.step));
    }
}

#[test]
fn a_step_that_rises_have_too_proves_nothing() {
    let branching = truth::Contagion::Branching(0.25);
    let turned_over = |history: History| changed(history, |_, own| -own.min(0.8));
    let both_ways = turned_over(calm(100).with(branching, 1)).with(branching, 2);
    assert_blocked(&tested(&both_ways, PAPERS, 1), Obstacle::StepInRises);
}

#[test]
fn prices_without_falls_or_rises_near_the_threshold_cannot_tell() {
    let gap = |_, own: f64| if (-0.12..-0.02).contains(&own) { -0.02 } else { own };
    assert_blocked(&tested(&changed(calm(100), gap), PAPERS, 1), Obstacle::TooFewFalls);
    let flat = changed(calm(100), |_, own| own.min(0.03));
    assert_blocked(&tested(&flat, PAPERS, 1), Obstacle::TooFewRises);
    for (stocks, days, threshold) in
        [(1, 4000, 0.1), (100, 1, 0.1), (100, 90, 0.1), (100, 500, 0.0)]
    {
        let history = Recipe { stocks, days, ..Recipe::default() }.history(1);
        assert_blocked(&tested(&history, Threshold::Loss(threshold), 1), Obstacle::TooFewFalls);
    }
}

#[test]
fn where_others_fail_every_day_no_bound_says_anything() {
    let wild = Recipe { days: 1000, scale: 4.0, ..Recipe::default() }.history(1);
    assert_blocked(&tested(&wild, PAPERS, 1), Obstacle::TooLittlePower);
}

#[test]
fn a_horizon_is_tested_as_its_periods_would_be_as_days() {
    let daily = calm(100).with(truth::Contagion::Branching(0.25), 1);
    let spread_out =
        |returns: &Vec<f64>| vec![returns.iter().map(|own| (1.0 + own).cbrt() - 1.0).collect(); 3];
    let slow = History { days: daily.days.iter().flat_map(spread_out).collect() };
    let (by_day, by_period) = (tested(&daily, PAPERS, 1), tested(&slow, PAPERS, 3));
    assert_eq!(by_period.verdict, Finding::Found);
    assert!((by_day.step.unwrap() - by_period.step.unwrap()).abs() < 1e-9);
}

#[test]
fn contagion_at_four_sigmas_is_found_there() {
    let (mut history, mut rng) = (calm(200), streams::stream(1, "test", 0));
    let mut volatilities = vec![Volatility::default(); history.stocks()];
    for returns in &mut history.days {
        let fails = |stock: usize| returns[stock] < -4.0 * volatilities[stock].sigma();
        for _ in 0..(0..returns.len()).filter(|&stock| fails(stock)).count() {
            let victim = rng.random_range(0..returns.len());
            if volatilities[victim].is_settled() && rng.random_bool(0.3) {
                returns[victim] =
                    (-rng.random_range(4.0..6.0) * volatilities[victim].sigma()).max(-0.8);
            }
        }
        for (volatility, &own) in volatilities.iter_mut().zip(&*returns) {
            volatility.observe(own);
        }
    }
    let found = tested(&history, Threshold::Sigmas(4.0), 1);
    assert!(found.verdict == Finding::Found && found.step > found.error.map(|error| 4.0 * error));
    assert_eq!([found.thresholds[0].threshold, found.thresholds[10].threshold], [2.0, 6.0]);
}

#[test]
fn the_order_of_the_stocks_changes_no_step() {
    for seed in 0..5 {
        let mut history = Recipe { stocks: 80, days: 2500, ..Recipe::default() }.history(seed);
        let before = tested(&history, PAPERS, 1);
        history.days.iter_mut().for_each(|returns| returns.reverse());
        let after = tested(&history, PAPERS, 1);
        assert!(before.peer_group == PeerGroup::MostCorrelated && before.peers.len() == 2);
        assert!((before.step.unwrap() - after.step.unwrap()).abs() < 1e-9);
        for (one, other) in before.peers.iter().zip(&after.peers) {
            assert!((one.step.step - other.step.step).abs() < 1e-3 * one.step.error);
        }
    }
}

/// Each failure has 0.25 + 0.25² + ... descendants, which are a quarter of all, less those that find no healthy stock.
#[test]
fn the_contagion_that_is_laid_on_causes_its_share_and_steps_like_the_benchs() {
    let original = calm(330);
    let laid = tested(&original, PAPERS, 1).laid_on.unwrap();
    let infected = original.with(truth::Contagion::Branching(0.25), 1);
    // Some 4,000 failures give each share to 0.007.
    assert!(
        (laid.share - infected.share_caused_since(&original)).abs() < 0.03 && laid.share < 0.27
    );
    let step = tested(&infected, PAPERS, 1).step.unwrap();
    assert!((laid.step.step - step).abs() < 3.0 * laid.step.error, "{laid:?} against {step}");
}
