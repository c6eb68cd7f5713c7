//! Stocks that are one company twice, such as two classes of its shares.
//!
//! A twin fails just when its sibling does, which is a step with no contagion behind it. So the test keeps one of each pair.

use crate::falls::Day;
use panel::{Returns, StockReturns};
use rayon::prelude::*;
use std::collections::HashMap;

/// Two classes of shares have a correlation of 0.97 or more, and two companies very seldom reach this.
const TWINS_CORRELATION: f64 = 0.93;
const FEWEST_SHARED_DAYS: f64 = 60.0;
/// On a day on which twins fall, they are within this many places of each other by size.
const NEIGHBOURS: usize = 3;
/// The most frequent neighbours of a stock that are compared with it. All pairs would grow with the square of the stocks.
const CANDIDATES: usize = 3;

/// For each stock, whether it is the twin of an earlier one.
pub(crate) fn find(returns: &Returns, falls: &[Day]) -> Vec<bool> {
    let stocks = returns.stocks();
    let mut earlier_neighbours: Vec<Vec<u32>> = vec![Vec::new(); stocks.len()];
    for day in falls {
        let mut by_size = day.falls.clone();
        by_size.sort_unstable_by(|a, b| a.size.total_cmp(&b.size));
        for (place, fall) in by_size.iter().enumerate() {
            for other in by_size[place + 1..].iter().take(NEIGHBOURS) {
                earlier_neighbours[fall.stock.max(other.stock) as usize]
                    .push(fall.stock.min(other.stock));
            }
        }
    }
    let is_twin = |(own, neighbours): (&StockReturns, &Vec<u32>)| {
        let mut meetings: HashMap<u32, usize> = HashMap::new();
        for &other in neighbours {
            *meetings.entry(other).or_default() += 1;
        }
        let mut ranked: Vec<(usize, u32)> =
            meetings.into_iter().map(|(other, count)| (count, other)).collect();
        ranked.sort_unstable();
        let mut candidates = ranked.iter().rev().take(CANDIDATES);
        candidates.any(|&(_, other)| likeness(own, &stocks[other as usize]) > TWINS_CORRELATION)
    };
    stocks.par_iter().zip(&earlier_neighbours).map(is_twin).collect()
}

/// The correlation about zero, on the days that both have. Returns are clipped, so that one shared crash makes no twins.
fn likeness(one: &StockReturns, other: &StockReturns) -> f64 {
    let (mut days, mut products, mut own_squares, mut other_squares) = (0.0, 0.0, 0.0, 0.0);
    for day in one.span() {
        let [own, theirs] = [one.on(day), other.on(day)].map(|change| change.clamp(-0.1, 0.1));
        if !(own.is_nan() || theirs.is_nan()) {
            days += 1.0;
            products += own * theirs;
            own_squares += own * own;
            other_squares += theirs * theirs;
        }
    }
    if days < FEWEST_SHARED_DAYS { 0.0 } else { products / f64::sqrt(own_squares * other_squares) }
}
