//! Headings that join a field and a ticker, such as `AAPL.Close`, `Close_AAPL` or `('Close', 'AAPL')`.

use crate::Options;
use crate::cell::fold;
use crate::headings::{SEPARATORS, is_currency, looks_like_ticker, role_of};
use crate::prices::profile::Fields;
use crate::table::Line;
use foldhash::HashSet;

/// A row of headings, taken apart.
pub(super) struct Parts<'a> {
    pub(super) fields: Fields<'a>,
    /// What each heading holds besides its field; empty if that is unknown.
    pub(super) tickers: Vec<String>,
}

impl Parts<'_> {
    /// Whether the other parts name stocks, as those of `close_usd` and `close_local` do not.
    pub(super) fn name_stocks(&self) -> bool {
        let names: HashSet<&String> = self.tickers.iter().filter(|name| !name.is_empty()).collect();
        let is_lone_word = names.len() == 1 && !names.iter().any(|name| looks_like_ticker(name));
        !is_lone_word && !names.iter().all(|name| is_currency(name))
    }
}

pub(super) fn split<'a>(whole: &Fields<'a>, options: &Options) -> Parts<'a> {
    let is_field = |text: &str| match &options.price_column {
        Some(name) => fold(name) == fold(text),
        None => text.len() > 4 && role_of(text).is_some_and(|(role, _)| role.gives_prices()),
    };
    let by_field = |heading: &String| {
        let suffix =
            cuts(heading).find(|(_, after)| is_field(after)).map(|(ticker, field)| (field, ticker));
        let prefix = cuts(heading).rfind(|(before, _)| is_field(before));
        [suffix, prefix]
            .into_iter()
            .flatten()
            .max_by_key(|(field, _)| field.len())
            .unwrap_or_default()
    };
    let (mut cells, mut tickers): (Vec<String>, Vec<String>) =
        whole.line.cells.iter().map(by_field).unzip();
    // With the tickers known, the other fields can be told from them.
    let known: HashSet<String> = tickers.iter().cloned().collect();
    for (column, heading) in whole.line.cells.iter().enumerate() {
        let mut either_way = cuts(heading)
            .flat_map(|(before, after)| [(before.clone(), after.clone()), (after, before)]);
        if tickers[column].is_empty()
            && let Some((field, ticker)) =
                either_way.find(|(_, ticker)| !ticker.is_empty() && known.contains(ticker))
        {
            (cells[column], tickers[column]) = (field, ticker);
        }
    }
    let line = Line { number: whole.line.number, cells };
    Parts { fields: Fields::new(whole.header, line, options), tickers }
}

/// Whether most headings join a name with one of several fields that are no close, or the only tickers come with such a field.
pub(super) fn are_other_fields(whole: &Fields<'_>) -> bool {
    const FIELDS: [&str; 5] = ["open", "high", "low", "bid", "ask"];
    let field_of = |column: usize| {
        let mut parts = cuts(whole.line.get(column)).flat_map(<[String; 2]>::from);
        parts.find_map(|part| FIELDS.into_iter().find(|&field| fold(&part) == field))
    };
    let fields: Vec<&str> = whole.headed().filter_map(field_of).collect();
    // LOW, OPEN and BID are tickers too, as in `LOW_US`. So the field's partners must be several tickers, and no small part of the table.
    let partner = |column: usize| {
        let mut either_way =
            cuts(whole.line.get(column)).flat_map(|(a, b)| [(a.clone(), b.clone()), (b, a)]);
        either_way.find(|(field, other)| {
            FIELDS.contains(&fold(field).as_str()) && looks_like_ticker(other)
        })
    };
    let tickers: HashSet<String> = whole.headed().filter_map(partner).map(|pair| pair.1).collect();
    let has_bare_ticker = whole.headed().any(|column| looks_like_ticker(whole.line.get(column)));
    (2 * fields.len() > whole.filled() && fields.iter().any(|&field| field != fields[0]))
        || (tickers.len() >= 2 && 20 * tickers.len() > whole.filled() && !has_bare_ticker)
}

/// Whether there are headings such as `High1`, `Low1` and `High2`. The numbers may count stocks, or days back.
pub(super) fn are_numbered_fields(whole: &Fields<'_>) -> bool {
    let count = |field: &str| {
        let is_numbered = |column: &usize| {
            let heading = fold(whole.line.get(*column));
            heading.strip_prefix(field).is_some_and(|number| number.parse::<u32>().is_ok())
        };
        whole.headed().filter(is_numbered).count()
    };
    count("high").min(count("low")) >= 2
}

/// Each way to cut a heading in two.
fn cuts(heading: &str) -> impl DoubleEndedIterator<Item = (String, String)> {
    let trim = |part: &str| part.trim_matches(|c| "()', ".contains(c)).to_owned();
    heading
        .match_indices(SEPARATORS)
        .map(move |(at, _)| (trim(&heading[..at]), trim(&heading[at + 1..])))
}
