//! Calibrating the models to a market, and scoring them.

use crate::{Headline, Market, PanelSummary, Portrait, Progress, SummaryRow};
use calibrate::{
    Calibration, Effort, Error, Fitted, Forecast, MarketFit, MemoryFit, MemoryModel, Observed,
    Score, Scorecard, SizedFit, Statistic, StockNetwork,
};
use serde::{Deserialize, Serialize};

/// About how many simulations one solution for α takes.
const TRIALS: u64 = 3;
const CURVE_POINTS: u64 = 5;
const NO_EVIDENCE: &str = "A fit on a network is no evidence that failures travel along it, since the model knows no other \
    cause. `cascades analyze` tests these prices for contagion.";

/// Which model to fit.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
pub enum ModelChoice {
    /// The paper's model, with α calibrated.
    Memory,
    /// That, and the market model.
    Market,
}

options::settings! {
    /// How to calibrate. The default has the paper's N, β and λ.
    #[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
    #[serde(default, deny_unknown_fields)]
    #[non_exhaustive]
    pub struct CalibrationSettings {
        /// The paper's model, or the market model as well.
        model: ModelChoice = ModelChoice::Memory;
        /// N of the paper's model, when solving for α.
        nodes: usize = 10_000, value_name("N");
        /// β of the paper's model.
        beta: f64 = 0.01, value_name("B");
        /// λ of both models.
        lambda: f64 = 0.1, value_name("L");
        /// Simulated histories behind each scorecard; fewer than 40 count as 40.
        histories: usize = 1000, value_name("K"), between(0, 10_000_000);
        /// Fit the market model roughly, in less time.
        quick: bool = false;
    }
}

/// The file that `cascades simulate` accepts.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SavedCalibration {
    /// The version of this format.
    pub format: u32,
    /// The model and its stocks.
    #[serde(flatten)]
    pub calibration: Calibration,
    /// The H that defined a failure, if it was fitted to prices at a fixed H.
    pub threshold: Option<f64>,
    /// The sigmas that defined a failure, if they did.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sigmas: Option<f64>,
    /// The market that it was fitted to.
    pub fitted_to: Option<PanelSummary>,
}

impl SavedCalibration {
    /// The format that this release writes.
    pub const FORMAT: u32 = 1;

    /// The trading days in one step of the model.
    pub fn horizon(&self) -> usize {
        self.fitted_to.map_or(1, |panel| panel.horizon.max(1))
    }

    /// The chance of a step with `at_least` failures within `days` trading days, rounded to whole steps.
    ///
    /// # Errors
    /// If a parameter is out of range.
    pub fn forecast(
        &self,
        at_least: usize,
        days: u64,
        steps: u64,
        seed: u64,
    ) -> Result<Forecast, Error> {
        let horizon = self.horizon() as u64;
        let periods = ((days + horizon / 2) / horizon).max(1);
        let mut forecast = self.calibration.forecast(at_least, periods, steps, seed)?;
        (forecast.within, forecast.horizon) = (periods * horizon, horizon);
        Ok(forecast)
    }
}

/// All that `cascades calibrate` finds. The four fields after the summary describe the model asked for; the paper's is at its own N.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CalibrationResults {
    /// The market's headline figures and the α of the paper's model, each with the interval to quote.
    #[serde(default)]
    pub summary: Vec<SummaryRow>,
    /// The memory.
    pub alpha: f64,
    /// Its 95% interval. The market model's takes that model as true, so quote the summary's.
    pub interval: Option<[f64; 2]>,
    /// The P(F|F) to be matched, as the mean over stocks.
    pub target: Option<f64>,
    /// The model's P(F|F) on fresh random numbers.
    pub achieved: Option<f64>,
    /// Each observed statistic against the model's range; `None` without prices.
    pub scorecard: Option<Vec<Score>>,
    /// The paper's model.
    pub memory: Option<MemoryFit>,
    /// The 95% interval of its α.
    pub memory_interval: Option<[f64; 2]>,
    /// The simulated P(F|F) of the paper's model at some values of α.
    #[serde(default)]
    pub memory_curve: Vec<(f64, f64)>,
    /// Each n_F of the market, with its number of days.
    #[serde(default)]
    pub sizes: Vec<(u64, u64)>,
    /// The paper's model at the market's size, which is the one that is saved and scored.
    #[serde(default)]
    pub at_market_size: Option<SizedFit>,
    /// The paper's model on a network, if one was given. It is then the one that is saved.
    #[serde(default)]
    pub on_network: Option<SizedFit>,
    /// The market model.
    pub market: Option<MarketFit>,
    /// The scorecards of independent failures and of each model.
    pub scorecards: Vec<Scorecard>,
    /// The scorecards of what volatility alone gives. They keep each day's market move, and any contagion with it, so they
    /// say nothing of the mechanism.
    #[serde(default)]
    pub without_contagion: Vec<Scorecard>,
    /// The hazard and the sizes of each calibrated model, and of each market without contagion.
    #[serde(default)]
    pub portraits: Vec<Portrait>,
    /// The main figures with a failure at 4 sigmas, which takes each stock's volatility out; `None` if sigmas are in use.
    #[serde(default)]
    pub at_four_sigmas: Option<Headline>,
    /// The model as it is saved.
    pub calibration: SavedCalibration,
    /// Why something is missing.
    pub notes: Vec<String>,
}

impl CalibrationResults {
    pub(crate) fn of(calibration: SavedCalibration) -> Self {
        let alpha = calibration.calibration.model.alpha();
        Self {
            summary: Vec::new(),
            alpha,
            interval: None,
            target: None,
            achieved: None,
            scorecard: None,
            memory: None,
            memory_interval: None,
            memory_curve: Vec::new(),
            sizes: Vec::new(),
            at_market_size: None,
            on_network: None,
            market: None,
            scorecards: Vec::new(),
            without_contagion: Vec::new(),
            portraits: Vec::new(),
            at_four_sigmas: None,
            calibration,
            notes: Vec::new(),
        }
    }

    /// Solves for the α that gives `target`.
    ///
    /// # Errors
    /// If a parameter is invalid, or no α reaches the target.
    pub fn for_target(
        target: f64,
        settings: &CalibrationSettings,
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        progress.begin("solving for α", TRIALS + CURVE_POINTS);
        let fit = settings.memory_model()?.calibrate(target, seed, &|| progress.advance(1))?;
        let calibration = Calibration::new(settings.fitted(fit.alpha), settings.nodes);
        let interval = Some([
            (fit.alpha - 1.96 * fit.simulation_error).max(0.0),
            fit.alpha + 1.96 * fit.simulation_error,
        ]);
        Ok(Self {
            summary: vec![SummaryRow::alpha_for_target(&fit, interval)],
            interval,
            memory_interval: interval,
            target: Some(target),
            achieved: Some(fit.achieved),
            memory_curve: fit.model.curve(fit.alpha, seed, &|| progress.advance(1))?,
            memory: Some(fit),
            notes: vec!["Without prices there is no scorecard, and the interval shows only the error of the simulation.".to_owned()],
            ..Self::of(SavedCalibration { format: SavedCalibration::FORMAT, calibration, threshold: None, sigmas: None, fitted_to: None })
        })
    }
}

impl CalibrationSettings {
    /// # Errors
    /// If N, β or λ is out of range.
    pub fn memory_model(&self) -> Result<MemoryModel, Error> {
        MemoryModel::new(self.nodes, self.beta, self.lambda)
    }

    fn fitted(&self, alpha: f64) -> Fitted {
        Fitted::Memory { beta: self.beta, lambda: self.lambda, alpha }
    }
}

impl Market {
    /// Calibrates the model asked for. For the market model, the paper's is calibrated too if it can be.
    ///
    /// # Errors
    /// If a parameter is invalid, the data are too few, or no α reaches their P(F|F).
    pub fn calibrate(
        &self,
        settings: &CalibrationSettings,
        resamples: usize,
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<CalibrationResults, Error> {
        self.calibrate_on(None, settings, resamples, seed, progress)
    }

    /// The same, and on a `network` as well if there is one.
    #[doc(hidden)]
    pub fn calibrate_on(
        &self,
        network: Option<&StockNetwork>,
        settings: &CalibrationSettings,
        resamples: usize,
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<CalibrationResults, Error> {
        let needs_weights = settings.model == ModelChoice::Market;
        let observed = self.observed_on(network, if needs_weights { resamples } else { 0 }, seed);
        let mut market = None;
        if settings.model == ModelChoice::Market {
            let effort = if settings.quick { Effort::QUICK } else { Effort::FULL };
            progress.begin("fitting the market model", effort.evaluations());
            market =
                Some(observed.fit_market(settings.lambda, effort, seed, &|| progress.advance(1))?);
        }
        let mut notes = Vec::new();
        let (memory, memory_interval) = match calibrate_memory(&observed, settings, seed, progress)
        {
            Ok((fit, interval)) => (Some(fit), interval),
            Err(error) if market.is_none() && network.is_none() => return Err(error),
            Err(error) => {
                notes.push(format!("The paper's model was not calibrated: {error}."));
                (None, None)
            }
        };
        if memory.is_some() && memory_interval.is_none() {
            notes.push(
                "α has no interval, since P(F|F) rests on too few days, or on one stretch of them."
                    .to_owned(),
            );
        }
        let curve = |fit: &MemoryFit| {
            fit.model.curve(memory_interval.map_or(fit.alpha, |[_, high]| high), seed, &|| {
                progress.advance(1)
            })
        };
        let memory_curve = memory.as_ref().map(curve).transpose()?.unwrap_or_default();
        progress.begin("fitting at the market's size", SizedFit::MOST_TRIALS);
        let at_market_size =
            observed.fit_sized(settings.lambda, seed, &|| progress.advance(1)).ok();
        if at_market_size.is_some_and(|fit| !fit.is_close()) {
            notes.push("At the market's size the paper's model misses P(F) or P(F|F) by over a tenth; the nearest that was found is used.".to_owned());
        }
        let mut on_network = None;
        if network.is_some() {
            progress.begin("fitting on the network", SizedFit::MOST_TRIALS);
            let fit = observed.fit_on_network(settings.lambda, seed, &|| progress.advance(1))?;
            if !fit.is_close() {
                notes.push("On the network the model misses P(F) or P(F|F) by over a tenth; the nearest that was found is used.".to_owned());
            }
            notes.push(NO_EVIDENCE.to_owned());
            on_network = Some(fit);
        }
        let models: Vec<Fitted> =
            (at_market_size.iter().map(|fit| Fitted::SizedMemory(fit.parameters)))
                .chain(market.iter().map(|fit| Fitted::Market(fit.parameters)))
                .chain(on_network.iter().map(|fit| Fitted::Network(fit.parameters)))
                .collect();
        let chosen = *models.last().ok_or(Error::TooLittleData("no model could be fitted"))?;
        let saved = SavedCalibration {
            format: SavedCalibration::FORMAT,
            calibration: Calibration::of(chosen, &observed),
            threshold: self.selection.sigmas.is_none().then_some(self.selection.threshold),
            sigmas: self.selection.sigmas,
            fitted_to: Some(self.panel_summary()),
        };
        let mut scored =
            self.score(&observed, saved, &models, settings.histories, seed, progress)?;
        scored.summary.push(SummaryRow::fitted_alpha(memory.as_ref(), memory_interval));
        let of_market = market
            .as_ref()
            .and_then(|fit| fit.estimates.iter().find(|estimate| estimate.name == "alpha"));
        let (alpha, interval, achieved) = match (&on_network, &memory) {
            (Some(fit), _) => {
                let ends = observed.interval(Statistic::PFGivenFStockMean);
                let alphas = ends.map(|ends| ends.map(|end| fit.alpha_for(end)));
                (
                    scored.alpha,
                    alphas.filter(|[low, high]| low < high),
                    Some(fit.p_f_given_f.achieved),
                )
            }
            (None, Some(fit)) if market.is_none() => {
                (fit.alpha, memory_interval, Some(fit.achieved))
            }
            _ => (scored.alpha, of_market.map(|estimate| estimate.interval), scored.achieved),
        };
        Ok(CalibrationResults {
            alpha,
            at_market_size,
            on_network,
            interval,
            achieved,
            memory,
            memory_interval,
            memory_curve,
            market,
            notes,
            ..scored
        })
    }
}

fn calibrate_memory(
    observed: &Observed<'_>,
    settings: &CalibrationSettings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<(MemoryFit, Option<[f64; 2]>), Error> {
    let model = settings.memory_model()?;
    let target = observed.value(Statistic::PFGivenFStockMean).ok_or(Error::TooLittleData(
        "no failure is followed by an observed day, so P(F|F) is unknown",
    ))?;
    progress.begin("solving for α", 3 * TRIALS + CURVE_POINTS);
    let tick = || progress.advance(1);
    let fit = model.calibrate(target, seed, &tick)?;
    Ok((
        fit,
        observed
            .interval(Statistic::PFGivenFStockMean)
            .map(|ends| model.interval(ends, seed, &tick))
            .transpose()?,
    ))
}
