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
        let (mut holes, mut closures, mut weeks) = (Vec::new(), Vec::new(), Vec::new());
        for day in 1..self.dates.len() {
            let (before, after) = (self.dates[day - 1], self.dates[day]);
            let days_apart = (after - before).num_days();
            let is_weekly = self.is_among_weekly_dates(day);
            if days_apart <= ORDINARY_DAYS && !is_weekly {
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
            if is_weekly {
                spanning.for_each(|series| series.breaks.push(after));
                weeks.push(after);
            } else if days_apart > longest_closure(before) {
                spanning.for_each(|series| series.breaks.push(after));
                holes.push(stretch);
            } else {
                closures.push(stretch);
            }
        }
        let mut warnings = Vec::new();
        if !holes.is_empty() {
            let message = format!(
                "The dates skip from {}. A change over so long is no one-day return, so it counts as missing. \
                If the market was open then, add the missing days.",
                Warning::list(&holes)
            );
            warnings.push(Warning::new(WarningKind::CalendarGap, message));
        }
        if let Some((first, last)) = weeks.first().zip(weeks.last()) {
            let message = format!(
                "{} closes from {first} to {last} come about weekly or more seldom. Their changes are no one-day returns, \
                so they count as missing.",
                weeks.len()
            );
            warnings.push(Warning::new(WarningKind::CalendarGap, message));
        }
        if !closures.is_empty() {
            let message = format!(
                "The dates skip from {}. That is short enough for a holiday, so the change counts as one day's return. \
                If the market was open then, add the missing days.",
                Warning::list(&closures)
            );
            warnings.push(Warning::new(WarningKind::LongClosure, message));
        }
        warnings.extend(self.scattered_absences());
        warnings
    }

    /// Any one absent day could be a holiday, but no exchange has so many. Longer gaps have their own warnings.
    fn scattered_absences(&self) -> Option<Warning> {
        const MOST_HOLIDAYS: f64 = 0.15;
        const FEWEST_STEPS: usize = 40;
        let mut counts = [0; 7];
        self.dates.iter().for_each(|date| counts[date.weekday() as usize] += 1);
        let is_usual = |date: &NaiveDate| 10 * counts[date.weekday() as usize] > self.dates.len();
        let (mut steps, mut absent) = (0, 0);
        for day in (1..self.dates.len()).filter(|&day| !self.is_among_weekly_dates(day)) {
            let (before, after) = (self.dates[day - 1], self.dates[day]);
            if (after - before).num_days() <= ORDINARY_DAYS {
                let between = before.iter_days().skip(1).take_while(|date| *date < after);
                (steps, absent) = (steps + 1, absent + between.filter(is_usual).count());
            }
        }
        let share = absent as f64 / (steps + absent) as f64;
        let message = format!(
            "Leaving long gaps aside, {:.0}% of the working days have no close, which is more than holidays usually explain. A change of \
            price over such days counts as one day's return, so falls may be too many. If the market was open, add the missing days.",
            100.0 * share
        );
        let has_prices = self.stocks.iter().any(|series| !series.evidence.one_day_returns);
        (has_prices && steps >= FEWEST_STEPS && share > MOST_HOLIDAYS)
            .then(|| Warning::new(WarningKind::CalendarGap, message))
    }

    /// Whether the step to `day` is one of four or more in a row that each pass over most of a week.
    fn is_among_weekly_dates(&self, day: usize) -> bool {
        let is_long = |&day: &usize| (self.dates[day] - self.dates[day - 1]).num_days() >= 5;
        let earlier = (1..day).rev().take(3).take_while(is_long).count();
        let from_here = (day..self.dates.len()).take(4).take_while(is_long).count();
        from_here > 0 && earlier + from_here >= 4
    }
}
