//! Counting what went in against what is used.

use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Why a file, a row, a close, a stock or a return is not used.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Loss {
    /// A file that is no table, or a plain list.
    OtherContent,
    /// A file that may hold prices, or may have been meant to.
    NotRecognised,
    /// A row of text, totals or dividends.
    Remark,
    /// A last row without a date.
    Undated,
    /// A row of a bond, an option or another series that is no ordinary share.
    OtherSeries,
    /// A row of a fund, on request.
    Fund,
    /// A row that holds a delisting return.
    Delisting,
    /// A cell that is empty, marked as missing, or carried forward.
    Missing,
    /// A price of zero or less, or an infinite one.
    Impossible,
    /// A close that was given before.
    Duplicate,
    /// A close on a day that has another.
    Conflicting,
    /// A value in a column that turned out to be no stock's.
    NotAStock,
    /// An earlier or a marked symbol of a stock that is counted under another.
    Renamed,
    /// A second series of a stock that is counted already.
    SameStock,
    /// A stock, or its return, that the universe leaves out.
    OutsideUniverse,
    /// A return outside the window.
    OutsideWindow,
    /// A return on a date that is no trading day.
    ClosedDay,
    /// A return over a trading day on which the stock has no close.
    AcrossHole,
    /// A return between closes that cannot be compared, as in two currencies or weeks apart.
    NotComparable,
    /// A suspect return, on request.
    Suspect,
}

/// What was found is what is used, plus what is left out.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tally {
    /// How many went in.
    pub found: u64,
    /// How many are used.
    pub used: u64,
    /// How many are not, by cause.
    pub left_out: BTreeMap<Loss, u64>,
}

impl Tally {
    /// Counts `count` more as left out.
    pub fn lose(&mut self, cause: Loss, count: u64) {
        if count > 0 {
            *self.left_out.entry(cause).or_default() += count;
        }
    }

    /// Adds the counts of `other`.
    pub fn absorb(&mut self, other: &Self) {
        self.found += other.found;
        self.used += other.used;
        for (&cause, &count) in &other.left_out {
            self.lose(cause, count);
        }
    }
}
