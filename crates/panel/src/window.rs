//! Narrowing a panel to a window of dates and a universe of stocks.

use crate::{Panel, PanelError};
use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

/// Which stocks take part.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
pub enum Universe {
    /// Stocks listed from the start of the window to its end, holes allowed.
    #[default]
    Complete,
    /// Every stock, for as long as it is listed.
    All,
}

/// A stock outside the universe.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LeftOut {
    /// The stock.
    pub ticker: String,
    /// Its first close, if it has any.
    pub first_date: Option<NaiveDate>,
    /// Its last close, if it has any.
    pub last_date: Option<NaiveDate>,
}

impl Panel {
    /// Keeps the closes from `from` to `to`, both inclusive, and returns the stocks left out.
    ///
    /// # Errors
    /// If fewer than two days or no stocks remain.
    pub fn restrict(
        &mut self,
        from: Option<NaiveDate>,
        to: Option<NaiveDate>,
        universe: Universe,
    ) -> Result<Vec<LeftOut>, PanelError> {
        let dates = &self.dates;
        let start = from.map_or(0, |from| dates.partition_point(|&date| date < from));
        let end = to.map_or(dates.len(), |to| dates.partition_point(|&date| date <= to));
        if end < start + 2 {
            return Err(PanelError::TooFewDays(end.saturating_sub(start)));
        }
        let mut left_out = Vec::new();
        self.stocks.retain(|series| {
            let span = series.span();
            let traded =
                (start.max(span.start)..end.min(span.end)).any(|day| !series.on(day).is_nan());
            let stays =
                traded && (universe == Universe::All || (span.start <= start && span.end >= end));
            if !stays {
                left_out.push(LeftOut {
                    ticker: series.ticker.clone(),
                    first_date: span.clone().next().map(|day| dates[day]),
                    last_date: span.last().map(|day| dates[day]),
                });
            }
            stays
        });
        if self.stocks.is_empty() {
            return Err(PanelError::EmptyUniverse(dates[start], dates[end - 1]));
        }
        let keep: Vec<bool> = (0..dates.len()).map(|day| (start..end).contains(&day)).collect();
        self.retain_days(&keep);
        Ok(left_out)
    }
}
