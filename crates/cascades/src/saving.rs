//! Saving one table or one picture.

use crate::settings::image_format;
use crate::{BacktestResults, Result, folder};
use std::path::Path;
use study::DataTable;

/// Writes a table as CSV, or as Parquet if the name ends so.
///
/// # Errors
/// If it cannot be written.
pub fn save_table(table: &DataTable, path: impl AsRef<Path>) -> Result<()> {
    let path = path.as_ref();
    let bytes = match path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("parquet"))
    {
        #[cfg(feature = "parquet")]
        true => crate::pipeline::parquet::file(table)?.1,
        #[cfg(not(feature = "parquet"))]
        true => return Err(crate::Error::setting("Parquet needs the feature `parquet`")),
        false => report::to_csv(table)?,
    };
    folder::write_file(path, &bytes)
}

/// Draws a backtest's reliability diagram, as .svg, .pdf or .png.
///
/// # Errors
/// If the name has another ending, or the file cannot be written.
pub fn save_backtest_plot(backtest: &BacktestResults, path: impl AsRef<Path>) -> Result<()> {
    let path = path.as_ref();
    folder::write_file(path, &report::plot_reliability(&backtest.scores, image_format(path)?)?)
}
