//! Symbols that carry a marker on some days, as `GK (XD)` does when it goes ex-dividend, or `ALW*` while it is suspended.

use crate::prices::concerns;
use crate::prices::join::Joined;
use crate::prices::observe::History;
use panel::Loss;
use std::collections::BTreeMap;

/// Where the symbol first changes, the price must go on within this factor.
const LARGEST_STEP: f64 = 1.5;

/// Joins the marked symbols to the one with most closes, unless they share days, as two classes of a share do.
pub(super) fn join_marked(Joined { histories, concerns, account, .. }: &mut Joined) {
    let mut alike: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    for (stock, history) in histories.iter().enumerate() {
        let is_by_symbol = history.key == history.ticker.text.to_uppercase();
        if is_by_symbol && !history.observations.is_empty() && !unmarked(&history.key).is_empty() {
            alike.entry(unmarked(&history.key).to_owned()).or_default().push(stock);
        }
    }
    let mut kept: Vec<Option<History>> = histories.drain(..).map(Some).collect();
    for mut stocks in alike.into_values().filter(|stocks| stocks.len() > 1) {
        stocks.sort_by_key(|&stock| kept[stock].as_ref().map(|own| own.observations.len()));
        let Some(main) = stocks.pop() else { continue };
        for stock in stocks {
            let Ok([Some(main), slot]) = kept.get_disjoint_mut([main, stock]) else { continue };
            if let Some(marked) = slot.take_if(|marked| takes_turns(main, marked)) {
                let pair = format!("{} as {}", marked.ticker.text, main.ticker.text);
                concerns.add(concerns::MARKED, pair);
                account.stocks.lose(Loss::Renamed, 1);
                main.take_in(marked);
            }
        }
    }
    *histories = kept.into_iter().flatten().collect();
}

fn unmarked(symbol: &str) -> &str {
    symbol.split('(').next().unwrap_or(symbol).trim_matches([' ', '*'])
}

fn takes_turns(main: &History, marked: &History) -> bool {
    let place_of = |day: i32| main.observations.binary_search_by_key(&day, |close| close.day);
    let first = marked.observations[0];
    let Err(place) = place_of(first.day) else { return false };
    // If the marked closes come first, the symbol changes after the last of them.
    let (own, other) = match place.checked_sub(1) {
        Some(before) => (first, main.observations[before]),
        None => {
            let days =
                marked.observations.partition_point(|own| own.day < main.observations[0].day);
            (marked.observations[days - 1], main.observations[0])
        }
    };
    !main.is_return()
        && !marked.is_return()
        && (own.value / other.value).ln().abs() < LARGEST_STEP.ln()
        && marked.observations.iter().all(|close| place_of(close.day).is_err())
}
