//! The opening sentences.

use super::{calibration, data, memory, summary};
use crate::numbers::{count, counted, digits, fall, p_value, percent, range, with_error};
use chrono::Datelike;
use study::{Analysis, Claim, Details, Quantity, Results, Verdict};

/// What comes before the summary.
pub(crate) fn lead(analysis: &Analysis) -> Vec<String> {
    let mut paragraphs = data::gravest_warnings(&analysis.inspection);
    paragraphs.push(falls(analysis));
    paragraphs
}

/// What comes after it.
pub(crate) fn sentences(results: &Results) -> Vec<String> {
    let mut paragraphs = Vec::new();
    if let Some((analysis, details)) = &results.market {
        paragraphs.extend([
            tail(analysis) + &better_rivals(analysis, details),
            together(analysis),
            memory::conclusion(&analysis.conditional),
        ]);
        paragraphs.extend(super::contagion::conclusion(analysis));
    }
    paragraphs.extend(results.calibration.iter().map(calibration::conclusion));
    paragraphs.extend(results.forecast.iter().map(super::forecast::conclusion));
    paragraphs.extend(super::beyond::variants_in_words(results));
    paragraphs.extend(super::beyond::phases_in_words(&results.beyond.onsets));
    paragraphs.extend(results.beyond.scaling.iter().map(super::beyond::scaling_in_words));
    paragraphs.extend(results.beyond.scaling_refused.iter().map(super::beyond::refusal_in_words));
    paragraphs.extend(super::beyond::memory_in_words(&results.beyond.memory));
    paragraphs.extend((!results.claims.is_empty()).then(|| tally(&results.claims)));
    if let Some((analysis, _)) = &results.market {
        paragraphs.extend(results.is_bundled.then(|| period_of_the_bundle(analysis)));
        paragraphs.extend(data::suspects(&analysis.inspection));
        paragraphs.extend(analysis.notes.iter().cloned());
    }
    paragraphs.extend(results.notes.iter().cloned());
    paragraphs
}

pub(crate) fn period_of_the_bundle(analysis: &Analysis) -> String {
    let panel = analysis.inspection.panel;
    format!(
        "These figures are for {}-{} and the paper's for 1992-2010, so they need not agree. \
        The bundled panel, like the paper's, holds only stocks that survived its whole period.",
        panel.first_date.year(),
        panel.last_date.year()
    )
}

pub(crate) fn falls(analysis: &Analysis) -> String {
    let (panel, failures) = (analysis.inspection.panel, &analysis.failures);
    let unit = if panel.horizon == 1 {
        "trading days".to_owned()
    } else {
        format!("periods of {} trading days, each called a day below,", panel.horizon)
    };
    let mut text = format!(
        "Among {} over {} {unit} from {} to {}, there {} falls of more than {}. Days without a failure were {} of all.",
        counted(panel.stocks, "stock"),
        count(panel.days),
        panel.first_date,
        panel.last_date,
        match failures.count {
            1 => "was 1 failure. Failures are".to_owned(),
            many => format!("were {} failures:", count(many)),
        },
        fall(failures.rule()),
        percent(failures.quiet_share)
    );
    text.extend(failures.largest.iter().map(|event| {
        format!(" The most on one day was {}, on {}.", count(event.size), event.date)
    }));
    text
}

pub(crate) fn tail(analysis: &Analysis) -> String {
    let Some(tail) = &analysis.power_law else { return String::new() };
    let sizes = format!(
        "The sizes of the {} days with {} or more failures",
        count(tail.n_tail),
        tail.x_min
    );
    let exponent = digits(tail.exponent, 3);
    if let Some(objection) = &tail.objection {
        return format!("{sizes} are fitted best by an exponent of {exponent}. {objection}");
    }
    let test = tail.ordered.map_or(tail.p_value, |tests| tests.goodness.p_value);
    let interval = summary::interval(&analysis.summary, Quantity::Exponent);
    let interval =
        interval.map_or(String::new(), |ends| format!(" (95% interval {})", range(Some(ends))));
    let law = format!("a power law with exponent {exponent}{interval}");
    let basis = if tail.ordered.is_some() {
        "allowing for dependence between days"
    } else {
        "taking the days as independent"
    };
    match test.map(|p| (p > 0.1, p_value(p, Some(tail.resamples)))) {
        Some((true, p)) => format!("{sizes} are consistent with {law}: {p}, {basis}."),
        Some((false, p)) => {
            format!("{sizes} are fitted best by {law}, but that law is rejected: {p}, {basis}.")
        }
        None => format!("{sizes} are fitted best by {law}; the fit was not tested."),
    }
}

pub(crate) fn better_rivals(analysis: &Analysis, details: &Details) -> String {
    let rivals = if details.ordered_alternatives.is_empty() {
        &details.alternatives
    } else {
        &details.ordered_alternatives
    };
    let better = rivals
        .iter()
        .filter(|rival| rival.winner() == powerlaw::Winner::Rival && analysis.power_law.is_some());
    better
        .map(|rival| {
            format!(" The {} fits better ({}).", rival.label(), p_value(rival.p_value, None))
        })
        .collect()
}

pub(crate) fn together(analysis: &Analysis) -> String {
    let mut text = String::new();
    let found = &analysis.correlation;
    // One event gives no error, and its mean says nothing of the market.
    if let (Some(all), Some(co_failing), Some(error)) =
        (found.all, found.co_failing_on_other_days, found.co_failing_on_other_days_error)
    {
        text += &format!(
            "Without the day on which they do so, stocks that fail together have a mean correlation of {}, against {} for all pairs. {}",
            with_error(co_failing, Some(error)),
            digits(all, 2),
            data::corrupt_dates_in_use(&analysis.inspection)
        );
    }
    let larger: Vec<_> = analysis.sectors.iter().flatten().filter(|row| row.size > 3).collect();
    if !larger.is_empty() {
        let significant = larger.iter().filter(|row| row.p_value <= 0.05).count();
        text += &format!(
            "Of the {} event sizes above 3, {significant} span fewer sectors than random stocks do, at the 5% level.",
            larger.len()
        );
    }
    text.trim_end().to_owned()
}

fn tally(claims: &[Claim]) -> String {
    let with = |verdict: Verdict| claims.iter().filter(|claim| claim.verdict == verdict).count();
    format!(
        "Of {} checks on the paper's quantitative claims, {} are reproduced, {} differ and {} cannot be tested here.{}",
        claims.len(),
        with(Verdict::Reproduced),
        with(Verdict::Differs),
        with(Verdict::NotTestable),
        super::claims::without_evidence(claims)
    )
}
