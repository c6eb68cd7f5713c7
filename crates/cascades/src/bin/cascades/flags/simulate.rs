//! The flags of `simulate`.

use super::market::TextFlags;
use super::values;
use cascades::ingest::Weights;
use clap::Args;
use serde::Serialize;
use std::path::PathBuf;

#[derive(Args)]
pub(crate) struct SimulateFlags {
    /// A file from `cascades calibrate --save`, in place of the model's flags
    #[arg(value_name = "CALIBRATION", conflicts_with = "ModelFlags")]
    pub(crate) calibration: Option<PathBuf>,
    /// With a calibration: ask how likely a day with this many failures is
    #[arg(long, value_name = "K", requires = "calibration", value_parser = values::count::<usize>)]
    pub(crate) at_least: Option<usize>,
    /// The period of that question, in trading days
    #[arg(long, value_name = "DAYS", default_value_t = cascades::Question::YEAR, requires = "at_least", value_parser = clap::value_parser!(u64).range(1..=1_000_000))]
    pub(crate) within: u64,
    /// Draw the sizes and the durations, as .svg, .pdf or .png
    #[arg(long, value_name = "FILE", value_parser = values::picture)]
    pub(crate) plot: Option<PathBuf>,
    /// Write each step's size as CSV, for `cascades fit`
    #[arg(long, value_name = "FILE")]
    pub(crate) series: Option<PathBuf>,
    /// Write made-up prices with these failures as CSV, for `cascades analyze`
    #[arg(long, value_name = "FILE")]
    pub(crate) prices: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) spec: SpecFlags,
    #[command(flatten)]
    pub(crate) text: TextFlags,
}

// Each field is the key of a setting in `RunSpec`.
#[derive(Args, Serialize)]
pub(crate) struct SpecFlags {
    #[command(flatten)]
    #[serde(flatten)]
    model: ModelFlags,
    /// Steps to measure [default: 1e6]
    #[arg(long, value_name = "T", value_parser = values::count::<u64>)]
    steps: Option<u64>,
    /// Steps to discard first [default: 1e4, or more if β is small]
    #[arg(long, value_name = "T", value_parser = values::count::<u64>)]
    burn_in: Option<u64>,
    /// `portable` is `fast` without vector instructions [default: fast]
    #[arg(long, value_parser = ["fast", "literal", "portable"], ignore_case = true)]
    engine: Option<String>,
    /// Record the fragilities at these steps, counted from the start of the burn-in
    #[arg(long, value_name = "T,T,...", value_delimiter = ',', value_parser = values::count::<u64>)]
    snapshots: Vec<u64>,
}

#[derive(Args, Serialize)]
struct ModelFlags {
    /// N [default: 1e4, or as many as a file of edges names]
    #[arg(long, value_name = "N", value_parser = values::count::<usize>)]
    nodes: Option<usize>,
    /// How fast healthy nodes grow fragile [default: 0.01]
    #[arg(long, value_name = "B", allow_negative_numbers = true)]
    beta: Option<f64>,
    /// What a failure leaves of a fragility [default: 0.1]
    #[arg(long, value_name = "L", allow_negative_numbers = true)]
    lambda: Option<f64>,
    /// The chance that a failed node stays failed [default: 0]
    #[arg(long, value_name = "A", allow_negative_numbers = true)]
    alpha: Option<f64>,
    /// complete, er:P, ba:I, lattice:D, neighbours:K or a file of edges [default: complete]
    #[arg(long)]
    network: Option<String>,
    /// Let the edges in that file go one way only
    #[arg(long)]
    directed: bool,
    /// Divide that file's weights by the largest, or make each 1 [default: keep]
    #[arg(long, ignore_case = true)]
    weights: Option<Weights>,
    /// A number, uniform:LOW:HIGH, bernoulli:P or blocks:COUNT/WITHIN/BETWEEN [default: 1]
    #[arg(long)]
    coupling: Option<String>,
    /// How β and λ act [default: multiplicative]
    #[arg(long, value_name = "RULE", value_parser = ["multiplicative", "additive"], ignore_case = true)]
    update: Option<String>,
    /// Vary β and ln λ at random by up to this share [default: 0]
    #[arg(long, value_name = "SHARE", value_parser = values::share)]
    anneal: Option<f64>,
    /// uniform, or one fragility for all nodes [default: uniform]
    #[arg(long)]
    initial: Option<String>,
    /// A count, share:W, chance:P, poisson:MEAN or news:MEAN:SLOW_SD:PERSISTENCE:DAILY_SD [default: 1]
    #[arg(long)]
    triggers: Option<String>,
    /// Which nodes the triggers hit [default: uniform]
    #[arg(long, value_parser = ["uniform", "degree"], ignore_case = true)]
    targets: Option<String>,
    /// What a failure does to a node's links: fixed, cut:P:REGROWTH or rewire:P [default: fixed]
    #[arg(long, value_name = "RULE")]
    evolution: Option<String>,
    /// How much the sizes of falls differ, from 0 up to 1; a larger fall pulls harder [default: 0]
    #[arg(long, value_name = "G", allow_negative_numbers = true)]
    grading: Option<f64>,
}
