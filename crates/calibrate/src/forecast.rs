//! The chance of a large day within a period.

use crate::histories::settled;
use crate::{Calibration, Error};
use failures::Spread;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

const CHAINS: usize = 16;

/// How often a period holds a day of at least some size, in the model.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Forecast {
    /// The size asked about.
    pub at_least: usize,
    /// The days in a period.
    pub within: u64,
    /// The trading days in one step of the model.
    #[serde(default = "one_day")]
    pub horizon: u64,
    /// The share of periods with such a day.
    pub probability: f64,
    /// Its Monte Carlo standard error, which leaves out the uncertainty of the parameters.
    pub error: f64,
    /// Periods simulated.
    pub periods: u64,
}

fn one_day() -> u64 {
    1
}

impl Calibration {
    /// Simulates about `steps` days in periods of `within`. It knows nothing of today's state of the market.
    ///
    /// # Errors
    /// If a parameter is out of range.
    pub fn forecast(
        &self,
        at_least: usize,
        within: u64,
        steps: u64,
        seed: u64,
    ) -> Result<Forecast, Error> {
        let model = self.build(seed)?;
        let each = (steps / within.max(1)).div_ceil(CHAINS as u64).max(1);
        let chain = |index: usize| {
            let mut simulation = settled(&model, seed, index);
            let mut period_is_hit =
                || (0..within).map(|_| simulation.step().failed.len()).max() >= Some(at_least);
            (0..each).filter(|_| period_is_hit()).count() as f64 / each as f64
        };
        let shares: Vec<f64> = (0..CHAINS).into_par_iter().map(chain).collect();
        let spread = Spread::of(shares).ok_or(Error::TooLittleData("no chains were run"))?;
        Ok(Forecast {
            at_least,
            within,
            horizon: 1,
            probability: spread.mean,
            error: spread.sd / (CHAINS as f64).sqrt(),
            periods: each * CHAINS as u64,
        })
    }
}
