//! The chance of failing, against the trading days since a stock's last failure.

use failures::Failures;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// The last age in each bin. Quarterly earnings fall in the bin from 56 to 70.
const LAST_AGES: [usize; 8] = [1, 5, 20, 55, 70, 125, 250, 500];

/// The failures at a range of ages, and how many there would be if age did not matter.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct HazardBin {
    /// The first age, in trading days since the stock's last failure.
    pub from: usize,
    /// The last age.
    pub to: usize,
    /// Failures at these ages.
    pub failures: u64,
    /// Known returns at these ages.
    pub days: u64,
    /// The failures expected at the market's P(F).
    pub expected: f64,
    /// The same at each stock's own rate.
    pub expected_by_stock: f64,
    /// The same at the rate of the other stocks on each day.
    pub expected_by_day: f64,
    /// The same with each stock's failures spread over its days in proportion to that rate.
    pub expected_by_both: f64,
}

impl HazardBin {
    /// Adds the same bin of another history.
    pub fn merge(&mut self, other: &Self) {
        self.failures += other.failures;
        self.days += other.days;
        self.expected += other.expected;
        self.expected_by_stock += other.expected_by_stock;
        self.expected_by_day += other.expected_by_day;
        self.expected_by_both += other.expected_by_both;
    }
}

/// The hazard at ages from 1 to 500. Before its first failure a stock has no age.
pub fn hazard(record: &Failures) -> Vec<HazardBin> {
    let by_stock = record.by_stock();
    let each: Vec<Vec<HazardBin>> = by_stock
        .par_iter()
        .enumerate()
        .map(|(stock, failed)| of_stock(record, stock, failed))
        .collect();
    let mut bins = empty_bins();
    for own in &each {
        bins.iter_mut().zip(own).for_each(|(sum, bin)| sum.merge(bin));
    }
    let observed: u64 =
        (0..record.days()).map(|day| u64::from(record.coverage().stocks_on(day))).sum();
    let p_f = record.count() as f64 / observed.max(1) as f64;
    bins.iter_mut().for_each(|bin| bin.expected = p_f * bin.days as f64);
    bins
}

fn empty_bins() -> Vec<HazardBin> {
    let bin = |index: usize| HazardBin {
        from: if index == 0 { 1 } else { LAST_AGES[index - 1] + 1 },
        to: LAST_AGES[index],
        ..HazardBin::default()
    };
    (0..LAST_AGES.len()).map(bin).collect()
}

fn of_stock(record: &Failures, stock: usize, failed: &[u32]) -> Vec<HazardBin> {
    let mut bins = empty_bins();
    if failed.is_empty() {
        return bins;
    }
    let coverage = record.coverage();
    let mut to_come = failed.iter().peekable();
    let observe = |day: u32| {
        let has_failed = to_come.next_if_eq(&&day).is_some();
        let others_failed = record.on(day as usize).len() - usize::from(has_failed);
        let others = (coverage.stocks_on(day as usize) - 1).max(1);
        (day as usize, has_failed, others_failed as f64 / f64::from(others))
    };
    let days: Vec<(usize, bool, f64)> =
        coverage.runs(stock).iter().cloned().flatten().map(observe).collect();
    let all_rates: f64 = days.iter().map(|&(.., rate)| rate).sum();

    // An age uses up one failure and the days since. The stock's other failures could lie on any day that is left.
    let other_failures = (failed.len() - 1) as f64;
    let (mut last_failure, mut days_left, mut rates_left) = (None, 0.0, 0.0);
    for &(day, has_failed, rate) in &days {
        let age = last_failure.map_or(usize::MAX, |last| day - last);
        if let Some(bin) = bins.iter_mut().find(|bin| age <= bin.to) {
            bin.failures += u64::from(has_failed);
            bin.days += 1;
            bin.expected_by_stock += other_failures / days_left;
            bin.expected_by_day += rate;
            if rate > 0.0 {
                bin.expected_by_both += other_failures * rate / f64::max(rates_left, rate);
            }
        }
        if has_failed {
            (last_failure, days_left, rates_left) = (Some(day), days.len() as f64, all_rates);
        }
        days_left -= 1.0;
        rates_left -= rate;
    }
    bins
}
