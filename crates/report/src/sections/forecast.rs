//! The forecast and its backtest.

use crate::document::{Section, Table};
use crate::figures::forecast as figures;
use crate::numbers::{UNKNOWN, bare_p_value, count, digits, fall, percent, with_error};
use forecast::{Backtest, Chances, ModelScore};
use study::ForecastResults;

pub(crate) const TITLE: &str = "Tomorrow";
const RISKIEST: usize = 10;

fn chance_of(sizes: &forecast::SizeChances, least: usize) -> Option<f64> {
    sizes.at_least.get(least.checked_sub(1)?).map(|&(_, chance)| chance)
}

/// No backtest could support the digits of a smaller chance.
fn small_percent(chance: f64) -> String {
    if chance > 0.0 && chance < 1e-5 { "under 0.001%".to_owned() } else { percent(chance) }
}

pub(crate) fn next_step(results: &ForecastResults) -> String {
    match results.horizon {
        1 => format!("on the trading day after {}", results.outlook.after),
        days => format!("in the {days} trading days after {}", results.outlook.after),
    }
}

pub(crate) fn conclusion(results: &ForecastResults) -> String {
    let next = &results.outlook.next_day;
    format!(
        "Of {} stocks, {} are expected to fall by more than {} {}. The long-run mean is {}.",
        count(next.stocks.len()),
        digits(next.sizes.mean, 2),
        fall(results.threshold),
        next_step(results),
        digits(next.long_run.mean, 2)
    )
}

/// How far the default model can be trusted.
pub(crate) fn record(backtest: &Backtest) -> String {
    let Some(own) = backtest.of(backtest.default) else { return String::new() };
    let verdict = |gain: f64, error: Option<f64>| match error {
        None => "cannot yet be compared with",
        Some(error) if gain > 2.0 * error => "did better than",
        Some(error) if gain < -2.0 * error => "did worse than",
        Some(_) => "was not clearly different from",
    };
    let level = &own.coverage[1];
    let honesty = match (level.p_value < 0.05, level.observed as f64 > level.expected) {
        (true, true) => ", so it understated the risk of large days",
        (true, false) => ", so it overstated the risk of large days",
        (false, _) => "",
    };
    let timing = match backtest.timing_gain_error {
        Some(error) if backtest.timing_gain > 2.0 * error => {
            "It could tell risky days from calm ones"
        }
        _ => "It showed no clear skill in telling risky days from calm ones",
    };
    format!(
        "In a backtest over {} days from {}, this model {} a constant rate (a gain in log score of {}), and {} the moving average \
        ingarch ({}). {timing} ({} over its own law held fixed). Its 99% level was exceeded on {} of those days, where it expected {}{honesty}.",
        count(backtest.days),
        backtest.first_date,
        verdict(own.gain_over_constant, own.gain_over_constant_error),
        gain(own.gain_over_constant, own.gain_over_constant_error),
        verdict(own.gain, own.gain_error),
        gain(own.gain, own.gain_error),
        gain(backtest.timing_gain, backtest.timing_gain_error),
        count(level.observed),
        digits(level.expected, 2)
    )
}

fn gain(value: f64, error: Option<f64>) -> String {
    if error.is_some() { with_error(value, error) } else { format!("{value:.3}") }
}

/// The chances of some round numbers of failures, and of those `asked` for.
pub(crate) fn sizes(results: &ForecastResults, asked: &[usize]) -> Table {
    let (next, period) = (&results.outlook.next_day, results.outlook.within.as_ref());
    let round = (0..5).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_usize.pow(power)));
    let longest = period.map_or(next, |period| &period.chances);
    let is_seen = |&size: &usize| {
        [&longest.sizes, &next.long_run].iter().any(|sizes| chance_of(sizes, size) > Some(1e-4))
    };
    let mut shown: Vec<usize> = round.filter(is_seen).chain(asked.iter().copied()).collect();
    shown.sort_unstable();
    shown.dedup();
    let row = |size: usize| {
        let both = |chances: &Chances| {
            [&chances.sizes, &chances.long_run]
                .map(|sizes| small_percent(chance_of(sizes, size).unwrap_or(f64::from(size == 0))))
        };
        let later = period.into_iter().flat_map(|period| both(&period.chances));
        [count(size)].into_iter().chain(both(next)).chain(later).collect::<Vec<String>>()
    };
    let within =
        period.map(|period| format!("Within {} trading days", period.days * results.horizon));
    let headings: Vec<&str> = ["K", "Next day", "Past days"]
        .into_iter()
        .chain(within.iter().flat_map(|within| [within, "Past periods"]))
        .collect();
    Table::new(
        "The chance of a day with K or more failures, and how often the past had one.",
        &headings,
        shown.into_iter().map(row),
    )
}

pub(crate) fn riskiest(results: &ForecastResults) -> Table {
    let period = results.outlook.within.as_ref();
    let row = |stock: &forecast::StockChance| {
        let later = period.and_then(|period| {
            period.chances.stocks.iter().find(|other| other.ticker == stock.ticker)
        });
        let cells = [stock.ticker.clone(), percent(stock.chance), percent(stock.long_run)];
        cells.into_iter().chain(later.map(|stock| percent(stock.chance))).collect::<Vec<String>>()
    };
    let headings = ["Stock", "Next day", "Its past rate", "Within the period"];
    let rows = results.outlook.next_day.stocks.iter().take(RISKIEST).map(row);
    Table::new("The stocks most likely to fail.", &headings[..3 + period.iter().len()], rows)
}

pub(crate) fn scores(backtest: &Backtest) -> Table {
    let row = |model: &ModelScore| {
        [
            format!(
                "{}{}",
                model.name.label(),
                if model.name == backtest.default { " (default)" } else { "" }
            ),
            format!("{:.3}", model.log_score),
            gain(model.gain, model.gain_error),
            model.stocks.auc.map_or(UNKNOWN.to_owned(), |auc| format!("{auc:.3}")),
            format!("{:.3}", model.stocks.skill),
        ]
    };
    let caption = format!(
        "Scores over {} days, refitted every {}; higher is better. The log score is of the number of failures. AUC and skill are of single stocks.",
        count(backtest.days),
        count(backtest.refit)
    );
    Table::new(
        caption,
        &["Model", "Log score", "Gain over ingarch", "AUC", "Skill"],
        backtest.models.iter().map(row),
    )
}

pub(crate) fn coverage(backtest: &Backtest) -> Table {
    let rows = backtest.models.iter().flat_map(|model| {
        model.coverage.iter().map(|level| {
            [
                model.name.label().to_owned(),
                percent(level.level),
                count(level.observed),
                format!("{:.1}", level.expected),
                bare_p_value(Some(level.p_value), None),
                bare_p_value(Some(level.clustering_p_value), None),
            ]
        })
    });
    Table::new(
        "Days on which the failures exceeded a forecast level. A low p-value means a wrong number of them, or that they come in runs.",
        &["Model", "Level", "Exceeded", "Expected", "p, number", "p, runs"],
        rows,
    )
}

pub(crate) fn reliability(backtest: &Backtest) -> Table {
    let days = backtest.of(backtest.default).map_or(&[][..], |model| &model.reliability);
    let rows = [("1% of stocks fail", days), ("one stock fails", &backtest.stocks.reliability)]
        .into_iter()
        .flat_map(|(event, bins)| {
            bins.iter().map(move |bin| {
                let share = |events: f64| percent(events / bin.forecasts as f64);
                [
                    event.to_owned(),
                    count(bin.forecasts),
                    share(bin.expected),
                    share(bin.observed as f64),
                ]
            })
        });
    Table::new(
        "The default model's reliability, in groups of similar forecasts.",
        &["Event", "Forecasts", "Mean chance", "Happened"],
        rows,
    )
}

pub(crate) fn section(results: &ForecastResults, asked: &[usize]) -> Section {
    Section::new(TITLE)
        .with([conclusion(results)])
        .with(results.backtest.iter().map(|backtest| record(&backtest.scores)))
        .with(results.notes.iter().cloned())
        .with(results.backtest.iter().map(figures::outcomes))
        .with([figures::tomorrow(results)])
        .with(results.backtest.iter().map(|backtest| figures::reliability(&backtest.scores)))
        .with([sizes(results, asked), riskiest(results)])
}
