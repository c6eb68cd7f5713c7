//! Spreading along the links of a network.

use super::fragility::Fragilities;
use crate::cascade::Cascade;
use crate::network::Links;
use crate::{Graph, Model};
use rand::RngExt;
use streams::Generator;

/// `exposed` is only room to work in.
pub(super) fn spread(
    model: &Model,
    fragilities: &Fragilities,
    exposed: &mut Vec<u32>,
    cascade: &mut Cascade,
    rng: &mut Generator,
) {
    while let Some(wave) = cascade.next_wave() {
        if let Links::Fixed(graph) = &model.links
            && !graph.is_weighted()
            && model.is_plain()
        {
            let count = list_neighbours(graph, &cascade.nodes()[wave], exposed);
            let hit = keep_those_hit(&mut exposed[..count], fragilities, rng);
            cascade.fail_each(&exposed[..hit]);
            continue;
        }
        for place in wave {
            let (source, fall) = (cascade.nodes()[place], model.grading.fall(rng));
            model.links.for_each(source, model.nodes, rng, |node, weight, rng| {
                let (draw, chance) = (rng.random::<f64>(), fall * weight * fragilities.get(node));
                if draw < chance && draw < chance * model.couplings.get(source, node) {
                    cascade.fail(node);
                }
            });
        }
    }
}

/// Lays the wave's neighbours end to end, so that one loop can try them all, and returns their number.
#[inline]
fn list_neighbours(graph: &Graph, wave: &[u32], exposed: &mut Vec<u32>) -> usize {
    let mut count = 0;
    for &source in wave {
        let degree = graph.degree(source as usize);
        if exposed.len() < count + degree + Graph::WINDOW {
            exposed.resize(2 * (count + degree + Graph::WINDOW), 0);
        }
        // A copy of fixed length has no branch to mispredict. What it takes too much is overwritten.
        match graph.window(source) {
            Some(window) if degree <= Graph::WINDOW => {
                exposed[count..count + Graph::WINDOW].copy_from_slice(window)
            }
            _ => exposed[count..count + degree].copy_from_slice(graph.targets(source)),
        }
        count += degree;
    }
    count
}

/// Moves to the front the nodes that their trial fails, and returns their number.
#[inline]
fn keep_those_hit(exposed: &mut [u32], fragilities: &Fragilities, rng: &mut Generator) -> usize {
    // A local copy of the generator stays in registers.
    let (mut local, mut hit) = (rng.clone(), 0);
    for place in 0..exposed.len() {
        let node = exposed[place];
        exposed[hit] = node;
        hit += usize::from(local.random::<f64>() < fragilities.uncapped(node));
    }
    *rng = local;
    hit
}
