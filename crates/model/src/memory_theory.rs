//! A theory for memory: a branching process with immigration.
//!
//! A step starts from one trigger, and from each of the last step's failures with probability α. Every failed node causes
//! a Poisson number of others, with mean μ. The balance of fragility fixes the mean size, and with it μ.
//!
//! The theory takes μ as constant. In truth a cascade lowers it, which matters once the [`feedback`](MemoryTheory::feedback)
//! is no longer small.

use crate::error::require;
use crate::{Error, Theory};
use statrs::function::factorial::{ln_binomial, ln_factorial};

/// The sizes that are followed one by one. Larger ones count as this size.
const LARGEST_SIZE: usize = 2000;
const MOST_ROUNDS: usize = 2000;

/// Predictions for the fully connected model with memory. At α = 0 they are the paper's.
#[derive(Debug, Clone, Copy)]
pub struct MemoryTheory {
    nodes: f64,
    beta: f64,
    lambda: f64,
    alpha: f64,
}

impl MemoryTheory {
    /// # Errors
    /// If a parameter is out of range.
    pub fn new(nodes: usize, beta: f64, lambda: f64, alpha: f64) -> Result<Self, Error> {
        Theory::new(nodes, beta, lambda)?;
        require((0.0..1.0).contains(&alpha), "alpha", "at least 0 and below 1", alpha)?;
        Ok(Self { nodes: nodes as f64, beta, lambda, alpha })
    }

    /// P(F). Only the share 1 - α of failures are new and lower a fragility; without spreading, the triggers are all of them.
    pub fn failure_probability(&self) -> f64 {
        let (growth, new) = (self.beta.ln_1p(), 1.0 - self.alpha);
        (growth / (growth - new * self.lambda.ln())).max(1.0 / (self.nodes * new + self.alpha))
    }

    fn mean_size(&self) -> f64 {
        self.nodes * self.failure_probability()
    }

    /// μ. The mean size is the mean number of seeds, 1 + αS, over 1 - μ.
    fn offspring(&self) -> f64 {
        (1.0 - self.alpha - self.mean_size().recip()).max(0.0)
    }

    /// The lag-1 autocorrelation of the size. Each failure leads to α / (1 - μ) in the next step.
    pub fn autocorrelation(&self) -> f64 {
        self.alpha / (1.0 - self.offspring())
    }

    /// The mean size of the cascade that a failure is in, ⟨S²⟩ / ⟨S⟩.
    fn size_seen_by_a_failure(&self) -> f64 {
        let (mean, offspring) = (self.mean_size(), self.offspring());
        let from_spreading = mean * offspring / (1.0 - offspring).powi(2);
        let from_staying = self.alpha * (1.0 - self.alpha) * mean / (1.0 - offspring).powi(2);
        let variance = (from_spreading + from_staying) / (1.0 - self.autocorrelation().powi(2));
        (mean + variance / mean).min(self.nodes)
    }

    /// The mean fragility of a node that is pulled down, from the balance of the sum of all fragilities.
    fn fragility_at_failure(&self) -> f64 {
        let net_growth = self.beta / (1.0 - self.lambda) - self.nodes.recip();
        (net_growth / self.mean_size()).max(0.0)
    }

    /// P(F|F): a node stays failed, or recovers and is hit again at its lowered fragility.
    pub fn repeat_probability(&self) -> f64 {
        let next_size =
            (1.0 + self.alpha * self.size_seen_by_a_failure()) / (1.0 - self.offspring());
        let hazard = self.lambda * self.fragility_at_failure() * next_size.min(self.nodes)
            + self.nodes.recip();
        1.0 - (1.0 - self.alpha) * (-hazard).exp()
    }

    /// How far the cascade that a failure is in lowers μ, as a share of μ's distance from runaway growth.
    pub fn feedback(&self) -> f64 {
        (1.0 - self.lambda)
            * self.fragility_at_failure()
            * self.size_seen_by_a_failure()
            * self.mean_size()
    }

    /// P(S) for S from 0 up to N, or below 2,000: the fixed point of the map from one step's sizes to the next's.
    pub fn size_probabilities(&self) -> Vec<f64> {
        let largest = LARGEST_SIZE.min(self.nodes as usize + 1);
        let stay_most = self.alpha * largest as f64;
        let most_seeds = ((stay_most + 8.0 * stay_most.sqrt()) as usize + 2).min(largest);
        let seeds_after: Vec<Vec<f64>> = (0..=largest)
            .map(|size| (1..=most_seeds).map(|seeds| self.staying(seeds - 1, size)).collect())
            .collect();
        let sizes_from: Vec<Vec<f64>> = (1..=most_seeds)
            .map(|seeds| (0..largest).map(|size| self.progeny(size, seeds)).collect())
            .collect();
        let mut sizes = sizes_from[0].clone();
        for _ in 0..MOST_ROUNDS {
            let mut before = sizes.clone();
            before.push((1.0 - sizes.iter().sum::<f64>()).max(0.0));
            sizes = mix(&mix(&before, &seeds_after), &sizes_from);
            if sizes.iter().zip(&before).map(|(new, old)| (new - old).abs()).sum::<f64>() < 1e-9 {
                break;
            }
        }
        sizes
    }

    /// The binomial chance that `count` of `size` failures stay.
    fn staying(&self, count: usize, size: usize) -> f64 {
        if count > size || self.alpha == 0.0 {
            return f64::from(count == 0);
        }
        let ln_each =
            count as f64 * self.alpha.ln() + (size - count) as f64 * (-self.alpha).ln_1p();
        (ln_binomial(size as u64, count as u64) + ln_each).exp()
    }

    /// The Borel-Tanner chance that `seeds` grow to `size`.
    fn progeny(&self, size: usize, seeds: usize) -> f64 {
        let mean = self.offspring() * size as f64;
        if size < seeds || mean == 0.0 {
            return f64::from(size == seeds);
        }
        let caused = size - seeds;
        seeds as f64 / size as f64
            * (caused as f64 * mean.ln() - mean - ln_factorial(caused as u64)).exp()
    }
}

/// The mixture of `laws` with these weights.
fn mix(weights: &[f64], laws: &[Vec<f64>]) -> Vec<f64> {
    let mut mixture = vec![0.0; laws[0].len()];
    for (weight, law) in weights.iter().zip(laws).filter(|(weight, _)| **weight > 1e-30) {
        mixture.iter_mut().zip(law).for_each(|(sum, chance)| *sum += weight * chance);
    }
    mixture
}
