//! What a sweep varies, and what can be plotted against that.

use crate::ModelRun;
use serde::{Deserialize, Serialize};

/// A figure that every run gives.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Output {
    /// P(F).
    #[serde(rename = "p_f")]
    PF,
    /// P(F|F), as the mean over nodes.
    #[serde(rename = "p_f_given_f")]
    PFGivenF,
    /// The mean size.
    MeanSize,
    /// The largest size.
    LargestSize,
    /// The lag-1 autocorrelation of the size.
    Autocorrelation,
    /// The exponent on 5 ≤ S ≤ 100.
    Exponent,
    /// The mean duration in waves.
    MeanDuration,
    /// The mean fragility.
    MeanFragility,
}

impl Output {
    /// Its name on an axis.
    pub fn label(self) -> &'static str {
        match self {
            Self::PF => "P(F)",
            Self::PFGivenF => "P(F|F)",
            Self::MeanSize => "mean size",
            Self::LargestSize => "largest size",
            Self::Autocorrelation => "autocorrelation",
            Self::Exponent => "exponent",
            Self::MeanDuration => "mean duration",
            Self::MeanFragility => "mean fragility",
        }
    }

    /// Its value in a run, and its standard error if it has one.
    pub fn of(self, run: &ModelRun) -> Option<(f64, Option<f64>)> {
        let (outcome, errors) = (&run.outcome, run.outcome.errors);
        Some(match self {
            Self::PF => (outcome.p_f, errors.p_f),
            Self::PFGivenF => (outcome.p_f_given_f?, errors.p_f_given_f),
            Self::MeanSize => {
                (outcome.mean_size, errors.p_f.map(|error| error * run.parameters.nodes as f64))
            }
            Self::LargestSize => (outcome.sizes.last()?.0 as f64, None),
            Self::Autocorrelation => (outcome.autocorrelation?, errors.autocorrelation),
            Self::Exponent => run.exponent().map(|(exponent, error)| (exponent, Some(error)))?,
            Self::MeanDuration => (outcome.mean_duration()?, None),
            Self::MeanFragility => (outcome.mean_fragility, None),
        })
    }
}

/// One output of one sweep, to be plotted.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SweepPlot {
    /// The sweep's name.
    pub sweep: String,
    /// The output.
    pub output: Output,
}

impl ModelRun {
    /// Each parameter that a sweep can vary, as name and value.
    pub fn coordinates(&self) -> Vec<(&'static str, String)> {
        let spec = &self.parameters;
        let mut all = vec![
            ("beta", spec.beta.to_string()),
            ("nodes", spec.nodes.to_string()),
            ("lambda", spec.lambda.to_string()),
        ];
        all.extend(spec.settings());
        all.extend([
            ("steps", spec.steps.to_string()),
            ("seed", spec.seed.to_string()),
            ("engine", spec.engine.clone()),
        ]);
        all.push(("burn_in", spec.burn_in.map_or(String::new(), |steps| steps.to_string())));
        all
    }

    /// The names of the parameters in which `runs` differ.
    pub fn swept(runs: &[&Self]) -> Vec<&'static str> {
        let all: Vec<Vec<(&str, String)>> = runs.iter().map(|run| run.coordinates()).collect();
        let varies = |own: &&(&str, String)| all.iter().any(|other| !other.contains(own));
        all.first().into_iter().flatten().filter(varies).map(|(name, _)| *name).collect()
    }
}
