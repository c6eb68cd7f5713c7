//! Writing Parquet, through polars.

use crate::ColumnData;
use chrono::{DateTime, NaiveDate};
use polars::prelude::*;

/// Named columns as the bytes of a Parquet file.
///
/// # Errors
/// If the columns differ in length or share a name.
pub fn to_parquet(columns: &[(String, ColumnData)]) -> std::io::Result<Vec<u8>> {
    let day = |date: &NaiveDate| (*date - DateTime::UNIX_EPOCH.date_naive()).num_days() as i32;
    let column = |(name, data): &(String, ColumnData)| match data {
        ColumnData::Text(values) => Ok(Column::new(name.into(), values)),
        ColumnData::Integer(values) => Ok(Column::new(name.into(), values)),
        ColumnData::Number(values) => Ok(Column::new(name.into(), values)),
        ColumnData::Date(dates) => {
            Column::new(name.into(), dates.iter().map(day).collect::<Vec<i32>>())
                .cast(&DataType::Date)
        }
    };
    let write = || {
        let mut frame =
            DataFrame::new_infer_height(columns.iter().map(column).collect::<PolarsResult<_>>()?)?;
        let mut bytes = Vec::new();
        ParquetWriter::new(&mut bytes).set_parallel(false).finish(&mut frame).map(|_| bytes)
    };
    write().map_err(std::io::Error::other)
}
