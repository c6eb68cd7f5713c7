//! The paper's three resistance classes.
//!
//! A stock that never failed twice running has an estimate of 0 ± 0 and so counts as resistant.
//! [`shuffled_resistance`] shows what the rule gives when there is no memory at all.

use crate::{StockCounts, Transitions};
use failures::Failures;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::ops::Range;
use streams::stream;

pub(crate) const FEWEST_FAILURES: u32 = 3;

/// How a stock's P(F|F) compares with its P(F).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Class {
    /// Lower.
    Resistant,
    /// Too close to tell.
    Unclear,
    /// Higher.
    Prone,
}

/// The share of each class, from 0 to 1, among stocks with three or more failures.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Resistance {
    /// How many stocks were classed.
    pub stocks: usize,
    /// The share with P(F|F) below P(F) by more than the sum of their uncertainties.
    pub resistant: Option<f64>,
    /// The share in neither other class.
    pub unclear: Option<f64>,
    /// The share with P(F|F) above P(F) by more than the sum of their uncertainties.
    pub prone: Option<f64>,
}

impl Resistance {
    fn among(classes: impl Iterator<Item = Class>, rounds: usize) -> Self {
        let mut counts = [0_usize; 3];
        classes.for_each(|class| counts[class as usize] += 1);
        let total: usize = counts.iter().sum();
        let [resistant, unclear, prone] =
            counts.map(|count| (total > 0).then(|| count as f64 / total as f64));
        Self { stocks: total.div_ceil(rounds.max(1)), resistant, unclear, prone }
    }
}

impl StockCounts {
    /// The class by the paper's rule, given three or more failures.
    pub fn class(&self) -> Option<Class> {
        if self.failures < FEWEST_FAILURES || self.from_failure == 0 {
            return None;
        }
        let with_error = |hits: u32, trials: u32| {
            let p = f64::from(hits) / f64::from(trials);
            (p, (p * (1.0 - p) / f64::from(trials)).sqrt())
        };
        let (overall, overall_error) = with_error(self.failures, self.days);
        let (after, after_error) = with_error(self.repeats, self.from_failure);
        Some(if (after - overall).abs() <= overall_error + after_error {
            Class::Unclear
        } else if after < overall {
            Class::Resistant
        } else {
            Class::Prone
        })
    }
}

impl Transitions {
    /// The shares of the three classes.
    pub fn resistance(&self) -> Resistance {
        Resistance::among(self.stocks.iter().filter_map(StockCounts::class), 1)
    }
}

/// The mean shares over `rounds` shuffles of each stock's observed days.
pub fn shuffled_resistance(record: &Failures, rounds: usize, seed: u64) -> Resistance {
    let shuffle = |(stock, failed): (usize, &Vec<u32>)| {
        let runs = record.coverage().runs(stock);
        let observed: Vec<u32> = runs.iter().flat_map(Range::clone).collect();
        let mut rng = stream(seed, "shuffled classes", stock as u64);
        (0..rounds)
            .filter_map(move |_| {
                let places = rand::seq::index::sample(&mut rng, observed.len(), failed.len());
                let mut days: Vec<u32> = places.iter().map(|place| observed[place]).collect();
                days.sort_unstable();
                StockCounts::from_days(&days, runs).class()
            })
            .collect::<Vec<Class>>()
    };
    let classes: Vec<Vec<Class>> = record.by_stock().par_iter().enumerate().map(shuffle).collect();
    Resistance::among(classes.into_iter().flatten(), rounds)
}
