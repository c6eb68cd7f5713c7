//! How well a model tells which stocks will fail.

use crate::coverage::{ReliabilityBin, reliability};
use serde::{Deserialize, Serialize};

/// Scores over all stock-days.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StockScores {
    /// The chance that a stock that failed was given a higher chance than one that did not on the same day, as a mean over
    /// the failures; `None` if no day had both.
    #[serde(default)]
    pub auc_within_days: Option<f64>,
    /// The same over all pairs of stock-days, which mostly measures timing.
    pub auc: Option<f64>,
    /// 1 less the ratio of the log loss to that of the base rate so far.
    pub skill: f64,
    /// The chances against the outcomes.
    pub reliability: Vec<ReliabilityBin>,
}

/// The chances that were given to stock-days, by their outcome.
#[derive(Default)]
pub(crate) struct StockTally {
    failed: Vec<f32>,
    healthy: Vec<f32>,
    loss: f64,
    base_loss: f64,
    /// The failures on days when some stock did not fail, and the sum of the shares of those stocks that each outranked.
    ranked: f64,
    outranked: f64,
}

impl StockTally {
    /// `stocks` and `failed` are in rising order.
    pub(crate) fn add_day(
        &mut self,
        stocks: &[u32],
        chances: &[f64],
        failed: &[u32],
        base_rate: f64,
    ) {
        let (failed_before, healthy_before) = (self.failed.len(), self.healthy.len());
        let mut to_come = failed.iter().peekable();
        // The chances of the outcomes are multiplied up, so that few logarithms are needed.
        let mut product = 1.0_f64;
        for (stock, &chance) in stocks.iter().zip(chances) {
            let has_failed = to_come.next_if_eq(&stock).is_some();
            product *= if has_failed { chance } else { 1.0 - chance }.max(1e-300);
            if product < 1e-6 {
                self.loss -= std::mem::replace(&mut product, 1.0).ln();
            }
            if has_failed { &mut self.failed } else { &mut self.healthy }.push(chance as f32);
        }
        self.loss -= product.ln();
        self.base_loss -= failed.len() as f64 * base_rate.ln()
            + (stocks.len() - failed.len()) as f64 * (-base_rate).ln_1p();

        let (failed, healthy) =
            (&mut self.failed[failed_before..], &self.healthy[healthy_before..]);
        if !failed.is_empty() && !healthy.is_empty() {
            failed.sort_unstable_by(f32::total_cmp);
            self.ranked += failed.len() as f64;
            self.outranked += wins(failed, healthy) / healthy.len() as f64;
        }
    }

    pub(crate) fn scores(parts: &[Self]) -> StockScores {
        let mut failed: Vec<f32> = parts.iter().flat_map(|part| &part.failed).copied().collect();
        failed.sort_unstable_by(f32::total_cmp);
        let healthy = || parts.iter().flat_map(|part| &part.healthy).copied();
        let all_wins: f64 = parts.iter().map(|part| wins(&failed, &part.healthy)).sum();
        let pairs = failed.len() as f64 * healthy().count() as f64;
        let total = |read: fn(&Self) -> f64| parts.iter().map(read).sum::<f64>();
        let ranked = total(|part| part.ranked);
        let outcomes = healthy()
            .map(|chance| (chance, false))
            .chain(failed.iter().map(|&chance| (chance, true)));
        StockScores {
            auc_within_days: (ranked > 0.0).then(|| total(|part| part.outranked) / ranked),
            auc: (pairs > 0.0).then(|| all_wins / pairs),
            skill: 1.0 - total(|part| part.loss) / total(|part| part.base_loss),
            reliability: reliability(
                outcomes.map(|(chance, has_failed)| (f64::from(chance), has_failed)),
            ),
        }
    }
}

/// The pairs in which the chance of `failed`, which is in rising order, is the higher. A tie counts as half.
fn wins(failed: &[f32], healthy: &[f32]) -> f64 {
    let mut wins = 0.0;
    // Runs of equal chances are looked up once.
    for run in healthy.chunk_by(f32::eq) {
        let below = failed.partition_point(|&chance| chance < run[0]);
        let equal = failed[below..].iter().take_while(|&&chance| chance == run[0]).count();
        wins += run.len() as f64 * ((failed.len() - below) as f64 - 0.5 * equal as f64);
    }
    wins
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_day_is_scored_as_by_hand() {
        let mut tally = StockTally::default();
        tally.add_day(&[0, 1, 2, 3], &[0.5, 0.25, 0.25, 0.125], &[0, 2], 0.5);
        let scores = StockTally::scores(&[tally]);
        assert_eq!(scores.auc, Some(3.5 / 4.0));
        let loss = -(0.5_f64 * 0.75 * 0.25 * 0.875).ln();
        assert!((scores.skill - (1.0 - loss / (4.0 * 2_f64.ln()))).abs() < 1e-12);
    }

    #[test]
    fn timing_alone_raises_the_auc_but_not_the_auc_within_days() {
        let mut tally = StockTally::default();
        tally.add_day(&[0, 1, 2], &[0.5; 3], &[0, 2], 0.5);
        tally.add_day(&[0, 1, 2], &[0.125; 3], &[], 0.5);
        let scores = StockTally::scores(&[tally]);
        assert_eq!((scores.auc, scores.auc_within_days), (Some(7.0 / 8.0), Some(0.5)));
    }
}
