//! What each kind of error looks like.

use crate::fall::Fall;
use std::collections::HashSet;

const SPLIT_RATIOS: [f64; 13] =
    [1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 10.0, 15.0, 20.0, 25.0, 50.0];
/// Ratios that companies do not use. Falls near them show how often chance imitates a split.
const DECOY_RATIOS: [f64; 2] = [1.75, 2.35];
/// Few real falls are this many times the stock's volatility.
pub(crate) const EXTREME_SIGMAS: f64 = 30.0;
const TRADING_DAYS_A_YEAR: f64 = 252.0;

/// How closely a fall must resemble a split.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Strictness {
    /// The fall must be this many times the stock's volatility.
    sigmas: f64,
    /// The most by which it may miss the ratio, as a log return.
    widest_miss: f64,
}

impl Strictness {
    pub(crate) const USUAL: Self = Self { sigmas: 12.0, widest_miss: 0.06 };
    /// Where splits are known to be common, a rougher likeness is enough.
    pub(crate) const UNADJUSTED: Self = Self { sigmas: 7.0, widest_miss: 0.1 };
}

impl Fall {
    pub(crate) fn resembles_split(&self, strictness: Strictness) -> bool {
        self.near(&SPLIT_RATIOS, strictness)
    }

    /// Whether it is about the size of a split of this ratio that the file lists.
    pub(crate) fn matches_split(&self, ratio: f64) -> bool {
        (self.own_change + ratio.ln()).abs() < 0.5 * ratio.ln()
    }

    fn near(&self, ratios: &[f64], strictness: Strictness) -> bool {
        let miss = (3.0 * self.volatility).clamp(0.02, strictness.widest_miss);
        self.stands_out(strictness.sigmas)
            && ratios.iter().any(|ratio| (self.own_change + ratio.ln()).abs() < miss)
    }

    pub(crate) fn stands_out(&self, sigmas: f64) -> bool {
        -self.own_change > sigmas * self.volatility
    }

    /// The neighbouring day whose rise matches this fall to within the share `slack`.
    fn mirror(&self, slack: f64) -> Option<usize> {
        let undoes = |rise: f64| (self.change + rise).abs() < -slack * self.change;
        if undoes(self.before) {
            Some(self.day - 1)
        } else {
            undoes(self.after).then_some(self.day + 1)
        }
    }

    /// The other leg of a one-day dip or spike.
    pub(crate) fn bad_tick_partner(&self) -> Option<usize> {
        self.mirror(0.15).filter(|_| self.stands_out(8.0))
    }

    /// A rougher likeness to a bad tick, which counts only in company.
    pub(crate) fn is_round_trip_with(&self, other_day: usize) -> bool {
        self.mirror(0.4) == Some(other_day) && -self.change > 5.0 * self.volatility
    }

    /// Spin-offs have no round ratio, but few real falls are this deep and this far out of character.
    pub(crate) fn is_extreme(&self) -> bool {
        self.change < 0.5_f64.ln() && self.stands_out(EXTREME_SIGMAS)
    }
}

/// Whether a log return is a change between pence and pounds, in either direction.
pub(crate) fn is_unit_flip(change: f64) -> bool {
    (change.abs() - 100_f64.ln()).abs() < 0.25
}

/// If most of one day's falls are round trips far beyond their stocks' habits: the trip's other day.
pub(crate) fn corrupt_date_partner(falls: &[Fall]) -> Option<usize> {
    const FEWEST_STOCKS: usize = 5;
    let day = falls.first()?.day;
    [day.wrapping_sub(1), day + 1].into_iter().find(|&other| {
        let trips = falls.iter().filter(|fall| fall.is_round_trip_with(other)).count();
        trips >= FEWEST_STOCKS && 10 * trips >= 6 * falls.len()
    })
}

/// Whether lasting falls crowd at split ratios far more than chance explains.
pub(crate) fn looks_unadjusted<'a>(falls: impl Iterator<Item = &'a Fall>, returns: usize) -> bool {
    let lasting: Vec<&Fall> = falls.filter(|fall| fall.bad_tick_partner().is_none()).collect();
    let near = |ratios: &[f64]| -> Vec<usize> {
        lasting
            .iter()
            .filter(|fall| fall.near(ratios, Strictness::USUAL))
            .map(|fall| fall.stock)
            .collect()
    };
    let (splits, decoys) = (near(&SPLIT_RATIOS), near(&DECOY_RATIOS));
    // Each stock counts once, so that a few that flip between two scales do not condemn the file.
    let per_stock_year =
        HashSet::<&usize>::from_iter(&splits).len() as f64 * TRADING_DAYS_A_YEAR / returns as f64;
    splits.len() >= 3 && splits.len() >= 5 * decoys.len() && per_stock_year >= 0.01
}
