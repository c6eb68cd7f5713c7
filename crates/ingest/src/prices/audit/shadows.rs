//! Series that repeat another's returns: one stock in two files, or its close beside its adjusted close.

use super::relation::{FALL, tick};
use crate::Options;
use crate::headings::looks_like_ticker;
use crate::prices::concerns;
use crate::prices::join::Joined;
use crate::prices::observe::History;
use foldhash::{HashMap, HashSet};
use panel::Loss;
use rayon::prelude::*;

/// Two series are compared on up to this many shared moves, and judged on no fewer than the second number.
const MOST_MOVES: usize = 100;
const FEWEST_MOVES: usize = 20;
/// One move in this many may differ, for payouts and the vendors' errors. Separate stocks differ on nearly all.
const ONE_IN: usize = 5;
/// Only series whose prices go the same way on this many days running are compared.
const PATTERN_DAYS: usize = 16;
const PATTERNS: usize = 8;
/// A market with fewer series than this is compared pair by pair.
const FEW_SERIES: usize = 12;

/// Leaves out the repeats where their names do not vouch for them, and otherwise warns.
pub(super) fn count_once(joined: &mut Joined, options: &Options) {
    let groups = groups(joined);
    let Joined { histories, concerns, account, .. } = joined;
    let repeats: usize = groups.iter().map(|group| group.len() - 1).sum();
    let mut is_left_out = vec![false; histories.len()];
    for group in groups {
        let is_named = |&stock: &usize| looks_like_ticker(&histories[stock].ticker.text);
        let last_close =
            |&stock: &usize| histories[stock].observations.last().map(|close| close.value);
        let are_copies = group.iter().all(|stock| last_close(stock) == last_close(&group[0]));
        // A test of speed repeats a whole market on purpose.
        let is_meant = options.wide
            || (are_copies && 2 * repeats >= histories.len() && histories.len() > FEW_SERIES);
        let is_whole_table = group.len() == histories.len() && !are_copies;
        let are_kept = is_meant || (group.iter().all(is_named) && !is_whole_table);
        // The longest, and of those the one without a split in it.
        let merit = |stock: &&usize| {
            let history = &histories[**stock];
            let leaps = (1..history.observations.len())
                .filter(|&place| history.change_at(place).abs() > 0.1)
                .count();
            (history.observations.len(), std::cmp::Reverse(leaps), is_named(stock))
        };
        let best = if are_kept {
            group[0]
        } else {
            group.iter().rev().max_by_key(merit).map_or(group[0], |&stock| stock)
        };
        for &stock in group.iter().filter(|&&stock| stock != best) {
            let name = histories[stock].ticker.text.clone();
            let mut pair = format!("{name} as {}", histories[best].ticker.text);
            if are_kept {
                concerns.add(concerns::COUNTED_TWICE, pair);
                continue;
            }
            let lost = falls_of_its_own(&histories[stock], &histories[best]);
            if lost > 0 {
                pair += &format!(" (but for {lost} of its falls of over 10%, which are left out)");
            }
            concerns.add(concerns::COUNTED_ONCE, pair);
            is_left_out[stock] = true;
            account.stocks.lose(Loss::SameStock, 1);
            histories[best].other_names.push(name);
        }
    }
    let mut is_left_out = is_left_out.into_iter();
    histories.retain(|_| is_left_out.next() == Some(false));
}

/// Two vendors write `2330` and `2330.TW`. If their periods do not overlap, only the names show that it is one stock.
pub(super) fn name_suffixes(Joined { histories, concerns, .. }: &mut Joined) {
    let tickers: HashSet<&str> =
        histories.iter().map(|history| history.ticker.text.as_str()).collect();
    for ticker in &tickers {
        // One letter may be a class of shares. London ends short symbols with a bare full stop.
        if let Some((bare, suffix)) = ticker.rsplit_once('.')
            && tickers.contains(bare)
            && matches!(suffix.len(), 0 | 2 | 3)
            && suffix.bytes().all(|letter| letter.is_ascii_uppercase())
        {
            concerns.add(concerns::WITH_SUFFIX, format!("{bare} and {ticker}"));
        }
    }
}

/// Only their latest moves were compared, and a few of those may differ.
fn falls_of_its_own(history: &History, kept: &History) -> usize {
    let is_shared = |day: i32| {
        let place = kept.observations.binary_search_by_key(&day, |close| close.day);
        place.is_ok_and(|place| place > 0 && kept.change_at(place) < FALL)
    };
    let falls = (1..history.observations.len()).filter(|&place| history.change_at(place) < FALL);
    falls.filter(|&place| !is_shared(history.observations[place].day)).count()
}

/// The sets of two or more series with the same returns.
fn groups(Joined { histories, calendar, .. }: &Joined) -> Vec<Vec<usize>> {
    let stride = (calendar.days.len() / PATTERNS).max(PATTERN_DAYS);
    let ticks: Vec<f64> = histories
        .par_iter()
        .map(|history| tick(history.observations.iter().rev().map(|close| close.value)))
        .collect();
    let patterns_of = |history: &History| -> Vec<(i32, u32)> {
        if histories.len() <= FEW_SERIES {
            return vec![(0, 0)];
        }
        let starts = calendar.days.iter().step_by(stride);
        starts.filter_map(|&day| Some((day, pattern(history, day)?))).collect()
    };
    let patterns: Vec<Vec<(i32, u32)>> = histories.par_iter().map(patterns_of).collect();
    let mut groups: Vec<Vec<usize>> = Vec::new();
    // The groups whose first series has a pattern.
    let mut with_pattern: HashMap<(i32, u32), Vec<usize>> = HashMap::default();
    for (stock, (history, patterns)) in histories.iter().zip(patterns).enumerate() {
        let is_same = |other: usize| {
            have_same_returns([&histories[other], history], [ticks[other], ticks[stock]])
        };
        let alike = patterns.iter().filter_map(|pattern| with_pattern.get(pattern));
        let mut candidates = alike.flat_map(|groups| groups.iter().rev().take(FEW_SERIES));
        if let Some(&group) = candidates.find(|&&group| is_same(groups[group][0])) {
            groups[group].push(stock);
            continue;
        }
        patterns
            .into_iter()
            .for_each(|pattern| with_pattern.entry(pattern).or_default().push(groups.len()));
        groups.push(vec![stock]);
    }
    groups.retain(|group| group.len() > 1);
    groups
}

/// A bit for each rise in the days after `day`, if the stock trades then.
fn pattern(history: &History, day: i32) -> Option<u32> {
    let start = history.observations.binary_search_by_key(&day, |close| close.day).ok()? + 1;
    let days = (start + PATTERN_DAYS <= history.observations.len())
        .then_some(start..start + PATTERN_DAYS)?;
    Some(days.fold(0, |bits, place| 2 * bits + u32::from(history.change_at(place) > 0.0)))
}

/// `ticks` are what each is rounded to.
fn have_same_returns([a, b]: [&History; 2], ticks: [f64; 2]) -> bool {
    let rounding = |history: &History, tick: f64, place: usize| {
        if history.is_return() { tick } else { tick / history.observations[place].value }
    };
    let (mut compared, mut differing, mut may_be_copies) = (0, 0, None);
    // Both are walked back from the end.
    let mut other = b.observations.len().saturating_sub(1);
    for (own, close) in a.observations.iter().enumerate().skip(1).rev() {
        while other > 0 && b.observations[other].day > close.day {
            other -= 1;
        }
        if other == 0 || compared == MOST_MOVES || ONE_IN * differing > MOST_MOVES {
            break;
        } else if b.observations[other].day != close.day {
            continue;
        }
        let is_equal = b.observations[other].value == close.value;
        let slack = 1e-5 + rounding(a, ticks[0], own) + rounding(b, ticks[1], other);
        // Small moves and those of cheap stocks agree by rounding alone, so only their very prices count.
        if a.change_at(own).abs() > 8.0 * slack && slack < 1e-3 {
            compared += 1;
            differing += usize::from((a.change_at(own) - b.change_at(other)).abs() > slack);
        } else if *may_be_copies.get_or_insert(is_equal) && slack >= 1e-3 && a.change_at(own) != 0.0
        {
            compared += 1;
            // Before a payout, an adjusted close is another price with the very same returns.
            let is_scaled = (a.change_at(own) - b.change_at(other)).abs() < 1e-5;
            differing += usize::from(!is_equal && !is_scaled);
        }
    }
    compared >= FEWEST_MOVES && ONE_IN * differing <= compared
}
