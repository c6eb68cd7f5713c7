//! Indices, funds, bonds and currencies among stocks. They are named, and stay in, since a stock can show any of these signs.

use crate::headings::names_a_benchmark;
use crate::prices::concerns;
use crate::prices::join::{Calendar, Joined};
use crate::prices::observe::History;
use crate::prices::profile::median;
use rayon::prelude::*;

/// A series is judged on about this many days, and on no fewer moves than the second number.
const DAYS: usize = 250;
const FEWEST_MOVES: usize = 50;
/// Larger moves are cut to this, so that one split does not decide.
const LARGEST_MOVE: f64 = 0.1;
/// The mean move of a calm series. The words of [`concerns::CALM`] state it.
const CALM_MOVE: f64 = 0.004;
const FEWEST_OTHERS: usize = 4;
/// Set on samples of American, European and Chinese stocks, under 1% of which had a stock below it.
const TRACKS_BELOW: f64 = 0.25;
/// Among this many series an index stands out more, and some stock comes lower by chance, so the bar is the second number.
const MANY_SERIES: usize = 60;
const TRACKS_AMONG_MANY_BELOW: f64 = 0.18;
/// A takeover's target has small moves of its own too, but no others. So the share must also be below this part of the usual one.
const SHARE_BELOW: f64 = 0.85;

pub(super) fn name(Joined { histories, calendar, concerns, .. }: &mut Joined) {
    let mut is_named = vec![false; histories.len()];
    for (concern, stocks) in [
        (concerns::BENCHMARKS, by_name(histories)),
        (concerns::CALM, calm(histories)),
        (concerns::TRACKING, tracking(histories, calendar)),
    ] {
        for stock in stocks {
            if !std::mem::replace(&mut is_named[stock], true) {
                concerns.add(concern, &histories[stock].ticker.text);
            }
        }
    }
}

/// None if all are so named, since the user then knows.
fn by_name(histories: &[History]) -> Vec<usize> {
    let name = |stock: usize| histories[stock].ticker.text.as_str();
    // N225 beside N224 is only a stock's number.
    let is_numbered = |own: &str| {
        let stem = own.trim_end_matches(|letter: char| letter.is_ascii_digit());
        let before = own[stem.len()..].parse::<u32>().ok().and_then(|number| number.checked_sub(1));
        let before = before.map(|number| format!("{stem}{number}"));
        before.is_some_and(|before| (0..histories.len()).any(|other| name(other) == before))
    };
    let [start, end] = shared_ends(&Vec::from_iter((0..histories.len()).map(name)));
    let is_named = |own: &str| {
        let distinct = own.get(start..own.len() - end).unwrap_or(own);
        (names_a_benchmark(own) || names_a_benchmark(distinct)) && !is_numbered(own)
    };
    let named: Vec<usize> = (0..histories.len()).filter(|&stock| is_named(name(stock))).collect();
    if named.len() < histories.len() { named } else { Vec::new() }
}

/// The bytes that all names start with and end with, as files do in `daily_SPY` or `spytable`. A few letters may be chance.
fn shared_ends(names: &[&str]) -> [usize; 2] {
    const FEWEST_LETTERS: usize = 4;
    let shortest = names.iter().map(|name| name.len()).min().unwrap_or(0);
    let shared = |byte: fn(&[u8], usize) -> u8| {
        let is_shared = |&place: &usize| {
            names
                .iter()
                .all(|name| byte(name.as_bytes(), place) == byte(names[0].as_bytes(), place))
        };
        let count = (0..shortest).take_while(is_shared).count();
        if count < FEWEST_LETTERS { 0 } else { count }
    };
    [shared(|name, place| name[place]), shared(|name, place| name[name.len() - 1 - place])]
}

/// Series that move very little, where others move three times as much.
fn calm(histories: &[History]) -> Vec<usize> {
    let mean_move = |history: &History| {
        let stride = (history.observations.len() / DAYS).max(1);
        let places = (1..history.observations.len()).step_by(stride);
        let sizes = places.map(|place| history.change_at(place).abs()).filter(|&size| size > 0.0);
        let sizes: Vec<f64> = sizes.map(|size| size.min(LARGEST_MOVE)).collect();
        (sizes.len() >= FEWEST_MOVES).then(|| sizes.iter().sum::<f64>() / sizes.len() as f64)
    };
    let moves: Vec<Option<f64>> = histories.par_iter().map(mean_move).collect();
    let liveliest = moves.iter().flatten().copied().fold(0.0, f64::max);
    let is_calm = |size: f64| size < CALM_MOVE && 3.0 * size < liveliest;
    (0..moves.len()).filter(|&stock| moves[stock].is_some_and(is_calm)).collect()
}

/// What is left of a series' moves once the others' mean move is taken out.
struct OwnPart {
    /// Its mean size on a day.
    size: f64,
    /// Its share of the whole.
    share: f64,
}

/// Series with next to no moves of their own. Both measures count, since a calm stock has a small size and a bank a small share.
fn tracking(histories: &[History], calendar: &Calendar) -> Vec<usize> {
    let mut market = [(0.0, 0); DAYS];
    for (day, change) in histories.iter().flat_map(|history| last_moves(history, calendar)) {
        market[day] = (market[day].0 + change, market[day].1 + 1);
    }
    let own_part = |history: &History| {
        let beside_others = |(day, own): (usize, f64)| {
            let (sum, count) = market[day];
            (count > FEWEST_OTHERS).then(|| (own, (sum - own) / (count - 1) as f64))
        };
        let pairs: Vec<(f64, f64)> =
            last_moves(history, calendar).filter_map(beside_others).collect();
        let sum = |term: &dyn Fn(f64, f64) -> f64| -> f64 {
            pairs.iter().map(|&(own, others)| term(own, others)).sum()
        };
        let slope = sum(&|own, others| own * others) / sum(&|_, others| others * others);
        let left = sum(&|own, others| (own - slope * others).abs());
        (pairs.len() >= FEWEST_MOVES).then(|| OwnPart {
            size: left / pairs.len() as f64,
            share: left / sum(&|own, _| own.abs()),
        })
    };
    let parts: Vec<Option<OwnPart>> = histories.par_iter().map(own_part).collect();
    let usual_size = median(parts.iter().flatten().map(|part| part.size)).unwrap_or(0.0);
    let usual_share = median(parts.iter().flatten().map(|part| part.share)).unwrap_or(0.0);
    let are_many = parts.iter().flatten().count() >= MANY_SERIES;
    let bar = if are_many { TRACKS_AMONG_MANY_BELOW } else { TRACKS_BELOW };
    let tracks = |part: &OwnPart| {
        part.share < SHARE_BELOW * usual_share
            && part.size * part.share < bar * usual_size * usual_share
    };
    (0..parts.len()).filter(|&stock| parts[stock].as_ref().is_some_and(tracks)).collect()
}

/// The returns other than zero in the calendar's last days, each with its number of days before the end.
fn last_moves(history: &History, calendar: &Calendar) -> impl Iterator<Item = (usize, f64)> {
    let closes = &history.observations;
    let days_ago = |place: usize| calendar.days.len() - 1 - calendar.place_of(closes[place].day);
    (1..closes.len())
        .rev()
        .take_while(move |&place| days_ago(place) < DAYS)
        .filter(|&place| calendar.are_adjacent(closes[place - 1].day, closes[place].day))
        .map(move |place| (days_ago(place), history.change_at(place)))
        .filter(|(_, change)| change.abs() > 0.0)
        .map(|(day, change)| (day, change.clamp(-LARGEST_MOVE, LARGEST_MOVE)))
}
