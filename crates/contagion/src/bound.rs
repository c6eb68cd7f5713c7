//! How much contagion could have gone unseen, found by laying it on the market's own returns.

use crate::LaidOn;
use crate::regression::Gap;
use crate::window::Window;
use rand::RngExt;
use rand_distr::Binomial;
use rayon::prelude::*;
use streams::{Generator, stream};

/// The strengths that are tried: the mean number of failures that each failure causes.
const OFFSPRING: [f64; 10] = [0.03, 0.06, 0.1, 0.15, 0.2, 0.27, 0.35, 0.45, 0.55, 0.7];
/// The strength that is drawn beside the market.
const SHOWN_OFFSPRING: f64 = 0.25;
/// Layings at each strength. Their mean step then has about a fifth of the error of the market's own.
const LAYINGS: u64 = 16;
/// The chance that contagion as strong as the bound goes unseen.
const MISS: f64 = 0.05;

/// The paper's kind of contagion. Each failure makes `offspring` others fail on the same day, anywhere in the market, and
/// those do the same. A new failure is as deep as one of the market's own, drawn at random.
fn lay(market: &Window, offspring: f64, rng: &mut Generator) -> Window {
    let depths: Vec<Option<f64>> =
        market.days.iter().flat_map(|day| day.failures.iter().copied()).collect();
    let mut laid = market.clone();
    for day in &mut laid.days {
        let mut new = day.failures.len() as u64;
        while new > 0 {
            let healthy = (day.observed - day.failures.len()) as u64;
            let chance = (offspring * new as f64 / day.observed as f64).min(1.0);
            new = Binomial::new(healthy, chance).map_or(0, |law| rng.sample(law));
            for _ in 0..new {
                // The victim may be a stock that had fallen nearly as far.
                let victim = rng.random_range(0..day.observed - day.failures.len());
                if victim < day.short.len() {
                    day.short.swap_remove(victim);
                }
                day.failures.push(depths[rng.random_range(0..depths.len())]);
            }
        }
    }
    laid
}

fn share_caused(market: &Window, laid: &Window) -> f64 {
    1.0 - market.failure_count() as f64 / laid.failure_count() as f64
}

pub(crate) fn laid_on(market: &Window, seed: u64) -> Option<LaidOn> {
    let laid = lay(market, SHOWN_OFFSPRING, &mut stream(seed, "contagion shown", 0));
    let gap = Gap::of(&laid.points())?;
    Some(LaidOn {
        share: share_caused(market, &laid),
        step: gap.upward(),
        profile: laid.profile(&gap),
    })
}

/// The share of failures at which laid contagion would be found 19 times in 20 by a test at `level`, and would as often give a
/// larger step than the market's. `None` if no strength that is tried gets there.
pub(crate) fn share_at_most(market: &Window, own: &Gap, level: f64, seed: u64) -> Option<f64> {
    let hurdle = own.size().max(own.critical_value(level) * own.error);
    let (mut last_share, mut last_lack) = (0.0, hurdle + own.critical_value(MISS) * own.error);
    for offspring in OFFSPRING {
        let one = |index: u64| {
            let laid = lay(market, offspring, &mut stream(seed, "contagion laid", index));
            let gap = Gap::of(&laid.points())?;
            let added_step = gap.size() - own.size();
            let lack = hurdle + gap.critical_value(MISS) * gap.error - added_step;
            Some((share_caused(market, &laid), lack))
        };
        let layings: Vec<(f64, f64)> =
            (0..LAYINGS).into_par_iter().map(one).collect::<Option<_>>()?;
        let share = layings.iter().map(|(share, _)| share).sum::<f64>() / LAYINGS as f64;
        let lack = layings.iter().map(|(_, lack)| lack).sum::<f64>() / LAYINGS as f64;
        if lack <= 0.0 {
            return Some(last_share + (share - last_share) * last_lack / (last_lack - lack));
        }
        (last_share, last_lack) = (share, lack);
    }
    None
}
