//! Why there is no forecast.

/// Why there is no forecast or no backtest.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The history is too short.
    #[error("too little history: there are {days} days with returns, and {needed} are needed")]
    TooFewDays {
        /// The days with returns.
        days: usize,
        /// The fewest that would do.
        needed: usize,
    },
    /// Too few days have a failure.
    #[error(
        "too few failures: {found} of the {days} days to learn from have one, and {needed} are needed; \
        a lower threshold or a longer history gives more"
    )]
    TooFewFailures {
        /// The days with a failure.
        found: usize,
        /// The days that the model would be fitted to.
        days: usize,
        /// The fewest days with a failure that would do.
        needed: usize,
    },
    /// The period asked about is too long for the history.
    #[error("this history is long enough to look at most {most} days ahead, not {asked}")]
    TooFarAhead {
        /// The days asked for.
        asked: usize,
        /// The most that are allowed.
        most: usize,
    },
    /// No stock could fail on the next day.
    #[error("no stock has both a close on the last day and enough history for its threshold")]
    NoStocks,
}
