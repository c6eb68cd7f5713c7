//! The step in other failures at a range of thresholds.

use crate::falls::Day;
use crate::regression::Gap;
use crate::window::Window;
use crate::{Obstacle, Subject, ThresholdStep};
use failures::Threshold;
use rayon::prelude::*;

const TENTHS: std::ops::RangeInclusive<u32> = 5..=15;

/// 5% to 15%, or a half to one and a half times a threshold in sigmas.
pub(crate) fn range(tested: Threshold) -> Vec<f64> {
    let at = |tenths: u32| match tested {
        Threshold::Sigmas(count) => count * f64::from(tenths) / 10.0,
        _ => f64::from(tenths) / 100.0,
    };
    TENTHS.map(at).collect()
}

pub(crate) fn steps(subject: &Subject<'_>, falls: &[Day]) -> Vec<ThresholdStep> {
    let thresholds = range(subject.threshold);
    // Bonferroni's share of 5%, for each side of each interval.
    let chance = 0.05 / (2 * thresholds.len()) as f64;
    let at = |&threshold: &f64| {
        let window = Window::new(falls, threshold);
        let gap = match subject.obstacle(&window) {
            Some(obstacle) => Err(obstacle),
            None => Gap::of(&window.points()).ok_or(Obstacle::TooLittlePower),
        };
        let end = |side: f64| {
            gap.ok().map(|gap| gap.size() + side * gap.critical_value(chance) * gap.error)
        };
        ThresholdStep {
            threshold,
            step: gap.ok().map(|gap| gap.size()),
            error: gap.ok().map(|gap| gap.error),
            low: end(-1.0),
            high: end(1.0),
            reason: gap.err(),
        }
    };
    thresholds.par_iter().map(at).collect()
}
