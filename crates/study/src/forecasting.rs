//! Forecasts and backtests of a market, taken without hindsight.

use crate::{DataTable, Datum, Progress, Selection};
use failures::{Failures, Volatility};
use forecast::{Backtest, DailyForecast, Error, History, Outlook, Schedule};
use panel::{Panel, PanelError, Returns, Universe};
use serde::{Deserialize, Serialize};

const SURVIVORS: &str = "Every stock counts while it is listed. If the prices hold only stocks that survived, every model looks \
    better than it would have been at the time, and the chances are likely too low.";
const UNITS_OF_PROGRESS: f64 = 1e6;

/// A market as it could have been known day by day: every stock while it is listed, and no screening.
pub struct Past {
    returns: Returns,
    record: Failures,
    /// The stocks that can be observed on the next day.
    alive: Vec<u32>,
    selection: Selection,
    notes: Vec<String>,
}

/// All that `cascades backtest` finds.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BacktestResults {
    /// The scores.
    #[serde(flatten)]
    pub scores: Backtest,
    /// Every forecast behind them. They go into a [`table`](Self::table), and not into JSON.
    #[serde(skip)]
    pub daily: Vec<DailyForecast>,
    /// How to read the scores.
    pub notes: Vec<String>,
}

/// All that `cascades forecast` finds.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ForecastResults {
    /// The forecast.
    #[serde(flatten)]
    pub outlook: Outlook,
    /// What counts as a failure, as it is written in flags.
    pub threshold: failures::Threshold,
    /// The trading days in one return.
    pub horizon: usize,
    /// How the model did on this market's past.
    pub backtest: Option<BacktestResults>,
    /// Why something is missing, and how to read the rest.
    pub notes: Vec<String>,
}

impl Past {
    /// Of `selection`, the universe and the exclusion of suspects are not used, since both look ahead.
    ///
    /// # Errors
    /// If no return remains.
    pub fn new(mut panel: Panel, selection: Selection) -> Result<Self, PanelError> {
        panel.drop_closed_days_without_hindsight();
        panel.restrict(selection.from, selection.to, Universe::All)?;
        panel.break_at_holes();
        let returns = panel.returns(selection.horizon, &[]);
        let last_close = returns.dates().len() * selection.horizon.get();
        let is_alive = |&stock: &u32| {
            let has_threshold =
                || Volatility::after(returns.stocks()[stock as usize].values()).is_settled();
            !panel.stocks()[stock as usize].on(last_close).is_nan()
                && (selection.sigmas.is_none() || has_threshold())
        };
        let alive = (0..panel.stocks().len() as u32).filter(is_alive).collect();
        let mut notes = vec![SURVIVORS.to_owned()];
        if selection.exclude_suspects {
            notes.push("Suspect falls stay in, since finding them takes later prices.".to_owned());
        }
        if selection.horizon.get() > 1 {
            notes.push(format!("Each day here is a period of {} trading days.", selection.horizon));
        }
        Ok(Self {
            record: Failures::beyond(&returns, selection.rule()),
            returns,
            alive,
            selection,
            notes,
        })
    }

    /// Walks forward, and scores each model.
    ///
    /// # Errors
    /// If the days or the failures are too few.
    pub fn backtest(
        &self,
        schedule: Schedule,
        progress: &dyn Progress,
    ) -> Result<BacktestResults, Error> {
        progress.begin("backtest", UNITS_OF_PROGRESS as u64);
        let advance = |share: f64| progress.advance((share * UNITS_OF_PROGRESS) as u64);
        let (scores, daily) =
            History::new(&self.returns, &self.record).backtest(schedule, &advance)?;
        let mut notes = self.notes.clone();
        if scores.first > schedule.first {
            notes.push(format!(
                "Scoring starts after {} days, as there was too little to learn from until then.",
                scores.first
            ));
        }
        if scores.models.iter().any(|model| model.gain_error.is_none()) {
            notes.push(
                "Under 252 days were scored, which is too few for the gains to have errors."
                    .to_owned(),
            );
        }
        Ok(BacktestResults { scores, daily, notes })
    }

    /// The forecast for the day after the last close, with the backtest that `schedule` asks for if it can be made.
    ///
    /// # Errors
    /// If the days, the failures or the stocks are too few.
    pub fn forecast(
        &self,
        within: Option<usize>,
        schedule: Option<Schedule>,
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<ForecastResults, Error> {
        let horizon = self.selection.horizon.get();
        let periods = within.map(|days| (days.saturating_add(horizon / 2) / horizon).max(1));
        let outlook =
            History::new(&self.returns, &self.record).outlook(&self.alive, periods, seed)?;
        let mut notes = self.notes.clone();
        let backtest = match schedule.map(|schedule| self.backtest(schedule, progress)) {
            Some(Ok(backtest)) => Some(backtest),
            Some(Err(cause)) => {
                notes.push(format!(
                    "This forecast is untested, as no backtest could be made: {cause}."
                ));
                None
            }
            None => {
                notes.push("The backtest was skipped, so nothing here says how far to trust this forecast.".to_owned());
                None
            }
        };
        if periods.is_some_and(|periods| periods > 1) {
            notes.push("Beyond the first day the chances come from replaying this market's past, and are not backtested.".to_owned());
        }
        Ok(ForecastResults { outlook, threshold: self.selection.rule(), horizon, backtest, notes })
    }
}

impl BacktestResults {
    /// The table `forecasts`: a row for each model and day.
    pub fn table(&self) -> DataTable {
        let row = |day: &DailyForecast| {
            let mut row: Vec<Datum> = vec![
                day.date.into(),
                day.model.label().into(),
                day.stocks.into(),
                day.failures.into(),
                day.mean.into(),
            ];
            row.extend(day.levels.map(Datum::from));
            row.extend([day.chance_of_bad_day, day.log_score].map(Datum::from));
            row
        };
        let columns = "date model stocks failures mean level_95 level_99 level_99_9 chance_of_bad_day log_score";
        DataTable::new("forecasts", columns, self.daily.iter().map(row))
    }
}
