//! The claims about real stocks (the paper's section 2).

use super::Rule::{AtLeast, AtMost, Roughly, Within};
use super::{Ledger, Ours, exact};
use crate::measure::LEVEL;
use crate::{Analysis, Details};
use calibrate::Statistic;
use chrono::Datelike;

/// A 95% interval is this many standard errors wide.
const ERRORS_IN_INTERVAL: f64 = 3.92;

pub(super) fn check(ledger: &mut Ledger, market: Option<&(Analysis, Details)>) {
    let analysis = market.map(|(analysis, _)| analysis);
    let of = |read: &dyn Fn(&Analysis) -> Ours| analysis.and_then(read);
    let bootstrapped = |name: Statistic| {
        let row = analysis?.intervals.iter().find(|row| row.name == name)?;
        Some((row.value?, row.interval.map(|[low, high]| (high - low) / ERRORS_IN_INTERVAL)))
    };
    let tail = analysis.and_then(|analysis| analysis.power_law.as_ref());
    // The share of thresholds from `low` to `high` at which a power law is not rejected.
    let plausible = |low: f64, high: f64| {
        let rows = market?.1.thresholds.iter().filter(|row| (low..=high).contains(&row.threshold));
        let tails =
            rows.filter_map(|row| row.power_law.as_ref()).filter(|tail| tail.objection.is_none());
        exact(share(tails.filter_map(|tail| tail.p_value).map(|p| p > 0.1)))
    };
    let same_period = analysis
        .map(|analysis| analysis.inspection.panel)
        .filter(|panel| (panel.first_date.year(), panel.last_date.year()) == (1992, 2010));

    ledger.add(
        "Stocks listed throughout 1992-2010",
        "332",
        exact(same_period.map(|panel| panel.stocks as f64)),
        Roughly,
    );
    ledger.add(
        "Exponent of the sizes at H = 10%",
        "2.19 ± 0.05",
        tail.map(|tail| (tail.exponent, Some(tail.exponent_sd))),
        Within(0.05),
    );
    ledger.add(
        "Start of the power law, n_min",
        "3",
        exact(tail.map(|tail| tail.x_min)),
        Within(0.0),
    );
    let p_value = tail.and_then(|tail| Some((tail.p_value?, tail.p_value_error)));
    ledger.add("p-value of the fit", "0.92", p_value, Roughly);
    // A tail too narrow to mean anything passes any test, so it is not tested.
    let ordered = tail.filter(|tail| tail.objection.is_none()).and_then(|tail| tail.ordered);
    ledger.add(
        "The sizes follow a power law: p-value, allowing for dependence",
        "consistent",
        ordered.and_then(|tests| Some((tests.goodness.p_value?, tests.goodness.p_value_error))),
        AtLeast(0.1),
    );
    ledger.add(
        "A power law holds at every H from 8%: share of thresholds with p > 0.1",
        "all",
        plausible(0.08, 1.0),
        AtLeast(1.0),
    );
    ledger.add(
        "A power law probably does not hold below 8%: share of thresholds with p > 0.1",
        "probably none",
        plausible(0.0, 0.075),
        AtMost(0.25),
    );
    ledger.add(
        "At H = 0 the sizes centre on half the stocks: median share failing",
        "0.5",
        of(&|a| exact(a.failures.median_share_at_zero)),
        Within(0.05),
    );
    let (all, co_failing) = (
        of(&|a| Some((a.correlation.all?, a.correlation.all_error))),
        of(&|a| Some((a.correlation.co_failing?, a.correlation.co_failing_error))),
    );
    ledger.add("Correlation of co-failing stocks", "0.35", co_failing, Roughly);
    ledger.add("Correlation of all pairs", "0.25", all, Roughly);
    let on_other_days = of(&|a| {
        Some((
            a.correlation.co_failing_on_other_days?,
            a.correlation.co_failing_on_other_days_error,
        ))
    });
    let excess = all
        .zip(on_other_days)
        .and_then(|(all, co_failing)| Some((co_failing.0 - all.0) / all.1?.hypot(co_failing.1?)));
    ledger.add(
        "Co-failing stocks are the more correlated, the event's day aside: excess in standard errors",
        "significant",
        exact(excess),
        AtLeast(2.0),
    );
    let concentrated = of(&|a| {
        exact(share(
            a.sectors.as_ref()?.iter().filter(|row| row.size > 3).map(|row| row.p_value <= LEVEL),
        ))
    });
    ledger.add(
        "e(S) is significantly below e'(S) for every S > 3: share of sizes with p ≤ 0.05",
        "all",
        concentrated,
        AtLeast(1.0),
    );
    ledger.add(
        "Lag-1 autocorrelation of n_F",
        "0.15",
        bootstrapped(Statistic::AutocorrelationLag1),
        Roughly,
    );
    ledger.add(
        "Lag-1 autocorrelation of |r|",
        "0.25",
        of(&|a| Some((a.autocorrelation.abs_returns?, a.autocorrelation.abs_returns_error))),
        Roughly,
    );
    ledger.add(
        "P(F|F), mean over stocks",
        "0.039",
        bootstrapped(Statistic::PFGivenFStockMean),
        Roughly,
    );
    let p_f = bootstrapped(Statistic::PF);
    ledger.add("P(F)", "0.003", p_f, Roughly);
    // P(F|N) counts nearly the same failures as P(F), and so has nearly its relative error.
    let p_f_given_n = of(&|a| {
        a.conditional
            .p_f_given_n
            .map(|p| (p, p_f.and_then(|(value, error)| Some(error? * p / value))))
    });
    ledger.add("P(F|N)", "0.003", p_f_given_n, Roughly);
    for (class, paper, name) in [
        ("resistant", "0.62", Statistic::Resistant),
        ("unclear", "0.14", Statistic::Unclear),
        ("prone", "0.24", Statistic::Prone),
    ] {
        // Two binomial standard errors among some 300 stocks.
        ledger.add(
            &format!("Share of stocks classed as {class}"),
            paper,
            bootstrapped(name),
            Within(0.05),
        );
    }
    ledger.add(
        "Prone stocks often have a P(F|F) as high as 0.30: share that round to it or more",
        "often",
        of(&|a| exact(a.conditional.share_of_prone_at_0_3)),
        AtLeast(0.1),
    );
    // A stock that seldom fails cannot show resistance, whether or not it has any.
    let resisting = of(&|a| {
        let tests = &a.conditional.tests.by_stock;
        exact(
            (2 * tests.could_show_resistance > tests.stocks)
                .then(|| tests.resistant as f64 / tests.stocks as f64),
        )
    });
    ledger.add(
        "Most stocks resist after a failure: share that an exact test finds",
        "most",
        resisting,
        AtLeast(0.5),
    );
    let excess = of(&|a| {
        exact(Some(
            a.conditional.resistance.resistant? - a.conditional.tests.shuffled_classes?.resistant?,
        ))
    });
    ledger.add(
        "The resistant share is evidence of resistance: its excess over shuffled days",
        "evidence",
        excess,
        AtLeast(0.01),
    );
}

fn share(outcomes: impl Iterator<Item = bool>) -> Option<f64> {
    let (hits, all) =
        outcomes.fold((0.0, 0.0), |(hits, all), hit| (hits + f64::from(hit), all + 1.0));
    (all > 0.0).then(|| hits / all)
}
