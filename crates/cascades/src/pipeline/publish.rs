//! The files of a report.

use super::Pipeline;
use crate::{Dataset, Result, to_json};
use serde_json::{Value, json};
use study::{DataTable, Results};

const FORMAT: u32 = 1;

/// No value at the top is a list, so that pandas can read the file as it is.
pub(super) fn results_json(
    pipeline: &Pipeline,
    data: Option<&Dataset>,
    inputs: Value,
    results: &Results,
) -> Value {
    let (analysis, details) =
        results.market.as_ref().map(|(analysis, details)| (analysis, details)).unzip();
    json!({
        "format": FORMAT,
        "parameters": {
            "seed": pipeline.seed,
            "resamples": pipeline.resamples,
            "market": data.map(|data| data.market().selection()),
            "calibration": pipeline.calibration,
            "forecast": pipeline.forecast,
        },
        "inputs": inputs,
        "market": analysis,
        "details": details,
        "calibration": results.calibration,
        "forecast": results.forecast,
        "model": { "runs": results.runs },
        "beyond": results.beyond,
        "paper": { "claims": results.claims },
        "report": { "notes": results.notes },
    })
}

/// The page comes last, so it never links to a file that is not there yet.
pub(super) fn files(
    results: &Results,
    tables: &[DataTable],
    document: &Value,
) -> Result<Vec<(String, Vec<u8>)>> {
    let mut files = vec![("results.json".to_owned(), to_json(document).into_bytes())];
    if let Some(calibration) = &results.calibration {
        files.push(("calibration.json".to_owned(), to_json(&calibration.calibration).into_bytes()));
    }
    #[cfg(feature = "parquet")]
    for table in tables {
        files.push(super::parquet::file(table)?);
    }
    files.extend(report::render(results, tables)?);
    Ok(files)
}
