//! The pooled test of repeats against shuffled days.

use failures::Failures;
use rand::seq::SliceRandom;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::ops::Range;
use streams::stream;

/// In a shorter stretch, shuffled days would stay neighbours too often.
const SHORTEST_STRETCH: usize = 5;
const AMPLE_STRETCH: usize = 60;

/// The number of failures that follow a failure of the same stock, against a null.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RepeatTest {
    /// Repeats in the data, among the failures that the test uses.
    pub observed: u64,
    /// Their mean under the null.
    pub expected: f64,
    /// The one-sided p-value for so few: evidence of resistance.
    pub p_fewer: f64,
    /// The one-sided p-value for so many: evidence of proneness.
    pub p_more: f64,
    /// Draws from the null.
    pub replicates: usize,
    /// Whether twice the expected repeats, and none at all, would both have been significant at 5%.
    /// Without that, a large p-value says nothing.
    #[serde(default)]
    pub has_power: bool,
}

impl RepeatTest {
    pub(crate) fn against(observed: u64, null: &[u64]) -> Option<Self> {
        let p_value = |as_extreme: usize| (as_extreme + 1) as f64 / (null.len() + 1) as f64;
        let expected = null.iter().sum::<u64>() as f64 / null.len() as f64;
        let is_rare = |test: &dyn Fn(f64) -> bool| {
            p_value(null.iter().filter(|&&repeats| test(repeats as f64)).count()) <= 0.025
        };
        let varies = null.iter().any(|&repeats| repeats != null[0]);
        (!null.is_empty()).then(|| Self {
            observed,
            expected,
            has_power: varies
                && is_rare(&|repeats| repeats == 0.0)
                && is_rare(&|repeats| repeats >= 2.0 * expected),
            p_fewer: p_value(null.iter().filter(|&&repeats| repeats <= observed).count()),
            p_more: p_value(null.iter().filter(|&&repeats| repeats >= observed).count()),
            replicates: null.len(),
        })
    }
}

/// Tests "the order of the days does not matter". `None` without replicates.
///
/// Whole days move, since stocks fail together and shuffling each alone would understate the
/// variance. A listing or a delisting would look like memory, so days move only within stretches,
/// and in each stretch only the stocks listed throughout it count.
pub fn test_with_days_shuffled(
    record: &Failures,
    replicates: usize,
    seed: u64,
) -> Option<RepeatTest> {
    let listing = |stock: usize| {
        let runs = record.coverage().runs(stock);
        runs.first()
            .zip(runs.last())
            .map_or(0..0, |(first, last)| first.start as usize..last.end as usize)
    };
    let listings: Vec<Range<usize>> = (0..record.stocks()).map(listing).collect();
    let stretches = stretches(&listings, record.days());
    let mut counted = Failures::new(record.coverage().clone());
    for stretch in &stretches {
        for day in stretch.clone() {
            let failed =
                record.on(day).iter().filter(|&&stock| covers(&listings[stock as usize], stretch));
            counted.push_day_from(failed.copied());
        }
    }
    let in_order: Vec<usize> = (0..record.days()).collect();
    let replicate = |index: usize| {
        let mut rng = stream(seed, "shuffled days", index as u64);
        let mut order = in_order.clone();
        stretches.iter().for_each(|stretch| order[stretch.clone()].shuffle(&mut rng));
        repeats(&counted, &order)
    };
    let null: Vec<u64> = (0..replicates).into_par_iter().map(replicate).collect();
    RepeatTest::against(repeats(&counted, &in_order), &null)
}

fn covers(listing: &Range<usize>, stretch: &Range<usize>) -> bool {
    listing.start <= stretch.start && stretch.end <= listing.end
}

/// Stretches end where a listing starts or ends, but run on past such days until they are long enough to shuffle.
fn stretches(listings: &[Range<usize>], days: usize) -> Vec<Range<usize>> {
    let mut edges: Vec<usize> =
        listings.iter().flat_map(|listing| [listing.start, listing.end]).chain([days]).collect();
    edges.sort_unstable();
    edges.dedup();
    let (mut stretches, mut start) = (Vec::new(), 0);
    for &end in edges.iter().filter(|&&end| end > 0) {
        let stretch = start..end;
        let has_lost_half = || {
            let present =
                listings.iter().filter(|listing| listing.start < end && start < listing.end);
            2 * listings.iter().filter(|listing| covers(listing, &stretch)).count()
                < present.count()
        };
        if end == days
            || stretch.len() >= AMPLE_STRETCH
            || (stretch.len() >= SHORTEST_STRETCH && has_lost_half())
        {
            stretches.push(stretch);
            start = end;
        }
    }
    stretches
}

fn repeats(record: &Failures, order: &[usize]) -> u64 {
    let mut tally = crate::Tally::new(record.stocks());
    order.iter().for_each(|&day| tally.observe(record.on(day)));
    tally.finish().stocks.iter().map(|stock| u64::from(stock.repeats)).sum()
}
