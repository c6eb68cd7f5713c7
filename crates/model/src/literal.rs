//! The paper's rule, written as plainly as possible. It is the yardstick for the fast engine.

use crate::Model;
use crate::cascade::Cascade;
use crate::network::Links;
use crate::simulation::Dynamics;
use crate::update::Growth;
use rand::RngExt;
use streams::Generator;

#[derive(Clone)]
pub(crate) struct Literal {
    fragility: Vec<f64>,
}

impl Literal {
    pub(crate) fn new(fragility: Vec<f64>) -> Self {
        Self { fragility }
    }

    /// Each node's chance of resisting all of `wave`: the product of 1 - C_ij f_j (Eq. 14).
    fn resistance(&self, model: &Model, wave: &[u32], rng: &mut Generator) -> Vec<f64> {
        let mut resistance = vec![1.0; model.nodes];
        for &source in wave {
            let fall = model.grading.fall(rng);
            model.links.for_each(source, model.nodes, rng, |node, weight, _| {
                let pull = fall * weight * model.couplings.get(source, node);
                resistance[node as usize] *= 1.0 - (pull * self.fragility[node as usize]).min(1.0);
            });
        }
        resistance
    }
}

impl Dynamics for Literal {
    fn spread(&mut self, model: &Model, cascade: &mut Cascade, rng: &mut Generator) {
        while let Some(wave) = cascade.next_wave() {
            let wave = &cascade.nodes()[wave];
            if matches!(model.links, Links::Complete) && model.is_plain() {
                // Eq. 3. The chance 1 - (1 - f)^n is at most n f, so the power is seldom needed.
                let size = wave.len() as i32;
                let fails = |draw: f64, f: f64| {
                    draw < f64::from(size) * f && draw < chance_of_failing(f, size)
                };
                test_all(&self.fragility, fails, cascade, rng);
            } else {
                let resistance = self.resistance(model, wave, rng);
                test_all(&resistance, |draw, resistance| draw >= resistance, cascade, rng);
            }
        }
    }

    fn update(&mut self, model: &Model, cascade: &Cascade, growth: Growth, rng: &mut Generator) {
        let before: Vec<f64> = cascade.nodes().iter().map(|&node| self.fragility(node)).collect();
        for fragility in &mut self.fragility {
            *fragility = (*fragility * growth.factor + growth.increment).min(1.0);
        }
        let stayed = cascade.stayed();
        for (place, (&node, old)) in cascade.nodes().iter().zip(before).enumerate() {
            self.fragility[node as usize] =
                if place < stayed { old } else { model.update.after_failure(old, rng) };
        }
    }

    fn fragility(&self, node: u32) -> f64 {
        self.fragility[node as usize]
    }
}

/// Out of line, or the compiler may compute the power before the test that would spare it.
#[cold]
#[inline(never)]
fn chance_of_failing(fragility: f64, failures: i32) -> f64 {
    1.0 - (1.0 - fragility).powi(failures)
}

/// Draws one number for each node, and fails the node if `fails` says so of that number and the node's value.
fn test_all(
    values: &[f64],
    fails: impl Fn(f64, f64) -> bool,
    cascade: &mut Cascade,
    rng: &mut Generator,
) {
    // A local copy of the generator stays in registers.
    let mut local = rng.clone();
    for (node, &value) in (0..).zip(values) {
        if fails(local.random(), value) {
            cascade.fail(node);
        }
    }
    *rng = local;
}
