//! Each kind of contagion, laid on any returns.

use crate::history::failed;
use crate::{DEEPEST_FALL, History, SECTORS, THRESHOLD};
use failures::is_failure;
use rand::RngExt;
use streams::{Generator, stream};

/// Without this bound on tomorrow's push, a sector would never recover.
const LARGEST_PUSH: f64 = 0.05;

/// How one stock's fall moves the others.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Contagion {
    /// It does not.
    None,
    /// No contagion by failure: each stock gets this share of every move in its sector, large or small, up or down.
    Spillover(f64),
    /// The paper's kind: each failure makes so many others fail outright, anywhere in the market.
    Branching(f64),
    /// A failure pushes the rest of its sector down by this much, until nobody new fails.
    SectorToday(f64),
    /// It does so on the next day.
    SectorTomorrow(f64),
}

impl Contagion {
    /// Each kind, at the strength at which error rates are stated.
    pub const KINDS: [Self; 5] = [
        Self::None,
        Self::Spillover(0.0125),
        Self::Branching(0.25),
        Self::SectorToday(0.003),
        Self::SectorTomorrow(0.005),
    ];
}

impl History {
    /// The same returns with `contagion` laid on.
    pub fn with(&self, contagion: Contagion, seed: u64) -> Self {
        let mut rng = stream(seed, "made-up contagion", 0);
        let mut days = self.days.clone();
        let mut failed_yesterday = Vec::new();
        for returns in &mut days {
            match contagion {
                Contagion::None => {}
                Contagion::Spillover(share) => spill_over(returns, share),
                Contagion::Branching(offspring) => branch(returns, offspring, &mut rng),
                Contagion::SectorToday(push) => push_until_calm(returns, push),
                Contagion::SectorTomorrow(push) => {
                    push_peers(returns, &failed_yesterday, push, LARGEST_PUSH);
                    failed_yesterday = failed(returns);
                }
            }
            for change in returns {
                *change = change.max(DEEPEST_FALL);
            }
        }
        Self { days }
    }

    /// The share of these failures that `original` does not have.
    pub fn share_caused_since(&self, original: &Self) -> f64 {
        1.0 - original.failures().count() as f64 / self.failures().count() as f64
    }
}

fn spill_over(returns: &mut [f64], share: f64) {
    let mean = returns.iter().sum::<f64>() / returns.len() as f64;
    let mut of_sector = [0.0; SECTORS];
    for (stock, change) in returns.iter().enumerate() {
        of_sector[stock % SECTORS] += change - mean;
    }
    for (stock, change) in returns.iter_mut().enumerate() {
        *change += share * (of_sector[stock % SECTORS] - (*change - mean));
    }
}

fn branch(returns: &mut [f64], offspring: f64, rng: &mut Generator) {
    let mut new = failed(returns).len();
    while new > 0 {
        let chance = offspring * new as f64 / returns.len() as f64;
        new = 0;
        for change in returns.iter_mut() {
            if !is_failure(*change, THRESHOLD) && rng.random::<f64>() < chance {
                // A Pareto tail from the threshold down, about as steep as that of real falls.
                let depth = (1.0 - rng.random::<f64>()).powf(-1.0 / 3.5);
                *change = -THRESHOLD * depth - 1e-5;
                new += 1;
            }
        }
    }
}

fn push_until_calm(returns: &mut [f64], push: f64) {
    let mut has_pushed = vec![false; returns.len()];
    loop {
        let mut new = failed(returns);
        new.retain(|&stock| !has_pushed[stock]);
        if new.is_empty() {
            return;
        }
        for &stock in &new {
            has_pushed[stock] = true;
        }
        push_peers(returns, &new, push, f64::INFINITY);
    }
}

/// Each of the `sources`, which are in order, pushes the rest of its sector down.
fn push_peers(returns: &mut [f64], sources: &[usize], push: f64, largest: f64) {
    let mut in_sector = [0.0; SECTORS];
    for stock in sources {
        in_sector[stock % SECTORS] += 1.0;
    }
    for (stock, change) in returns.iter_mut().enumerate() {
        let others = in_sector[stock % SECTORS] - f64::from(sources.binary_search(&stock).is_ok());
        *change -= (push * others).min(largest);
    }
}
