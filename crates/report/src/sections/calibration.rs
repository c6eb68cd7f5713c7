//! The calibration and its scorecards.

use super::models::Appearance;
use crate::chart::Figure;
use crate::document::{Section, Table};
use crate::figures::calibration as figures;
use crate::numbers::{UNKNOWN, count, counted, digits, percent, range};
use calibrate::ScoredModel;
use calibrate::{MarketFit, Score, Scorecard, SizedFit};
use study::CalibrationResults;

pub(crate) const TITLE: &str = "Calibration";
const VOLATILITY_ALONE: &str = "The markets of volatility alone keep the real volatilities, and those with factors each day's real market move, \
    with whatever caused it. So neither a match nor a miss says whether there is contagion.";

fn name(card: &Scorecard) -> &'static str {
    ScoredModel::named(&card.model).title()
}

pub(crate) fn conclusion(results: &CalibrationResults) -> String {
    let mut sentences = Vec::new();
    if let Some(fit) = &results.memory {
        let interval = results
            .memory_interval
            .map_or(String::new(), |ends| format!(" (95% interval {})", range(Some(ends))));
        sentences.push(format!(
            "At N = {} the paper's model gives P(F|F) = {} at α = {}{interval}.",
            count(fit.model.nodes),
            digits(fit.target, 3),
            digits(fit.alpha, 3)
        ));
    }
    sentences.extend(results.at_market_size.map(|fit| {
        let triggers = match fit.parameters.trigger_chance {
            1.0 => "one trigger a day".to_owned(),
            chance => format!("a trigger on {} of days", percent(chance)),
        };
        format!(
            "At the market's {} it is fitted with α = {}, β = {} and {triggers}.",
            counted(fit.nodes, "stock"),
            digits(fit.parameters.alpha, 2),
            digits(fit.parameters.beta, 2)
        )
    }));
    if let Some(fit) = &results.on_network {
        let interval = results
            .interval
            .map_or(String::new(), |ends| format!(" (95% interval {})", range(Some(ends))));
        let lead = if fit.is_close() {
            "On the network it is fitted with"
        } else {
            "On the network it misses P(F) or P(F|F) by over a tenth, and comes nearest with"
        };
        sentences.push(format!(
            "{lead} α = {}{interval} and β = {}.",
            digits(fit.parameters.alpha, 2),
            digits(fit.parameters.beta, 2)
        ));
    }
    for card in results
        .scorecards
        .iter()
        .filter(|card| ScoredModel::named(&card.model) != ScoredModel::Independent)
    {
        let ((fitted, of_fitted), (others, of_others)) = (card.tally(true), card.tally(false));
        sentences.push(format!("{}, at the market's own size, has {fitted} of {of_fitted} main statistics and {others} of {of_others} others within its 95% range.", name(card)));
    }
    sentences.join(" ")
}

pub(crate) fn section(results: &CalibrationResults, raster: Option<Figure>) -> Section {
    let memory = results.memory.iter().map(|fit| {
        let model = format!(
            "N = {}, β = {}, λ = {}",
            count(fit.model.nodes),
            fit.model.beta,
            fit.model.lambda
        );
        [
            model,
            digits(fit.alpha, 3),
            range(results.memory_interval),
            digits(fit.target, 3),
            digits(fit.achieved, 3),
        ]
    });
    let caution = "A value in range shows only that the model could have given it. Compare the width of the range with the data's own interval: \
        a wide range is easy to fall in.";
    Section::new(TITLE)
        .with([conclusion(results)])
        .with([figures::calibration(results)])
        .with(raster)
        .with([figures::scorecard(results)])
        .with([Table::new(
            "The paper's model at its own size, with α solved by simulation.",
            &["Model", "α", "95% interval", "Target P(F|F)", "Achieved"],
            memory,
        )])
        .with(results.at_market_size.iter().map(|fit| matches(fit, "at the market's size")))
        .with(results.on_network.iter().map(|fit| matches(fit, "on the network")))
        .with(results.market.iter().map(parameters))
        .with([true, false].map(|fitted| scorecards(&results.scorecards, fitted, "the models")))
        .with([true, false].map(|main| {
            scorecards(&results.without_contagion, main, "what volatility alone gives")
        }))
        .with((!results.without_contagion.is_empty()).then(|| VOLATILITY_ALONE.to_owned()))
        .with(results.market.is_some().then(|| caution.to_owned()))
        .with(results.notes.iter().cloned())
}

fn matches(fit: &SizedFit, setting: &str) -> Table {
    Table::new(
        format!("The paper's model {setting}, in a long simulation on fresh random numbers."),
        &["Statistic", "Market", "Model"],
        [("P(F)", fit.p_f), ("P(F|F), mean over stocks", fit.p_f_given_f)].map(|(name, found)| {
            [name.to_owned(), digits(found.target, 3), digits(found.achieved, 3)]
        }),
    )
}

fn scorecards(cards: &[Scorecard], fitted: bool, subject: &str) -> Table {
    let judged = |score: &Score| {
        let mark = score.in_range.map_or("", |inside| if inside { "✓ " } else { "✗ " });
        format!(
            "{mark}{}{}",
            score.low.zip(score.high).map_or(UNKNOWN.to_owned(), |ends| range(Some(ends.into()))),
            if score.fitted { " *" } else { "" }
        )
    };
    let first = cards.first().map_or(&[][..], |card| &card.scores);
    let rows = first
        .iter()
        .enumerate()
        .filter(|(_, score)| score.name.is_fitted() == fitted && score.observed.is_some())
        .map(|(index, score)| {
            let lead = [
                score.name.label().to_owned(),
                digits(score.observed, 3),
                range(score.data_interval),
            ];
            lead.into_iter()
                .chain(cards.iter().filter_map(|card| card.scores.get(index)).map(judged))
                .collect::<Vec<String>>()
        });
    let which = if fitted { "The main statistics" } else { "Statistics that are never fitted" };
    let stars = if fitted && cards.iter().any(|card| card.scores.iter().any(|score| score.fitted)) {
        " A star marks what a model was fitted to. The ranges take the fitted parameters as exact."
    } else {
        ""
    };
    let histories = count(cards.iter().map(|card| card.histories).min().unwrap_or(0));
    let caption = format!(
        "{which}: the 95% ranges of {subject}, over {histories} or more histories with the data's own stocks and days.{stars}"
    );
    let headings: Vec<&str> = ["Statistic", "Observed", "Data's 95% interval"]
        .into_iter()
        .chain(cards.iter().map(name))
        .collect();
    Table::new(caption, &headings, rows)
        .folded(format!("Scorecard of {subject}: {}", which.to_lowercase()))
}

fn parameters(fit: &MarketFit) -> Table {
    let rows = fit.estimates.iter().map(|estimate| {
        let pinned = if estimate.identified { "yes" } else { "no" };
        [
            estimate.name.clone(),
            digits(estimate.value, 3),
            range(Some(estimate.interval)),
            range(Some(estimate.range)),
            pinned.to_owned(),
        ]
    });
    let caption = format!(
        "The market model, with λ = {}. Its means miss the data by a sum of {} squared standard errors. Each interval takes the \
        model as true, and lets the other parameters vary. It ends with the range, which leaves out β = 0, so it is no test \
        of contagion. A parameter is pinned down only if its interval spans under half of the range, on the scale that was searched.",
        fit.parameters.lambda,
        digits(fit.distance, 2)
    );
    Table::new(
        caption,
        &["Parameter", "Value", "95% interval", "Range searched", "Pinned down"],
        rows,
    )
    .folded("The market model's parameters")
}
