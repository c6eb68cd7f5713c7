//! The mean-field theory of the basic model. Equation numbers are those of Gualdi et al.

use crate::Error;
use crate::error::require;
use statrs::function::factorial::ln_binomial;
use std::f64::consts::PI;

const MOST_NODES: usize = 100_000_000;

/// Checks a number of nodes before anything of that size is made.
///
/// # Errors
/// If it is not from 1 to 10^8.
pub fn check_nodes(nodes: usize) -> Result<(), Error> {
    require((1..=MOST_NODES).contains(&nodes), "nodes", "from 1 to 1e8", nodes)
}

/// Checks λ alone.
///
/// # Errors
/// If it is not from 10^-30 up to 1.
pub fn check_lambda(lambda: f64) -> Result<(), Error> {
    require((1e-30..1.0).contains(&lambda), "lambda", "at least 1e-30 and below 1", lambda)
}

/// Predictions for the fully connected model without memory.
#[derive(Debug, Clone, Copy)]
pub struct Theory {
    nodes: f64,
    beta: f64,
    lambda: f64,
}

impl Theory {
    /// # Errors
    /// If N, β or λ is out of range.
    pub fn new(nodes: usize, beta: f64, lambda: f64) -> Result<Self, Error> {
        check_nodes(nodes)?;
        require(beta > 0.0 && beta <= 1e12, "beta", "above 0 and at most 1e12", beta)?;
        check_lambda(lambda)?;
        Ok(Self { nodes: nodes as f64, beta, lambda })
    }

    /// The failure probability at which growth and decay of fragility balance (Eq. 5).
    pub fn balanced_probability(&self) -> f64 {
        let growth = self.beta.ln_1p();
        growth / (growth - self.lambda.ln())
    }

    /// Eq. 5, or 1/N below β₀, where failures no longer spread and only the trigger fails.
    pub fn failure_probability(&self) -> f64 {
        self.balanced_probability().max(self.nodes.recip())
    }

    /// The small-β form of Eq. 5, -β / ln λ.
    pub fn approximate_probability(&self) -> f64 {
        -self.beta / self.lambda.ln()
    }

    /// β₀, below which failures do not spread (Eq. 6).
    pub fn beta_0(&self) -> f64 {
        -self.lambda.ln() / self.nodes
    }

    /// The mean fragility (Eq. 7); zero below β₀.
    pub fn mean_fragility(&self) -> f64 {
        (1.0 - (self.nodes * self.failure_probability()).recip()).max(0.0) / self.nodes
    }

    /// P(S) of the branching process (Eq. 10).
    pub fn size_probability(&self, size: u64) -> f64 {
        let (fragility, trials) = (self.mean_fragility(), (self.nodes as u64).saturating_mul(size));
        if size == 0 || fragility == 0.0 {
            return f64::from(size == 1);
        }
        let hits = size - 1;
        let ln_chance =
            hits as f64 * fragility.ln() + (trials - hits) as f64 * (-fragility).ln_1p();
        (ln_binomial(trials, hits) + ln_chance).exp() / size as f64
    }

    /// P(S) for 1 ≪ S ≪ N (Eq. 11).
    pub fn approximate_size_probability(&self, size: f64) -> f64 {
        let offspring = self.nodes * self.mean_fragility();
        ((size - 1.0) * offspring.ln() + size * (1.0 - offspring)).exp()
            / ((2.0 * PI).sqrt() * size.powf(1.5))
    }

    /// β₁, above which P(S) has a second maximum (Eq. 13).
    pub fn beta_1(&self) -> f64 {
        -(2.0 / (PI * self.nodes)).sqrt() * self.lambda.ln()
    }

    /// The steps after which the pattern of fragilities repeats.
    pub fn equilibration_time(&self) -> f64 {
        self.balanced_probability().recip()
    }
}
