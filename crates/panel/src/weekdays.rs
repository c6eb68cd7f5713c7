//! The days of the week on which each stock trades.

use crate::{Panel, Series, Warning, WarningKind};
use chrono::Datelike;
use rayon::prelude::*;

const MONDAY: usize = 0;
const FRIDAY: usize = 4;
const SATURDAY: usize = 5;
const SUNDAY: usize = 6;

#[derive(Clone, Copy, PartialEq)]
enum Week {
    MondayToFriday,
    SundayToThursday,
    TuesdayToSaturday,
    /// Closes on some Sundays and too few Fridays, as when only summer dates are a day early.
    PartlyEarly,
    SevenDays,
    /// Too few closes to tell, or none of the above.
    Unclear,
}

impl Panel {
    /// Warns of markets that trade at weekends, and of dates that seem a day early or late.
    ///
    /// Call it before [`drop_closed_days`](Self::drop_closed_days), which removes the stray days that show a shift.
    pub fn weekday_warnings(&self) -> Vec<Warning> {
        let weekdays: Vec<usize> =
            self.dates.iter().map(|date| date.weekday().num_days_from_monday() as usize).collect();
        let weeks: Vec<Week> =
            self.stocks.par_iter().map(|series| week_of(series, &weekdays)).collect();
        let with = |wanted: &[Week]| -> Vec<&str> {
            let stocks = self.stocks.iter().zip(&weeks);
            stocks
                .filter(|(_, week)| wanted.contains(week))
                .map(|(series, _)| series.ticker())
                .collect()
        };
        let ordinary = with(&[Week::MondayToFriday]);
        let shifts = [
            (
                with(&[Week::SundayToThursday, Week::PartlyEarly]),
                "Sundays in place of Fridays",
                "early",
            ),
            (with(&[Week::TuesdayToSaturday]), "Saturdays in place of Mondays", "late"),
        ];
        let mut warnings = Vec::new();
        for (stocks, symptom, direction) in shifts.iter().filter(|shift| !shift.0.is_empty()) {
            let consequence = if ordinary.is_empty() {
                "If so, export them again in the exchange's own time zone."
            } else {
                "If so, their falls miss those of the other stocks: correct their dates, or remove them."
            };
            let message = format!(
                "{} stock(s) move on {symptom}: {}. Unless their exchange keeps that week, \
                their dates are a day {direction}, as a change of time zone makes them. {consequence}",
                stocks.len(),
                Warning::list(stocks)
            );
            warnings.push(Warning::new(WarningKind::ShiftedDates, message));
        }
        let every_day = with(&[Week::SevenDays]);
        if !every_day.is_empty() {
            let consequence = if ordinary.is_empty() {
                "So a day means a calendar day, and a year has 365 of them, not 252.".to_owned()
            } else {
                format!(
                    "Another {} seldom or never move at weekends. One calendar cannot suit both, so study them apart.",
                    ordinary.len()
                )
            };
            let message = format!(
                "{} series move on all seven days of the week: {}. {consequence}",
                every_day.len(),
                Warning::list(&every_day)
            );
            warnings.push(Warning::new(WarningKind::SevenDayWeek, message));
        }
        warnings
    }
}

fn week_of(series: &Series, weekdays: &[usize]) -> Week {
    // Only closes that moved count, so that padded weekends are no trading days.
    let (mut moves, mut previous) = ([0_u32; 7], f64::NAN);
    for (&close, &weekday) in series.closes.iter().zip(&weekdays[series.first..]) {
        if !close.is_nan() {
            moves[weekday] += u32::from(close != previous);
            previous = close;
        }
    }
    let midweek = f64::from(moves[1] + moves[2] + moves[3]) / 3.0;
    if midweek < 1.5 {
        return Week::Unclear;
    }
    let [monday, friday, saturday, sunday] =
        [MONDAY, FRIDAY, SATURDAY, SUNDAY].map(|day| f64::from(moves[day]) / midweek);
    let (is_usual, is_rare) = (|share: f64| share >= 0.5, |share: f64| share < 0.2);
    if [monday, friday, saturday, sunday].into_iter().all(is_usual) {
        Week::SevenDays
    } else if is_usual(sunday) && is_rare(friday) && is_rare(saturday) {
        Week::SundayToThursday
    } else if is_usual(saturday) && is_rare(monday) && is_rare(sunday) {
        Week::TuesdayToSaturday
    } else if moves[SUNDAY] >= 5 && !is_rare(sunday) && friday < 0.8 && is_rare(saturday) {
        Week::PartlyEarly
    } else if is_usual(monday) && is_usual(friday) && is_rare(saturday) && is_rare(sunday) {
        Week::MondayToFriday
    } else {
        Week::Unclear
    }
}
