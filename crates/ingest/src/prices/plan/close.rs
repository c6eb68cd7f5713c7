//! Deciding whether a table's prices are one stock's fields or separate stocks, and which is the close.

use super::inference::Inference;
use crate::Error;
use crate::error::{listed, quoted};
use crate::headings::{Role, hints_at_close, looks_like_ticker};
use crate::prices::profile::{Bar, Logs, SAME_RETURNS, close_among, mean};

/// Among more columns than this, some stocks will look like a bar by chance unless the evidence is strong.
const FEW_COLUMNS: usize = 12;
const STRONG_SCORE: f64 = 4.5;
/// Over this many days, separate stocks do not stay within a day's move of one another.
const CONVINCING_DAYS: usize = 30;

/// What the values show. Columns are named by their place in the table.
pub(crate) enum Finding {
    /// One price on each row.
    Close {
        column: usize,
        /// Whether it was preferred to a close as traded.
        is_adjusted: bool,
    },
    /// Separate stocks.
    Wide {
        /// Yields, moving averages and market values, which follow from a neighbour's price.
        derived: Vec<usize>,
        /// Columns that may be one stock after all.
        moving_as_one: Vec<usize>,
    },
}

impl Inference<'_> {
    /// `is_one_price` says that the headings or a column of tickers rule out a wide table.
    pub(crate) fn prices(
        &self,
        ticker: Option<usize>,
        is_one_price: bool,
    ) -> Result<Finding, Error> {
        let logs = self
            .survey
            .price_like(self.fields.headed().filter(|&column| Some(column) != ticker), ticker);
        let lively: Vec<usize> = (0..logs.columns.len())
            .filter(|&column| !logs.is_still(column) && !logs.is_smooth(column))
            .collect();
        let is_one_price = is_one_price || self.are_one_stocks_fields(&logs, &lively);
        let logs = if is_one_price && !lively.is_empty() { logs.only(&lively) } else { logs };
        let bars: Vec<Bar> = Bar::all(&logs)
            .into_iter()
            .filter(|bar| is_one_price || self.is_convincing(bar, &logs))
            .collect();
        let all: Vec<usize> = (0..logs.columns.len()).collect();
        let repeated =
            if is_one_price || !bars.is_empty() { logs.repeated_among(&all) } else { None };
        let close = if let Some(bar) = bars.first() {
            let is_other_stock = |other: &Bar| {
                other.is_noisy && logs.tracking_error(other.high, bar.high, 1.0) > SAME_RETURNS
            };
            if bars[1..].iter().filter(|other| other.inside.len() > 1).any(is_other_stock) {
                let error = self
                    .error("the series look like the open, high, low and close of several stocks");
                return Err(error.hint("head each close like `AAPL.Close`"));
            }
            repeated
                .or_else(|| Some(bar.close(&logs)?.column))
                .or_else(|| self.only_hint(&logs, &bar.inside))
                .or_else(|| identical(&logs, &bar.inside))
        } else if let Some(close) = repeated {
            Some(close)
        } else if let Some(pair) = self.open_and_close(&logs, is_one_price) {
            close_among(&logs, if is_one_price { &all } else { &pair })
                .map(|close| close.column)
                .or_else(|| self.only_hint(&logs, &pair))
        } else if is_one_price {
            let only_one = (all.len() == 1).then_some(0);
            only_one
                .or_else(|| self.only_hint(&logs, &all))
                .or_else(|| identical(&logs, &all))
                .or_else(|| calmest_of_alike(&logs))
        } else {
            return self.wide(&logs);
        };
        let close = close
            .filter(|&close| self.may_be_close(&logs, close))
            .ok_or_else(|| self.undecided(&logs))?;
        let adjusted = self.adjusted(&logs, close)?;
        Ok(Finding::Close {
            column: logs.places[adjusted.unwrap_or(close)],
            is_adjusted: adjusted.is_some(),
        })
    }

    fn heading(&self, logs: &Logs, column: usize) -> &str {
        self.fields.line.get(logs.places[column])
    }

    /// `last` was passed over, as it could be a ticker too.
    fn may_be_close(&self, logs: &Logs, column: usize) -> bool {
        self.fields.roles[logs.places[column]].is_none_or(|(role, _)| role == Role::LastPrice)
    }

    fn are_tickers(&self, logs: &Logs, mut columns: impl Iterator<Item = usize>) -> bool {
        columns.all(|column| looks_like_ticker(self.heading(logs, column)))
    }

    /// Whether a bar is too good to be separate stocks of about one price.
    fn is_convincing(&self, bar: &Bar, logs: &Logs) -> bool {
        // Stocks that list at different times may share only a few days, on which one lies between two others by chance.
        let is_shared =
            |&row: &usize| bar.columns().all(|column| !logs.columns[column][row].is_nan());
        let days = logs.later_rows().filter(is_shared).count();
        let score = bar.close(logs).map_or(0.0, |close| close.score);
        if logs.columns.len() > FEW_COLUMNS {
            return bar.is_noisy
                && bar.inside.len() > 1
                && (score >= STRONG_SCORE || days >= 2 * CONVINCING_DAYS);
        }
        let is_most_of_table =
            bar.inside.len() > 1 && 2 * bar.columns().count() > logs.columns.len();
        let has_words = !self.are_tickers(logs, bar.columns());
        if bar.is_noisy && days >= 4 {
            days >= CONVINCING_DAYS || score > 0.0 || is_most_of_table
        } else {
            let is_narrow = logs.level(bar.high) - logs.level(bar.low) < 0.1;
            let moves_as_one = days < 4 || logs.tracking_error(bar.high, bar.low, 1.0) < 0.5;
            is_most_of_table && has_words && is_narrow && moves_as_one
        }
    }

    /// Two columns that keep crossing, a day's move apart.
    fn open_and_close(&self, logs: &Logs, is_one_price: bool) -> Option<[usize; 2]> {
        let (count, days) = (logs.columns.len(), logs.later_rows().count());
        if days < 4 || (count > 4 && !is_one_price) {
            return None;
        }
        let mut pairs = (0..count).flat_map(|a| (0..a).map(move |b| [b, a]));
        pairs.find(|&[a, b]| {
            let share_above = mean(
                logs.rows()
                    .map(|row| logs.spread(a, b, row))
                    .filter(|gap| gap.abs() > 0.0)
                    .map(|gap| f64::from(gap > 0.0)),
            );
            let keep_crossing = share_above.is_some_and(|share| (0.1..0.9).contains(&share))
                && logs.are_a_move_apart(a, b);
            let is_decided = close_among(logs, &[a, b]).is_some();
            keep_crossing
                && (is_decided
                    || days >= CONVINCING_DAYS
                    || !self.are_tickers(logs, [a, b].into_iter()))
        })
    }

    /// Whether a narrow table, headed with words, has one stock's prices and things that go with them.
    fn are_one_stocks_fields(&self, logs: &Logs, lively: &[usize]) -> bool {
        let has_tickers =
            lively.iter().any(|&column| looks_like_ticker(self.heading(logs, column)));
        if has_tickers
            || !(2..=2 * FEW_COLUMNS).contains(&self.fields.filled())
            || logs.later_rows().count() < CONVINCING_DAYS
        {
            return false;
        }
        let kin = |&column: &usize| {
            lively.iter().filter(|&&other| other != column && logs.are_kin(column, other)).count()
        };
        let has_numbers = |&column: &usize| {
            !self.fields.holds_text(column) && self.fields.sample(column).next().is_some()
        };
        let has_other_numbers = self.fields.headed().filter(has_numbers).count() > lively.len();
        match lively {
            [_] => has_other_numbers,
            _ if has_other_numbers && self.only_hint(logs, lively).is_some() => true,
            _ => {
                3 * lively.iter().filter(|column| kin(column) > 0).count()
                    >= 2 * lively.len().max(1)
                    && lively.iter().any(|column| 2 * (kin(column) + 1) > lively.len())
            }
        }
    }

    /// The one of `columns` whose heading holds a word for a close.
    fn only_hint(&self, logs: &Logs, columns: &[usize]) -> Option<usize> {
        let mut hinted =
            columns.iter().copied().filter(|&column| hints_at_close(self.heading(logs, column)));
        hinted.next().filter(|_| hinted.next().is_none())
    }

    /// A column with the close's returns on most days, that meets it on the last: the adjusted close.
    fn adjusted(&self, logs: &Logs, close: usize) -> Result<Option<usize>, Error> {
        let mut unclear = None;
        for column in (0..logs.columns.len())
            .filter(|&column| logs.tracking_error(column, close, 1.0) < SAME_RETURNS)
            .filter(|&column| !logs.comes_and_goes(column, close))
        {
            let gap = |row: usize| logs.spread(column, close, row).abs();
            let last_rows = logs.rows().filter(|&row| logs.follows.get(row + 1) != Some(&true));
            let (meeting, apart): (Vec<usize>, Vec<usize>) =
                last_rows.partition(|&row| gap(row) < 1e-4);
            let differs_by = |least: f64| {
                logs.later_rows()
                    .any(|row| (logs.change(column, row) - logs.change(close, row)).abs() > least)
            };
            let is_calmer = logs.mean_move(column) < logs.mean_move(close);
            if meeting.len() > apart.len() && differs_by(1e-3) && (is_calmer || !differs_by(0.05)) {
                return Ok(Some(column));
            }
            // A market value tracks the close too, at a very different level.
            let could_be_price = (logs.level(column) - logs.level(close)).abs() < 1000_f64.ln();
            unclear =
                unclear.or((could_be_price && is_calmer && differs_by(0.05)).then_some(column));
        }
        let Some(column) = unclear else { return Ok(None) };
        let [close, other] = [close, column].map(|column| quoted(self.heading(logs, column)));
        let error = self.error(format_args!(
            "{close} looks like the close, but {other} may be the same adjusted for splits"
        ));
        Err(error.hint("name the adjusted one with [price_column]"))
    }

    fn undecided(&self, logs: &Logs) -> Error {
        // Such as a list of dividends, or of quarterly accounts.
        let is_other_data =
            logs.columns.is_empty() || self.fields.filled() == 1 || !self.survey.is_daily();
        let headings = listed(&self.fields.line.cells);
        let error = self.error(format_args!(
            "none of the columns {headings} is known as a close, and their values do not show which it is"
        ));
        let count = logs.columns.len();
        let may_be_stocks = || (0..count).all(|a| (0..a).all(|b| !logs.are_kin(a, b)));
        let hint = if count == 0 {
            "if they hold returns, pass [returns]; if one is a close, name it with [price_column]"
        } else if count > 2 && count == self.fields.filled() && may_be_stocks() {
            "pass [wide=true] if these are tickers; otherwise name it with [price_column]"
        } else {
            "name it with [price_column]"
        };
        error.hint(hint).skippable_if(is_other_data)
    }

    fn wide(&self, logs: &Logs) -> Result<Finding, Error> {
        let count = logs.columns.len();
        let is_derived = |&column: &usize| {
            let follows = |price: usize| {
                let (own, above) = (logs.level(column), logs.level(column) - logs.level(price));
                let is_yield = own < 30_f64.ln()
                    && above < 0.0
                    && logs.tracking_error(column, price, -1.0) < 0.15;
                let is_average = count <= FEW_COLUMNS
                    && price != column
                    && above.abs() < 0.25
                    && logs.is_smooth(column)
                    && !logs.is_smooth(price);
                is_yield
                    || is_average
                    || (above > 300_f64.ln() && logs.tracking_error(column, price, 1.0) < 0.01)
            };
            // RSI is a ticker too, but no stock swings so much.
            let is_index_of_strength =
                self.heading(logs, column) == "RSI" && logs.mean_move(column) > 0.06;
            is_index_of_strength
                || !looks_like_ticker(self.heading(logs, column))
                    && (column.saturating_sub(3)..count.min(column + 4)).any(follows)
        };
        let (derived, stocks): (Vec<usize>, Vec<usize>) = (0..count).partition(is_derived);
        let has_twin = |&column: &usize| {
            stocks
                .iter()
                .any(|&other| other != column && logs.tracking_error(column, other, 1.0) < 0.1)
        };
        let mut twins: Vec<usize> =
            stocks.iter().copied().filter(|_| count <= FEW_COLUMNS).filter(has_twin).collect();
        let are_share_classes = twins.len() == 2 && self.are_tickers(logs, twins.iter().copied());
        if are_share_classes || 2 * twins.len() <= stocks.len() {
            twins.clear();
        }
        if twins.len() > 2 && !twins.iter().any(|&twin| looks_like_ticker(self.heading(logs, twin)))
        {
            return Err(self.undecided(logs));
        }
        let places =
            |columns: Vec<usize>| columns.into_iter().map(|column| logs.places[column]).collect();
        Ok(Finding::Wide { derived: places(derived), moving_as_one: places(twins) })
    }
}

/// The first of several columns that are all the same, so that the choice does not matter.
fn identical(logs: &Logs, columns: &[usize]) -> Option<usize> {
    let is_same = |pair: &[usize]| {
        logs.rows().all(|row| logs.spread(pair[0], pair[1], row).abs().max(0.0) == 0.0)
    };
    (columns.len() > 1 && columns.windows(2).all(is_same)).then(|| columns[0])
}

/// The column to start from, if all have the same returns on most days.
fn calmest_of_alike(logs: &Logs) -> Option<usize> {
    let count = logs.columns.len();
    let calmest = (0..count).min_by(|&a, &b| logs.mean_move(a).total_cmp(&logs.mean_move(b)));
    calmest.filter(|_| (1..count).all(|column| logs.tracking_error(column, 0, 1.0) < 0.01))
}
