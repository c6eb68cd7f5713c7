//! One figure has one interval, wherever it is shown.

use crate::workspace::{Workspace, number};
use serde_json::{Value, json};

fn ends(row: &Value) -> Value {
    json!([row["low"], row["high"]])
}

#[test]
fn every_output_leads_with_the_summary_and_agrees_with_it() {
    let here = Workspace::with_market("A");
    let results = here.json("report prices.csv --model memory --resamples 50 --out out");
    let (market, calibration) = (&results["market"], &results["calibration"]);
    let summary = calibration["summary"].as_array().unwrap();
    let names: Vec<&Value> = summary.iter().map(|row| &row["name"]).collect();
    assert_eq!(names, ["p_f", "p_f_given_f", "exponent", "alpha"]);
    assert_eq!(market["summary"].as_array().unwrap()[..], summary[..3]);
    assert!(summary.iter().all(|row| number(row, "/low") < number(row, "/high")));

    let exponent = &summary[2];
    assert_eq!(exponent["value"], market["power_law"]["exponent"]);
    for other in [
        &market["power_law"]["ordered"]["intervals"]["exponent"],
        &market["intervals"][2]["interval"],
        &calibration["scorecard"][2]["data_interval"],
    ] {
        assert_eq!(*other, ends(exponent));
    }
    assert_eq!(ends(&summary[3]), calibration["interval"]);
    let assumes = market["power_law"]["exponent_sd_assumes"].as_str().unwrap();
    assert!(assumes.contains("x_min is fixed") && assumes.contains("independent"));

    assert_eq!(here.read("out/tables/summary.csv").lines().count(), 5);
    let page = here.read("out/index.html");
    assert!(page.find("interval to quote").unwrap() < page.find("Is it a power law?").unwrap());
    for command in ["analyze prices.csv", "calibrate prices.csv --nodes 500 --histories 40"] {
        let (text, _) = here.run(&format!("{command} --resamples 0"), 0);
        let first_table = text.split("\n\n").find(|part| part.contains("\n  ")).unwrap();
        assert!(first_table.starts_with("The headline figures"), "{text}");
    }
}

#[test]
fn a_given_start_is_used_everywhere() {
    let here = Workspace::with_market("A");
    let results = here.json("report prices.csv --x-min 2 --model memory --resamples 20 --out out");
    let sizes = results["market"]["failures"]["sizes"].as_array().unwrap();
    here.write(
        "sizes.csv",
        &sizes.iter().map(|row| format!("{},{}\n", row[0], row[1])).collect::<String>(),
    );
    let fit = here.json("fit sizes.csv --counts --x-min 2 --resamples 0");
    let row = &results["calibration"]["summary"][2];
    assert_eq!(row["value"], fit["power_law"]["exponent"]);
    assert!(row["method"].as_str().unwrap().contains("fixed at 2"));
    let thresholds = results["details"]["thresholds"].as_array().unwrap();
    let starts = thresholds.iter().filter_map(|row| row["power_law"]["x_min"].as_f64());
    assert_eq!(starts.collect::<Vec<f64>>()[..10], [2.0; 10]);

    let beyond = here.json("analyze prices.csv --x-min 31 --resamples 0");
    assert!(
        beyond["power_law"].is_null() && beyond["summary"][2].to_string().contains("start of 31")
    );
    here.run("analyze prices.csv --x-min 0", 2);
}

#[test]
fn what_rests_on_a_few_days_or_one_stretch_has_no_interval() {
    let here = Workspace::with_market("A");
    let short = here.json("analyze prices.csv --to 2020-02-15 --resamples 0");
    assert!(number(&short, "/summary/0/value") > 0.0 && short["summary"][0]["low"].is_null());

    let mut history =
        truth::Recipe { stocks: 20, days: 600, scale: 0.1, ..Default::default() }.history(1);
    history.days[300][..10].fill(-0.2);
    history.days[301][..5].fill(-0.2);
    here.write("crisis.csv", &history.prices_csv());
    let rows = here.json("analyze crisis.csv --resamples 0")["summary"].clone();
    assert!(rows[0]["value"] == 0.00125 && rows[1]["value"] == 0.25, "{rows}");
    assert!(rows[0]["high"].is_null() && rows[1]["high"].is_null(), "{rows}");
}

#[test]
fn the_bundle_is_told_from_the_poisson() {
    let market = cascades::Dataset::bundled().unwrap();
    let verdict = market.market().details(0, 1, &study::Silent).verdict.unwrap();
    let sentence = verdict.split(". ").find(|sentence| sentence.contains("Poisson")).unwrap();
    assert!(sentence.contains("too large for"), "{verdict}");
}
