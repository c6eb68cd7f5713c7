//! Is it contagion? The test for a step at the threshold, in words.

use crate::document::{Section, Table};
use crate::figures::contagion as figures;
use crate::numbers::{UNKNOWN, bare_p_value, count, p_value, some_of, to_decimals, with_error};
use contagion::{Contagion, Finding, Obstacle, Outcome, PeerGroup};
use study::Analysis;

pub(crate) const TITLE: &str = "Contagion";

const METHOD: &str = "If failing is what spreads, the other stocks' fate must step as one stock's fall crosses H. Common factors \
    and volatility give a smooth curve. So falls just past H are set against falls just short of it, in three tests.";
const BLIND_SPOTS: &str = "This test cannot see contagion that has no threshold, that comes and goes within the day, or that is \
    a weak push on a whole sector. It can also miss contagion that acts mainly on crash days, that comes from stocks outside \
    these prices, or that switches on at another threshold or horizon.";

/// The verdict in a few words.
pub(crate) fn answer(found: &Contagion) -> &'static str {
    match found.verdict {
        Finding::Found => "There is a sign of it",
        Finding::NotFound => "No sign of it",
        Finding::NotTestable => "These prices cannot tell",
    }
}

/// A bound is rounded up, so that it stays one.
fn at_most(share: f64) -> String {
    format!("{}%", (100.0 * share).ceil())
}

fn obstacle(reason: Obstacle, [short, past]: [usize; 2]) -> String {
    match reason {
        Obstacle::PriceLimit => {
            "Falls pile up as they do at an exchange's price limit. A limit makes steps of its own, and this one is not well beyond the threshold.".to_owned()
        }
        Obstacle::TooFewFalls => format!(
            "After the first 60 days, which only start the volatilities, falls near the threshold are too few or too much alike: {} short of it and {} past it. Each side needs falls of varied sizes on 50 days.",
            count(short),
            count(past)
        ),
        Obstacle::PileOfFalls => {
            "Falls pile up at one size near the threshold, as under a price limit or with coarse ticks, and that makes steps of its own.".to_owned()
        }
        Obstacle::TooFewRises => {
            "Too few rises are as large as the threshold, so the test cannot be checked on them.".to_owned()
        }
        Obstacle::StepInRises => {
            "Rises show a step, which contagion by failure would not give, so a step in falls would prove nothing. A price limit can do that, and chance does once in 100 times.".to_owned()
        }
        _ => "No step is seen, but contagion could cause half of these failures and still go unseen.".to_owned(),
    }
}

/// The grounds of the verdict.
pub(crate) fn grounds(analysis: &Analysis, found: &Contagion) -> String {
    let p =
        found.p_value.map_or(String::new(), |p| format!("{} over three tests", p_value(p, None)));
    let mut text = match (found.reason, found.found_in) {
        (Some(reason), _) => obstacle(reason, found.falls),
        (None, None) => format!(
            "Other stocks' fate takes no step for the worse as a fall crosses the threshold ({p})."
        ),
        (None, Some(outcome)) => {
            let what = match outcome {
                Outcome::OtherFailures => "more other stocks fail".to_owned(),
                Outcome::PeersThatDay => "its peers fall further".to_owned(),
                _ => format!("its peers fall further in the next {}", period(analysis)),
            };
            format!(
                "As a stock's fall crosses the threshold, {what}, by a step ({p}). Chance alone gives this verdict about once in 20 times."
            )
        }
    };
    if let Some(share) = found.share_at_most {
        text += &format!(
            " The paper's kind of contagion, if as strong on calm days as in crashes, causes at most {} of these failures (95% bound).",
            at_most(share)
        );
    }
    let elsewhere = found.thresholds.iter().filter(|row| row.low > Some(0.0));
    let elsewhere: Vec<String> = elsewhere.map(|row| written(analysis, row.threshold)).collect();
    if found.verdict == Finding::NotFound && !elsewhere.is_empty() {
        text += &format!(
            " But there is a step at {}, which is worth testing as the threshold.",
            elsewhere.join(" and ")
        );
    }
    text
}

fn period(analysis: &Analysis) -> &'static str {
    if analysis.inspection.panel.horizon == 1 { "day" } else { "period" }
}

fn written(analysis: &Analysis, threshold: f64) -> String {
    let (scale, unit) = figures::unit(analysis);
    format!("{}{unit}", (1e3 * scale * threshold).round() / 1e3)
}

fn twins(found: &Contagion) -> Option<String> {
    (!found.twins.is_empty()).then(|| {
        format!(
            "Stocks that are near copies of others are left out of this test: {}.",
            some_of(&found.twins, 10)
        )
    })
}

/// The verdict with its grounds, and what it leaves open.
pub(crate) fn conclusion(analysis: &Analysis) -> Option<String> {
    let found = analysis.contagion.as_ref()?;
    let mut sentences =
        vec![format!("Is it contagion? {}.", answer(found)), grounds(analysis, found)];
    if found.verdict == Finding::NotFound {
        sentences.push(BLIND_SPOTS.to_owned());
    }
    sentences.extend(twins(found));
    Some(sentences.join(" "))
}

pub(crate) fn steps(analysis: &Analysis) -> Table {
    let mut rows = Vec::new();
    let mut caption = String::new();
    if let Some(found) = &analysis.contagion {
        let row = |name: &str, step: Option<f64>, error: Option<f64>, expected: &str| {
            [name.to_owned(), with_error(step, error), expected.to_owned()]
        };
        if found.step.is_some() {
            rows.push(row("other failures, counted up to 3", found.step, found.error, "above 0"));
        }
        for own in &found.peers {
            let when = if own.days_later == 0 { "that" } else { "the next" };
            let name = format!("peers' return {when} {}, in points", period(analysis));
            let [step, error] = [own.step.step, own.step.error].map(|share| Some(100.0 * share));
            rows.push(row(&name, step, error, "below 0"));
        }
        if let Some(rises) = &found.rises {
            rows.push(row("other rises, as a rise crosses it", rises.step, rises.error, "0"));
        }
        let peers = match found.peer_group {
            PeerGroup::Sector => "the rest of its sector",
            _ => "the stocks most correlated with it",
        };
        caption = format!(
            "The steps as a stock's fall crosses the threshold, from {} falls short of it and {} past it, after the first 60 {}s. Its peers are {peers}.",
            count(found.falls[0]),
            count(found.falls[1]),
            period(analysis)
        );
    }
    Table::new(caption, &["Outcome", "Step ± standard error", "Contagion would give"], rows)
}

pub(crate) fn thresholds(analysis: &Analysis) -> Table {
    let all = analysis.contagion.iter().flat_map(|found| &found.thresholds);
    let is_any_measured = all.clone().any(|row| row.step.is_some());
    let rows = all.filter(|_| is_any_measured).map(|row| {
        let interval = match (row.low.zip(row.high), row.reason) {
            (Some((low, high)), _) => [low, high].map(|end| to_decimals(end, 2)).join(" to "),
            (_, Some(Obstacle::PriceLimit)) => "too near a price limit".to_owned(),
            (_, Some(Obstacle::PileOfFalls)) => "falls pile up near it".to_owned(),
            (_, Some(Obstacle::TooFewFalls)) => "too few falls near it".to_owned(),
            _ => "the outcome never varies".to_owned(),
        };
        let threshold = written(analysis, row.threshold);
        [threshold, row.step.map_or(UNKNOWN.to_owned(), |step| to_decimals(step, 2)), interval]
    });
    Table::new(
        "The step in other failures at other thresholds. The intervals allow for there being many: all hold at once about 19 times in 20.",
        &["Threshold", "Step", "Interval"],
        rows,
    )
}

pub(crate) fn section(analysis: &Analysis) -> Section {
    let Some(found) = &analysis.contagion else { return Section::new(TITLE) };
    let rises = found.rises.as_ref().map(|rises| bare_p_value(Some(rises.p_value), None));
    let check = rises.map(|p| {
        format!("As a check, the same three tests are run on rises, where there should be no step. Their overall p-value is {p}, and 0.01 or less voids the verdict.")
    });
    Section::new(TITLE)
        .with([
            format!("{}. {}", answer(found), grounds(analysis, found)),
            METHOD.to_owned(),
            BLIND_SPOTS.to_owned(),
        ])
        .with(check)
        .with(twins(found))
        .with([figures::step(analysis, found), figures::thresholds(analysis, found)])
        .with([steps(analysis), thresholds(analysis).folded("The step at other thresholds")])
}
