//! The days that a file or a panel has.

use crate::Error;
use crate::cell::stamp::from_day;
use chrono::{Datelike, NaiveDate};

/// A set of days.
#[derive(Default)]
pub(crate) struct Days {
    bits: Vec<u64>,
}

impl Days {
    /// A day before any that a date may name.
    const FIRST: i32 = 657_000;

    #[inline]
    pub(crate) fn insert(&mut self, day: i32) {
        let index = (day - Self::FIRST) as usize;
        if index / 64 >= self.bits.len() {
            self.bits.resize(index / 64 + 1, 0);
        }
        self.bits[index / 64] |= 1 << (index % 64);
    }

    pub(crate) fn absorb(&mut self, other: &Self) {
        other.list().into_iter().for_each(|day| self.insert(day));
    }

    pub(crate) fn list(&self) -> Vec<i32> {
        let filled = (0..).zip(&self.bits).filter(|(_, word)| **word != 0);
        filled
            .flat_map(|(index, word)| {
                (0..64)
                    .filter(move |bit| word >> bit & 1 == 1)
                    .map(move |bit| Self::FIRST + 64 * index + bit)
            })
            .collect()
    }

    fn gaps(&self) -> Vec<i32> {
        self.list().windows(2).map(|pair| pair[1] - pair[0]).collect()
    }

    /// Whether most of the days lie about equally far apart.
    pub(crate) fn are_regular(&self) -> bool {
        let mut gaps = self.gaps();
        gaps.sort_unstable();
        gaps.len() >= 4 && 4 * gaps[3 * gaps.len() / 4] <= 5 * gaps[gaps.len() / 4]
    }

    pub(crate) fn has_weekend(&self) -> bool {
        self.list().into_iter().any(|day| is_weekend(&from_day(day)))
    }

    pub(crate) fn require_daily(&self, file: &str) -> Result<(), Error> {
        require_daily(self.gaps(), file)
    }

    /// Spreadsheets and pandas may read 03/07 in one order and 13/07 in the other. Two in seven of the swapped dates then fall
    /// at weekends, and no other date does.
    pub(crate) fn require_unswapped(&self, file: &str) -> Result<(), Error> {
        const FEWEST_AT_WEEKENDS: usize = 6;
        let swapped =
            |date: &NaiveDate| NaiveDate::from_ymd_opt(date.year(), date.day(), date.month());
        let dates: Vec<NaiveDate> = self.list().into_iter().map(from_day).collect();
        let weekends: Vec<NaiveDate> = dates.iter().copied().filter(is_weekend).collect();
        let early = dates.iter().filter_map(swapped).count();
        let is_swapped = weekends.len() >= FEWEST_AT_WEEKENDS.max(early / 10)
            && weekends.iter().all(|date| swapped(date).is_some_and(|other| !is_weekend(&other)));
        if !is_swapped {
            return Ok(());
        }
        let (count, first) = (weekends.len(), weekends[0]);
        let cause = format_args!(
            "day and month seem to be swapped wherever the day is 12 or less: {count} dates such as {first} are at weekends, \
            and each would be a weekday the other way round"
        );
        Err(Error::new(file, cause).hint(
            "the dates were misread before this file was saved; export them again as YYYY-MM-DD",
        ))
    }
}

pub(crate) const NEEDS_DAILY: &str =
    "Cascades needs daily closes; [horizon] makes longer returns from them";

/// Refuses dates of which three in four lie five days or more apart. `gaps` are the days between them.
pub(crate) fn require_daily(mut gaps: Vec<i32>, file: &str) -> Result<(), Error> {
    gaps.sort_unstable();
    if gaps.len() < 2 || gaps[gaps.len() / 4] < 5 {
        return Ok(());
    }
    let usual = gaps[gaps.len() / 2];
    let bars = match usual {
        ..=8 => "weekly bars",
        27..=33 => "monthly bars",
        80.. => "quarterly or longer bars",
        _ => "scattered days, and no daily panel",
    };
    let cause =
        format_args!("the dates usually lie {usual} or more days apart, so these are {bars}");
    Err(Error::new(file, cause).hint(NEEDS_DAILY))
}

fn is_weekend(date: &NaiveDate) -> bool {
    date.weekday().number_from_monday() > 5
}

pub(crate) fn weekdays_between(earlier: i32, later: i32) -> usize {
    // Day 1 of the common era was a Monday.
    (earlier + 1..later).filter(|day| (day - 1) % 7 < 5).count()
}
