//! Where a file keeps each stock's prices.

use crate::headings::Adjustment;
use crate::prices::concerns::Concerns;

/// The description of a table in which every column was taken as a stock.
pub(crate) const WIDE: &str = "wide";

/// One stock's own column.
pub(crate) struct Quote {
    pub(crate) ticker: String,
    pub(crate) date: usize,
    pub(crate) value: usize,
}

/// A column that may hold numbers, and plays no role. The audit sets it against the returns.
#[derive(Debug, Clone)]
pub(crate) struct Unused {
    pub(crate) column: usize,
    pub(crate) heading: String,
    /// In upper case. Empty if it is about the stock of each row.
    pub(crate) stock: String,
}

/// The columns of a file with one price a row.
#[derive(Default)]
pub(crate) struct Record {
    pub(crate) value: usize,
    /// The columns that tell stocks apart; none if the file is one stock.
    pub(crate) keys: Vec<usize>,
    pub(crate) ticker: Option<usize>,
    pub(crate) is_signed: bool,
    /// Beside returns, the price shows whether the stock traded.
    pub(crate) price: Option<usize>,
    pub(crate) divisor: Option<usize>,
    pub(crate) multiplier: Option<usize>,
    pub(crate) series: Option<usize>,
    pub(crate) period: Option<usize>,
    pub(crate) status: Option<usize>,
    pub(crate) currency: Option<usize>,
    pub(crate) sector: Option<usize>,
    pub(crate) previous: Option<usize>,
    pub(crate) volume: Option<usize>,
    pub(crate) split: Option<usize>,
    pub(crate) unit: Option<usize>,
    pub(crate) delisting_flag: Option<usize>,
    pub(crate) delisting_return: Option<usize>,
    pub(crate) security_type: Option<usize>,
}

pub(crate) enum Shape {
    Columns(Vec<Quote>),
    Rows(Box<Record>),
}

/// What the chosen columns hold.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Content {
    Prices,
    /// Returns under one of CRSP's headings, with its codes for missing values.
    CrspReturns,
    /// Returns of the kind that the user states, each over one day.
    Returns(crate::ReturnKind),
}

/// How the prices were found.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Origin {
    /// By a known heading, or by the user's word.
    Named,
    /// By their values, which show a close.
    Close { is_adjusted: bool },
    /// As the only numbers there are. They may yet turn out to be no prices.
    Assumed,
}

pub(crate) struct Layout {
    pub(crate) content: Content,
    pub(crate) origin: Origin,
    pub(crate) concerns: Concerns,
    pub(crate) shape: Shape,
    pub(crate) unused: Vec<Unused>,
    pub(crate) date: usize,
    pub(crate) first_line: u64,
    /// The fewest and the most cells that a row of data may have.
    pub(crate) width: (usize, usize),
    /// The column of the close, if only a volume comes after it.
    pub(crate) close_before_volume: Option<usize>,
    pub(crate) description: String,
    pub(crate) column: String,
    pub(crate) adjustment: Adjustment,
    pub(crate) notes: Vec<String>,
}

impl Layout {
    pub(crate) fn value_columns(&self) -> Vec<usize> {
        match &self.shape {
            Shape::Columns(quotes) => quotes.iter().map(|quote| quote.value).collect(),
            Shape::Rows(record) => {
                [Some(record.value), record.price, record.divisor, record.multiplier]
                    .into_iter()
                    .flatten()
                    .collect()
            }
        }
    }

    /// Every column that is read.
    pub(crate) fn used_columns(&self) -> Vec<usize> {
        let mut columns = self.value_columns();
        columns.push(self.date);
        columns.extend(self.unused.iter().map(|unused| unused.column));
        match &self.shape {
            Shape::Columns(quotes) => columns.extend(quotes.iter().map(|quote| quote.date)),
            Shape::Rows(record) => {
                let labels = [
                    record.ticker,
                    record.series,
                    record.period,
                    record.currency,
                    record.sector,
                    record.security_type,
                ];
                let numbers =
                    [record.status, record.previous, record.volume, record.split, record.unit];
                let delisting = [record.delisting_flag, record.delisting_return];
                columns.extend(labels.into_iter().chain(numbers).chain(delisting).flatten());
                columns.extend(&record.keys);
            }
        }
        columns
    }
}
