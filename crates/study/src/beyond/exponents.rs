//! Does any variant give the market's exponent over two decades?

use crate::ModelRun;
use serde::{Deserialize, Serialize};

/// Where the two decades may start.
const STARTS: [f64; 8] = [1.0, 2.0, 3.0, 5.0, 10.0, 20.0, 50.0, 100.0];
/// The top half of a stretch's second decade must hold this many cascades, or the sizes do not span it.
const FEWEST_AT_THE_TOP: u64 = 30;

/// The exponents of two decades in a row.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Decades {
    /// The first size. The last is a hundred times that.
    pub from: f64,
    /// The exponent in each decade, with its standard error.
    pub exponents: [(f64, f64); 2],
}

/// One variant's exponent.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct VariantExponent {
    /// Its sweep.
    pub sweep: String,
    /// The exponent on 5 ≤ S ≤ 100, with a standard error that takes the steps as independent.
    pub exponent: Option<(f64, f64)>,
    /// The two decades that come nearest to the market's exponent, if the sizes span any.
    pub nearest: Option<Decades>,
    /// Whether both are within the tolerance of it.
    pub matches_market: bool,
}

impl VariantExponent {
    /// The market's exponent.
    pub const MARKET: f64 = 2.2;
    /// How far each decade may be from it: about two classical standard errors of the market's own.
    pub const TOLERANCE: f64 = 0.15;

    pub(super) fn of(run: &ModelRun) -> Self {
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
            decades
                .exponents
                .iter()
                .map(|(exponent, _)| (exponent - Self::MARKET).abs())
                .fold(0.0, f64::max)
        };
        let nearest =
            STARTS.into_iter().filter_map(decades).min_by(|a, b| miss(a).total_cmp(&miss(b)));
        Self {
            sweep: run.sweep.clone(),
            exponent: run.exponent(),
            matches_market: nearest.is_some_and(|nearest| miss(&nearest) <= Self::TOLERANCE),
            nearest,
        }
    }
}
