//! Price, sector, edge and number files, and downloads, with an account of what was read.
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

mod atomic;
mod cell;
mod error;
mod fetch;
mod limits;
mod network;
mod number_file;
mod options;
mod prices;
mod sector_file;
mod source;
mod table;

pub use atomic::write_atomically;
pub use error::Error;
pub use fetch::{Download, Downloader, FetchSettings, Provider};
pub use network::{EdgeList, read_edges};
pub use number_file::{Numbers, read_numbers};
pub use options::{DateOrder, Decimal, Duplicates, Options, ReturnKind, Weights};
pub use prices::{Adjustment, FileAccount, Prices, read_prices};
pub use sector_file::{SectorEntry, read_sectors, read_tickers};
pub use source::Source;
pub use table::{ColumnData, read_text, to_parquet};
