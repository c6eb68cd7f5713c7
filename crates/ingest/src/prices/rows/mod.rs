//! Reading the rows of one file into histories.

mod finish;
mod plausibility;
mod record;
mod values;

use super::FileAccount;
use super::concerns::{Concern, Concerns};
use super::conventions::Conventions;
use super::days::Days;
use super::history::{History, Observation};
use super::layout::{Content, Layout, Quote, Shape};
use crate::cell::date::Stamp;
use crate::cell::{fold, number};
use crate::table::{Row, Table, is_comment};
use crate::{Error, Options, limits};
use foldhash::{HashMap, HashSet};
use rayon::prelude::*;
use record::Spelling;
use std::collections::BTreeMap;
use std::ops::Range;

/// In a shorter table, a last row without a date is as likely a fault.
const FEWEST_BEFORE_UNDATED: u64 = 5;
const FILED_AT_ONCE: usize = 1024;
const SUMMARY_WORDS: [&str; 7] = ["total", "sum", "average", "mean", "min", "max", "count"];

/// All that one file gave.
pub(super) struct FileRead {
    pub(super) account: FileAccount,
    pub(super) histories: Vec<History>,
    pub(super) concerns: Concerns,
    /// The earliest date of any row.
    pub(super) first_day: Option<i32>,
}

/// Reads a file, or one stretch of it.
struct Reader<'a> {
    table: &'a Table,
    layout: &'a Layout,
    conventions: &'a Conventions,
    options: &'a Options,
    histories: Vec<History>,
    /// Observations on their way to their stocks. Filed in batches, their cache misses overlap.
    unfiled: Vec<(usize, Observation)>,
    stock_of: HashMap<String, usize>,
    spellings: Vec<Spelling>,
    spelling_of: HashMap<Vec<u8>, usize>,
    /// The key of the row being read, and the spelling of the one before.
    key: Vec<u8>,
    latest: usize,
    /// The last date as written and as read, since a long table repeats it.
    latest_date: (Vec<u8>, Option<Stamp>),
    days: Days,
    counts: Counts,
    /// The first time of day seen, and whether another followed.
    times: (Option<u32>, bool),
    /// For each remark: how often it applied, and the first line.
    remarks: BTreeMap<&'static str, (u64, u64)>,
    flagged: HashSet<(Concern, usize)>,
    /// A row with prices and no date, which is a fault unless it is the last.
    undated: Option<Error>,
    line: u64,
}

#[derive(Default)]
struct Counts {
    rows: u64,
    closes: u64,
    missing: u64,
    invalid: u64,
}

/// `name` is the stock's, if the file has only one and does not name it.
pub(super) fn read(
    table: &Table,
    mut layout: Layout,
    conventions: &Conventions,
    name: &str,
    options: &Options,
) -> Result<FileRead, Error> {
    let concerns = std::mem::take(&mut layout.concerns);
    let read_stretch = |stretch: Option<&Range<u64>>| {
        let mut reader = Reader::new(table, &layout, conventions, name, options);
        reader.read(stretch).map(|lines| (reader, lines))
    };
    let read_in_parallel = |stretches: Vec<Range<u64>>| {
        let mut whole = None;
        for wave in stretches.chunks(rayon::current_num_threads()) {
            let parts: Vec<_> =
                wave.par_iter().map(|stretch| read_stretch(Some(stretch))).collect();
            for part in parts {
                whole = Some(Reader::join(whole, part.ok()?)?);
            }
        }
        whole
    };
    // A stretch can start inside a quoted cell, and knows no true line numbers. So any fault is sought again in order.
    let (reader, _) = match read_in_parallel(table.stretches()?) {
        Some(whole) => whole,
        None => read_stretch(None)?,
    };
    reader.finish(concerns)
}

impl<'a> Reader<'a> {
    fn new(
        table: &'a Table,
        layout: &'a Layout,
        conventions: &'a Conventions,
        name: &str,
        options: &'a Options,
    ) -> Self {
        let history = |name: &str| History::new(name, layout.content, layout.adjustment);
        let histories = match &layout.shape {
            Shape::Columns(quotes) => quotes.iter().map(|quote| history(&quote.ticker)).collect(),
            Shape::Rows(record) if record.keys.is_empty() => vec![history(name)],
            Shape::Rows(_) => Vec::new(),
        };
        Self {
            table,
            layout,
            conventions,
            options,
            histories,
            unfiled: Vec::new(),
            stock_of: HashMap::default(),
            spellings: Vec::new(),
            spelling_of: HashMap::default(),
            key: Vec::new(),
            latest: 0,
            latest_date: (Vec::new(), None),
            days: Days::default(),
            counts: Counts::default(),
            times: (None, false),
            remarks: BTreeMap::new(),
            flagged: HashSet::default(),
            undated: None,
            line: 0,
        }
    }

    /// Returns the number of lines.
    fn read(&mut self, stretch: Option<&Range<u64>>) -> Result<u64, Error> {
        let has_headings = stretch.is_none_or(|range| range.start == 0);
        let first_line = if has_headings { self.layout.first_line } else { 0 };
        let lines =
            self.table.rows_of(stretch, Some(&self.layout.used_columns()), |line, row| {
                self.line = line;
                if line >= first_line {
                    self.row(row)?;
                }
                if self.unfiled.len() >= FILED_AT_ONCE {
                    self.file_observations();
                }
                Ok(true)
            })?;
        self.file_observations();
        Ok(lines)
    }

    fn file_observations(&mut self) {
        for (stock, observation) in self.unfiled.drain(..) {
            self.histories[stock].observations.push(observation);
        }
    }

    fn row(&mut self, row: Row<'_>) -> Result<(), Error> {
        let layout = self.layout;
        let day = self.day(row, layout.date);
        let is_odd = matches!(row, Row::Text { .. })
            && (row.len() < layout.width.0
                || (layout.width.1..row.len()).any(|column| !row.cell(column).is_blank()));
        let has_own_dates = matches!(&layout.shape, Shape::Columns(quotes) if quotes.last().is_some_and(|quote| quote.date != layout.date));
        if (day.is_err() || is_odd)
            && self.is_aside(row, day.is_ok() && !self.conventions.has_one_day())
        {
            self.remark("row(s) of text, totals or dividends were left out");
            return Ok(());
        }
        if is_odd {
            let error = self.error(format_args!(
                "the row has {} cells where the headings have {}",
                row.len(),
                layout.width.0
            ));
            return Err(error.hint(if row.len() < layout.width.0 {
                "is the file cut short?"
            } else {
                "does a number hold an unquoted comma?"
            }));
        }
        if let Some(error) = self.undated.take() {
            return Err(error);
        }
        // Bloomberg ends a history with the live price, under no date.
        if let Err(error) = &day
            && !has_own_dates
            && self.counts.rows >= FEWEST_BEFORE_UNDATED
            && row.cell(layout.date).is_blank()
        {
            self.undated = Some(error.clone());
            self.remark("last row has no date, and was left out");
            return Ok(());
        }
        self.counts.rows += 1;
        match &layout.shape {
            Shape::Columns(quotes) if has_own_dates => self.columns_with_own_dates(row, quotes)?,
            Shape::Columns(quotes) => {
                let day = day?;
                for (stock, quote) in quotes.iter().enumerate() {
                    self.quote(row, quote, stock, day)?;
                }
            }
            Shape::Rows(record) => self.record(row, record, day?)?,
        }
        if self.counts.closes > limits::ROWS || self.histories.len() > limits::STOCKS {
            return Err(self.error(
                "the file has more than the limit of 250 million closes or 200,000 stocks",
            ));
        }
        Ok(())
    }

    fn columns_with_own_dates(&mut self, row: Row<'_>, quotes: &[Quote]) -> Result<(), Error> {
        for (stock, quote) in quotes.iter().enumerate() {
            if self.number(row.cell(quote.value))?.is_some() {
                let day = self.day(row, quote.date)?;
                self.quote(row, quote, stock, day)?;
            } else {
                self.counts.missing += 1;
            }
        }
        Ok(())
    }

    #[inline]
    fn quote(&mut self, row: Row<'_>, quote: &Quote, stock: usize, day: i32) -> Result<(), Error> {
        let value = match self.layout.content {
            Content::Returns(kind) => self.stated_return(row.cell(quote.value), kind)?,
            _ => self.price(row.cell(quote.value), false, (stock, day))?,
        };
        self.keep(stock, day, value);
        Ok(())
    }

    #[inline]
    fn keep(&mut self, stock: usize, day: i32, value: Option<f64>) {
        if let Some(value) = value {
            self.unfiled.push((stock, Observation { day, line: self.line as u32, value }));
            self.counts.closes += 1;
        }
    }

    /// Whether a row that does not fit the table is a footnote, a repeated header, a total or a dividend.
    fn is_aside(&self, row: Row<'_>, has_date: bool) -> bool {
        let texts = row.texts();
        let label = fold(&row.cell(self.layout.date).text());
        if has_date {
            return texts.iter().any(|text| {
                ["dividend", "split"].iter().any(|word| text.to_lowercase().contains(word))
            });
        }
        let has_words = texts.iter().any(|text| text.contains(char::is_alphabetic))
            || !texts.concat().contains(char::is_numeric);
        let is_cut_short =
            matches!(row, Row::Text { .. }) && label.starts_with(|c: char| c.is_ascii_digit());
        let has_prices = self
            .layout
            .value_columns()
            .iter()
            .any(|&column| number::is_number(&row.cell(column).text()));
        is_comment(row)
            || SUMMARY_WORDS.contains(&label.as_str())
            || (label.is_empty() && fold(&texts[0]) == "total")
            || (has_words && !has_prices && !is_cut_short)
    }

    fn remark(&mut self, what: &'static str) {
        self.remarks.entry(what).or_insert((0, self.line)).0 += 1;
    }

    fn error(&self, cause: impl std::fmt::Display) -> Error {
        self.table.source.error(cause).at(self.line)
    }
}
