//! Things about a market's data that change how its figures should be read.

use serde::{Deserialize, Serialize};

/// What a warning is about. Warnings are given in this order, except that doubts about the reading come first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum WarningKind {
    /// The universe leaves out over a fifth of the stocks.
    SmallUniverse,
    /// The threshold is near or beyond the exchange's daily limit.
    PriceLimit,
    /// Columns were chosen or left out by their values.
    GuessedColumns,
    /// Prices pass through zero, as when dividends are subtracted. Returns are missing for a month or more around that.
    CrossesZero,
    /// Dates seem to be a day early or late. None is changed.
    ShiftedDates,
    /// Trading days are absent from the data. Closes over 14 days apart (21 at lunar New Year before 2003) give no return.
    CalendarGap,
    /// A price rises or falls about a hundredfold.
    UnitChange,
    /// Some of the securities are funds.
    Funds,
    /// The data hold delisting returns that are not counted.
    Delistings,
    /// A return spans days on which the stock did not trade, and counts as missing.
    SpanningReturns,
    /// Weekends are trading days.
    SevenDayWeek,
    /// A stretch of over a week without prices was taken as a closure.
    LongClosure,
    /// The prices are logarithms, or may be.
    LogPrices,
    /// The values that were read do not move like prices, or a series is named or moves like an index, a fund, a bond or a rate.
    NotPrices,
    /// A column that was not used would change the failures.
    UnusedEvidence,
    /// Files that may hold prices were not read.
    SkippedFiles,
    /// Several series are one stock.
    SameStock,
    /// A stock goes on under another symbol.
    Renamed,
    /// Many of the listed stocks have no close on a trading day.
    PartialDay,
    /// Rows or returns were lost in numbers that could move a figure: over 1% of the falls, or 2% of the returns.
    LostReturns,
    /// Prices stand still for so long that P(F) is diluted.
    StalePrices,
}

impl WarningKind {
    /// A key that sorts the gravest first.
    pub fn gravity(self) -> impl Ord {
        let doubts_the_reading = (Self::LogPrices..=Self::SameStock).contains(&self);
        (!doubts_the_reading, self)
    }
}

/// A warning, with what to do about it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Warning {
    /// What it is about.
    pub kind: WarningKind,
    /// What was found and what to do, in whole sentences.
    pub message: String,
}

impl Warning {
    /// A warning of this kind.
    pub fn new(kind: WarningKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }

    /// The first few of `items`, and how many more there are, for use in a message.
    pub fn list(items: &[impl ToString]) -> String {
        const MOST: usize = 8;
        let shown: Vec<String> = items.iter().take(MOST).map(ToString::to_string).collect();
        match items.len().saturating_sub(MOST) {
            0 => shown.join(", "),
            more => format!("{} and {more} more", shown.join(", ")),
        }
    }
}
