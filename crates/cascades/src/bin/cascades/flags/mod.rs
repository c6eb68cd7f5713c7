//! The command line. Help, the man page and completions all come from here.

mod calibrate;
mod fetch;
mod fit;
mod forecast;
mod market;
mod simulate;
mod values;

pub(crate) use calibrate::CalibrateFlags;
pub(crate) use fetch::FetchFlags;
pub(crate) use fit::FitFlags;
pub(crate) use forecast::{BacktestFlags, ForecastFlags};
pub(crate) use market::MarketFlags;
pub(crate) use simulate::SimulateFlags;

use cascades::{Destination, ModelChoice, Shard};
use clap::{Args, Parser, Subcommand, ValueEnum};
use std::path::PathBuf;

/// Study how stocks crash together.
#[derive(Parser)]
#[command(
    name = "cascades",
    version,
    after_help = "Exit status: 0 for success, 1 for bad data, 2 for bad usage.\n\nExample:\n  cascades analyze"
)]
pub(crate) struct Flags {
    #[command(subcommand)]
    pub(crate) command: Command,
    #[command(flatten)]
    pub(crate) common: Common,
}

#[derive(Args, Clone, Copy)]
#[command(next_help_heading = "Common options")]
pub(crate) struct Common {
    /// Print one JSON object instead of tables
    #[arg(long, global = true)]
    pub(crate) json: bool,
    /// The seed of all random numbers [default: 1]
    #[arg(long, global = true, value_name = "S", value_parser = values::count::<u64>)]
    pub(crate) seed: Option<u64>,
    /// Resamples of each bootstrap; 0 skips them all [default: 2500]
    #[arg(long, global = true, value_name = "K", value_parser = values::count::<usize>)]
    pub(crate) resamples: Option<usize>,
    /// Threads to use, which changes no result [default: all cores]
    #[arg(long, global = true, value_name = "T", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(crate) threads: Option<u16>,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Run a pipeline file; by default the paper's, on the bundled prices
    #[command(after_help = "Example:\n  cascades run quick --out reports/quick")]
    Run {
        /// A pipeline file, or `paper`, `quick` or `beyond` for the built-in ones
        #[arg(default_value = "paper")]
        pipeline: PathBuf,
        /// Compute share I of N of the jobs into the cache, and write no report
        #[arg(long, value_name = "I/N", conflicts_with_all = ["no_cache", "open"])]
        shard: Option<Shard>,
        #[command(flatten)]
        output: OutputFlags,
    },
    /// Write statistics, a calibration and figures for a market
    #[command(
        after_help = "Example, on the bundled prices; name your own after `report`:\n  cascades report --model memory --out reports/mine"
    )]
    Report {
        #[command(flatten)]
        output: OutputFlags,
        /// `memory` skips the market model [default: market, unless the data are too few or too many]
        #[arg(long, ignore_case = true)]
        model: Option<ModelChoice>,
        #[command(flatten)]
        market: MarketFlags,
    },
    /// Print a market's statistics
    #[command(
        after_help = "Example, on the bundled prices; name your own after `analyze`:\n  cascades analyze --threshold 8% --from 2007-01-01"
    )]
    Analyze(MarketFlags),
    /// Fit a model to a market, or α to a target
    #[command(after_help = "Example:\n  cascades calibrate --target 0.039")]
    Calibrate(CalibrateFlags),
    /// Give the chances of failures on the day after the last close
    #[command(
        after_help = "Every stock counts while it is listed.\n\nExample:\n  cascades forecast --to 2008-10-14 --within 21 --no-backtest"
    )]
    Forecast(ForecastFlags),
    /// Walk forward through a market's past, and score each forecasting model
    #[command(
        after_help = "Every stock counts while it is listed.\n\nExample:\n  cascades backtest --from 2007-01-01 --table forecasts.csv"
    )]
    Backtest(BacktestFlags),
    /// Fit a power law to any numbers
    #[command(
        after_help = "Example:\n  printf '1,233\\n2,33\\n3,13\\n4,10\\n6,5\\n9,4\\n18,1\\n' | cascades fit - --counts --compare"
    )]
    Fit(FitFlags),
    /// Simulate the cascade model
    #[command(
        after_help = "Example:\n  cascades simulate --nodes 1e4 --beta 0.005 --lambda 0.1 --steps 1e5 --network ba:10"
    )]
    Simulate(SimulateFlags),
    /// Show how prices are read, and what looks wrong in them
    #[command(
        after_help = "Example, on the bundled prices; name your own after `inspect`:\n  cascades inspect"
    )]
    Inspect(MarketFlags),
    /// Download adjusted closes
    #[command(
        after_help = "Tiingo's key is read from TIINGO_API_KEY.\n\nExample:\n  cascades fetch AAPL MSFT BRK.B --from 2015-01-01 --out prices"
    )]
    Fetch(FetchFlags),
    /// Print shell completions or the man page
    #[command(after_help = "Example:\n  cascades generate bash")]
    Generate {
        /// What to print
        what: Generated,
    },
}

#[derive(Args)]
pub(crate) struct OutputFlags {
    /// The report's folder [default: reports/NAME, after the pipeline or the prices]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Where finished jobs are kept for the next run
    #[arg(long, value_name = "DIR", default_value = ".cascades-cache")]
    pub(crate) cache: PathBuf,
    /// Neither read nor write the cache
    #[arg(long)]
    no_cache: bool,
    /// Show the finished report in a browser
    #[arg(long)]
    pub(crate) open: bool,
}

impl OutputFlags {
    pub(crate) fn destination(&self) -> Destination {
        let mut destination = Destination::default();
        destination.folder = self.out.clone();
        destination.cache = (!self.no_cache).then(|| self.cache.clone());
        destination
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Generated {
    Man,
    Bash,
    Zsh,
    Fish,
    Powershell,
}
