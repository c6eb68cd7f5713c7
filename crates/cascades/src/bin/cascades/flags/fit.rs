//! The flags of `fit`.

use super::market::TextFlags;
use cascades::Tail;
use cascades::powerlaw::Rounding;
use clap::Args;
use serde::Serialize;
use std::path::PathBuf;

#[derive(Args, Serialize)]
pub(crate) struct FitFlags {
    /// Numbers, one a line or in a column; `-` is standard input
    #[arg(default_value = "-")]
    #[serde(skip)]
    pub(crate) file: PathBuf,
    /// The column to fit, by its heading or its place from 1
    #[arg(long, value_name = "NAME")]
    column: Option<String>,
    /// Rows are value and count
    #[arg(long)]
    counts: bool,
    /// Rows are a bin's lower edge and its count; the last bin has no upper edge
    #[arg(long, visible_alias = "binned", conflicts_with_all = ["discrete", "x_max", "tail", "ordered"])]
    bins: bool,
    /// The values are a series in time, and may depend on each other
    #[arg(long, conflicts_with = "counts")]
    ordered: bool,
    /// For signed values: fit the positive ones, the sizes of the negative ones, or all sizes
    #[arg(long)]
    tail: Option<Tail>,
    /// How the lognormal rival is rounded to whole numbers
    #[arg(long, default_value = "nearest")]
    lognormal_rounding: Rounding,
    /// Treat the data as whole numbers [default: if all are]
    #[arg(long, conflicts_with = "continuous")]
    discrete: bool,
    /// Treat the data as real numbers
    #[arg(long)]
    continuous: bool,
    /// Fix x_min [default: the value with the least KS distance]
    #[arg(long, value_name = "X", conflicts_with = "x_min_range")]
    x_min: Option<f64>,
    /// Search x_min within this range only
    #[arg(long, value_name = "LOW:HIGH")]
    x_min_range: Option<String>,
    /// End the law here, and set larger values aside
    #[arg(long, value_name = "X")]
    x_max: Option<f64>,
    /// Test the power law against its rivals
    #[arg(long)]
    compare: bool,
    /// Bootstrap intervals for the exponent, x_min and the size of the tail
    #[arg(long)]
    intervals: bool,
    /// Draw the fit, its rivals and the KS distances, as .svg, .pdf or .png
    #[arg(long, value_name = "FILE")]
    #[serde(skip)]
    pub(crate) plot: Option<PathBuf>,
    #[command(flatten)]
    #[serde(skip)]
    pub(crate) text: TextFlags,
}
