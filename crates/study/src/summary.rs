//! The headline figures, each with the one interval that a user should quote.

use crate::{DataTable, Datum, Market};
use calibrate::{MemoryFit, Observed, Statistic};
use serde::{Deserialize, Serialize};

const JACKKNIFE: &str = "jackknife over sixths of the period";

/// A headline figure.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Quantity {
    /// P(F), pooled.
    PF,
    /// P(F|F), as the mean over stocks.
    PFGivenF,
    /// The exponent of the number of stocks that fail together.
    Exponent,
    /// The memory α of the paper's model.
    Alpha,
}

/// One row of a summary.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SummaryRow {
    /// The figure.
    pub name: Quantity,
    /// Its value.
    pub value: Option<f64>,
    /// The lower end of its 95% interval.
    pub low: Option<f64>,
    /// The upper end.
    pub high: Option<f64>,
    /// How the interval was made and what it holds fixed, or why there is none.
    pub method: String,
}

impl SummaryRow {
    fn new(name: Quantity, value: Option<f64>, ends: Option<[f64; 2]>, method: String) -> Self {
        Self { name, value, low: ends.map(|ends| ends[0]), high: ends.map(|ends| ends[1]), method }
    }

    /// The 95% interval.
    pub fn interval(&self) -> Option<[f64; 2]> {
        Some([self.low?, self.high?])
    }

    /// α, with an interval that comes from that of the market's P(F|F).
    pub(crate) fn fitted_alpha(fit: Option<&MemoryFit>, ends: Option<[f64; 2]>) -> Self {
        let method = match (fit, ends) {
            (None, _) => "not calibrated".to_owned(),
            (Some(_), None) => "no interval, since P(F|F) has none".to_owned(),
            (Some(fit), Some(_)) => {
                format!("from the interval of P(F|F), with {} fixed", parameters(fit))
            }
        };
        Self::new(Quantity::Alpha, fit.map(|fit| fit.alpha), ends, method)
    }

    /// α for a target that is taken as exact.
    pub(crate) fn alpha_for_target(fit: &MemoryFit, ends: Option<[f64; 2]>) -> Self {
        let method = format!("simulation error alone, with P(F|F), {} fixed", parameters(fit));
        Self::new(Quantity::Alpha, Some(fit.alpha), ends, method)
    }

    pub(crate) fn saved_alpha(alpha: f64) -> Self {
        let method = "the saved model's, not fitted to these prices".to_owned();
        Self::new(Quantity::Alpha, Some(alpha), None, method)
    }
}

fn parameters(fit: &MemoryFit) -> String {
    format!("N = {}, β = {} and λ = {}", fit.model.nodes, fit.model.beta, fit.model.lambda)
}

impl Market {
    /// The rows for P(F), P(F|F) and the exponent.
    pub(crate) fn summary(&self, observed: &Observed<'_>) -> Vec<SummaryRow> {
        let start = match (self.selection.x_min, self.x_min()) {
            (Some(fixed), _) => format!("with its start fixed at {fixed}"),
            (None, Some(found)) => {
                format!("allowing for the choice of where the tail starts ({found})")
            }
            (None, None) => String::new(),
        };
        let row = |name: Quantity, statistic: Statistic| {
            let (value, ends) = (observed.value(statistic), observed.interval(statistic));
            let method = match (value, ends) {
                (None, _) => match name {
                    Quantity::Exponent => self.tail_fit().err().unwrap_or_default(),
                    Quantity::PFGivenF => "no failure is followed by an observed day".to_owned(),
                    _ => "there are no returns".to_owned(),
                },
                (Some(_), None) => {
                    "no interval: it rests on too few days, or on one stretch of them".to_owned()
                }
                _ if name == Quantity::Exponent => format!("{JACKKNIFE}, {start}"),
                _ => JACKKNIFE.to_owned(),
            };
            SummaryRow::new(name, value, ends, method)
        };
        vec![
            row(Quantity::PF, Statistic::PF),
            row(Quantity::PFGivenF, Statistic::PFGivenFStockMean),
            row(Quantity::Exponent, Statistic::Exponent),
        ]
    }
}

/// The table `summary`.
pub fn summary_table(summary: &[SummaryRow]) -> DataTable {
    let cells = |row: &SummaryRow| -> Vec<Datum> {
        let name = match row.name {
            Quantity::PF => "p_f",
            Quantity::PFGivenF => "p_f_given_f",
            Quantity::Exponent => "exponent",
            Quantity::Alpha => "alpha",
        };
        vec![name.into(), row.value.into(), row.low.into(), row.high.into(), (&*row.method).into()]
    };
    DataTable::new("summary", "name value low high method", summary.iter().map(cells))
}
