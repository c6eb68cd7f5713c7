//! Long stretches without prices: closures of the exchange, or holes in the data.

use crate::{Panel, Warning, WarningKind};
use chrono::{Datelike, NaiveDate};

/// New York's closure of September 2001 put two closes this far apart.
const ORDINARY_DAYS: i64 = 7;
/// Lunar New Year, Golden Week and Eid put them up to this far apart.
const HOLIDAY_DAYS: i64 = 14;
/// Until 2002 China's exchanges closed for up to three weeks at lunar New Year.
const OLD_NEW_YEAR_DAYS: i64 = 21;

fn longest_closure(after: NaiveDate) -> i64 {
    let near_lunar_new_year = (15..=51).contains(&after.ordinal());
    if after.year() <= 2002 && near_lunar_new_year { OLD_NEW_YEAR_DAYS } else { HOLIDAY_DAYS }
}

impl Panel {
    /// Makes returns unknown where they would span more than any holiday, and says so.
    pub fn break_at_holes(&mut self) -> Vec<Warning> {
        let (mut holes, mut closures) = (Vec::new(), Vec::new());
        for day in 1..self.dates.len() {
            let (before, after) = (self.dates[day - 1], self.dates[day]);
            let days_apart = (after - before).num_days();
            if days_apart <= ORDINARY_DAYS {
                continue;
            }
            let mut spanning = (self.stocks.iter_mut())
                .filter(|series| !series.evidence.one_day_returns)
                .filter(|series| series.span().contains(&(day - 1)) && series.span().contains(&day))
                .peekable();
            if spanning.peek().is_none() {
                continue;
            }
            let stretch = format!("{before} to {after}");
            if days_apart > longest_closure(before) {
                spanning.for_each(|series| series.breaks.push(after));
                holes.push(stretch);
            } else {
                closures.push(stretch);
            }
        }
        let mut warnings = Vec::new();
        if !holes.is_empty() {
            let message = format!(
                "There are no prices from {}. A change over so long is no one-day return, so it counts as missing. \
                If the market was open then, add the missing days.",
                Warning::list(&holes)
            );
            warnings.push(Warning::new(WarningKind::CalendarGap, message));
        }
        if !closures.is_empty() {
            let message = format!(
                "There are no prices from {}. That is short enough for a holiday, so the change counts as one day's return. \
                If the market was open then, add the missing days.",
                Warning::list(&closures)
            );
            warnings.push(Warning::new(WarningKind::LongClosure, message));
        }
        warnings
    }
}
