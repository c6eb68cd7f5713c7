//! Where a file keeps each stock's prices.

use super::Adjustment;
use super::concerns::Concerns;

/// One stock's own column.
pub(super) struct Quote {
    pub(super) ticker: String,
    pub(super) date: usize,
    pub(super) value: usize,
}

/// The columns of a file with one price a row.
#[derive(Default)]
pub(super) struct Record {
    pub(super) value: usize,
    /// The columns that tell stocks apart; none if the file is one stock.
    pub(super) keys: Vec<usize>,
    pub(super) ticker: Option<usize>,
    pub(super) is_signed: bool,
    /// Beside returns, the price shows whether the stock traded.
    pub(super) price: Option<usize>,
    pub(super) divisor: Option<usize>,
    pub(super) multiplier: Option<usize>,
    pub(super) series: Option<usize>,
    pub(super) period: Option<usize>,
    pub(super) status: Option<usize>,
    pub(super) currency: Option<usize>,
    pub(super) sector: Option<usize>,
    pub(super) previous: Option<usize>,
    pub(super) volume: Option<usize>,
    pub(super) split: Option<usize>,
    pub(super) unit: Option<usize>,
    pub(super) delisting_flag: Option<usize>,
    pub(super) delisting_return: Option<usize>,
    pub(super) security_type: Option<usize>,
}

pub(super) enum Shape {
    Columns(Vec<Quote>),
    Rows(Box<Record>),
}

/// What the chosen columns hold.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Content {
    Prices,
    /// Returns under one of CRSP's headings, with its codes for missing values.
    CrspReturns,
    /// Returns of the kind that the user states, each over one day.
    Returns(crate::ReturnKind),
}

/// How the prices were found.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Origin {
    /// By a known heading, or by the user's word.
    Named,
    /// By their values, which show a close.
    Close { is_adjusted: bool },
    /// As the only numbers there are. They may yet turn out to be no prices.
    Assumed,
}

pub(super) struct Layout {
    pub(super) content: Content,
    pub(super) origin: Origin,
    pub(super) concerns: Concerns,
    pub(super) shape: Shape,
    pub(super) date: usize,
    pub(super) first_line: u64,
    /// The fewest and the most cells that a row of data may have.
    pub(super) width: (usize, usize),
    pub(super) description: String,
    pub(super) column: String,
    pub(super) adjustment: Adjustment,
    pub(super) notes: Vec<String>,
}

impl Layout {
    pub(super) fn value_columns(&self) -> Vec<usize> {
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
    pub(super) fn used_columns(&self) -> Vec<usize> {
        let mut columns = self.value_columns();
        columns.push(self.date);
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
