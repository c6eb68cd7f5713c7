//! Parsers for the values of flags.

pub(crate) use cascades::settings::{count, share};
use chrono::NaiveDate;

pub(crate) fn date(text: &str) -> Result<NaiveDate, String> {
    text.parse().map_err(|_| format!("`{text}` is not a date such as 2008-10-15"))
}
