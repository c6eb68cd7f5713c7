//! Using a column of previous closes.
//!
//! Where it differs from the close before, either the exchange has adjusted it for a payout or a split, or
//! days are absent from the files. In both cases the day's true return is the close over the previous close.

use super::relation::FALL;
use crate::cell::stamp::from_day;
use crate::prices::concerns::{self, Concerns};
use crate::prices::days::weekdays_between;
use crate::prices::join::Calendar;
use crate::prices::observe::{History, Observation};
use chrono::NaiveDate;
use std::collections::BTreeMap;

/// Smaller differences are rounding.
const TOLERANCE: f64 = 1e-3;
/// With fewer days than this, a stock is judged with all the others.
const FEWEST_ALONE: usize = 10;

/// A close's place in its history, and the close before it over the previous close that its row states.
type Ratio = (usize, f64);

fn agrees(&(_, ratio): &Ratio) -> bool {
    (ratio - 1.0).abs() <= TOLERANCE
}

/// The closes whose returns were changed.
#[derive(Default)]
pub(super) struct Changed {
    pub(super) closes: Vec<Observation>,
    /// The stock and the day of each that became a fall, or ceased to be one.
    pub(super) falls: Vec<(usize, NaiveDate)>,
}

/// Rescales each sorted history to follow its previous closes.
pub(super) fn apply(
    histories: &mut [History],
    calendar: &Calendar,
    concerns: &mut Concerns,
) -> Changed {
    let ratios: Vec<Vec<Ratio>> =
        histories.iter_mut().map(|history| ratios(history, calendar)).collect();
    // A column that mostly disagrees is on another basis, or is something else.
    let is_sound = |agreeing: usize, all: usize| all > 0 && 2 * agreeing >= all;
    let agreeing = |ratios: &[Ratio]| ratios.iter().filter(|ratio| agrees(ratio)).count();
    let all_are_sound =
        is_sound(ratios.iter().map(|own| agreeing(own)).sum(), ratios.iter().map(Vec::len).sum());
    // For each pair of days with weekdays between them: the stocks compared, and those that disagree.
    let mut steps: BTreeMap<(i32, i32), (usize, usize)> = BTreeMap::new();
    let mut changed = Changed::default();
    for (stock, (history, ratios)) in histories.iter_mut().zip(ratios).enumerate() {
        let is_usable = if ratios.len() < FEWEST_ALONE {
            all_are_sound
        } else {
            is_sound(agreeing(&ratios), ratios.len())
        };
        if ratios.is_empty() || !is_usable {
            continue;
        }
        history.context.follows_previous_closes = true;
        let (mut scale, mut pending) = (1.0, ratios.iter().peekable());
        for place in 1..history.observations.len() {
            if let Some(ratio) = pending.next_if(|ratio| ratio.0 == place) {
                let step = (history.observations[place - 1].day, history.observations[place].day);
                if weekdays_between(step.0, step.1) > 0 {
                    let tally = steps.entry(step).or_default();
                    *tally = (tally.0 + 1, tally.1 + usize::from(!agrees(ratio)));
                }
                let as_read = scale * history.observations[place].value
                    / history.observations[place - 1].value;
                // No payout turns an ordinary day into a fall, and no day can be absent here.
                let states_a_fall = as_read * ratio.1 - 1.0 < FALL;
                let invents_a_fall = states_a_fall
                    && (as_read - 1.0).abs() < -FALL / 2.0
                    && weekdays_between(step.0, step.1) == 0;
                if invents_a_fall {
                    let day = format!("{} on {}", history.ticker.text, from_day(step.1));
                    concerns.add(concerns::FALL_BY_PREVIOUS_CLOSE, day);
                } else if !agrees(ratio) {
                    scale *= ratio.1;
                    changed.closes.push(history.observations[place]);
                    if states_a_fall != (as_read - 1.0 < FALL) {
                        changed.falls.push((stock, from_day(step.1)));
                    }
                }
            }
            history.observations[place].value *= scale;
        }
    }
    for (step, (compared, disagreeing)) in steps {
        // One stock that goes ex-dividend after a holiday shows no hole.
        if 2 * disagreeing > compared && (disagreeing > 1 || weekdays_between(step.0, step.1) > 1) {
            concerns.add(
                concerns::ABSENT_DAYS,
                format!("{} to {}", from_day(step.0), from_day(step.1)),
            );
        }
    }
    changed
}

fn ratios(history: &mut History, calendar: &Calendar) -> Vec<Ratio> {
    let mut stated = std::mem::take(&mut history.context.previous_closes);
    stated.sort_by_key(|&(day, _)| day);
    let ratio = |(place, pair): (usize, &[Observation])| {
        let found = stated.binary_search_by_key(&pair[1].day, |&(day, _)| day).ok()?;
        let are_adjacent = calendar.are_adjacent(pair[0].day, pair[1].day);
        // A day's row that was saved again on a holiday would give that day's return twice.
        let is_copy = pair[0].value == pair[1].value
            && found > 0
            && stated[found - 1] == (pair[0].day, stated[found].1);
        (are_adjacent && !is_copy).then(|| (place + 1, pair[0].value / stated[found].1))
    };
    let pairs = history.observations.windows(2).enumerate().take_while(|_| !stated.is_empty());
    pairs.filter_map(ratio).collect()
}
