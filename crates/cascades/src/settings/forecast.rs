//! How to forecast, and how to backtest.

use crate::{Error, Result};
use forecast::Schedule;
use serde::{Deserialize, Serialize};

/// How to forecast. By default the forecast is for one day, with a backtest that starts after three years.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ForecastSettings {
    /// Forecasts this many trading days as well, by simulation.
    pub within: Option<usize>,
    /// Skips the backtest.
    pub no_backtest: bool,
    /// The days with returns that the backtest never scores.
    pub first: usize,
    /// The days from one of its fits to the next.
    pub refit: usize,
}

impl Default for ForecastSettings {
    fn default() -> Self {
        let Schedule { first, refit, .. } = Schedule::default();
        Self { within: None, no_backtest: false, first, refit }
    }
}

impl ForecastSettings {
    pub(crate) fn checked(&self) -> Result<Schedule> {
        if self.first < Schedule::LEAST_FIRST {
            let least = Schedule::LEAST_FIRST;
            return Err(Error::setting(format_args!(
                "the models need --first to be {least} days or more"
            )));
        }
        if self.refit == 0 || self.within == Some(0) {
            return Err(Error::setting("the days of --refit and of --within must be 1 or more"));
        }
        let mut schedule = Schedule::default();
        (schedule.first, schedule.refit) = (self.first, self.refit);
        Ok(schedule)
    }
}
