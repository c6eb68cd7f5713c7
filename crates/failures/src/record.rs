//! The record of who failed on which day.

use crate::coverage::extend;
use crate::{Coverage, SizeTally, Threshold, Volatility};
use panel::Returns;
use std::ops::Range;

/// Prices in cents give falls of exactly 10%, and rounding must not decide them.
const ROUNDING_MARGIN: f64 = 1e-6;

/// Whether a return is a loss beyond `threshold`. An unknown return (NaN) is not.
pub fn is_failure(change: f64, threshold: f64) -> bool {
    -change > threshold + ROUNDING_MARGIN
}

/// The stocks that failed on each day, and the days on which each was observed.
#[derive(Debug, Clone)]
pub struct Failures {
    coverage: Coverage,
    day_starts: Vec<usize>,
    failed: Vec<u32>,
}

impl Failures {
    /// An empty record, to be filled with one [`push_day`](Self::push_day) for each day covered.
    pub fn new(coverage: Coverage) -> Self {
        let mut day_starts = Vec::with_capacity(coverage.days() + 1);
        day_starts.push(0);
        Self { coverage, day_starts, failed: Vec::new() }
    }

    /// The losses beyond `threshold`, a fraction such as 0.1.
    pub fn from_returns(returns: &Returns, threshold: f64) -> Self {
        Self::beyond(returns, Threshold::Loss(threshold))
    }

    /// The losses beyond `threshold`. If that is in sigmas, a stock is not observed until its volatility is known.
    pub fn beyond(returns: &Returns, threshold: Threshold) -> Self {
        Self::beyond_after(returns, threshold, |_| Volatility::default())
    }

    /// The same, where `earlier` gives each stock's volatility before these returns.
    #[doc(hidden)]
    pub fn beyond_after(
        returns: &Returns,
        threshold: Threshold,
        earlier: impl Fn(usize) -> Volatility,
    ) -> Self {
        let mut by_day: Vec<Vec<u32>> = vec![Vec::new(); returns.dates().len()];
        let mut runs = vec![Vec::new(); returns.stocks().len()];
        for (index, stock) in returns.stocks().iter().enumerate() {
            let mut start = stock.span().start;
            let in_sigmas: Vec<f64>;
            let (changes, limit) = match threshold {
                Threshold::Loss(share) => (stock.values(), share),
                Threshold::Sigmas(count) => {
                    let sigmas = earlier(index).before_each(stock.values());
                    in_sigmas = stock
                        .values()
                        .iter()
                        .zip(sigmas)
                        .map(|(change, sigma)| change / sigma)
                        .collect();
                    (&in_sigmas[..], count)
                }
            };
            for known in changes.split(|change| change.is_nan()) {
                extend(&mut runs[index], start as u32..(start + known.len()) as u32);
                for (day, &change) in (start..).zip(known) {
                    if is_failure(change, limit) {
                        by_day[day].push(index as u32);
                    }
                }
                start += known.len() + 1;
            }
        }
        let mut record = Self::new(Coverage::from_runs(runs, by_day.len()));
        by_day.iter().for_each(|failed| record.push_day(failed));
        record
    }

    /// Adds the next day's failed stocks, each named once. Those not observed that day are dropped.
    ///
    /// # Panics
    /// If the day or a stock lies outside the coverage.
    #[inline]
    pub fn push_day(&mut self, failed: &[u32]) {
        self.push_day_from(failed.iter().copied());
    }

    /// The same from an iterator.
    #[doc(hidden)]
    #[inline]
    pub fn push_day_from(&mut self, failed: impl Iterator<Item = u32>) {
        let day = self.day_starts.len() - 1;
        if self.coverage.stocks_on(day) as usize == self.stocks() {
            self.failed.extend(failed);
        } else {
            self.failed.extend(failed.filter(|&stock| self.coverage.observes(stock as usize, day)));
        }
        self.day_starts.push(self.failed.len());
    }

    /// The number of stocks.
    #[inline]
    pub fn stocks(&self) -> usize {
        self.coverage.stocks()
    }

    /// The number of days.
    #[inline]
    pub fn days(&self) -> usize {
        self.day_starts.len() - 1
    }

    /// The number of failures.
    pub fn count(&self) -> usize {
        self.failed.len()
    }

    /// When each stock is observed.
    #[inline]
    pub fn coverage(&self) -> &Coverage {
        &self.coverage
    }

    /// The stocks that failed on `day`.
    #[inline]
    pub fn on(&self, day: usize) -> &[u32] {
        &self.failed[self.day_starts[day]..self.day_starts[day + 1]]
    }

    /// The failed stocks, day by day.
    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        (0..self.days()).map(|day| self.on(day))
    }

    /// Each failure's day and stock, in order of days.
    pub fn events(&self) -> impl Iterator<Item = (u32, u32)> {
        // Counting the days that end before each failure needs no loop over a day, whose length could not be foreseen.
        let mut days_ended = vec![0_u32; self.failed.len() + 1];
        for &end in &self.day_starts[1..] {
            days_ended[end] += 1;
        }
        let mut day = 0;
        days_ended.into_iter().zip(&self.failed).map(move |(ended, &stock)| {
            day += ended;
            (day, stock)
        })
    }

    /// The days on which each stock failed, in order.
    pub fn by_stock(&self) -> Vec<Vec<u32>> {
        let mut days = vec![Vec::new(); self.stocks()];
        for (day, failed) in self.iter().enumerate() {
            failed.iter().for_each(|&stock| days[stock as usize].push(day as u32));
        }
        days
    }

    /// n_F on `day`, unless no stock is observed then.
    #[inline]
    pub fn size_on(&self, day: usize) -> Option<usize> {
        (self.coverage.stocks_on(day) > 0).then(|| self.on(day).len())
    }

    /// The distribution of n_F over the observed days.
    pub fn sizes(&self) -> SizeTally {
        SizeTally::of((0..self.days()).map(|day| self.size_on(day)))
    }

    /// A record made of the given blocks of days, laid end to end.
    pub fn spliced(&self, blocks: &[Range<usize>]) -> Self {
        let mut record = Self::new(self.coverage.spliced(blocks));
        blocks.iter().cloned().flatten().for_each(|day| record.push_day(self.on(day)));
        record
    }
}
