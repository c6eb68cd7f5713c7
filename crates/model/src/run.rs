//! Long runs, split into chains whose number does not depend on the thread count.

use crate::error::require;
use crate::outcome::DurationTally;
use crate::{Engine, Error, Model, NodeCounts, Outcome, Snapshot, StandardErrors, Step};
use conditional::{Tally, Transitions};
use failures::{SizeTally, Spread};
use rand::RngExt;
use rayon::prelude::*;
use streams::{Generator, stream};

/// Counts per node are 32 bits wide.
const MOST_STEPS: u64 = 4_000_000_000;
const MOST_CHAINS: u64 = 8;
/// Larger systems run as one chain, which keeps memory low on any number of threads.
const MOST_NODES_TO_SPLIT: usize = 200_000;
const STEPS_PER_REPORT: u64 = 1024;
/// The most times that a chain's fragilities are read for their mean.
const MOST_SAMPLES: u64 = 512;
/// A sample reads every node, so a short chain has fewer: about this many reads for each step.
const READS_A_STEP: u64 = 4;

/// How long to run, and how.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Run {
    /// Steps to measure.
    pub steps: u64,
    /// The seed.
    pub seed: u64,
    /// Steps to discard first; by default [`Model::burn_in`].
    pub burn_in: Option<u64>,
    /// The engine.
    pub engine: Engine,
    /// Steps at which to record the fragilities, counted from the start of the burn-in.
    pub snapshots: Vec<u64>,
    /// Whether to count what befalls each node.
    #[doc(hidden)]
    pub by_node: bool,
}

impl Run {
    /// A run on the fast engine with the default burn-in.
    pub fn new(steps: u64, seed: u64) -> Self {
        Self {
            steps,
            seed,
            burn_in: None,
            engine: Engine::Fast,
            snapshots: Vec::new(),
            by_node: false,
        }
    }
}

struct Chain {
    sizes: SizeTally,
    durations: DurationTally,
    transitions: Transitions,
    snapshots: Vec<Snapshot>,
    mean_fragility: f64,
    /// Empty unless the run is by node. The failures are left to the transitions.
    nodes: Vec<NodeCounts>,
}

impl Model {
    /// All the steps that [`run`](Self::run) will take, burn-in included.
    ///
    /// # Errors
    /// If the steps are out of range, or a snapshot lies beyond them.
    pub fn work(&self, run: &Run) -> Result<u64, Error> {
        let (burn_in, chains) = self.plan(run)?;
        Ok(run.steps + chains * burn_in)
    }

    /// Simulates and measures. `progress` is told of steps as they are done.
    ///
    /// # Errors
    /// As for [`work`](Self::work).
    pub fn run(&self, run: &Run, progress: &(dyn Fn(u64) + Sync)) -> Result<Outcome, Error> {
        let (burn_in, count) = self.plan(run)?;
        let one =
            |index: u64| self.chain(run, index, burn_in, (run.steps + index) / count, progress);
        let mut chains: Vec<Chain> = (0..count).into_par_iter().map(one).collect();
        let error = |statistic: fn(&Chain) -> Option<f64>| {
            Spread::of(chains.iter().filter_map(statistic))
                .map(|spread| spread.sd / (count as f64).sqrt())
        };
        let errors = StandardErrors {
            p_f: error(|chain| chain.transitions.probabilities().p_f.pooled),
            p_f_given_f: repeat_error(&chains),
            autocorrelation: error(|chain| chain.sizes.autocorrelation()),
        };
        let mean_fragility =
            chains.iter().map(|chain| chain.mean_fragility).sum::<f64>() / count as f64;
        let mut all = chains.remove(0);
        for chain in chains {
            all.sizes.merge(&chain.sizes);
            all.durations.merge(&chain.durations);
            all.transitions.merge(&chain.transitions);
            for (sum, own) in all.nodes.iter_mut().zip(&chain.nodes) {
                sum.as_trigger += own.as_trigger;
                sum.sizes_as_trigger += own.sizes_as_trigger;
                sum.squares_as_trigger += own.squares_as_trigger;
            }
        }
        for (node, counts) in all.nodes.iter_mut().zip(all.transitions.stocks()) {
            node.failures = u64::from(counts.failures);
        }
        let conditional = all.transitions.probabilities();
        let mean_size = all.sizes.mean().unwrap_or(0.0);
        Ok(Outcome {
            steps: run.steps,
            burn_in,
            chains: count,
            mean_size,
            p_f: mean_size / self.nodes as f64,
            p_f_given_f: conditional.p_f_given_f.stock_mean,
            autocorrelation: all.sizes.autocorrelation(),
            mean_fragility,
            conditional,
            errors,
            sizes: all.sizes.histogram(),
            durations: all.durations.finish(),
            snapshots: all.snapshots,
            nodes: all.nodes,
        })
    }

    /// Shows `visit` the very steps that [`run`](Self::run) measures, one chain after another.
    ///
    /// # Errors
    /// As for [`work`](Self::work).
    pub fn replay(&self, run: &Run, mut visit: impl FnMut(Step<'_>)) -> Result<(), Error> {
        let (burn_in, count) = self.plan(run)?;
        for index in 0..count {
            let mut simulation = self.start(run.engine, run.seed, index);
            (0..burn_in).for_each(|_| _ = simulation.step());
            (0..(run.steps + index) / count).for_each(|_| visit(simulation.step()));
        }
        Ok(())
    }

    /// The burn-in and the number of chains. No chain spends over a tenth of its steps on burn-in.
    fn plan(&self, run: &Run) -> Result<(u64, u64), Error> {
        let burn_in = run.burn_in.unwrap_or_else(|| self.burn_in());
        require((1..=MOST_STEPS).contains(&run.steps), "steps", "from 1 to 4e9", run.steps)?;
        require(burn_in <= MOST_STEPS, "the burn-in", "at most 4e9 steps", burn_in)?;
        let last = run.snapshots.iter().copied().max().unwrap_or(0);
        require(
            last <= burn_in + run.steps,
            "a snapshot's step",
            format_args!("at most {}", burn_in + run.steps),
            last,
        )?;
        let whole = self.nodes > MOST_NODES_TO_SPLIT
            || !run.snapshots.is_empty()
            || burn_in < self.burn_in();
        Ok((burn_in, if whole { 1 } else { (run.steps / (10 * burn_in)).clamp(1, MOST_CHAINS) }))
    }

    /// One step at random from each of some equal parts of a chain. Fragilities rise and fall in a cycle, and fixed gaps
    /// could meet it at one phase every time.
    fn moments_to_sample(&self, steps: u64, mut rng: Generator) -> impl Iterator<Item = u64> {
        let parts = (READS_A_STEP * steps / self.nodes as u64).clamp(1, MOST_SAMPLES.min(steps));
        (0..parts)
            .map(move |part| 1 + rng.random_range(part * steps / parts..(part + 1) * steps / parts))
    }

    fn chain(
        &self,
        run: &Run,
        index: u64,
        burn_in: u64,
        steps: u64,
        progress: &(dyn Fn(u64) + Sync),
    ) -> Chain {
        let mut simulation = self.start(run.engine, run.seed, index);
        let (mut sizes, mut tally) = (SizeTally::default(), Tally::new(self.nodes));
        let (mut snapshots, mut fragilities) = (Vec::new(), (0.0, 0.0));
        let mut durations = DurationTally::default();
        let mut nodes = vec![NodeCounts::default(); if run.by_node { self.nodes } else { 0 }];
        let (mut done, end) = (0, burn_in + steps);
        let mut samples = self.moments_to_sample(steps, stream(run.seed, "samples", index));
        let mut following = || samples.next().map_or(u64::MAX, |moment| burn_in + moment);
        let mut next_sample = following();
        loop {
            if run.snapshots.contains(&done) {
                snapshots.push(Snapshot::new(done, simulation.fragilities()));
            }
            if done == next_sample {
                fragilities = (
                    fragilities.0 + simulation.fragilities().sum::<f64>(),
                    fragilities.1 + self.nodes as f64,
                );
                next_sample = following();
            }
            if done == end {
                return Chain {
                    sizes,
                    durations,
                    transitions: tally.finish(),
                    snapshots,
                    mean_fragility: fragilities.0 / fragilities.1,
                    nodes,
                };
            }
            let stops = run.snapshots.iter().copied().chain([burn_in, next_sample, end]);
            let stop = stops.filter(|&stop| stop > done).fold(done + STEPS_PER_REPORT, u64::min);
            for _ in done..stop {
                let Step { failed, stayed, triggered, duration, .. } = simulation.step();
                if done >= burn_in {
                    sizes.observe(failed.len());
                    durations.add(duration, 1, failed.len() as u64);
                    tally.observe(failed);
                    if run.by_node {
                        for &trigger in &failed[stayed..stayed + triggered] {
                            let (node, size) = (&mut nodes[trigger as usize], failed.len() as u64);
                            node.as_trigger += 1;
                            node.sizes_as_trigger += size;
                            node.squares_as_trigger += u128::from(size * size);
                        }
                    }
                }
            }
            progress(stop - done);
            done = stop;
        }
    }
}

/// The jackknife error of P(F|F) as the mean over nodes, which is not the mean of the chains' own values.
fn repeat_error(chains: &[Chain]) -> Option<f64> {
    let without = |skipped: usize| {
        let mut others = chains
            .iter()
            .enumerate()
            .filter(|&(index, _)| index != skipped)
            .map(|(_, chain)| &chain.transitions);
        let mut merged = others.next()?.clone();
        others.for_each(|other| merged.merge(other));
        merged.probabilities().p_f_given_f.stock_mean
    };
    let count = chains.len() as f64;
    Spread::of((0..chains.len()).filter_map(without))
        .map(|spread| spread.sd * (count - 1.0) / count.sqrt())
}
