//! The model's settings, as values in [`Parameters`] and as the user writes them in a [`RunSpec`].
//!
//! A new setting is one row of the table at the end of this file. The row gives it its fields, its default, its key in
//! pipelines and results, its column in tables, and its place among the [`variations`](RunSpec::variations).

use crate::{
    Coupling, Error, Evolution, Graph, Initial, Model, Network, Run, Strength, Targets, Theory,
    Triggers, Update,
};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// How a setting is written: as a number, or as text in the short notation.
trait Written<Value> {
    fn read(&self) -> Result<Value, Error>;
}

impl Written<f64> for f64 {
    fn read(&self) -> Result<f64, Error> {
        Ok(*self)
    }
}

impl<Value: std::str::FromStr<Err = Error>> Written<Value> for String {
    fn read(&self) -> Result<Value, Error> {
        self.parse()
    }
}

macro_rules! settings {
    ($($(#[doc = $doc:literal])+ $name:ident: $value:ty = $basic:expr, written as $written:ty = $text:expr;)*) => {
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
            /// Which nodes can affect which.
            pub network: Network,
            $($(#[doc = $doc])+ pub $name: $value,)*
        }

        impl Parameters {
            /// The fully connected model with one trigger a step and no memory.
            pub fn new(nodes: usize, beta: f64, lambda: f64) -> Self {
                Self { nodes, beta, lambda, alpha: 0.0, network: Network::Complete, $($name: $basic,)* }
            }
        }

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
            $($(#[doc = $doc])+ pub $name: $written,)*
            /// The engine.
            pub engine: String,
            /// Steps at which fragilities are recorded.
            pub snapshots: Vec<u64>,
            /// The seed.
            pub seed: u64,
        }

        impl Default for RunSpec {
            fn default() -> Self {
                Self {
                    nodes: 10_000,
                    beta: 0.01,
                    lambda: 0.1,
                    alpha: 0.0,
                    steps: 1_000_000,
                    burn_in: None,
                    network: "complete".to_owned(),
                    directed: false,
                    weights: None,
                    $($name: $text.into(),)*
                    engine: "fast".to_owned(),
                    snapshots: Vec::new(),
                    seed: 1,
                }
            }
        }

        impl RunSpec {
            /// Every setting that makes a variant of the model, as name and value.
            pub fn settings(&self) -> Vec<(&'static str, String)> {
                vec![
                    ("alpha", self.alpha.to_string()),
                    ("network", self.network.clone()),
                    $((stringify!($name), self.$name.to_string()),)*
                ]
            }

            fn parameters(&self, network: Network) -> Result<Parameters, Error> {
                let &Self { nodes, beta, lambda, alpha, .. } = self;
                Ok(Parameters { nodes, beta, lambda, alpha, network, $($name: self.$name.read()?,)* })
            }
        }
    };
}

impl RunSpec {
    /// Checks the model and draws its network. `graph` stands in for a network that is a file.
    ///
    /// # Errors
    /// If a parameter is misspelt or out of range.
    pub fn model(&self, graph: Option<Arc<Graph>>) -> Result<Model, Error> {
        let network = match graph {
            Some(graph) => Network::Given(graph),
            None => self.network.parse()?,
        };
        self.parameters(network)?.build(self.seed)
    }

    /// How to run it.
    ///
    /// # Errors
    /// If the engine is misspelt.
    pub fn run(&self) -> Result<Run, Error> {
        let mut run = Run::new(self.steps, self.seed);
        run.burn_in = self.burn_in;
        run.engine = self.engine.parse()?;
        run.snapshots = self.snapshots.clone();
        Ok(run)
    }

    /// The settings, as name and value, in which it is not the basic model.
    pub fn variations(&self) -> Vec<(&'static str, String)> {
        let basic = Self::default().settings();
        self.settings().into_iter().filter(|setting| !basic.contains(setting)).collect()
    }

    /// About the most memory that a run takes, in bytes: to draw its network, and in all.
    pub fn bytes(&self) -> (u64, u64) {
        // Measured at N = 10^6. The first steps, in which nearly all nodes fail, take the most.
        const A_NODE: f64 = 150.0;
        const A_LINK: f64 = 70.0;
        let links =
            self.network.parse().map_or(0.0, |network: Network| network.stored_links(self.nodes));
        let network = A_LINK * links.min(crate::network::MOST_EDGES);
        (network as u64, (network + A_NODE * self.nodes as f64) as u64)
    }

    /// The theory of the basic model with the same N, β and λ, if they are valid.
    pub fn theory(&self) -> Option<Theory> {
        Theory::new(self.nodes, self.beta, self.lambda).ok()
    }
}

settings! {
    /// How strongly nodes affect each other.
    coupling: Coupling = Coupling::Alike(Strength::Constant(1.0)), written as String = "1";
    /// How β and λ act.
    update: Update = Update::Multiplicative, written as String = "multiplicative";
    /// With u uniform on ±`anneal`, each step uses β(1 + u) and each failure λ^(1 + u).
    anneal: f64 = 0.0, written as f64 = 0.0;
    /// The fragilities at the start.
    initial: Initial = Initial::Uniform, written as String = "uniform";
    /// How many nodes are set off each step.
    triggers: Triggers = Triggers::Fixed(1), written as String = "1";
    /// Which nodes are set off.
    targets: Targets = Targets::Uniform, written as String = "uniform";
    /// What a failure does to the node's links.
    evolution: Evolution = Evolution::Fixed, written as String = "fixed";
    /// How much the sizes of falls differ, from 0 up to 1. A larger fall pulls harder on the neighbours.
    grading: f64 = 0.0, written as f64 = 0.0;
}
