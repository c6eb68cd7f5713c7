//! The sheets of an Excel workbook, new or old.

use super::grid::{Grid, SheetVisitor, Value};
use crate::cell::Cell;
use crate::cell::stamp::Stamp;
use crate::limits::{BOMB, BYTES_IN_MEMORY, Bounded};
use crate::source::Shared;
use crate::{Error, Source};
use calamine::{Data, Dimensions, Reader, Sheet, SheetType, SheetVisible, Xls, Xlsx, XlsxError};
use std::io::{self, Cursor};
use std::panic::{AssertUnwindSafe, catch_unwind};
use zip::ZipArchive;

/// Visits the sheet that is `wanted`, or else those that are not hidden. Returns the names of all.
pub(super) fn visit_sheets(
    source: &Source,
    wanted: Option<&str>,
    visit: &mut SheetVisitor<'_>,
) -> Result<Vec<String>, Error> {
    let is_wanted = |sheet: &Sheet| {
        sheet.typ == SheetType::WorkSheet
            && match wanted {
                Some(wanted) => sheet.name.eq_ignore_ascii_case(wanted),
                None => sheet.visible == SheetVisible::Visible,
            }
    };
    let sheets = match source.archive()? {
        Some(archive) => visit_xlsx(source, archive, is_wanted, visit)?,
        None => visit_xls(source, is_wanted, visit)?,
    };
    let tables = sheets.into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    Ok(tables.map(|sheet| sheet.name).collect())
}

fn visit_xlsx(
    source: &Source,
    mut archive: ZipArchive<Cursor<Shared>>,
    is_wanted: impl Fn(&Sheet) -> bool,
    visit: &mut SheetVisitor<'_>,
) -> Result<Vec<Sheet>, Error> {
    // The sizes that an archive declares have been checked, but they could be false.
    for index in 0..archive.len() {
        let member = archive.by_index(index).map_err(|error| source.damaged(error))?;
        let declared = member.size().min(BYTES_IN_MEMORY);
        io::copy(&mut Bounded::new(member, declared, BOMB), &mut io::sink())
            .map_err(|error| source.io_error(&error))?;
    }
    let unreadable = |error: XlsxError| {
        source.error(format_args!("this is not a readable .xlsx workbook ({error})"))
    };
    let mut workbook = Xlsx::new(archive.into_inner()).map_err(unreadable)?;
    let sheets = workbook.sheets_metadata().to_vec();
    for Sheet { name, .. } in sheets.iter().filter(|sheet| is_wanted(sheet)) {
        let mut grid = Grid::default();
        let merged = workbook.merge_cells_by_sheet_name(name).map_err(unreadable)?;
        let mut reader = workbook.worksheet_cells_reader(name).map_err(unreadable)?;
        while let Some(cell) = reader.next_cell().map_err(unreadable)? {
            put(&mut grid, cell.get_position(), cell.get_value().clone().into(), source)?;
        }
        fill_down(&mut grid, &merged, source)?;
        visit(name, grid)?;
    }
    Ok(sheets)
}

fn visit_xls(
    source: &Source,
    is_wanted: impl Fn(&Sheet) -> bool,
    visit: &mut SheetVisitor<'_>,
) -> Result<Vec<Sheet>, Error> {
    let unreadable = |cause: &dyn std::fmt::Display| {
        let error = source
            .error(format_args!("this is a damaged or an encrypted Excel workbook ({cause})"));
        error.hint("save it as .xlsx or CSV, without a password")
    };
    let bytes = Cursor::new(source.bytes()?);
    let mut workbook = catch_unwind(AssertUnwindSafe(|| Xls::new(bytes)))
        .map_err(|_| unreadable(&"it cannot be decoded"))?
        .map_err(|error| unreadable(&error))?;
    let sheets = workbook.sheets_metadata().to_vec();
    for Sheet { name, .. } in sheets.iter().filter(|sheet| is_wanted(sheet)) {
        let mut grid = Grid::default();
        let merged =
            workbook.merge_cells_by_sheet_name(name).map_err(|error| unreadable(&error))?;
        let range = workbook.worksheet_range(name).map_err(|error| unreadable(&error))?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, data) in range.used_cells() {
            put(&mut grid, (top + row as u32, left + column as u32), data.clone(), source)?;
        }
        fill_down(&mut grid, &merged, source)?;
        visit(name, grid)?;
    }
    Ok(sheets)
}

/// pandas writes a ticker or a date once, merged over all its rows.
fn fill_down(grid: &mut Grid, merged: &[Dimensions], source: &Source) -> Result<(), Error> {
    for region in merged.iter().filter(|region| region.start.1 == region.end.1) {
        let lines = u64::from(region.start.0) + 1..=u64::from(region.end.0) + 1;
        grid.fill_down(lines, region.start.1 as usize, source)?;
    }
    Ok(())
}

fn put(
    grid: &mut Grid,
    (row, column): (u32, u32),
    data: Data,
    source: &Source,
) -> Result<(), Error> {
    let value = match data {
        Data::Empty => return Ok(()),
        Data::Int(number) => Value::Other(Cell::Number(number as f64)),
        Data::Float(number) => Value::Other(Cell::Number(number)),
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => {
            Value::Text(text.into())
        }
        // A spreadsheet turns the ticker TRUE into a truth value.
        Data::Bool(truth) => Value::Text(truth.to_string().to_uppercase().into()),
        Data::Error(_) => Value::Text("#N/A".into()),
        Data::DateTime(moment) => {
            let (year, month, day, hour, minute, ..) = moment.to_ymd_hms_milli();
            let time = 100 * u32::from(hour) + u32::from(minute);
            let stamp = Stamp::new(year.into(), month.into(), day.into(), time);
            Value::Other(stamp.map_or(Cell::Number(moment.as_f64()), Cell::Date))
        }
    };
    grid.set(u64::from(row) + 1, column as usize, value, source)
}
