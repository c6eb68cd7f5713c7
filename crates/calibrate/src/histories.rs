//! Simulated histories with the data's own stocks, days and holes.

use crate::statistic::Values;
use crate::{Error, Fitted, MarketParameters, Observed};
use failures::Failures;
use model::{Engine, Model, Simulation};
use rand::RngExt;
use rand_distr::Binomial;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use streams::stream;

/// Histories that follow one another in a chain, and so share one burn-in.
const HISTORIES_A_CHAIN: usize = 8;

/// The shares of simulated failures by their immediate cause.
///
/// This is the model's own bookkeeping, and no estimate of what causes a market's failures: fits that match a market equally
/// well split them very differently.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Causes {
    /// Triggers.
    pub news: f64,
    /// Failures passed on by other stocks.
    pub contagion: f64,
    /// Stocks that stayed failed.
    pub memory: f64,
}

/// A chain past its burn-in of five times the mean wait between a stock's failures.
pub(crate) fn settled(model: &Model, seed: u64, chain: usize) -> Simulation<'static> {
    let mut simulation = model.start(Engine::Fast, seed, chain as u64);
    for _ in 0..(5.0 * model.theory().equilibration_time()).clamp(200.0, 50_000.0) as u64 {
        simulation.step();
    }
    simulation
}

impl Observed<'_> {
    /// `count` histories of `fitted`.
    ///
    /// # Errors
    /// If a parameter is out of range.
    pub fn histories(
        &self,
        fitted: &Fitted,
        count: usize,
        seed: u64,
    ) -> Result<Vec<Failures>, Error> {
        let model = fitted.parameters(&self.groups(), self.network.as_ref())?.build(seed)?;
        let one = |index: usize| self.history(&mut settled(&model, seed, index)).0;
        Ok((0..count).into_par_iter().map(one).collect())
    }

    /// The next history of a chain, with its triggered failures, those that stayed, and all.
    fn history(&self, simulation: &mut Simulation<'_>) -> (Failures, [usize; 3]) {
        let mut history = Failures::new(self.record.coverage().clone());
        let mut causes = [0; 3];
        for _ in 0..self.record.days() {
            let step = simulation.step();
            history
                .push_day_from(step.failed.iter().map(|&node| self.stock_of_node[node as usize]));
            causes = [
                causes[0] + step.triggered,
                causes[1] + step.stayed,
                causes[2] + step.failed.len(),
            ];
        }
        (history, causes)
    }

    /// The fitted statistics of `count` histories of the market model.
    pub(crate) fn simulate_fitted(
        &self,
        parameters: MarketParameters,
        count: usize,
        seed: u64,
    ) -> Result<Vec<Values>, Error> {
        let model = parameters.for_groups(&self.groups()).build(seed)?;
        let chain = |index: usize| {
            let mut simulation = settled(&model, seed, index);
            let histories = HISTORIES_A_CHAIN.min(count - index * HISTORIES_A_CHAIN);
            (0..histories).map(move |_| self.measure_fitted(&self.history(&mut simulation).0))
        };
        Ok((0..count.div_ceil(HISTORIES_A_CHAIN)).into_par_iter().flat_map_iter(chain).collect())
    }

    /// The statistics of at least `count` histories of `fitted`, and what caused their failures.
    pub(crate) fn simulate(
        &self,
        fitted: &Fitted,
        count: usize,
        seed: u64,
    ) -> Result<(Vec<Values>, Causes), Error> {
        let model = fitted.parameters(&self.groups(), self.network.as_ref())?.build(seed)?;
        let chain = |index: usize| {
            let mut simulation = settled(&model, seed, index);
            [(); HISTORIES_A_CHAIN].map(|()| {
                let (history, causes) = self.history(&mut simulation);
                (self.measure(&history), causes)
            })
        };
        let (values, causes): (Vec<Values>, Vec<[usize; 3]>) =
            (0..count.div_ceil(HISTORIES_A_CHAIN)).into_par_iter().flat_map_iter(chain).unzip();
        let [news, memory, all] =
            [0, 1, 2].map(|cause| causes.iter().map(|counts| counts[cause]).sum::<usize>() as f64);
        let share = |count: f64| count / all.max(1.0);
        Ok((
            values,
            Causes {
                news: share(news),
                contagion: share(all - news - memory),
                memory: share(memory),
            },
        ))
    }

    /// The statistics of histories in which every stock fails on its own with the data's P(F).
    pub(crate) fn simulate_independent(&self, count: usize, seed: u64) -> Vec<Values> {
        let stocks = self.record.stocks();
        let law = Binomial::new(stocks as u64, self.value(crate::Statistic::PF).unwrap_or(0.0));
        let one = |index: usize| {
            let mut rng = stream(seed, "independent", index as u64);
            let mut history = Failures::new(self.record.coverage().clone());
            for _ in 0..self.record.days() {
                let size = law.map_or(0, |law| rng.sample(law) as usize);
                let failed = rand::seq::index::sample(&mut rng, stocks, size);
                history.push_day_from(failed.iter().map(|stock| stock as u32));
            }
            self.measure(&history)
        };
        (0..count).into_par_iter().map(one).collect()
    }
}
