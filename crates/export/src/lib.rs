//! Writing files.
//!
//! [`write_atomically`] replaces a file so that it is never seen half-written. With the feature `parquet`,
//! `to_parquet` turns named [`ColumnData`] into the bytes of a Parquet file.

mod atomic;
#[cfg(feature = "parquet")]
mod parquet;

pub use atomic::write_atomically;
#[cfg(feature = "parquet")]
pub use parquet::to_parquet;

use chrono::NaiveDate;

/// One column of a table to be written.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum ColumnData {
    /// Text.
    Text(Vec<Option<String>>),
    /// Dates.
    Date(Vec<NaiveDate>),
    /// Whole numbers.
    Integer(Vec<Option<i64>>),
    /// Real numbers.
    Number(Vec<Option<f64>>),
}
