//! Each stock's most correlated others, for markets without sectors.

use crate::peers::Residuals;
use rayon::prelude::*;

/// A stock has this share of its pool as peers, a little under a sector. More would dilute them, and fewer are noisier.
const SHARE_OF_POOL: f64 = 0.08;
const FEWEST_PEERS: usize = 4;
/// Comparing all pairs would grow with the square of the stocks, so a larger market is searched in pools of at most this many.
const LARGEST_POOL: usize = 400;

/// For each stock, the others whose residuals go most with its own.
pub(crate) fn most_correlated(stocks: &[Residuals], days: usize) -> Vec<Vec<usize>> {
    // Stocks that are listed at the same time share a pool.
    let mut order: Vec<usize> = (0..stocks.len()).collect();
    order.sort_by_key(|&stock| stocks[stock].span().start + stocks[stock].span().end);
    let pools = stocks.len().div_ceil(LARGEST_POOL).max(1);
    let mut peers = vec![Vec::new(); stocks.len()];
    for pool in order.chunks(stocks.len().div_ceil(pools).max(1)) {
        let below_diagonal = correlations(pool.iter().map(|&stock| &stocks[stock]), days);
        let count = ((SHARE_OF_POOL * pool.len() as f64) as usize).max(FEWEST_PEERS);
        for (row, &stock) in pool.iter().enumerate() {
            let mut others: Vec<(f64, usize)> = (0..pool.len())
                .filter(|&column| column != row)
                .map(|column| (below_diagonal[row.max(column)][row.min(column)], pool[column]))
                .filter(|(correlation, _)| correlation.is_finite())
                .collect();
            others.sort_by(|a, b| b.0.total_cmp(&a.0));
            peers[stock] = others.into_iter().take(count).map(|(_, other)| other).collect();
        }
    }
    peers
}

/// A stock's residuals with zeros in their holes, so that stocks which seldom overlap come out as little correlated.
struct Filled {
    first: usize,
    values: Vec<f32>,
    sum: f64,
    /// The root of the sum of squares about the mean.
    length: f64,
}

/// Each stock's correlation with each one before it; NaN if they are never listed together.
fn correlations<'a>(stocks: impl Iterator<Item = &'a Residuals>, days: usize) -> Vec<Vec<f64>> {
    let fill = |stock: &Residuals| {
        let values: Vec<f32> =
            stock.span().map(|day| stock.on(day).unwrap_or(0.0) as f32).collect();
        let sum: f64 = values.iter().map(|&value| f64::from(value)).sum();
        let length = (dot(&values, &values) - sum * sum / days as f64).sqrt();
        Filled { first: stock.span().start, values, sum, length }
    };
    let filled: Vec<Filled> = stocks.map(fill).collect();
    let correlation = |one: &Filled, other: &Filled| {
        let start = one.first.max(other.first);
        let days_left = |stock: &Filled| stock.values.len().saturating_sub(start - stock.first);
        let shared = days_left(one).min(days_left(other));
        if shared == 0 {
            return f64::NAN;
        }
        let product = dot(
            &one.values[start - one.first..][..shared],
            &other.values[start - other.first..][..shared],
        );
        (product - one.sum * other.sum / days as f64) / (one.length * other.length)
    };
    let row = |index: usize| {
        filled[..index].iter().map(|other| correlation(&filled[index], other)).collect()
    };
    (0..filled.len()).into_par_iter().map(row).collect()
}

/// Summed in fixed lanes, which lets the compiler use vector instructions.
fn dot(left: &[f32], right: &[f32]) -> f64 {
    const LANES: usize = 32;
    let mut lanes = [0.0; LANES];
    let (whole, rest) = left.as_chunks::<LANES>();
    for (ours, theirs) in whole.iter().zip(right.as_chunks::<LANES>().0) {
        for lane in 0..LANES {
            lanes[lane] += ours[lane] * theirs[lane];
        }
    }
    let last = rest.iter().zip(&right[left.len() - rest.len()..]).map(|(a, b)| a * b);
    lanes.into_iter().chain(last).map(f64::from).sum()
}
