//! Counting, stock by stock, what follows a failure.

use failures::Failures;
use std::ops::Range;

const BEYOND_THE_CACHE: usize = 100_000;

/// One stock's days and failures.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct StockCounts {
    /// Days observed.
    pub days: u32,
    /// Failures.
    pub failures: u32,
    /// Observed days followed by an observed day.
    pub pairs: u32,
    /// Such pairs that start with a failure.
    pub from_failure: u32,
    /// Such pairs that end with a failure.
    pub to_failure: u32,
    /// Such pairs with a failure on both days.
    pub repeats: u32,
}

impl StockCounts {
    /// A failure at the edge of a run of observed days lacks a neighbour on that side.
    fn new(
        failures: u32,
        repeats: u32,
        runs: &[Range<u32>],
        failed_on: impl Fn(u32) -> bool,
    ) -> Self {
        let days: u32 = runs.iter().map(|run| run.end - run.start).sum();
        Self {
            days,
            failures,
            pairs: days - runs.len() as u32,
            from_failure: failures
                - runs.iter().filter(|run| failed_on(run.end - 1)).count() as u32,
            to_failure: failures - runs.iter().filter(|run| failed_on(run.start)).count() as u32,
            repeats,
        }
    }

    /// From the sorted days on which the stock failed.
    pub(crate) fn from_days(failed: &[u32], runs: &[Range<u32>]) -> Self {
        Self::new(failed.len() as u32, adjacent(failed), runs, |day| {
            failed.binary_search(&day).is_ok()
        })
    }
}

/// How many of the sorted `days` directly follow the one before.
pub(crate) fn adjacent(days: &[u32]) -> u32 {
    days.windows(2).filter(|pair| pair[1] == pair[0] + 1).count() as u32
}

#[derive(Debug, Clone, Copy)]
struct Running {
    /// The day after the latest failure; `u32::MAX` before the first.
    next_day: u32,
    failures: u32,
}

/// Counts a stream of days, at a cost that follows the failures and not the stocks.
#[derive(Debug, Clone)]
pub struct Tally {
    stocks: Vec<Running>,
    /// Kept apart, since repeats are rare and the rest then fits a smaller cache.
    repeats: Vec<u32>,
    first_day: Vec<u32>,
    days: u32,
}

impl Tally {
    /// A tally of no days yet.
    pub fn new(stocks: usize) -> Self {
        let unfailed = Running { next_day: u32::MAX, failures: 0 };
        Self {
            stocks: vec![unfailed; stocks],
            repeats: vec![0; stocks],
            first_day: Vec::new(),
            days: 0,
        }
    }

    /// Adds the next day's failed stocks, each named once.
    #[inline]
    pub fn observe(&mut self, failed: &[u32]) {
        let day = self.days;
        if day == 0 {
            self.first_day = failed.to_vec();
            self.first_day.sort_unstable();
        }
        if self.stocks.len() > BEYOND_THE_CACHE {
            // A loop of bare reads has many more cache misses under way at once than the loop below.
            std::hint::black_box(
                failed.iter().fold(0, |any, &stock| any | self.stocks[stock as usize].next_day),
            );
        }
        let stocks = &mut self.stocks[..];
        for &stock in failed {
            let running = &mut stocks[stock as usize];
            if running.next_day == day {
                self.repeats[stock as usize] += 1;
            }
            *running = Running { next_day: day + 1, failures: running.failures + 1 };
        }
        self.days += 1;
    }

    /// The counts, with every stock observed on every day.
    pub fn finish(&self) -> Transitions {
        let whole = 0..self.days;
        let runs = Vec::from_iter((self.days > 0).then_some(whole));
        let counts = (0..).zip(&self.stocks).map(|(stock, running): (u32, &Running)| {
            let failed_on = |day: u32| {
                running.next_day == day + 1
                    || (day == 0 && self.first_day.binary_search(&stock).is_ok())
            };
            StockCounts::new(running.failures, self.repeats[stock as usize], &runs, failed_on)
        });
        Transitions { stocks: counts.collect() }
    }
}

/// The counts of every stock.
#[derive(Debug, Clone, PartialEq)]
pub struct Transitions {
    pub(crate) stocks: Vec<StockCounts>,
}

impl Transitions {
    /// Counts a record. A missing return is in no numerator or denominator.
    pub fn of(record: &Failures) -> Self {
        let mut tally = Tally::new(record.stocks());
        for (day, stock) in record.events() {
            let running = &mut tally.stocks[stock as usize];
            tally.repeats[stock as usize] += u32::from(running.next_day == day);
            *running = Running { next_day: day + 1, failures: running.failures + 1 };
        }
        let counts = tally.stocks.iter().enumerate().map(|(stock, running)| {
            let failed_on = |day: u32| record.on(day as usize).contains(&(stock as u32));
            StockCounts::new(
                running.failures,
                tally.repeats[stock],
                record.coverage().runs(stock),
                failed_on,
            )
        });
        Self { stocks: counts.collect() }
    }

    /// Adds an independent run of the same stocks.
    pub fn merge(&mut self, other: &Self) {
        for (sum, more) in self.stocks.iter_mut().zip(&other.stocks) {
            sum.days += more.days;
            sum.failures += more.failures;
            sum.pairs += more.pairs;
            sum.from_failure += more.from_failure;
            sum.to_failure += more.to_failure;
            sum.repeats += more.repeats;
        }
    }

    /// The counts, stock by stock.
    pub fn stocks(&self) -> &[StockCounts] {
        &self.stocks
    }
}
