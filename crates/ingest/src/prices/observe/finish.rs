//! Joining the stretches of a file, and giving its account.

use super::history::{History, count_closes};
use super::observation::Observation;
use super::reader::Reader;
use super::unused::UnusedValues;
use crate::cell::stamp::from_day;
use crate::error::quoted;
use crate::headings::{Adjustment, is_called_adjusted};
use crate::prices::account::FileAccount;
use crate::prices::concerns::{self, Concerns};
use crate::prices::plan::layout::{Content, Origin, Shape};
use crate::{Duplicates, Error, limits};
use options::Hint;
use panel::{Loss, Tally};

/// All that one file gave.
pub(crate) struct FileRead {
    pub(crate) account: FileAccount,
    pub(crate) histories: Vec<History>,
    pub(crate) concerns: Concerns,
    pub(crate) unused: Vec<UnusedValues>,
    pub(crate) rows: Tally,
    /// What was found and left out so far.
    pub(crate) closes: Tally,
    /// The earliest date of any row.
    pub(crate) first_day: Option<i32>,
}

pub(crate) fn conflict(
    history: &History,
    (file, first): (&str, Observation),
    (later_file, second): (&str, Observation),
    duplicates: Duplicates,
) -> Error {
    let elsewhere = if file == later_file { String::new() } else { format!(" of {file}") };
    let (ticker, date) = (quoted(&history.ticker.text), from_day(first.day));
    let cause = format_args!(
        "conflicting duplicates: {ticker} has {} on {date}, but {} on line {}{elsewhere}",
        second.value, first.value, first.line
    );
    let hint = if duplicates == Duplicates::Drop {
        "over half of its days conflict, too many to drop; if these are different stocks, pass [ticker_column], and if they are two downloads, keep one"
    } else if history.is_assumed && file != later_file {
        "if each file is one stock, name its close with [price_column]; if a few days are listed twice, [duplicates=drop] makes them missing"
    } else {
        "if a few days are listed twice, [duplicates=drop] makes them missing; if these are different stocks, pass [ticker_column]"
    };
    Error::new(later_file, cause).at(second.line.into()).hint(hint)
}

pub(crate) fn dropped_note(count: usize, line: u32) -> String {
    format!("{count} day(s) with two different closes count as missing; one is on line {line}")
}

impl Reader<'_> {
    /// Adds the next stretch to those before it. Each comes with its number of lines. `None` if they do not fit together.
    pub(crate) fn join(
        before: Option<(Self, u64)>,
        (mut next, length): (Self, u64),
    ) -> Option<(Self, u64)> {
        let Some((mut whole, lines)) = before else {
            // The allocator keeps each thread's memory apart. Copied to this thread, it is reused for the panel.
            next.histories
                .iter_mut()
                .for_each(|history| history.observations = history.observations.clone());
            return (length >= next.layout.first_line).then_some((next, length));
        };
        let fits = whole.undated.is_none()
            && lines + length <= limits::ROWS
            && whole.counts.closes <= limits::ROWS;
        fits.then(|| {
            whole.append(next, lines);
            (whole, lines + length)
        })
    }

    fn append(&mut self, later: Self, offset: u64) {
        let has_keys = matches!(&self.layout.shape, Shape::Rows(record) if !record.keys.is_empty());
        let mut places = Vec::new();
        for (own_place, mut history) in later.histories.into_iter().enumerate() {
            history.shift_lines(offset as u32);
            let (place, known) =
                if has_keys { self.place_of(history) } else { (own_place, Some(history)) };
            known.into_iter().for_each(|history| self.histories[place].absorb(history));
            places.push(place);
        }
        self.flagged
            .extend(later.flagged.into_iter().map(|(concern, stock)| (concern, places[stock])));
        for (what, (count, line)) in later.remarks {
            self.remarks.entry(what).or_insert((0, line + offset)).0 += count;
        }
        self.days.absorb(&later.days);
        self.times.1 |= later.times.1 || self.times.0 != later.times.0;
        self.has_minor_shares |= later.has_minor_shares;
        self.undated = later.undated;
        for (own, later) in self.unused.iter_mut().zip(later.unused) {
            own.append(later, offset);
        }
        self.counts.fates.absorb(&later.counts.fates);
        self.counts.cells += later.counts.cells;
        self.counts.rows += later.counts.rows;
        self.counts.closes += later.counts.closes;
        self.counts.missing += later.counts.missing;
        self.counts.invalid += later.counts.invalid;
    }

    pub(crate) fn finish(mut self, mut concerns: Concerns) -> Result<FileRead, Error> {
        let (name, layout) = (self.table.source.name(), self.layout);
        // A stock that seldom trades has scattered days, which the whole panel may yet have room for.
        if layout.origin != Origin::Named || self.days.are_regular() {
            self.days.require_daily(name).map_err(|error| error.skippable_if(true))?;
        }
        self.days.require_unswapped(name)?;
        let mut closes = Tally::default();
        closes.found = self.counts.cells;
        let unusable = self.counts.cells - self.counts.closes;
        closes.lose(Loss::Impossible, self.counts.invalid.min(unusable));
        closes.lose(Loss::Missing, unusable.saturating_sub(self.counts.invalid));
        let (mut without_factors, mut duplicates, mut dropped) = (0, 0, Vec::new());
        for history in &mut self.histories {
            without_factors += u32::from(!history.apply_multipliers());
            if history.content == Content::CrspReturns && !history.lost_days.is_empty() {
                history.observations.sort_by_key(|observation| observation.day);
                if history.after_lost_days().next().is_some() {
                    concerns.add(concerns::SPANNING_RETURNS, &history.ticker.text);
                }
            }
            let repeats = history.sort(self.options.duplicates).map_err(|[first, second]| {
                let error = conflict(history, (name, first), (name, second), self.options.duplicates);
                let intraday = "the times of day differ, so these may be intraday bars; Cascades needs daily closes";
                let remedy = match self.options.duplicates {
                    Duplicates::Drop => "",
                    _ => ". If only a few days are listed twice, [duplicates=drop] makes them missing",
                };
                if self.times.1 { error.hint(Hint::from(intraday).then(Hint::from(remedy))) } else { error }
            })?;
            duplicates += repeats.alike;
            repeats.count_in(&mut closes);
            dropped.extend(repeats.dropped);
        }
        for &(concern, stock) in &self.flagged {
            concerns.add(concern, &self.histories[stock].ticker.text);
        }
        for sheet in &self.table.unread_sheets {
            concerns.add(concerns::UNREAD_SHEETS, quoted(sheet));
            if is_called_adjusted(sheet) && layout.adjustment != Adjustment::Full {
                concerns.add(concerns::ADJUSTED_SHEET, quoted(sheet));
            }
        }
        if self.has_minor_shares {
            concerns.add(concerns::MINOR_SHARES, name);
        }
        let before = count_closes(&self.histories);
        self.require_plausible(&mut concerns)?;
        closes.lose(Loss::NotAStock, before - count_closes(&self.histories));
        let mut notes = [&self.table.notes[..], &layout.notes[..]].concat();
        notes.extend(
            self.remarks
                .iter()
                .map(|(what, (count, line))| format!("{count} {what}, the first on line {line}")),
        );
        notes.extend(dropped.first().map(|first| dropped_note(dropped.len(), first.line)));
        notes.extend((without_factors > 0).then(|| {
            format!("{without_factors} stock(s) lack total-return factors, and are not adjusted for dividends")
        }));
        let account = FileAccount {
            name: name.to_owned(),
            layout: layout.description.clone()
                + if self.conventions.has_one_day() { ", dated by its path" } else { "" },
            column: layout.column.clone(),
            adjustment: layout.adjustment,
            rows: self.counts.rows,
            stocks: self.histories.len(),
            missing: self.counts.missing,
            invalid: self.counts.invalid,
            duplicates,
            notes,
        };
        Ok(FileRead {
            account,
            histories: self.histories,
            concerns,
            unused: self.unused,
            rows: self.counts.fates,
            closes,
            first_day: self.days.list().first().copied(),
        })
    }
}
