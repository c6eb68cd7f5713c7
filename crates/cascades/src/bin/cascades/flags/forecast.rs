//! The flags of `forecast` and `backtest`.

use super::{MarketFlags, values};
use clap::Args;
use serde::Serialize;
use std::path::PathBuf;

#[derive(Args, Serialize)]
pub(crate) struct ForecastFlags {
    /// Forecast this many trading days as well, by simulation
    #[arg(long, value_name = "DAYS", value_parser = values::count::<usize>)]
    within: Option<usize>,
    /// Show the chance of this many failures or more, beside the usual ones
    #[arg(long, value_name = "K", value_delimiter = ',', value_parser = values::count::<usize>)]
    #[serde(skip)]
    pub(crate) at_least: Vec<usize>,
    /// Skip the backtest, which takes most of the time
    #[arg(long)]
    no_backtest: bool,
    #[command(flatten)]
    #[serde(flatten)]
    schedule: ScheduleFlags,
    #[command(flatten)]
    #[serde(skip)]
    pub(crate) market: MarketFlags,
}

#[derive(Args)]
pub(crate) struct BacktestFlags {
    #[command(flatten)]
    pub(crate) schedule: ScheduleFlags,
    /// Write every day's forecasts and outcome, as .csv or .parquet
    #[arg(long, visible_alias = "out", value_name = "FILE")]
    pub(crate) table: Option<PathBuf>,
    /// Draw the reliability diagram, as .svg, .pdf or .png
    #[arg(long, value_name = "FILE", value_parser = values::picture)]
    pub(crate) plot: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) market: MarketFlags,
}

#[derive(Args, Serialize)]
pub(crate) struct ScheduleFlags {
    /// Days with returns that the backtest never scores [default: 756]
    #[arg(long, value_name = "DAYS", value_parser = values::count::<usize>)]
    first: Option<usize>,
    /// Days from one of its fits to the next [default: 252]
    #[arg(long, value_name = "DAYS", value_parser = values::count::<usize>)]
    refit: Option<usize>,
}
