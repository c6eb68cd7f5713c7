//! The forecast.

use super::backtest;
use crate::document::{Section, Table};
use crate::figures::forecast as figures;
use crate::numbers::{count, counted, digits, fall, percent};
use forecast::{Chances, SizeChances, StockChance};
use study::ForecastResults;

pub(crate) const TITLE: &str = "Tomorrow";
const RISKIEST: usize = 10;
/// The bounds that stand in for smaller chances.
const FLOORS: [f64; 5] = [0.001, 0.01, 0.05, 0.1, 0.25];

/// What the time of one return is called.
pub(crate) fn unit(horizon: usize) -> &'static str {
    if horizon == 1 { "day" } else { "period" }
}

pub(crate) fn units(horizon: usize) -> &'static str {
    if horizon == 1 { "days" } else { "periods" }
}

/// The least chances that are printed. A history of n trials can vouch for none under 1 in n, and backtests support none under
/// 0.1% for a day, or under 1% for a stretch.
pub(crate) struct Floors {
    pub(crate) next: f64,
    stock: f64,
    within: f64,
}

impl Floors {
    pub(crate) fn of(results: &ForecastResults) -> Self {
        let outlook = &results.outlook;
        let history = outlook.history.map_or(f64::INFINITY, |periods| periods as f64);
        let stocks = outlook.among.unwrap_or(outlook.next_day.stocks.len());
        let stretch = outlook.within.as_ref().map_or(1, |within| within.days);
        let floor = |trials: f64, checked: f64| {
            FLOORS.into_iter().find(|&floor| floor >= checked.max(1.0 / trials)).unwrap_or(0.5)
        };
        Self {
            next: floor(history, 0.001),
            stock: floor(history * stocks as f64, 0.001),
            within: floor(history / stretch as f64, 0.01),
        }
    }
}

/// What holds for a chance holds for the chance of its opposite.
fn bounded(chance: f64, floor: f64) -> String {
    if chance < floor {
        format!("under {}%", 100.0 * floor)
    } else if chance > 1.0 - floor {
        format!("over {}", percent(1.0 - floor))
    } else {
        percent(chance)
    }
}

/// `None` if so many cannot fail, or fewer cannot.
fn chance_of(sizes: &SizeChances, least: usize) -> Option<f64> {
    sizes.at_least.get(least.checked_sub(1)?).map(|&(_, chance)| chance)
}

pub(crate) fn next_step(results: &ForecastResults) -> String {
    match results.horizon {
        1 => format!("on the trading day after {}", results.outlook.after),
        days => format!("in the {days} trading days after {}", results.outlook.after),
    }
}

fn next_heading(results: &ForecastResults) -> String {
    match results.horizon {
        1 => "Next day".to_owned(),
        days => format!("Next {days} days"),
    }
}

fn within_heading(results: &ForecastResults) -> Option<String> {
    let within = results.outlook.within.as_ref()?;
    Some(format!("Within {} trading days", within.days * results.horizon))
}

/// The mean failures. A small mean is a chance, and has the same floor.
pub(crate) fn expected(results: &ForecastResults) -> String {
    let (mean, floor) = (results.outlook.next_day.sizes.mean, Floors::of(results).next);
    if mean < floor { format!("under {floor}") } else { digits(mean, 2) }
}

pub(crate) fn conclusion(results: &ForecastResults) -> String {
    let next = &results.outlook.next_day;
    let stocks = match results.outlook.among {
        Some(market) => format!(
            "the {} asked about, in a market of {}",
            counted(next.stocks.len(), "stock"),
            count(market)
        ),
        None if next.stocks.len() == 1 => "the one stock".to_owned(),
        None => format!("{} stocks", count(next.stocks.len())),
    };
    format!(
        "Of {stocks}, {} are expected to fall by more than {} {}. The long-run mean is {}.",
        expected(results),
        fall(results.threshold),
        next_step(results),
        digits(next.long_run.mean, 2)
    )
}

/// The chances of some round numbers of failures, and of those `asked` for.
fn sizes(results: &ForecastResults, asked: &[usize]) -> Table {
    let (outlook, floors) = (&results.outlook, Floors::of(results));
    let mut stretches: Vec<(&Chances, f64)> = vec![(&outlook.next_day, floors.next)];
    stretches.extend(outlook.within.iter().map(|within| (&within.chances, floors.within)));

    let says_something = |&size: &usize| {
        let is_above_floor =
            |(chances, floor): &(&Chances, f64)| chance_of(&chances.sizes, size) >= Some(*floor);
        size == 1
            || stretches.iter().any(is_above_floor)
            || chance_of(&outlook.next_day.long_run, size) > Some(0.0)
    };
    let round = (0..5).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_usize.pow(power)));
    let mut shown: Vec<usize> = round.filter(says_something).chain(asked.iter().copied()).collect();
    shown.sort_unstable();
    shown.dedup();

    let row = |size: usize| {
        let (mut cells, certain) = (vec![count(size)], f64::from(size == 0));
        for (chances, floor) in &stretches {
            cells.push(
                chance_of(&chances.sizes, size)
                    .map_or(percent(certain), |chance| bounded(chance, *floor)),
            );
            cells.push(percent(chance_of(&chances.long_run, size).unwrap_or(certain)));
        }
        cells
    };
    let mut headings =
        vec!["K".to_owned(), next_heading(results), format!("Past {}", units(results.horizon))];
    if let Some(within) = within_heading(results) {
        headings.extend([within, "Past stretches".to_owned()]);
    }
    Table::new(
        format!(
            "The chance of a {} with K or more failures, and how often the past had so large a share of its stocks fail.",
            unit(results.horizon)
        ),
        &headings.iter().map(String::as_str).collect::<Vec<&str>>(),
        shown.into_iter().map(row),
    )
}

/// The riskiest stocks, or all that were asked about.
fn stocks(results: &ForecastResults) -> Table {
    let (outlook, floors) = (&results.outlook, Floors::of(results));
    let row = |stock: &StockChance| {
        let mut cells = vec![
            stock.ticker.clone(),
            bounded(stock.chance, floors.stock),
            percent(stock.long_run),
        ];
        let mut later = outlook.within.iter().flat_map(|within| &within.chances.stocks);
        if let Some(later) = later.find(|other| other.ticker == stock.ticker) {
            cells.push(bounded(later.chance, floors.within));
        }
        cells
    };
    let mut headings = vec!["Stock".to_owned(), next_heading(results), "Its past rate".to_owned()];
    headings.extend(within_heading(results));
    let (caption, shown) = match outlook.among {
        Some(_) => ("Each stock's chance of failing.", usize::MAX),
        None if outlook.next_day.stocks.iter().all(|stock| stock.chance < floors.stock) => (
            "The stocks most likely to fail, in order, though their next chances are too small to state.",
            RISKIEST,
        ),
        None => ("The stocks most likely to fail.", RISKIEST),
    };
    let headings: Vec<&str> = headings.iter().map(String::as_str).collect();
    Table::new(caption, &headings, outlook.next_day.stocks.iter().take(shown).map(row))
}

pub(crate) fn section(results: &ForecastResults, asked: &[usize]) -> Section {
    Section::new(TITLE)
        .with([conclusion(results)])
        .with(results.backtest.iter().flat_map(backtest::record))
        .with(results.notes.iter().cloned())
        .with(results.backtest.iter().map(figures::outcomes))
        .with([figures::tomorrow(results)])
        .with(results.backtest.iter().map(|tested| figures::reliability(&tested.scores)))
        .with([sizes(results, asked), stocks(results)])
}
