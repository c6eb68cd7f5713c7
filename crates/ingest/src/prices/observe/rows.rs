//! Telling the rows of data from the others, and reading them.

use super::reader::Reader;
use crate::Error;
use crate::cell::{Cell, fold, number};
use crate::limits;
use crate::prices::plan::layout::{Content, Quote, Shape};
use crate::table::{Row, is_comment};
use panel::Loss;
use std::ops::Range;

/// In a shorter table, a last row without a date is as likely a fault.
const FEWEST_BEFORE_UNDATED: u64 = 5;
const FILED_AT_ONCE: usize = 1024;
const SUMMARY_WORDS: [&str; 7] = ["total", "sum", "average", "mean", "min", "max", "count"];

impl Reader<'_> {
    /// Returns the number of lines.
    pub(super) fn read(
        &mut self,
        stretch: Option<&Range<u64>>,
        most_rows: u64,
    ) -> Result<u64, Error> {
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
                Ok(self.counts.rows < most_rows)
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
        self.counts.fates.found += 1;
        let day = self.day(row, layout.date);
        let is_odd = matches!(row, Row::Text { .. })
            && (row.len() < layout.width.0 || row.goes_past(layout.width.1));
        let has_own_dates = matches!(&layout.shape, Shape::Columns(quotes) if quotes.last().is_some_and(|quote| quote.date != layout.date));
        // Nasdaq.com began a history with the live price, under its time of day.
        if day.is_err()
            && self.counts.fates.found == 1
            && matches!(row.cell(layout.date), Cell::Text([_, _, b':', _, _]))
        {
            self.leave_out(Loss::Undated, "first row has a time for its date, and was left out");
            return Ok(());
        }
        if (day.is_err() || is_odd)
            && self.is_aside(row, day.is_ok() && !self.conventions.has_one_day())
        {
            self.leave_out(Loss::Remark, "row(s) of text, totals or dividends were left out");
            return Ok(());
        }
        if is_odd && self.lacks_only_its_volume(row) {
            self.remark("row(s) end at their close, without a volume");
        } else if is_odd {
            let error = self.error(format_args!(
                "the row has {} cells where {} {}",
                row.len(),
                if layout.first_line > 1 { "the headings have" } else { "the first row has" },
                layout.width.0
            ));
            return Err(error.hint(if row.len() < layout.width.0 {
                "is a cell left out, or the file cut short?"
            } else {
                "does a number hold an unquoted comma, or were columns added partway?"
            }));
        }
        if let Some(error) = self.undated.take() {
            return Err(error);
        }
        // Bloomberg ends a history with the live price, under no date.
        if day.is_err()
            && !has_own_dates
            && self.counts.rows >= FEWEST_BEFORE_UNDATED
            && row.cell(layout.date).is_blank()
        {
            let error = self.error("the row has numbers but no date, and is not the last");
            self.undated = Some(error.hint("give such rows their dates, or remove them"));
            self.leave_out(Loss::Undated, "last row has no date, and was left out");
            return Ok(());
        }
        self.counts.rows += 1;
        for unused in &mut self.unused {
            unused.push(row, self.line, self.conventions.decimal);
        }
        self.counts.fates.used += u64::from(matches!(layout.shape, Shape::Columns(_)));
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
                self.counts.cells += 1;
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

    /// Stooq leaves an unknown volume out, with its comma. The close must lie near the price before it, or another cell is gone.
    fn lacks_only_its_volume(&self, row: Row<'_>) -> bool {
        let Some(close) = self.layout.close_before_volume else { return false };
        let value =
            |column: usize| self.number(row.cell(column)).ok().flatten().unwrap_or(f64::NAN);
        row.len() == close + 1
            && close > 1
            && (0.5..2.0).contains(&(value(close) / value(close - 1)))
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
}
