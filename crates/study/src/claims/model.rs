//! The claims about the model (the paper's section 3).

use super::ledger::Rule::{AtLeast, AtMost, Factor, Within};
use super::ledger::{Ledger, Measured, WithError, exact};
use super::runs::{Runs, autocorrelation, bend, exponent};
use super::settling::settling_time;
use crate::{ModelRun, Phase, RunSpec};
use model::{Coupling, Network, Strength, Theory, Triggers};

pub(super) fn check(ledger: &mut Ledger, runs: &[ModelRun]) {
    let runs = Runs(runs);
    failure_probability(ledger, runs);
    sizes(ledger, runs);
    generalisations(ledger, runs);
    initial_values(ledger, runs);
    equilibration(ledger, runs);
    super::memory::check(ledger, runs);
}

/// The largest relative error of a formula for P(F), among the runs for which it gives a value.
fn worst_error<'a>(
    runs: impl Iterator<Item = &'a ModelRun>,
    formula: impl Fn(&RunSpec, &Theory) -> Option<f64>,
) -> WithError {
    let error = |run: &ModelRun| {
        let expected = formula(&run.parameters, &run.parameters.theory()?)?;
        Some((
            (run.outcome.p_f / expected - 1.0).abs(),
            run.outcome.errors.p_f.map(|error| error / expected),
        ))
    };
    runs.filter_map(error).max_by(|a, b| a.0.total_cmp(&b.0))
}

/// The β between the last run in which something does not happen and the first in which it does.
fn onset<'a>(
    runs: impl Iterator<Item = &'a ModelRun>,
    happens: impl Fn(&ModelRun) -> bool,
) -> WithError {
    let (after, before): (Vec<&ModelRun>, Vec<&ModelRun>) = runs.partition(|run| happens(run));
    let low = before.iter().map(|run| run.parameters.beta).reduce(f64::max)?;
    let high = after.iter().map(|run| run.parameters.beta).reduce(f64::min)?;
    // Runs far apart do not locate it.
    (low < high && high <= 2.5 * low).then(|| ((low * high).sqrt(), Some(0.5 * (high - low))))
}

fn failure_probability(ledger: &mut Ledger, runs: Runs<'_>) {
    let swept = || {
        runs.varying(&[]).filter(|run| (run.parameters.nodes, run.parameters.lambda) == (1000, 0.1))
    };
    let exact_form = worst_error(swept(), |spec, theory| {
        (spec.beta > 1.5 * theory.beta_0()).then(|| theory.balanced_probability())
    });
    ledger.add(
        "Eq. 5 gives P(F) above β₀: largest relative error",
        "agrees",
        exact_form,
        AtMost(0.02),
    );
    let small = worst_error(swept(), |spec, theory| {
        (spec.beta > 1.5 * theory.beta_0() && spec.beta <= 0.01)
            .then(|| theory.approximate_probability())
    });
    ledger.add(
        "P(F) ≈ -β / ln λ for β up to 0.01: largest relative error",
        "agrees",
        small,
        AtMost(0.02),
    );
    let below = worst_error(swept(), |spec, theory| {
        (1.5 * spec.beta < theory.beta_0()).then(|| 1.0 / spec.nodes as f64)
    });
    ledger.add("P(F) = 1/N below β₀: largest relative error", "agrees", below, AtMost(0.02));
    let onset = onset(swept(), |run| Phase::of(run) != Phase::NoSpreading);
    ledger.add(
        "β₀ at N = 10³ (Eq. 6): where failures start to spread",
        "0.0023",
        onset,
        Factor(1.5),
    );
    let shares = worst_error(runs.varying(&["triggers"]), |spec, theory| {
        let Triggers::Share(share) = spec.variant()?.triggers else { return None };
        Some(theory.balanced_probability().max(share))
    });
    ledger.add(
        "With wN triggers β₀ ≈ -w ln λ at any N: largest relative error of P(F)",
        "agrees",
        shares,
        AtMost(0.02),
    );
    let extreme = runs.find(&[], |spec| (spec.nodes, spec.beta, spec.lambda) == (1000, 1e3, 1e-3));
    ledger.add(
        "Eq. 5 holds at β = 10³, λ = 10⁻³: relative error",
        "holds",
        worst_error(extreme.into_iter(), |_, theory| Some(theory.balanced_probability())),
        AtMost(0.02),
    );
    ledger.add(
        "At β = 10³, active and calm steps alternate: lag-1 autocorrelation",
        "alternate",
        autocorrelation(extreme),
        AtMost(-0.5),
    );
}

/// The share of steps that would have to change size for the run to follow Eq. 10.
fn distance_from_theory(run: Option<&ModelRun>) -> WithError {
    let (run, theory) = (run?, run?.parameters.theory()?);
    let shared = |bin: &failures::Bin| {
        (bin.low..=bin.high)
            .map(|size| theory.size_probability(size))
            .sum::<f64>()
            .min(bin.probability * (bin.high - bin.low + 1) as f64)
    };
    exact(Some(1.0 - run.binned().iter().map(shared).sum::<f64>()))
}

const TOO_SHORT: Measured =
    Measured::Unmeasurable("A run is too short to show the shape of P(S) at large sizes.");

fn rebound(run: Option<&ModelRun>) -> Measured {
    match run {
        Some(run) if Phase::is_in_doubt(run) => TOO_SHORT,
        _ => exact(run.map(|run| run.rebound(0.0))).into(),
    }
}

fn sizes(ledger: &mut Ledger, runs: Runs<'_>) {
    let [slow, critical, fast] = [0.001, 0.01, 0.1].map(|beta| runs.basic(beta));
    let fragility = slow.and_then(|run| {
        Some(run.outcome.mean_fragility / run.parameters.theory()?.mean_fragility())
    });
    ledger.add(
        "Eq. 7 gives the mean fragility at β = 0.001: simulated over predicted",
        "1",
        exact(fragility),
        Within(0.1),
    );
    for (beta, run) in [(0.001, slow), (0.01, critical)] {
        ledger.add(
            &format!("Eq. 10 gives P(S) at β = {beta}: total variation distance"),
            "agrees",
            distance_from_theory(run),
            AtMost(0.05),
        );
    }
    ledger.add(
        "Eq. 10 fails at β = 0.1: total variation distance",
        "deviates",
        distance_from_theory(fast),
        AtLeast(0.05),
    );
    ledger.add("Exponent at β = 0.01, on 5 ≤ S ≤ 100", "1.5", exponent(critical), Within(0.1));
    let critical_law = |size: f64| size.powf(-1.5) / std::f64::consts::TAU.sqrt();
    let end = slow.and_then(|run| {
        run.binned().into_iter().find(|bin| bin.probability < 0.5 * critical_law(bin.centre))
    });
    let end = end.map(|bin| (bin.centre, Some(0.5 * (bin.high - bin.low + 1) as f64)));
    ledger.add(
        "The power law ends near S = βN: where P(S) is half of it, at β = 0.001",
        "10",
        end,
        Factor(1.5),
    );
    ledger.add(
        "P(S) has a second maximum at β = 0.1: peak over trough",
        "well visible",
        rebound(fast),
        AtLeast(1.1),
    );
    ledger.add(
        "P(S) has no second maximum at β = 0.01: peak over trough",
        "none",
        rebound(critical),
        AtMost(1.1),
    );
    let swept = || {
        runs.varying(&[]).filter(|run| {
            (run.parameters.nodes, run.parameters.lambda) == (10_000, 0.1)
                && run.parameters.beta >= 0.01
        })
    };
    let clear = swept().filter(|run| !Phase::is_in_doubt(run));
    let onset = match onset(clear, |run| Phase::of(run) == Phase::SecondMaximum) {
        None if swept().any(Phase::is_in_doubt) => TOO_SHORT,
        found => found.into(),
    };
    ledger.add(
        "β₁ at N = 10⁴ (Eq. 13): where the second maximum appears",
        "0.02",
        onset,
        Factor(1.5),
    ).remark("The maximum is shallow at first, so another seed can move its onset by one run, and change this verdict.");
    let error_of_eq_11 = critical.and_then(|run| {
        let theory = run.parameters.theory()?;
        let error = |bin: &failures::Bin| {
            let expected: f64 = (bin.low..=bin.high)
                .map(|size| theory.approximate_size_probability(size as f64))
                .sum();
            (bin.probability * (bin.high - bin.low + 1) as f64 / expected - 1.0).abs()
        };
        run.binned()
            .iter()
            .filter(|bin| bin.low >= 10 && bin.high <= 100)
            .map(error)
            .reduce(f64::max)
    });
    ledger.add(
        "Eq. 11 gives P(S) for 10 ≤ S ≤ 100 at β = 0.01: largest relative error",
        "agrees",
        exact(error_of_eq_11),
        AtMost(0.1),
    );
}

fn generalisations(ledger: &mut Ledger, runs: Runs<'_>) {
    let coupling = |spec: &RunSpec| Some(spec.variant()?.coupling);
    let network = |spec: &RunSpec| Some(spec.variant()?.network);
    let variants = [
        (
            "the additive rule, as defined here",
            runs.at(0.01, &["update"], |_| true)
                .or(runs.at(0.01, &["update", "initial"], |_| true)),
        ),
        (
            "random couplings",
            runs.at(0.01, &["coupling"], |spec| {
                matches!(coupling(spec), Some(Coupling::Alike(Strength::Uniform(..))))
            }),
        ),
        (
            "block couplings",
            runs.at(0.01, &["coupling"], |spec| {
                matches!(coupling(spec), Some(Coupling::Blocks(..)))
            }),
        ),
        (
            "random neighbours",
            runs.at(0.01, &["network"], |spec| {
                matches!(network(spec), Some(Network::RandomNeighbours(_)))
            }),
        ),
    ];
    for (variant, run) in variants {
        ledger.add(&format!("Exponent with {variant}"), "1.5", exponent(run), Within(0.1));
    }
    let random = |chance: f64| {
        runs.at(
            0.005,
            &["network"],
            |spec| matches!(network(spec), Some(Network::ErdosRenyi(p)) if p == chance),
        )
    };
    let grown = |links: usize| {
        runs.at(
            0.005,
            &["network"],
            |spec| matches!(network(spec), Some(Network::BarabasiAlbert(i)) if i == links),
        )
    };
    ledger.add(
        "Exponent on an Erdős-Rényi network with p = 10⁻³",
        "1.5",
        exponent(random(1e-3)),
        Within(0.1),
    );
    let largest = random(5e-5)
        .and_then(|run| Some(run.outcome.sizes.last()?.0 as f64 / run.parameters.nodes as f64));
    ledger.add(
        "No large cascades with p below 1/N: largest share of nodes",
        "small",
        exact(largest),
        AtMost(0.01),
    );
    ledger.add(
        "Exponent on a Barabási-Albert network with I = 10",
        "1.65",
        exponent(grown(10)),
        Within(0.1),
    );
    ledger.add(
        "With I = 1 it is no power law: change of exponent from S = 3-30 to 30-300",
        "deviates",
        bend(grown(1)),
        AtLeast(0.2),
    );
}

fn initial_values(ledger: &mut Ledger, runs: Runs<'_>) {
    let equal = runs.at(0.001, &["initial"], |spec| spec.snapshots.len() > 1);
    let snapshots = || equal.into_iter().flat_map(|run| &run.outcome.snapshots);
    ledger.add(
        "From equal fragilities only a few values occur: most in a snapshot",
        "few",
        exact(snapshots().map(|snapshot| snapshot.bins.len() as f64).reduce(f64::max)),
        AtMost(10.0),
    );
    let ratio =
        snapshots().find_map(|snapshot| Some(snapshot.bins.get(1)?.0 / snapshot.bins.first()?.0));
    let relative = ratio
        .zip(equal)
        .map(|(ratio, run)| ratio * run.parameters.lambda / (1.0 + run.parameters.beta));
    ledger.add(
        "Neighbouring values differ by (1 + β) / λ: measured over predicted",
        "1",
        exact(relative),
        Within(0.001),
    );
    let peaks = || {
        snapshots()
            .filter_map(|snapshot| snapshot.bins.iter().max_by(|a, b| a.1.total_cmp(&b.1)))
            .map(|bin| bin.0)
    };
    let drift =
        peaks().reduce(f64::max).zip(peaks().reduce(f64::min)).map(|(high, low)| high / low);
    ledger.add(
        "From equal fragilities their distribution never settles: factor by which its peak moves",
        "keeps shifting",
        exact(drift),
        AtLeast(1.5),
    );
    let distance = equal.zip(runs.basic(0.001)).map(|(equal, usual)| {
        let (equal, usual) = (equal.binned(), usual.binned());
        let shared = equal.iter().filter_map(|bin| {
            let other = usual.iter().find(|other| other.low == bin.low)?;
            Some(bin.probability.min(other.probability) * (bin.high - bin.low + 1) as f64)
        });
        1.0 - shared.sum::<f64>()
    });
    ledger.add(
        "From equal fragilities P(S) is as with random initial values: total variation distance",
        "similar",
        exact(distance),
        AtMost(0.05),
    );
    let annealed = runs
        .at(0.001, &["anneal", "initial"], |_| true)
        .and_then(|run| Some(run.outcome.snapshots.last()?.bins.len() as f64));
    ledger.add(
        "Annealing removes the discreteness: occupied bins",
        "continuous",
        exact(annealed),
        AtLeast(20.0),
    );
}

fn equilibration(ledger: &mut Ledger, runs: Runs<'_>) {
    let from_the_start = |names| runs.at(0.005, names, |spec| spec.burn_in == Some(0));
    let run = from_the_start(&[]).or(from_the_start(&["initial"]));
    let settled = run.map_or(Measured::Missing, |run| settling_time(&run.parameters));
    let initial = run.map_or("", |run| &run.parameters.initial);
    let remark = format!(
        "Ours is an upper bound, in whole cycles of 464 steps, from the initial fragilities “{initial}”."
    );
    let claim = "Equilibration time at β = 0.005: steps until the fragilities' distribution, averaged over a cycle, stays within 0.05";
    ledger.add(claim, "4600", settled, Factor(1.5)).remark(&remark);
    ledger
        .add("10⁴ steps are enough to equilibrate at β = 0.005", "enough", settled, AtMost(1e4))
        .remark(&remark);
}
