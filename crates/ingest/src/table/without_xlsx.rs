//! Stands in for the reader of workbooks, in a build without it.

use super::grid::Grid;
use crate::{Error, Source};

pub(super) fn read_xls(
    source: &Source,
    _: Option<&str>,
    _: &mut Vec<String>,
) -> Result<Grid, Error> {
    Err(source.error("this looks like a workbook, which needs the feature `xlsx`"))
}

pub(super) fn read_xlsx<Archive>(
    source: &Source,
    _: Archive,
    sheet: Option<&str>,
    notes: &mut Vec<String>,
) -> Result<Grid, Error> {
    read_xls(source, sheet, notes)
}
