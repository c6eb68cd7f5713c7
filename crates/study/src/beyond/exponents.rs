//! Does any variant give the market's exponent, when both are fitted in the same way?

use crate::tail::fit_sizes;
use crate::{Market, ModelRun};
use failures::{Failures, Jackknife};
use powerlaw::Method;
use serde::{Deserialize, Serialize};

/// The sizes on which a market with large enough events is fitted.
const USUAL_RANGE: [f64; 2] = [5.0, 100.0];
/// A market needs this many days in its range.
const FEWEST_DAYS: u64 = 50;
/// Where two decades may start.
const STARTS: [f64; 8] = [1.0, 2.0, 3.0, 5.0, 10.0, 20.0, 50.0, 100.0];
/// The top half of a stretch's second decade must hold this many cascades, or the sizes do not span it.
const FEWEST_AT_THE_TOP: u64 = 30;

/// A market's exponent on a range of sizes that it has.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MarketExponent {
    /// The least and the largest size that are fitted.
    pub sizes: [f64; 2],
    /// The days with such sizes.
    pub days: u64,
    /// The exponent.
    pub exponent: f64,
    /// Its 95% interval.
    pub interval: Option<[f64; 2]>,
}

impl Market {
    /// The exponent on 5 ≤ S ≤ 100, or in proportion if the largest event is smaller. `None` with under 50 such days.
    pub fn bounded_exponent(&self) -> Option<MarketExponent> {
        let largest = self.record.sizes().histogram().last()?.0 as f64;
        let high = largest.min(USUAL_RANGE[1]);
        let low = (high * USUAL_RANGE[0] / USUAL_RANGE[1]).round().max(1.0);
        let fit = |record: &Failures| {
            fit_sizes(&record.sizes().histogram(), Method::default().x_min(low).x_max(high)).ok()
        };
        let whole = fit(&self.record).filter(|fit| fit.n_tail() >= FEWEST_DAYS)?;
        let reach = Jackknife::new(&self.record, fit)
            .reach(|copy| Some(copy.as_ref()?.exponent()))
            .map(|reach| reach.max(1.96 * whole.standard_error()));
        Some(MarketExponent {
            sizes: [low, high],
            days: whole.n_tail(),
            exponent: whole.exponent(),
            interval: reach.map(|reach| [whole.exponent() - reach, whole.exponent() + reach]),
        })
    }
}

/// The exponents of two decades in a row.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Decades {
    /// The first size. The last is a hundred times that.
    pub from: f64,
    /// The exponent in each decade, with its standard error.
    pub exponents: [(f64, f64); 2],
}

/// One variant's exponent. Its standard errors take the steps as independent.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct VariantExponent {
    /// Its sweep.
    pub sweep: String,
    /// The exponent on 5 ≤ S ≤ 100, with its standard error.
    pub exponent: Option<(f64, f64)>,
    /// The same on the market's range of sizes, or on that one if there is no market.
    #[serde(default)]
    pub on_market_sizes: Option<(f64, f64)>,
    /// The two decades that come nearest to the market's exponent, if the sizes span any.
    pub nearest: Option<Decades>,
    /// Whether the exponent on the market's range is within the tolerance of the market's.
    pub matches_market: bool,
}

impl VariantExponent {
    /// The paper's exponent, which stands in where there is no market.
    pub const MARKET: f64 = 2.2;
    /// How far a variant may be from the market's exponent: about two classical standard errors of that.
    pub const TOLERANCE: f64 = 0.15;

    pub(super) fn of(run: &ModelRun, market: Option<MarketExponent>) -> Self {
        let target = market.map_or(Self::MARKET, |market| market.exponent);
        let [low, high] = market.map_or(USUAL_RANGE, |market| market.sizes);
        let on_market_sizes = run.exponent_between(low, high);
        Self {
            sweep: run.sweep.clone(),
            exponent: run.exponent(),
            on_market_sizes,
            nearest: nearest_decades(run, target),
            matches_market: on_market_sizes
                .is_some_and(|(exponent, _)| (exponent - target).abs() <= Self::TOLERANCE),
        }
    }
}

fn nearest_decades(run: &ModelRun, target: f64) -> Option<Decades> {
    let decades = |from: f64| {
        let top = run
            .outcome
            .sizes
            .iter()
            .filter(|(size, _)| (30.0 * from..=100.0 * from).contains(&(*size as f64)));
        let is_spanned = top.map(|(_, steps)| steps).sum::<u64>() >= FEWEST_AT_THE_TOP
            && 100.0 * from <= run.parameters.nodes as f64;
        let decade = |low: f64| run.exponent_between(low, 10.0 * low).filter(|_| is_spanned);
        Some(Decades { from, exponents: [decade(from)?, decade(10.0 * from)?] })
    };
    let miss = |decades: &Decades| {
        decades.exponents.iter().map(|(exponent, _)| (exponent - target).abs()).fold(0.0, f64::max)
    };
    STARTS.into_iter().filter_map(decades).min_by(|a, b| miss(a).total_cmp(&miss(b)))
}
