//! JSON records and JSON lines, as a table. Services wrap their records in many ways, which [`Records`] unwraps.

use super::grid::{Grid, Value};
use super::text::whole_text;
use crate::cell::Cell;
use crate::cell::date::Written;
use crate::error::{listed, quoted};
use crate::headings::{Role, looks_like_ticker, role_of};
use crate::{Error, Options, Source};
use foldhash::HashMap;
use serde_json::{Deserializer, Map, Value as Json};
use std::collections::BTreeSet;

type Object = Map<String, Json>;

const HEADING_KEYS: [&str; 3] = ["columns", "column_names", "fields"];
const ROW_KEYS: [&str; 4] = ["data", "items", "rows", "values"];

pub(super) fn is_json(head: &[u8]) -> bool {
    let byte_order_marks = [&b"\xef\xbb\xbf"[..], b"\xff\xfe", b"\xfe\xff"];
    let text = byte_order_marks.iter().find_map(|mark| head.strip_prefix(*mark)).unwrap_or(head);
    // UTF-16 has a zero byte beside each of these.
    let mut marks = text.iter().filter(|&&byte| byte != 0 && !byte.is_ascii_whitespace());
    matches!(
        (marks.next(), marks.next()),
        (Some(b'{'), _) | (Some(b'['), None | Some(b'{' | b'[' | b']'))
    )
}

pub(super) fn read(
    source: &Source,
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<Grid, Error> {
    let text = whole_text(source, options)?;
    // Python writes these, which JSON does not have.
    let text = [": NaN", ":NaN", ": Infinity", ": -Infinity"]
        .iter()
        .fold(text, |text, word| text.replace(word, ":null"));
    let (grid, columns, passed_over) = Default::default();
    let mut records = Records { source, grid, columns, count: 0, passed_over };
    for value in Deserializer::from_str(&text).into_iter::<Json>() {
        let value = value.map_err(|error| {
            let fault = source.error(format_args!("the JSON is damaged or cut short ({error})"));
            // A service's error message, saved in place of prices, has too few digits for one date.
            let digits = text.bytes().filter(u8::is_ascii_digit).count();
            fault.at(error.line() as u64).skippable_if(digits < 8)
        })?;
        records.add(&value, About::default())?;
    }
    if records.count < 2 && !records.columns.keys().any(|key| has_role(key, Role::Date)) {
        let error =
            source.error(format_args!("this JSON holds no table of records: {}", quoted(&text)));
        return Err(error
            .at(1)
            .hint("if a download failed, fetch the file again")
            .skippable_if(true));
    }
    notes.push("it is JSON, so the line numbers in messages count records".to_owned());
    if !records.passed_over.is_empty() {
        notes.push(format!("its other lists were not read: {}", listed(&records.passed_over)));
    }
    Ok(records.grid)
}

struct Records<'a> {
    source: &'a Source,
    /// The headings on line 0, and a record on each line after.
    grid: Grid,
    columns: HashMap<String, usize>,
    count: u64,
    /// The keys of lists that are unlike the records.
    passed_over: BTreeSet<String>,
}

/// What the wrappers around a record say of it.
#[derive(Clone, Copy, Default)]
struct About<'a> {
    ticker: Option<&'a str>,
    date: Option<&'a str>,
}

impl Records<'_> {
    /// Adds a record, or all those that `value` wraps.
    fn add(&mut self, value: &Json, about: About<'_>) -> Result<(), Error> {
        match value {
            Json::Array(items) if items.iter().all(is_plain) => {
                let names = Vec::from_iter((1..=items.len()).map(|at| format!("column {at}")));
                self.add_record(names.iter().map(String::as_str).zip(items), about)
            }
            Json::Array(items) => match &items[..] {
                [Json::Object(first), records @ Json::Array(_)] => {
                    self.add(records, About { ticker: ticker_of(first).or(about.ticker), ..about })
                }
                _ => items.iter().try_for_each(|item| self.add(item, about)),
            },
            Json::Object(object) if is_record(value) => self.add_record(fields(object), about),
            Json::Object(object) => {
                self.unwrap(object, About { ticker: ticker_of(object).or(about.ticker), ..about })
            }
            _ if about.date.is_some() => self.add_record([("value", value)], about),
            _ => Ok(()),
        }
    }

    fn unwrap(&mut self, object: &Object, about: About<'_>) -> Result<(), Error> {
        let array = |keys: &[&str]| keys.iter().find_map(|key| object.get(*key)?.as_array());
        if let (Some(headings), Some(rows)) = (array(&HEADING_KEYS), array(&ROW_KEYS))
            && rows.iter().all(Json::is_array)
        {
            let names = headings.iter().map(|heading| heading.get("name").unwrap_or(heading));
            let names = names.map(|name| name.as_str().unwrap_or_default());
            for (place, row) in rows.iter().filter_map(Json::as_array).enumerate() {
                let index = array(&["index"]).and_then(|index| Some(("index", index.get(place)?)));
                self.add_record(index.into_iter().chain(names.clone().zip(row)), about)?;
            }
            return Ok(());
        }
        if is_keyed_by_row(object) {
            let is_dated = is_keyed_by_date(object);
            for (key, row) in object {
                self.add(row, About { date: is_dated.then_some(key), ..about })?;
            }
            return Ok(());
        }
        if let Some(columns) = as_columns(object) {
            return self.add_columns(&columns, about);
        }
        let parts = || object.iter().filter(|(_, part)| !is_plain(part));
        let are_stocks = parts().all(|(key, _)| looks_like_ticker(key));
        let largest = parts().rev().map(|(_, part)| part).max_by_key(|part| records_in(part));
        for (key, part) in parts() {
            let is_alike = |other: &Json| {
                std::ptr::eq(part, other)
                    || (first_keys(part).is_some() && first_keys(part) == first_keys(other))
            };
            if are_stocks {
                self.add(part, About { ticker: Some(key), ..about })?;
            } else if largest.is_some_and(is_alike) {
                // Records that do not name their stocks go by the keys of their lists.
                let is_named = first_keys(part)
                    .is_some_and(|keys| keys.iter().any(|key| has_role(key, Role::Ticker)));
                let is_one_of_several = parts().filter(|(_, other)| is_alike(other)).count() > 1;
                let own = (is_one_of_several && !is_named).then_some(key.as_str());
                self.add(part, About { ticker: about.ticker.or(own), ..about })?;
            } else if part[0].is_object() || part[0].is_array() {
                self.passed_over.insert(key.clone());
            }
        }
        Ok(())
    }

    fn add_columns(&mut self, columns: &[(&str, &Json)], about: About<'_>) -> Result<(), Error> {
        let Some(labelled) = columns[0].1.as_object() else {
            for place in 0..records_in(columns[0].1) {
                self.add_record(columns.iter().map(|&(name, all)| (name, &all[place])), about)?;
            }
            return Ok(());
        };
        let is_dated = is_keyed_by_date(labelled);
        for key in labelled.keys() {
            let cells = columns.iter().map(|&(name, all)| (name, &all[key]));
            self.add_record(cells, About { date: is_dated.then_some(key), ..about })?;
        }
        Ok(())
    }

    fn add_record<'a>(
        &mut self,
        cells: impl IntoIterator<Item = (&'a str, &'a Json)>,
        about: About<'_>,
    ) -> Result<(), Error> {
        self.count += 1;
        for (name, text) in [("date", about.date), ("ticker", about.ticker)] {
            if let Some(text) = text {
                self.set(name, &Json::from(text))?;
            }
        }
        cells.into_iter().try_for_each(|(name, cell)| self.set(name, cell))
    }

    fn set(&mut self, name: &str, cell: &Json) -> Result<(), Error> {
        let next = self.columns.len();
        let column = self.columns.get(name).copied().unwrap_or(next);
        if column == next {
            self.columns.insert(name.to_owned(), column);
            self.grid.set(0, column, Value::Text(name.into()), self.source)?;
        }
        let value = match cell {
            Json::String(text) => Value::Text(text.as_str().into()),
            _ => Value::Other(cell.as_f64().map_or(Cell::BLANK, Cell::Number)),
        };
        self.grid.set(self.count, column, value, self.source)
    }
}

fn is_plain(value: &Json) -> bool {
    !value.is_array() && !value.is_object()
}

fn has_role(key: &str, wanted: Role) -> bool {
    role_of(key).is_some_and(|(role, _)| role == wanted)
}

/// A record's plain values. MongoDB wraps each date, as in `{"$date": ...}`.
fn fields(record: &Object) -> impl Iterator<Item = (&str, &Json)> {
    let unwrapped =
        record.iter().map(|(name, value)| (name.as_str(), value.get("$date").unwrap_or(value)));
    unwrapped.filter(|(_, value)| is_plain(value))
}

/// Whether an object is one record, and no wrapper of others.
fn is_record(value: &Json) -> bool {
    let Some(object) = value.as_object() else { return false };
    let has_date = object.keys().any(|key| has_role(key, Role::Date));
    let wraps =
        object.values().any(|part| part[0].is_object()) || object.values().all(Json::is_object);
    records_in(value) < 2 && (has_date || !wraps)
}

/// The keys of the first record within `value`.
fn first_keys(value: &Json) -> Option<BTreeSet<&String>> {
    match value {
        Json::Object(record) if is_record(value) => Some(record.keys().collect()),
        Json::Object(wrapper) => first_keys(wrapper.values().max_by_key(|part| records_in(part))?),
        _ => first_keys(value.get(0)?),
    }
}

/// Dates, or the row numbers of pandas.
fn is_keyed_by_row(object: &Object) -> bool {
    let is_row = |value: &Json| {
        is_plain(value)
            || value
                .as_object()
                .is_some_and(|record| record.values().all(is_plain) && !is_keyed_by_date(record))
    };
    is_keyed_by_date(object)
        || (object.len() > 1
            && object
                .iter()
                .take(5)
                .all(|(key, value)| key.parse::<u32>().is_ok() && is_row(value)))
}

fn is_keyed_by_date(object: &Object) -> bool {
    // A short number is a stock's code, and no spreadsheet's date.
    let is_date = |key: &String| key.len() > 7 && Written::of(Cell::Text(key.as_bytes())).is_some();
    !object.is_empty() && object.keys().take(5).all(is_date)
}

/// The length of the longest list within `value`.
fn records_in(value: &Json) -> usize {
    match value {
        Json::Array(items) => items.len().max(items.first().map_or(0, records_in)),
        Json::Object(object) if is_keyed_by_row(object) => object.len(),
        Json::Object(object) => object.values().map(records_in).max().unwrap_or(0),
        _ => 0,
    }
}

/// The ticker that a wrapper states, itself or in a part such as `meta`.
fn ticker_of(object: &Object) -> Option<&str> {
    let parts = object.values().filter(|part| records_in(part) < 20).filter_map(Json::as_object);
    let is_symbol = |key: &str| {
        has_role(key, Role::Ticker)
            && ["symbol", "ticker"].iter().any(|word| key.to_lowercase().ends_with(word))
    };
    let mut entries = [object].into_iter().chain(parts).flatten();
    entries
        .find_map(|(key, value)| value.as_str().filter(|name| !name.is_empty() && is_symbol(key)))
}

/// The longest lists, if each holds one field of all records. Yahoo keeps some in deeper parts.
fn as_columns(object: &Object) -> Option<Vec<(&str, &Json)>> {
    fn gather<'a>(object: &'a Object, columns: &mut Vec<(&'a str, &'a Json)>) {
        for (name, value) in object {
            match value {
                Json::Array(cells) if cells.iter().all(is_plain) => columns.push((name, value)),
                Json::Array(parts) if parts.len() == 1 => {
                    parts[0].as_object().into_iter().for_each(|part| gather(part, columns))
                }
                Json::Object(cells) if is_keyed_by_row(cells) && cells.values().all(is_plain) => {
                    columns.push((name, value))
                }
                Json::Object(part) => gather(part, columns),
                _ => {}
            }
        }
    }
    let longest = object.values().map(records_in).max()?;
    let mut columns = Vec::new();
    gather(object, &mut columns);
    columns.retain(|(_, cells)| records_in(cells) == longest || cells.is_object());
    columns.sort_by_key(|(_, cells)| std::cmp::Reverse(records_in(cells)));
    let starts_here = columns
        .iter()
        .any(|(name, cells)| object.get(*name).is_some_and(|own| std::ptr::eq(own, *cells)));
    (starts_here && records_in(columns[0].1) == longest).then_some(columns)
}
