//! Price, sector, edge and number files, and downloads, with an account of what was read.
//!
//! A [`Source`] is a file, a folder or bytes. [`read_prices`], [`read_sectors`], [`read_edges`] and [`read_numbers`]
//! each work out its format, unless [`Options`] say otherwise, and an [`Error`] names the file, the line and the cause.
//! Text needs no feature. `parquet` adds Parquet and Arrow, `xlsx` workbooks, and `fetch` downloads.
//!
//! ```
//! use ingest::{Options, Source, read_prices};
//!
//! let file = Source::from_bytes("ACME.csv", "Date;Close\n14.01.2021;9,50\n13.01.2021;10,00\n".as_bytes());
//! let prices = read_prices(&[file], &Options::default())?;
//! assert_eq!(prices.panel.stocks()[0].on(1), 9.5);
//! assert_eq!(prices.files[0].column, "Close");
//! # Ok::<(), ingest::Error>(())
//! ```
//!
//! # How prices are read
//!
//! A file in a folder that shows no daily prices is skipped, with a warning unless it is plainly something else. Files with other
//! endings are tried only where no file has a table's. A workbook that is the whole input is read like a folder, if several of its
//! sheets have a close and together are fuller than any other. Otherwise its fullest visible sheet is read. Of a folder's tables that
//! are named for fields, as `close.csv`, `high.csv` and `low.csv` are, only the best close is read.
//!
//! | Guess | How it is made |
//! |---|---|
//! | Ticker or date that the table lacks | From the path: `AAA.csv`, `AAA_2019.csv` beside `AAA_2020.csv`, `AAA/prices.csv`, `ticker=AAA/`, `date=2021-03-01/` or `EQ010321.CSV` |
//! | Columns with unknown headings | High and low bound the open and the close, and the open lies nearer the close before it. Under a month of days that often leaves a doubt, which is an error. |
//! | Day or month first | Once a file, from any day above 12; with dots, day first |
//! | Day and month swapped in some dates | An error, if six or more dates are at weekends and swapping makes each a weekday |
//! | Years of two digits | 1950-2049, but Taiwan's beside years such as `108/10/07`. Unix times are in UTC. |
//! | Decimal mark | Once a file, from any number that allows only one |
//! | Encoding | UTF-8 or UTF-16, else detected, with a note |
//! | Two closes of one day | An error, if they differ by over one part in 100,000 |
//! | CRSP | Each stock's first return is not used, with a warning if it is a fall |
//! | Compustat | `prccd` / `qunit` / `ajexdi` × `trfd`, the last only for stocks that always have it |
//! | A history in several files | Where the adjustment or the currency changes, the return is missing, unless the files agree on a shared day |
//! | Previous closes | If they mostly equal the close before, each return is taken from them. That carries the exchange's adjustments. |
//!
//! # The audit
//!
//! An unused column acts as a price, a previous close, a change or a return if it states them on four days in five. One that stands
//! still is tried as a factor. The returns follow it if nine times in ten it takes out a payout or a split, and its heading, its level or round
//! ratios show that it is meant to. They do not if the close is adjusted already, or was named by the user.
//!
//! Series that bound one another are one stock's fields, and an error. A series that repeats another's returns counts once, unless both
//! have tickers. Levels among returns are left out. A symbol that ends where another begins is a renaming, if its previous close carries on, or if its
//! file or the whole input has one symbol at a time and the price goes on within 30%. Symbols that differ only by a
//! marker, such as `GK` and `GK (XD)`, are joined if they share no day. Otherwise one stock under two names cannot be told from two.
//!
//! A series is named as a likely index or bond, and stays in, if its mean move is under 0.4% while another's is three times that, or
//! if in the last 250 days far less of its moves is its own than of the median series' moves.
//!
//! # Size limits
//!
//! | Limit | Value |
//! |---|---|
//! | Rows, or closes | 250 million |
//! | Stocks; listed days over all stocks | 200,000; 400 million |
//! | A text file; a line | 64 GiB; 16 MiB |
//! | An archive, a workbook or standard input | 4 GiB |
//! | Cells of a sheet; edges of a network | 50 million |
//! | Unpacked size | 200 times the packed size, or 64 MiB if that is more |

// Typed cells and seeking serve only the optional formats.
#![cfg_attr(not(feature = "parquet"), allow(dead_code))]

mod cell;
mod error;
#[cfg(feature = "fetch")]
mod fetch;
mod headings;
mod limits;
mod network;
mod node_values;
mod number_file;
mod options;
mod prices;
mod sector_file;
mod source;
mod table;

pub use error::Error;
#[cfg(feature = "fetch")]
pub use fetch::{Download, Downloader, FetchSettings, Provider};
pub use headings::Adjustment;
pub use network::{EdgeList, read_edges};
pub use node_values::{NodeValue, read_node_values};
pub use number_file::{Numbers, read_numbers};
pub use options::{DateOrder, Decimal, Duplicates, Options, ReturnKind, Weights};
pub use prices::{Account, FileAccount, Prices, read_prices};
pub use sector_file::{
    SectorEntry, read_holdings, read_sectors, read_sectors_matching, read_tickers,
};
pub use source::Source;
pub use table::read_text;

// Kept for programs that name them here.
#[doc(hidden)]
pub use export::{ColumnData, write_atomically};

/// Named columns as the bytes of a Parquet file.
///
/// # Errors
/// If the columns differ in length or share a name.
#[cfg(feature = "parquet")]
pub fn to_parquet(columns: &[(String, ColumnData)]) -> Result<Vec<u8>, Error> {
    export::to_parquet(columns).map_err(|error| Error::new("a Parquet table", error))
}

/// Polars panics on some damaged files, and the reader turns those panics into errors. This keeps them off stderr,
/// through the process's panic hook.
pub fn silence_caught_panics() {
    let report_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic.location().is_some_and(|place| place.file().contains("polars")) {
            report_panic(panic);
        }
    }));
}
