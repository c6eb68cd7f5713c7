//! Which sheets of a workbook are read: the fullest, or each that has a close, as where every stock has its own.

use super::grid::Grid;
use super::workbook::visit_sheets;
use crate::cell::fold;
use crate::error::listed;
use crate::headings::{Role, role_of};
use crate::limits::SHEET_CELLS;
use crate::{Error, Options, Source};
use std::sync::Arc;

/// Titles and headings end by this line.
const LAST_HEADING_LINE: u64 = 10;

#[derive(Clone)]
pub(crate) struct Sheet {
    pub(crate) name: String,
    pub(super) grid: Arc<Grid>,
    pub(crate) notes: Vec<String>,
    /// The sheets that are not read, and are hidden or large enough to hold prices too.
    pub(super) unread: Vec<String>,
}

pub(crate) fn is_workbook(source: &Source) -> Result<bool, Error> {
    Ok(matches!(&source.head(4)?[..], b"\xd0\xcf\x11\xe0" | b"PK\x03\x04"))
}

/// At least one sheet. With `may_be_several`, all that have a close, unless one without is fuller than they together.
pub(crate) fn choose(
    source: &Source,
    options: &Options,
    may_be_several: bool,
) -> Result<Vec<Sheet>, Error> {
    let (mut sizes, mut with_close, mut their_cells) = (Vec::new(), Vec::new(), 0);
    let mut fullest: Option<Sheet> = None;
    let names = visit_sheets(source, options.sheet.as_deref(), &mut |name, grid| {
        let cells = grid.cells();
        let sheet = Sheet {
            name: name.to_owned(),
            grid: grid.into(),
            notes: Vec::new(),
            unread: Vec::new(),
        };
        sizes.push((name.to_owned(), cells));
        if may_be_several && has_close(&sheet.grid, options)? {
            their_cells += cells;
            with_close.push(sheet);
        } else if fullest.as_ref().is_none_or(|best| cells > best.grid.cells()) {
            fullest = Some(sheet);
        }
        if their_cells > SHEET_CELLS {
            let error = source.error("the sheets have more than the limit of 50 million cells");
            return Err(error.hint("[sheet] picks one"));
        }
        Ok(())
    })?;
    let mut chosen = match fullest {
        Some(sheet) if sheet.grid.cells() >= their_cells => vec![sheet],
        _ => with_close,
    };
    let read: Vec<String> = chosen.iter().map(|sheet| sheet.name.clone()).collect();
    let Some(first) = chosen.first_mut() else {
        let error = source.error("there is no such sheet");
        return Err(error.hint(format_args!("the sheets are {}", listed(&names))));
    };
    if names.len() > read.len() && options.sheet.is_none() {
        let (verb, names, read) =
            (if read.len() > 1 { "were" } else { "was" }, listed(&names), listed(&read));
        first
            .notes
            .push(format!("of the sheets {names}, only {read} {verb} read; --sheet picks another"));
    }
    // A hidden sheet has not been opened, so it may be of any size.
    let may_be_large = |name: &String| match sizes.iter().find(|(seen, _)| seen == name) {
        Some((_, cells)) => 10 * cells > first.grid.cells(),
        None => options.sheet.is_none(),
    };
    first.unread =
        names.into_iter().filter(|name| !read.contains(name) && may_be_large(name)).collect();
    Ok(chosen)
}

fn has_close(grid: &Grid, options: &Options) -> Result<bool, Error> {
    let is_close = |heading: &String| match &options.price_column {
        Some(name) => fold(name) == fold(heading),
        None => matches!(
            role_of(heading),
            Some((Role::Close | Role::AdjustedClose | Role::LastPrice, _))
        ),
    };
    let mut found = false;
    grid.rows(&mut |line, row| {
        found = row.texts().iter().any(is_close);
        Ok(!found && line < LAST_HEADING_LINE)
    })?;
    Ok(found)
}
