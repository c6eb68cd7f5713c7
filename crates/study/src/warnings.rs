//! Warnings that depend on the user's choice of window, universe and threshold.

use crate::Selection;
use crate::account::Holes;
use chrono::NaiveDate;
use failures::Failures;
use panel::{LeftOut, Panel, Returns, StockReturns, Universe, Warning, WarningKind};
use screening::{PriceLimit, Screening};

/// A threshold above this share of the limit is within reach of tick rounding.
const CLEAR_OF_LIMIT: f64 = 0.9;
/// A month of trading.
const STALE_AFTER_DAYS: usize = 20;

/// Says so if the default universe leaves out over a fifth of the stocks that trade in the window.
pub(crate) fn small_universe(
    panel: &Panel,
    left_out: &[LeftOut],
    selection: &Selection,
) -> Option<Warning> {
    let (&start, &end) = panel.dates().first().zip(panel.dates().last())?;
    let listings: Vec<(NaiveDate, NaiveDate)> = (left_out.iter())
        .filter_map(|stock| stock.first_date.zip(stock.last_date))
        .filter(|&(first, last)| first <= end && last >= start && (first > start || last < end))
        .collect();
    let kept = panel.stocks().len();
    let all = kept + listings.len();
    if selection.universe != Universe::Complete || 5 * listings.len() <= all {
        return None;
    }
    let mut arrivals: Vec<NaiveDate> = (listings.iter())
        .filter(|&&(first, last)| last >= end && first < end)
        .map(|&(first, _)| first)
        .collect();
    arrivals.sort_unstable();
    // The earliest start that keeps four fifths, or else all that a later start can keep.
    let needed = (4 * all).div_ceil(5) - kept;
    let later_start = arrivals.get(needed - 1).or(arrivals.last()).map_or(String::new(), |&from| {
        let count = kept + arrivals.partition_point(|&first| first <= from);
        format!("--from {from} keeps {count}, and ")
    });
    let message = format!(
        "Only {kept} of {all} stocks are studied, as the others are not listed all the way from {start} to {end}. \
        {later_start}--universe all keeps each stock for as long as it is listed."
    );
    Some(Warning::new(WarningKind::SmallUniverse, message))
}

/// Says so if holes hide over 1% of the `failures` or 2% of the `steps` between closes, or if the last day is only partly there.
pub(crate) fn lost_returns(
    panel: &Panel,
    holes: &Holes,
    steps: u64,
    failures: usize,
    selection: &Selection,
) -> Option<Warning> {
    let partial = panel.partial_days();
    let ends_partly = partial.last() == panel.dates().last();
    let mut sentences = Vec::new();
    if selection.horizon.get() == 1
        && (100 * holes.falls > failures as u64 || 50 * holes.count > steps)
    {
        sentences.push(format!(
            "{} of {steps} returns are not counted, as they pass over a trading day on which the stock has no close. \
            {} of them are falls of over {}% within a week.",
            holes.count,
            holes.falls,
            percent(selection.threshold),
        ));
    } else if !ends_partly {
        return None;
    }
    if partial.is_empty() {
        return Some(Warning::new(WarningKind::LostReturns, sentences.concat()));
    }
    sentences.push(format!(
        "A fifth or more of the listed stocks have no close on {}. If they traded then, add their closes; \
        if they keep another calendar, study them apart.",
        Warning::list(&partial)
    ));
    Some(Warning::new(WarningKind::PartialDay, sentences.join(" ")))
}

/// Says so if over 2% of the stocks have no return, as when a table of one day lies among the histories.
pub(crate) fn stocks_without_returns(returns: &Returns) -> Option<Warning> {
    let has_none = |stock: &&StockReturns| stock.values().iter().all(|change| change.is_nan());
    let tickers: Vec<&str> =
        returns.stocks().iter().filter(has_none).map(StockReturns::ticker).collect();
    let message = format!(
        "{} of the {} stocks have closes but no return: {}. They add to the number of stocks, and can never fail. \
        Add their other closes, or remove them.",
        tickers.len(),
        returns.stocks().len(),
        Warning::list(&tickers)
    );
    (50 * tickers.len() > returns.stocks().len())
        .then(|| Warning::new(WarningKind::LostReturns, message))
}

/// Says so if the dates that were set aside hide over 1% as many falls as the `failures`, in a market so thin that its
/// quiet days look like holidays. Elsewhere such falls are stray prices.
pub(crate) fn hidden_falls(
    hidden: u64,
    failures: usize,
    returns: &Returns,
    selection: &Selection,
) -> Option<Warning> {
    if selection.horizon.get() > 1 || 100 * hidden <= failures as u64 {
        return None;
    }
    let changes =
        || returns.stocks().iter().flat_map(StockReturns::values).filter(|change| !change.is_nan());
    let is_thin = 3 * changes().filter(|&&change| change == 0.0).count() > changes().count();
    let message = format!(
        "Over a third of the returns are zero, so a quiet day can pass for a holiday. {hidden} fall(s) of over {}% are on dates \
        that count as no trading days, and are undone by the next close. If the market was open then, study its liquid stocks alone.",
        percent(selection.threshold)
    );
    is_thin.then(|| Warning::new(WarningKind::LostReturns, message))
}

/// Says so if over 1% as many falls as the `failures` are `hidden` on weekdays that were set aside, though several stocks moved.
pub(crate) fn falls_of_other_calendars(
    hidden: u64,
    failures: usize,
    selection: &Selection,
) -> Option<Warning> {
    let message = format!(
        "{hidden} fall(s) of over {}% are not counted: they are on dates with too few closes to be trading days, and are partly undone \
        by the next close. If those stocks keep another calendar, study them apart.",
        percent(selection.threshold)
    );
    let matters = selection.horizon.get() == 1 && 100 * hidden > failures as u64;
    matters.then(|| Warning::new(WarningKind::LostReturns, message))
}

/// Says so if any failures pass over one of the `doubtful` dates, and so may be falls of two days.
pub(crate) fn falls_over_two_days(
    doubtful: &[NaiveDate],
    record: &Failures,
    returns: &Returns,
    selection: &Selection,
) -> Option<Warning> {
    let (mut dates, mut falls, mut counted) = (Vec::new(), 0, None);
    for date in doubtful {
        let next = returns.dates().partition_point(|other| other < date);
        let size = if next < record.days() { record.size_on(next).unwrap_or(0) } else { 0 };
        if size > 0 {
            dates.push(date);
            // Several such dates in a row have one next day.
            if counted.replace(next) != Some(next) {
                falls += size;
            }
        }
    }
    let message = format!(
        "Few stocks have a close on {}, so the market is taken as closed, though some of them moved. If it was open, {falls} of \
        the {} failures are changes over more than one day. Then add the missing closes.",
        Warning::list(&dates),
        record.count()
    );
    let matters = selection.horizon.get() == 1 && falls > 0;
    matters.then(|| Warning::new(WarningKind::PartialDay, message))
}

/// Says so if over 2% of the returns are zeros in long stretches, as when a halted or dead stock is padded.
pub(crate) fn stale_prices(returns: &Returns, selection: &Selection) -> Option<Warning> {
    let shortest = STALE_AFTER_DAYS.div_ceil(selection.horizon.get()).max(2);
    let (mut all, mut stale, mut tickers) = (0, 0, Vec::new());
    for stock in returns.stocks() {
        let known = stock.values().iter().filter(|change| !change.is_nan()).count();
        let stretches = stock.values().split(|&change| change != 0.0).map(<[f64]>::len);
        let still: usize = stretches.filter(|&length| length >= shortest).sum();
        all += known;
        if still > 0 {
            stale += still;
            tickers.push(stock.ticker());
        }
    }
    if 50 * stale <= all {
        return None;
    }
    let message = format!(
        "{}% of the returns are zeros in stretches of {STALE_AFTER_DAYS} days or more, in {}. \
        If those stocks did not trade then, P(F) is too low by that share, so blank those closes. \
        --exclude-suspects does that only for stocks that look dead.",
        percent(stale as f64 / all as f64),
        Warning::list(&tickers)
    );
    Some(Warning::new(WarningKind::StalePrices, message))
}

fn percent(share: f64) -> f64 {
    (1000.0 * share).round() / 10.0
}

/// Its size, and its period if it has one.
pub(crate) fn limit_in_words(found: PriceLimit) -> String {
    let period = found.period.map_or(String::new(), |(first, last)| {
        format!(", from about {first} to {last} and perhaps at other times")
    });
    format!("{}%{period}", percent(found.limit))
}

pub(crate) fn price_limit(screening: &Screening, selection: &Selection) -> Option<Warning> {
    let found = screening.price_limit?;
    let suggested = (200.0 * CLEAR_OF_LIMIT * found.limit + 1e-9).floor() / 2.0;
    if selection.horizon.get() > 1
        || selection.sigmas.is_some()
        || selection.threshold <= CLEAR_OF_LIMIT * found.limit + 1e-9
    {
        return None;
    }
    let effect = if selection.threshold > found.limit + 0.005 {
        "misses those days"
    } else {
        "counts or misses those days by tick rounding"
    };
    let scope = if found.period.is_some() {
        " for that period, or leave it out with --from or --to"
    } else {
        ""
    };
    let message = format!(
        "The exchange seems to limit a day's fall to {}: {} falls end within rounding of it. \
        Where that limit holds, a threshold of {}% {effect}, \
        and a deeper fall is likely a payout or a split, unless its stock has a wider limit. Use --threshold {suggested}% with --exclude-suspects{scope}.",
        limit_in_words(found),
        found.falls_at_limit,
        percent(selection.threshold),
    );
    Some(Warning::new(WarningKind::PriceLimit, message))
}

pub(crate) fn unit_changes(screening: &Screening) -> Option<Warning> {
    let changes: Vec<String> =
        screening.unit_changes.iter().map(|(ticker, date)| format!("{ticker} on {date}")).collect();
    let message = format!(
        "Prices rise or fall about a hundredfold in a day, as between pence and pounds: {}. \
        With --exclude-suspects these returns count as missing.",
        Warning::list(&changes)
    );
    (!changes.is_empty()).then(|| Warning::new(WarningKind::UnitChange, message))
}
