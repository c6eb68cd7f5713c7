//! Spreading along the links of a network.

use super::fragility::Fragilities;
use crate::cascade::Cascade;
use crate::network::Links;
use crate::{Graph, Model};
use rand::{Rng, RngExt};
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
            try_each(&exposed[..count], fragilities, cascade, rng);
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

/// Each trial first draws only the leading 16 bits of its uniform number. The rest is drawn if those leave it open.
#[inline]
fn try_each(
    exposed: &[u32],
    fragilities: &Fragilities,
    cascade: &mut Cascade,
    rng: &mut Generator,
) {
    // A local copy of the generator stays in registers.
    let (mut local, mut leading) = (rng.clone(), [0_u16; 64]);
    let bar = fragilities.uncapped_times(65_536.0);
    for nodes in exposed.chunks(leading.len()) {
        for four in &mut leading.as_chunks_mut::<4>().0[..nodes.len().div_ceil(4)] {
            let bits = local.next_u64();
            *four = [0, 16, 32, 48].map(|shift| (bits >> shift) as u16);
        }
        // The results gather in a mask, so this loop has no branch to mispredict.
        let mut below = 0_u64;
        for (&node, &draw) in nodes.iter().zip(&leading).rev() {
            below = 2 * below + u64::from(f64::from(draw) < bar(node));
        }
        while below != 0 {
            let place = below.trailing_zeros() as usize;
            let margin = bar(nodes[place]) - f64::from(leading[place]);
            if margin >= 1.0 || local.random::<f64>() < margin {
                cascade.fail_unpredictably(nodes[place]);
            }
            below &= below - 1;
        }
    }
    *rng = local;
}
