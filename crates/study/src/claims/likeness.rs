//! The abstract's claim that the model's cascades resemble the market's.

use super::ledger::Rule::{Factor, Within};
use super::ledger::{Ledger, Measured, exact};
use super::runs::Runs;
use crate::Analysis;
use calibrate::Statistic;

/// The stocks in the paper's panel.
const PAPERS_STOCKS: usize = 332;

fn share_of_days(sizes: &[(u64, u64)], counts: fn(u64) -> bool) -> f64 {
    let counted: u64 = sizes.iter().filter(|(size, _)| counts(*size)).map(|(_, days)| days).sum();
    counted as f64 / sizes.iter().map(|(_, days)| days).sum::<u64>() as f64
}

pub(super) fn check(ledger: &mut Ledger, runs: Runs<'_>, market: Option<&Analysis>) {
    let small = runs.find(&["alpha"], |spec| {
        (spec.nodes, spec.beta, spec.lambda, spec.alpha) == (PAPERS_STOCKS, 0.01, 0.1, 0.04)
    });
    let ratio = |counts: fn(u64) -> bool| {
        let (Some(run), Some(market)) = (small, market) else { return Measured::Missing };
        if market.inspection.panel.stocks.abs_diff(PAPERS_STOCKS) > PAPERS_STOCKS / 4 {
            return Measured::Unmeasurable("This market is not within a quarter of 332 stocks.");
        }
        let of_market = share_of_days(&market.failures.sizes, counts);
        if of_market == 0.0 {
            return Measured::Unmeasurable("This market has no such day.");
        }
        exact(Some(share_of_days(&run.outcome.sizes, counts) / of_market)).into()
    };
    ledger.add(
        "The model resembles the market: days with 10 or more failures at N = 332, model over market",
        "1",
        ratio(|size| size >= 10),
        Factor(1.5),
    );
    ledger.add(
        "The model resembles the market: quiet days at N = 332, model over market",
        "1",
        ratio(|size| size == 0),
        Factor(1.5),
    );

    let of_model = runs.basic(0.01).and_then(|run| Some(run.exponent()?.0));
    let tail = market.and_then(|market| market.power_law.as_ref());
    let gap =
        tail.zip(of_model).map(|(tail, model)| (tail.exponent - model, Some(tail.exponent_sd)));
    let ends = market.and_then(|market| market.interval(Statistic::Exponent));
    ledger
        .add(
            "The model resembles the market: the market's exponent less the model's at N = 10⁴",
            "0",
            super::market::if_wide(tail, gap),
            Within(0.2),
        )
        .has_classical_error(ends.zip(of_model).map(|(ends, model)| ends.map(|end| end - model)));
}
