//! One simulation as the user states it, and what it gave.

use crate::tail::fit_sizes;
use model::{Error, Graph, Model, Network, Outcome, Parameters, Run, Theory};
use powerlaw::Method;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Every parameter of a simulation, with variants in the model's short notation.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct RunSpec {
    /// N.
    pub nodes: usize,
    /// β.
    pub beta: f64,
    /// λ.
    pub lambda: f64,
    /// α.
    pub alpha: f64,
    /// Steps measured.
    pub steps: u64,
    /// Steps discarded, if not the default.
    pub burn_in: Option<u64>,
    /// The network, or the name of a file of edges.
    pub network: String,
    /// Whether the edges in that file go one way.
    pub directed: bool,
    /// `scale` or `ignore`, if that file's weights were changed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weights: Option<String>,
    /// The couplings.
    pub coupling: String,
    /// The update rule.
    pub update: String,
    /// The spread of annealed β and λ.
    pub anneal: f64,
    /// The initial fragilities.
    pub initial: String,
    /// How many triggers.
    pub triggers: String,
    /// Which nodes they hit.
    pub targets: String,
    /// The engine.
    pub engine: String,
    /// Steps at which fragilities are recorded.
    pub snapshots: Vec<u64>,
    /// The seed.
    pub seed: u64,
}

impl Default for RunSpec {
    fn default() -> Self {
        let [network, coupling, update, initial, triggers, targets, engine] =
            ["complete", "1", "multiplicative", "uniform", "1", "uniform", "fast"]
                .map(str::to_owned);
        Self {
            nodes: 10_000,
            beta: 0.01,
            lambda: 0.1,
            alpha: 0.0,
            steps: 1_000_000,
            burn_in: None,
            network,
            directed: false,
            weights: None,
            coupling,
            update,
            anneal: 0.0,
            initial,
            triggers,
            targets,
            engine,
            snapshots: Vec::new(),
            seed: 1,
        }
    }
}

impl RunSpec {
    /// Checks the model and draws its network. `graph` stands in for a network that is a file.
    ///
    /// # Errors
    /// If a parameter is misspelt or out of range.
    pub fn model(&self, graph: Option<Arc<Graph>>) -> Result<Model, Error> {
        let mut parameters = Parameters::new(self.nodes, self.beta, self.lambda);
        parameters.alpha = self.alpha;
        parameters.anneal = self.anneal;
        parameters.network =
            graph.map_or_else(|| self.network.parse(), |graph| Ok(Network::Given(graph)))?;
        parameters.coupling = self.coupling.parse()?;
        parameters.update = self.update.parse()?;
        parameters.initial = self.initial.parse()?;
        parameters.triggers = self.triggers.parse()?;
        parameters.targets = self.targets.parse()?;
        parameters.build(self.seed)
    }

    /// How to run it.
    ///
    /// # Errors
    /// If the engine is misspelt.
    pub fn run(&self) -> Result<Run, Error> {
        let mut run = Run::new(self.steps, self.seed);
        (run.burn_in, run.engine, run.snapshots) =
            (self.burn_in, self.engine.parse()?, self.snapshots.clone());
        Ok(run)
    }

    /// The settings, as name and value, in which it is not the basic model.
    pub fn variations(&self) -> Vec<(&'static str, String)> {
        let settings = |spec: &Self| {
            [
                ("alpha", spec.alpha.to_string()),
                ("network", spec.network.clone()),
                ("coupling", spec.coupling.clone()),
                ("update", spec.update.clone()),
                ("anneal", spec.anneal.to_string()),
                ("initial", spec.initial.clone()),
                ("triggers", spec.triggers.clone()),
                ("targets", spec.targets.clone()),
            ]
        };
        settings(self)
            .into_iter()
            .zip(settings(&Self::default()))
            .filter(|(own, basic)| own != basic)
            .map(|(own, _)| own)
            .collect()
    }

    /// The theory of the basic model with the same N, β and λ, if they are valid.
    pub fn theory(&self) -> Option<Theory> {
        Theory::new(self.nodes, self.beta, self.lambda).ok()
    }
}

/// The figure of the report that a run is drawn in.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum FigureId {
    /// P(F) against β.
    #[serde(rename = "2")]
    FailureProbability,
    /// P(S) of the basic model.
    #[serde(rename = "3")]
    Sizes,
    /// P(S) on Erdős-Rényi networks.
    #[serde(rename = "4a")]
    ErdosRenyi,
    /// P(S) on Barabási-Albert networks.
    #[serde(rename = "4b")]
    BarabasiAlbert,
    /// Snapshots of fragility.
    #[serde(rename = "5")]
    Fragilities,
    /// P(S) with memory.
    #[serde(rename = "6")]
    Memory,
    /// P(S) of the generalisations.
    #[serde(rename = "generalisations")]
    Generalisations,
}

/// A finished simulation.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ModelRun {
    /// The sweep that it belongs to.
    pub sweep: String,
    /// The figure that shows it.
    pub figure: Option<FigureId>,
    /// Its parameters.
    pub parameters: RunSpec,
    /// What it gave.
    #[serde(flatten)]
    pub outcome: Outcome,
}

impl ModelRun {
    /// Joins a run's parameters to what it gave.
    pub fn new(
        sweep: String,
        figure: Option<FigureId>,
        parameters: RunSpec,
        outcome: Outcome,
    ) -> Self {
        Self { sweep, figure, parameters, outcome }
    }

    /// The maximum-likelihood exponent on 5 <= S <= 100, with its standard error.
    pub fn exponent(&self) -> Option<(f64, f64)> {
        self.exponent_between(5.0, 100.0)
    }

    pub(crate) fn exponent_between(&self, low: f64, high: f64) -> Option<(f64, f64)> {
        let fit = fit_sizes(&self.outcome.sizes, Method::default().x_min(low).x_max(high)).ok()?;
        Some((fit.exponent(), fit.standard_error()))
    }

    /// P(S), log-binned.
    pub fn binned(&self) -> Vec<failures::Bin> {
        failures::log_bins(&self.outcome.sizes, 10, self.parameters.nodes as u64)
    }
}
