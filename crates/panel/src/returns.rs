//! Returns from closes. Nothing is filled: a return that lacks either close is NaN.

use crate::{Panel, Series};
use chrono::NaiveDate;
use std::num::NonZeroUsize;
use std::ops::Range;

/// One stock's returns over its listed span.
#[derive(Debug, Clone)]
pub struct StockReturns {
    ticker: String,
    first: usize,
    values: Vec<f64>,
}

impl StockReturns {
    /// The stock's name.
    pub fn ticker(&self) -> &str {
        &self.ticker
    }

    /// The days that [`values`](Self::values) covers.
    pub fn span(&self) -> Range<usize> {
        self.first..self.first + self.values.len()
    }

    /// The returns over the span; NaN is unknown.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The return dated `day`, or NaN.
    pub fn on(&self, day: usize) -> f64 {
        self.values.get(day.wrapping_sub(self.first)).copied().unwrap_or(f64::NAN)
    }

    fn of(series: &Series, horizon: usize) -> Self {
        let span = series.span();
        let first = span.start.div_ceil(horizon);
        let end = span.end.saturating_sub(1) / horizon;
        let change = |before: f64, after: f64| {
            let change = after / before - 1.0;
            if change.is_finite() { change } else { f64::NAN }
        };
        // Neighbouring closes are divided in vectors, which takes a fraction of the time.
        let values = if horizon == 1 {
            series.closes.windows(2).map(|pair| change(pair[0], pair[1])).collect()
        } else {
            let close = |period: usize| series.on(period * horizon);
            (first..end).map(|period| change(close(period), close(period + 1))).collect()
        };
        Self { ticker: series.ticker.clone(), first: first.min(end), values }
    }
}

/// The returns of a panel, each dated by the later of its two closes.
#[derive(Debug, Clone)]
pub struct Returns {
    dates: Vec<NaiveDate>,
    stocks: Vec<StockReturns>,
}

impl Returns {
    /// The date of each return.
    pub fn dates(&self) -> &[NaiveDate] {
        &self.dates
    }

    /// The stocks, in the panel's order.
    pub fn stocks(&self) -> &[StockReturns] {
        &self.stocks
    }
}

impl Panel {
    /// Returns over consecutive periods of `horizon` trading days, which do not overlap.
    ///
    /// A period that holds one of the `excluded` pairs of stock and date is unknown for that stock.
    pub fn returns(&self, horizon: NonZeroUsize, excluded: &[(usize, NaiveDate)]) -> Returns {
        let horizon = horizon.get();
        let dates: Vec<NaiveDate> = self.dates.iter().step_by(horizon).skip(1).copied().collect();
        let mut stocks: Vec<StockReturns> =
            self.stocks.iter().map(|series| StockReturns::of(series, horizon)).collect();
        let breaks = (self.stocks.iter().enumerate())
            .flat_map(|(stock, series)| series.breaks.iter().map(move |&date| (stock, date)));
        for (stock, date) in breaks.chain(excluded.iter().copied()) {
            if self.dates.first().is_some_and(|&first| date > first)
                && let Some(stock) = stocks.get_mut(stock)
                && let period = dates.partition_point(|&end| end < date)
                && let Some(value) = stock.values.get_mut(period.wrapping_sub(stock.first))
            {
                *value = f64::NAN;
            }
        }
        Returns { dates, stocks }
    }
}
