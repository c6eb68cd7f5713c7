//! The table of closes.

use crate::Evidence;
use chrono::NaiveDate;
use std::ops::Range;
use std::sync::Arc;

/// Why a panel cannot be built or narrowed.
#[derive(Debug, thiserror::Error, PartialEq)]
#[non_exhaustive]
pub enum PanelError {
    /// Dates must rise strictly.
    #[error("the dates are not in rising order")]
    UnorderedDates,
    /// A series runs past the last date.
    #[error("{0} has more closes than the panel has dates")]
    SeriesTooLong(String),
    /// A return needs two closes.
    #[error("the window holds {0} trading day(s), and a return needs two")]
    TooFewDays(usize),
    /// Not even one period fits into the window.
    #[error("the window holds {0} trading days, too few for a return over this horizon")]
    HorizonTooLong(usize),
    /// No stock spans the window.
    #[error("no stock is listed from {0} to {1}")]
    EmptyUniverse(NaiveDate, NaiveDate),
    /// A threshold in sigmas has nothing to go by.
    #[error("a threshold in sigmas needs a stock with over 60 returns, to know its volatility")]
    NoVolatility,
}

/// One stock's closes, from its first to its last. NaN marks a hole.
///
/// Only the listed span is stored, so a market whose stocks come and go stays small.
#[derive(Debug, Clone)]
pub struct Series {
    pub(crate) ticker: String,
    pub(crate) first: usize,
    /// Shared among clones until one of them changes it.
    pub(crate) closes: Arc<Vec<f64>>,
    pub(crate) breaks: Vec<NaiveDate>,
    pub(crate) evidence: Evidence,
}

impl Series {
    /// `closes[0]` falls on the panel's day `first`. Anything not positive and finite is a hole.
    pub fn new(ticker: impl Into<String>, first: usize, mut closes: Vec<f64>) -> Self {
        for close in &mut closes {
            *close = if *close > 0.0 && *close < f64::INFINITY { *close } else { f64::NAN };
        }
        let mut series = Self {
            ticker: ticker.into(),
            first,
            closes: Arc::new(closes),
            breaks: Vec::new(),
            evidence: Evidence::default(),
        };
        series.trim();
        series
    }

    /// Marks dates whose close cannot be compared with the one before, as when the currency changes.
    pub fn with_breaks(mut self, breaks: Vec<NaiveDate>) -> Self {
        self.breaks = breaks;
        self
    }

    /// The stock's name.
    pub fn ticker(&self) -> &str {
        &self.ticker
    }

    /// The days from the first close to the last.
    pub fn span(&self) -> Range<usize> {
        self.first..self.first + self.closes.len()
    }

    /// The close on `day`, or NaN.
    pub fn on(&self, day: usize) -> f64 {
        self.closes.get(day.wrapping_sub(self.first)).copied().unwrap_or(f64::NAN)
    }

    /// Adds what the file says about the stock besides its closes.
    pub fn with_evidence(mut self, evidence: Evidence) -> Self {
        self.evidence = evidence;
        self
    }

    /// What the file says about the stock besides its closes.
    pub fn evidence(&self) -> &Evidence {
        &self.evidence
    }

    /// The days at the end on which the close only repeats itself.
    pub fn flat_ending(&self) -> Range<usize> {
        let last = self.closes.last().copied().unwrap_or(f64::NAN);
        let moved = self.closes.iter().rposition(|&close| !close.is_nan() && close != last);
        let end = self.span().end;
        moved.map_or(self.first + 1, |index| self.first + index + 2).min(end)..end
    }

    /// The closes on `days`, holes included, as far as they lie within the span.
    pub fn closes_on(&self, days: Range<usize>) -> &[f64] {
        let place = |day: usize| day.saturating_sub(self.first).min(self.closes.len());
        &self.closes[place(days.start)..place(days.end.max(days.start))]
    }

    fn trim(&mut self) {
        let closes = Arc::make_mut(&mut self.closes);
        let end = closes.iter().rposition(|close| !close.is_nan()).map_or(0, |last| last + 1);
        closes.truncate(end);
        let start = closes.iter().position(|close| !close.is_nan()).unwrap_or(0);
        closes.drain(..start);
        self.first = if self.closes.is_empty() { 0 } else { self.first + start };
    }
}

/// Closes of many stocks on one list of dates. A clone shares them.
#[derive(Debug, Clone)]
pub struct Panel {
    pub(crate) dates: Vec<NaiveDate>,
    pub(crate) stocks: Vec<Series>,
}

impl Panel {
    /// # Errors
    /// If the dates do not rise strictly, or a series runs past them.
    pub fn new(dates: Vec<NaiveDate>, stocks: Vec<Series>) -> Result<Self, PanelError> {
        if !dates.is_sorted_by(|earlier, later| earlier < later) {
            return Err(PanelError::UnorderedDates);
        }
        if let Some(series) = stocks.iter().find(|series| series.span().end > dates.len()) {
            return Err(PanelError::SeriesTooLong(series.ticker.clone()));
        }
        Ok(Self { dates, stocks })
    }

    /// The dates, oldest first.
    pub fn dates(&self) -> &[NaiveDate] {
        &self.dates
    }

    /// The stocks.
    pub fn stocks(&self) -> &[Series] {
        &self.stocks
    }

    pub(crate) fn retain_days(&mut self, keep: &[bool]) {
        let kept: Vec<usize> = (0..keep.len()).filter(|&day| keep[day]).collect();
        if kept.len() == keep.len() {
            return;
        }
        for series in &mut self.stocks {
            let mut flags = keep[series.first..].iter();
            Arc::make_mut(&mut series.closes).retain(|_| flags.next() == Some(&true));
            series.first = kept.partition_point(|&day| day < series.first);
            series.trim();
        }
        self.dates = kept.iter().map(|&day| self.dates[day]).collect();
    }
}
