#![doc = include_str!("README.md")]

mod attack;
mod coupled;
mod draws;
mod finish;
mod frame;
mod links;
mod memory;
mod nodes;
mod screen;
mod urn;
mod vectors;
mod walk;

pub(crate) use vectors::Vectors;

use crate::network::Links;
use crate::simulation::Dynamics;
use crate::{Model, Update};
use coupled::Coupled;
use draws::Draws;
use links::Exposed;
use memory::Memory;
use nodes::Nodes;
use screen::Screen;
use streams::Generator;
use walk::Walk;

#[derive(Clone)]
enum Spreading {
    Walk(Box<Walk>),
    Coupled(Box<Coupled>),
    Links(Exposed),
}

#[derive(Clone)]
pub(crate) struct Fast {
    nodes: Nodes,
    memory: Memory,
    spreading: Spreading,
    screen: Screen,
    pub(crate) vectors: Vectors,
}

impl Fast {
    pub(crate) fn new(
        model: &Model,
        fragilities: Vec<f64>,
        vectors: Vectors,
        rng: &mut Generator,
    ) -> Self {
        let spreading = if !matches!(model.links, Links::Complete) {
            Spreading::Links(Exposed::default())
        } else if model.is_plain() && model.update.kind == Update::Multiplicative {
            Spreading::Walk(Box::new(Walk::new(model)))
        } else {
            Spreading::Coupled(Box::new(Coupled::new(model, rng)))
        };
        Self {
            nodes: Nodes::new(&model.update, fragilities),
            memory: Memory::new(model.alpha, rng),
            spreading,
            screen: Screen::new(Draws::new(rng)),
            vectors,
        }
    }
}

impl Dynamics for Fast {
    fn failed_before(&mut self, failed: &[u32]) {
        self.nodes.failed[..failed.len()].copy_from_slice(failed);
        self.nodes.count = failed.len();
    }

    #[inline(always)]
    fn recover(&mut self, _: &Model, rng: &mut Generator) {
        self.memory.recover(&mut self.nodes, rng);
    }

    #[inline(always)]
    fn fail(&mut self, node: u32) {
        self.nodes.fail_if(node, true);
    }

    #[inline(always)]
    fn spread(&mut self, model: &Model, rng: &mut Generator) -> usize {
        let Self { nodes, spreading, screen, vectors, .. } = self;
        if nodes.count == 0 {
            return 0;
        }
        match spreading {
            Spreading::Walk(walk) => walk.spread(nodes, &mut screen.draws, *vectors),
            Spreading::Coupled(coupled) => coupled.spread(model, nodes, screen, rng, *vectors),
            Spreading::Links(exposed) => exposed.spread(model, nodes, screen, rng, *vectors),
        }
    }

    #[inline(always)]
    fn update(&mut self, model: &Model, rng: &mut Generator) {
        let is_new_frame = self.nodes.update(&model.update, rng, self.vectors);
        if is_new_frame {
            match &mut self.spreading {
                Spreading::Walk(walk) => walk.discard_urn(),
                Spreading::Coupled(coupled) => coupled.discard_urn(),
                Spreading::Links(_) => {}
            }
        }
    }

    #[inline(always)]
    fn failed(&self) -> &[u32] {
        self.nodes.failed()
    }

    #[inline]
    fn fragility(&self, node: usize) -> f64 {
        self.nodes.fragility(node)
    }
}
