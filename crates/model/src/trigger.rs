//! Which nodes fail for outside reasons.

use crate::cascade::Cascade;
use crate::error::{invalid, require};
use crate::network::Links;
use crate::{Error, Parameters};
use rand::RngExt;
use rand_distr::weighted::WeightedAliasIndex;
use rand_distr::{Poisson, StandardNormal};
use streams::Generator;

/// Beyond this many triggers a node, every node is hit for all purposes.
const SATURATION: f64 = 50.0;

/// How many triggers a step has.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Triggers {
    /// This many. Drawn uniformly they are distinct; drawn by weight they may coincide.
    Fixed(usize),
    /// The share w of all nodes: wN, rounded.
    Share(f64),
    /// One with this probability, and otherwise none.
    Chance(f64),
    /// A Poisson number with this mean, each drawn independently.
    Poisson(f64),
    /// A Poisson number whose mean varies from day to day.
    News(News),
}

/// An intensity whose log is a slow AR(1) process plus a daily shock, both normal.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct News {
    mean: f64,
    slow_sd: f64,
    persistence: f64,
    daily_sd: f64,
}

impl News {
    /// `mean` is the long-run number of triggers a step, and `slow_sd` the stationary spread.
    pub fn new(mean: f64, slow_sd: f64, persistence: f64, daily_sd: f64) -> Self {
        Self { mean, slow_sd, persistence, daily_sd }
    }
}

/// Each node's chance of being a trigger.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub enum Targets {
    /// The same for all.
    #[default]
    Uniform,
    /// In proportion to its number of outgoing links.
    Degree,
    /// In proportion to these weights, one a node.
    Weighted(Vec<f64>),
}

#[derive(Debug, Clone)]
pub(crate) struct TriggerRule {
    nodes: u32,
    count: Count,
    weights: Option<WeightedAliasIndex<f64>>,
}

#[derive(Debug, Clone, Copy)]
enum Count {
    Fixed(usize),
    Chance(f64),
    Random(News),
}

/// The news has a stream of its own, so that models with different parameters can meet the same news.
#[derive(Clone)]
pub(crate) struct NewsFeed {
    rng: Generator,
    /// The slow part, in units of its standard deviation.
    slow_part: f64,
}

impl NewsFeed {
    pub(crate) fn new(mut rng: Generator) -> Self {
        Self { slow_part: rng.sample(StandardNormal), rng }
    }

    fn count(&mut self, news: &News, nodes: u32, spare: &mut Generator) -> usize {
        let [slow, daily]: [f64; 2] =
            [self.rng.sample(StandardNormal), self.rng.sample(StandardNormal)];
        self.slow_part =
            news.persistence * self.slow_part + (1.0 - news.persistence.powi(2)).sqrt() * slow;
        let variance = news.slow_sd.powi(2) + news.daily_sd.powi(2);
        let intensity = news.mean
            * (news.slow_sd * self.slow_part + news.daily_sd * daily - 0.5 * variance).exp();
        let mut left: f64 = self.rng.random();
        if intensity > 30.0 {
            return Poisson::new(intensity.min(SATURATION * f64::from(nodes)))
                .map_or(0, |law| spare.sample(law) as usize);
        }
        // Inversion uses one number, which keeps the stream in step whatever the intensity.
        let (mut count, mut chance) = (0, (-intensity).exp());
        while left > chance && chance > 0.0 {
            left -= chance;
            count += 1;
            chance *= intensity / count as f64;
        }
        count
    }
}

impl TriggerRule {
    pub(crate) fn new(parameters: &Parameters, links: &Links) -> Result<Self, Error> {
        let nodes = parameters.nodes;
        let count = match parameters.triggers {
            Triggers::Fixed(count) => Count::Fixed(count),
            Triggers::Share(share) => {
                let count = (share * nodes as f64).round();
                require(
                    count >= 1.0 && share <= 1.0,
                    "the share of triggers",
                    "from 0.5/N to 1",
                    share,
                )?;
                Count::Fixed(count as usize)
            }
            Triggers::Chance(chance) => Count::Chance(chance),
            Triggers::Poisson(mean) => Count::Random(News::new(mean, 0.0, 0.0, 0.0)),
            Triggers::News(news) => Count::Random(news),
        };
        match count {
            Count::Fixed(count) => require(
                (1..=nodes).contains(&count),
                "the number of triggers",
                "from 1 to N",
                count,
            )?,
            Count::Chance(chance) => require(
                chance > 0.0 && chance <= 1.0,
                "the chance of a trigger",
                "above 0 and at most 1",
                chance,
            )?,
            Count::Random(News { mean, slow_sd, persistence, daily_sd }) => {
                require(
                    mean > 0.0 && mean <= nodes as f64,
                    "the mean number of triggers",
                    "above 0 and at most N",
                    mean,
                )?;
                require(
                    (0.0..1.0).contains(&persistence),
                    "the persistence",
                    "at least 0 and below 1",
                    persistence,
                )?;
                for sd in [slow_sd, daily_sd] {
                    require(
                        (0.0..=10.0).contains(&sd),
                        "the s.d. of the log intensity",
                        "from 0 to 10",
                        sd,
                    )?;
                }
            }
        }
        let weights = match (&parameters.targets, links) {
            (Targets::Degree, Links::Fixed(graph)) => {
                Some((0..nodes).map(|node| graph.degree(node) as f64).collect())
            }
            (Targets::Weighted(weights), _) => {
                require(
                    weights.len() == nodes,
                    "the number of trigger weights",
                    "N",
                    weights.len(),
                )?;
                Some(weights.clone())
            }
            (Targets::Uniform | Targets::Degree, _) => None,
        };
        let weights = (weights.map(WeightedAliasIndex::new).transpose()).map_err(|_| {
            invalid(
                "the degrees or weights of the triggers",
                "finite and positive somewhere",
                "as given",
            )
        })?;
        Ok(Self { nodes: nodes as u32, count, weights })
    }

    /// The mean steps from one trigger to the next, if there is at most one a step; otherwise 1.
    pub(crate) fn mean_wait(&self) -> f64 {
        if let Count::Chance(chance) = self.count { chance.recip() } else { 1.0 }
    }

    /// A trigger may be failed already.
    #[inline]
    pub(crate) fn fire(&self, cascade: &mut Cascade, feed: &mut NewsFeed, rng: &mut Generator) {
        let count = match self.count {
            Count::Fixed(count) if count > 1 && self.weights.is_none() => {
                let chosen = rand::seq::index::sample(rng, self.nodes as usize, count);
                return chosen.iter().for_each(|node| cascade.fail(node as u32));
            }
            Count::Fixed(count) => count,
            Count::Chance(chance) => usize::from(rng.random::<f64>() < chance),
            Count::Random(news) => feed.count(&news, self.nodes, rng),
        };
        for _ in 0..count {
            cascade.fail(match &self.weights {
                Some(weights) => rng.sample(weights) as u32,
                None => rng.random_range(0..self.nodes),
            });
        }
    }
}
