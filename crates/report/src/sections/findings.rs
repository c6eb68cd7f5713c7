//! The opening sentences.

use super::{calibration, data, memory};
use crate::numbers::{count, digits, percent, range};
use calibrate::Statistic;
use chrono::Datelike;
use study::{Analysis, Claim, Details, Results, Verdict};

pub(crate) fn sentences(results: &Results) -> Vec<String> {
    let mut paragraphs = Vec::new();
    if let Some((analysis, details)) = &results.market {
        paragraphs.extend(data::gravest_warnings(&analysis.inspection));
        paragraphs.extend([
            falls(analysis),
            tail(analysis) + &caveats(analysis, details),
            together(analysis),
            memory::conclusion(&analysis.conditional),
        ]);
    }
    paragraphs.extend(results.calibration.iter().map(calibration::conclusion));
    paragraphs.extend((!results.claims.is_empty()).then(|| tally(&results.claims)));
    if let Some((analysis, _)) = &results.market {
        let panel = analysis.inspection.panel;
        let (first, last) = (panel.first_date.year(), panel.last_date.year());
        if results.is_bundled {
            paragraphs.push(format!(
                "The bundled panel covers {first}-{last} and the paper 1992-2010, so the market figures need not agree. \
                Both hold only stocks that survived their whole period."
            ));
        }
        paragraphs.extend(data::suspects(&analysis.inspection));
        paragraphs.extend(analysis.notes.iter().cloned());
    }
    paragraphs.extend(results.notes.iter().cloned());
    paragraphs
}

pub(crate) fn falls(analysis: &Analysis) -> String {
    let (panel, failures) = (analysis.inspection.panel, &analysis.failures);
    let unit = if panel.horizon == 1 {
        "trading days".to_owned()
    } else {
        format!("periods of {} trading days, each called a day below,", panel.horizon)
    };
    let mut text = format!(
        "Among {} stocks over {} {unit} from {} to {}, there were {} failures: falls of more than {}. No stock failed on {} of days.",
        count(panel.stocks),
        count(panel.days),
        panel.first_date,
        panel.last_date,
        count(failures.count),
        percent(failures.threshold),
        percent(failures.quiet_share)
    );
    text.extend(
        failures
            .largest
            .iter()
            .map(|event| format!(" On the worst day, {}, {} did.", event.date, count(event.size))),
    );
    text
}

fn tail(analysis: &Analysis) -> String {
    let Some(tail) = &analysis.power_law else { return String::new() };
    let law = format!(
        "a power law with exponent {} ± {}",
        digits(tail.exponent, 3),
        digits(tail.exponent_sd, 1)
    );
    let sizes = format!(
        "The sizes of the {} days with {} or more failures",
        count(tail.n_tail),
        tail.x_min
    );
    match tail.p_value {
        Some(p) if p > 0.1 => format!("{sizes} are consistent with {law} (p = {p:.2})."),
        Some(p) => {
            format!("{sizes} are fitted best by {law}, but that law is rejected (p = {p:.3}).")
        }
        None => format!("{sizes} are fitted best by {law}; the fit was not tested."),
    }
}

fn caveats(analysis: &Analysis, details: &Details) -> String {
    let interval = analysis.interval(Statistic::Exponent).map(|ends| {
        format!(
            " Since days are not independent, the exponent's 95% interval is {}.",
            range(Some(ends))
        )
    });
    let better = details.alternatives.iter().filter(|rival| rival.favours() == "rival");
    interval
        .into_iter()
        .chain(
            better.map(|rival| {
                format!(" The {} fits better (p = {:.2}).", rival.label(), rival.p_value)
            }),
        )
        .collect()
}

fn together(analysis: &Analysis) -> String {
    let mut text = String::new();
    if let (Some(all), Some(co_failing)) =
        (analysis.correlation.all, analysis.correlation.co_failing)
    {
        text += &format!(
            "Stocks that fail together have a mean correlation of {co_failing:.2}, against {all:.2} for all pairs. "
        );
    }
    let larger: Vec<_> = analysis.sectors.iter().flatten().filter(|row| row.size > 3).collect();
    if !larger.is_empty() {
        let significant = larger.iter().filter(|row| row.p_value <= 0.05).count();
        text += &format!(
            "Failures span significantly fewer sectors than chance would give at {significant} of the {} event sizes above 3.",
            larger.len()
        );
    }
    text.trim_end().to_owned()
}

fn tally(claims: &[Claim]) -> String {
    let with = |verdict: Verdict| claims.iter().filter(|claim| claim.verdict == verdict).count();
    format!(
        "Of {} checks on the paper's quantitative claims, {} are reproduced, {} differ and {} cannot be tested here.",
        claims.len(),
        with(Verdict::Reproduced),
        with(Verdict::Differs),
        with(Verdict::NotTestable)
    )
}
