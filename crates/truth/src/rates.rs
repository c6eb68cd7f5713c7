//! How often intervals and verdicts were right.

use failures::Spread;

/// How the intervals of one statistic did over many histories of one market.
#[derive(Debug, Clone, Copy)]
pub struct IntervalScore {
    /// The histories that had an interval.
    pub given: usize,
    /// The share of those that held the truth.
    pub coverage: f64,
    /// Their median width, over that of the statistic's own 95% range.
    pub relative_width: f64,
}

impl IntervalScore {
    /// The statistics are skewed, so the truth is the median of `values`. `None` for fewer than two of either.
    pub fn of(values: &[f64], intervals: &[[f64; 2]]) -> Option<Self> {
        let truth = Spread::of(values.iter().copied())?;
        let widths = Spread::of(intervals.iter().map(|[low, high]| high - low))?;
        let holding = intervals.iter().filter(|[low, high]| (*low..=*high).contains(&truth.median));
        Some(Self {
            given: intervals.len(),
            coverage: holding.count() as f64 / intervals.len() as f64,
            relative_width: widths.median / (truth.high - truth.low),
        })
    }
}

/// Three standard errors of a share that is truly `rate` and is measured in so many `trials`.
pub fn allowance(rate: f64, trials: usize) -> f64 {
    3.0 * (rate * (1.0 - rate) / trials as f64).sqrt()
}
