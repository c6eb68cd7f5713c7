//! The two bootstraps: one for the p-value, one for the intervals.

use crate::continuous::Continuous;
use crate::discrete::Discrete;
use crate::distribution::{Generator, PowerLaw, binomial};
use crate::fit::with_law;
use crate::search::Search;
use crate::{Error, Fit, Kind, Sample};
use rand::SeedableRng;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use statrs::statistics::{Data, OrderStatistics, Statistics};

const LARGEST_CONTINUOUS_TAIL: u64 = 50_000_000;

/// How often a true power law fits as badly as the data do.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Goodness {
    /// The share of resamples with a KS distance at least the data's; `None` if none could be fitted.
    pub p_value: Option<f64>,
    /// Its Monte Carlo standard error.
    pub p_value_error: Option<f64>,
    /// Resamples drawn.
    pub resamples: usize,
    /// Resamples with too few distinct values to fit. They are left out of the p-value.
    pub degenerate: usize,
}

/// 95% percentile intervals from resampling the data, with x_min chosen anew each time.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Intervals {
    /// For the exponent.
    pub exponent: [f64; 2],
    /// The standard deviation of the exponent.
    pub exponent_sd: f64,
    /// For x_min.
    pub x_min: [f64; 2],
    /// For the size of the tail.
    pub n_tail: [f64; 2],
    /// Resamples drawn.
    pub resamples: usize,
    /// Resamples with too few distinct values to fit.
    pub degenerate: usize,
}

impl Goodness {
    /// `closer` says of each resample that could be fitted whether it lay closer to its law than the data do.
    pub(crate) fn of(closer: &[bool], resamples: usize) -> Self {
        let fitted = closer.len() as f64;
        let as_far = closer.iter().filter(|&&closer| !closer).count() as f64;
        // One more of each outcome keeps the error from vanishing at p = 0.
        let smoothed = (as_far + 1.0) / (fitted + 2.0);
        Self {
            p_value: (fitted > 0.0).then(|| as_far / fitted),
            p_value_error: (fitted > 0.0).then(|| (smoothed * (1.0 - smoothed) / fitted).sqrt()),
            resamples,
            degenerate: resamples - closer.len(),
        }
    }
}

impl Intervals {
    /// From each resample's exponent, x_min and size of the tail.
    pub(crate) fn of(fits: &[[f64; 3]], resamples: usize) -> Option<Self> {
        let column = |index: usize| fits.iter().map(move |fit| fit[index]);
        let interval = |index: usize| {
            let mut data = Data::new(column(index).collect::<Vec<f64>>());
            [data.quantile(0.025), data.quantile(0.975)]
        };
        (fits.len() >= 2).then(|| Self {
            exponent: interval(0),
            exponent_sd: column(0).std_dev(),
            x_min: interval(1),
            n_tail: interval(2),
            resamples,
            degenerate: resamples - fits.len(),
        })
    }
}

impl Fit {
    /// The semi-parametric bootstrap. Each resample is fitted as the data were, then calls `progress`.
    ///
    /// # Errors
    /// If the tail is continuous and holds over 50 million values.
    pub fn goodness(
        &self,
        resamples: usize,
        seed: u64,
        progress: &(dyn Fn() + Sync),
    ) -> Result<Goodness, Error> {
        if self.kind == Kind::Continuous && self.n_tail() > LARGEST_CONTINUOUS_TAIL && resamples > 0
        {
            return Err(Error::TailTooLarge(self.n_tail()));
        }
        let closer = replicate(resamples, seed, progress, |rng| {
            with_law!(self.kind, self.synthetic_is_closer::<Law>(rng))
        });
        Ok(Goodness::of(&closer, resamples))
    }

    /// The non-parametric bootstrap. `None` if fewer than two resamples can be fitted.
    pub fn intervals(
        &self,
        resamples: usize,
        seed: u64,
        progress: &(dyn Fn() + Sync),
    ) -> Option<Intervals> {
        let fits = replicate(resamples, !seed, progress, |rng| {
            let sample = self.redraw(self.sample.values.len(), self.sample.size(), rng);
            self.refit(&sample)
        });
        Intervals::of(&fits, resamples)
    }

    /// The exponent, x_min and the size of the tail of a resample, fitted as the data were.
    pub(crate) fn refit(&self, sample: &Sample) -> Option<[f64; 3]> {
        let mut search = Search::new(sample, self.method.x_min, self.method.x_max);
        let tail = with_law!(self.kind, search.best::<Law>())?;
        Some([tail.exponent, tail.support.x_min, sample.tail_size(tail.start) as f64])
    }

    fn synthetic_is_closer<Law: PowerLaw>(&self, rng: &mut Generator) -> Option<bool> {
        let size = self.sample.size();
        let in_tail = binomial(size, self.n_tail() as f64 / size as f64, rng);
        let mut sample = self.redraw(self.tail.start, size - in_tail, rng);
        Law::new(self.tail.exponent, self.tail.support).draw(in_tail, &mut sample, rng);
        Search::new(&sample, self.method.x_min, self.method.x_max).beats::<Law>(self.tail.distance)
    }

    /// Draws `count` observations, with replacement, from the first `distinct` values.
    fn redraw(&self, distinct: usize, mut count: u64, rng: &mut Generator) -> Sample {
        let mut drawn = Sample::default();
        for index in 0..distinct {
            let left = self.sample.below[distinct] - self.sample.below[index];
            let here = binomial(count, self.sample.count(index) as f64 / left as f64, rng);
            drawn.push(self.sample.values[index], here);
            count -= here;
        }
        drawn
    }
}

/// Each resample has its own generator, so the thread count changes nothing.
pub(crate) fn replicate<T: Send>(
    resamples: usize,
    seed: u64,
    progress: &(dyn Fn() + Sync),
    work: impl Fn(&mut Generator) -> Option<T> + Sync,
) -> Vec<T> {
    let base = rand::Rng::next_u64(&mut Generator::seed_from_u64(seed));
    let one = |index: usize| {
        let result = work(&mut Generator::seed_from_u64(base.wrapping_add(index as u64)));
        progress();
        result
    };
    (0..resamples).into_par_iter().with_max_len(16).filter_map(one).collect()
}
