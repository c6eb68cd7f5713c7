//! Results as plain text.

use crate::document::{Block, Section, Table};
use crate::numbers::{count, digits, percent, range, round_count, with_error};
use crate::sections::{
    backtest, calibration, contagion, data, findings, fit, forecast, hazard, market, memory, nodes,
    summary,
};
use calibrate::Forecast;
use model::Outcome;
use panel::Tally;
use study::{
    Analysis, BacktestResults, CalibrationResults, FitResults, ForecastResults, FromStart,
    Inspection, NodeResult, Results,
};

const LINE_WIDTH: usize = 100;

fn plain(sections: impl IntoIterator<Item = Section>) -> String {
    let texts =
        sections.into_iter().flat_map(|section| section.blocks).filter_map(|block| match block {
            Block::Text(text) => Some(wrap(&text)),
            Block::Table(table) => Some(table.to_string()),
            Block::Legend(_) | Block::Figure(_) => None,
        });
    texts.collect::<Vec<String>>().join("\n")
}

fn wrap(text: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < LINE_WIDTH => {
                *line += &format!(" {word}")
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines.join("\n") + "\n"
}

/// The opening of a report.
pub fn findings(results: &Results) -> String {
    let lead = results.market.iter().flat_map(|(analysis, _)| findings::lead(analysis));
    plain([Section::new("")
        .with(lead)
        .with([summary::table(results.summary())])
        .with(findings::sentences(results))])
}

/// What is known of a market before its calibration.
pub fn first_look(analysis: &Analysis) -> String {
    plain([Section::new("").with([findings::falls(analysis), findings::tail(analysis)])])
}

/// The output of `cascades analyze`.
pub fn analysis(analysis: &Analysis) -> String {
    let lead = Section::new("")
        .with(findings::lead(analysis))
        .with([summary::table(&analysis.summary)])
        .with([findings::tail(analysis)])
        .with(contagion::conclusion(analysis));
    let tables = [
        market::statistics(analysis),
        fit::of_market(analysis),
        fit::tails(analysis.power_law.iter()),
        contagion::steps(analysis),
        contagion::thresholds(analysis),
        market::probabilities(analysis),
        market::largest_events(analysis),
        market::sectors(analysis),
        hazard::hazard_table(&analysis.hazard),
    ];
    let rest = Section::new("")
        .with([data::with_and_without(analysis)])
        .with(analysis.notes.iter().cloned());
    plain([lead.with(tables), memory::section(&analysis.conditional), rest])
}

/// What went in and what became of it, under each name.
pub fn account(tallies: &[(&str, &Tally)]) -> String {
    plain([data::account(tallies)])
}

/// The output of `cascades inspect`. `reading` says how the files were read.
pub fn inspection(inspection: &Inspection, reading: &[String]) -> String {
    let panel = inspection.panel;
    let unit = if panel.horizon == 1 {
        "days".to_owned()
    } else {
        format!("periods of {} days", panel.horizon)
    };
    let size = format!(
        "The panel has {} stock(s) and {} {unit} with returns, from {} to {}.",
        count(panel.stocks),
        count(panel.days),
        panel.first_date,
        panel.last_date
    );
    let clean = data::warnings(inspection, 0).is_empty().then(|| {
        "The checks found nothing wrong. They cannot tell every fund or bond from a stock."
            .to_owned()
    });
    plain([
        Section::new("").with(data::gravest_warnings(inspection)),
        data::section(inspection, &[reading, &[size]].concat(), [usize::MAX; 2]).with(clean),
    ])
}

/// The output of `cascades calibrate`.
pub fn calibration(results: &CalibrationResults) -> String {
    plain([
        Section::new("").with([summary::table(&results.summary)]),
        calibration::section(results, None)
            .with([hazard::model_hazards(results)])
            .with(hazard::in_sigmas(results)),
    ])
}

/// The output of `cascades forecast`, with the chances of `at_least` these failures among the usual ones.
pub fn forecast(results: &ForecastResults, at_least: &[usize]) -> String {
    plain([forecast::section(results, at_least)])
}

/// The output of `cascades backtest`.
pub fn backtest(results: &BacktestResults) -> String {
    let tables =
        [backtest::scores, backtest::coverage, backtest::reliability].map(|table| table(results));
    plain([Section::new("")
        .with(backtest::record(results))
        .with(tables)
        .with(results.notes.iter().cloned())])
}

/// The output of `cascades compare`.
pub fn comparison(found: &study::Comparison) -> String {
    plain([crate::sections::comparison::section(found)])
}

/// The output of `cascades fit`.
pub fn fit(results: &FitResults) -> String {
    let kind = if results.power_law.discrete { "discrete" } else { "continuous" };
    let intervals = results.intervals.iter().flat_map(|found| {
        [("exponent", found.exponent), ("x_min", found.x_min), ("tail size", found.n_tail)]
    });
    let intervals = Table::new(
        "Bootstrap intervals.",
        &["Quantity", "95% interval"],
        intervals.map(|(name, ends)| [name.to_owned(), range(Some(ends))]),
    );
    let classical = results.as_independent.as_deref().unwrap_or(results);
    let ordered = if results.as_independent.is_some() { &results.alternatives[..] } else { &[] };
    let section = Section::new("")
        .with([format!("The data were treated as {kind}.")])
        .with([
            fit::ordered(&results.power_law),
            fit::tails([&classical.power_law].into_iter()),
            intervals,
            fit::rivals(&classical.alternatives, ordered),
        ])
        .with(fit::cross_check(&results.power_law))
        .with([&results.verdict].into_iter().chain(&results.notes).cloned());
    plain([section])
}

/// The output of `cascades simulate --start`.
#[doc(hidden)]
pub fn trials(
    outcome: &Outcome,
    start: &FromStart,
    nodes: &[NodeResult],
    notes: &[String],
) -> String {
    plain([nodes::of_trials(outcome, start, nodes).with(notes.iter().cloned())])
}

/// The output of `cascades simulate`.
pub fn simulation(outcome: &Outcome, forecast: Option<&Forecast>, notes: &[String]) -> String {
    simulation_by_node(outcome, forecast, &[], notes)
}

/// The same, with the leading `nodes`.
#[doc(hidden)]
pub fn simulation_by_node(
    outcome: &Outcome,
    forecast: Option<&Forecast>,
    nodes: &[NodeResult],
    notes: &[String],
) -> String {
    // Below this a fragility has decayed away, and its digits say only for how long.
    const NEGLIGIBLE_FRAGILITY: f64 = 1e-20;
    let fragility =
        if outcome.mean_fragility < NEGLIGIBLE_FRAGILITY { 0.0 } else { outcome.mean_fragility };
    let errors = outcome.errors;
    let statistics = [
        ("mean size", outcome.mean_size.into(), None),
        ("P(F)", outcome.p_f.into(), errors.p_f),
        ("P(F|F), mean over nodes", outcome.p_f_given_f, errors.p_f_given_f),
        ("lag-1 autocorrelation", outcome.autocorrelation, errors.autocorrelation),
        ("mean duration, in waves", outcome.mean_duration(), None),
        ("mean fragility", fragility.into(), None),
    ];
    let chains = match outcome.chains {
        1 => "one chain,".to_owned(),
        several => format!("{several} chains, each"),
    };
    let caption = format!(
        "{} step{} in {chains} after a burn-in of {}.",
        round_count(outcome.steps),
        if outcome.steps == 1 { "" } else { "s" },
        count(outcome.burn_in)
    );
    let statistics = Table::new(
        caption,
        &["Statistic", if outcome.chains > 1 { "Value ± standard error" } else { "Value" }],
        statistics.map(|(name, value, error)| [name.to_owned(), with_error(value, error)]),
    );
    let edges: Vec<u64> =
        [0, 1, 2].into_iter().chain((1..10).map(|power| 10_u64.pow(power))).collect();
    let shares = edges.windows(2).filter_map(|edge| {
        let steps: u64 = outcome
            .sizes
            .iter()
            .filter(|(size, _)| (edge[0]..edge[1]).contains(size))
            .map(|(_, steps)| steps)
            .sum();
        let sizes = if edge[1] == edge[0] + 1 {
            count(edge[0])
        } else {
            format!("{} to {}", count(edge[0]), count(edge[1] - 1))
        };
        (steps > 0).then(|| [sizes, digits(steps as f64 / outcome.steps as f64, 4)])
    });
    let snapshots = outcome.snapshots.iter().flat_map(|snapshot| {
        snapshot
            .bins
            .iter()
            .map(|&(value, share)| [count(snapshot.step), digits(value, 3), digits(share, 3)])
    });
    let answer = forecast.map(|forecast| {
        let unit = if forecast.horizon == 1 {
            "day".to_owned()
        } else {
            format!("{}-day period", forecast.horizon)
        };
        let question = format!(
            "a {unit} with {} or more failures within {} trading days",
            forecast.at_least, forecast.within
        );
        match forecast.probability {
            0.0 => format!(
                "In {} simulated stretches, this model never had {question}.",
                count(forecast.periods)
            ),
            1.0 => format!(
                "In {} simulated stretches, this model always had {question}.",
                count(forecast.periods)
            ),
            chance => format!(
                "In this model, the chance of {question} is {} ± {}, from {} simulated stretches.",
                percent(chance),
                percent(forecast.error),
                count(forecast.periods)
            ),
        }
    });
    let tables = [
        statistics,
        Table::new("Cascade sizes.", &["S", "Share of steps"], shares),
        nodes::of_run(nodes),
        Table::new("Fragilities.", &["Step", "Fragility", "Share of nodes"], snapshots),
    ];
    plain([Section::new("").with(answer).with(tables).with(notes.iter().cloned())])
}
