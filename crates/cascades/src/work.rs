//! What all work shares: the seed, the resamples, and who follows its progress.

use crate::{Analysis, Dataset, Error, Progress, Result};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;

pub(crate) const RESAMPLES: usize = 2500;
pub(crate) const MOST_RESAMPLES: usize = 10_000_000;

/// Does the work. By default the seed is 1, each bootstrap has 2,500 resamples, and nothing is printed.
#[derive(Clone)]
pub struct Study {
    pub(crate) seed: Option<u64>,
    pub(crate) resamples: Option<usize>,
    progress: Arc<dyn Progress + Send>,
}

impl Default for Study {
    fn default() -> Self {
        Self { seed: None, resamples: None, progress: Arc::new(study::Silent) }
    }
}

impl Study {
    /// A study with the defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the seed of all random numbers. It overrides a pipeline's.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Sets the resamples of each bootstrap; 0 skips them all. It overrides a pipeline's.
    pub fn with_resamples(self, resamples: usize) -> Self {
        Self { resamples: Some(resamples), ..self }
    }

    /// Reports progress and warnings to `progress`, which can also cancel.
    pub fn with_progress(self, progress: Arc<dyn Progress + Send>) -> Self {
        Self { progress, ..self }
    }

    /// The seed.
    pub fn seed(&self) -> u64 {
        self.seed.unwrap_or(1)
    }

    /// The resamples of each bootstrap.
    pub fn resamples(&self) -> usize {
        self.resamples.unwrap_or(RESAMPLES)
    }

    /// Measures a market.
    ///
    /// # Errors
    /// If the work is cancelled.
    pub fn analyze(&self, data: &Dataset) -> Result<Analysis> {
        self.work(|progress| Ok(data.market().analyse(self.resamples(), self.seed(), progress)))
    }

    /// Runs `job` so that it can be cancelled at any report of progress.
    ///
    /// Cancelling unwinds the stack, as a panic would but in silence, so no numeric loop needs an exit of its own.
    pub(crate) fn work<T>(&self, job: impl FnOnce(&dyn Progress) -> Result<T>) -> Result<T> {
        if self.resamples() > MOST_RESAMPLES {
            return Err(Error::setting("the most resamples allowed is 1e7"));
        }
        match catch_unwind(AssertUnwindSafe(|| job(&Cancellable(&*self.progress)))) {
            Ok(result) => result,
            Err(cause) if cause.is::<Cancelled>() => Err(Error::Cancelled),
            Err(cause) => resume_unwind(cause),
        }
    }
}

struct Cancelled;

struct Cancellable<'a>(&'a dyn Progress);

impl Progress for Cancellable<'_> {
    fn begin(&self, label: &str, total: u64) {
        self.0.begin(label, total);
        self.advance(0);
    }

    fn advance(&self, units: u64) {
        self.0.advance(units);
        if self.0.is_cancelled() {
            resume_unwind(Box::new(Cancelled));
        }
    }

    fn tell(&self, message: &str) {
        self.0.tell(message);
    }

    fn warn(&self, message: &str) {
        self.0.warn(message);
    }
}
