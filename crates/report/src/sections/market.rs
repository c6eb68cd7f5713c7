//! Tables of a market's statistics.

use crate::document::Table;
use crate::numbers::{UNKNOWN, bare_p_value, count, digits, range, some_of};
use calibrate::Statistic;
use study::Analysis;

pub(crate) fn statistics(analysis: &Analysis) -> Table {
    let bootstrapped = analysis.intervals.iter().filter(|row| {
        !matches!(
            row.name,
            Statistic::Exponent | Statistic::Resistant | Statistic::Unclear | Statistic::Prone
        )
    });
    let bootstrapped = bootstrapped.filter(|row| row.value.is_some());
    let others = [
        ("lag-1 autocorrelation of |r|", analysis.autocorrelation.abs_returns),
        ("correlation of all pairs", analysis.correlation.all),
        ("correlation of co-failing stocks", analysis.correlation.co_failing),
        ("the same without the event's day", analysis.correlation.co_failing_on_other_days),
    ];
    let rows = (bootstrapped
        .map(|row| [row.name.label().to_owned(), digits(row.value, 3), range(row.interval)]))
    .chain(others.map(|(name, value)| [name.to_owned(), digits(value, 3), UNKNOWN.to_owned()]));
    let caption = "Statistics, with intervals from a jackknife over sixths of the period.";
    Table::new(caption, &["Statistic", "Value", "95% interval"], rows)
}

pub(crate) fn probabilities(analysis: &Analysis) -> Table {
    let p = &analysis.conditional.estimates;
    let rows = [
        ("P(F)", p.p_f),
        ("P(F|F)", p.p_f_given_f),
        ("P(N|F)", p.p_n_given_f),
        ("P(F|N)", p.p_f_given_n),
        ("P(N|N)", p.p_n_given_n),
    ];
    let rows = rows.map(|(name, estimate)| {
        [name.to_owned(), digits(estimate.stock_mean, 3), digits(estimate.pooled, 3)]
    });
    Table::new(
        "The chance of a failure (F) or none (N), given the day before.",
        &["Probability", "Mean over stocks", "Pooled"],
        rows,
    )
}

pub(crate) fn largest_events(analysis: &Analysis) -> Table {
    let rows = analysis
        .failures
        .largest_events
        .iter()
        .map(|event| [event.date.to_string(), count(event.size), some_of(&event.stocks, 6)]);
    Table::new("The largest events.", &["Date", "Failures", "Stocks, deepest fall first"], rows)
}

pub(crate) fn sectors(analysis: &Analysis) -> Table {
    let rows = analysis.sectors.iter().flatten().filter(|row| (2..=10).contains(&row.size));
    let rows = rows.map(|row| {
        [
            row.size.to_string(),
            count(row.events),
            digits(row.observed, 3),
            digits(row.random, 3),
            bare_p_value(Some(row.p_value), None),
        ]
    });
    Table::new(
        "The effective number of sectors in small events, against random stocks.",
        &["S", "Events", "e(S)", "e′(S)", "p-value"],
        rows,
    )
}
