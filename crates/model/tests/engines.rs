//! The fast engine against the literal one, for every variant, and both against exact results.

use failures::Spread;
use model::{
    Coupling, Engine, Graph, Initial, Network, Parameters, Run, Strength, Targets, Theory,
};
use rand::RngExt;
use rayon::prelude::*;
use std::sync::Arc;

const CHAINS: u64 = 40;

/// For each chain: shares of sizes in five ranges, mean size, repeats, mean fragility, mean duration.
fn measure(
    parameters: &Parameters,
    engine: Engine,
    burn_in: u64,
    steps: u64,
    chains: u64,
) -> Vec<Spread> {
    let model = parameters.build(1).unwrap();
    let chain = |index| {
        let mut simulation =
            model.start(engine, if engine == Engine::Literal { 1 } else { 2 }, index);
        let mut sums = [0.0; 9];
        let mut last = Vec::new();
        for step in 0..burn_in + steps {
            let found = simulation.step();
            let (failed, duration) = (found.failed.to_vec(), found.duration);
            if step >= burn_in {
                sums[[1, 3, 9, parameters.nodes / 2]
                    .iter()
                    .filter(|&&edge| failed.len() > edge)
                    .count()] += 1.0;
                sums[8] += duration as f64;
                sums[5] += failed.len() as f64;
                sums[6] += failed.iter().filter(|node| last.contains(*node)).count() as f64;
                sums[7] += simulation.fragilities().sum::<f64>();
            }
            last = failed;
        }
        sums
    };
    let all: Vec<[f64; 9]> = (0..chains).into_par_iter().map(chain).collect();
    (0..9).map(|index| Spread::of(all.iter().map(|sums| sums[index])).unwrap()).collect()
}

/// Some 700 comparisons are made in this file, so each is allowed 4.5 standard errors.
fn assert_agree(parameters: &Parameters, burn_in: u64, steps: u64, chains: u64) {
    assert_alike(parameters, parameters, burn_in, steps, chains);
}

/// The fast engine on `parameters` against the literal one on `yardstick`.
fn assert_alike(
    parameters: &Parameters,
    yardstick: &Parameters,
    burn_in: u64,
    steps: u64,
    chains: u64,
) {
    let fast = measure(parameters, Engine::Fast, burn_in, steps, chains);
    let literal = measure(yardstick, Engine::Literal, burn_in, steps, chains);
    for (index, (a, b)) in fast.iter().zip(&literal).enumerate() {
        let error = a.sd.hypot(b.sd) / (chains as f64).sqrt();
        assert!(
            (a.mean - b.mean).abs() <= 4.5 * error + 1e-9 * a.mean,
            "statistic {index}: {a:?} against {b:?} for {parameters:?}"
        );
    }
}

fn variant(edit: impl Fn(&mut Parameters)) {
    for alpha in [0.0, 0.2] {
        let mut parameters = Parameters::new(90, 0.15, 0.2);
        parameters.alpha = alpha;
        edit(&mut parameters);
        assert_agree(&parameters, 400, 1500, CHAINS);
    }
}

#[test]
fn the_basic_model_agrees() {
    variant(|_| {});
    // Small enough fragilities for the clocks, and large enough for their false alarms to matter.
    variant(|p| (p.nodes, p.beta, p.lambda) = (70, 0.02, 0.6));
    assert_agree(&Parameters::new(400, 0.03, 0.1), 500, 6000, CHAINS);
}

#[test]
fn fragilities_that_reach_one_agree() {
    variant(|p| (p.nodes, p.beta, p.lambda) = (6, 2.0, 0.3));
    variant(|p| (p.beta, p.lambda) = (1e3, 1e-3));
    variant(|p| (p.beta, p.lambda, p.coupling) = (3.0, 0.05, "uniform:0:0.1".parse().unwrap()));
    for initial in [Initial::Uniform, Initial::Constant(1.0)] {
        let mut parameters = Parameters::new(60, 0.05, 0.3);
        parameters.initial = initial;
        assert_agree(&parameters, 0, 8, 4000);
    }
}

#[test]
fn networks_agree() {
    for network in ["er:0.05", "er:0.01", "ba:1", "ba:4", "neighbours:4"] {
        variant(|p| p.network = network.parse().unwrap());
    }
    let mut rng = failures::stream(1, "edges", 0);
    let edges: Vec<_> =
        (0..450).map(|k| (k % 90, (k % 90 + 1 + k / 90 * 7) % 90, rng.random())).collect();
    for directed in [false, true] {
        variant(|p| {
            p.network = Network::Given(Arc::new(Graph::new(90, &edges, directed).unwrap()))
        });
    }
    variant(|p| {
        (p.network, p.coupling, p.targets) =
            ("ba:3".parse().unwrap(), "uniform:0:1".parse().unwrap(), "degree".parse().unwrap())
    });
}

#[test]
fn lattices_evolving_networks_and_graded_failures_agree() {
    for (nodes, network) in [(90, "lattice:1"), (81, "lattice:2"), (64, "lattice:3")] {
        variant(|p| (p.nodes, p.network) = (nodes, network.parse().unwrap()));
    }
    for evolution in ["cut:0.5:0.1", "rewire:0.3"] {
        variant(|p| {
            (p.network, p.evolution) = ("er:0.08".parse().unwrap(), evolution.parse().unwrap())
        });
    }
    variant(|p| p.grading = 0.7);
    variant(|p| (p.grading, p.coupling) = (0.4, "blocks:3/1/0.2".parse().unwrap()));
    variant(|p| (p.grading, p.network) = (0.7, "ba:3".parse().unwrap()));
}

#[test]
fn each_new_variant_has_the_basic_rule_as_its_limit() {
    let basic = |network: &str| {
        let mut parameters = Parameters::new(90, 0.15, 0.2);
        (parameters.network, parameters.alpha) = (network.parse().unwrap(), 0.1);
        parameters
    };
    // Links that are back before the next step were never missed.
    for evolution in ["cut:0:0.1", "cut:1:1", "rewire:0"] {
        let mut limit = basic("ba:3");
        limit.evolution = evolution.parse().unwrap();
        assert_alike(&limit, &basic("ba:3"), 400, 1500, CHAINS);
    }
    let mut limit = basic("complete");
    limit.grading = 1e-9;
    assert_alike(&limit, &basic("complete"), 400, 1500, CHAINS);
}

#[test]
fn couplings_agree() {
    for coupling in [
        "0.3",
        "uniform:0:1",
        "bernoulli:0.2",
        "blocks:4/1/0",
        "blocks:7/1/0.1",
        "blocks:3/uniform:0.5:1/uniform:0:0.2",
    ] {
        variant(|p| p.coupling = coupling.parse().unwrap());
    }
}

#[test]
fn uneven_groups_and_weighted_targets_agree() {
    let groups = Coupling::Groups(
        (0..90).map(|node| node * node % 7).collect(),
        Strength::Constant(1.0),
        Strength::Constant(0.05),
    );
    let weighted = Targets::Weighted((0..90).map(|node| f64::from(node % 9).exp2()).collect());
    variant(|p| p.coupling = groups.clone());
    variant(|p| p.targets = weighted.clone());
    variant(|p| {
        (p.coupling, p.targets, p.triggers) =
            (groups.clone(), weighted.clone(), "news:0.7:1:0.9:1".parse().unwrap())
    });
}

#[test]
fn the_error_of_the_repeat_probability_is_its_spread_over_seeds() {
    // Rarely hit nodes make the mean over nodes several times noisier than the pooled ratio.
    let mut parameters = Parameters::new(40, 0.01, 0.1);
    (parameters.alpha, parameters.coupling) = (0.2, "0".parse().unwrap());
    parameters.targets =
        Targets::Weighted((0..40).map(|node| if node == 0 { 2000.0 } else { 1.0 }).collect());
    let model = parameters.build(1).unwrap();
    let outcomes: Vec<_> =
        (0..40).map(|seed| model.run(&Run::new(850_000, seed), &|_| {}).unwrap()).collect();
    let spread =
        Spread::of(outcomes.iter().map(|outcome| outcome.p_f_given_f.unwrap())).unwrap().sd;
    let stated = Spread::of(outcomes.iter().map(|outcome| outcome.errors.p_f_given_f.unwrap()))
        .unwrap()
        .mean;
    assert!((stated / spread).ln().abs() < 4.0 / 78_f64.sqrt(), "{stated} against {spread}");
}

#[test]
fn update_rules_and_triggers_agree() {
    variant(|p| p.update = "additive".parse().unwrap());
    variant(|p| p.anneal = 0.9);
    for triggers in ["3", "share:0.02", "chance:0.4", "poisson:0.7", "news:0.7:1:0.9:1"] {
        variant(|p| p.triggers = triggers.parse().unwrap());
    }
}

#[test]
fn the_first_step_of_three_nodes_has_its_exact_distribution() {
    for (f, engine) in [(0.04, Engine::Fast), (0.6, Engine::Fast), (0.6, Engine::Literal)] {
        let mut parameters = Parameters::new(3, 0.1, 0.1);
        parameters.initial = Initial::Constant(f);
        let model = parameters.build(1).unwrap();
        let trials = 400_000;
        let mut counts = [0.0; 4];
        (0..trials).for_each(|chain| {
            counts[model.start(engine, 1, chain).step().failed.len()] += 1.0 / trials as f64
        });
        for (size, p) in [(1, (1.0 - f).powi(2)), (2, 2.0 * f * (1.0 - f).powi(2))] {
            assert!(
                (counts[size] - p).abs() < 4.0 * (p * (1.0 - p) / trials as f64).sqrt(),
                "f = {f}, S = {size}"
            );
        }
    }
}

#[test]
fn triggers_have_their_stated_means_and_targets() {
    for (triggers, mean, variance) in [
        ("5", 5.0, 0.0),
        ("share:0.001", 10.0, 0.0),
        ("poisson:0.4", 0.4, 0.4),
        ("news:1:0:0:0.5", 1.0, 0.25_f64.exp()),
    ] {
        let mut parameters = Parameters::new(10_000, 0.01, 0.1);
        (parameters.coupling, parameters.triggers) =
            ("0".parse().unwrap(), triggers.parse().unwrap());
        let outcome = parameters.build(1).unwrap().run(&Run::new(100_000, 1), &|_| {}).unwrap();
        assert!(
            (outcome.mean_size - mean).abs() <= 4.0 * (variance / 1e5_f64).sqrt(),
            "{triggers}"
        );
    }
    let mut star = Parameters::new(5, 0.01, 0.1);
    star.network = Network::Given(Arc::new(
        Graph::new(5, &[(0, 1, 0.0), (0, 2, 0.0), (0, 3, 0.0), (0, 4, 0.0)], false).unwrap(),
    ));
    star.targets = "degree".parse().unwrap();
    let model = star.build(1).unwrap();
    let mut simulation = model.start(Engine::Fast, 1, 0);
    let hub = (0..10_000).filter(|_| simulation.step().failed == [0]).count();
    assert!(hub.abs_diff(5000) < 4 * 50);
}

#[test]
fn vectors_change_no_result() {
    let model = Parameters::new(3001, 0.02, 0.1).build(1).unwrap();
    let mut run = Run::new(30_000, 5);
    let fast = model.run(&run, &|_| {}).unwrap();
    run.engine = Engine::Portable;
    assert_eq!(fast, model.run(&run, &|_| {}).unwrap());
}

#[test]
fn below_beta_0_only_the_trigger_fails() {
    for (nodes, beta, lambda) in [(1000, 1e-4, 0.1), (10, 1e-12, 1e-30), (1, 0.5, 0.5)] {
        let outcome = Parameters::new(nodes, beta, lambda)
            .build(1)
            .unwrap()
            .run(&Run::new(3_000_000, 1), &|_| {})
            .unwrap();
        assert!(outcome.mean_size < 1.0001 && outcome.mean_fragility.is_normal());
    }
}

#[test]
fn the_extreme_case_alternates_and_keeps_to_equation_5() {
    let outcome = Parameters::new(1000, 1e3, 1e-3)
        .build(1)
        .unwrap()
        .run(&Run::new(20_000, 1), &|_| {})
        .unwrap();
    assert!(
        (outcome.p_f / Theory::new(1000, 1e3, 1e-3).unwrap().failure_probability() - 1.0).abs()
            < 0.01
    );
    assert!(outcome.autocorrelation.unwrap() < -0.5);
}

#[test]
fn invalid_parameters_are_named() {
    let message = |edit: fn(&mut Parameters)| {
        let mut parameters = Parameters::new(100, 0.01, 0.1);
        edit(&mut parameters);
        parameters.build(1).unwrap_err().to_string()
    };
    assert!(message(|p| p.nodes = 0).starts_with("nodes"));
    assert!(message(|p| p.beta = f64::NAN).starts_with("beta"));
    assert!(message(|p| p.lambda = 1.0).starts_with("lambda"));
    assert!(message(|p| p.alpha = 1.0).starts_with("alpha"));
    assert!(message(|p| p.network = Network::BarabasiAlbert(100)).contains("links of a new node"));
    assert!(message(|p| p.coupling = "1.5".parse().unwrap()).contains("coupling"));
    assert!(message(|p| p.triggers = "share:0.001".parse().unwrap()).contains("share"));
    assert!("ba:2.5".parse::<Network>().is_err());
}

#[test]
fn the_mean_fragility_of_a_short_run_is_not_ruled_by_its_start() {
    // The one node fails at every step, so after t steps its fragility is 2^-t.
    let mut parameters = Parameters::new(1, 0.1, 0.5);
    parameters.initial = Initial::Constant(1.0);
    let mut run = Run::new(300, 1);
    run.burn_in = Some(0);
    let found = parameters.build(1).unwrap().run(&run, &|_| {}).unwrap().mean_fragility;
    assert!((300.0 * found - 1.0).abs() < 1e-6, "{found}");
}

#[test]
fn the_mean_fragility_does_not_follow_one_phase_of_a_cycle() {
    // Here nearly all nodes fail at every other step, so the fragilities swing between about 0 and 1.
    let model = Parameters::new(1000, 1e3, 1e-3).build(1).unwrap();
    for burn_in in [10_000, 10_001] {
        let mut run = Run::new(20_000, 1);
        run.burn_in = Some(burn_in);
        let mut simulation = model.start(run.engine, run.seed, 0);
        (0..burn_in).for_each(|_| _ = simulation.step());
        let mut after_step = || {
            simulation.step();
            simulation.fragilities().sum::<f64>() / 1000.0
        };
        let exact = (0..run.steps).map(|_| after_step()).sum::<f64>() / run.steps as f64;
        // There are 80 samples, each within 0 and 1.
        let found = model.run(&run, &|_| {}).unwrap().mean_fragility;
        assert!((found - exact).abs() < 4.0 * 0.5 / 80_f64.sqrt(), "{found} for {exact}");
    }
}
