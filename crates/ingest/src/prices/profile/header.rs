//! Finding the column of dates, and the row where the headings end and the data begin.

use super::paths::PathDay;
use crate::cell::date::{Written, order_of_successive_days, unix_unit};
use crate::cell::number::{has_decimals, is_number};
use crate::cell::{Cell, fold};
use crate::error::{listed, quoted};
use crate::headings::{Role, role_of};
use crate::prices::days::NEEDS_DAILY;
use crate::table::{Line, sheets};
use crate::{DateOrder, Error, Options, Source};
use std::collections::BTreeSet;

pub(crate) const LINES_NEEDED: usize = 60;
/// Headings take up to this many rows. Whatever lies above them is a title.
const MOST_HEADING_ROWS: usize = 4;

/// Stands for the column of dates where the file's path gives the date.
const NO_COLUMN: usize = usize::MAX / 2;

pub(crate) struct Header {
    pub(crate) date: usize,
    pub(crate) has_headings: bool,
    /// The day of every row, if the path gives it.
    pub(crate) path_day: Option<i32>,
    /// Ticks in a second, if the dates are Unix times.
    pub(crate) unix_unit: Option<f64>,
    /// Their order, if they are six digits.
    pub(crate) six_digits: Option<DateOrder>,
    /// The rows just above the data, top first. A table without any gets `column 1`, `column 2` and so on.
    pub(crate) rows: Vec<Line>,
    /// Every row above the data.
    pub(crate) above: Vec<Line>,
    pub(crate) data: Vec<Line>,
}

impl Header {
    pub(crate) fn first_line(&self) -> u64 {
        self.above.last().map_or(0, |line| line.number) + 1
    }

    /// Whether a column other than the main one holds dates, as where each stock has its own.
    pub(crate) fn holds_dates(&self, column: usize) -> bool {
        self.data.iter().take(3).any(|line| is_spelt_date(line.get(column)))
    }
}

fn written(text: &str) -> Option<Written> {
    Written::of(Cell::Text(text.as_bytes()))
}

fn is_spelt_date(text: &str) -> bool {
    matches!(written(text), Some(Written::Clear(_) | Written::Unordered { .. }))
}

/// Whether the dates are the headings, with one stock a row.
pub(crate) fn runs_across(lines: &[Line]) -> bool {
    let mostly_dates = |line: &&Line| {
        let dates = line.cells.iter().take(20).filter(|cell| is_spelt_date(cell)).count();
        dates >= 3 && 3 * dates >= 2 * line.width().min(20)
    };
    // A row of listing dates above the data does not turn the table.
    let runs_down = lines.iter().rev().take(2).all(|line| is_spelt_date(line.get(0)));
    lines.iter().take(10).filter(mostly_dates).count() == 1 && !runs_down
}

/// Whether the file has no rows, or only a header.
pub(crate) fn is_bare(lines: &[Line]) -> bool {
    let cells = || lines.iter().flat_map(|line| &line.cells);
    let ends_in_headings = lines.last().is_none_or(|last| {
        let is_heading =
            |cell: &String| matches!(role_of(cell), Some((Role::Date | Role::Close, _)));
        // yfinance repeats the ticker under each heading.
        let is_ticker_row =
            last.width() > 2 && last.cells[1..].iter().all(|cell| cell == last.get(1));
        last.cells.iter().any(is_heading) || (is_ticker_row && cells().any(is_heading))
    });
    lines.len() <= MOST_HEADING_ROWS && ends_in_headings && !cells().any(|cell| is_number(cell))
}

pub(crate) fn find(
    lines: &[Line],
    options: &Options,
    source: &Source,
    path_day: PathDay,
) -> Result<Header, Error> {
    let unnamed = || match path_day {
        PathDay::Known(_) => {
            by_content(lines, false).or_else(|| Some((NO_COLUMN, first_numbers(lines)?)))
        }
        PathDay::Unordered => by_content(lines, false),
        // Finam can leave out the headings over dates such as 240102.
        PathDay::None => by_content(lines, true).or_else(|| {
            let has_dates = |&column: &usize| six_digits(lines, column, options).is_some();
            Some(((0..lines.first()?.width().min(4)).find(has_dates)?, 0))
        }),
    };
    let Some((date, start)) =
        by_heading(lines, options).or_else(|| unnamed().filter(|_| options.date_column.is_none()))
    else {
        return Err(no_dates(lines, options, source, path_day));
    };
    let mut rows = lines[start.saturating_sub(MOST_HEADING_ROWS)..start].to_vec();
    // One cell above many is a title.
    let has_headings = rows.iter().any(|line| line.width() > 1 || lines[start].width() <= 2);
    if !has_headings {
        let cells = (1..=lines[start].width()).map(|place| format!("column {place}")).collect();
        rows = vec![Line { number: lines[start].number, cells }];
    }
    spread_merged_fields(&mut rows, date);
    let data = &lines[start..];
    // R writes no heading over its row names.
    if let Some(last) = rows.last_mut()
        && !last.get(0).is_empty()
        && data.iter().all(|line| line.cells.len() == last.cells.len() + 1)
        && date == 0
        && !matches!(role_of(last.get(0)), Some((Role::Date, _)))
        && data.iter().any(|line| line.width() > last.cells.len())
    {
        last.cells.insert(0, String::new());
    }
    let path_day = match path_day {
        PathDay::Known(day) if date == NO_COLUMN => Some(day),
        _ => None,
    };
    Ok(Header {
        date,
        has_headings,
        path_day,
        unix_unit: unix_unit(&numbers(data, date)),
        six_digits: six_digits(data, date, options),
        rows,
        above: lines[..start].to_vec(),
        data: data.to_vec(),
    })
}

fn no_dates(lines: &[Line], options: &Options, source: &Source, path_day: PathDay) -> Error {
    let Some(first) = lines.first() else {
        let is_sheet = sheets::is_workbook(source).unwrap_or(false);
        let cause = if is_sheet { "the sheet is empty" } else { "the file is empty" };
        return source.error(cause).skippable_if(true);
    };
    if is_bare(lines) {
        return source.error("the file has a header but no rows").skippable_if(true);
    }
    if let Some(line) = lines.last().filter(|_| (0..3).any(|column| holds_months(lines, column))) {
        let error = source.error("the dates name months and no days, so these are monthly bars");
        return error.at(line.number).hint(NEEDS_DAILY).skippable_if(true);
    }
    let has_close =
        (lines.iter().take(MOST_HEADING_ROWS).flat_map(|line| &line.cells)).any(|cell| {
            matches!(role_of(cell), Some((Role::Close | Role::AdjustedClose | Role::Return, _)))
        });
    // Dates in an unknown form start with digits and have more of them, as `600000.SH` has not. Prices have decimals.
    let is_odd_date = |cell: &String| {
        let rest = cell.trim_start_matches(|c: char| c.is_ascii_digit());
        rest.len() < cell.len() && rest.contains(|c: char| c.is_ascii_digit()) && !is_number(cell)
    };
    let last = &lines[lines.len() - 1].cells;
    let has_decimals = last.iter().any(|cell| has_decimals(cell));
    let has_odd_dates = has_decimals && last.iter().take(2).any(is_odd_date);
    let lacks_order = path_day == PathDay::Unordered && (has_close || has_decimals);
    let error = match &options.date_column {
        Some(name) if first.cells.iter().any(|heading| fold(heading) == fold(name)) => {
            source.error(format_args!("the column {} does not start with dates", quoted(name))).at(first.number)
        }
        Some(name) => source
            .error(format_args!("no column of dates is headed {}", quoted(name)))
            .hint(format_args!("the first row holds {}", listed(&first.cells))),
        None if lacks_order => source
            .error("the table has no column of dates, and the order of day and month in its name cannot be told")
            .hint("pass [date_order=dmy], mdy or ymd"),
        None => source
            .error(format_args!("found no column of dates in a table that starts {}", quoted(&first.cells.join(","))))
            .at(first.number)
            .hint("prices need their dates; [date_column] and [delimiter] override what was tried"),
    };
    error.skippable_if(
        !has_odd_dates && !(has_close && (lacks_order || options.date_column.is_some())),
    )
}

/// Whether the last rows have dates such as 2020-01, 202001, 2020M01 or Jan 2020.
fn holds_months(lines: &[Line], column: usize) -> bool {
    let is_month = |text: &str| {
        let text = text.replacen("M0", "-0", 1).replacen("M1", "-1", 1);
        let completed = [format!("{text}-28"), format!("28-{text}")];
        let is_packed = text.len() == 6
            && text.parse::<u32>().is_ok()
            && written(&format!("{text}28")).is_some();
        let has_year = text.len() > 5 && !is_number(&text) && written(&text).is_none();
        is_packed
            || (has_year
                && completed.iter().any(|date| {
                    written(date).is_some_and(|date| date.in_order(DateOrder::Dmy).is_some())
                }))
    };
    lines.len() > 2 && lines[lines.len() / 4..].iter().all(|line| is_month(line.get(column)))
}

/// The order of dates such as 201001. If they can be months, only the user can tell.
fn six_digits(lines: &[Line], column: usize, options: &Options) -> Option<DateOrder> {
    let cells: BTreeSet<&str> = lines.iter().map(|line| line.get(column)).collect();
    let dates: Option<Vec<Written>> =
        cells.iter().map(|cell| Written::of_digits(cell).filter(|_| cell.len() == 6)).collect();
    let dates = dates.filter(|_| !holds_months(lines, column) || options.date_order.is_some())?;
    options.date_order.or_else(|| order_of_successive_days(&dates))
}

fn numbers(lines: &[Line], column: usize) -> Vec<f64> {
    lines.iter().filter_map(|line| line.get(column).parse().ok()).collect()
}

/// The first row with a number, in a table of one day.
fn first_numbers(lines: &[Line]) -> Option<usize> {
    lines.iter().position(|line| line.width() > 1 && line.cells.iter().any(|cell| is_number(cell)))
}

/// A spreadsheet writes `Close` once, merged over all the tickers below it.
fn spread_merged_fields(rows: &mut [Line], date: usize) {
    for row in 1..rows.len() {
        for column in (1..rows[row].width()).filter(|&column| column != date && column - 1 != date)
        {
            let (upper, lower) = (&rows[row - 1], &rows[row]);
            let left = upper.get(column - 1);
            if upper.get(column).is_empty()
                && !lower.get(column).is_empty()
                && (role_of(left).is_some() || upper.get(date) == "Price")
            {
                let (left, cells) = (left.to_owned(), &mut rows[row - 1].cells);
                cells.resize(cells.len().max(column + 1), String::new());
                cells[column] = left;
            }
        }
    }
}

/// The column headed as dates that has dates under it, and the first row of them.
fn by_heading(lines: &[Line], options: &Options) -> Option<(usize, usize)> {
    let rank = |heading: &str| match &options.date_column {
        Some(name) => (fold(name) == fold(heading)).then_some(0),
        None => role_of(heading).filter(|&(role, _)| role == Role::Date).map(|(_, rank)| rank),
    };
    lines.iter().enumerate().filter(|(_, line)| line.cells.len() > 1).find_map(|(row, line)| {
        let near = &lines[row + 1..lines.len().min(row + 1 + MOST_HEADING_ROWS)];
        // A title such as `Date, 2024-01-01` has a date of its own. A ticker such as DAY has prices under it.
        if line.cells.iter().take(3).any(|cell| is_spelt_date(cell)) {
            return None;
        }
        let holds_dates = |column: usize| {
            let any = |test: fn(&str) -> bool, column: usize| {
                near.iter().any(|line| test(line.get(column)))
            };
            let is_numeric = any(|text| written(text).is_some(), column)
                || unix_unit(&numbers(&lines[row + 1..], column)).is_some()
                || six_digits(&lines[row + 1..], column, options).is_some();
            any(is_spelt_date, column) || (is_numeric && !any(is_spelt_date, 0))
        };
        let (_, column) = line
            .cells
            .iter()
            .enumerate()
            .filter_map(|(column, cell)| Some((rank(cell)?, column)))
            .filter(|&(_, column)| holds_dates(column))
            .min()?;
        // A damaged first date, or a row of numbers without one, is data too and will be reported.
        let is_data = |line: &Line| {
            line.get(column).contains(|c: char| c.is_ascii_digit())
                || line.cells.iter().any(|cell| has_decimals(cell))
        };
        Some((column, row + 1 + near.iter().position(is_data)?))
    })
}

/// Whether a column of plain numbers steps from day to day, or stays on a few, as volumes and codes do not.
fn steps_like_dates(lines: &[Line], column: usize) -> bool {
    let values = numbers(lines, column);
    let day = |&value: &f64| Some(Written::of(Cell::Number(value))?.resolve(None)?.day);
    // Spreadsheets' serial numbers look too much like codes to be told by their values.
    let days: Option<Vec<i32>> =
        values.iter().map(|value| day(value).filter(|_| value.abs() > 1e6)).collect();
    let mut days = days.unwrap_or_default();
    days.sort_unstable();
    days.dedup();
    let short_steps = days.windows(2).filter(|pair| pair[1] - pair[0] <= 4).count();
    let is_daily = days.len() > 2 && 4 * short_steps >= 3 * (days.len() - 1);
    let are_few_days = days.len() <= 5
        && !days.is_empty()
        && values.len() > 10
        && (18e6..22e6).contains(&values[0]);
    2 * values.len() > lines.len() && (is_daily || are_few_days || unix_unit(&values).is_some())
}

/// The first column that mostly holds dates, and the first row of them.
/// With `trust_first`, any numbers in the first column will do if they could be dates.
fn by_content(lines: &[Line], trust_first: bool) -> Option<(usize, usize)> {
    let later = &lines[lines.len() / 2..];
    let mostly = |column: usize, test: fn(&str) -> bool| {
        2 * later.iter().filter(|line| test(line.get(column))).count() > later.len()
    };
    let width = later.iter().map(Line::width).max()?;
    let whole_date = |text: &str| !text.contains('.') && written(text).is_some();
    let first_is_other_field = lines.iter().any(|line| {
        let is_other = |(role, _)| role != Role::Date && role != Role::Ticker;
        fold(line.get(0)) == "id" || role_of(line.get(0)).is_some_and(is_other)
    });
    let column = (0..width)
        .find(|&column| mostly(column, is_spelt_date))
        .or_else(|| (0..width.min(100)).find(|&column| steps_like_dates(lines, column)))
        .or_else(|| (trust_first && mostly(0, whole_date) && !first_is_other_field).then_some(0))?;
    let is_unix = unix_unit(&numbers(lines, column)).is_some();
    let mut start = lines.iter().position(|line| {
        let is_date =
            written(line.get(column)).is_some() || (is_unix && is_number(line.get(column)));
        is_date && (line.width() > 1 || line.number > lines[0].number)
    })?;
    while start > 0
        && lines[start - 1].get(column).starts_with(|c: char| c.is_ascii_digit())
        && lines[start - 1].cells.iter().skip(1).any(|cell| is_number(cell))
    {
        start -= 1;
    }
    Some((column, start))
}
