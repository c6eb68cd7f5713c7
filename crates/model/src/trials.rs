//! What follows when chosen nodes fail.
//!
//! A trial reads the fragilities of a running model and changes none, so trials cannot wear the state down. Between trials the
//! model takes steps of its own, so that they see many of its states. After a shortened burn-in it takes none, since its state may still drift.

use crate::error::require;
use crate::outcome::DurationTally;
use crate::waves::Waves;
use crate::{Error, Model, NodeCounts, Outcome, Run, StandardErrors, Toppled};
use conditional::Tally;
use failures::{SizeTally, Spread};
use rand::RngExt;
use rayon::prelude::*;
use streams::stream;

/// About how often a chain's fragilities are read for their mean.
const FRAGILITY_SAMPLES: u64 = 32;
/// Trials from one state are alike, so the errors come from the spread between this many independent chains.
const CHAINS: u64 = 16;
/// In the units of [`Model::cost_of_step`], for each chain.
const STEPPING_BUDGET: u64 = 2_000_000;
const TRIALS_PER_REPORT: u64 = 64;

/// The cascades from chosen nodes.
#[derive(Debug, Clone)]
#[doc(hidden)]
pub struct Trials {
    /// Their statistics. A step is a trial.
    pub outcome: Outcome,
    /// For each node, the standard error of its chance of failing.
    pub node_errors: Vec<f64>,
    /// Each size that occurred, the chance of so many or more, and its standard error.
    pub at_least: Vec<(u64, f64, f64)>,
}

struct Chain {
    trials: u64,
    sizes: SizeTally,
    durations: DurationTally,
    failures: Vec<u32>,
    mean_fragility: f64,
}

impl Model {
    /// Runs `run.steps` trials from the distinct nodes of `start`. `progress` is told of trials as they are done.
    ///
    /// # Errors
    /// If the steps are out of range, or a node does not exist.
    #[doc(hidden)]
    pub fn trials(
        &self,
        run: &Run,
        start: &[u32],
        progress: &(dyn Fn(u64) + Sync),
    ) -> Result<Trials, Error> {
        let count = self.chains_of_trials(run, start)?;
        let one = |index: u64| {
            let (mut sizes, mut durations) = (SizeTally::default(), DurationTally::default());
            let (mut trials, mut failures) = (0, vec![0; self.nodes]);
            let mean_fragility = self.follow_chain(run, start, index, count, |fallen| {
                sizes.observe(fallen.len());
                durations.add(
                    fallen.last().map_or(0, |last| last.wave as usize),
                    1,
                    fallen.len() as u64,
                );
                for toppled in fallen {
                    failures[toppled.node as usize] += 1;
                }
                trials += 1;
                if trials % TRIALS_PER_REPORT == 0 {
                    progress(TRIALS_PER_REPORT);
                }
            });
            Chain { trials, sizes, durations, failures, mean_fragility }
        };
        let chains: Vec<Chain> = (0..count).into_par_iter().map(one).collect();
        Ok(self.pooled(&chains, run, start))
    }

    /// Shows `visit` the very cascades that [`trials`](Self::trials) counts.
    ///
    /// # Errors
    /// As for that.
    #[doc(hidden)]
    pub fn replay_trials(
        &self,
        run: &Run,
        start: &[u32],
        mut visit: impl FnMut(&[Toppled]),
    ) -> Result<(), Error> {
        let count = self.chains_of_trials(run, start)?;
        for index in 0..count {
            self.follow_chain(run, start, index, count, &mut visit);
        }
        Ok(())
    }

    fn chains_of_trials(&self, run: &Run, start: &[u32]) -> Result<u64, Error> {
        self.work(run)?;
        require(!start.is_empty(), "the number of nodes to start from", "at least 1", 0)?;
        for &node in start {
            require((node as usize) < self.nodes, "a node to start from", "below N", node)?;
        }
        Ok(CHAINS.min(run.steps))
    }

    /// Runs one chain's trials, and returns the mean fragility at a sample of them.
    fn follow_chain(
        &self,
        run: &Run,
        start: &[u32],
        index: u64,
        chains: u64,
        mut visit: impl FnMut(&[Toppled]),
    ) -> f64 {
        let (burn_in, trials) =
            (run.burn_in.unwrap_or_else(|| self.burn_in()), (run.steps + index) / chains);
        let mut simulation = self.start(run.engine, run.seed, index);
        let (mut waves, mut rng) = (Waves::new(self.nodes), stream(run.seed, "trials", index));
        // The trials are spread over as long as the model takes to forget, or ten times that where steps are cheap.
        let span = (STEPPING_BUDGET / self.cost_of_step()).clamp(burn_in, 10 * burn_in);
        let (is_stationary, mut steps_before) = (burn_in >= self.burn_in(), burn_in);
        let (mut sum, mut samples) = (0.0, 0.0);
        for trial in 0..trials {
            for _ in 0..steps_before {
                simulation.step();
            }
            // Fragilities rise and fall in a cycle, and a fixed gap could meet it at one phase every time.
            steps_before =
                if is_stationary { rng.random_range(1..2 * span.div_ceil(trials)) } else { 0 };
            simulation.try_cascade(start, &mut waves, &mut rng);
            visit(&waves.fallen);
            if trial == 0 || rng.random_range(0..trials) < FRAGILITY_SAMPLES {
                (sum, samples) = (sum + simulation.fragilities().sum::<f64>(), samples + 1.0);
            }
        }
        sum / samples / self.nodes as f64
    }

    fn pooled(&self, chains: &[Chain], run: &Run, start: &[u32]) -> Trials {
        let (mut sizes, mut durations) = (SizeTally::default(), DurationTally::default());
        let mut nodes = vec![NodeCounts::default(); self.nodes];
        for chain in chains {
            sizes.merge(&chain.sizes);
            durations.merge(&chain.durations);
            for (node, &failures) in nodes.iter_mut().zip(&chain.failures) {
                node.failures += u64::from(failures);
            }
        }
        let (histogram, mean_size) = (sizes.histogram(), sizes.mean().unwrap_or(0.0));
        for &node in start {
            nodes[node as usize].as_trigger = run.steps;
            nodes[node as usize].sizes_as_trigger =
                histogram.iter().map(|(size, count)| size * count).sum();
            nodes[node as usize].squares_as_trigger = histogram
                .iter()
                .map(|&(size, count)| u128::from(size * size) * u128::from(count))
                .sum();
        }

        let of_node = |node: usize| {
            share_with_error(
                chains,
                chains.iter().map(|chain| u64::from(chain.failures[node])).collect(),
            )
            .1
        };
        let histograms: Vec<Vec<(u64, u64)>> =
            chains.iter().map(|chain| chain.sizes.histogram()).collect();
        let at_least = |&(least, _): &(u64, u64)| {
            let reaching = |sizes: &Vec<(u64, u64)>| {
                sizes.iter().filter(|(size, _)| *size >= least).map(|(_, count)| count).sum()
            };
            let (chance, error) =
                share_with_error(chains, histograms.iter().map(reaching).collect());
            (least, chance, error)
        };
        let mean_size_error =
            error_of_mean(chains.iter().filter_map(|chain| chain.sizes.mean()).collect());
        Trials {
            node_errors: (0..self.nodes).map(of_node).collect(),
            at_least: histogram.iter().map(at_least).collect(),
            outcome: Outcome {
                steps: run.steps,
                burn_in: run.burn_in.unwrap_or_else(|| self.burn_in()),
                chains: chains.len() as u64,
                mean_size,
                p_f: mean_size / self.nodes as f64,
                p_f_given_f: None,
                autocorrelation: None,
                mean_fragility: chains.iter().map(|chain| chain.mean_fragility).sum::<f64>()
                    / chains.len() as f64,
                conditional: Tally::new(0).finish().probabilities(),
                errors: StandardErrors {
                    p_f: mean_size_error.map(|error| error / self.nodes as f64),
                    p_f_given_f: None,
                    autocorrelation: None,
                },
                sizes: histogram,
                durations: durations.finish(),
                snapshots: Vec::new(),
                nodes,
            },
        }
    }
}

fn error_of_mean(values: Vec<f64>) -> Option<f64> {
    let count = values.len() as f64;
    Spread::of(values).map(|spread| spread.sd / count.sqrt())
}

/// The share of all trials, from each chain's `events`. Its error is never less than that of independent trials.
fn share_with_error(chains: &[Chain], events: Vec<u64>) -> (f64, f64) {
    let trials = chains.iter().map(|chain| chain.trials).sum::<u64>() as f64;
    let share = events.iter().sum::<u64>() as f64 / trials;
    let shares =
        chains.iter().zip(events).map(|(chain, events)| events as f64 / chain.trials as f64);
    (
        share,
        error_of_mean(shares.collect()).unwrap_or(0.0).max((share * (1.0 - share) / trials).sqrt()),
    )
}
