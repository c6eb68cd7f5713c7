//! From flags, or a pipeline's `[market]`, to a market.

use crate::{console, usage, values};
use anyhow::Result;
use chrono::NaiveDate;
use clap::Args;
use ingest::{
    Adjustment, DateOrder, Decimal, Duplicates, FileAccount, Options, ReturnKind, Source,
};
use panel::Universe;
use sectors::{SectorError, Sectors};
use serde::Serialize;
use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use study::{Market, Selection};

const BUNDLED_PRICES: &[u8] = include_bytes!("../../../data/sp500-2000-2012.csv.gz");
const BUNDLED_SECTORS: &[u8] = include_bytes!("../../../data/sp500-2000-2012-sectors.csv");
/// Items named in a warning. `inspect` names them all.
const BRIEFLY: usize = 8;

#[derive(Args, Debug, Clone, Default)]
pub(crate) struct MarketFlags {
    /// Files, folders or archives of daily prices [default: the bundled S&P 500 panel]
    pub(crate) prices: Vec<PathBuf>,
    /// A table of tickers and their sectors
    #[arg(long, value_name = "FILE")]
    pub(crate) sectors: Option<PathBuf>,
    /// The loss beyond which a stock fails, as 0.10 or 10% [default: 10%]
    #[arg(long, value_name = "H", value_parser = values::threshold)]
    threshold: Option<f64>,
    /// Trading days in one return; periods do not overlap [default: 1]
    #[arg(long, value_name = "DAYS")]
    pub(crate) horizon: Option<NonZeroUsize>,
    /// The first close to use
    #[arg(long, value_name = "DATE", value_parser = values::date)]
    from: Option<NaiveDate>,
    /// The last close to use
    #[arg(long, value_name = "DATE", value_parser = values::date)]
    to: Option<NaiveDate>,
    /// Stocks listed throughout the window, or all while they are listed [default: complete]
    #[arg(long, value_name = "complete|all", value_parser = values::universe)]
    universe: Option<Universe>,
    /// Treat returns that look like data errors as missing
    #[arg(long)]
    exclude_suspects: bool,
    /// Skip the correlations of all pairs, the slow part on a large market
    #[arg(long)]
    no_pair_correlations: bool,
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
    #[arg(long, value_name = "simple|log|gross|percent", value_parser = values::returns, help_heading = "Reading files")]
    returns: Option<ReturnKind>,
    /// The closes are adjusted for splits and dividends, whatever their heading
    #[arg(long, help_heading = "Reading files")]
    adjusted: bool,
    /// A day with two different closes is an error, or counts as missing [default: refuse]
    #[arg(long, value_name = "refuse|drop", value_parser = values::duplicates, help_heading = "Reading files")]
    duplicates: Option<Duplicates>,
    /// Count CRSP's delisting returns; use it with --universe all
    #[arg(long, help_heading = "Reading files")]
    delisting_returns: bool,
    /// Leave out what CRSP or Compustat marks as funds
    #[arg(long, help_heading = "Reading files")]
    exclude_funds: bool,
    /// The order in dates such as 03/04/2021
    #[arg(long, value_name = "dmy|mdy|ymd", value_parser = values::date_order, help_heading = "Reading files")]
    date_order: Option<DateOrder>,
    #[command(flatten)]
    text: TextFlags,
}

#[derive(Args, Debug, Clone, Default)]
#[command(next_help_heading = "Reading files")]
pub(crate) struct TextFlags {
    /// The decimal mark
    #[arg(long, value_name = "point|comma", value_parser = values::decimal)]
    decimal: Option<Decimal>,
    /// The character between cells, or `tab` or `space`
    #[arg(long, value_name = "CHAR", value_parser = values::delimiter)]
    delimiter: Option<u8>,
    /// The text encoding, such as windows-1251 or shift_jis
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// The sheet of a workbook
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
}

impl TextFlags {
    pub(crate) fn options(&self) -> Options {
        let mut options = Options::default();
        (options.decimal, options.delimiter) = (self.decimal, self.delimiter);
        (options.encoding, options.sheet) = (self.encoding.clone(), self.sheet.clone());
        options
    }
}

/// A file's name without its folder, which would differ from machine to machine, and its hash.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Fingerprint {
    name: String,
    sha256: String,
}

impl Fingerprint {
    pub(crate) fn of(source: &Source) -> Result<Self> {
        Ok(Self { name: base_name(source.name()), sha256: source.sha256()? })
    }
}

pub(crate) fn read_text(path: &Path) -> Result<String> {
    let (text, is_guess) = ingest::read_text(&Source::open(path)?)?;
    if is_guess {
        console::warn(format_args!(
            "{} is not UTF-8, and was read as Windows-1252",
            path.display()
        ));
    }
    Ok(text)
}

fn base_name(path: &str) -> String {
    Path::new(path).file_name().map_or(path.to_owned(), |name| name.to_string_lossy().into_owned())
}

/// A market, and how it was read.
pub(crate) struct Input {
    pub(crate) market: Market,
    pub(crate) files: Vec<FileAccount>,
    pub(crate) skipped: Vec<String>,
    sources: Vec<Source>,
}

impl MarketFlags {
    pub(crate) fn selection(&self) -> Selection {
        let mut selection = Selection::default();
        selection.threshold = self.threshold.unwrap_or(selection.threshold);
        selection.horizon = self.horizon.unwrap_or(selection.horizon);
        selection.pair_correlations = !self.no_pair_correlations;
        selection.universe = self.universe.unwrap_or(selection.universe);
        (selection.from, selection.to, selection.exclude_suspects) =
            (self.from, self.to, self.exclude_suspects);
        selection
    }

    pub(crate) fn options(&self) -> Options {
        let mut options = self.text.options();
        (options.date_order, options.wide) = (self.date_order, self.wide);
        (options.date_column, options.ticker_column, options.price_column) =
            (self.date_column.clone(), self.ticker_column.clone(), self.price_column.clone());
        (options.returns, options.duplicates) = (self.returns, self.duplicates.unwrap_or_default());
        (options.delisting_returns, options.exclude_funds) =
            (self.delisting_returns, self.exclude_funds);
        options.adjusted = self.adjusted || self.prices.is_empty();
        options
    }

    pub(crate) fn read(&self) -> Result<Input> {
        if self.from.zip(self.to).is_some_and(|(from, to)| from > to) {
            return Err(usage("--from is later than --to"));
        }
        let mut sources: Vec<Source> =
            self.prices.iter().map(|path| Source::open(path)).collect::<Result<_, _>>()?;
        let mut sector_file = self.sectors.as_deref().map(Source::open).transpose()?;
        if sources.is_empty() {
            sources.push(Source::from_bytes("sp500-2000-2012.csv.gz", BUNDLED_PRICES));
            sector_file
                .get_or_insert(Source::from_bytes("sp500-2000-2012-sectors.csv", BUNDLED_SECTORS));
        }
        let prices = ingest::read_prices(&sources, &self.options())?;
        let mut market = Market::new(prices.panel, self.selection())
            .map_err(|error| ingest::Error::new(sources[0].name(), error))?;
        market.add_warnings(prices.warnings);
        let names = |ticker: &str| {
            [ticker.to_owned()]
                .into_iter()
                .chain(prices.aliases.get(ticker).into_iter().flatten().cloned())
                .collect()
        };
        let stocks: Vec<Vec<String>> = market.tickers().map(names).collect();
        if let Some(file) = &sector_file {
            market.set_sectors(assign(&stocks, file, &self.options())?);
        } else if !prices.sectors.is_empty() {
            market.set_sectors(
                Sectors::assign(&stocks, &prices.sectors)
                    .map_err(|error| ingest::Error::new(sources[0].name(), error))?,
            );
        }
        sources.extend(sector_file);
        Ok(Input { market, files: prices.files, skipped: prices.skipped, sources })
    }
}

fn assign(
    stocks: &[Vec<String>],
    file: &Source,
    options: &Options,
) -> Result<Sectors, ingest::Error> {
    let entries = ingest::read_sectors(file, options)?;
    let listed: Vec<(&str, &str)> =
        entries.iter().map(|entry| (entry.ticker.as_str(), entry.sector.as_str())).collect();
    Sectors::assign(stocks, &listed).map_err(|error| match error {
        SectorError::Conflict { entry, .. } => {
            ingest::Error::new(file.name(), error).at(entries[entry].line)
        }
        _ => ingest::Error::new(file.name(), error),
    })
}

impl Input {
    pub(crate) fn fingerprints(&self) -> Result<Vec<Fingerprint>> {
        self.sources.iter().map(Fingerprint::of).collect()
    }

    /// How the files were read, with files that were read alike in one sentence, and at most `most` notes.
    pub(crate) fn reading(&self, most: usize) -> Vec<String> {
        let mut alike: BTreeMap<(&str, &str), Vec<&FileAccount>> = BTreeMap::new();
        self.files
            .iter()
            .for_each(|file| alike.entry((&file.layout, &file.column)).or_default().push(file));
        let mut sentences: Vec<String> = alike.values().map(|files| describe(files)).collect();
        let notes = self.files.iter().flat_map(|file| {
            file.notes.iter().map(|note| format!("{}: {note}.", base_name(&file.name)))
        });
        let skipped = self.skipped.iter().map(|name| {
            format!("{} was skipped, as no prices were recognised in it.", base_name(name))
        });
        let notes: Vec<String> = notes.chain(skipped).collect();
        let more = (notes.len() > most)
            .then(|| format!("`cascades inspect` shows {} more notes.", notes.len() - most));
        sentences.extend(notes.into_iter().take(most).chain(more));
        sentences
    }

    /// Says on stderr what was read and what looks wrong.
    pub(crate) fn announce(&self) {
        let inspection = self.market.inspection();
        report::gravest_warnings(&inspection).iter().for_each(console::warn);
        self.reading(BRIEFLY).iter().for_each(console::tell);
        report::lesser_warnings(&inspection, BRIEFLY).iter().for_each(console::warn);
    }
}

fn describe(files: &[&FileAccount]) -> String {
    let first = files[0];
    let total = |read: fn(&FileAccount) -> u64| files.iter().map(|file| read(file)).sum::<u64>();
    let subject =
        if files.len() == 1 { base_name(&first.name) } else { format!("{} files", files.len()) };
    let adjustment = match first.adjustment {
        Adjustment::Full => "adjusted for splits and dividends",
        Adjustment::Splits => "adjusted for splits but not dividends",
        Adjustment::None => "as traded, so splits can look like crashes",
        _ => "which may or may not be adjusted",
    };
    format!(
        "Read {subject}, layout: {}; column: {}, {adjustment}. {} rows, {} missing values, {} zero, negative or infinite, {} duplicates.",
        first.layout,
        first.column,
        total(|file| file.rows),
        total(|file| file.missing),
        total(|file| file.invalid),
        total(|file| file.duplicates)
    )
}
