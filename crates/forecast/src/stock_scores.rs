//! How well a model tells which stocks will fail.

use crate::coverage::{ReliabilityBin, reliability};
use serde::{Deserialize, Serialize};

/// Scores over all stock-days.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StockScores {
    /// The chance that a failure was given a higher chance than a day without one; `None` without both.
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
        let mut to_come = failed.iter().peekable();
        for (stock, &chance) in stocks.iter().zip(chances) {
            let has_failed = to_come.next_if_eq(&stock).is_some();
            self.loss -= if has_failed { chance } else { 1.0 - chance }.max(1e-300).ln();
            if has_failed { &mut self.failed } else { &mut self.healthy }.push(chance as f32);
        }
        self.base_loss -= failed.len() as f64 * base_rate.ln()
            + (stocks.len() - failed.len()) as f64 * (-base_rate).ln_1p();
    }

    pub(crate) fn scores(parts: &[Self]) -> StockScores {
        let mut failed: Vec<f32> = parts.iter().flat_map(|part| &part.failed).copied().collect();
        failed.sort_unstable_by(f32::total_cmp);
        let healthy = || parts.iter().flat_map(|part| &part.healthy).copied();
        // A tie counts as half a win. Runs of equal chances are looked up once.
        let (mut wins, mut pairs) = (0.0, 0.0);
        for run in parts.iter().flat_map(|part| part.healthy.chunk_by(f32::eq)) {
            let below = failed.partition_point(|&chance| chance < run[0]);
            let equal = failed[below..].iter().take_while(|&&chance| chance == run[0]).count();
            wins += run.len() as f64 * ((failed.len() - below) as f64 - 0.5 * equal as f64);
            pairs += (run.len() * failed.len()) as f64;
        }
        let total = |read: fn(&Self) -> f64| parts.iter().map(read).sum::<f64>();
        let outcomes = healthy()
            .map(|chance| (chance, false))
            .chain(failed.iter().map(|&chance| (chance, true)));
        StockScores {
            auc: (pairs > 0.0).then(|| wins / pairs),
            skill: 1.0 - total(|part| part.loss) / total(|part| part.base_loss),
            reliability: reliability(
                outcomes.map(|(chance, has_failed)| (f64::from(chance), has_failed)),
            ),
        }
    }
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
}
