//! The paper's model at a market's own size, fitted to both P(F) and P(F|F).

use crate::{Error, Fitted, Observed, Statistic};
use model::{Parameters, Run, Triggers};
use serde::{Deserialize, Serialize};

const LARGEST_ALPHA: f64 = 0.95;
/// Failures in one trial. At P(F|F) = 0.04 that is a relative error of 0.5%.
const FAILURES_A_TRIAL: f64 = 1e6;
/// The mean of the stocks' own ratios is biased unless each fails often.
const FAILURES_A_STOCK: f64 = 100.0;
const MOST_STEPS: f64 = 2e7;
/// With under this share of new failures left for contagion, the model sits at β₀ and never settles.
const LEAST_CONTAGION: f64 = 0.05;

/// The paper's model with a trigger on some of the days.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct SizedParameters {
    /// β.
    pub beta: f64,
    /// λ.
    pub lambda: f64,
    /// α.
    pub alpha: f64,
    /// The chance of a trigger on a day. It is 1 in the paper.
    pub trigger_chance: f64,
}

/// What was asked of the model, and what a fresh simulation gives.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Match {
    /// The market's value.
    pub target: f64,
    /// The model's.
    pub achieved: f64,
}

/// The paper's model, fitted at a market's size.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SizedFit {
    /// The market's number of stocks.
    pub nodes: usize,
    /// The parameters.
    pub parameters: SizedParameters,
    /// P(F).
    pub p_f: Match,
    /// P(F|F), as the mean over stocks.
    pub p_f_given_f: Match,
}

impl Match {
    /// Whether the model is within a tenth of the market.
    pub fn is_close(&self) -> bool {
        (self.achieved - self.target).abs() <= 0.1 * self.target
    }
}

impl SizedParameters {
    pub(crate) fn for_stocks(&self, stocks: usize) -> Parameters {
        let mut parameters = Parameters::new(stocks, self.beta, self.lambda);
        parameters.alpha = self.alpha;
        if self.trigger_chance != 1.0 {
            parameters.triggers = Triggers::Chance(self.trigger_chance);
        }
        parameters
    }
}

impl SizedFit {
    /// The most simulations that a fit takes.
    pub const MOST_TRIALS: u64 = 12;

    /// Whether the model is within a tenth of the market on both statistics.
    #[doc(hidden)]
    pub fn is_close(&self) -> bool {
        self.p_f.is_close() && self.p_f_given_f.is_close()
    }

    /// The α that would give another P(F|F). That is α, and a share of the rest that hardly depends on α.
    #[doc(hidden)]
    pub fn alpha_for(&self, repeat: f64) -> f64 {
        next_alpha(self.parameters.alpha, self.p_f_given_f.achieved, repeat)
    }
}

/// The α whose P(F|F) is `wanted`, from that `found` at another.
fn next_alpha(alpha: f64, found: f64, wanted: f64) -> f64 {
    (alpha + (wanted - found) * (1.0 - alpha) / (1.0 - found).max(0.05)).clamp(0.0, LARGEST_ALPHA)
}

impl Observed<'_> {
    /// Fits β and α, with λ fixed. `progress` follows each simulation.
    ///
    /// Where one trigger a day is already more failures than the market has, triggers come as often as its days with a failure.
    /// A P(F|F) out of reach gives the nearest α, so look at [`Match::is_close`].
    ///
    /// # Errors
    /// If λ is out of range, or the market has no P(F|F).
    pub fn fit_sized(
        &self,
        lambda: f64,
        seed: u64,
        progress: &(dyn Fn() + Sync),
    ) -> Result<SizedFit, Error> {
        self.fit_beta_and_alpha(Fitted::SizedMemory, lambda, seed, progress)
    }

    /// The same on the stocks' [network](Self::with_network).
    #[doc(hidden)]
    pub fn fit_on_network(
        &self,
        lambda: f64,
        seed: u64,
        progress: &(dyn Fn() + Sync),
    ) -> Result<SizedFit, Error> {
        self.fit_beta_and_alpha(Fitted::Network, lambda, seed, progress)
    }

    fn fit_beta_and_alpha(
        &self,
        model: fn(SizedParameters) -> Fitted,
        lambda: f64,
        seed: u64,
        progress: &(dyn Fn() + Sync),
    ) -> Result<SizedFit, Error> {
        let known = |statistic| {
            self.value(statistic).ok_or(Error::TooLittleData(
                "no failure is followed by an observed day, so P(F|F) is unknown",
            ))
        };
        let (p_f, repeat) = (known(Statistic::PF)?.min(0.99), known(Statistic::PFGivenFStockMean)?);
        let (nodes, active_share) = (self.record.stocks(), 1.0 - known(Statistic::QuietShare)?);
        let mean_size = nodes as f64 * p_f;
        let steps = (FAILURES_A_TRIAL.max(FAILURES_A_STOCK * nodes as f64) / mean_size)
            .min(MOST_STEPS)
            .ceil() as u64;
        // `boost` makes up for fragilities that stop at 1, which Eq. 5 leaves out.
        let parameters_at = |alpha: f64, boost: f64| {
            let new_failures = p_f * (1.0 - alpha);
            let room = (1.0 - LEAST_CONTAGION) * nodes as f64 * new_failures;
            let trigger_chance = if room >= 1.0 { 1.0 } else { room.min(active_share) };
            let beta = (boost * -lambda.ln() * new_failures / (1.0 - p_f)).exp_m1().min(1e6);
            SizedParameters { beta, lambda, alpha, trigger_chance }
        };
        let simulate = |parameters: SizedParameters, seed: u64| -> Result<(f64, f64), Error> {
            let parameters = model(parameters).parameters(&self.groups(), self.network.as_ref())?;
            let outcome = parameters.build(seed)?.run(&Run::new(steps, seed), &|_| {})?;
            progress();
            Ok((outcome.p_f, outcome.p_f_given_f.unwrap_or(0.0)))
        };
        let (mut alpha, mut boost) = ((0.9 * repeat).min(LARGEST_ALPHA), 1.0);
        let noise = (repeat.max(1e-4) / (mean_size * steps as f64)).sqrt();
        for _ in 1..SizedFit::MOST_TRIALS {
            let (found_p_f, found_repeat) = simulate(parameters_at(alpha, boost), seed)?;
            let next = next_alpha(alpha, found_repeat, repeat);
            let is_settled =
                (next - alpha).abs() <= 3.0 * noise && (found_p_f / p_f - 1.0).abs() < 0.02;
            alpha = next;
            if is_settled {
                break;
            }
            boost *= if found_p_f < 0.98 * p_f || boost > 1.0 {
                (p_f / found_p_f).min(2.0)
            } else {
                1.0
            };
        }
        let parameters = parameters_at(alpha, boost);
        let (found_p_f, found_repeat) = simulate(parameters, !seed)?;
        Ok(SizedFit {
            nodes,
            parameters,
            p_f: Match { target: known(Statistic::PF)?, achieved: found_p_f },
            p_f_given_f: Match { target: repeat, achieved: found_repeat },
        })
    }
}
