//! The one simulation loop. Triggers, spreading and the update of fragilities are its parts.

use crate::cascade::Cascade;
use crate::error::require;
use crate::evolution::Wiring;
use crate::fast::Fast;
use crate::literal::Literal;
use crate::network::Links;
use crate::trigger::NewsFeed;
use crate::update::{Growth, LEAST_FRAGILITY};
use crate::{Error, Evolution, Initial, Model};
use rand::distr::Open01;
use rand::{Rng, RngExt};
use std::marker::PhantomData;
use streams::{Generator, stream};

/// How cascades are computed. All three give the same distribution.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// At a cost that follows the number of failures, and not N.
    #[default]
    Fast,
    /// As `Fast`, bit for bit, but without the vector instructions chosen at run time.
    Portable,
    /// The paper's rule as written: one random number for each healthy node in each wave.
    Literal,
}

/// What an engine does with the fragilities it holds.
pub(crate) trait Dynamics {
    /// Lets the failures in `cascade` spread until every other node has resisted them all.
    fn spread(&mut self, model: &Model, cascade: &mut Cascade, rng: &mut Generator);
    /// Healthy nodes grow, newly failed ones fall, and those that stayed failed keep their fragility.
    fn update(&mut self, model: &Model, cascade: &Cascade, growth: Growth, rng: &mut Generator);
    fn fragility(&self, node: u32) -> f64;
}

/// One step's failures.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Step<'a> {
    /// The failed nodes: first those that stayed, then the triggers, then the rest.
    pub failed: &'a [u32],
    /// How many stayed failed from the step before.
    pub stayed: usize,
    /// How many healthy nodes failed as triggers.
    pub triggered: usize,
    /// The waves of failures. Those that stayed and the triggers are the first.
    pub duration: usize,
}

/// The engine at work, with the fragilities that it holds.
#[derive(Clone)]
enum Running {
    Fast(Box<Fast>),
    Literal(Literal),
}

/// A model in motion. It owns its model, so it can move to another thread; a clone goes on just as the original does.
///
/// It borrows nothing. The lifetime is there for programs that name it, and can be `'static`.
#[derive(Clone)]
pub struct Simulation<'a> {
    model: Model,
    engine: Running,
    cascade: Cascade,
    news: NewsFeed,
    rng: Generator,
    lifetime: PhantomData<&'a ()>,
}

impl Model {
    /// Starts chain number `chain` at step 0. Different chains are independent.
    pub fn start(&self, engine: Engine, seed: u64, chain: u64) -> Simulation<'static> {
        let mut rng = stream(seed, "chain", chain);
        let fragilities: Vec<f64> = match self.initial {
            Initial::Uniform => (0..self.nodes).map(|_| rng.sample(Open01)).collect(),
            Initial::Constant(value) => vec![value; self.nodes],
        };
        self.set_in_motion(fragilities, engine, rng, stream(seed, "news", chain))
    }

    /// Starts from these fragilities, with `failed` as the nodes that were failed in the step before.
    ///
    /// # Errors
    /// If there is not one fragility above 0 and at most 1 for each node, or a failed node does not exist.
    pub fn start_from(
        &self,
        fragilities: Vec<f64>,
        failed: &[u32],
        engine: Engine,
        seed: u64,
    ) -> Result<Simulation<'static>, Error> {
        require(
            fragilities.len() == self.nodes,
            "the number of fragilities",
            "N",
            fragilities.len(),
        )?;
        for &fragility in &fragilities {
            require(
                fragility > 0.0 && fragility <= 1.0,
                "a fragility",
                "above 0 and at most 1",
                fragility,
            )?;
        }
        let fragilities =
            fragilities.into_iter().map(|fragility| fragility.max(LEAST_FRAGILITY)).collect();
        let mut simulation = self.set_in_motion(
            fragilities,
            engine,
            stream(seed, "chain", 0),
            stream(seed, "news", 0),
        );
        for &node in failed {
            require((node as usize) < self.nodes, "a failed node", "below N", node)?;
            simulation.cascade.fail(node);
        }
        Ok(simulation)
    }

    fn set_in_motion(
        &self,
        fragilities: Vec<f64>,
        engine: Engine,
        rng: Generator,
        news: Generator,
    ) -> Simulation<'static> {
        let engine = match engine {
            Engine::Literal => Running::Literal(Literal::new(fragilities)),
            Engine::Fast | Engine::Portable => {
                Running::Fast(Box::new(Fast::new(self, fragilities, engine == Engine::Fast)))
            }
        };
        let mut model = self.clone();
        if let Links::Fixed(graph) = &self.links
            && self.evolution != Evolution::Fixed
        {
            model.links = Links::Evolving(Box::new(Wiring::new(self.evolution, graph)));
        }
        Simulation {
            model,
            engine,
            cascade: Cascade::new(self.nodes),
            news: NewsFeed::new(news),
            rng,
            lifetime: PhantomData,
        }
    }
}

impl Simulation<'_> {
    /// Runs one step.
    #[inline]
    pub fn step(&mut self) -> Step<'_> {
        let Self { model, engine, cascade, news, rng, .. } = self;
        if model.alpha > 0.0 {
            // A random 64-bit number lies below this with probability α.
            let bar = (model.alpha * 2_f64.powi(64)) as u64;
            cascade.recover(|| rng.next_u64() < bar);
        } else {
            cascade.recover(|| false);
        }
        let stayed = cascade.nodes().len();
        model.trigger.fire(cascade, news, rng);
        let triggered = cascade.nodes().len() - stayed;
        let dynamics: &mut dyn Dynamics = match engine {
            Running::Fast(fast) => &mut **fast,
            Running::Literal(literal) => literal,
        };
        dynamics.spread(model, cascade, rng);
        dynamics.update(model, cascade, model.update.growth(rng), rng);
        if let Links::Evolving(wiring) = &mut model.links {
            wiring.evolve(&cascade.nodes()[stayed..], rng);
        }
        Step { failed: cascade.nodes(), stayed, triggered, duration: cascade.waves() }
    }

    /// The nodes that were failed in the last step.
    pub fn failed(&self) -> &[u32] {
        self.cascade.nodes()
    }

    /// The fragility of every node.
    pub fn fragilities(&self) -> impl Iterator<Item = f64> {
        (0..self.model.nodes as u32).map(|node| match &self.engine {
            Running::Fast(fast) => fast.fragility(node),
            Running::Literal(literal) => literal.fragility(node),
        })
    }
}
