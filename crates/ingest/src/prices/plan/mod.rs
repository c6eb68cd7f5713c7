//! Which column plays which role: by the headings where they are known, and otherwise by the values.

mod build;
mod close;
mod compound;
mod datastream;
mod inference;
pub(crate) mod layout;

use crate::cell::fold;
use crate::error::{listed, quoted};
use crate::headings::{Role, is_currency};
use crate::prices::concerns;
use crate::prices::profile::conventions::{self, Conventions};
use crate::prices::profile::{Fields, Profile};
use crate::table::Table;
use crate::{Adjustment, Error, Options};
use build::no_such_column;
use close::Finding;
use inference::Inference;
use layout::{Content, Layout, Origin, Shape};

/// All that is needed to read a table's rows.
pub(crate) struct Plan {
    pub(crate) layout: Layout,
    pub(crate) conventions: Conventions,
}

pub(crate) fn plan(Profile { table, header }: &Profile, options: &Options) -> Result<Plan, Error> {
    let rows: Vec<Fields<'_>> =
        header.rows.iter().rev().map(|line| Fields::new(header, line.clone(), options)).collect();
    let mut layout = if options.wide {
        row_of_names(&rows).wide(None)
    } else if let Some(layout) = by_headings(&rows, table, options)? {
        layout
    } else if options.returns.is_some() {
        stated_returns(&rows, table, options)?
    } else {
        by_values(&rows, table, options)?
    };
    if let Some(kind) = options.returns {
        layout.content = Content::Returns(kind);
    }
    if options.adjusted {
        layout.adjustment = Adjustment::Full;
    }
    let scale_free = layout.content == Content::Prices;
    let conventions =
        conventions::settle(table, header, &layout.value_columns(), scale_free, options)?;
    Ok(Plan { layout, conventions })
}

/// `rows` are the rows of headings, the lowest first.
fn by_headings(
    rows: &[Fields<'_>],
    table: &Table,
    options: &Options,
) -> Result<Option<Layout>, Error> {
    let last = &rows[0];
    if let Some((fields, value)) =
        rows.iter().find_map(|fields| Some((fields, fields.price(options)?)))
    {
        if let Some(tickers) = fields.tickers_beside(rows, value) {
            return Ok(Some(fields.by_columns(&tickers, value)));
        }
        let ticker = guess_ticker(fields, table, options)?;
        return fields.by_rows(value, ticker, options, &table.source).map(Some);
    }
    if let Some(layout) = by_compound_headings(last, table, options)? {
        return Ok(Some(layout));
    }
    if let Some(name) = &options.price_column {
        return Err(no_such_column(&table.source, &last.line, name));
    }
    if let Some(choices) = datastream::choose(last.header) {
        return Ok(Some(last.datastream(choices)));
    }
    let Some(value) = last.only_numbers() else { return Ok(None) };
    let mut layout = last.by_rows(value, None, options, &table.source)?;
    layout.origin = Origin::Assumed;
    if fold(last.line.get(value)) != "value" && options.returns.is_none() {
        layout.concerns.add(concerns::GUESSED_CLOSE, quoted(last.line.get(value)));
    }
    Ok(Some(layout))
}

fn by_compound_headings(
    whole: &Fields<'_>,
    table: &Table,
    options: &Options,
) -> Result<Option<Layout>, Error> {
    // `Prev Close` beside `Open` and `High` is no stock called Prev.
    let plain_fields =
        whole.roles.iter().flatten().filter(|(role, _)| role.is_plain_field()).count();
    let parts = compound::split(whole, options);
    let Some(value) = parts.fields.price(options) else { return Ok(None) };
    let is_long = known_ticker(whole, options).is_some_and(|column| whole.holds_text(column))
        || (whole.headed().any(|column| whole.holds_text(column))
            && inference::dates_repeat(whole, table)?);
    if parts.name_stocks() && !is_long {
        return Ok((plain_fields < 2).then(|| parts.fields.by_columns(&parts.tickers, value)));
    }
    // The rest of the heading may change its meaning, as in `log_close` or `close_lag`. A currency does not.
    if !is_currency(&parts.tickers[value]) {
        return Ok(None);
    }
    let mut fields = Fields::new(whole.header, whole.line.clone(), options);
    fields.roles[value] = parts.fields.roles[value];
    fields.by_rows(value, guess_ticker(&fields, table, options)?, options, &table.source).map(Some)
}

fn known_ticker(fields: &Fields<'_>, options: &Options) -> Option<usize> {
    let named = options.ticker_column.as_ref().and(fields.find(Role::Ticker));
    fields.find(Role::Key).or(named).or(fields.ticker())
}

/// A column of tickers under an unknown heading, if the dates repeat.
fn guess_ticker(
    fields: &Fields<'_>,
    table: &Table,
    options: &Options,
) -> Result<Option<usize>, Error> {
    let has_candidates = fields
        .headed()
        .any(|column| fields.roles[column].is_none_or(|(role, _)| role == Role::Ticker));
    if known_ticker(fields, options).is_some()
        || options.ticker_column.is_some()
        || !has_candidates
        || !inference::dates_repeat(fields, table)?
    {
        return Ok(None);
    }
    Inference::new(fields, table, options)?.ticker()
}

/// Returns show nothing by their values, so only a ticker is looked for.
fn stated_returns(rows: &[Fields<'_>], table: &Table, options: &Options) -> Result<Layout, Error> {
    let fields = &rows[0];
    let guessed = guess_ticker(fields, table, options)?;
    let ticker = guessed.or(known_ticker(fields, options));
    let has_close = fields.find(Role::Close).or(fields.find(Role::AdjustedClose)).is_some();
    if ticker.is_none() && !has_close && !fields.has_fields_but_no_close() {
        return Ok(row_of_names(rows).wide(None));
    }
    let numbers: Vec<usize> = fields
        .headed()
        .filter(|&column| Some(column) != ticker && !fields.holds_text(column))
        .collect();
    if let [value] = numbers[..] {
        return fields.by_rows(value, guessed, options, &table.source);
    }
    let cause =
        format_args!("cannot tell which of {} holds the returns", listed(&fields.line.cells));
    Err(table.source.error(cause).at(fields.line.number).hint("name it with [price_column]"))
}

fn by_values(rows: &[Fields<'_>], table: &Table, options: &Options) -> Result<Layout, Error> {
    let fields = row_of_names(rows);
    if let (Some(name), None) = (&options.ticker_column, fields.find(Role::Ticker)) {
        return Err(no_such_column(&table.source, &fields.line, name));
    }
    if let Some(value) = fields.shared_heading()
        && let Some(tickers) = fields.tickers_beside(rows, value)
    {
        let mut layout = fields.by_columns(&tickers, value);
        layout.origin = Origin::Assumed;
        layout.concerns.add(concerns::GUESSED_CLOSE, quoted(fields.line.get(value)));
        return Ok(layout);
    }
    let inference = Inference::new(fields, table, options)?;
    // Among stocks, a column of whole prices can be headed ID or CODE.
    let is_named = |&column: &usize| fields.holds_text(column) || fields.line.get(column).len() > 4;
    let known = known_ticker(fields, options)
        .filter(|column| options.ticker_column.is_some() || is_named(column));
    let guessed = if known.is_some() { None } else { inference.ticker()? };
    let ticker = known.or(guessed);
    let is_lone_column = !fields.header.has_headings && fields.filled() == 1;
    let is_one_price = ticker.is_some() || fields.has_fields_but_no_close() || is_lone_column;
    match inference.prices(ticker, is_one_price)? {
        Finding::Close { column, is_adjusted } => {
            let mut layout = fields.by_rows(column, guessed, options, &table.source)?;
            if let Shape::Rows(record) = &mut layout.shape {
                record.previous = record.previous.filter(|_| !is_adjusted);
            }
            layout.origin = Origin::Close { is_adjusted };
            layout.concerns.add(concerns::GUESSED_CLOSE, quoted(fields.line.get(column)));
            Ok(layout)
        }
        Finding::Wide { .. } if !fields.header.has_headings => Err(table
            .source
            .error("the table has no headings")
            .at(fields.line.number)
            .hint("add a first row with `date` and the tickers, or pass [wide=true] if each column is a stock")),
        Finding::Wide { .. } if compound::are_other_fields(fields) => Err(table
            .source
            .error("the stocks' columns hold opens, highs, lows or quotes, and none is a close")
            .at(fields.line.number)
            .hint("add the closes, or name the field to use, such as `Bid`, with [price_column]")),
        Finding::Wide { .. } if compound::are_numbered_fields(fields) => Err(table
            .source
            .error("the headings number several highs and lows, which are no stocks")
            .at(fields.line.number)
            .hint("if the numbers stand for stocks, head each close like `AAPL.Close`")),
        Finding::Wide { derived, moving_as_one } => {
            let mut layout = fields.wide(Some(&derived));
            for column in moving_as_one {
                layout.concerns.add(concerns::MOVE_AS_ONE, quoted(fields.line.get(column)));
            }
            Ok(layout)
        }
    }
}

/// Datastream has a row of names and a row of codes; a title has too few cells.
fn row_of_names<'a>(rows: &'a [Fields<'a>]) -> &'a Fields<'a> {
    let named = |words: &[&str]| {
        rows.iter().find(|fields| {
            fields.filled() > 0
                && words.contains(&fold(fields.line.get(fields.header.date)).as_str())
        })
    };
    named(&["code", "ticker", "symbol"])
        .or_else(|| named(&["date", "dates"]))
        .or_else(|| named(&["name"]))
        .or_else(|| rows.iter().find(|fields| fields.filled() > 0))
        .unwrap_or(&rows[0])
}
