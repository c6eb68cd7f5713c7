//! The forecast for the day after the last close.

use crate::history::{Day, WARM_UP};
use crate::models::{at_least, volatility};
use crate::signals::Signals;
use crate::{Error, History, ModelName, replay};
use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

/// The chances of each number of failures.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SizeChances {
    /// The mean number of failures.
    pub mean: f64,
    /// Each K from 1 to the number of stocks, with the chance of a day with K or more.
    pub at_least: Vec<(usize, f64)>,
}

/// One stock's chance of failing.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StockChance {
    /// The stock.
    pub ticker: String,
    /// Its chance.
    pub chance: f64,
    /// The same at its own past rate; `None` without a past.
    pub long_run: Option<f64>,
}

/// What is forecast for a stretch of days.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Chances {
    /// The number of failures.
    pub sizes: SizeChances,
    /// How often the past had the same shares of its stocks failing.
    pub long_run: SizeChances,
    /// Each stock, the riskiest first.
    pub stocks: Vec<StockChance>,
}

/// The forecast for several days, by simulation.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Period {
    /// The days.
    pub days: usize,
    /// The paths simulated.
    pub paths: usize,
    /// The mean is of all their failures, and the chances are of at least one such day or failure.
    #[serde(flatten)]
    pub chances: Chances,
}

/// The forecast for the day after the last close.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outlook {
    /// The last close.
    pub after: NaiveDate,
    /// The model.
    pub model: ModelName,
    /// The next day.
    #[serde(flatten)]
    pub next_day: Chances,
    /// A longer period, if one was asked for.
    pub within: Option<Period>,
}

impl History<'_> {
    /// The forecast for `stocks`, which are in rising order, and with `within` for that many days as well.
    ///
    /// # Errors
    /// If the days, the failures or the stocks are too few.
    pub fn outlook(
        &self,
        stocks: &[u32],
        within: Option<usize>,
        seed: u64,
    ) -> Result<Outlook, Error> {
        self.check_enough(self.days.len())?;
        let most = (self.days.len() - WARM_UP) / replay::LEAST_STRETCHES;
        if let Some(asked) = within.filter(|&asked| asked > most) {
            return Err(Error::TooFarAhead { asked, most });
        }
        if stocks.is_empty() {
            return Err(Error::NoStocks);
        }
        let (mornings, state) = Signals::replay(self);
        let model = volatility::Fitted::new(self, &mornings);
        let tomorrow = state.morning(stocks.to_vec());
        let next = model.predict(&tomorrow);
        let sizes = at_least(&next.sizes);
        let mean = sizes[1..].iter().sum();

        let period = |days: usize| {
            let later = replay::later_days(&model, &mornings[WARM_UP..], &tomorrow, days, seed);
            // The first day is known exactly, and joins the others as if independent of them.
            let either = |first: &[f64], later: &[f64]| -> Vec<f64> {
                first
                    .iter()
                    .zip(later)
                    .map(|(first, later)| first + (1.0 - first) * later)
                    .collect()
            };
            let (sizes, each) =
                (either(&sizes, &later.at_least), either(&next.stocks, &later.stocks));
            Period {
                days,
                paths: replay::PATHS,
                chances: self.chances(mean + later.mean, &sizes, stocks, &each, days),
            }
        };
        Ok(Outlook {
            after: self.returns.dates()[self.returns.dates().len() - 1],
            model: ModelName::DEFAULT,
            next_day: self.chances(mean, &sizes, stocks, &next.stocks, 1),
            within: within.map(|days| period(days.max(1))),
        })
    }

    fn chances(
        &self,
        mean: f64,
        at_least: &[f64],
        stocks: &[u32],
        each: &[f64],
        days: usize,
    ) -> Chances {
        let rates = self.own_rates();
        let stock = |(&stock, &chance): (&u32, &f64)| StockChance {
            ticker: self.returns.stocks()[stock as usize].ticker().to_owned(),
            chance,
            long_run: rates[stock as usize].map(|rate| 1.0 - (1.0 - rate).powi(days as i32)),
        };
        let mut listed: Vec<StockChance> = stocks.iter().zip(each).map(stock).collect();
        listed.sort_by(|a, b| b.chance.total_cmp(&a.chance));
        Chances {
            sizes: SizeChances {
                mean,
                at_least: at_least.iter().copied().enumerate().skip(1).collect(),
            },
            long_run: self.long_run(stocks.len(), days),
            stocks: listed,
        }
    }

    fn long_run(&self, stocks: usize, days: usize) -> SizeChances {
        let scaled = |day: &Day| day.failures * stocks / day.stocks;
        let mut worst = vec![0.0; stocks + 1];
        let stretches = (self.days.len() + 1 - days) as f64;
        for stretch in self.days.windows(days) {
            worst[stretch.iter().map(scaled).max().unwrap_or(0)] += 1.0 / stretches;
        }
        let share = self.days.iter().map(Day::share).sum::<f64>() / self.days.len() as f64;
        SizeChances {
            mean: share * (stocks * days) as f64,
            at_least: at_least(&worst).into_iter().enumerate().skip(1).collect(),
        }
    }
}
