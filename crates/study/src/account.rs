//! What became of the returns, from the panel as read to those that are studied.

use chrono::{Datelike, NaiveDate};
use failures::is_failure;
use panel::{ClosedDay, Closure, Loss, Panel, Returns, Series, Tally};
use rayon::prelude::*;
use std::collections::HashSet;

/// A return is the step from one of a stock's closes to its next. Each stage says how many remain after it.
#[derive(Clone)]
pub(crate) struct ReturnAccount(Tally);

impl ReturnAccount {
    pub(crate) fn open(panel: &Panel) -> Self {
        let mut tally = Tally::default();
        tally.found = steps(panel, None, None);
        tally.used = tally.found;
        Self(tally)
    }

    pub(crate) fn remain(&mut self, count: u64, cause: Loss) {
        self.0.lose(cause, self.0.used.saturating_sub(count));
        self.0.used = count;
    }

    pub(crate) fn tally(self) -> Tally {
        self.0
    }
}

/// The steps between closes from `from` to `to`.
pub(crate) fn steps(panel: &Panel, from: Option<NaiveDate>, to: Option<NaiveDate>) -> u64 {
    let start = panel.dates().partition_point(|&date| from.is_some_and(|from| date < from));
    let end = panel.dates().partition_point(|&date| to.is_none_or(|to| date <= to));
    let of_stock = |series: &Series| count_known(series.closes_on(start..end)).saturating_sub(1);
    panel.stocks().par_iter().map(of_stock).sum()
}

pub(crate) fn known_returns(returns: &Returns) -> u64 {
    returns.stocks().par_iter().map(|stock| count_known(stock.values())).sum()
}

fn count_known(values: &[f64]) -> u64 {
    values.iter().filter(|value| !value.is_nan()).count() as u64
}

/// The falls of the `studied` stocks on `closed` dates that are no falls by their next close.
pub(crate) fn falls_on_closed_days(
    as_read: &Panel,
    closed: &[NaiveDate],
    studied: &Panel,
    threshold: f64,
) -> u64 {
    let tickers: HashSet<&str> = studied.stocks().iter().map(Series::ticker).collect();
    let days: Vec<usize> =
        closed.iter().filter_map(|date| as_read.dates().binary_search(date).ok()).collect();
    let mut falls = 0;
    for series in as_read.stocks().iter().filter(|series| tickers.contains(series.ticker())) {
        for &day in days.iter().filter(|&&day| day > 0) {
            let is_fall =
                |later: usize| is_failure(series.on(later) / series.on(day - 1) - 1.0, threshold);
            falls += u64::from(is_fall(day) && !series.on(day + 1).is_nan() && !is_fall(day + 1));
        }
    }
    falls
}

/// The weekdays that were set aside for their few closes, although at least `fewest` of those moved.
pub(crate) fn doubtful_closures(
    as_read: &Panel,
    closed: &[ClosedDay],
    fewest: usize,
) -> Vec<NaiveDate> {
    let is_doubtful = |date: &NaiveDate| {
        let day = as_read.dates().partition_point(|other| other < date);
        let moved = |series: &&Series| day > 0 && (series.on(day) - series.on(day - 1)).abs() > 0.0;
        date.weekday().number_from_monday() <= 5
            && as_read.stocks().iter().filter(moved).count() >= fewest
    };
    let with_few = closed.iter().filter(|day| day.reason == Closure::FewCloses);
    with_few.map(|day| day.date).filter(is_doubtful).collect()
}

/// The steps that pass over a trading day on which the stock has no close.
pub(crate) struct Holes {
    pub(crate) count: u64,
    /// Those over at most a week that are falls beyond the threshold.
    pub(crate) falls: u64,
}

impl Holes {
    pub(crate) fn find(panel: &Panel, threshold: f64) -> Self {
        const WEEK: usize = 5;
        let mut holes = Self { count: 0, falls: 0 };
        for series in panel.stocks() {
            let (mut before, mut blanks) = (f64::NAN, 0);
            for &close in series.closes_on(series.span()) {
                if close.is_nan() {
                    blanks += 1;
                    continue;
                }
                if blanks > 0 {
                    holes.count += 1;
                    holes.falls +=
                        u64::from(blanks < WEEK && is_failure(close / before - 1.0, threshold));
                }
                (before, blanks) = (close, 0);
            }
        }
        holes
    }
}
