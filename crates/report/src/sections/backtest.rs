//! How the forecasts turned out.

use super::forecast::{unit, units};
use crate::document::Table;
use crate::numbers::{UNKNOWN, bare_p_value, count, digits, percent, to_decimals};
use forecast::{Backtest, Exceedances, ModelName, ModelScore, PeriodScores};
use study::BacktestResults;

const SIGNIFICANT: f64 = 0.05;

/// How far the default model can be trusted, in paragraphs.
pub(crate) fn record(results: &BacktestResults) -> Vec<String> {
    let (backtest, units) = (&results.scores, units(results.horizon));
    let Some(own) = backtest.of(backtest.default) else { return Vec::new() };
    let length = match results.horizon {
        1 => String::new(),
        days => format!(" of {days} trading days"),
    };
    let mut skill = format!(
        "In a backtest of the whole market over {} {units}{length} from {}, {}",
        count(backtest.days),
        backtest.first_date,
        against_rivals(backtest, own, units).unwrap_or_else(|| {
            "too little was scored to compare this model with others.".to_owned()
        })
    );
    if let Some(auc) = own.stocks.auc_within_days {
        let rival =
            backtest.of(ModelName::Historical).and_then(|rival| rival.stocks.auc_within_days);
        let rival =
            rival.map_or(String::new(), |auc| format!(", and historical simulation had {auc:.2}"));
        skill += &format!(
            " In ranking the stocks within {units} its AUC was {auc:.2}, where 0.5 is chance{rival}."
        );
    }

    let mut honesty = String::new();
    if let Some((expected, seen)) = backtest.expected_failures.zip(backtest.failures) {
        honesty +=
            &format!("It expected {} failures in all, and {} came. ", whole(expected), count(seen));
    }
    honesty += &levels(&own.coverage);
    let within = backtest.within.iter().map(|within| stretches(within, results.horizon));
    [skill, honesty].into_iter().chain(within).collect()
}

/// `None` if the gains have no errors.
fn against_rivals(backtest: &Backtest, own: &ModelScore, units: &str) -> Option<String> {
    let timing = if backtest.timing_gain > 2.0 * backtest.timing_gain_error? {
        "It could tell"
    } else {
        "It showed no clear skill in telling"
    };
    Some(format!(
        "this model {} a constant rate (a gain in log score of {}), and {} ingarch, a model of the recent counts ({}). \
        {timing} risky {units} from calm ones ({} over its own law held fixed).",
        verdict(own.gain_over_constant, own.gain_over_constant_error?),
        gain(own.gain_over_constant, own.gain_over_constant_error),
        verdict(own.gain, own.gain_error?),
        gain(own.gain, own.gain_error),
        gain(backtest.timing_gain, backtest.timing_gain_error),
    ))
}

fn stretches(within: &PeriodScores, horizon: usize) -> String {
    format!(
        "The forecast within {} trading days was tested on past stretches ({}), by the worst {} of each. {} The least chance that it \
        gave to what then came was {}, for {}.",
        count(within.days * horizon),
        count(within.periods),
        unit(horizon),
        levels(&within.coverage),
        if within.least_chance < 0.01 {
            "under 1%".to_owned()
        } else {
            percent(within.least_chance)
        },
        within.least_chance_date
    )
}

/// The record of the 99% and 99.9% levels, each with its verdict.
fn levels(coverage: &[Exceedances]) -> String {
    let sentence = |level: &Exceedances| {
        let verdict = match (level.p_value < SIGNIFICANT, level.observed as f64 > level.expected) {
            (true, true) => ", so it understated that risk",
            (true, false) => ", so it overstated that risk",
            (false, _) => "",
        };
        let times = if level.observed == 1 {
            "once".to_owned()
        } else {
            format!("{} times", count(level.observed))
        };
        format!(
            "Its {} level was exceeded {times}, where it expected {}{verdict}.",
            percent(level.level),
            digits(level.expected, 2)
        )
    };
    coverage.iter().skip(1).map(sentence).collect::<Vec<String>>().join(" ")
}

fn verdict(gain: f64, error: f64) -> &'static str {
    if gain > 2.0 * error {
        "did better than"
    } else if gain < -2.0 * error {
        "did worse than"
    } else {
        "was not clearly different from"
    }
}

/// The error has two digits, so that a reader can check a verdict against it.
fn gain(value: f64, error: Option<f64>) -> String {
    match error {
        Some(error) if error > 1e-9 && error.is_finite() => {
            let decimals = (1.0 - error.log10().floor()).max(0.0) as usize;
            format!("{} ± {}", to_decimals(value, decimals), to_decimals(error, decimals))
        }
        Some(_) => digits(value, 3),
        None => format!("{value:.3}"),
    }
}

fn whole(failures: f64) -> String {
    if failures < 10.0 { digits(failures, 2) } else { count(failures.round() as usize) }
}

pub(crate) fn scores(results: &BacktestResults) -> Table {
    let (backtest, units) = (&results.scores, units(results.horizon));
    let auc = |auc: Option<f64>| auc.map_or(UNKNOWN.to_owned(), |auc| format!("{auc:.3}"));
    let row = |model: &ModelScore| {
        [
            format!(
                "{}{}",
                model.name.label(),
                if model.name == backtest.default { " (default)" } else { "" }
            ),
            format!("{:.3}", model.log_score),
            gain(model.gain, model.gain_error),
            model.expected_failures.map_or(UNKNOWN.to_owned(), whole),
            auc(model.stocks.auc_within_days),
            format!("{:.3}", model.stocks.skill),
            auc(model.stocks.auc),
        ]
    };
    let caption = format!(
        "Scores over {} {units}, with a full fit every {}; higher is better. The log score is of the number of failures. The AUC within \
        {units} says how well stocks are ranked, where 0.5 is chance. Skill and the pooled AUC are of single stocks too, but mostly reward timing.",
        count(backtest.days),
        count(backtest.refit)
    );
    Table::new(
        caption,
        &[
            "Model",
            "Log score",
            "Gain over ingarch",
            "Failures expected",
            &format!("AUC within {units}"),
            "Skill",
            "Pooled AUC",
        ],
        backtest.models.iter().map(row),
    )
}

pub(crate) fn coverage(results: &BacktestResults) -> Table {
    let row = |name: &str, level: &Exceedances| {
        [
            name.to_owned(),
            percent(level.level),
            count(level.observed),
            format!("{:.1}", level.expected),
            bare_p_value(Some(level.p_value), None),
            bare_p_value(Some(level.clustering_p_value), None),
        ]
    };
    let (backtest, mut rows) = (&results.scores, Vec::new());
    for model in &backtest.models {
        rows.extend(model.coverage.iter().map(|level| row(model.name.label(), level)));
    }
    if let Some(within) = &backtest.within {
        let name =
            format!("{}, within {} days", backtest.default.label(), within.days * results.horizon);
        rows.extend(within.coverage.iter().map(|level| row(&name, level)));
    }
    Table::new(
        "How often the failures exceeded a forecast level. A low p-value means that it happened too often or too seldom, or in runs.",
        &["Model", "Level", "Exceeded", "Expected", "p, number", "p, runs"],
        rows,
    )
}

pub(crate) fn reliability(results: &BacktestResults) -> Table {
    let backtest = &results.scores;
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
