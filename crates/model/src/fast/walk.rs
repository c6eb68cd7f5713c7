//! The paper's main case: walking through darts that were made ahead of time.

use super::draws::{Draws, minus_ln, uniform};
use super::finish::{Finish, Front};
use super::nodes::Nodes;
use super::urn::{Upkeep, Urn, pick};
use super::vectors::{Vectors, whole_part};
use crate::Model;
use std::hint::select_unpredictable;

/// Darts are made this many at a time.
const BATCH: usize = Nodes::SPARE;
/// Gaps are added up as whole numbers, with this many to a mean gap.
const TICKS: f32 = (1 << 26) as f32;
/// Darts grow wasteful as the bound on fragilities nears 1.
const LARGEST_BOUND: f64 = 0.5;
/// Where one failure needs more darts than this, nearly all nodes will fail. It also keeps the ticks within 64 bits.
const MOST_DARTS_A_FAILURE: f64 = 512.0;
/// The dense finish waits for this many pending darts, and for more in proportion to N.
const LEAST_PENDING_DARTS: usize = 24;

#[derive(Clone)]
#[repr(align(64))]
struct Darts {
    /// In ticks, from the dart before.
    gaps: [u32; BATCH],
    nodes: [u32; BATCH],
    /// In the units of weights. Positive floats order as their bits do, so the walk compares whole numbers.
    heights: [u32; BATCH],
}

#[derive(Clone)]
pub(super) struct Walk {
    urn: Urn,
    darts: Darts,
    /// The first dart not yet used.
    next: usize,
    /// 1 / (1 - b), where no fragility passes b until the urn is due.
    speed: f32,
    /// A height more than this many floats above a weight is above `speed` times that weight.
    doubt: u64,
    /// The ticks that one failure adds, at a scale of 1.
    stress_each: f64,
    /// With more ticks than this still to walk, finishing densely is cheaper.
    most_pending: i64,
    finish: Finish,
}

/// How far a walk has got.
#[derive(Clone, Copy)]
struct Progress {
    /// The ticks that the failures so far have added, and that are still to be walked.
    pending: i64,
    /// Those among them that the waves so far have added. Failures within them belong to the next wave.
    pending_in_wave: i64,
    waves: usize,
}

impl Walk {
    pub(super) fn new(model: &Model) -> Self {
        // Where most failures are in large cascades, the dense finish takes over early and the urn can be rough.
        let (upkeep, nodes_a_dart) = if model.update.beta > 4.0 * model.theory().beta_1() {
            (Upkeep { layers: 1.0, growth: 4.0 }, 200)
        } else {
            (Upkeep { layers: 2.0, growth: 1.8 }, 50)
        };
        Self {
            urn: Urn::new(model.nodes, upkeep),
            darts: Darts { gaps: [0; BATCH], nodes: [0; BATCH], heights: [0; BATCH] },
            next: BATCH,
            speed: 1.0,
            doubt: 0,
            stress_each: 0.0,
            most_pending: (LEAST_PENDING_DARTS + model.nodes / nodes_a_dart) as i64 * TICKS as i64,
            finish: Finish::default(),
        }
    }

    pub(super) fn discard_urn(&mut self) {
        self.urn.discard();
    }

    /// Spreads the failures, of which there is at least one, and returns the number of waves.
    #[inline(always)]
    pub(super) fn spread(
        &mut self,
        nodes: &mut Nodes,
        draws: &mut Draws,
        vectors: Vectors,
    ) -> usize {
        if self.urn.is_due(nodes) && !self.refill_urn(nodes, vectors) {
            let front = Front { spent: 0.0, wave_end: nodes.count, waves: 1 };
            return self.finish.spread(front, self.urn.all.top, nodes, draws, vectors);
        }
        let push = (self.stress_each * nodes.frame.scale + 0.5) as i64;
        let pending = nodes.count as i64 * push;
        let mut progress = Progress { pending, pending_in_wave: pending, waves: 1 };
        loop {
            progress = self.walk(progress, push, nodes);
            if progress.pending <= 0 {
                return progress.waves;
            }
            if progress.pending > self.most_pending {
                break;
            }
            self.make_darts(draws, vectors);
        }
        self.urn.wear(nodes.len / 2);
        let front = Front {
            spent: nodes.count as f64 - progress.pending as f64 / push as f64,
            wave_end: nodes.count - ((progress.pending - progress.pending_in_wave) / push) as usize,
            waves: progress.waves,
        };
        self.finish.spread(front, self.urn.all.top, nodes, draws, vectors)
    }

    /// Uses darts until no stress is pending, or the darts run out. This is the inner loop.
    #[inline(always)]
    fn walk(&mut self, progress: Progress, push: i64, nodes: &mut Nodes) -> Progress {
        let Progress { mut pending, mut pending_in_wave, mut waves } = progress;
        let (weights, mut found, mut next) = (&mut nodes.weights[..], 0, self.next);
        let failed: &mut [u32; BATCH] =
            nodes.failed[nodes.count..].first_chunk_mut().expect("there is room");
        while next < BATCH {
            let (node, height) = (self.darts.nodes[next], self.darts.heights[next]);
            let gap = i64::from(self.darts.gaps[next]);
            next += 1;
            (pending, pending_in_wave) = (pending - gap, pending_in_wave - gap);
            if pending <= 0 {
                waves += usize::from(pending > pending_in_wave);
                break;
            }
            waves += usize::from(pending_in_wave < 0);
            pending_in_wave = select_unpredictable(pending_in_wave < 0, pending, pending_in_wave);
            let weight = weights[node as usize].to_bits();
            let mut excess = i64::from(height) - i64::from(weight.cast_signed());
            if excess.cast_unsigned() < self.doubt {
                excess = -i64::from(is_below_hazard(height, weight, nodes.frame.scale));
            }
            // All ones if the node fails, and otherwise zero.
            let fails = excess >> 63;
            weights[node as usize] = f32::from_bits(weight | (fails as u32) << 31);
            failed[found % BATCH] = node;
            found += (fails & 1) as usize;
            pending += push & fails;
        }
        (self.next, nodes.count) = (next, nodes.count + found);
        Progress { pending, pending_in_wave, waves }
    }

    /// Says whether darts will do. If not, the urn stays due.
    #[inline(never)]
    fn refill_urn(&mut self, nodes: &Nodes, vectors: Vectors) -> bool {
        vectors.run(
            #[inline(always)]
            |vectors| {
                let urn = &mut self.urn;
                urn.empty(nodes);
                let last_scale = nodes.frame.scale * urn.upkeep.growth;
                let bound = f64::from(urn.all.top) * last_scale;
                if bound >= LARGEST_BOUND {
                    urn.discard();
                    return false;
                }
                urn.add_all(nodes, vectors);
                self.speed = (1.0 - bound).recip() as f32;
                self.doubt = ((self.speed - 1.0) * (1 << f32::MANTISSA_DIGITS) as f32) as u64 + 4;
                let area = urn.all.tickets.len() as f64 * f64::from(urn.unit * self.speed);
                if area * last_scale > MOST_DARTS_A_FAILURE {
                    urn.discard();
                    return false;
                }
                self.stress_each = area * f64::from(TICKS);
                self.next = BATCH;
                true
            },
        )
    }

    #[inline(never)]
    fn make_darts(&mut self, draws: &mut Draws, vectors: Vectors) {
        vectors.run(
            #[inline(always)]
            |vectors| {
                let (urn, darts, mut local) = (&self.urn, &mut self.darts, *draws);
                for numbers in [&mut darts.gaps, &mut darts.nodes, &mut darts.heights] {
                    for bits in numbers.as_chunks_mut().0 {
                        *bits = local.bits(vectors);
                    }
                }
                let tickets = &urn.tickets[..urn.all.tickets.end];
                for (place, height) in darts.nodes.iter_mut().zip(&mut darts.heights) {
                    (*place, *height) = pick(*place, *height, tickets.len() as u32);
                }
                for ticket in &mut darts.nodes {
                    *ticket = tickets[*ticket as usize];
                }
                for gap in &mut darts.gaps {
                    *gap = whole_part(minus_ln(uniform(*gap)) * TICKS + 0.5);
                }
                let layer_height = urn.unit * self.speed;
                for (ticket, height) in darts.nodes.iter_mut().zip(&mut darts.heights) {
                    *height = ((urn.layer(*ticket) + uniform(*height)) * layer_height).to_bits();
                    *ticket = urn.node(*ticket);
                }
                *draws = local;
            },
        );
        self.next = 0;
        self.urn.wear(BATCH);
    }
}

/// The exact test, for a dart just above its node's weight. Both are the bits of an `f32`.
#[cold]
#[inline(never)]
fn is_below_hazard(height: u32, weight: u32, scale: f64) -> bool {
    let [height, fragility] = [height, weight].map(|bits| f64::from(f32::from_bits(bits)) * scale);
    height < -(-fragility).ln_1p()
}
