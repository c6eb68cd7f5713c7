//! Real panels against values from a separate implementation.
//!
//! The ignored tests take their data from the folder in `CASCADES_REFERENCE`.

use crate::workspace::{Workspace, number};
use serde_json::Value;
use std::collections::{HashMap, HashSet};

/// Where a value stands, and what it is on the bundled and on the 1992-2010 panel, to the digits shown.
const VALUES: [(&str, [&str; 2]); 21] = [
    ("/panel/stocks", ["367", "330"]),
    ("/panel/days", ["3174", "4638"]),
    ("/failures/count", ["4438", "4116"]),
    ("/failures/quiet_share", ["0.6377", "0.6843"]),
    ("/failures/largest/size", ["154", "131"]),
    ("/power_law/exponent", ["2.16100", "2.20048"]),
    ("/power_law/x_min", ["3", "3"]),
    ("/power_law/n_tail", ["353", "282"]),
    ("/power_law/ks", ["0.029741", "0.021871"]),
    ("/conditional/p_f", ["0.003818", "0.002693"]),
    ("/conditional/p_f_given_f/stock_mean", ["0.03753", "0.03966"]),
    ("/conditional/p_f_given_f/pooled", ["0.06063", "0.05688"]),
    ("/autocorrelation/failures", ["0.1639", "0.1576"]),
    ("/autocorrelation/abs_returns", ["0.2573", "0.2433"]),
    ("/correlation/all", ["0.3294", "0.2510"]),
    ("/correlation/co_failing", ["0.3759", "0.3032"]),
    ("/conditional/resistance/stocks", ["297", "280"]),
    ("/conditional/resistance/resistant", ["0.609", "0.600"]),
    ("/conditional/resistance/unclear", ["0.158", "0.154"]),
    ("/conditional/resistance/prone", ["0.232", "0.246"]),
    ("/sectors/3/observed", ["2.362", "2.296"]),
];

/// Random values, with the rounding of the given figure plus three standard errors of both implementations.
const RANDOM_VALUES: [(&str, [f64; 2], f64); 3] = [
    ("/power_law/p_value", [0.23, 0.52], 0.047),
    ("/conditional/tests/shuffled_classes/resistant", [0.91, 0.94], 0.01),
    ("/sectors/3/random", [3.16, 3.19], 0.02),
];

pub(crate) fn reference(name: &str) -> String {
    let folder =
        std::env::var("CASCADES_REFERENCE").expect("CASCADES_REFERENCE names the reference folder");
    format!("{folder}/{name}")
}

pub(crate) fn papers_panel() -> String {
    format!(
        "{} --sectors {}",
        reference("sp500-1992-2010.csv.gz"),
        reference("sp500-1992-2010-sectors.csv")
    )
}

fn check_values(prices: &str, panel: usize) {
    let found = Workspace::new().json(&format!("analyze {prices}"));
    for (pointer, expected) in VALUES {
        let decimals = expected[panel].split_once('.').map_or(0, |(_, decimals)| decimals.len());
        assert_eq!(format!("{:.decimals$}", number(&found, pointer)), expected[panel], "{pointer}");
    }
    for (pointer, expected, tolerance) in RANDOM_VALUES {
        assert!((number(&found, pointer) - expected[panel]).abs() < tolerance, "{pointer}");
    }
    assert_eq!(found["failures"]["largest"]["date"], "2008-10-15");
}

fn suspects(found: &Value) -> HashSet<(String, String)> {
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    found["suspects"]
        .as_array()
        .unwrap()
        .iter()
        .map(|suspect| (text(&suspect["date"]), text(&suspect["ticker"])))
        .collect()
}

fn on(suspects: &HashSet<(String, String)>, date: &str) -> usize {
    suspects.iter().filter(|suspect| suspect.0 == date).count()
}

#[test]
fn the_bundled_panel() {
    check_values("", 0);
}

#[test]
#[ignore = "needs CASCADES_REFERENCE"]
fn reference_values_on_the_papers_panel() {
    check_values(&papers_panel(), 1);
}

#[test]
fn the_bundles_false_falls_are_flagged_and_few_others() {
    let found = Workspace::new().json("analyze --exclude-suspects --resamples 0");
    let flagged = suspects(&found);
    assert_eq!([on(&flagged, "2001-04-30"), on(&flagged, "2001-05-07")], [7, 7]);
    assert!(flagged.len() <= 44 && found["unadjusted"] == false);
    assert!(
        found["with_suspects"]["count"] == 4438
            && found["failures"]["count"] == 4438 - flagged.len()
    );
}

/// Each return of a wide file, by date and ticker.
fn returns(name: &str) -> HashMap<(String, String), f64> {
    let text = std::io::read_to_string(flate2::read::GzDecoder::new(
        std::fs::File::open(reference(name)).unwrap(),
    ))
    .unwrap();
    let rows: Vec<Vec<&str>> = text.lines().map(|line| line.split(',').collect()).collect();
    let cells = (2..rows.len()).flat_map(|row| (1..rows[0].len()).map(move |column| (row, column)));
    let change = |(row, column): (usize, usize)| {
        let ratio =
            rows[row][column].parse::<f64>().ok()? / rows[row - 1][column].parse::<f64>().ok()?;
        Some(((rows[row][0].to_owned(), rows[0][column].to_owned()), ratio - 1.0))
    };
    cells.filter_map(change).collect()
}

#[test]
#[ignore = "needs CASCADES_REFERENCE"]
fn reference_splits_are_told_from_true_falls() {
    let name = "sp500-1992-2010-unadjusted.csv.gz";
    let found = Workspace::new().json(&format!("inspect {}", reference(name)));
    let (flagged, adjusted) = (suspects(&found), returns("sp500-1992-2010.csv.gz"));
    let falls = returns(name).into_iter().filter(|(_, change)| *change < -0.100001);
    let (false_falls, true_falls): (Vec<_>, Vec<_>) = falls.partition(|(key, change)| {
        adjusted.get(key).is_some_and(|&real| real > -0.1 && real - change > 0.05)
    });
    let [caught, wronged] = [&false_falls, &true_falls]
        .map(|falls| falls.iter().filter(|(key, _)| flagged.contains(key)).count());
    println!(
        "{caught} of {} false falls flagged, and {wronged} of {} true ones",
        false_falls.len(),
        true_falls.len()
    );
    assert!(found["unadjusted"] == true && false_falls.len() == 755);
    assert!(caught as f64 >= 0.85 * 755.0 && wronged as f64 <= 0.025 * true_falls.len() as f64);
}

#[test]
#[ignore = "needs CASCADES_REFERENCE"]
fn reference_corrupt_date_is_told_from_a_crash() {
    let found = Workspace::new()
        .json(&format!("inspect {} --universe all", reference("ftse-ragged.csv.gz")));
    let flagged = suspects(&found);
    assert_eq!([on(&flagged, "2010-02-05"), on(&flagged, "2008-10-10")], [47, 0]);
    assert!(found["corrupt_dates"][0] == "2010-02-05" && found["unadjusted"] == false);
}

#[test]
#[ignore = "needs CASCADES_REFERENCE"]
fn reference_and_bundled_panels_are_matched_by_the_market_model() {
    for prices in [String::new(), papers_panel()] {
        let found = Workspace::new().json(&format!("calibrate {prices} --model market"));
        let inside = |score: &&Value| {
            (number(score, "/low")..=number(score, "/high")).contains(&number(score, "/observed"))
        };
        assert_eq!(
            found["scorecard"]
                .as_array()
                .unwrap()
                .iter()
                .filter(|score| score["fitted"] == true)
                .filter(inside)
                .count(),
            9
        );
    }
}
