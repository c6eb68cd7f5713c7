//! Markets without contagion.
//!
//! Each return is divided by the stock's past scale. What a factor explains of it stays on its day. The rest is drawn
//! anew, apart for each stock, from the days on which that stock's scale was similar. Drawing from all days would move
//! the one-off jumps of calm times onto turbulent days, and give far too many failures.

use failures::{Failures, Threshold, Volatility};
use panel::{Returns, StockReturns};
use rand::{Rng, RngExt};
use rand_distr::{Distribution, Exp1};
use rayon::prelude::*;

/// About how many days of similar scale share their residuals.
const POOL: usize = 126;
/// The decay of the sums behind a stock's rolling beta.
const BETA_DECAY: f64 = 0.99;
/// A beta is 0 at the start, with the weight of this many days.
const BETA_PRIOR_DAYS: f64 = 5.0;
/// From this chance on, a stock has a trial of its own.
const LEAST_LIKELY: f32 = 0.05;

/// What stocks have in common in a [`Null`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Factors<'a> {
    /// Nothing but the times at which their own volatility is high.
    None,
    /// The day's mean over the other stocks.
    Market,
    /// That, and the mean of what remains over the other stocks of the sector. This is each stock's sector.
    Sectors(&'a [Option<u32>]),
}

/// A market in which no failure causes another.
pub struct Null<'a> {
    record: &'a Failures,
    days: Vec<AtRisk>,
}

/// The stocks that can fail on one day, each with its chance.
#[derive(Clone, Default)]
struct AtRisk {
    likely: Vec<(u32, f32)>,
    /// Each is picked with the chance [`LEAST_LIKELY`], by skipping to it, and then fails by the ratio of its own chance to that.
    unlikely: Vec<(u32, f32)>,
}

/// One stock's returns in units of its scale, over its span. NaN is unknown.
struct Residuals {
    first: usize,
    scales: Vec<f32>,
    /// What the factors explain, and the rest.
    common: Vec<f32>,
    own: Vec<f32>,
}

impl<'a> Null<'a> {
    /// `record` must be the failures of `returns` by `threshold`.
    pub fn new(
        returns: &Returns,
        record: &'a Failures,
        threshold: Threshold,
        factors: Factors<'_>,
    ) -> Self {
        let mut stocks: Vec<Residuals> = returns.stocks().par_iter().map(Residuals::of).collect();
        if factors != Factors::None {
            remove_factor(&mut stocks.iter_mut().collect::<Vec<_>>(), record.days());
        }
        if let Factors::Sectors(sectors) = factors {
            let mut members: Vec<(Option<u32>, &mut Residuals)> =
                sectors.iter().copied().zip(&mut stocks).collect();
            members.retain(|(sector, _)| sector.is_some());
            members.sort_by_key(|(sector, _)| *sector);
            for sector in members.chunk_by_mut(|a, b| a.0 == b.0) {
                let mut group: Vec<&mut Residuals> =
                    sector.iter_mut().map(|(_, stock)| &mut **stock).collect();
                remove_factor(&mut group, record.days());
            }
        }
        let by_stock: Vec<Vec<(u32, f32)>> =
            stocks.par_iter().map(|stock| stock.chances(threshold)).collect();
        let mut days = vec![AtRisk::default(); record.days()];
        for (stock, chances) in (0..).zip(by_stock) {
            for (day, chance) in chances {
                let day = &mut days[day as usize];
                if chance >= LEAST_LIKELY {
                    day.likely.push((stock, chance));
                } else {
                    day.unlikely.push((stock, chance));
                }
            }
        }
        Self { record, days }
    }

    /// One history, with the market's own stocks, days and holes.
    pub fn history(&self, rng: &mut impl Rng) -> Failures {
        let mut history = Failures::new(self.record.coverage().clone());
        let mean_skip = -(-f64::from(LEAST_LIKELY)).ln_1p().recip();
        let skip =
            |rng: &mut _| (Distribution::<f64>::sample(&Exp1, rng) * mean_skip) as u32 as usize;
        let (mut failed, mut picked) = (vec![0; self.record.stocks()], skip(rng));
        for day in &self.days {
            let mut count = 0;
            // Each is written down, and kept if it fails, as a branch could not be foreseen.
            for &(stock, chance) in &day.likely {
                failed[count] = stock;
                count += usize::from(rng.random::<f32>() < chance);
            }
            while let Some(&(stock, chance)) = day.unlikely.get(picked) {
                failed[count] = stock;
                count += usize::from(rng.random::<f32>() * LEAST_LIKELY < chance);
                picked += 1 + skip(rng);
            }
            picked -= day.unlikely.len();
            history.push_day(&failed[..count]);
        }
        history
    }

    /// The pairs of a stock and a day on which it can fail. No history has more failures.
    pub fn cost(&self) -> usize {
        self.days.iter().map(|day| day.likely.len() + day.unlikely.len()).sum()
    }
}

impl Residuals {
    fn of(stock: &StockReturns) -> Self {
        // This is no forecast, so the first days may borrow the first scale that is known.
        let mut start = Volatility::default();
        for &change in stock.values() {
            start.observe(change);
            if start.is_settled() {
                break;
            }
        }
        let mut volatility = Volatility::default();
        let (mut scales, mut own) = (Vec::new(), Vec::new());
        for &change in stock.values() {
            let scale = if volatility.is_settled() { volatility.sigma() } else { start.sigma() };
            scales.push(scale as f32);
            own.push(if scale > 0.0 { (change / scale) as f32 } else { f32::NAN });
            volatility.observe(change);
        }
        Self { first: stock.span().start, scales, common: vec![0.0; own.len()], own }
    }

    /// Each day on which the stock can fail, with the share of its pool's residuals that would make it.
    fn chances(&self, threshold: Threshold) -> Vec<(u32, f32)> {
        let mut days: Vec<usize> =
            (0..self.own.len()).filter(|&day| self.own[day].is_finite()).collect();
        days.sort_unstable_by(|&a, &b| self.scales[a].total_cmp(&self.scales[b]).then(a.cmp(&b)));
        let pools = (days.len() / POOL).max(1);
        let mut chances = Vec::new();
        for index in 0..pools {
            let pool = &days[index * days.len() / pools..(index + 1) * days.len() / pools];
            let mut residuals: Vec<f32> = pool.iter().map(|&day| self.own[day]).collect();
            residuals.sort_unstable_by(f32::total_cmp);
            for &day in pool {
                let scale = f64::from(self.scales[day]);
                let fails =
                    |&own: &f32| threshold.is_met(f64::from(self.common[day] + own) * scale, scale);
                if fails(&residuals[0]) {
                    let chance = residuals.partition_point(fails) as f32 / pool.len() as f32;
                    chances.push(((self.first + day) as u32, chance));
                }
            }
        }
        chances
    }
}

/// Moves to the common part what a rolling beta on the mean of the group's other stocks explains.
fn remove_factor(group: &mut [&mut Residuals], days: usize) {
    // One wild residual, as after a halt, must not pass for a move of the whole group.
    let tamed = |own: f32| f64::from(own.clamp(-10.0, 10.0));
    let mut totals = vec![(0.0, 0.0); days];
    for stock in group.iter() {
        for (total, &own) in
            totals[stock.first..].iter_mut().zip(&stock.own).filter(|(_, own)| own.is_finite())
        {
            *total = (total.0 + tamed(own), total.1 + 1.0);
        }
    }
    group.par_iter_mut().for_each(|stock| {
        let (mut covariance, mut variance) = (0.0, 0.0);
        for (day, &(sum, count)) in totals[stock.first..].iter().take(stock.own.len()).enumerate() {
            let own = stock.own[day];
            if !own.is_finite() || count < 2.0 {
                continue;
            }
            let factor = (sum - tamed(own)) / (count - 1.0);
            let beta = covariance / (variance + BETA_PRIOR_DAYS / count);
            stock.common[day] += (beta * factor) as f32;
            stock.own[day] -= (beta * factor) as f32;
            covariance = BETA_DECAY * covariance + factor * tamed(own);
            variance = BETA_DECAY * variance + factor * factor;
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use failures::Coverage;

    #[test]
    fn each_stock_fails_with_its_own_chance_and_independently() {
        const DAYS: usize = 400_000;
        let day =
            AtRisk { likely: vec![(0, 0.3)], unlikely: vec![(1, 0.049), (2, 0.008), (3, 0.03)] };
        let record = Failures::new(Coverage::complete(4, DAYS));
        let null = Null { record: &record, days: vec![day; DAYS] };
        let history = null.history(&mut streams::stream(1, "null", 0));
        let sets: [(&[u32], f64); 5] =
            [(&[0], 0.3), (&[1], 0.049), (&[2], 0.008), (&[3], 0.03), (&[1, 3], 0.049 * 0.03)];
        for (stocks, chance) in sets {
            let all_fail = |failed: &&[u32]| stocks.iter().all(|stock| failed.contains(stock));
            let (found, expected) = (history.iter().filter(all_fail).count(), chance * DAYS as f64);
            assert!((found as f64 - expected).abs() < 4.0 * expected.sqrt(), "{stocks:?}: {found}");
        }
    }
}
