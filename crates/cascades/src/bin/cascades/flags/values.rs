//! Parsers for the values of flags.

pub(crate) use cascades::settings::{count, share};
use chrono::NaiveDate;

pub(crate) fn date(text: &str) -> Result<NaiveDate, String> {
    text.parse().map_err(|_| format!("`{text}` is not a date such as 2008-10-15"))
}

/// Refuses a wrong ending before the work, and not after it.
pub(crate) fn picture(text: &str) -> Result<std::path::PathBuf, String> {
    let format = text
        .rsplit_once('.')
        .and_then(|(_, ending)| cascades::report::ImageFormat::from_ending(ending));
    format.map(|_| text.into()).ok_or_else(|| "the name must end in .svg, .pdf or .png".to_owned())
}

pub(super) fn start(text: &str) -> Result<std::num::NonZeroUsize, String> {
    std::num::NonZeroUsize::new(count(text)?).ok_or_else(|| "it must be 1 or more".to_owned())
}
