//! One stock's closes or returns, as they come out of a file.

use super::basis::Bases;
use super::context::Context;
use super::observation::Observation;
use crate::Duplicates;
use crate::cell::stamp::from_day;
use crate::headings::Adjustment;
use crate::prices::plan::layout::Content;
use panel::{Loss, Series, Tally};

/// Text that can change over time, as it stands on the latest day that has it.
#[derive(Debug)]
pub(crate) struct Label {
    pub(crate) day: i32,
    pub(crate) text: String,
}

#[derive(Debug)]
pub(crate) struct History {
    /// What tells it from other stocks, in upper case.
    pub(crate) key: String,
    pub(crate) ticker: Label,
    /// Its earlier symbols, and the names of other series of it.
    pub(crate) other_names: Vec<String>,
    /// Whether only an unknown heading names it, which may as well be a word for a price.
    pub(crate) is_assumed: bool,
    pub(crate) sector: Label,
    pub(crate) content: Content,
    pub(crate) observations: Vec<Observation>,
    /// One total-return factor an observation, if the file has them.
    pub(crate) multipliers: Vec<f64>,
    pub(crate) bases: Bases,
    /// The closes that cannot be compared with the one before, as found by the last sort.
    pub(crate) changes: Vec<Observation>,
    /// Days with a row but no usable close. The next return would span them.
    pub(crate) lost_days: Vec<i32>,
    pub(crate) context: Context,
}

/// What a sort removed.
#[derive(Default)]
pub(crate) struct Repeats {
    /// Closes given twice alike.
    pub(crate) alike: u64,
    /// The second of each pair that disagrees.
    pub(crate) dropped: Vec<Observation>,
    /// All closes of the days that have such a pair.
    conflicting: u64,
}

impl Repeats {
    pub(crate) fn count_in(&self, closes: &mut Tally) {
        closes.lose(Loss::Duplicate, self.alike);
        closes.lose(Loss::Conflicting, self.conflicting);
    }
}

pub(crate) fn count_closes(histories: &[History]) -> u64 {
    histories.iter().map(|history| history.observations.len() as u64).sum()
}

impl History {
    pub(crate) fn new(key: &str, content: Content, adjustment: Adjustment) -> Self {
        let label = |text: &str| Label { day: i32::MIN, text: text.to_owned() };
        Self {
            key: key.to_uppercase(),
            ticker: label(key),
            other_names: Vec::new(),
            is_assumed: false,
            sector: label(""),
            content,
            observations: Vec::new(),
            multipliers: Vec::new(),
            bases: Bases::new(adjustment),
            changes: Vec::new(),
            lost_days: Vec::new(),
            context: Context::new(adjustment),
        }
    }

    pub(crate) fn is_return(&self) -> bool {
        self.content != Content::Prices
    }

    /// The return from the observation before `place` to that at it.
    pub(crate) fn change_at(&self, place: usize) -> f64 {
        let value = self.observations[place].value;
        if self.is_return() { value } else { value / self.observations[place - 1].value - 1.0 }
    }

    /// Adds the sorted history of the same stock on other days, under another symbol.
    pub(crate) fn take_in(&mut self, other: Self) {
        for (own, more) in
            [(&mut self.observations, other.observations), (&mut self.changes, other.changes)]
        {
            own.extend(more);
            own.sort_by_key(|close| close.day);
        }
        self.lost_days.extend(other.lost_days);
        self.context.absorb(other.context);
        self.other_names.extend(other.other_names);
        self.other_names.push(other.ticker.text);
    }

    /// Renumbers the lines to follow `offset`.
    pub(crate) fn shift_lines(&mut self, offset: u32) {
        for observation in self.observations.iter_mut().filter(|_| offset > 0) {
            observation.line = observation.line.saturating_add(offset);
        }
        self.bases.shift(offset);
    }

    /// Adds what a later file, or a later part of this one, has on the same stock.
    pub(crate) fn absorb(&mut self, other: Self) {
        self.is_assumed &= other.is_assumed;
        self.observations.extend(other.observations);
        self.multipliers.extend(other.multipliers);
        self.lost_days.extend(other.lost_days);
        self.bases.append(other.bases);
        self.context.absorb(other.context);
        for (own, later) in [(&mut self.ticker, other.ticker), (&mut self.sector, other.sector)] {
            if later.day > own.day {
                *own = later;
            }
        }
    }

    /// Applies the total-return factors unless some are missing, which it reports: a mix would invent jumps.
    pub(crate) fn apply_multipliers(&mut self) -> bool {
        let multipliers = std::mem::take(&mut self.multipliers);
        let whole = multipliers.iter().all(|&factor| factor > 0.0 && factor.is_finite());
        if whole && !multipliers.is_empty() {
            self.bases.note_return_factors();
            for (observation, factor) in self.observations.iter_mut().zip(multipliers) {
                observation.value *= factor;
            }
        }
        whole
    }

    /// Orders by date and removes repeats.
    ///
    /// # Errors
    /// The first two closes of one day that disagree, unless such days are few and may be dropped.
    pub(crate) fn sort(&mut self, duplicates: Duplicates) -> Result<Repeats, [Observation; 2]> {
        let is_in_order = self.observations.is_sorted_by(|a, b| a.day < b.day);
        if !is_in_order {
            self.observations.sort_by_key(|observation| observation.day);
        }
        if !self.is_return() {
            self.changes = self.bases.changes(&self.observations);
        }
        if is_in_order {
            return Ok(Repeats::default());
        }
        // Two downloads of one adjusted close differ in their last digits.
        let agree = |a: f64, b: f64| (a - b).abs() <= 1e-5 * a.abs() || (a.is_nan() && b.is_nan());
        let conflict = |day: &[Observation]| {
            day.iter().find(|other| !agree(day[0].value, other.value)).map(|&other| [day[0], other])
        };
        let conflicts: Vec<[Observation; 2]> =
            self.observations.chunk_by(|a, b| a.day == b.day).filter_map(conflict).collect();
        let dropped: Vec<Observation> = conflicts.iter().map(|pair| pair[1]).collect();
        let is_dropped = |day: i32| dropped.binary_search_by_key(&day, |other| other.day).is_ok();
        let days = self.observations.chunk_by(|a, b| a.day == b.day).count();
        // Most days twice over is two stocks under one name, which dropping would hide.
        let are_many = conflicts.len() > 2 && 2 * conflicts.len() > days;
        if let Some(&first) =
            conflicts.first().filter(|_| duplicates == Duplicates::Refuse || are_many)
        {
            return Err(first);
        }
        let all = self.observations.len();
        self.observations.retain(|observation| !is_dropped(observation.day));
        self.lost_days.extend(dropped.iter().map(|observation| observation.day));
        let before = self.observations.len();
        self.observations.dedup_by_key(|observation| observation.day);
        Ok(Repeats {
            alike: (before - self.observations.len()) as u64,
            dropped,
            conflicting: (all - before) as u64,
        })
    }

    /// The sorted observations whose return would span a lost day.
    pub(crate) fn after_lost_days(&self) -> impl Iterator<Item = &Observation> {
        // Blank rows before a stock's first return are no gap.
        let first = self.observations.iter().find(|observation| !observation.value.is_nan());
        let lost =
            self.lost_days.iter().filter(move |&&day| first.is_some_and(|first| first.day < day));
        let next = |&day: &i32| {
            self.observations.get(self.observations.partition_point(|other| other.day <= day))
        };
        lost.filter_map(next).filter(|observation| !observation.value.is_nan())
    }

    /// The sorted observations on the panel's calendar. Returns are chained into a price index.
    pub(crate) fn into_series(
        self,
        name: String,
        calendar: &[i32],
        place_of: impl Fn(i32) -> usize,
    ) -> Series {
        // A stated return needs no return before it, only a day to start from.
        let stands_alone = matches!(self.content, Content::Returns(_));
        let start = self.observations.first().map_or(0, |observation| place_of(observation.day));
        let first = start.saturating_sub(usize::from(stands_alone));
        let end = self.observations.last().map_or(0, |observation| place_of(observation.day) + 1);
        let mut closes = vec![f64::NAN; end - first];
        let mut breaks: Vec<i32> = self.changes.iter().map(|close| close.day).collect();
        breaks.extend(
            self.after_lost_days().filter(|_| !stands_alone).map(|observation| observation.day),
        );
        let mut level = 1.0;
        for &Observation { day, value, .. } in &self.observations {
            let place = place_of(day) - first;
            if stands_alone && place > 0 && closes[place - 1].is_nan() {
                closes[place - 1] = level;
                breaks.push(calendar[first + place - 1]);
            }
            if !self.is_return() {
                level = value;
            } else if value.is_nan() {
                breaks.push(day);
            } else {
                level *= 1.0 + value;
            }
            closes[place] = level;
        }
        let is_return = self.is_return();
        Series::new(name, first, closes)
            .with_breaks(breaks.into_iter().map(from_day).collect())
            .with_evidence(self.context.into_evidence(&self.observations, is_return))
    }
}
