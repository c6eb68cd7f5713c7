//! Series whose names say nothing, but which move like an index or a bond.

use crate::bars::{normal, rows, year};
use crate::market::read;
use panel::WarningKind;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// A series' name, its exposure to the market's moves, and the size of its own.
type Series = (String, f64, f64);

/// The warnings about 30 stocks and `more`.
fn warnings(seed: u64, more: &[(&str, f64, f64)]) -> Vec<String> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let stock = |n| (format!("Q{n}"), rng.random_range(0.5..1.5), rng.random_range(0.009..0.025));
    let mut series: Vec<Series> = (0..30).map(stock).collect();
    series.extend(more.iter().map(|&(name, exposure, own)| (name.to_owned(), exposure, own)));
    let mut closes = vec![100.0; series.len()];
    let mut days = Vec::new();
    for _ in 0..250 {
        let market = 0.01 * normal(&mut rng);
        for (close, (_, exposure, own)) in closes.iter_mut().zip(&series) {
            *close *= 1.0 + exposure * market + own * normal(&mut rng);
        }
        days.push(Vec::from_iter(closes.iter().map(|close| format!("{close:.3}"))).join(","));
    }
    let names = Vec::from_iter(series.iter().map(|one| one.0.as_str())).join(",");
    let prices = read(format!("date,{names}\n{}", rows(&year(1), |day, _| days[day].clone())));
    let warnings = prices.unwrap().warnings;
    assert!(warnings.iter().all(|warning| warning.kind == WarningKind::NotPrices), "{warnings:?}");
    warnings.into_iter().map(|warning| warning.message).collect()
}

#[test]
fn stocks_alone_get_no_warning() {
    for seed in 0..40 {
        assert_eq!(warnings(seed, &[]), [""; 0], "{seed}");
    }
}

#[test]
fn an_index_and_a_bond_are_named_by_their_moves() {
    for seed in 0..40 {
        let found = warnings(seed, &[("QI", 1.0, 0.001), ("QB", 0.0, 0.002)]);
        assert_eq!(found.len(), 2, "{seed}: {found:?}");
        assert!(found[0].contains("as an index") && found[0].contains(": QI."), "{found:?}");
        assert!(found[1].contains("like bonds") && found[1].contains(": QB."), "{found:?}");
    }
}

#[test]
fn a_series_is_named_once() {
    let found = warnings(1, &[("SPY", 1.0, 0.001), ("BTC-USD", 0.0, 0.04)]);
    assert_eq!(found.len(), 1, "{found:?}");
    assert!(found[0].contains("Named like") && found[0].contains("BTC-USD, SPY."), "{found:?}");
}
