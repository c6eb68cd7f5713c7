//! Is it contagion? The test for a step at the threshold, in words.

use crate::document::{Section, Table};
use crate::figures::contagion as figures;
use crate::numbers::{UNKNOWN, bare_p_value, count, p_value, to_decimals, with_error};
use contagion::{Contagion, Finding, Obstacle, PeerGroup};
use study::Analysis;

pub(crate) const TITLE: &str = "Contagion";

const METHOD: &str = "If failing is what spreads, the other stocks' fate must step as one stock's fall crosses H. Common factors \
    and volatility give a smooth curve. So falls just past H are set against falls just short of it.";
const BLIND_SPOTS: &str = "This test cannot see contagion that has no threshold, that comes and goes within the day, or that is \
    a weak push on a whole sector.";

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
            "The exchange seems to limit a day's fall, and such a limit makes steps of its own near this threshold.".to_owned()
        }
        Obstacle::TooFewFalls => format!(
            "Falls near the threshold are too few, or too much alike: {} short of it and {} past it. Each side needs falls of varied sizes on 50 days.",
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
            "Rises show a step, which contagion by failure would not give, so a step in falls would prove nothing. Price limits and stocks that are listed twice can do that, and chance does once in 100 times.".to_owned()
        }
        _ => "No step is seen, but contagion could cause half of these failures and still go unseen.".to_owned(),
    }
}

/// The grounds of the verdict.
pub(crate) fn grounds(found: &Contagion) -> String {
    if let Some(reason) = found.reason {
        return obstacle(reason, found.falls);
    }
    let p = found.p_value.map_or(String::new(), |p| format!(" ({})", p_value(p, None)));
    let bound = found.share_at_most.map_or(String::new(), |share| {
        format!(" Contagion of the paper's kind, at this threshold, causes at most {} of failures (95% bound).", at_most(share))
    });
    if found.verdict == Finding::Found {
        format!(
            "Other stocks fare worse by a step as a fall crosses the threshold{p}. Chance alone gives this verdict up to once in 20 times.{bound}"
        )
    } else {
        format!(
            "Other stocks' fate shows no step for the worse as a fall crosses the threshold{p}.{bound}"
        )
    }
}

/// The verdict with its grounds, and what it leaves open.
pub(crate) fn conclusion(analysis: &Analysis) -> Option<String> {
    let found = analysis.contagion.as_ref()?;
    let limits = if found.verdict == Finding::NotFound { BLIND_SPOTS } else { "" };
    Some(
        format!("Is it contagion? {}. {} {limits}", answer(found), grounds(found))
            .trim_end()
            .to_owned(),
    )
}

pub(crate) fn steps(analysis: &Analysis) -> Table {
    let mut rows = Vec::new();
    let mut caption = String::new();
    if let Some(found) = &analysis.contagion {
        let row = |name: &str, step: Option<f64>, error: Option<f64>, expected: &str| {
            [name.to_owned(), with_error(step, error), expected.to_owned()]
        };
        if found.step.is_some() {
            rows.push(row("other failures, counted up to 3", found.step, found.error, "positive"));
        }
        for own in &found.peers {
            let when = if own.days_later == 0 { "that day" } else { "the next day" };
            let [step, error] = [own.step.step, own.step.error].map(|share| Some(100.0 * share));
            rows.push(row(&format!("peers' return {when}, in points"), step, error, "negative"));
        }
        if let Some(rises) = found.rises {
            rows.push(row("other rises, as a rise crosses it", rises.step, rises.error, "none"));
        }
        let peers = match found.peer_group {
            PeerGroup::Sector => "the rest of its sector",
            _ => "the stocks most correlated with it",
        };
        caption = format!(
            "The steps as a stock's fall crosses the threshold, from {} falls short of it and {} past it. Its peers are {peers}.",
            count(found.falls[0]),
            count(found.falls[1])
        );
    }
    Table::new(caption, &["Outcome", "Step ± standard error", "With contagion"], rows)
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
        let (scale, unit) = figures::unit(analysis);
        let threshold = format!("{}{unit}", (1e3 * scale * row.threshold).round() / 1e3);
        [threshold, row.step.map_or(UNKNOWN.to_owned(), |step| to_decimals(step, 2)), interval]
    });
    Table::new(
        "The step in other failures at other thresholds. The intervals are so wide that all hold together, at 95%.",
        &["Threshold", "Step", "Interval"],
        rows,
    )
}

pub(crate) fn section(analysis: &Analysis) -> Section {
    let Some(found) = &analysis.contagion else { return Section::new(TITLE) };
    let rises = found.rises.map(|rises| bare_p_value(Some(rises.p_value), None));
    let check = rises.map(|p| {
        format!("As a check, the same test is run on rises, where there should be no step. Its p-value there is {p}, and 0.01 or less voids the verdict.")
    });
    Section::new(TITLE)
        .with([
            format!("{}. {}", answer(found), grounds(found)),
            METHOD.to_owned(),
            BLIND_SPOTS.to_owned(),
        ])
        .with(check)
        .with([figures::step(analysis, found), figures::thresholds(analysis, found)])
        .with([steps(analysis), thresholds(analysis).folded("The step at other thresholds")])
}
