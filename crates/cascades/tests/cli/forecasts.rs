//! `forecast`, `backtest` and thresholds in sigmas.

use crate::workspace::{Workspace, number};
use rand::{RngExt, SeedableRng};
use serde_json::Value;

const LAST_KEPT: &str = "2021-04-20";

/// After the date, prices are replaced by noise, stand still, vanish or bounce back.
fn with_another_future(prices: &str, seed: u64) -> String {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
    let rewrite = |line: &str| {
        let (date, closes) = line.split_once(',').unwrap();
        if date <= LAST_KEPT || date == "date" {
            return format!("{line}\n");
        }
        let close = |(stock, _)| match (stock + seed as usize) % 3 {
            0 => String::new(),
            1 => "100".to_owned(),
            _ => format!("{:.2}", rng.random_range(80.0..120.0)),
        };
        format!(
            "{date},{}\n",
            closes.split(',').enumerate().map(close).collect::<Vec<String>>().join(",")
        )
    };
    prices.lines().map(rewrite).collect()
}

#[test]
fn later_prices_change_no_earlier_forecast() {
    let here = Workspace::with_market("A");
    let known_then = |file: &str, flags: &str| {
        here.run(&format!("backtest {file} {flags} --first 300 --refit 100 --table days.csv"), 0);
        let table = here.read("days.csv");
        let rows: Vec<String> =
            table.lines().filter(|row| &row[..10] <= LAST_KEPT).map(str::to_owned).collect();
        (
            rows,
            here.run(
                &format!("forecast {file} {flags} --to {LAST_KEPT} --within 5 --first 300 --json"),
                0,
            )
            .0,
        )
    };
    for (seed, flags) in [(0, "--exclude-suspects"), (1, "--threshold 2sigma")] {
        here.write("other.csv", &with_another_future(&here.read("prices.csv"), seed));
        let original = known_then("prices.csv", flags);
        assert!(original.0.len() > 500 && original == known_then("other.csv", flags));
    }
}

#[test]
fn a_forecast_quotes_its_backtest_or_says_that_it_has_none() {
    let here = Workspace::with_market("A");
    let tested = here.json("forecast prices.csv --first 300");
    assert_eq!(
        tested["backtest"]["models"],
        here.json("backtest prices.csv --first 300 --threads 1")["models"]
    );
    assert!(tested["after"] == "2021-08-22" && tested["stocks"].as_array().unwrap().len() == 30);
    assert!(here.run("forecast prices.csv", 0).0.contains("This forecast is untested"));
    for (flags, cause) in
        [("--to 2020-06-01", "too little history"), ("--threshold 50%", "too few failures")]
    {
        let (out, log) = here.run(&format!("forecast prices.csv {flags}"), 1);
        assert!(out.is_empty() && log.contains(cause), "{log}");
    }
    here.run("backtest prices.csv --first 10", 2);
}

#[test]
fn sigmas_are_kept_in_a_saved_calibration_and_named_in_the_output() {
    let here = Workspace::with_market("A");
    assert!(
        here.run("analyze prices.csv --threshold 3sigma --resamples 0", 0)
            .0
            .contains("3 times the stock's")
    );
    let flags = "--resamples 0 --histories 40";
    let fitted = here.json(&format!(
        "calibrate --threshold 3sigma --to 2004-01-01 --nodes 1000 {flags} --save model.json"
    ));
    assert!(fitted["calibration"]["sigmas"] == 3.0 && fitted["calibration"]["threshold"].is_null());
    let judged = here.json(&format!("calibrate --to 2004-01-01 --using model.json {flags}"));
    assert!(judged["notes"].to_string().contains("another threshold"));
    assert!(
        here.run("analyze prices.csv --threshold 4sigma --to 2020-02-01", 1)
            .1
            .contains("60 returns")
    );
}

/// The baselines are those of a separate implementation, whose optimiser and grid differ. So is the rival to beat.
fn check_backtest(results: &Value, [days, ingarch, constant, auc]: [f64; 4]) {
    assert_eq!(number(results, "/days"), days);
    assert!((number(results, "/models/1/log_score") - ingarch).abs() < 0.005);
    assert!((number(results, "/models/0/gain") - constant).abs() < 0.005);
    assert!(number(results, "/stocks/auc") > auc);
}

#[test]
fn the_bundled_backtest_gives_the_known_baselines() {
    let results = Workspace::new().json("backtest");
    check_backtest(&results, [2418.0, -0.950, -0.287, 0.902]);
    assert!(number(&results, "/models/4/gain") > 0.022);
}

#[test]
#[ignore = "needs CASCADES_REFERENCE"]
fn reference_hazard_and_backtests() {
    let (here, folder) = (Workspace::new(), std::env::var("CASCADES_REFERENCE").unwrap());
    let analysis = here.json(&format!("analyze {folder}/sp500-1992-2010.csv.gz --resamples 0"));
    let column = |key: &str| {
        analysis["hazard"]
            .as_array()
            .unwrap()
            .iter()
            .map(|bin| bin[key].as_u64().unwrap())
            .collect::<Vec<u64>>()
    };
    assert_eq!(column("failures"), [234, 665, 872, 552, 155, 237, 336, 299]);
    assert_eq!(column("days"), [4114, 14523, 40578, 70282, 25517, 82268, 146876, 179759]);
    for (panel, known) in [
        ("sp500-1992-2010", [3882.0, -1.029, -0.218, 0.888]),
        ("eurostoxx-2000-2015", [3332.0, -0.215, -0.035, 0.902]),
    ] {
        check_backtest(&here.json(&format!("backtest {folder}/{panel}.csv.gz")), known);
    }
}
