//! How long the model takes to settle.
//!
//! It never forgets its start: each node keeps its phase in the cycle of growth and release, so the fragilities of single
//! steps go on differing for ever. Their distribution settles only as an average over a whole cycle.

use super::ledger::Measured;
use crate::RunSpec;

/// Two distributions are alike if the shares of nodes below any fragility differ by at most this.
const ALIKE: f64 = 0.05;
const SAMPLES_A_CYCLE: u64 = 16;
const BINS_A_DECADE: f64 = 20.0;
const BINS: usize = 400;
/// A longer run is followed only this far.
const MOST_STEPS: u64 = 50_000;

/// Replays the run of `spec`, and gives the end of the first cycle from which all are like the mean of the run's second half.
pub(super) fn settling_time(spec: &RunSpec) -> Measured {
    let (Ok(model), Ok(run)) = (spec.model(None), spec.run()) else { return Measured::Missing };
    let gap =
        (model.theory().equilibration_time() / SAMPLES_A_CYCLE as f64).round().max(1.0) as u64;
    let cycle = gap * SAMPLES_A_CYCLE;
    let count = (run.steps.min(MOST_STEPS) / cycle) as usize;
    if count < 4 {
        return Measured::Unmeasurable("The run is too short to show whether it has settled.");
    }
    let mut simulation = model.start(run.engine, run.seed, 0);
    let weight = (SAMPLES_A_CYCLE as f64 * spec.nodes as f64).recip();
    let mut cycles = vec![[0.0; BINS]; count];
    for shares in &mut cycles {
        for _ in 0..SAMPLES_A_CYCLE {
            for _ in 0..gap {
                simulation.step();
            }
            for fragility in simulation.fragilities() {
                shares[((-fragility.log10() * BINS_A_DECADE) as usize).min(BINS - 1)] += weight;
            }
        }
    }

    let late = &cycles[count / 2..];
    let usual: [f64; BINS] = std::array::from_fn(|bin| {
        late.iter().map(|shares| shares[bin]).sum::<f64>() / late.len() as f64
    });
    let last_unlike = cycles.iter().rposition(|shares| distance(shares, &usual) > ALIKE);
    let first_alike = last_unlike.map_or(0, |index| index + 1);
    if first_alike > count / 2 {
        return Measured::Over((count as u64 / 2 * cycle) as f64);
    }
    Measured::Value { value: ((first_alike as u64 + 1) * cycle) as f64, error: None }
}

/// The Kolmogorov-Smirnov distance of two histograms.
fn distance(first: &[f64], second: &[f64]) -> f64 {
    let (mut gap, mut largest) = (0.0_f64, 0.0);
    for (one, other) in first.iter().zip(second) {
        gap += one - other;
        largest = gap.abs().max(largest);
    }
    largest
}

#[cfg(test)]
mod tests {
    use super::*;

    fn settling(beta: f64, initial: &str, steps: u64) -> Measured {
        let mut spec = RunSpec::default();
        (spec.nodes, spec.beta, spec.steps) = (10_000, beta, steps);
        spec.initial = initial.to_owned();
        settling_time(&spec)
    }

    /// From 10⁻¹⁵, fragilities must grow to 1/N. Their log gains ln(1 + β) a step, and loses ln λ once in N steps.
    #[test]
    fn a_late_start_settles_when_growth_says_it_should() {
        let (growth, cycle) = (1e11_f64.ln() / (0.005_f64.ln_1p() + 0.1_f64.ln() / 1e4), 464.0);
        let found = settling(0.005, "1e-15", 25_600);
        let Measured::Value { value, .. } = found else { panic!("{found:?}") };
        assert!((growth..growth + 3.0 * cycle).contains(&value), "{value} against {growth}");
    }

    #[test]
    fn a_run_that_is_still_on_its_way_is_known_not_to_have_settled() {
        assert!(matches!(settling(0.005, "1e-15", 8000), Measured::Over(steps) if steps > 3500.0));
        assert!(matches!(settling(0.005, "uniform", 1000), Measured::Unmeasurable(_)));
    }
}
