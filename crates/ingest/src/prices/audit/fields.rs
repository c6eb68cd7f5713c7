//! Series that bound one another are one stock's high, low and close, whether they came as columns, tickers or files.

use crate::error::listed;
use crate::headings::looks_like_ticker;
use crate::prices::concerns;
use crate::prices::join::Joined;
use crate::prices::plan::layout::WIDE;
use crate::prices::profile::{Bar, Logs};
use crate::source::file_name;
use crate::{Error, Options};

/// More series than this are a market, and not a few stocks' fields.
const MOST_SERIES: usize = 60;
const DAYS_COMPARED: usize = 250;
/// Over this many days, separate stocks do not stay within a day's move of one another.
const CONVINCING_DAYS: usize = 50;

pub(super) fn require_separate(
    joined: &mut Joined,
    input: &str,
    options: &Options,
) -> Result<(), Error> {
    let histories = &joined.histories;
    if histories.len() > MOST_SERIES || histories.iter().any(|history| history.is_return()) {
        return Ok(());
    }
    let logs = last_days(joined);
    let name = |column: usize| &histories[logs.places[column]].ticker.text;
    let overlap = |a: usize, b: usize| {
        logs.later_rows()
            .filter(|&row| (logs.change(a, row) - logs.change(b, row)).abs() > 0.0)
            .count()
    };
    let is_convincing = |bar: &Bar| {
        bar.is_noisy
            && bar.columns().skip(1).all(|column| overlap(bar.high, column) >= CONVINCING_DAYS)
    };
    // Among many pairs, one stays close for some months by chance.
    let days_for_pair = if histories.len() <= 3 { CONVINCING_DAYS } else { 3 * CONVINCING_DAYS };
    let bar = Bar::all(&logs).into_iter().find(is_convincing);
    // An open and a close, or a high and a low.
    let are_fields = |&[a, b]: &[usize; 2]| {
        let are_words = !looks_like_ticker(name(a)) && !looks_like_ticker(name(b));
        are_words && overlap(a, b) >= days_for_pair && logs.stay_near(a, b)
    };
    let pair =
        || (0..logs.columns.len()).flat_map(|a| (0..a).map(move |b| [b, a])).find(are_fields);
    let Some(columns) = bar.map(|bar| bar.columns().collect()).or_else(|| pair().map(Vec::from))
    else {
        return Ok(());
    };
    if options.wide {
        columns
            .into_iter()
            .for_each(|column| joined.concerns.add(concerns::BOUND_ONE_ANOTHER, name(column)));
        return Ok(());
    }
    let names = listed(columns.into_iter().map(name));
    let cause = format_args!(
        "{names} stay within a day's move of one another, so they are one stock's fields and not separate stocks"
    );
    Err(Error::new(input, cause)
        .hint("keep only the close, or if these are headings, name it with [price_column]"))
}

/// A few rows cannot show that columns are one stock's fields, but the other files of a folder may suggest it.
pub(super) fn name_wide_files(Joined { files, concerns, .. }: &mut Joined, options: &Options) {
    let single = files.accounts.iter().filter(|file| file.stocks == 1).count();
    if !options.wide && 2 * single > files.accounts.len() {
        for file in files.accounts.iter().filter(|file| file.layout == WIDE && file.stocks > 1) {
            concerns.add(concerns::WIDE_AMONG_SINGLE, file_name(&file.name));
        }
    }
}

fn last_days(Joined { histories, calendar, .. }: &Joined) -> Logs {
    let start = calendar.days.len().saturating_sub(DAYS_COMPARED);
    let follows: Vec<bool> = (start..calendar.days.len()).map(|day| day > start).collect();
    let mut logs = Logs { places: Vec::new(), columns: Vec::new(), follows };
    for (place, history) in histories.iter().enumerate() {
        let mut column = vec![f64::NAN; logs.follows.len()];
        for close in
            history.observations.iter().rev().take_while(|close| close.day >= calendar.days[start])
        {
            column[calendar.place_of(close.day) - start] = close.value.ln();
        }
        logs.places.push(place);
        logs.columns.push(column);
    }
    logs
}
