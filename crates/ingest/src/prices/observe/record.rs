//! The rows of a table with one price on each.

use super::history::{History, Label};
use super::reader::{Reader, Spelling};
use crate::Error;
use crate::cell::Cell;
use crate::cell::number::{self, Reading};
use crate::prices::concerns;
use crate::prices::plan::layout::{Content, Record};
use crate::table::Row;
use panel::Loss;

/// CRSP's share codes end in 3, 4 or 5 for funds. CIZ and Compustat have a word and a sign for them.
fn is_fund(kind: Cell<'_>) -> bool {
    match kind {
        Cell::Number(code) => (3.0..=5.0).contains(&(code % 10.0)),
        Cell::Text(text) => matches!(
            text,
            [b'1'..=b'9', b'3'..=b'5'] | [_, b'3'..=b'5', b'.', b'0'] | b"FUND" | b"%"
        ),
        Cell::Date(_) => false,
    }
}

/// The day's `change` compounded with legacy CRSP's `delisting` return. `last` is the return on a delisting row of CIZ.
fn with_delisting(change: Option<f64>, delisting: Option<f64>, last: Option<f64>) -> Option<f64> {
    // Returns are chained into prices, which cannot be zero.
    const TOTAL_LOSS: f64 = -0.9999;
    if last == Some(-1.0) {
        return Some(TOTAL_LOSS);
    }
    let Some(delisting) = delisting else { return change };
    let traded = change.filter(|change| !change.is_nan()).unwrap_or(0.0);
    Some(((1.0 + traded) * (1.0 + delisting) - 1.0).max(TOTAL_LOSS))
}

/// A text of up to 15 bytes as a number, which is far quicker to compare. Anything else is 0.
#[inline]
fn pack(cell: Cell<'_>) -> u128 {
    match cell {
        Cell::Text(text) if text.len() < 16 => {
            text.iter().fold(1, |packed, &byte| packed << 8 | u128::from(byte))
        }
        _ => 0,
    }
}

impl Reader<'_> {
    pub(crate) fn record(&mut self, row: Row<'_>, record: &Record, day: i32) -> Result<(), Error> {
        let is = |column: Option<usize>, wanted: &[u8]| {
            column.map(|column| matches!(row.cell(column), Cell::Text(text) if text.eq_ignore_ascii_case(wanted)))
        };
        if is(record.period, b"D") == Some(false) {
            return Err(self
                .error("<PER> is not D, so these are weekly, monthly or intraday bars")
                .hint("Cascades needs daily closes"));
        }
        // BE is the same share while it trades under restrictions.
        if is(record.series, b"EQ") == Some(false) && is(record.series, b"BE") == Some(false) {
            if [b"BZ", b"SM", b"ST"].iter().any(|series| is(record.series, *series) == Some(true)) {
                self.has_minor_shares = true;
            }
            self.leave_out(
                Loss::OtherSeries,
                "row(s) of series other than the ordinary shares were left out",
            );
            return Ok(());
        }
        let is_fund = record.security_type.is_some_and(|column| is_fund(row.cell(column)));
        if is_fund && self.options.exclude_funds {
            self.leave_out(Loss::Fund, "row(s) of funds were left out");
            return Ok(());
        }
        let stock = self.stock(row, record, day)?;
        if is_fund {
            self.flagged.insert((concerns::FUNDS, stock));
        }
        let is_delisting = is(record.delisting_flag, b"Y") == Some(true);
        let delisting_return = self
            .side_number(row, record.delisting_return)
            .filter(|change| (-1.0..1e3).contains(change));
        if (is_delisting || delisting_return.is_some()) && !self.options.delisting_returns {
            self.flagged.insert((concerns::DELISTINGS, stock));
            if is_delisting {
                self.counts.fates.lose(Loss::Delisting, 1);
                return Ok(());
            }
        }
        self.counts.fates.used += 1;
        let value = match self.layout.content {
            Content::Prices => self.adjusted_price(row, record, (stock, day))?,
            Content::Returns(kind) => self.stated_return(row.cell(record.value), kind)?,
            Content::CrspReturns => self.crsp_return(row, record, (stock, day))?,
        };
        let value = if self.options.delisting_returns && self.histories[stock].is_return() {
            let last = if is_delisting { self.side_number(row, Some(record.value)) } else { None };
            with_delisting(value, delisting_return, last)
        } else {
            value
        };
        self.note_context(row, record, stock, day);
        if value.is_some() {
            if let Some(column) = record.multiplier {
                let factor = self.number(row.cell(column))?.unwrap_or(f64::NAN);
                self.histories[stock].multipliers.push(factor);
            }
            if let Some(Cell::Text(currency @ [_, ..])) =
                record.currency.map(|column| row.cell(column))
            {
                self.histories[stock].bases.note_currency(self.line as u32, currency);
            }
        }
        self.keep(stock, day, value);
        Ok(())
    }

    /// A number that is only evidence, so that a cell without one is no error.
    #[inline(always)]
    fn side_number(&self, row: Row<'_>, column: Option<usize>) -> Option<f64> {
        match number::read(row.cell(column?), self.conventions.decimal) {
            Reading::Number(number) if number.is_finite() => Some(number),
            _ => None,
        }
    }

    #[inline]
    fn note_context(&mut self, row: Row<'_>, record: &Record, stock: usize, day: i32) {
        if let Some(volume) = self.side_number(row, record.volume) {
            self.histories[stock].context.volumes.push((day, volume as f32));
        }
        if let Some(previous) = self.side_number(row, record.previous).filter(|&price| price > 0.0)
        {
            self.histories[stock].context.previous_closes.push((day, previous));
        }
        // Vendors write 0 or 1 on days without a split.
        if let Some(ratio) = self.side_number(row, record.split) {
            let splits = self.histories[stock].context.splits.get_or_insert_default();
            splits.extend((ratio > 1.0).then_some((day, ratio)));
        }
    }

    fn stock(&mut self, row: Row<'_>, record: &Record, day: i32) -> Result<usize, Error> {
        if record.keys.is_empty() {
            self.note_labels(row, record, 0, day);
            return Ok(0);
        }
        // Stocks come in runs or in cycles, so the one that followed last time is tried first.
        let expected = self.spellings.get(self.latest).map_or(0, |spelling| spelling.successor);
        let packed = match record.keys[..] {
            [column] => pack(row.cell(column)),
            _ => 0,
        };
        let is_expected = packed != 0
            && self.spellings.get(expected).is_some_and(|spelling| spelling.packed == packed);
        let place =
            if is_expected { expected } else { self.spelling(row, record, expected, packed)? };
        self.spellings[self.latest].successor = place;
        self.latest = place;
        let stock = self.spellings[place].stock;
        self.note_labels(row, record, stock, day);
        Ok(stock)
    }

    /// The place of the row's key among the spellings, to which a new one is added.
    fn spelling(
        &mut self,
        row: Row<'_>,
        record: &Record,
        expected: usize,
        packed: u128,
    ) -> Result<usize, Error> {
        self.key.clear();
        for &column in &record.keys {
            match row.cell(column) {
                Cell::Text(text) => self.key.extend_from_slice(text),
                cell => self.key.extend_from_slice(cell.text().as_bytes()),
            }
            self.key.push(0);
        }
        if self.spellings.get(expected).is_some_and(|spelling| spelling.key == self.key) {
            return Ok(expected);
        }
        if let Some(&place) = self.spelling_of.get(&self.key) {
            return Ok(place);
        }
        let stock = self.new_stock(row, record)?;
        self.spelling_of.insert(self.key.clone(), self.spellings.len());
        self.spellings.push(Spelling { key: self.key.clone(), packed, stock, successor: 0 });
        Ok(self.spellings.len() - 1)
    }

    #[inline]
    fn note_labels(&mut self, row: Row<'_>, record: &Record, stock: usize, day: i32) {
        let update = |column: usize, label: &mut Label| match row.cell(column) {
            _ if day <= label.day => {}
            Cell::Text([]) => {}
            Cell::Text(text) if text == label.text.as_bytes() => label.day = day,
            cell => *label = Label { day, text: cell.text() },
        };
        if let Some(column) = record.ticker.filter(|column| !record.keys.contains(column)) {
            update(column, &mut self.histories[stock].ticker);
        }
        if let Some(column) = record.sector {
            update(column, &mut self.histories[stock].sector);
        }
    }

    /// The history for a spelling of a key that has not been seen yet.
    fn new_stock(&mut self, row: Row<'_>, record: &Record) -> Result<usize, Error> {
        let is_ticker = record.ticker == record.keys.first().copied();
        // A gvkey loses its leading zeros in a spreadsheet.
        let part = |&column: &usize| {
            // NetEase puts an apostrophe before a code, to keep it text.
            let text = row.cell(column).text();
            text.trim_start_matches('\'').trim_start_matches(|c| c == '0' && !is_ticker).to_owned()
        };
        let parts: Vec<String> = record.keys.iter().map(part).collect();
        if parts[0].is_empty() {
            return Err(self.error("the row has no ticker").hint("remove any rows of totals; pandas saves the ticker NA as an empty cell unless it is read with keep_default_na=False"));
        }
        Ok(self
            .place_of(History::new(&parts.join("-"), self.layout.content, self.layout.adjustment))
            .0)
    }

    /// The place of the history with the same key. A new one is added, and a known one is handed back.
    pub(crate) fn place_of(&mut self, history: History) -> (usize, Option<History>) {
        if let Some(&stock) = self.stock_of.get(&history.key) {
            return (stock, Some(history));
        }
        self.stock_of.insert(history.key.clone(), self.histories.len());
        self.histories.push(history);
        (self.histories.len() - 1, None)
    }
}
