//! Pearson correlation of a series with its own past.

use panel::Returns;
use rayon::prelude::*;

/// The sums behind a Pearson correlation.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct PairSums {
    pub(crate) count: f64,
    pub(crate) x: f64,
    pub(crate) y: f64,
    pub(crate) xx: f64,
    pub(crate) yy: f64,
    pub(crate) xy: f64,
}

impl PairSums {
    #[inline]
    pub(crate) fn add(&mut self, x: f64, y: f64) {
        self.merge(&Self { count: 1.0, x, y, xx: x * x, yy: y * y, xy: x * y });
    }

    pub(crate) fn remove(&mut self, x: f64, y: f64) {
        self.merge(&Self { count: -1.0, x: -x, y: -y, xx: -x * x, yy: -y * y, xy: -x * y });
    }

    #[inline]
    pub(crate) fn merge(&mut self, other: &Self) {
        self.count += other.count;
        self.x += other.x;
        self.y += other.y;
        self.xx += other.xx;
        self.yy += other.yy;
        self.xy += other.xy;
    }

    /// `None` if either side is constant, to within rounding.
    pub(crate) fn correlation(&self) -> Option<f64> {
        let spread_x = self.xx - self.x * self.x / self.count;
        let spread_y = self.yy - self.y * self.y / self.count;
        (self.count >= 3.0 && spread_x > 1e-12 * self.xx && spread_y > 1e-12 * self.yy)
            .then(|| (self.xy - self.x * self.y / self.count) / (spread_x * spread_y).sqrt())
            .filter(|correlation| correlation.is_finite())
    }
}

/// The correlation of `series` with itself `lag` places later. Pairs with a NaN are left out.
pub fn autocorrelation(series: &[f64], lag: usize) -> Option<f64> {
    lagged(series, lag, |value| value)
}

/// The lag-1 autocorrelation of |r| averaged over stocks, and its standard error across stocks.
pub fn absolute_return_autocorrelation(returns: &Returns) -> (Option<f64>, Option<f64>) {
    let each: Vec<f64> = returns
        .stocks()
        .par_iter()
        .filter_map(|stock| lagged(stock.values(), 1, f64::abs))
        .collect();
    crate::bootstrap::mean_and_error(each)
}

fn lagged(series: &[f64], lag: usize, transform: impl Fn(f64) -> f64) -> Option<f64> {
    let mut sums = PairSums::default();
    for (&earlier, &later) in series.iter().zip(series.get(lag..)?) {
        if !(earlier.is_nan() || later.is_nan()) {
            sums.add(transform(earlier), transform(later));
        }
    }
    sums.correlation()
}
