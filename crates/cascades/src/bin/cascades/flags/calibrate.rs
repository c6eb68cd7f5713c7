//! The flags of `calibrate`.

use super::{MarketFlags, values};
use cascades::ModelChoice;
use clap::Args;
use serde::Serialize;
use std::path::PathBuf;

#[derive(Args)]
pub(crate) struct CalibrateFlags {
    /// A P(F|F) to match, in place of prices
    #[arg(long, value_name = "P", value_parser = values::share, conflicts_with_all = ["prices", "using", "sectors", "threshold", "horizon", "from", "to", "universe", "exclude_suspects", "x_min"])]
    pub(crate) target: Option<f64>,
    #[command(flatten)]
    pub(crate) settings: SettingFlags,
    /// Save the model, for `cascades simulate`
    #[arg(long, visible_alias = "out", value_name = "FILE")]
    pub(crate) save: Option<PathBuf>,
    /// Score a saved model on these prices, and fit nothing
    #[arg(long, value_name = "FILE", conflicts_with_all = ["model", "nodes", "beta", "lambda", "quick"])]
    pub(crate) using: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) market: MarketFlags,
}

#[derive(Args, Serialize)]
pub(crate) struct SettingFlags {
    /// The paper's model, or the market model as well [default: memory]
    #[arg(long, ignore_case = true)]
    model: Option<ModelChoice>,
    /// N of the paper's model, when solving for α [default: 1e4]
    #[arg(long, value_name = "N", value_parser = values::count::<usize>)]
    nodes: Option<usize>,
    /// β of the paper's model [default: 0.01]
    #[arg(long, value_name = "B", allow_negative_numbers = true)]
    beta: Option<f64>,
    /// λ of both models [default: 0.1]
    #[arg(long, value_name = "L", allow_negative_numbers = true)]
    lambda: Option<f64>,
    /// Simulated histories behind each scorecard, at least 40 [default: 1000]
    #[arg(long, value_name = "K", value_parser = values::count::<usize>)]
    histories: Option<usize>,
    /// Fit the market model roughly, in a tenth of the time
    #[arg(long)]
    quick: bool,
}
