//! One reader for every layout of prices.
//!
//! A file's [`header`] is found. Its columns are recognised by their [`roles`], or [`infer`]red from their values,
//! to give a [`layout`]. Its [`conventions`] for dates and numbers are settled, its [`rows`] are read into a
//! [`history`] for each stock, and the histories of all files are [`merge`]d into a panel.

mod agreement;
mod basis;
mod build;
mod concerns;
mod context;
mod conventions;
mod datastream;
mod days;
mod fields;
mod file;
mod header;
mod history;
mod infer;
mod layout;
mod merge;
mod paths;
mod previous_close;
mod recognise;
mod roles;
mod rows;
mod wrds;

pub(crate) use roles::is_known_heading;

use crate::{Error, Options, Source};
use file::{Attempt, PriceFile};
use merge::Merger;
use panel::{Panel, Warning};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// Files read side by side before they are merged, which bounds the memory that they hold.
const FILES_AT_ONCE: usize = 128;

/// What the column that was read allows for, going by its heading and its vendor.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Adjustment {
    /// Splits and dividends.
    Full,
    /// Splits alone.
    Splits,
    /// Nothing: prices as traded.
    None,
    /// The file does not say.
    Unknown,
}

/// How one file was read.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FileAccount {
    /// The file.
    pub name: String,
    /// Its shape, and the vendor whose headings it has.
    pub layout: String,
    /// The column that gave the prices.
    pub column: String,
    /// What that column allows for.
    pub adjustment: Adjustment,
    /// Rows with a date.
    pub rows: u64,
    /// Stocks.
    pub stocks: usize,
    /// Cells that are empty or marked as missing.
    pub missing: u64,
    /// Zero, negative and infinite prices, which count as missing.
    pub invalid: u64,
    /// Closes given twice alike.
    pub duplicates: u64,
    /// What was assumed or left out.
    pub notes: Vec<String>,
}

/// A panel as read, with every date that has a close.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Prices {
    /// The closes, with the stocks in order of name.
    pub panel: Panel,
    /// Each file's account.
    pub files: Vec<FileAccount>,
    /// Files in a folder or an archive in which no prices were recognised.
    pub skipped: Vec<String>,
    /// Other names of a stock, such as its PERMNO, by its name in the panel.
    pub aliases: std::collections::BTreeMap<String, Vec<String>>,
    /// Pairs of stock and sector, if the files have a column of sectors.
    pub sectors: Vec<(String, String)>,
    /// What was guessed, and what changes how the figures should be read.
    pub warnings: Vec<Warning>,
}

/// Reads files, folders and archives into one panel.
///
/// # Errors
/// If a file cannot be read, is ambiguous, contradicts itself or another, or is not daily.
pub fn read_prices(sources: &[Source], options: &Options) -> Result<Prices, Error> {
    let (mut files, mut skipped) = (Vec::new(), Vec::new());
    for source in sources {
        files.extend(source.files(&mut skipped)?);
    }
    let facts = paths::facts(&files, options.date_order);
    let files: Vec<PriceFile> =
        files.into_iter().zip(facts).map(|(source, path)| PriceFile { source, path }).collect();
    let mut merger = Merger::default();
    let mut add = |attempt: Attempt<'_>| match attempt.result {
        Ok(read) => merger.add(read),
        Err(error) if attempt.file.source.found && error.is_skippable() => {
            skipped.push(attempt.file.source.name().to_owned());
            Ok(())
        }
        Err(error) => Err(error),
    };
    // Files whose headings are unknown wait until all are read, since they must be read alike.
    // So do those after them, to keep the order.
    let mut waiting = Vec::new();
    for batch in files.chunks(FILES_AT_ONCE) {
        for attempt in batch.par_iter().map(|file| file.read(options)).collect::<Vec<Attempt<'_>>>()
        {
            if attempt.unknown_headings.is_some() || !waiting.is_empty() {
                waiting.push(attempt)
            } else {
                add(attempt)?
            }
        }
    }
    agreement::read_alike(&mut waiting, options);
    waiting.into_iter().try_for_each(add)?;
    merger.finish(sources.first().map_or("the input", Source::name), skipped, options.duplicates)
}
