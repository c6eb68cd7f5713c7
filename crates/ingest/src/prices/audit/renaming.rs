//! A symbol that ends where another begins.

use crate::cell::stamp::from_day;
use crate::headings::looks_like_ticker;
use crate::prices::concerns;
use crate::prices::join::Joined;
use crate::prices::observe::{History, Observation};
use crate::prices::profile::paths::JOINTS;
use panel::Loss;
use std::collections::BTreeMap;

/// In a file of one stock, trading may pause this many days for a renaming.
const LONGEST_PAUSE: i32 = 31;
/// Among thinly traded stocks, one's last close can be another's previous close by chance.
const FEWEST_CLOSES: usize = 10;

/// One stock's place among the histories, with its first and last close.
#[derive(Clone, Copy)]
struct Life {
    stock: usize,
    first: Observation,
    last: Observation,
}

/// Old and new symbols.
type Pairs = Vec<(Life, Life)>;

/// Joins each stock's symbols into one history, under the last.
pub(super) fn join_symbols(joined: &mut Joined) {
    // A PERMNO or a gvkey outlives a change of ticker already.
    let goes_by_symbol = |history: &History| {
        !history.is_return() && history.key == history.ticker.text.to_uppercase()
    };
    let life = |(stock, history): (usize, &History)| {
        let (&first, &last) = history.observations.first().zip(history.observations.last())?;
        goes_by_symbol(history).then_some(Life { stock, first, last })
    };
    let mut lives: Vec<Life> = joined.histories.iter().enumerate().filter_map(life).collect();
    lives.sort_by_key(|life| life.first.day);
    let mut successors: BTreeMap<usize, Life> = BTreeMap::new();
    let mut has_predecessor = vec![false; joined.histories.len()];
    let (carried, alike) = carried_on(&lives, joined);
    for (old, new) in carried.into_iter().chain(in_turn(&lives, joined)) {
        if !has_predecessor[new.stock] && !successors.contains_key(&old.stock) {
            has_predecessor[new.stock] = true;
            successors.insert(old.stock, new);
        }
    }
    for (old, new) in alike.into_iter().filter(|(_, new)| !has_predecessor[new.stock]) {
        let pair = describe(&joined.histories[old.stock], &joined.histories[new.stock]);
        joined.concerns.add(concerns::MAY_BE_RENAMED, pair);
    }
    let mut renamings: Vec<(usize, Life)> = successors.into_iter().collect();
    renamings.sort_by_key(|(_, new)| new.first.day);
    let mut histories: Vec<Option<History>> = joined.histories.drain(..).map(Some).collect();
    for (old, new) in renamings {
        if let Some(earlier) = histories[old].take()
            && let Some(later) = &mut histories[new.stock]
        {
            joined.concerns.add(concerns::RENAMED, describe(&earlier, later));
            joined.account.stocks.lose(Loss::Renamed, 1);
            later.take_in(earlier);
        }
    }
    joined.histories = histories.into_iter().flatten().collect();
}

fn first_word(history: &History) -> &str {
    history.ticker.text.split(JOINTS).next().unwrap_or_default()
}

fn describe(old: &History, new: &History) -> String {
    format!("{} to {} on {}", old.ticker.text, new.ticker.text, from_day(new.observations[0].day))
}

/// Whether the price goes on within `factor` of where it ended.
fn goes_on(old: Life, new: Life, factor: f64) -> bool {
    (new.first.value / old.last.value).ln().abs() < factor.ln()
}

/// Pairs in a file, or in all the files together, with one symbol at a time. `lives` are in order of their first days.
fn in_turn(lives: &[Life], joined: &Joined) -> Pairs {
    let mut by_file: BTreeMap<usize, Vec<Life>> = BTreeMap::new();
    for &life in lives {
        by_file.entry(joined.files.file_of(life.first)).or_default().push(life);
    }
    let mut groups = vec![(lives, joined.histories.len())];
    groups
        .extend(by_file.iter().map(|(&file, own)| (&own[..], joined.files.accounts[file].stocks)));
    let mut pairs = Vec::new();
    for (lives, stocks) in groups {
        // A file of one holding after another has such turns too, but some of them leap.
        let is_renaming = |pair: &[Life]| {
            let pause = pair[1].first.day - pair[0].last.day;
            (1..=LONGEST_PAUSE).contains(&pause) && goes_on(pair[0], pair[1], 1.3)
        };
        if lives.len() == stocks && lives.windows(2).all(is_renaming) {
            pairs.extend(lives.windows(2).map(|pair| (pair[0], pair[1])));
        }
    }
    pairs
}

/// Pairs in which the new symbol's first row states the old one's last close, and pairs that only look like those.
fn carried_on(lives: &[Life], joined: &Joined) -> (Pairs, Pairs) {
    let Joined { histories, calendar, files, .. } = joined;
    let mut ending: BTreeMap<usize, Vec<Life>> = BTreeMap::new();
    for &life in
        lives.iter().filter(|life| histories[life.stock].observations.len() >= FEWEST_CLOSES)
    {
        ending.entry(calendar.place_of(life.last.day) + 1).or_default().push(life);
    }
    let (mut pairs, mut alike) = (Vec::new(), Vec::new());
    for beginning in lives.chunk_by(|a, b| a.first.day == b.first.day) {
        let Some(ended) = ending.get(&calendar.place_of(beginning[0].first.day)) else { continue };
        for &new in beginning {
            let history = &histories[new.stock];
            let previous =
                history.context.previous_closes.iter().find(|(day, _)| *day == new.first.day);
            // A high can equal another stock's close by chance, so the column must go on to state this one's closes.
            let start = &history.observations[..history.observations.len().min(3)];
            let first_if_previous = |heading: &String| {
                let values = files.beside(heading, history, start);
                let follows =
                    values[1..].iter().zip(start).all(|(&next, close)| next == close.value);
                (start.len() > 1 && follows).then_some(values[0])
            };
            let stated: Vec<f64> = match previous {
                Some(&(_, close)) => vec![close],
                None => files.unused_headings().filter_map(first_if_previous).collect(),
            };
            let is_carried_on =
                |old: &&Life| stated.contains(&old.last.value) && goes_on(**old, new, 2.5);
            if let [&old] = ended.iter().filter(is_carried_on).collect::<Vec<&Life>>()[..] {
                pairs.push((old, new));
            } else if let ([old], [_], None) = (&ended[..], beginning, previous)
                && files.file_of(old.last) == files.file_of(new.first)
                && goes_on(*old, new, 1.25)
            {
                alike.push((*old, new));
            } else {
                // Such as `AAA_old` and `AAA_new`.
                let is_part = |old: &&Life| {
                    let name = first_word(&histories[old.stock]);
                    name == first_word(history)
                        && looks_like_ticker(name)
                        && goes_on(**old, new, 1.25)
                };
                alike.extend(ended.iter().find(is_part).map(|&old| (old, new)));
            }
        }
    }
    (pairs, alike)
}
