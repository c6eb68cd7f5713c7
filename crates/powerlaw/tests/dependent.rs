//! Error rates on series whose values depend on each other. `--nocapture` prints them.

use powerlaw::{Method, clear_dependence};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus as Generator;
use statrs::distribution::{ContinuousCDF, Normal};

const TRIALS: u64 = 200;
const RESAMPLES: usize = 100;

/// 3,000 uniform values from a Gaussian copula. The share `slow` of its variance is an AR(1), and the rest is noise.
fn uniforms(persistence: f64, slow: f64, seed: u64) -> Vec<f64> {
    let mut rng = Generator::seed_from_u64(seed);
    let mut normal = || rng.sample::<f64, _>(StandardNormal);
    let mut state = normal();
    let next = |_| {
        state = persistence * state + (1.0 - persistence * persistence).sqrt() * normal();
        Normal::standard().sf(slow.sqrt() * state + (1.0 - slow).sqrt() * normal())
    };
    (0..3000).map(next).collect()
}

/// An exponent of 2.5.
fn pareto(uniform: f64) -> f64 {
    uniform.powf(-1.0 / 1.5)
}

/// Like a market: zero on 64% of days, and otherwise a discrete law with exponent 2.2.
fn counts(uniform: f64) -> f64 {
    const ZETA: f64 = 1.490_543_256_506_894;
    let (mut size, mut above) = (0.0_f64, 0.36);
    while uniform < above && size < 1e6 {
        size += 1.0;
        above -= 0.36 * size.powf(-2.2) / ZETA;
    }
    size
}

/// The shares rejected, covered, and favouring the cut-off: first allowing for dependence, then not.
fn rates(name: &str, method: Method, exponent: f64, series: impl Fn(u64) -> Vec<f64>) -> [f64; 6] {
    let (mut totals, mut fitted) = ([0.0; 6], 0.0);
    for seed in 0..TRIALS {
        // A calm series can hold nothing to fit.
        let Ok(ordered) = method.fit_ordered(&series(seed)) else { continue };
        fitted += 1.0;
        let fit = ordered.fit();
        let [low, high] = ordered.intervals(RESAMPLES, seed, &|| {}).unwrap().exponent;
        let rivals = if seed % 4 == 0 { fit.comparisons() } else { Vec::new() };
        let is_cut_off = |rival: &powerlaw::Alternative| rival.nested && rival.favours() == "rival";
        let outcomes = [
            f64::from(ordered.goodness(RESAMPLES, seed, &|| {}).p_value.unwrap() <= 0.1),
            f64::from((low..=high).contains(&exponent)),
            4.0 * f64::from(ordered.compare(&rivals).iter().any(is_cut_off)),
            f64::from(fit.goodness(RESAMPLES, seed, &|| {}).unwrap().p_value.unwrap() <= 0.1),
            f64::from((fit.exponent() - exponent).abs() <= 1.96 * fit.standard_error()),
            4.0 * f64::from(rivals.iter().any(|rival| is_cut_off(rival.outcome()))),
        ];
        totals.iter_mut().zip(outcomes).for_each(|(total, outcome)| *total += outcome);
    }
    totals = totals.map(|total| total / fitted);
    println!(
        "{name}: rejected, covered, cut-off favoured {:.3?}; as independent {:.3?}",
        &totals[..3],
        &totals[3..]
    );
    totals
}

fn mapped(persistence: f64, slow: f64, law: fn(f64) -> f64) -> impl Fn(u64) -> Vec<f64> {
    move |seed| uniforms(persistence, slow, seed).into_iter().map(law).collect()
}

#[test]
fn dependent_counts_keep_their_error_rates() {
    let [rejected, covered, ..] =
        rates("counts, 0.9", Method::default(), 2.2, mapped(0.9, 1.0, counts));
    assert!(rejected <= 0.15 && covered >= 0.88);
}

#[test]
#[ignore = "takes minutes"]
fn dependent_measurements_keep_their_error_rates_and_an_exponential_is_rejected() {
    for (name, method) in [
        ("continuous, 0.9", Method::default()),
        ("the same from x_min = 1", Method::default().x_min(1.0)),
    ] {
        let [rejected, covered, ..] = rates(name, method, 2.5, mapped(0.9, 1.0, pareto));
        assert!(rejected <= 0.15 && covered >= 0.88);
    }
    let exponential = mapped(0.9, 1.0, |uniform| 1.0 - uniform.ln());
    assert!(
        rates("exponential from x_min = 1", Method::default().x_min(1.0), f64::NAN, exponential)[0]
            >= 0.95
    );
}

/// No method can see dependence as slow as the series is long, so these ask only for a gain on the classical errors.
#[test]
#[ignore = "takes minutes"]
fn slower_dependence_is_mostly_allowed_for() {
    for (name, persistence, slow) in [
        ("counts, independent", 0.0, 1.0),
        ("counts, 0.99", 0.99, 1.0),
        ("counts like the bundle's", 0.995, 0.45),
    ] {
        let [rejected, covered, _, _, classical, _] =
            rates(name, Method::default(), 2.2, mapped(persistence, slow, counts));
        assert!(rejected <= 0.2 && covered >= classical.max(0.8));
    }
}

#[test]
fn clear_dependence_is_noticed_unless_the_values_are_sorted() {
    assert!((0..200).all(|seed| clear_dependence(&uniforms(0.0, 1.0, seed)).is_none()));
    let mut series = uniforms(0.5, 1.0, 1);
    // Spearman's correlation under a Gaussian copula, to four standard errors.
    let expected = 6.0 / std::f64::consts::PI * 0.25_f64.asin();
    assert!((clear_dependence(&series).unwrap() - expected).abs() < 4.0 / 3000_f64.sqrt());
    series.sort_by(f64::total_cmp);
    assert!(clear_dependence(&series).is_none() && Method::default().fit_ordered(&series).is_err());
}

#[test]
fn a_true_rival_is_seldom_ruled_out_by_its_largest_value() {
    let law = statrs::distribution::Poisson::new(3.0).unwrap();
    let poisson = |uniform: f64| {
        use statrs::distribution::DiscreteCDF;
        (0..).find(|&count| law.sf(count) < uniform).unwrap() as f64
    };
    let exponential = |uniform: f64| (1.0 - 4.0 * uniform.ln()).floor();
    let laws: [(&str, &dyn Fn(f64) -> f64); 2] =
        [("poisson", &poisson), ("exponential", &exponential)];
    for (name, value) in laws {
        let is_too_large = |seed: &u64| {
            let values = uniforms(0.97, 0.5, *seed).into_iter().map(value);
            let fit = Method::default().x_min(3.0).fit(powerlaw::Sample::new(values).unwrap());
            let rivals = fit.unwrap().compare();
            rivals.iter().find(|rival| rival.name == name).unwrap().chance_of_largest < Some(1e-3)
        };
        let wrong = (0..TRIALS).filter(is_too_large).count();
        println!("{name}: {wrong} of {TRIALS}");
        // 0.2 are expected, and more than 2 have a chance of 0.001.
        assert!(wrong <= 2);
    }
}
