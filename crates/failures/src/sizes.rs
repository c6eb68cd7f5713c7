//! The distribution of daily sizes, tallied as a stream.

use crate::autocorrelation::PairSums;

/// Counts of each size and the lag-1 autocorrelation, in memory that does not grow with the days.
#[derive(Debug, Clone, Default)]
pub struct SizeTally {
    counts: Vec<u64>,
    previous: Option<f64>,
    neighbours: PairSums,
}

impl SizeTally {
    /// Adds the next day.
    #[inline]
    pub fn observe(&mut self, size: usize) {
        if size >= self.counts.len() {
            self.counts.resize(size + 1, 0);
        }
        self.counts[size] += 1;
        // From a signed number it is one instruction.
        let size = size.cast_signed() as f64;
        if let Some(previous) = self.previous.replace(size) {
            self.neighbours.add(previous, size);
        }
    }

    /// The tally of a series, in which `None` is a day that was not observed.
    #[inline]
    pub(crate) fn of(sizes: impl Iterator<Item = Option<usize>> + Clone) -> Self {
        let places = sizes.clone().flatten().max().map_or(0, |largest| largest + 1);
        // As locals, the sums stay in registers.
        let (mut counts, mut previous, mut neighbours) =
            (vec![0; places], None, PairSums::default());
        for size in sizes {
            let today =
                size.inspect(|&size| counts[size] += 1).map(|size| size.cast_signed() as f64);
            if let (Some(previous), Some(today)) = (previous, today) {
                neighbours.add(previous, today);
            }
            previous = today;
        }
        Self { counts, previous, neighbours }
    }

    /// Adds an independent run.
    pub fn merge(&mut self, other: &Self) {
        self.counts.resize(self.counts.len().max(other.counts.len()), 0);
        self.counts.iter_mut().zip(&other.counts).for_each(|(sum, count)| *sum += count);
        self.neighbours.merge(&other.neighbours);
    }

    /// Each size that occurred, rising, with its number of days.
    pub fn histogram(&self) -> Vec<(u64, u64)> {
        (0..).zip(self.counts.iter().copied()).filter(|&(_, count)| count > 0).collect()
    }

    /// The number of days observed.
    pub fn days(&self) -> u64 {
        self.counts.iter().sum()
    }

    /// The mean size, quiet days included.
    pub fn mean(&self) -> Option<f64> {
        self.per_day((0..).zip(&self.counts).map(|(size, count)| size * count).sum())
    }

    /// The share of days without a failure.
    pub fn quiet_share(&self) -> Option<f64> {
        self.per_day(*self.counts.first()?)
    }

    /// The correlation of each day's size with the next day's.
    pub fn autocorrelation(&self) -> Option<f64> {
        self.neighbours.correlation()
    }

    fn per_day(&self, total: u64) -> Option<f64> {
        (self.days() > 0).then(|| total as f64 / self.days() as f64)
    }
}
