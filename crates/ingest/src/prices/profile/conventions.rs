//! The order within dates and the decimal mark, each settled once for a whole file.

use super::header::Header;
use crate::cell::Cell;
use crate::cell::date::{Written, is_of_taiwan};
use crate::cell::number::{self, DecimalEvidence, Reading};
use crate::cell::stamp::{Stamp, from_day};
use crate::error::quoted;
use crate::prices::days::Days;
use crate::table::Table;
use crate::{DateOrder, Decimal, Error, Options};

pub(crate) struct Conventions {
    /// `None` if the dates seen need no order.
    pub(crate) order: Option<DateOrder>,
    pub(crate) decimal: Decimal,
    path_day: Option<i32>,
    unix_unit: Option<f64>,
    six_digits: Option<DateOrder>,
    /// Whether a year such as 100 shows that 99 is 2010.
    counts_as_taiwan: bool,
}

impl Conventions {
    /// Whether the path gives the date of all rows.
    pub(crate) fn has_one_day(&self) -> bool {
        self.path_day.is_some()
    }

    /// The date of a row whose column of dates holds `cell`.
    #[inline]
    pub(crate) fn stamp(&self, cell: Cell<'_>) -> Option<Stamp> {
        if let Some(day) = self.path_day {
            return Some(Stamp { day, time: 0 });
        }
        if let Some(unit) = self.unix_unit
            && let Reading::Number(ticks) = number::read(cell, Decimal::Point)
        {
            return Stamp::from_unix(ticks / unit);
        }
        if let Some(order) = self.six_digits {
            return Written::of_digits(&cell.text())?.in_order(order);
        }
        let written = Written::of(cell)?;
        if self.counts_as_taiwan { written.in_taiwan() } else { written.resolve(self.order) }
    }
}

/// Reads on until both are clear, which in most files is the first row.
/// `scale_free` says that multiplying every number in `columns` by 1,000 would change no result.
pub(crate) fn settle(
    table: &Table,
    header: &Header,
    columns: &[usize],
    scale_free: bool,
    options: &Options,
) -> Result<Conventions, Error> {
    let wanted = [columns, &[header.date]].concat();
    let needs_no_order =
        header.path_day.or(header.unix_unit.map(|_| 0)).or(header.six_digits.map(|_| 0));
    let mut marks = DecimalEvidence::new(options.decimal);
    let mut order = options.date_order;
    let mut doubtful: Option<(u64, String, Written)> = None;
    let (mut typed, mut counts_as_taiwan) = (false, false);
    // The days that the dates would be, with the day first and with the month first.
    let mut readings = [Days::default(), Days::default()];
    table.rows_of(None, Some(&wanted), |line, row| {
        let written = match needs_no_order {
            Some(day) => Some(Written::Clear(Stamp { day, time: 0 })),
            None => Written::of(row.cell(header.date)),
        };
        let Some(written) = written.filter(|_| line >= header.first_line()) else {
            return Ok(true);
        };
        if let (Written::Unordered { .. }, None) = (written, order) {
            match (written.in_order(DateOrder::Dmy), written.in_order(DateOrder::Mdy)) {
                (Some(_), None) => order = Some(DateOrder::Dmy),
                (None, Some(_)) => order = Some(DateOrder::Mdy),
                (Some(a), Some(b)) => {
                    readings[0].insert(a.day);
                    readings[1].insert(b.day);
                    if a != b && doubtful.is_none() {
                        doubtful = Some((line, row.cell(header.date).text(), written));
                    }
                }
                _ => {}
            }
        }
        columns.iter().for_each(|&column| marks.weigh(row.cell(column), line));
        typed = typed
            || (table.is_columnar()
                && columns.iter().any(|&column| matches!(row.cell(column), Cell::Number(_))));
        counts_as_taiwan |= matches!(row.cell(header.date), Cell::Text(text) if str::from_utf8(text).is_ok_and(is_of_taiwan));
        let dates_are_clear = (order.is_some() && !written.starts_with_short_year())
            || (doubtful.is_none() && !matches!(written, Written::Unordered { .. }));
        Ok(!(dates_are_clear && (marks.is_settled() || typed)))
    })?;
    // So many dates without a day after the 12th are the starts of months, whichever way round they are written.
    let dates = if order.is_none() { readings[0].list().len() } else { 0 };
    if dates > 12 || (dates >= 8 && readings.iter().all(Days::has_weekend)) {
        readings
            .iter()
            .try_for_each(|days| days.require_daily(table.source.name()))
            .map_err(|error| error.skippable_if(true))?;
    }
    let order = match (order, doubtful) {
        (Some(_), _) | (None, None) => order,
        // Nobody writes the month first with dots.
        (None, Some((_, _, Written::Unordered { dotted: true, .. }))) => Some(DateOrder::Dmy),
        (None, Some((line, text, written))) => {
            let [dmy, mdy] = [DateOrder::Dmy, DateOrder::Mdy].map(|order| {
                from_day(written.in_order(order).map_or(0, |stamp| stamp.day)).format("%-d %B")
            });
            let error = table
                .source
                .error(format_args!("cannot tell whether {} is {dmy} or {mdy}", quoted(&text)))
                .at(line);
            return Err(error.hint(
                "no date in the file has a day above 12; pass [date_order=dmy] or [date_order=mdy]",
            ));
        }
    };
    Ok(Conventions {
        order,
        path_day: header.path_day,
        unix_unit: header.unix_unit,
        six_digits: header.six_digits,
        counts_as_taiwan,
        decimal: marks.verdict(&table.source, table.delimiter() == Some(b';'), scale_free)?,
    })
}
