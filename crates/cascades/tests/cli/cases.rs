//! Small made-up files in the shapes of real ones, each with its right result.

use crate::workspace::{Workspace, number};
use serde_json::{Value, json};

/// The command line splits at blanks, so the files are reached from the working folder.
pub(crate) fn among_cases() -> Workspace {
    fn copy(from: &std::path::Path, to: &std::path::Path) {
        std::fs::create_dir_all(to).unwrap();
        for entry in std::fs::read_dir(from).unwrap().map(Result::unwrap) {
            let (from, to) = (entry.path(), to.join(entry.file_name()));
            if from.is_dir() { copy(&from, &to) } else { _ = std::fs::copy(from, to).unwrap() }
        }
    }
    let here = Workspace::new();
    copy("tests/cases".as_ref(), &here.path(""));
    here
}

pub(crate) fn warning_kinds(found: &Value) -> Vec<&str> {
    found["warnings"]
        .as_array()
        .unwrap()
        .iter()
        .map(|warning| warning["kind"].as_str().unwrap())
        .collect()
}

#[test]
fn every_price_case_gives_its_result_and_its_warning() {
    let here = among_cases();
    for line in here.read("prices.tsv").lines().skip(1) {
        let [name, flags, stocks, first, last, failures, warning, ..] =
            line.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("{line}")
        };
        let found =
            here.json(&format!("analyze prices/{name} {flags} --universe all --resamples 0"));
        let checks = [
            ("/panel/stocks", stocks),
            ("/panel/first_date", first),
            ("/panel/last_date", last),
            ("/failures/count", failures),
        ];
        for (pointer, expected) in checks.into_iter().filter(|(_, expected)| !expected.is_empty()) {
            assert_eq!(
                found.pointer(pointer).unwrap().to_string().trim_matches('"'),
                expected,
                "{name}: {pointer}"
            );
        }
        assert!(warning.is_empty() || warning_kinds(&found).contains(&warning), "{name}");
    }
}

#[test]
fn what_was_guessed_or_left_out_is_named() {
    let here = among_cases();
    for (name, said) in [
        ("unknown-headings.csv", "`Closing` was chosen by its values"),
        ("bloomberg-price-and-yield.csv", "`QQA Dividend Yield`, `QQB Dividend Yield`"),
        ("bloomberg-undated-last-row.csv", "last row has no date"),
        ("folder-with-ticker-list", "index.txt was skipped"),
        ("dated-a-day-early.csv", "in place of Fridays: QQC."),
    ] {
        let text =
            here.run(&format!("inspect prices/{name} --universe all"), 0).0.replace('\n', " ");
        assert!(text.contains(said), "{text}");
    }
    assert!(here.run("analyze prices/day-listed-twice.csv", 1).1.contains("--duplicates drop"));
}

#[test]
fn every_network_case_gives_its_nodes_and_links() {
    let here = among_cases();
    let simulate =
        |name: &str| here.json(&format!("simulate --beta 1 --steps 1e5 --network networks/{name}"));
    for (name, nodes, links, directed, weighted) in [
        ("konect-bipartite.txt", 6, 5, false, false),
        ("matrix.csv", 3, 3, true, true),
        ("amounts.csv", 8, 8, false, true),
        ("gephi.csv", 8, 7, true, false),
        ("counts.txt --weights scale", 3, 3, false, true),
        ("counts.txt --weights ignore", 3, 3, false, false),
        ("konect-times.txt", 3, 3, true, false),
        ("networkx.txt", 3, 2, false, true),
        ("correlations.csv", 4, 6, false, true),
        ("pattern.mtx", 5, 3, false, false),
        ("path.graphml", 3, 2, false, false),
        ("path.net", 3, 2, false, false),
        ("path.gml", 2, 1, false, false),
    ] {
        let expected =
            json!({ "nodes": nodes, "links": links, "directed": directed, "weighted": weighted });
        assert_eq!(simulate(name)["network"], expected, "{name}");
    }
    // Four standard errors of the difference of two runs, where sizes have deviations of 0.35 and 1.2.
    for (name, mean_size, tolerance) in [("amounts.csv", 1.116, 0.007), ("gephi.csv", 1.357, 0.022)]
    {
        assert!((number(&simulate(name), "/mean_size") - mean_size).abs() < tolerance, "{name}");
    }
    assert!(here.run("simulate --network networks/counts.txt", 1).1.contains("--weights scale"));
}
