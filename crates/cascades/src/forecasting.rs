//! Forecasts and backtests.

use crate::{BacktestResults, Dataset, ForecastResults, ForecastSettings, Result, Study};

impl Study {
    /// Forecasts the day after the last close. Every stock counts while it is listed, whatever the dataset's universe.
    ///
    /// # Errors
    /// If a setting is out of range, or the days or the failures are too few.
    pub fn forecast(&self, data: &Dataset, settings: &ForecastSettings) -> Result<ForecastResults> {
        let schedule = Some(settings.checked()?).filter(|_| !settings.no_backtest);
        self.work(|progress| {
            Ok(data.past()?.forecast(settings.within, schedule, self.seed(), progress)?)
        })
    }

    /// Walks forward through a market's past, and scores each model on the same days.
    ///
    /// # Errors
    /// As for [`forecast`](Self::forecast).
    pub fn backtest(&self, data: &Dataset, settings: &ForecastSettings) -> Result<BacktestResults> {
        let schedule = settings.checked()?;
        self.work(|progress| Ok(data.past()?.backtest(schedule, progress)?))
    }
}
