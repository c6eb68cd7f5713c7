//! Files stored by format 1 must open in every later release. Never edit the samples; add new ones.

use crate::workspace::{Workspace, number};
use serde_json::Value;

fn with_samples() -> Workspace {
    let here = Workspace::with_market("A");
    here.write("pipeline.toml", include_str!("../format-1/pipeline.toml"));
    here.write("market.json", include_str!("../format-1/market-calibration.json"));
    here.write("memory.json", include_str!("../format-1/memory-calibration.json"));
    here.write("results.json", include_str!("../format-1/results.json"));
    here.write("edges.csv", "a,b\nb,c\n");
    here.write("downloads/BRK-B.csv", include_str!("../format-1/download.csv"));
    here
}

#[track_caller]
fn assert_keeps_shape(old: &Value, new: &Value, path: &str) {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            for (key, value) in old {
                assert_keeps_shape(
                    value,
                    new.get(key).unwrap_or_else(|| panic!("{path}/{key} is gone")),
                    &format!("{path}/{key}"),
                );
            }
        }
        (Value::Array(old), Value::Array(new)) => {
            old.iter().zip(new).take(1).for_each(|(old, new)| assert_keeps_shape(old, new, path))
        }
        (Value::Null, _) => {}
        _ => assert_eq!(std::mem::discriminant(old), std::mem::discriminant(new), "{path}"),
    }
}

#[test]
fn the_stored_pipeline_runs_and_its_results_keep_every_key() {
    let here = with_samples();
    let old: Value = serde_json::from_str(&here.read("results.json")).unwrap();
    assert_keeps_shape(&old, &here.json("run pipeline.toml"), "");
    serde_json::from_value::<study::Analysis>(old["market"].clone()).unwrap();
    serde_json::from_value::<study::Details>(old["details"].clone()).unwrap();
    serde_json::from_value::<study::CalibrationResults>(old["calibration"].clone()).unwrap();
    serde_json::from_value::<Vec<study::ModelRun>>(old["model"]["runs"].clone()).unwrap();
    serde_json::from_value::<Vec<study::Claim>>(old["paper"]["claims"].clone()).unwrap();
}

#[test]
fn what_8c42500_added_to_the_format_opens_too() {
    let here = Workspace::with_market("A");
    here.write("pipeline.toml", include_str!("../format-1/8c42500/pipeline.toml"));
    here.write("calibration.json", include_str!("../format-1/8c42500/calibration.json"));
    let old: Value =
        serde_json::from_str(include_str!("../format-1/8c42500/results.json")).unwrap();
    assert_keeps_shape(&old, &here.json("run pipeline.toml"), "");
    serde_json::from_value::<study::Analysis>(old["market"].clone()).unwrap();
    serde_json::from_value::<study::Details>(old["details"].clone()).unwrap();
    serde_json::from_value::<study::CalibrationResults>(old["calibration"].clone()).unwrap();
    serde_json::from_value::<study::ForecastResults>(old["forecast"].clone()).unwrap();
    serde_json::from_value::<study::Beyond>(old["beyond"].clone()).unwrap();
    serde_json::from_value::<Vec<study::Claim>>(old["paper"]["claims"].clone()).unwrap();
    assert!(number(&here.json("simulate calibration.json --steps 1e4"), "/mean_size") > 0.0);
}

#[test]
fn stored_calibrations_and_downloads_open() {
    let here = with_samples();
    for file in ["market.json", "memory.json", "results.json"] {
        assert!(number(&here.json(&format!("simulate {file} --steps 1e4")), "/mean_size") > 0.0);
    }
    assert_eq!(here.json("analyze downloads")["failures"]["count"], 1);
    here.write("later.json", &here.read("market.json").replace("\"format\": 1", "\"format\": 2"));
    assert!(here.run("simulate later.json", 1).1.contains("format 2"));
}
