//! Whether a run of values behaves like one stock's prices.

/// Fewer daily changes than this show nothing.
const FEWEST_MOVES: usize = 4;
/// The typical daily change of the wildest stocks and coins, as a log ratio. Volumes change by 0.2 to 0.5.
const WILD_MOVE: f64 = 0.12;
/// Over this many days a price wanders about three times as far as in one. A volume or a return does not.
const FORTNIGHT: usize = 10;
/// A fall to a price limit of 15%, as a log ratio. Four in five of a thin stock's moves are within it, and far fewer of a volume's.
const AT_THE_LIMIT: f64 = 0.17;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Behaviour {
    /// Like prices, or too short to tell.
    Price,
    /// Small values of both signs, like returns.
    Changes,
    /// Values that scatter around 1 and go nowhere.
    GrossReturns,
    /// Values that leap about, like volumes.
    Erratic,
    /// Whole numbers that stand still or count up, like codes, years and row numbers.
    Label,
}

pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.into_iter().filter(|value| !value.is_nan()).collect();
    let middle = values.len().checked_sub(1)? / 2;
    Some(*values.select_nth_unstable_by(middle, f64::total_cmp).1)
}

/// `values` are the positive ones, in order of date. `negatives` counts those below zero that are no missing-value codes.
pub(crate) fn behaviour(values: &[f64], negatives: usize) -> Behaviour {
    // A few hundred changes, spread over the whole run, are enough for a median.
    let stride = (values.len() / 200).max(1);
    let typical_move = |days: usize| {
        median(values.windows(days + 1).step_by(stride).map(|run| (run[days] / run[0]).ln().abs()))
    };
    let daily = typical_move(1);
    if negatives >= 2
        && 4 * negatives >= values.len()
        && daily.is_none_or(|daily| daily > WILD_MOVE)
    {
        return Behaviour::Changes;
    }
    let Some(daily) = daily.filter(|_| values.len() > FEWEST_MOVES) else {
        return Behaviour::Price;
    };
    let level = median(values.iter().step_by(stride).copied()).unwrap_or(0.0);
    let is_whole = values.iter().step_by(stride).all(|value| value.fract() == 0.0);
    let goes_nowhere = values.len() >= 3 * FORTNIGHT
        && typical_move(FORTNIGHT).is_some_and(|far| far < 1.8 * daily);
    // A penny stock bounces between two ticks, which can be far apart.
    let bounces = || {
        let returning =
            values.windows(3).filter(|run| run[2] == run[0] || run[2] == run[1]).count();
        level < 1.0 && 2 * returning > values.len()
    };
    // A stock that seldom trades can swing from one price limit to the other.
    let keeps_to_limits = || {
        let is_within = |pair: &&[f64]| (pair[1] / pair[0]).ln().abs() < AT_THE_LIMIT;
        values.len() >= 2 * FORTNIGHT
            && 5 * values.windows(2).filter(is_within).count() >= 4 * values.len()
    };
    let counts_up = || {
        let steps = values
            .windows(2)
            .filter(|pair| [0.0, 1.0].contains(&(pair[1] - pair[0]).abs()))
            .count();
        let falls = values.windows(2).filter(|pair| pair[1] - pair[0] == -1.0).count();
        let rises = values.windows(2).filter(|pair| pair[1] - pair[0] == 1.0).count();
        4 * steps >= 3 * (values.len() - 1) && falls.min(rises) == 0
    };
    // Each further sign of a volume lowers the bar.
    let greatest_move = match (is_whole && level >= 1000.0, goes_nowhere) {
        (false, false) => 2.0 * WILD_MOVE,
        (true, true) => 0.6 * WILD_MOVE,
        _ => WILD_MOVE,
    };
    if is_whole && counts_up() && (level >= 1900.0 || daily > 0.0) {
        Behaviour::Label
    } else if (0.99..1.01).contains(&level) && daily > 0.002 && goes_nowhere {
        Behaviour::GrossReturns
    } else if daily > greatest_move && !bounces() && !keeps_to_limits() {
        Behaviour::Erratic
    } else {
        Behaviour::Price
    }
}
