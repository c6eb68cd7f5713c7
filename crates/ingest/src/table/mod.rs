//! Text, workbooks, Parquet and Arrow behind one interface: rows of cells, each with its line.

#[cfg_attr(not(feature = "parquet"), path = "without_parquet.rs")]
mod columnar;
mod encoding;
pub(crate) mod foreign;
#[cfg_attr(not(feature = "xlsx"), allow(dead_code))]
mod grid;
mod split;
mod text;
#[cfg_attr(not(feature = "xlsx"), path = "without_xlsx.rs")]
mod workbook;

pub use text::read_text;
pub(crate) use text::whole_text;

use crate::cell::Cell;
use crate::{Error, Options, Source, limits};
use columnar::{Column, Columnar};
use grid::Grid;
use std::ops::Range;
use text::Text;

/// A smaller file is not worth sharing among threads.
const BYTES_A_THREAD: u64 = 1 << 20;
/// A stretch is held twice while it is joined to those before it, so long files have many.
const LONGEST_STRETCH: u64 = 32 << 20;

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

enum Format {
    Text(Text),
    Grid(Grid),
    Columnar(Columnar),
}

pub(crate) struct Table {
    pub(crate) source: Source,
    /// What was assumed or left out on the way.
    pub(crate) notes: Vec<String>,
    format: Format,
}

impl Table {
    pub(crate) fn open(source: &Source, options: &Options) -> Result<Self, Error> {
        let source = source.loaded()?;
        let mut notes = Vec::new();
        let head = source.head(32)?;
        foreign::refuse(&source, &head)?;
        let sheet = options.sheet.as_deref();
        let format = if let Some(columnar) = Columnar::open(&source, &head)? {
            Format::Columnar(columnar)
        } else if head.starts_with(b"\xd0\xcf\x11\xe0") {
            Format::Grid(workbook::read_xls(&source, sheet, &mut notes)?)
        } else if let Some(archive) = source.archive()? {
            Format::Grid(workbook::read_xlsx(&source, archive, sheet, &mut notes)?)
        } else {
            Format::Text(Text::sniff(&source, options, &mut notes)?)
        };
        Ok(Self { source, notes, format })
    }

    pub(crate) fn delimiter(&self) -> Option<u8> {
        if let Format::Text(text) = &self.format { text.delimiter } else { None }
    }

    pub(crate) fn is_columnar(&self) -> bool {
        matches!(self.format, Format::Columnar(_))
    }

    /// Changes a text file's delimiter. With none, each line is one cell.
    pub(crate) fn split_at(&mut self, delimiter: Option<u8>) {
        if let Format::Text(text) = &mut self.format {
            text.delimiter = delimiter;
        }
    }

    pub(crate) fn transpose(&mut self) -> Result<(), Error> {
        self.format = Format::Grid(Grid::transposed(self)?);
        Ok(())
    }

    /// Visits the rows that are not blank.
    pub(crate) fn rows(
        &self,
        mut visit: impl FnMut(u64, Row<'_>) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        self.rows_of(None, None, &mut visit).map(drop)
    }

    /// Stretches of the file that threads can read side by side; none if it is small or must be read in order.
    pub(crate) fn stretches(&self) -> Result<Vec<Range<u64>>, Error> {
        let size = self.source.seekable_size()?.unwrap_or(0);
        let count = (size / BYTES_A_THREAD).min(rayon::current_num_threads() as u64);
        match &self.format {
            Format::Text(text) if count > 1 => {
                text.stretches(&self.source, count * size.div_ceil(count * LONGEST_STRETCH))
            }
            Format::Columnar(columnar) if count > 1 => Ok(columnar.stretches(count)),
            _ => Ok(Vec::new()),
        }
    }

    /// Visits the rows of one stretch, with lines counted from its start, and returns how many lines it has.
    /// Cells outside the `wanted` columns may be blank.
    pub(crate) fn rows_of(
        &self,
        stretch: Option<&Range<u64>>,
        wanted: Option<&[usize]>,
        mut visit: impl FnMut(u64, Row<'_>) -> Result<bool, Error>,
    ) -> Result<u64, Error> {
        let mut filled = |line: u64, row: Row<'_>| {
            if line > limits::ROWS {
                return Err(self
                    .source
                    .error("the file has more than the limit of 250 million rows"));
            }
            if (0..row.len()).all(|column| row.cell(column).is_blank()) {
                Ok(true)
            } else {
                visit(line, row)
            }
        };
        match &self.format {
            Format::Text(text) => text.rows(&self.source, stretch, &mut filled),
            Format::Grid(grid) => grid.rows(&mut filled).map(|()| 0),
            Format::Columnar(columnar) => columnar.rows(stretch, wanted, &mut filled),
        }
    }

    /// The first rows, up to `most`, without comments.
    pub(crate) fn first_lines(&self, most: usize) -> Result<Vec<Line>, Error> {
        self.first_lines_within(most, usize::MAX)
    }

    /// The same, but a row of over `most_columns` cells is an error.
    pub(crate) fn first_lines_within(
        &self,
        most: usize,
        most_columns: usize,
    ) -> Result<Vec<Line>, Error> {
        const MOST_CELLS: usize = 2_000_000;
        let (mut lines, mut cells) = (Vec::new(), 0);
        self.rows(|number, row| {
            if row.len() > most_columns {
                let cause = format_args!(
                    "the row has {} columns, more than the limit of {most_columns}",
                    row.len()
                );
                return Err(self.source.error(cause).at(number));
            }
            if !is_comment(row) {
                lines.push(Line { number, cells: row.texts() });
                cells += row.len();
            }
            Ok(lines.len() < most && cells < MOST_CELLS)
        })?;
        Ok(lines)
    }
}

/// A line that starts with `#` or `%`, but not with a spreadsheet's `#N/A` or `#REF!`.
pub(crate) fn is_comment(row: Row<'_>) -> bool {
    let is_error = |text: &[u8]| {
        text.starts_with(b"#N/A") || text == b"#NAME?" || (text.len() < 9 && text.ends_with(b"!"))
    };
    matches!(row.cell(0), Cell::Text(text @ [b'#' | b'%', ..]) if !is_error(text))
}

fn is_parquet_or_arrow(head: &[u8]) -> bool {
    [&b"PAR1"[..], b"ARROW1", b"\xff\xff\xff\xff"].iter().any(|magic| head.starts_with(magic))
}
