//! Parameters, and the checked model that they give.

use crate::coupling::Couplings;
use crate::error::require;
use crate::network::Links;
use crate::trigger::TriggerRule;
use crate::update::UpdateRule;
use crate::{
    Coupling, Error, Network, NetworkSummary, Strength, Targets, Theory, Triggers, Update,
};
use failures::stream;

/// The fragilities at step 0.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub enum Initial {
    /// Uniform on (0, 1).
    #[default]
    Uniform,
    /// All equal to this.
    Constant(f64),
}

/// A model as the user states it. [`new`](Self::new) gives the paper's basic model.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Parameters {
    /// N.
    pub nodes: usize,
    /// How fast a healthy node grows fragile.
    pub beta: f64,
    /// What a failure leaves of a node's fragility.
    pub lambda: f64,
    /// The chance that a failed node stays failed for another step.
    pub alpha: f64,
    /// How β and λ act.
    pub update: Update,
    /// With u uniform on ±`anneal`, each step uses β(1 + u) and each failure λ^(1 + u).
    pub anneal: f64,
    /// The fragilities at the start.
    pub initial: Initial,
    /// Which nodes can affect which.
    pub network: Network,
    /// How strongly they do.
    pub coupling: Coupling,
    /// How many nodes are set off each step.
    pub triggers: Triggers,
    /// Which nodes are.
    pub targets: Targets,
}

impl Parameters {
    /// The fully connected model with one trigger a step and no memory.
    pub fn new(nodes: usize, beta: f64, lambda: f64) -> Self {
        Self {
            nodes,
            beta,
            lambda,
            alpha: 0.0,
            update: Update::Multiplicative,
            anneal: 0.0,
            initial: Initial::Uniform,
            network: Network::Complete,
            coupling: Coupling::Alike(Strength::Constant(1.0)),
            triggers: Triggers::Fixed(1),
            targets: Targets::Uniform,
        }
    }

    /// Checks the parameters, and draws the network and the couplings from `seed`.
    ///
    /// # Errors
    /// If a parameter is out of range.
    pub fn build(&self, seed: u64) -> Result<Model, Error> {
        let theory = Theory::new(self.nodes, self.beta, self.lambda)?;
        require((0.0..1.0).contains(&self.alpha), "alpha", "at least 0 and below 1", self.alpha)?;
        require((0.0..=1.0).contains(&self.anneal), "anneal", "from 0 to 1", self.anneal)?;
        if let Initial::Constant(value) = self.initial {
            require(
                value > 0.0 && value <= 1.0,
                "the initial fragility",
                "above 0 and at most 1",
                value,
            )?;
        }
        let links = Links::new(&self.network, self.nodes, &mut stream(seed, "network", 0))?;
        Ok(Model {
            nodes: self.nodes,
            alpha: self.alpha,
            initial: self.initial,
            update: UpdateRule::new(self),
            couplings: Couplings::new(
                &self.coupling,
                self.nodes,
                &mut stream(seed, "couplings", 0),
            )?,
            trigger: TriggerRule::new(self, &links)?,
            links,
            theory,
        })
    }
}

/// A checked model, with its network and couplings drawn.
#[derive(Debug, Clone)]
pub struct Model {
    pub(crate) nodes: usize,
    pub(crate) alpha: f64,
    pub(crate) initial: Initial,
    pub(crate) update: UpdateRule,
    pub(crate) links: Links,
    pub(crate) couplings: Couplings,
    pub(crate) trigger: TriggerRule,
    theory: Theory,
}

impl Model {
    /// The theory of the basic model with the same N, β and λ.
    pub fn theory(&self) -> &Theory {
        &self.theory
    }

    /// The size and the kind of its network.
    pub fn network(&self) -> NetworkSummary {
        self.links.summary(self.nodes)
    }

    /// The steps discarded by default: 10^4, or ten times the mean time between a node's failures.
    pub fn burn_in(&self) -> u64 {
        let start = match self.initial {
            Initial::Uniform => 1.0,
            Initial::Constant(value) => value,
        };
        let cycle =
            self.theory.equilibration_time().min(self.nodes as f64 * self.trigger.mean_wait());
        (10.0 * cycle).max(1e4).ceil() as u64 + self.update.descent(start, self.alpha).ceil() as u64
    }
}
