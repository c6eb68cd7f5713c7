//! A simulation that has been checked and is ready to run.

use crate::commands::simulate::ModelFlags;
use crate::input::Fingerprint;
use crate::progress::Meter;
use crate::{console, usage};
use anyhow::Result;
use ingest::{Options, Source};
use model::{Graph, Network, NetworkSummary, Outcome};
use std::path::Path;
use std::sync::Arc;
use study::{Progress, RunSpec};

pub(crate) struct Simulation {
    pub(crate) spec: RunSpec,
    /// The file of edges, if the network is one.
    pub(crate) edges: Option<Fingerprint>,
    pub(crate) network: NetworkSummary,
    graph: Option<Arc<Graph>>,
    steps: u64,
    cost_of_step: u64,
}

impl Simulation {
    /// A file of edges is looked for from `folder`.
    pub(crate) fn new(
        flags: &ModelFlags,
        seed: u64,
        folder: &Path,
        options: &Options,
    ) -> Result<Self> {
        let mut spec = flags.spec(seed);
        let (mut edges, mut graph) = (None, None);
        let path = folder.join(&spec.network);
        if spec.network.parse::<Network>().is_err()
            && (path.exists() || (spec.network.contains(['.', '/']) && !spec.network.contains(':')))
        {
            let source = Source::open(&path)?;
            let mut options = options.clone();
            options.weights = flags.weights.unwrap_or_default();
            let network = read_graph(&source, flags.nodes, spec.directed, &options)?;
            (spec.nodes, spec.directed) = (network.nodes(), network.summary().directed);
            (edges, graph) = (Some(Fingerprint::of(&source)?), Some(Arc::new(network)));
        } else if spec.directed {
            return Err(usage("only a network from a file of edges can be directed"));
        } else if flags.weights.is_some() {
            return Err(usage("only a network from a file of edges has weights"));
        }
        let model = spec.model(graph.clone()).map_err(usage)?;
        let steps = model.work(&spec.run().map_err(usage)?).map_err(usage)?;
        // In rough units of one failure in the fast engine's main case.
        let mean_size = spec.nodes as f64 * model.theory().failure_probability();
        let is_main_case = spec
            .variations()
            .iter()
            .all(|(name, _)| !["network", "coupling", "update"].contains(name));
        Ok(Self {
            spec,
            edges,
            network: model.network(),
            graph,
            steps,
            cost_of_step: (3.0 + mean_size * if is_main_case { 1.0 } else { 3.0 }) as u64,
        })
    }

    /// What [`run`](Self::run) will report as progress.
    pub(crate) fn cost(&self) -> u64 {
        self.steps.saturating_mul(self.cost_of_step)
    }

    /// The model is built again, so that a sweep holds one network at a time.
    pub(crate) fn run(&self) -> Result<Outcome> {
        Ok(self
            .spec
            .model(self.graph.clone())?
            .run(&self.spec.run()?, &|steps| Meter.advance(steps * self.cost_of_step))?)
    }
}

/// With more `nodes` than the file names, the rest stand alone.
fn read_graph(
    source: &Source,
    nodes: Option<usize>,
    directed: bool,
    options: &Options,
) -> Result<Graph> {
    let list = ingest::read_edges(source, options)?;
    let nodes = nodes.unwrap_or(list.nodes);
    if nodes < list.nodes {
        return Err(usage(format_args!(
            "{} names {} nodes, more than the {nodes} asked for",
            source.name(),
            list.nodes
        )));
    }
    model::Theory::new(nodes, 0.5, 0.5).map_err(usage)?;
    if directed && list.directed == Some(false) {
        console::warn(format_args!(
            "{}: the file says that its links go both ways, so --directed has no effect",
            source.name()
        ));
    }
    let directed = list.directed.unwrap_or(directed);
    let loops = list.edges.iter().filter(|edge| edge.0 == edge.1).count();
    let remarks = [
        (loops, "edge(s) from a node to itself have no effect"),
        (nodes - list.nodes, "node(s) are in no edge, and stand alone"),
    ];
    let remarks = remarks
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, what)| format!("{count} {what}"));
    list.notes
        .iter()
        .cloned()
        .chain(remarks)
        .for_each(|note| console::warn(format_args!("{}: {note}", source.name())));
    let graph = Graph::new(nodes, &list.edges, directed).map_err(|error| match error {
        model::Error::Edge { index, .. } => {
            let remedy = if (0.0..=1.0).contains(&list.edges[index].2) {
                "pass --directed if it is, or --weights ignore"
            } else {
                "--weights scale divides by the largest and leaves out negative ones; --weights ignore makes each 1"
            };
            ingest::Error::new(source.name(), format_args!("{error}\n  {remedy}")).at(list.lines[index])
        }
        _ => ingest::Error::new(source.name(), error),
    })?;
    let direction = match (directed, list.directed) {
        (true, Some(_)) => "one-way, as the file shows",
        (true, None) => "one-way, as asked",
        (false, Some(_)) => "both ways, as the file shows",
        (false, None) => "both ways, since the file does not say; --directed makes them one-way",
    };
    console::tell(format_args!(
        "Read {} as {}: {nodes} nodes and {} links, {direction}. Weights: {}.",
        source.name(),
        list.format,
        graph.summary().links,
        list.weights.as_deref().unwrap_or("none")
    ));
    Ok(graph)
}
