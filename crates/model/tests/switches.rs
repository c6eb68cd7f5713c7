//! The fast engine against the literal one, on both sides of each switch between its methods, and at the cap and the floor.
//!
//! Each trial is a few steps from given fragilities, so the trials are independent and their errors are plain.

use model::{Coupling, Engine, Graph, Network, Parameters, Strength, Update};
use rand::RngExt;
use rayon::prelude::*;
use std::sync::Arc;

const FLOOR: f64 = 1e-240;
const STEPS: usize = 3;
/// Some 9,000 comparisons are made in this file. All pass by chance in 199 of 200 seeds.
const ALLOWED_ERRORS: f64 = 5.0;

/// For each step: whether its size passes five bars, its size, its waves, and its failures in each quarter of the nodes.
/// Then for each quarter, the sum of the logarithms of its last fragilities.
fn trial(
    model: &model::Model,
    start: &[f64],
    least_compared: f64,
    engine: Engine,
    seed: u64,
) -> Vec<f64> {
    let mut simulation = model.start_from(start.to_vec(), &[0], engine, seed).unwrap();
    let (mut figures, nodes) = (Vec::new(), start.len());
    for _ in 0..STEPS {
        let step = simulation.step();
        let size = step.failed.len();
        figures.extend([1, 2, 8, nodes / 6, nodes / 2].map(|bar| f64::from(size > bar)));
        figures.extend([size as f64, step.duration as f64]);
        let (mut quarters, mut is_listed) = ([0.0; 4], vec![false; nodes]);
        for &node in step.failed {
            assert!(!std::mem::replace(&mut is_listed[node as usize], true));
            quarters[4 * node as usize / nodes] += 1.0;
        }
        figures.extend(quarters);
    }
    let mut logarithms = [0.0; 4];
    for (node, fragility) in simulation.fragilities().enumerate() {
        assert!((FLOOR..=1.0).contains(&fragility));
        logarithms[4 * node / nodes] += fragility.max(least_compared).ln();
    }
    figures.extend(logarithms);
    figures
}

fn assert_agree(parameters: &Parameters, start: &[f64], trials: u64) {
    let model = parameters.build(1).unwrap();
    // The additive rule's floor is kept only to within the rounding of its steps.
    let least_compared = if parameters.update == Update::Additive { 1e-12 } else { FLOOR };
    let [fast, literal] = [(Engine::Fast, 0), (Engine::Literal, trials)].map(|(engine, first)| {
        let one = |seed| trial(&model, start, least_compared, engine, seed);
        (first..first + trials).into_par_iter().map(one).collect::<Vec<_>>()
    });
    for figure in 0..fast[0].len() {
        let [fast, literal] = [&fast, &literal]
            .map(|all| failures::Spread::of(all.iter().map(|figures| figures[figure])).unwrap());
        let error = fast.sd.hypot(literal.sd) / (trials as f64).sqrt();
        assert!(
            (fast.mean - literal.mean).abs()
                <= ALLOWED_ERRORS * error + 1e-6 * (1.0 + fast.mean.abs()),
            "figure {figure}: {fast:?} against {literal:?} for {parameters:?} from {:?}",
            start.last()
        );
    }
}

/// Fragilities that rise over the nodes as a cube does, and add up to about `sum`.
fn rising(nodes: usize, sum: f64) -> Vec<f64> {
    let share = |node: usize| 4.0 * ((node as f64 + 0.5) / nodes as f64).powi(3) / nodes as f64;
    (0..nodes).map(|node| (sum * share(node)).clamp(FLOOR, 1.0)).collect()
}

/// The same, with every fifth node at the floor and the last three at the cap.
fn with_extremes(mut fragilities: Vec<f64>) -> Vec<f64> {
    fragilities.iter_mut().step_by(5).for_each(|fragility| *fragility = FLOOR);
    fragilities.iter_mut().rev().take(3).for_each(|fragility| *fragility = 1.0);
    fragilities
}

fn parameters(nodes: usize, edit: impl Fn(&mut Parameters)) -> Parameters {
    let mut parameters = Parameters::new(nodes, 0.05, 0.6);
    parameters.alpha = 0.15;
    edit(&mut parameters);
    parameters
}

/// Each variant of the fully connected model.
const VARIANTS: [fn(&mut Parameters); 11] = [
    |_| {},
    |p| p.anneal = 0.9,
    |p| p.update = "additive".parse().unwrap(),
    |p| p.grading = 0.6,
    |p| p.coupling = "0.7".parse().unwrap(),
    |p| p.coupling = "uniform:0.2:1".parse().unwrap(),
    |p| p.coupling = "bernoulli:0.6".parse().unwrap(),
    |p| p.coupling = "blocks:3/1/0.3".parse().unwrap(),
    |p| p.coupling = "blocks:2/0/uniform:0.5:1".parse().unwrap(),
    |p| (p.coupling, p.grading) = ("blocks:5/uniform:0.5:1/bernoulli:0.5".parse().unwrap(), 0.3),
    |p| {
        let groups = (0..p.nodes as u32).map(|node| node * node % 7).collect();
        p.coupling = Coupling::Groups(groups, Strength::Constant(1.0), Strength::Constant(0.5));
    },
];

#[test]
fn the_walk_and_its_finish_agree_from_small_cascades_to_whole_ones() {
    // The last vector is one short, full and one over; so are the bits of a ticket's node.
    for nodes in [15, 16, 17, 127, 128, 129] {
        for sum in [0.6, 1.4] {
            assert_agree(&parameters(nodes, |_| {}), &rising(nodes, sum), 30_000);
        }
    }
    // The finish takes over seldom, often, and at once; it then needs one band, or several.
    for sum in [0.9, 1.1, 1.5, 3.0] {
        assert_agree(&parameters(3000, |_| {}), &rising(3000, sum), 3000);
    }
}

#[test]
fn the_walk_agrees_on_both_sides_of_its_largest_bound() {
    // An urn lasts for a growth of 1.8, or of 4 at a large β, and the bound must stay under a half.
    for (beta, top) in [(0.05, 0.27), (0.05, 0.285), (0.7, 0.12), (0.7, 0.13)] {
        let mut start = rising(40, 0.3);
        start[36..].fill(top);
        assert_agree(&parameters(40, |p| p.beta = beta), &start, 100_000);
    }
    // One failure needs just under and just over 512 darts.
    for fragility in [0.035, 0.07] {
        assert_agree(&parameters(4000, |p| p.lambda = 0.004), &vec![fragility; 4000], 400);
    }
}

#[test]
fn the_finish_agrees_on_both_sides_of_its_series() {
    // Only a fragility up to 0.01 takes the series. Growth carries the second across.
    for top in [0.008, 0.0097, 0.011] {
        let mut start = rising(1500, 0.8);
        start[1440..].fill(top);
        assert_agree(&parameters(1500, |_| {}), &start, 4000);
    }
}

#[test]
fn each_variant_agrees_by_darts_and_by_screens() {
    for edit in VARIANTS {
        // Small waves throw darts, and large ones screen; over 64 sources are sorted first. Groups of up to 96 are always
        // screened: three blocks of 288 nodes are, of 289 all but one, and of 900 none.
        for (nodes, trials) in [(11, 20_000), (288, 3000), (289, 3000), (900, 1000)] {
            assert_agree(&parameters(nodes, edit), &rising(nodes, 1.5), trials);
        }
    }
}

#[test]
fn darts_agree_where_their_chances_are_large() {
    // Up to a chance of a half a dart needs its logarithm, and beyond it the attack screens.
    for edit in VARIANTS {
        for top in [0.42, 0.75] {
            let mut start = vec![1e-5; 600];
            for node in [10, 350, 598, 599] {
                start[node] = top;
            }
            assert_agree(&parameters(600, edit), &start, 6000);
        }
    }
}

#[test]
fn each_variant_agrees_at_the_cap_and_the_floor() {
    for edit in VARIANTS {
        for (nodes, trials) in [(33, 10_000), (520, 1000)] {
            assert_agree(&parameters(nodes, edit), &with_extremes(rising(nodes, 0.6)), trials);
        }
        assert_agree(&parameters(33, edit), &[1.0; 33], 3000);
        assert_agree(&parameters(520, edit), &[FLOOR; 520], 300);
    }
}

#[test]
fn fragilities_agree_in_both_precisions_and_across_new_frames() {
    // A frame lasts for a growth of a million, or for half a critical fragility under the additive rule.
    for (beta, lambda) in [(0.05, 0.95), (0.05, 0.96), (150.0, 1e-3), (1e12, 1e-30), (0.3, 1e-30)] {
        for update in ["multiplicative", "additive"] {
            let edit = |p: &mut Parameters| {
                (p.beta, p.lambda, p.update) = (beta, lambda, update.parse().unwrap());
            };
            let start: Vec<f64> = (0..30).map(|node| 0.2 * 0.5_f64.powi(node)).collect();
            assert_agree(&parameters(30, edit), &start, 10_000);
        }
    }
}

#[test]
fn networks_agree_with_few_links_and_many_and_at_the_cap_and_the_floor() {
    // One copy takes up to 32 links of a node, and one screen about 2,048 links of a wave.
    let mut rng = streams::stream(1, "weights", 0);
    let mut ring = |degree: u32, is_weighted: bool| {
        let mut edges = Vec::new();
        for (node, step) in (0..200).flat_map(|node| (1..=degree).map(move |step| (node, step))) {
            let weight = if is_weighted { rng.random_range(0.5..1.0) } else { 1.0 };
            edges.push((node, (node + 3 * step) % 200, weight));
        }
        Network::Given(Arc::new(Graph::new(200, &edges, true).unwrap()))
    };
    let mut networks = vec![(ring(3, false), 3), (ring(32, false), 32), (ring(33, false), 33)];
    networks.push((ring(40, true), 40));
    for (network, degree) in [("neighbours:5", 5), ("neighbours:199", 199), ("ba:20", 40)] {
        networks.push((network.parse().unwrap(), degree));
    }
    let edits: [fn(&mut Parameters); 3] = [
        |_| {},
        |p| (p.coupling, p.grading) = ("blocks:3/uniform:0.5:1/0.8".parse().unwrap(), 0.4),
        |p| p.update = "additive".parse().unwrap(),
    ];
    for (network, degree) in networks {
        for edit in edits {
            let mut parameters = parameters(200, edit);
            parameters.network = network.clone();
            for offspring in [0.9, 6.0] {
                let start = with_extremes(rising(200, offspring * 200.0 / f64::from(degree)));
                assert_agree(&parameters, &start, 1000);
            }
        }
    }
    for evolution in ["cut:0.5:0.3", "rewire:0.5"] {
        let mut parameters = parameters(200, |p| p.evolution = evolution.parse().unwrap());
        parameters.network = "ba:20".parse().unwrap();
        assert_agree(&parameters, &with_extremes(rising(200, 30.0)), 500);
    }
}

#[test]
fn fine_changes_of_a_fragility_add_up() {
    // Each failure of the one node takes off less than an f32 can show.
    for (update, expected) in
        [("multiplicative", 0.5 * (-1e-3_f64).exp()), ("additive", 0.5 - 1e-3)]
    {
        let mut parameters = Parameters::new(1, 0.1, 1.0 - 1e-8);
        parameters.update = update.parse().unwrap();
        let mut simulation =
            parameters.build(1).unwrap().start_from(vec![0.5], &[], Engine::Fast, 1).unwrap();
        for _ in 0..100_000 {
            simulation.step();
        }
        assert!((simulation.fragilities().sum::<f64>() - expected).abs() < 1e-9);
    }
}

#[test]
fn fragilities_too_small_for_an_f32_sink_and_come_back_as_the_rule_says() {
    let mut crossings = 0;
    // Over 64 failures are multiplied in vectors, unless one of them would sink that far.
    let rules = [(3.0, 1e-9), (5.0, 1e-30), (0.3, 0.01)];
    for (nodes, (beta, lambda)) in rules.into_iter().flat_map(|rule| [(17, rule), (300, rule)]) {
        let mut parameters = Parameters::new(nodes, beta, lambda);
        parameters.alpha = 0.1;
        let model = parameters.build(1).unwrap();
        let mut simulation = model.start_from(vec![1e-50; nodes], &[], Engine::Fast, 1).unwrap();
        for _ in 0..20_000 {
            let before: Vec<f64> = simulation.fragilities().collect();
            let mut factors = vec![1.0 + beta; nodes];
            let step = simulation.step();
            for (place, &node) in step.failed.iter().enumerate() {
                factors[node as usize] = if place < step.stayed { 1.0 } else { lambda };
            }
            for (node, found) in simulation.fragilities().enumerate() {
                let exact = (before[node] * factors[node]).clamp(FLOOR, 1.0);
                assert!((found / exact - 1.0).abs() < 1e-6, "{found} for {exact}");
                crossings += u32::from((before[node] < 1e-30) != (found < 1e-30));
            }
        }
    }
    assert!(crossings > 150, "{crossings}");
}
