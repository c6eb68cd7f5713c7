//! Telling trading days from stray rows and padded holidays.

use crate::Panel;
use chrono::{Datelike, NaiveDate, Weekday};
use serde::{Deserialize, Serialize};

const LEAST_SHARE_TRADING: f64 = 0.1;
/// Padded holidays on the London exchange repeat 80% of closes or more, its quietest real days 55%.
const LEAST_SHARE_PADDED: f64 = 0.8;
/// Under this many stocks, a padded day must repeat every close.
const FEW_STOCKS: u32 = 20;
/// In fewer weeks, Fridays without a move could be holidays.
const FEWEST_WEEKS: u32 = 20;
const CHANCE_OF_COINCIDENCE: f64 = 1e-3;
/// A date is set against this many others around it, of which most are trading days.
const NEIGHBOURS: usize = 20;
/// A stock that stops this close to either end of the data still counts as listed there.
const EDGE_DAYS: i64 = 4;
/// Without hindsight, a stock counts as listed for this long after its latest close.
const LISTED_FOR_DAYS: i64 = 10;

/// Why a date is no trading day.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Closure {
    /// Few of the stocks then listed have a close.
    FewCloses,
    /// Nearly every close repeats the one before.
    Padded,
}

/// A date that was set aside.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ClosedDay {
    /// The date.
    pub date: NaiveDate,
    /// Why the market counts as closed.
    pub reason: Closure,
}

#[derive(Clone, Copy, Default)]
struct DayCounts {
    listed: u32,
    closes: u32,
    compared: u32,
    repeated: u32,
}

#[derive(Default)]
struct Weekdays {
    /// For each day of the week, the stocks that moved and the stocks listed.
    counts: [(u64, u64); 7],
    weeks: u32,
}

impl Weekdays {
    fn add(&mut self, weekday: Weekday, day: &DayCounts) {
        self.counts[weekday as usize].0 += u64::from(day.compared - day.repeated);
        self.counts[weekday as usize].1 += u64::from(day.listed);
        self.weeks += u32::from(weekday == Weekday::Wed);
    }

    fn is_day_off(&self, weekday: Weekday) -> bool {
        let [(moved, listed), midweek] =
            [weekday, Weekday::Wed].map(|day| self.counts[day as usize]);
        match weekday {
            Weekday::Sat | Weekday::Sun => 2 * moved <= listed.max(midweek.1),
            // Some exchanges rest on Fridays, and a change of time zone moves Sunday's padding to Monday.
            Weekday::Fri | Weekday::Mon => {
                self.weeks >= FEWEST_WEEKS && 2 * listed >= midweek.1 && 20 * moved < midweek.0
            }
            _ => false,
        }
    }
}

impl Panel {
    /// Removes the dates that are no trading days, and returns them.
    pub fn drop_closed_days(&mut self) -> Vec<ClosedDay> {
        let counts = self.day_counts();
        let total = |field: fn(&DayCounts) -> u32| -> f64 {
            counts.iter().map(|day| f64::from(field(day))).sum()
        };
        let usual = (total(|day| day.repeated) + 0.5) / (total(|day| day.compared) + 1.0);
        let mut weekdays = Weekdays::default();
        counts.iter().zip(&self.dates).for_each(|(day, date)| weekdays.add(date.weekday(), day));
        let reason = |(place, date): (usize, &NaiveDate)| {
            let start =
                place.saturating_sub(NEIGHBOURS / 2).min(counts.len().saturating_sub(NEIGHBOURS));
            let is_day_off = weekdays.is_day_off(date.weekday());
            counts[place].closure(is_day_off, usual, &counts[start..])
        };
        let reasons: Vec<Option<Closure>> = self.dates.iter().enumerate().map(reason).collect();
        self.drop_days(&reasons)
    }

    /// The same, but each date is judged by the closes up to that date alone, as a forecast requires.
    pub fn drop_closed_days_without_hindsight(&mut self) -> Vec<ClosedDay> {
        let (mut repeated, mut compared) = (0.5, 1.0);
        let mut weekdays = Weekdays::default();
        let mut reasons = Vec::new();
        let counts = self.day_counts_without_hindsight();
        for (place, (day, date)) in counts.iter().zip(&self.dates).enumerate() {
            weekdays.add(date.weekday(), day);
            let is_day_off = day.compared > 0 && weekdays.is_day_off(date.weekday());
            repeated += f64::from(day.repeated);
            compared += f64::from(day.compared);
            let before = &counts[place.saturating_sub(NEIGHBOURS)..place];
            reasons.push(day.closure(is_day_off, repeated / compared, before));
        }
        self.drop_days(&reasons)
    }

    /// The dates on which a fifth or more of the listed stocks, and at least two, have no close.
    pub fn partial_days(&self) -> Vec<NaiveDate> {
        let is_partial =
            |day: &DayCounts| day.listed - day.closes >= (day.listed.div_ceil(5)).max(2);
        let days = self.day_counts().into_iter().zip(&self.dates);
        days.filter(|(day, _)| is_partial(day)).map(|(_, &date)| date).collect()
    }

    fn day_counts_without_hindsight(&self) -> Vec<DayCounts> {
        let mut counts = vec![DayCounts::default(); self.dates.len()];
        for series in &self.stocks {
            let (mut last_date, mut previous, mut flat_days) = (None, f64::NAN, 0);
            for (day, &date) in self.dates.iter().enumerate().skip(series.first) {
                let close = series.on(day);
                if !close.is_nan() {
                    counts[day].closes += 1;
                    if !previous.is_nan() && flat_days <= EDGE_DAYS {
                        counts[day].compared += 1;
                        counts[day].repeated += u32::from(close == previous);
                    }
                    flat_days = if close == previous { flat_days + 1 } else { 0 };
                    (last_date, previous) = (Some(date), close);
                }
                if last_date.is_some_and(|last| (date - last).num_days() <= LISTED_FOR_DAYS) {
                    counts[day].listed += 1;
                } else if day >= series.span().end {
                    break;
                }
            }
        }
        counts
    }

    fn drop_days(&mut self, reasons: &[Option<Closure>]) -> Vec<ClosedDay> {
        let closed = (self.dates.iter().zip(reasons))
            .filter_map(|(&date, reason)| reason.map(|reason| ClosedDay { date, reason }))
            .collect();
        self.retain_days(&reasons.iter().map(Option::is_none).collect::<Vec<bool>>());
        closed
    }

    fn day_counts(&self) -> Vec<DayCounts> {
        let mut counts = vec![DayCounts::default(); self.dates.len()];
        let days = self.dates.len();
        let near = |a: usize, b: usize| (self.dates[b] - self.dates[a]).num_days() <= EDGE_DAYS;
        for series in self.stocks.iter().filter(|series| !series.closes.is_empty()) {
            let span = series.span();
            let start = if near(0, span.start) { 0 } else { span.start };
            let end = if near(span.end - 1, days - 1) { days } else { span.end };
            counts[start..end].iter_mut().for_each(|day| day.listed += 1);

            // A dead stock padded with its last price says nothing about holidays.
            let flat = series.flat_ending();
            let alive_until = if flat.len() > EDGE_DAYS as usize { flat.start } else { span.end };
            let mut previous = f64::NAN;
            for (day, &close) in span.zip(series.closes.iter()).filter(|(_, close)| !close.is_nan())
            {
                counts[day].closes += 1;
                if !previous.is_nan() && day < alive_until {
                    counts[day].compared += 1;
                    counts[day].repeated += u32::from(close == previous);
                }
                previous = close;
            }
        }
        counts
    }
}

impl DayCounts {
    /// `usual` is the share of closes that repeat across the whole panel, and `around` starts with the date's neighbours.
    fn closure(&self, weekend: bool, usual: f64, around: &[Self]) -> Option<Closure> {
        // Among a few stocks, one stray weekend row is more than a tenth of the market.
        let are_few = f64::from(self.closes) < LEAST_SHARE_TRADING * f64::from(self.listed)
            || (weekend && 2 * self.closes <= self.listed);
        if self.closes == 0 || (are_few && !self.is_as_busy_as(around)) {
            return Some(Closure::FewCloses);
        }
        // Some vendors pad a holiday for a few stocks, and leave the rest blank.
        let none_moved = self.repeated > 0 && self.repeated == self.compared;
        let is_mostly_blank = self.listed >= 3 && 2 * self.closes <= self.listed;
        if none_moved && is_mostly_blank && usual < 0.5 {
            return Some(Closure::Padded);
        }
        let share = f64::from(self.repeated) / f64::from(self.compared.max(1));
        let needed = if self.compared < FEW_STOCKS { 1.0 } else { LEAST_SHARE_PADDED };
        let padded =
            share >= needed && usual < 0.5 && (weekend || self.beyond_chance(share, usual));
        padded.then_some(Closure::Padded)
    }

    /// In a thin market most stocks lack a close on any day. Few closes then show nothing, if nearly as many move as usual.
    fn is_as_busy_as(&self, around: &[Self]) -> bool {
        let Some(around) = around.first_chunk::<NEIGHBOURS>() else { return false };
        // On the first date there is nothing to compare with.
        let moved =
            |day: Self| if day.compared == 0 { day.closes } else { day.compared - day.repeated };
        let mut others = around.map(moved);
        others.sort_unstable();
        moved(*self) >= 3 && 5 * moved(*self) >= 3 * others[NEIGHBOURS / 2]
    }

    /// Chernoff's bound on so many stocks standing still by coincidence.
    fn beyond_chance(&self, share: f64, usual: f64) -> bool {
        let term = |p: f64, q: f64| if p > 0.0 { p * (p / q).ln() } else { 0.0 };
        let divergence = term(share, usual) + term(1.0 - share, 1.0 - usual);
        self.compared >= 3 && (-f64::from(self.compared) * divergence).exp() < CHANCE_OF_COINCIDENCE
    }
}
