//! Fitting the market model by simulated moments.
//!
//! The distance is between the data and the model's mean, in units of the data's own sampling errors.
//! A wide spread never excuses a miss, and one far wider than those errors is itself a miss.

use crate::axes::Axes;
use crate::statistic::{Values, spread};
use crate::surrogate::Surrogate;
use crate::{Error, Fitted, MarketParameters, Observed, Statistic};
use argmin::core::{CostFunction, Executor};
use argmin::solver::neldermead::NelderMead;
use failures::Spread;
use rand::{Rng, RngExt};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use streams::stream;

const FEWEST_FAILURES: usize = 100;
const FEWEST_DAYS: usize = 250;
/// The residual of a statistic that the model mostly leaves undefined.
const UNDEFINED: f64 = 20.0;
/// The model's spread may be this many times the data's error for free: blocks of 120 days
/// see only half the error of a process with a memory of 200.
const FREE_SPREAD: f64 = 2.0;
/// Twice that spread then counts like a miss of two errors.
const EXCESS_SPREAD_WEIGHT: f64 = 3.0;
/// How far the points of each regression lie from its centre, as a share of each range.
const CLOUD_RADIUS: f64 = 0.07;
/// How far each round of refinement may move. The last only measures the slopes.
const REACHES: [f64; 5] = [0.1, 0.07, 0.05, 0.03, 0.0];

/// How hard to search.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Effort {
    starts: usize,
    iterations: u64,
    histories: usize,
    cloud: usize,
}

impl Effort {
    /// The effort for results that will be cited.
    pub const FULL: Self = Self { starts: 4, iterations: 80, histories: 32, cloud: 96 };
    /// A rough fit, some ten times as fast.
    pub const QUICK: Self = Self { starts: 2, iterations: 25, histories: 12, cloud: 32 };

    /// About how many times a fit will report progress.
    pub fn evaluations(&self) -> u64 {
        self.starts as u64 * (2 * self.iterations + 9) + (REACHES.len() * self.cloud) as u64
    }
}

/// One fitted parameter.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ParameterEstimate {
    /// Its field in [`MarketParameters`].
    pub name: String,
    /// Its value.
    pub value: f64,
    /// Where 95% of fits to the model's own histories fall, within the range searched. It takes the model as true, and on
    /// other markets can be far too narrow.
    pub interval: [f64; 2],
    /// The range searched.
    pub range: [f64; 2],
    /// Whether the data pin it down: the interval, before it is cut to the range, is under half as wide.
    pub identified: bool,
}

/// The fitted market model.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MarketFit {
    /// The parameters.
    pub parameters: MarketParameters,
    /// The free ones, with their intervals.
    pub estimates: Vec<ParameterEstimate>,
    /// The sum of squared residuals, in standard errors of the data, on fresh random numbers.
    pub distance: f64,
}

struct Problem<'a> {
    observed: &'a Observed<'a>,
    /// The statistics fitted, each with its value and error in the data.
    moments: Vec<(Statistic, f64, f64)>,
    axes: Axes,
    effort: Effort,
    seed: u64,
    progress: &'a (dyn Fn() + Sync),
}

impl Observed<'_> {
    /// Fits the market model with λ fixed at `lambda`. `progress` follows each set of histories.
    ///
    /// # Errors
    /// If the data are too few, or were measured without resamples.
    pub fn fit_market(
        &self,
        lambda: f64,
        effort: Effort,
        seed: u64,
        progress: &(dyn Fn() + Sync),
    ) -> Result<MarketFit, Error> {
        if self.record.count() < FEWEST_FAILURES || self.record.days() < FEWEST_DAYS {
            return Err(Error::TooLittleData("the market model needs 100 failures and 250 days"));
        }
        let moment = |statistic: Statistic| {
            Some((statistic, self.value(statistic)?, self.error(statistic)?))
        };
        let moments: Vec<_> = self
            .statistics()
            .filter(|statistic| statistic.is_fitted())
            .filter_map(moment)
            .collect();
        if moments.is_empty() {
            return Err(Error::TooLittleData(
                "the market model is weighted by bootstrap errors, and needs resamples",
            ));
        }
        model::check_lambda(lambda)?;
        let problem = Problem {
            observed: self,
            moments,
            axes: Axes::new(self, lambda),
            effort,
            seed,
            progress,
        };
        let ends: Vec<(f64, Vec<f64>)> = (0..effort.starts)
            .into_par_iter()
            .map(|start| problem.descend(start))
            .collect::<Result<_, _>>()?;
        let mut point = ends
            .into_iter()
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, point)| point)
            .unwrap_or_default();
        let mut surrogate = problem.linearise(&point, 0)?;
        for round in 1..REACHES.len() {
            point = surrogate.minimum(REACHES[round - 1]);
            surrogate = problem.linearise(&point, round)?;
        }
        problem.conclude(&point, &surrogate)
    }
}

impl Problem<'_> {
    fn histories(
        &self,
        point: &[f64],
        count: usize,
        purpose: &str,
        index: usize,
    ) -> Result<Vec<Values>, Error> {
        let seed = stream(self.seed, purpose, index as u64).next_u64();
        let (values, _) =
            self.observed.simulate(&Fitted::Market(self.axes.parameters(point)), count, seed)?;
        (self.progress)();
        Ok(values)
    }

    /// The miss of each moment's mean, and then the excess of each one's spread.
    fn residuals(&self, histories: &[Values]) -> Vec<f64> {
        let residual = |&(statistic, value, error): &(Statistic, f64, f64)| {
            spread(histories, statistic).map_or(UNDEFINED, |spread| (spread.mean - value) / error)
        };
        let excess_spread = |&(statistic, _, error): &(Statistic, f64, f64)| {
            spread(histories, statistic).map_or(0.0, |spread| {
                (spread.sd / error / FREE_SPREAD).ln().max(0.0) * EXCESS_SPREAD_WEIGHT
            })
        };
        self.moments.iter().map(residual).chain(self.moments.iter().map(excess_spread)).collect()
    }

    /// Nelder-Mead from one start. Its end is scored afresh, since the best of many noisy values is too good.
    fn descend(&self, start: usize) -> Result<(f64, Vec<f64>), Error> {
        let mut rng = stream(self.seed, "starts", start as u64);
        let mut origin = self.axes.start();
        if start > 0 {
            origin
                .iter_mut()
                .for_each(|at| *at = (*at + rng.random_range(-0.25..0.25)).clamp(0.05, 0.95));
        }
        let mut simplex = vec![origin.clone(); origin.len() + 1];
        (0..origin.len())
            .for_each(|axis| simplex[axis + 1][axis] += 0.2_f64.copysign(0.6 - origin[axis]));
        let result = Executor::new(self, NelderMead::new(simplex))
            .configure(|state| state.max_iters(self.effort.iterations))
            .run();
        let best = result
            .map_err(|error| Error::Optimiser(error.to_string()))?
            .state
            .best_param
            .unwrap_or(origin);
        let point: Vec<f64> = best.iter().map(|at| at.clamp(0.0, 1.0)).collect();
        Ok((
            squares(&self.residuals(&self.histories(
                &point,
                8 * self.effort.histories,
                "ends",
                0,
            )?)),
            point,
        ))
    }

    /// Opposite points share their random numbers, which sharpens the slopes; pairs differ, which sharpens the level.
    fn linearise(&self, centre: &[f64], round: usize) -> Result<Surrogate, Error> {
        let mut rng = stream(self.seed, "cloud", round as u64);
        let mut points: Vec<Vec<f64>> = Vec::new();
        while points.len() < self.effort.cloud {
            let step: Vec<f64> =
                centre.iter().map(|_| rng.random_range(-CLOUD_RADIUS..CLOUD_RADIUS)).collect();
            let moved = |sign: f64| {
                centre
                    .iter()
                    .zip(&step)
                    .map(|(at, step)| (at + sign * step).clamp(0.0, 1.0))
                    .collect()
            };
            points.extend([moved(1.0), moved(-1.0)]);
        }
        let at = |(index, point): (usize, &Vec<f64>)| {
            Ok(self.residuals(&self.histories(
                point,
                self.effort.histories,
                "pairs",
                round * self.effort.cloud + index / 2,
            )?))
        };
        let residuals: Vec<Vec<f64>> =
            points.par_iter().enumerate().map(at).collect::<Result<_, Error>>()?;
        Ok(Surrogate::regress(centre, &points, &residuals))
    }

    /// Intervals from refitting the surrogate to many histories of the fitted model.
    fn conclude(&self, point: &[f64], surrogate: &Surrogate) -> Result<MarketFit, Error> {
        let histories = self.histories(point, 16 * self.effort.histories, "intervals", 0)?;
        let mut means = self.residuals(&histories);
        means.truncate(self.moments.len());
        let refit = |history: &Values| {
            let noise =
                self.moments.iter().zip(&means).map(|(&(statistic, value, error), mean)| {
                    history[statistic as usize].map_or(0.0, |drawn| (drawn - value) / error - mean)
                });
            surrogate.response(noise.collect())
        };
        let shifts: Vec<Vec<f64>> = histories.par_iter().map(refit).collect();
        let estimate = |(index, axis): (usize, &crate::axes::Axis)| {
            let (low, high) = Spread::of(shifts.iter().map(|shift| shift[index]))
                .map_or((-1.0, 1.0), |spread| (spread.low, spread.high));
            ParameterEstimate {
                name: axis.name.to_owned(),
                value: axis.value(point[index]),
                interval: [axis.value(point[index] + low), axis.value(point[index] + high)],
                range: [axis.value(0.0), axis.value(1.0)],
                identified: high - low < 0.5 && point.len() <= self.moments.len(),
            }
        };
        let estimates = self.axes.iter().enumerate().map(estimate).collect();
        Ok(MarketFit {
            parameters: self.axes.parameters(point),
            estimates,
            distance: squares(&means),
        })
    }
}

impl CostFunction for &Problem<'_> {
    type Param = Vec<f64>;
    type Output = f64;

    /// The same random numbers every time, and a slope that leads back into the cube.
    fn cost(&self, point: &Vec<f64>) -> Result<f64, argmin::core::Error> {
        let outside: f64 = point.iter().map(|at| (at - at.clamp(0.0, 1.0)).abs()).sum();
        let histories = self.histories(point, self.effort.histories, "search", 0);
        Ok(histories
            .map_or(f64::MAX, |histories| squares(&self.residuals(&histories)) + 20.0 * outside))
    }
}

fn squares(residuals: &[f64]) -> f64 {
    residuals.iter().map(|residual| residual * residual).sum()
}
