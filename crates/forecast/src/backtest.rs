//! Walking forward through the past, and scoring each model on the same days.

use crate::coverage::{Exceedances, ReliabilityBin, reliability};
use crate::history::{Day, FEWEST_DAYS};
use crate::models::volatility::scores_without_timing;
use crate::models::{Prediction, at_least};
use crate::signals::{Morning, Signals};
use crate::stock_scores::StockTally;
use crate::{Error, History, ModelName, StockScores};
use chrono::NaiveDate;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::ops::Range;

const LEVELS: [f64; 3] = [0.95, 0.99, 0.999];
/// The error of a gain is from blocks of a quarter, since good and bad days come in runs.
const BLOCK: usize = 63;
const FEWEST_BLOCKS: usize = 4;
/// The reliability of daily forecasts is judged on the event that this share of stocks fail, or one stock.
const BAD_DAY_SHARE: f64 = 0.01;

/// When a backtest starts, and how often it refits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Schedule {
    /// The days with returns that are never scored. Under 250 counts as 250.
    pub first: usize,
    /// The days from one fit to the next.
    pub refit: usize,
}

impl Default for Schedule {
    fn default() -> Self {
        Self { first: 756, refit: 252 }
    }
}

impl Schedule {
    /// The fewest days that a model is fitted to.
    pub const LEAST_FIRST: usize = FEWEST_DAYS;
}

/// One model's forecast for one day, and what happened.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DailyForecast {
    /// The day.
    pub date: NaiveDate,
    /// The model.
    pub model: ModelName,
    /// The stocks observed.
    pub stocks: usize,
    /// n_F.
    pub failures: usize,
    /// The forecast's mean.
    pub mean: f64,
    /// Its 95%, 99% and 99.9% levels.
    pub levels: [usize; 3],
    /// Its chance of exceeding each.
    pub chances_above: [f64; 3],
    /// Its chance of a bad day: one on which at least 1% of the stocks fail.
    pub chance_of_bad_day: f64,
    /// The log of the chance that it gave to n_F.
    pub log_score: f64,
}

/// One model's scores.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ModelScore {
    /// The model.
    pub name: ModelName,
    /// The mean log score.
    pub log_score: f64,
    /// Its gain over `ingarch`.
    pub gain: f64,
    /// The gain's standard error; `None` with under four blocks of 63 days.
    pub gain_error: Option<f64>,
    /// Its gain over `constant`.
    pub gain_over_constant: f64,
    /// That gain's standard error.
    pub gain_over_constant_error: Option<f64>,
    /// The 95%, 99% and 99.9% levels.
    pub coverage: Vec<Exceedances>,
    /// The chances of a bad day against the outcomes.
    pub reliability: Vec<ReliabilityBin>,
    /// Its scores on single stocks.
    pub stocks: StockScores,
}

/// The scores of all models.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Backtest {
    /// The days scored.
    pub days: usize,
    /// The first of them.
    pub first_date: NaiveDate,
    /// The last.
    pub last_date: NaiveDate,
    /// The days before them. It is more than was asked if the failures were too few until then.
    pub first: usize,
    /// The days from one fit to the next.
    pub refit: usize,
    /// The model that forecasts are made with.
    pub default: ModelName,
    /// Its gain over its own law with nothing that changes from day to day. On independent days there is none.
    pub timing_gain: f64,
    /// That gain's standard error.
    pub timing_gain_error: Option<f64>,
    /// Each model's scores.
    pub models: Vec<ModelScore>,
    /// The default model's scores on single stocks.
    pub stocks: StockScores,
}

impl Backtest {
    /// The scores of one model.
    pub fn of(&self, name: ModelName) -> Option<&ModelScore> {
        self.models.iter().find(|model| model.name == name)
    }
}

impl History<'_> {
    /// The scores, and every forecast behind them, model by model. `progress` is told the share of the work just done.
    ///
    /// # Errors
    /// If the days or the failures are too few.
    pub fn backtest(
        &self,
        schedule: Schedule,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<(Backtest, Vec<DailyForecast>), Error> {
        let periods = self.periods(schedule)?;
        let (mornings, _) = Signals::replay(self);
        let (mut daily, mut stocks) = (Vec::new(), Vec::new());
        for model in ModelName::ALL {
            let walk = |period: &Range<usize>| {
                let walked = self.walk(model, &mornings, period.clone());
                progress(1.0 / (periods.len() * ModelName::ALL.len()) as f64);
                walked
            };
            let (days, tallies): (Vec<Vec<DailyForecast>>, Vec<StockTally>) =
                periods.par_iter().with_max_len(1).map(walk).unzip();
            daily.push(days.concat());
            stocks.push(StockTally::scores(&tallies));
        }
        let place = |name: ModelName| name as usize;
        let score = |name: ModelName| {
            let baselines =
                [ModelName::Ingarch, ModelName::Constant].map(|other| &daily[place(other)][..]);
            ModelScore::new(name, &daily[place(name)], baselines, stocks[place(name)].clone())
        };
        let fixed: Vec<f64> = periods
            .par_iter()
            .flat_map_iter(|period| scores_without_timing(&self.days, period.clone()))
            .collect();
        let gains: Vec<f64> = daily[place(ModelName::DEFAULT)]
            .iter()
            .zip(fixed)
            .map(|(own, fixed)| own.log_score - fixed)
            .collect();
        let (timing_gain, timing_gain_error) = mean_with_error(&gains);
        let scored = &self.days[periods[0].start..];
        let backtest = Backtest {
            days: scored.len(),
            first_date: scored[0].date,
            last_date: scored[scored.len() - 1].date,
            first: periods[0].start,
            refit: schedule.refit,
            default: ModelName::DEFAULT,
            timing_gain,
            timing_gain_error,
            models: ModelName::ALL.map(score).into(),
            stocks: stocks[place(ModelName::DEFAULT)].clone(),
        };
        Ok((backtest, daily.concat()))
    }

    /// The days that each fit forecasts, from the first fit that has enough failures.
    fn periods(&self, schedule: Schedule) -> Result<Vec<Range<usize>>, Error> {
        let (days, first, refit) =
            (self.days.len(), schedule.first.max(FEWEST_DAYS), schedule.refit.max(1));
        if days <= first {
            return Err(Error::TooFewDays { days, needed: first.saturating_add(1) });
        }
        let starts: Vec<usize> = (first..days).step_by(refit).collect();
        self.check_enough(starts[starts.len() - 1])?;
        let usable = starts.into_iter().skip_while(|&start| self.check_enough(start).is_err());
        Ok(usable.map(|start| start..start.saturating_add(refit).min(days)).collect())
    }

    fn walk(
        &self,
        model: ModelName,
        mornings: &[Morning],
        days: Range<usize>,
    ) -> (Vec<DailyForecast>, StockTally) {
        let (mut forecasts, mut tally) = (Vec::new(), StockTally::default());
        model.walk(self, mornings, days, &mut |day, prediction| {
            let base_rate = crate::history::base_rate(&self.days[..day]);
            tally.add_day(&mornings[day].stocks, &prediction.stocks, self.failed(day), base_rate);
            forecasts.push(DailyForecast::new(model, &self.days[day], &prediction));
        });
        (forecasts, tally)
    }
}

fn bad_day(stocks: usize) -> usize {
    ((BAD_DAY_SHARE * stocks as f64 - 1e-9).ceil() as usize).max(1)
}

impl DailyForecast {
    fn new(model: ModelName, day: &Day, prediction: &Prediction) -> Self {
        let at_least = at_least(&prediction.sizes);
        let above = &at_least[1..];
        let levels = LEVELS.map(|level| above.partition_point(|&chance| chance > 1.0 - level));
        Self {
            date: day.date,
            model,
            stocks: day.stocks,
            failures: day.failures,
            mean: above.iter().sum(),
            levels,
            chances_above: levels.map(|size| above.get(size).copied().unwrap_or(0.0)),
            chance_of_bad_day: at_least[bad_day(day.stocks)],
            log_score: prediction.sizes[day.failures].max(1e-300).ln(),
        }
    }
}

impl ModelScore {
    fn new(
        name: ModelName,
        days: &[DailyForecast],
        [ingarch, constant]: [&[DailyForecast]; 2],
        stocks: StockScores,
    ) -> Self {
        let gain_over = |baseline: &[DailyForecast]| {
            let gains: Vec<f64> = days
                .iter()
                .zip(baseline)
                .map(|(own, other)| own.log_score - other.log_score)
                .collect();
            mean_with_error(&gains)
        };
        let ((gain, gain_error), (gain_over_constant, gain_over_constant_error)) =
            (gain_over(ingarch), gain_over(constant));
        let exceedances = |index: usize| {
            let outcome =
                |day: &DailyForecast| (day.chances_above[index], day.failures > day.levels[index]);
            Exceedances::new(LEVELS[index], &days.iter().map(outcome).collect::<Vec<(f64, bool)>>())
        };
        Self {
            name,
            log_score: days.iter().map(|day| day.log_score).sum::<f64>() / days.len() as f64,
            gain,
            gain_error,
            gain_over_constant,
            gain_over_constant_error,
            coverage: (0..LEVELS.len()).map(exceedances).collect(),
            reliability: reliability(
                days.iter().map(|day| (day.chance_of_bad_day, day.failures >= bad_day(day.stocks))),
            ),
            stocks,
        }
    }
}

/// The mean, and its standard error from the sums over blocks.
fn mean_with_error(values: &[f64]) -> (f64, Option<f64>) {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let excess = |block: &[f64]| (block.iter().sum::<f64>() - mean * block.len() as f64).powi(2);
    let (squares, blocks) =
        (values.chunks(BLOCK).map(excess).sum::<f64>(), values.len().div_ceil(BLOCK) as f64);
    let error = (squares * blocks / (blocks - 1.0)).sqrt() / count;
    (mean, (values.len() >= FEWEST_BLOCKS * BLOCK).then_some(error))
}
