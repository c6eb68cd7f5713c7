//! The verdicts on the paper's claims, from whole pipelines.

use crate::workspace::{Workspace, number};
use serde_json::Value;

pub(crate) fn rows<'a>(results: &'a Value, start: &str) -> Vec<&'a Value> {
    let claims = results["paper"]["claims"].as_array().unwrap();
    claims.iter().filter(|row| row["claim"].as_str().unwrap().starts_with(start)).collect()
}

#[test]
fn the_bundle_cannot_confirm_p_f_and_does_not_resemble_the_model() {
    let here = Workspace::new();
    let sweeps = "[[sweep]]\nnodes = 332\nbeta = 0.01\nalpha = 0.04\nsteps = 2e5\n\
        [[sweep]]\nnodes = 1e4\nbeta = 0.01\nsteps = 5e4\n";
    here.write("p.toml", &format!("claims = true\nresamples = 0\n[market]\n{sweeps}"));
    let results = here.json("run p.toml --out out");
    let p_f = rows(&results, "P(F)")[0];
    assert!(p_f["verdict"] == "not_testable" && p_f["note"].to_string().contains("half or twice"));
    let likeness = rows(&results, "The model resembles the market");
    assert!(likeness.len() == 3 && likeness.iter().all(|row| row["verdict"] == "differs"));
    for row in rows(&results, "") {
        assert!(row["verdict"] != "not_testable" || row["note"] != "", "{row}");
    }
}

#[test]
fn settling_is_judged() {
    let here = Workspace::new();
    let sweep = "[[sweep]]\nnodes = 1e4\nbeta = 0.005\nburn_in = 0\nsteps = 25600\n";
    here.write("p.toml", &format!("claims = true\n{sweep}"));
    let results = here.json("run p.toml --out out");
    let time = rows(&results, "Equilibration time")[0];
    // The paper's own formula gives one cycle, of 463 steps.
    assert!(time["verdict"] == "differs" && number(time, "/ours") < 3.0 * 463.0, "{time}");
    assert_eq!(rows(&results, "10⁴ steps are enough")[0]["verdict"], "reproduced");

    // From 10⁻³⁰, fragilities need 12,600 steps just to grow to 1/N.
    for steps in ["2.2e4", "5e4"] {
        here.write(
            "p.toml",
            &format!("claims = true\n{}initial = 1e-30\n", sweep.replace("25600", steps)),
        );
        assert_eq!(rows(&here.json("run p.toml --out out"), "10⁴ steps")[0]["verdict"], "differs");
    }
}

#[test]
fn a_short_run_or_a_given_start_decides_nothing() {
    let here = Workspace::new();
    let sweep = "[[sweep]]\nnodes = 1e4\nbeta = 0.1\nsteps = 5e3\n";
    here.write("p.toml", &format!("claims = true\nresamples = 20\n[market]\nx_min = 10\n{sweep}"));
    let results = here.json("run p.toml --out out");
    for claim in
        ["P(S) has a second", "Exponent of the sizes", "p-value of the fit", "A power law holds"]
    {
        assert_eq!(rows(&results, claim)[0]["verdict"], "not_testable", "{claim}");
    }
}
