//! A market's larger falls, in the threshold's own unit.

use crate::Subject;
use failures::{Threshold, Volatility};

/// The first days only start the volatilities.
const WARM_UP: usize = 60;

/// Which moves are studied. Rises are turned over, and from then on are called falls.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    Falls,
    Rises,
}

impl Direction {
    /// The factor that turns a return over, or leaves it.
    pub(crate) fn sign(self) -> f64 {
        if self == Self::Falls { 1.0 } else { -1.0 }
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Fall {
    pub(crate) stock: u32,
    /// As a fraction, or in sigmas.
    pub(crate) size: f64,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Day {
    /// The stocks with a known return.
    pub(crate) observed: usize,
    pub(crate) falls: Vec<Fall>,
}

/// The threshold as a plain number, in its own unit.
pub(crate) fn size_of(threshold: Threshold) -> f64 {
    match threshold {
        Threshold::Loss(size) | Threshold::Sigmas(size) => size,
        _ => f64::NAN,
    }
}

/// For each day, the falls of over `least`, but for the stocks that are `left_out`. The days of the warm-up are empty.
pub(crate) fn by_day(
    subject: &Subject<'_>,
    left_out: &[bool],
    direction: Direction,
    least: f64,
) -> Vec<Day> {
    let Subject { returns, threshold, .. } = *subject;
    let mut days = vec![Day::default(); returns.dates().len()];
    let in_sigmas = matches!(threshold, Threshold::Sigmas(_));
    for (stock, own) in (0..).zip(returns.stocks()) {
        if left_out[stock as usize] {
            continue;
        }
        let mut volatility = Volatility::default();
        for (day, &change) in own.span().zip(own.values()) {
            let mut size = -direction.sign() * change;
            if in_sigmas {
                size = if volatility.is_settled() { size / volatility.sigma() } else { f64::NAN };
                volatility.observe(change);
            }
            if day < WARM_UP || size.is_nan() {
                continue;
            }
            days[day].observed += 1;
            if size > least {
                days[day].falls.push(Fall { stock, size });
            }
        }
    }
    days
}
