//! A pipeline's simulations.

use super::SweepPoint;
use crate::cache::{self, Cache};
use crate::{Progress, Result};
use model::Outcome;
use rayon::prelude::*;
use std::collections::BTreeMap;
use study::ModelRun;

/// Jobs that take less memory than this run side by side. The others take turns, and spread their chains over the threads.
const SMALL_BYTES: u64 = 20_000_000;

impl SweepPoint {
    pub(super) fn key(&self) -> String {
        cache::key(&(&self.job.spec, &self.job.edges))
    }
}

/// Equal points are one job.
pub(super) fn distinct<'a>(points: &[&'a SweepPoint]) -> BTreeMap<String, &'a SweepPoint> {
    points.iter().map(|&point| (point.key(), point)).collect()
}

/// Refuses at the start if a job that is still to do would not fit.
pub(super) fn check_memory(points: &[&SweepPoint], cache: &Cache<'_>) -> Result<()> {
    let is_large = |point: &&&SweepPoint| point.job.spec.bytes().1 >= SMALL_BYTES;
    let mut pending = points
        .iter()
        .filter(is_large)
        .filter(|point| cache.find::<Outcome>(&point.key()).is_none());
    pending.try_for_each(|point| point.job.check_memory())
}

pub(super) fn simulate(
    points: &[&SweepPoint],
    cache: &Cache<'_>,
    progress: &dyn Progress,
) -> Result<Vec<ModelRun>> {
    let mut jobs: Vec<(String, &SweepPoint)> = distinct(points).into_iter().collect();
    jobs.sort_by_key(|(_, point)| std::cmp::Reverse(point.job.cost()));
    let pending = jobs.iter().filter(|(key, _)| cache.find::<Outcome>(key).is_none());
    progress.begin(
        "simulations",
        pending.map(|(_, point)| point.job.cost()).fold(0, u64::saturating_add),
    );

    let run = |(key, point): (String, &SweepPoint)| -> Result<(String, Outcome)> {
        let outcome = cache.get_or(&key, || point.job.run(progress))?;
        Ok((key, outcome))
    };
    let (small, large): (Vec<_>, Vec<_>) =
        jobs.into_iter().partition(|(_, point)| point.job.spec.bytes().1 < SMALL_BYTES);
    let mut done: BTreeMap<String, Outcome> =
        small.into_par_iter().with_max_len(1).map(run).collect::<Result<_>>()?;
    done.extend(large.into_iter().map(run).collect::<Result<Vec<_>>>()?);
    let finished = |point: &&SweepPoint| {
        ModelRun::new(
            point.sweep.clone(),
            point.figure,
            point.job.spec.clone(),
            done[&point.key()].clone(),
        )
    };
    Ok(points.iter().map(finished).collect())
}
