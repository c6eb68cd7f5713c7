//! What a file says about a stock besides its closes.

use chrono::NaiveDate;

/// Facts that help to tell a real crash from an error. The default knows nothing.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Evidence {
    /// The closes are said to be adjusted for splits.
    pub adjusted: bool,
    /// Each split's date and ratio, such as 2 for two-for-one. `None` if the file does not list splits.
    pub splits: Option<Vec<(NaiveDate, f64)>>,
    /// Deep falls on several times the volume of the weeks before and after.
    pub heavy_falls: Vec<NaiveDate>,
    /// Each return is known to cover one trading day, however far apart the dates lie.
    pub one_day_returns: bool,
}
