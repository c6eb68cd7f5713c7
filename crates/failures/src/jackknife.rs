//! How much a statistic depends on any one stretch of time.
//!
//! One crisis rules most statistics of failures, and a bootstrap cannot draw a worse one than the data hold. Leaving out a long
//! stretch, and the crisis with it, shows what is at stake.

use crate::Failures;
use rayon::prelude::*;
use std::ops::Range;

/// Each copy lacks one part in so many.
const PARTS: u64 = 6;
/// Where the parts are cut is arbitrary, so they start at this many places, and the last wrap around the end.
const STARTS: u64 = 24;
/// The 97.5% quantile of Student's t with `PARTS - 1` degrees of freedom.
const STUDENT: f64 = 2.570_582;
/// With fewer days a part is under two weeks, and the copies are too much alike.
const FEWEST_DAYS: usize = 60;

/// Something measured on copies of a record, each without a stretch that holds a sixth of its returns.
#[derive(Debug, Clone)]
pub struct Jackknife<Measured> {
    copies: Vec<Measured>,
}

impl<Measured: Send> Jackknife<Measured> {
    /// Measures each copy. A record of under 60 observed days has none.
    pub fn new(record: &Failures, measure: impl Fn(&Failures) -> Measured + Sync) -> Self {
        let copies = days_kept(record);
        Self { copies: copies.par_iter().map(|days| measure(&record.spliced(days))).collect() }
    }

    /// Half the width of the 95% interval of what `read` takes from a copy. `None` if it is undefined in any of them,
    /// since it then rests on one stretch alone.
    pub fn reach(&self, read: impl Fn(&Measured) -> Option<f64>) -> Option<f64> {
        let values: Vec<f64> = self.copies.iter().map(read).collect::<Option<_>>()?;
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        let scatter =
            values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / values.len() as f64;
        let reach = STUDENT * ((PARTS - 1) as f64 * scatter).sqrt();
        reach.is_finite().then_some(reach)
    }
}

/// The days of each copy. Parts are equal in returns and not in days, or a few stocks listed early would have most to themselves.
fn days_kept(record: &Failures) -> Vec<Vec<Range<usize>>> {
    let days = record.days();
    if (0..days).filter_map(|day| record.size_on(day)).count() < FEWEST_DAYS {
        return Vec::new();
    }
    let mut returns_before = vec![0];
    for day in 0..days {
        returns_before.push(returns_before[day] + u64::from(record.coverage().stocks_on(day)));
    }
    let day_at = |start: u64| {
        returns_before.partition_point(|&before| before * STARTS < start * returns_before[days])
    };
    let mut copies = Vec::new();
    for start in 0..STARTS {
        let end = start + STARTS / PARTS;
        copies.push(if end <= STARTS {
            vec![0..day_at(start), day_at(end)..days]
        } else {
            std::iter::once(day_at(end - STARTS)..day_at(start)).collect()
        });
    }
    copies
}
