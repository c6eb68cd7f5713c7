//! Looking further ahead, by replaying the past from today's state.
//!
//! A path starts on a random past day and follows the model's state from there. The gap between that day's state and
//! today's is added, and fades as such gaps have faded in this market. Each day's count is then drawn from the model.

use crate::models::at_least;
use crate::models::ladder::Ladder;
use crate::models::volatility::Fitted;
use crate::signals::Morning;
use rand::RngExt;
use rayon::prelude::*;
use streams::stream;

pub(crate) const PATHS: usize = 20_000;
/// The history must hold this many periods end to end.
pub(crate) const LEAST_STRETCHES: usize = 4;
/// A stock's chance is averaged over this many quantiles of the paths.
const QUANTILES: usize = 500;
/// A stock's risk returns to its mean over this many past days.
const YEAR: usize = 252;

/// The forecast for the days of a period after its first.
pub(crate) struct LaterDays {
    pub(crate) mean: f64,
    /// The chance of a day with each number of failures or more.
    pub(crate) at_least: Vec<f64>,
    pub(crate) stocks: Vec<f64>,
}

struct Path {
    worst: usize,
    total: usize,
    /// Minus the log of a typical stock's chance of never failing.
    exposure: f64,
}

pub(crate) fn later_days(
    model: &Fitted,
    past: &[Morning],
    tomorrow: &Morning,
    days: usize,
    seed: u64,
) -> LaterDays {
    let state = |morning: &Morning| model.ladder(morning, &model.risks(morning));
    let (states, now): (Vec<Ladder>, Ladder) =
        (past.par_iter().map(state).collect(), state(tomorrow));
    let remaining = |read: fn(&Ladder) -> f64| {
        persistence(&states.iter().map(read).collect::<Vec<f64>>(), days)
    };
    let (level_left, climb_left) = (remaining(|state| state.level), remaining(|state| state.climb));
    let (shape_left, stocks) = (remaining(|state| state.shape), tomorrow.stocks.len());
    let path = |index: usize| {
        let mut rng = stream(seed, "paths", index as u64);
        let stretch = &states[rng.random_range(0..=states.len() - days)..];
        let mut path = Path { worst: 0, total: 0, exposure: 0.0 };
        for ahead in 1..days {
            let ladder = Ladder {
                level: stretch[ahead].level + level_left[ahead] * (now.level - stretch[0].level),
                climb: stretch[ahead].climb + climb_left[ahead] * (now.climb - stretch[0].climb),
                shape: stretch[ahead].shape + shape_left[ahead] * (now.shape - stretch[0].shape),
            };
            let (chance, size) = ladder.draw(stocks, &mut rng);
            path.worst = path.worst.max(size);
            path.total += size;
            path.exposure -= (-chance).ln_1p();
        }
        path
    };
    let mut paths: Vec<Path> = (0..PATHS).into_par_iter().map(path).collect();
    paths.sort_by(|a, b| a.exposure.total_cmp(&b.exposure));

    let mut worst = vec![0.0; stocks + 1];
    paths.iter().for_each(|path| worst[path.worst] += 1.0 / PATHS as f64);
    let exposures: Vec<f64> = paths
        .chunks(PATHS / QUANTILES)
        .map(|similar| similar.iter().map(|path| path.exposure).sum::<f64>() / similar.len() as f64)
        .collect();
    let weight_of_today = level_left.iter().sum::<f64>() / days as f64;
    let chance = |(today, usual): (f64, f64)| {
        let risk = weight_of_today * today + (1.0 - weight_of_today) * usual;
        exposures.iter().map(|exposure| -(-risk * exposure).exp_m1()).sum::<f64>()
            / QUANTILES as f64
    };
    let today = relative(model.risks(tomorrow));
    LaterDays {
        mean: paths.iter().map(|path| path.total as f64).sum::<f64>() / PATHS as f64,
        at_least: at_least(&worst),
        stocks: today
            .iter()
            .copied()
            .zip(usual_risks(model, past, tomorrow, &today))
            .map(chance)
            .collect(),
    }
}

/// The share of a gap that remains after each number of days: the autocorrelation, kept falling and above 0.
fn persistence(series: &[f64], days: usize) -> Vec<f64> {
    let mut remaining: f64 = 1.0;
    let after = |lag: usize| {
        remaining = remaining.min(failures::autocorrelation(series, lag).unwrap_or(0.0)).max(0.0);
        remaining
    };
    (0..days).map(after).collect()
}

/// Scaled to a mean of 1.
fn relative(risks: Vec<f64>) -> Vec<f64> {
    let mean = risks.iter().sum::<f64>() / risks.len() as f64;
    risks.into_iter().map(|risk| risk / mean).collect()
}

/// The mean relative risk of each of tomorrow's stocks, over tomorrow and the past year.
fn usual_risks(model: &Fitted, past: &[Morning], tomorrow: &Morning, today: &[f64]) -> Vec<f64> {
    let mut sums: Vec<(f64, f64)> = today.iter().map(|&risk| (risk, 1.0)).collect();
    for morning in &past[past.len().saturating_sub(YEAR)..] {
        for (stock, risk) in morning.stocks.iter().zip(relative(model.risks(morning))) {
            if let Ok(place) = tomorrow.stocks.binary_search(stock) {
                sums[place] = (sums[place].0 + risk, sums[place].1 + 1.0);
            }
        }
    }
    relative(sums.into_iter().map(|(sum, days)| sum / days).collect())
}
