//! What can go wrong in a fit.

/// Why a sample cannot be fitted.
#[derive(Debug, thiserror::Error, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// A value is negative, infinite or NaN.
    #[error("{0} is not a finite number of zero or more")]
    InvalidValue(f64),
    /// The counts add up to more than 2^53.
    #[error("the counts add up to more than 2^53")]
    TooManyValues,
    /// A fit needs two distinct positive values.
    #[error(
        "too few distinct positive values: found {distinct}, and a fit needs 2 ({zeros} zeros were set aside)"
    )]
    TooFewValues {
        /// Distinct positive values.
        distinct: usize,
        /// Zeros, which no power law can produce.
        zeros: u64,
    },
    /// No allowed x_min leaves a tail that can be fitted.
    #[error("too few distinct values between x_min and x_max to fit a tail")]
    NoTail,
    /// A discrete fit met a fraction.
    #[error("{0} is not a whole number, which a discrete fit needs")]
    NotWhole(f64),
    /// The bounds are not positive, or are out of order.
    #[error("x_min and x_max must be positive and in rising order")]
    InvalidBounds,
    /// A series needs 30 values, in the order in which they arose.
    #[error("a series in time needs at least 30 values that are not sorted")]
    NoSeries,
    /// The bins cannot be fitted.
    #[error("{0}")]
    InvalidBins(&'static str),
    /// Each resample of a continuous tail is held in memory.
    #[error("a continuous tail of {0} values is too large to resample")]
    TailTooLarge(u64),
}
