//! Tables as CSV.

use crate::Error;
use study::{DataTable, Datum};

/// A table as CSV. Text that a spreadsheet would run as a formula gets a leading `'`.
///
/// # Errors
/// If its rows differ in length.
pub fn to_csv(table: &DataTable) -> Result<Vec<u8>, Error> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(&table.columns).map_err(Error::of)?;
    for row in &table.rows {
        writer.write_record(row.iter().map(cell)).map_err(Error::of)?;
    }
    writer.into_inner().map_err(Error::of)
}

fn cell(datum: &Datum) -> String {
    match datum {
        // A spreadsheet would run such text as a formula.
        Datum::Text(Some(text))
            if text.trim_start().starts_with(['=', '+', '-', '@'])
                && text.parse::<f64>().is_err() =>
        {
            format!("'{text}")
        }
        Datum::Text(text) => text.clone().unwrap_or_default(),
        Datum::Date(date) => date.to_string(),
        Datum::Integer(number) => number.to_string(),
        Datum::Number(number) => number.map_or(String::new(), |number| format!("{number:?}")),
    }
}
