//! A row of any kind of table.

use super::column::Column;
use crate::Error;
use crate::cell::Cell;

/// A row, without the cost of copying it.
#[derive(Clone, Copy)]
pub(crate) enum Row<'a> {
    Text {
        bytes: &'a [u8],
        cells: &'a [(u32, u32)],
    },
    Typed(&'a [Cell<'a>]),
    #[cfg_attr(not(feature = "parquet"), allow(dead_code))]
    Columns {
        columns: &'a [Column],
        index: usize,
    },
}

impl<'a> Row<'a> {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Text { cells, .. } => cells.len(),
            Self::Typed(cells) => cells.len(),
            Self::Columns { columns, .. } => columns.len(),
        }
    }

    /// Blank past the end of the row.
    #[inline(always)]
    pub(crate) fn cell(&self, column: usize) -> Cell<'a> {
        match self {
            Self::Text { bytes, cells } => {
                cells.get(column).map_or(Cell::BLANK, |&(start, end)| {
                    Cell::Text(bytes[start as usize..end as usize].trim_ascii())
                })
            }
            Self::Typed(cells) => cells.get(column).copied().unwrap_or(Cell::BLANK),
            Self::Columns { columns, index } => {
                columns.get(column).map_or(Cell::BLANK, |column| column.cell(*index))
            }
        }
    }

    /// Whether any cell from this column on is filled.
    #[inline(always)]
    pub(crate) fn goes_past(&self, width: usize) -> bool {
        // Nearly every row stops at the first test, which is far cheaper than starting the loop.
        self.len() > width && (width..self.len()).any(|column| !self.cell(column).is_blank())
    }

    pub(crate) fn texts(&self) -> Vec<String> {
        (0..self.len()).map(|column| self.cell(column).text()).collect()
    }
}

/// Sees a line number and a row, and says whether to go on.
pub(crate) type Visitor<'a> = dyn FnMut(u64, Row<'_>) -> Result<bool, Error> + 'a;

/// A row held as text, for working out a layout.
#[derive(Debug, Clone)]
pub(crate) struct Line {
    pub(crate) number: u64,
    pub(crate) cells: Vec<String>,
}

impl Line {
    pub(crate) fn get(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// The columns up to the last one that is not blank.
    pub(crate) fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }
}

/// A line that starts with `#` or `%`, but not with a spreadsheet's `#N/A` or `#REF!`, nor with Reuters' heading `#RIC`.
pub(crate) fn is_comment(row: Row<'_>) -> bool {
    let is_cell = |text: &[u8]| {
        text.starts_with(b"#N/A")
            || text == b"#NAME?"
            || text == b"#RIC"
            || (text.len() < 9 && text.ends_with(b"!"))
    };
    matches!(row.cell(0), Cell::Text(text @ [b'#' | b'%', ..]) if !is_cell(text))
}
