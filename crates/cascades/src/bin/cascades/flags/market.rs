//! The flags that say which prices to read, and how.

use super::values;
use cascades::ingest::{DateOrder, Decimal, Duplicates, ReturnKind};
use cascades::panel::Universe;
use cascades::{MarketSettings, Threshold};
use chrono::NaiveDate;
use clap::Args;
use serde::Serialize;
use std::num::NonZeroUsize;
use std::path::PathBuf;

#[derive(Args, Serialize)]
pub(crate) struct MarketFlags {
    /// Files, folders or archives of daily prices [default: the bundled S&P 500 panel]
    #[serde(skip)]
    prices: Vec<PathBuf>,
    /// A table of tickers and their sectors
    #[arg(long, value_name = "FILE")]
    #[serde(skip)]
    sectors: Option<PathBuf>,
    /// The loss beyond which a stock fails, as 0.10 or 10%, or as 4sigma by its own past volatility [default: 10%]
    #[arg(long, value_name = "H")]
    threshold: Option<Threshold>,
    /// Trading days in one return; periods do not overlap [default: 1]
    #[arg(long, value_name = "DAYS")]
    horizon: Option<NonZeroUsize>,
    /// The first close to use
    #[arg(long, value_name = "DATE", value_parser = values::date)]
    from: Option<NaiveDate>,
    /// The last close to use
    #[arg(long, value_name = "DATE", value_parser = values::date)]
    to: Option<NaiveDate>,
    /// Stocks listed throughout the window, or all while they are listed [default: complete]
    #[arg(long, ignore_case = true)]
    universe: Option<Universe>,
    /// Treat returns that look like data errors as missing
    #[arg(long)]
    exclude_suspects: bool,
    /// Skip the correlations of all pairs, the slow part on a large market
    #[arg(long)]
    no_pair_correlations: bool,
    /// Fit the power law to days with this many failures or more; exponents compare only from one start [default: the best fit]
    #[arg(long, value_name = "N", value_parser = values::start)]
    x_min: Option<NonZeroUsize>,
    /// The heading of the dates
    #[arg(long, value_name = "NAME", help_heading = "Reading files")]
    date_column: Option<String>,
    /// The heading of the tickers in a long file
    #[arg(long, value_name = "NAME", help_heading = "Reading files")]
    ticker_column: Option<String>,
    /// The heading of the prices
    #[arg(long, value_name = "NAME", help_heading = "Reading files")]
    price_column: Option<String>,
    /// Take every column but the dates as a stock
    #[arg(long, conflicts_with_all = ["ticker_column", "price_column"], help_heading = "Reading files")]
    wide: bool,
    /// The table holds returns, and writes a fall of 5% as -0.05, -0.0513, 0.95 or -5
    #[arg(long, ignore_case = true, help_heading = "Reading files")]
    returns: Option<ReturnKind>,
    /// The closes are adjusted for splits and dividends, whatever their heading
    #[arg(long, help_heading = "Reading files")]
    adjusted: bool,
    /// A day with two different closes is an error, or counts as missing [default: refuse]
    #[arg(long, ignore_case = true, help_heading = "Reading files")]
    duplicates: Option<Duplicates>,
    /// Count CRSP's delisting returns; use it with --universe all
    #[arg(long, help_heading = "Reading files")]
    delisting_returns: bool,
    /// Leave out what CRSP or Compustat marks as funds
    #[arg(long, help_heading = "Reading files")]
    exclude_funds: bool,
    /// The order in dates such as 03/04/2021
    #[arg(long, ignore_case = true, help_heading = "Reading files")]
    date_order: Option<DateOrder>,
    #[command(flatten)]
    #[serde(flatten)]
    text: TextFlags,
}

#[derive(Args, Serialize)]
#[command(next_help_heading = "Reading files")]
pub(crate) struct TextFlags {
    /// The decimal mark
    #[arg(long, ignore_case = true)]
    decimal: Option<Decimal>,
    /// The character between cells, or `tab` or `space`
    #[arg(long, value_name = "CHAR")]
    delimiter: Option<String>,
    /// The text encoding, such as windows-1251 or shift_jis
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// The sheet of a workbook
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
}

impl MarketFlags {
    pub(crate) fn settings_for_forecasts(&self) -> cascades::Result<MarketSettings> {
        Ok(self.settings()?.for_forecasts(self.universe, &crate::console::Console))
    }

    pub(crate) fn settings(&self) -> cascades::Result<MarketSettings> {
        let mut settings: MarketSettings = cascades::settings::fill(self)?;
        // A path need not be text.
        settings.prices = self.prices.clone();
        settings.sectors = self.sectors.clone();
        Ok(settings)
    }
}
