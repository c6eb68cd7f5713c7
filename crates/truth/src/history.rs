//! A made-up market's returns, in each form that the product takes.

use crate::{SECTORS, THRESHOLD};
use chrono::{Datelike, NaiveDate};
use failures::{Coverage, Failures, is_failure};
use panel::{Panel, Series};
use sectors::Sectors;
use std::fmt::Write;

/// One history of a market.
#[derive(Debug, Clone)]
pub struct History {
    /// For each day, the return of each stock.
    pub days: Vec<Vec<f64>>,
}

fn ticker(stock: usize) -> String {
    format!("S{stock:04}")
}

/// The stocks that fall by more than 10%.
pub(crate) fn failed(returns: &[f64]) -> Vec<usize> {
    (0..returns.len()).filter(|&stock| is_failure(returns[stock], THRESHOLD)).collect()
}

impl History {
    /// The number of stocks.
    pub fn stocks(&self) -> usize {
        self.days.first().map_or(0, Vec::len)
    }

    /// The falls of over 10%.
    pub fn failures(&self) -> Failures {
        let mut record = Failures::new(Coverage::complete(self.stocks(), self.days.len()));
        for returns in &self.days {
            let stocks: Vec<u32> = failed(returns).into_iter().map(|stock| stock as u32).collect();
            record.push_day(&stocks);
        }
        record
    }

    /// The stocks' ten sectors.
    pub fn sectors(&self) -> Sectors {
        let tickers: Vec<[String; 1]> = (0..self.stocks()).map(|stock| [ticker(stock)]).collect();
        Sectors::assign(&tickers, &self.tickers_and_sectors()).expect("no ticker is repeated")
    }

    /// The same as the text of a file.
    pub fn sectors_csv(&self) -> String {
        let mut text = "ticker,sector\n".to_owned();
        for (ticker, sector) in self.tickers_and_sectors() {
            _ = writeln!(text, "{ticker},{sector}");
        }
        text
    }

    /// Closes that start at 100, on the weekdays from 2000.
    pub fn panel(&self) -> Panel {
        self.ragged_panel(|_, _| true)
    }

    /// The same, with a close only where `is_listed(stock, day)`.
    pub fn ragged_panel(&self, is_listed: impl Fn(usize, usize) -> bool) -> Panel {
        let series = |stock: usize| {
            let mut closes = vec![100.0];
            for (day, returns) in self.days.iter().enumerate() {
                closes.push(closes[day] * (1.0 + returns[stock]));
            }
            for (day, close) in closes.iter_mut().enumerate() {
                if !is_listed(stock, day) {
                    *close = f64::NAN;
                }
            }
            Series::new(ticker(stock), 0, closes)
        };
        let first = NaiveDate::from_ymd_opt(2000, 1, 3).expect("this is a date");
        let weekdays = first.iter_days().filter(|date| date.weekday().number_from_monday() <= 5);
        let dates = weekdays.take(self.days.len() + 1).collect();
        Panel::new(dates, (0..self.stocks()).map(series).collect()).expect("the dates rise")
    }

    /// The closes as the text of a wide file.
    pub fn prices_csv(&self) -> String {
        let panel = self.panel();
        let mut text = "date".to_owned();
        for series in panel.stocks() {
            _ = write!(text, ",{}", series.ticker());
        }
        for (day, date) in panel.dates().iter().enumerate() {
            _ = write!(text, "\n{date}");
            for series in panel.stocks() {
                _ = write!(text, ",{:.9e}", series.on(day));
            }
        }
        text + "\n"
    }

    fn tickers_and_sectors(&self) -> Vec<(String, String)> {
        let entry = |stock: usize| (ticker(stock), format!("Group {}", stock % SECTORS));
        (0..self.stocks()).map(entry).collect()
    }
}
