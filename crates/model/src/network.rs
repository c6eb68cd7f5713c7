//! Which nodes can affect which.

use crate::Error;
use crate::error::require;
use rand::RngExt;
use rand_distr::Exp1;
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use streams::Generator;

const MOST_EDGES: f64 = 5e7;

/// The topology.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub enum Network {
    /// Every node affects every other.
    #[default]
    Complete,
    /// Each pair is linked, both ways, with this probability.
    ErdosRenyi(f64),
    /// Each new node links to this many older ones, chosen by degree. It grows from a clique.
    BarabasiAlbert(usize),
    /// Each failed node meets this many others, drawn anew each step.
    RandomNeighbours(usize),
    /// The user's own.
    Given(Arc<Graph>),
}

/// Weighted links, grouped by the node they leave.
#[derive(Debug, Clone)]
pub struct Graph {
    starts: Vec<usize>,
    links: Vec<(u32, f64)>,
    directed: bool,
}

/// The size and the kind of a network.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NetworkSummary {
    /// N.
    pub nodes: usize,
    /// An undirected link counts once, and loops do not count.
    pub links: u64,
    /// Whether links go one way.
    pub directed: bool,
    /// Whether any link has a weight other than 1.
    pub weighted: bool,
}

impl Graph {
    /// From edges of source, target and weight. Repeats count once, and loops have no effect.
    ///
    /// # Errors
    /// If a node is out of range, a weight is outside 0 to 1, or one edge has two weights.
    pub fn new(nodes: usize, edges: &[(u32, u32, f64)], directed: bool) -> Result<Self, Error> {
        let mut arcs = Vec::with_capacity(edges.len() * if directed { 1 } else { 2 });
        for (index, &(source, target, weight)) in edges.iter().enumerate() {
            if source.max(target) as usize >= nodes {
                return Err(Error::Edge {
                    index,
                    cause: "the edge names a node outside the network",
                });
            }
            if !(0.0..=1.0).contains(&weight) {
                return Err(Error::Edge {
                    index,
                    cause: "a weight is a coupling, and must be from 0 to 1",
                });
            }
            if source != target {
                arcs.push((source, target, index));
                arcs.extend((!directed).then_some((target, source, index)));
            }
        }
        arcs.sort_unstable();
        let mut graph = Self { starts: vec![0; nodes + 1], links: Vec::new(), directed };
        for copies in arcs.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let (source, target, first) = copies[0];
            if let Some(&(.., index)) = copies.iter().find(|copy| edges[copy.2].2 != edges[first].2)
            {
                return Err(Error::Edge {
                    index,
                    cause: "this edge came earlier with another weight; is the network directed?",
                });
            }
            graph.links.push((target, edges[first].2));
            graph.starts[source as usize + 1] += 1;
        }
        (0..nodes).for_each(|node| graph.starts[node + 1] += graph.starts[node]);
        Ok(graph)
    }

    /// The number of nodes.
    pub fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    /// Its size and kind.
    pub fn summary(&self) -> NetworkSummary {
        NetworkSummary {
            nodes: self.nodes(),
            links: self.links.len() as u64 / if self.directed { 1 } else { 2 },
            directed: self.directed,
            weighted: self.links.iter().any(|&(_, weight)| weight != 1.0),
        }
    }

    pub(crate) fn degree(&self, node: usize) -> usize {
        self.starts[node + 1] - self.starts[node]
    }
}

/// A network once it is drawn.
#[derive(Debug, Clone)]
pub(crate) enum Links {
    Complete,
    Fixed(Arc<Graph>),
    Random(usize),
}

impl Links {
    pub(crate) fn new(network: &Network, nodes: usize, rng: &mut Generator) -> Result<Self, Error> {
        let affordable = |edges: f64| {
            require(edges <= MOST_EDGES, "the number of edges", "at most 5e7", edges.round())
        };
        let edges = match *network {
            Network::Complete => return Ok(Self::Complete),
            Network::RandomNeighbours(count) => {
                require(
                    (1..nodes).contains(&count),
                    "the number of neighbours",
                    "from 1 to N - 1",
                    count,
                )?;
                return Ok(Self::Random(count));
            }
            Network::Given(ref graph) => {
                require(
                    graph.nodes() == nodes,
                    "nodes",
                    format_args!("the network's {}", graph.nodes()),
                    nodes,
                )?;
                return Ok(Self::Fixed(Arc::clone(graph)));
            }
            Network::ErdosRenyi(chance) => {
                require(
                    (0.0..=1.0).contains(&chance),
                    "the link probability",
                    "from 0 to 1",
                    chance,
                )?;
                affordable(0.5 * chance * (nodes as f64).powi(2))?;
                erdos_renyi(nodes as u32, chance, rng)
            }
            Network::BarabasiAlbert(count) => {
                require(
                    (1..nodes).contains(&count),
                    "the links of a new node",
                    "from 1 to N - 1",
                    count,
                )?;
                affordable(count as f64 * nodes as f64)?;
                barabasi_albert(nodes as u32, count as u32, rng)
            }
        };
        Ok(Self::Fixed(Arc::new(Graph::new(nodes, &edges, false)?)))
    }

    /// Random neighbours count as they stand in one step.
    pub(crate) fn summary(&self, nodes: usize) -> NetworkSummary {
        let (links, directed) = match self {
            Self::Fixed(graph) => return graph.summary(),
            Self::Complete => (nodes as u64 * (nodes as u64 - 1) / 2, false),
            Self::Random(count) => (nodes as u64 * *count as u64, true),
        };
        NetworkSummary { nodes, links, directed, weighted: false }
    }

    /// Calls `visit` with each node that `source` affects in this step, and the link's weight.
    #[inline]
    pub(crate) fn for_each(
        &self,
        source: u32,
        nodes: usize,
        rng: &mut Generator,
        mut visit: impl FnMut(u32, f64, &mut Generator),
    ) {
        let other = |place: usize| place as u32 + u32::from(place as u32 >= source);
        match self {
            Self::Complete => (0..nodes - 1).for_each(|place| visit(other(place), 1.0, rng)),
            Self::Random(count) => {
                rand::seq::index::sample(rng, nodes - 1, *count)
                    .iter()
                    .for_each(|place| visit(other(place), 1.0, rng));
            }
            Self::Fixed(graph) => {
                let links =
                    &graph.links[graph.starts[source as usize]..graph.starts[source as usize + 1]];
                links.iter().for_each(|&(target, weight)| visit(target, weight, rng));
            }
        }
    }
}

/// Skips from one link to the next, so the cost follows the links and not the pairs.
fn erdos_renyi(nodes: u32, chance: f64, rng: &mut Generator) -> Vec<(u32, u32, f64)> {
    let rate = (-chance).ln_1p().abs();
    let mut edges = Vec::new();
    for node in 1..nodes {
        let mut other = -1.0;
        loop {
            other += 1.0 + (rng.sample::<f64, _>(Exp1) / rate).floor();
            if other < f64::from(node) { edges.push((node, other as u32, 1.0)) } else { break }
        }
    }
    edges
}

fn barabasi_albert(nodes: u32, count: u32, rng: &mut Generator) -> Vec<(u32, u32, f64)> {
    let mut edges: Vec<(u32, u32, f64)> =
        (0..=count).flat_map(|node| (0..node).map(move |other| (node, other, 1.0))).collect();
    let mut last_chosen_by = vec![0; nodes as usize];
    for node in count + 1..nodes {
        let older = edges.len();
        while edges.len() < older + count as usize {
            // A random end of a random edge is a node chosen by degree.
            let edge = edges[rng.random_range(0..older)];
            let other = if rng.random() { edge.0 } else { edge.1 };
            if std::mem::replace(&mut last_chosen_by[other as usize], node) != node {
                edges.push((node, other, 1.0));
            }
        }
    }
    edges
}

#[cfg(test)]
mod tests {
    use super::*;
    use streams::stream;

    #[test]
    fn erdos_renyi_has_a_binomial_number_of_edges() {
        let mut rng = stream(1, "test", 0);
        let expected = 0.01 * 2000.0 * 1999.0 / 2.0;
        assert!(
            (erdos_renyi(2000, 0.01, &mut rng).len() as f64 - expected).abs()
                < 4.0 * expected.sqrt()
        );
        assert_eq!(
            (erdos_renyi(10, 0.0, &mut rng).len(), erdos_renyi(10, 1.0, &mut rng).len()),
            (0, 45)
        );
    }

    #[test]
    fn barabasi_albert_has_the_known_degree_law() {
        let graph =
            Graph::new(20_000, &barabasi_albert(20_000, 2, &mut stream(1, "test", 0)), false)
                .unwrap();
        for degree in 2..8 {
            let expected = 20_000.0 * 12.0 / (degree * (degree + 1) * (degree + 2)) as f64;
            let found = (0..20_000).filter(|&node| graph.degree(node) == degree).count() as f64;
            assert!((found - expected).abs() < 4.0 * expected.sqrt());
        }
    }
}
