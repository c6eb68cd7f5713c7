//! Writing Parquet, through polars.

use crate::Error;
use crate::cell::date::UNIX_EPOCH;
use chrono::{Datelike, NaiveDate};
use polars::prelude::*;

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

/// Named columns as the bytes of a Parquet file.
///
/// # Errors
/// If the columns differ in length or share a name.
pub fn to_parquet(columns: &[(String, ColumnData)]) -> Result<Vec<u8>, Error> {
    let column = |(name, data): &(String, ColumnData)| match data {
        ColumnData::Text(values) => Ok(Column::new(name.into(), values)),
        ColumnData::Integer(values) => Ok(Column::new(name.into(), values)),
        ColumnData::Number(values) => Ok(Column::new(name.into(), values)),
        ColumnData::Date(dates) => Column::new(
            name.into(),
            dates.iter().map(|date| date.num_days_from_ce() - UNIX_EPOCH).collect::<Vec<i32>>(),
        )
        .cast(&DataType::Date),
    };
    let write = || {
        let mut frame =
            DataFrame::new_infer_height(columns.iter().map(column).collect::<PolarsResult<_>>()?)?;
        let mut bytes = Vec::new();
        ParquetWriter::new(&mut bytes).set_parallel(false).finish(&mut frame).map(|_| bytes)
    };
    write().map_err(|error| Error::new("a Parquet table", error))
}
