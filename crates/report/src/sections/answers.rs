//! The first screen: for each question a few words, the figure under them, and one sentence.

use super::{POWER_LAW, beyond, calibration, claims, contagion, data, forecast, summary};
use crate::numbers::{count, digits, p_value, range, with_error};
use ::contagion::Finding;
use powerlaw::Winner;
use serde::Serialize;
use study::{
    Analysis, CalibrationResults, Details, ForecastResults, Quantity, Results, VariantExponent,
    Verdict,
};

#[derive(Serialize)]
pub(crate) struct Answer {
    question: &'static str,
    /// The answer itself.
    words: &'static str,
    figure: String,
    /// What the figure is, and its interval.
    detail: String,
    sentence: String,
    /// The title of the section that says more.
    pub(crate) section: &'static str,
}

fn unanswered(question: &'static str, sentence: &str) -> Answer {
    Answer {
        question,
        words: "It cannot be said",
        figure: String::new(),
        detail: String::new(),
        sentence: sentence.to_owned(),
        section: data::TITLE,
    }
}

fn interval(name: &str, ends: Option<[f64; 2]>) -> String {
    ends.map_or(format!("{name}, with no interval"), |ends| {
        format!("{name} (95%: {})", range(Some(ends)))
    })
}

pub(crate) fn all(results: &Results) -> Vec<Answer> {
    let mut answers = Vec::new();
    if let Some((analysis, details)) = &results.market {
        let calibration = results.calibration.as_ref();
        answers.extend([
            power_law(analysis, details),
            memory(analysis, calibration),
            mechanism(analysis),
        ]);
        answers.extend([tomorrow(results.forecast.as_ref()), trust(analysis, &results.checks)]);
    }
    answers.extend(paper(results));
    answers.extend(open_questions(results));
    answers
}

fn power_law(analysis: &Analysis, details: &Details) -> Answer {
    const QUESTION: &str = "Is it a power law?";
    let Some(tail) = &analysis.power_law else {
        return unanswered(
            QUESTION,
            "The days with a failure are too few, or too much alike, to fit one.",
        );
    };
    let test = tail.ordered.map_or(tail.p_value, |tests| tests.goodness.p_value);
    let rivals = if details.ordered_alternatives.is_empty() {
        &details.alternatives
    } else {
        &details.ordered_alternatives
    };
    let is_beaten = rivals.iter().any(|rival| rival.winner() == Winner::Rival);
    let together = "the number of stocks that fail together";
    let (words, sentence) = match test.map(|p| (p > 0.1, p_value(p, Some(tail.resamples)))) {
        Some((false, p)) => {
            ("No", format!("For {together}, it is rejected at the 10% level ({p})."))
        }
        _ if tail.objection.is_some() => (
            "No evidence of one",
            format!("The tail of {together} is too short, light or steep to show one."),
        ),
        Some((true, p)) if is_beaten => (
            "Another law fits better",
            format!("For {together}, it is not rejected ({p}), but it loses to a rival."),
        ),
        Some((true, p)) if tail.n_tail < 50 => (
            "Too few days to tell",
            format!("It is not rejected ({p}), but {} days cannot test it well.", tail.n_tail),
        ),
        Some((true, p)) => ("It may be", format!("For {together}, it is not rejected ({p}).")),
        None => ("It was not tested", format!("It was only fitted to {together}.")),
    };
    let ends = summary::interval(&analysis.summary, Quantity::Exponent);
    Answer {
        question: QUESTION,
        words,
        figure: if tail.exponent < 5.0 {
            format!("{:.2}", tail.exponent)
        } else {
            digits(tail.exponent, 2)
        },
        detail: interval("exponent", ends),
        sentence,
        section: POWER_LAW,
    }
}

fn memory(analysis: &Analysis, results: Option<&CalibrationResults>) -> Answer {
    const QUESTION: &str = "What is α?";
    if analysis.conditional.p_f_given_f.stock_mean == Some(0.0) {
        let sentence = "No stock failed on two days running, which is what α would explain.";
        return Answer { words: "No sign of memory", ..unanswered(QUESTION, sentence) };
    }
    let Some((results, fit)) =
        results.and_then(|results| Some((results, results.memory.as_ref()?)))
    else {
        return unanswered(
            QUESTION,
            "α, the chance that a failed stock stays failed in the paper's model, was not calibrated.",
        );
    };
    let sentence = format!(
        "With this chance that a failure lasts another day, the paper's model has the market's P(F|F) of {}.",
        digits(fit.target, 2)
    );
    Answer {
        question: QUESTION,
        words: match results.memory_interval {
            Some([low, _]) if low <= 0.0 => "No sign of memory",
            Some([_, high]) if high < 0.25 => "A short memory",
            Some([low, _]) if low > 0.25 => "A long memory",
            Some([low, _]) if low > 0.1 => "At least a moderate memory",
            _ => "It is not well known",
        },
        figure: digits(fit.alpha, 3),
        detail: interval("chance of staying failed", results.memory_interval),
        sentence,
        section: calibration::TITLE,
    }
}

fn mechanism(analysis: &Analysis) -> Answer {
    const QUESTION: &str = "Is it contagion?";
    let Some(found) = &analysis.contagion else {
        return unanswered(QUESTION, "It was not tested.");
    };
    Answer {
        question: QUESTION,
        words: contagion::answer(found),
        figure: String::new(),
        detail: "The test looks for a step at the threshold.".to_owned(),
        sentence: contagion::grounds(analysis, found),
        section: contagion::TITLE,
    }
}

fn tomorrow(results: Option<&ForecastResults>) -> Answer {
    const QUESTION: &str = "How risky is tomorrow?";
    let Some(results) = results else { return unanswered(QUESTION, "No forecast was made.") };
    let next = &results.outlook.next_day;
    let most = next.sizes.at_least.iter().take_while(|(_, chance)| *chance > 0.05).count();
    let untested = if results.backtest.is_none() { "; this forecast is untested" } else { "" };
    Answer {
        question: QUESTION,
        words: match next.sizes.mean / next.long_run.mean {
            ..0.5 => "Calmer than average",
            2.0.. => "Riskier than average",
            _ => "About average",
        },
        figure: forecast::expected(results),
        detail: match most {
            0 => "failures on average; any at all has a chance of 5% or less".to_owned(),
            _ => format!("failures on average; over {most} has a chance of 5% or less"),
        },
        sentence: format!(
            "That is the number expected {}, against {} in the long run{untested}.",
            forecast::next_step(results),
            digits(next.long_run.mean, 2)
        ),
        section: forecast::TITLE,
    }
}

/// `checks` are what the reader found by setting the files' other columns against the returns.
fn trust(analysis: &Analysis, checks: &[String]) -> Answer {
    let (inspection, grave) =
        (&analysis.inspection, data::gravest_warnings(&analysis.inspection).len());
    let exponents = analysis
        .with_suspects
        .zip(analysis.without_suspects)
        .and_then(|(with, without)| with.exponent.zip(without.exponent));
    let sentence = match (grave, inspection.suspects.len(), exponents) {
        (1, ..) => "Read the warning above first, as it bears on these answers.".to_owned(),
        (2.., ..) => {
            format!("Read the {grave} warnings above first, as they bear on these answers.")
        }
        (_, 0, _) => {
            "No fall looks like a data error, but no check can see stocks that the data leave out."
                .to_owned()
        }
        _ if inspection.suspects_excluded => {
            "These look like data errors, and were left out of all but the forecast.".to_owned()
        }
        (_, _, Some((with, without))) => format!(
            "These look like data errors; the exponent is {with:.2} with them and {without:.2} without."
        ),
        _ => "These look like data errors, so check each against another source.".to_owned(),
    };
    let words = match inspection.suspects.len() {
        _ if inspection.unadjusted => "No: they look unadjusted",
        _ if grave > 0 => "Only with care",
        0 if inspection.dead_stocks.is_empty() => "No fault was found",
        suspects if 20 * suspects <= analysis.failures.count => "Mostly",
        _ => "Only with care",
    };
    let falls = if inspection.suspects.len() == 1 { "fall" } else { "falls" };
    let audit = checks.first().map_or("No other column confirms the returns.", String::as_str);
    let sentence = format!("{sentence} {}{audit}", data::corrupt_dates_in_use(inspection));
    Answer {
        question: "Can these data be trusted?",
        words,
        figure: count(inspection.suspects.len()),
        detail: format!("suspect {falls}; failures in all: {}", count(analysis.failures.count)),
        sentence,
        section: data::TITLE,
    }
}

fn paper(results: &Results) -> Option<Answer> {
    let with =
        |verdict: Verdict| results.claims.iter().filter(|claim| claim.verdict == verdict).count();
    let (reproduced, differing) = (with(Verdict::Reproduced), with(Verdict::Differs));
    let contagion = results.market.as_ref().and_then(|(analysis, _)| analysis.contagion.as_ref());
    let lacks_mechanism = contagion.is_some_and(|found| found.verdict == Finding::NotFound);
    (!results.claims.is_empty()).then(|| Answer {
        question: "Does the paper hold?",
        words: match differing {
            _ if reproduced + differing == 0 => "It cannot be said",
            _ if reproduced > 2 * differing && lacks_mechanism => {
                "Mostly, but its mechanism is not seen"
            }
            0 => "Yes, where it is tested",
            _ if reproduced > 2 * differing => "Mostly",
            _ if reproduced > 0 => "In part",
            _ => "No",
        },
        figure: format!("{reproduced} of {}", reproduced + differing),
        detail: "testable claims are reproduced".to_owned(),
        sentence: format!(
            "We differ on {differing}, and {} more cannot be tested here.{}",
            with(Verdict::NotTestable),
            claims::without_evidence(&results.claims)
        ),
        section: claims::TITLE,
    })
}

fn open_questions(results: &Results) -> Vec<Answer> {
    const SCALING_QUESTION: &str = "Do the sizes scale with N?";
    let found = &results.beyond;
    let variants = beyond::variants_in_words(results).map(|sentence| Answer {
        question: "Does any variant give the market's exponent?",
        words: if beyond::rules_no_variant_out(found) {
            "The market cannot rule any out"
        } else if found.variants.iter().any(|variant| variant.matches_market) {
            "At least one comes near"
        } else {
            "None does"
        },
        figure: format!(
            "{} of {}",
            found.variants.iter().filter(|variant| variant.matches_market).count(),
            found.variants.len()
        ),
        detail: format!("variants come within {} of it", VariantExponent::TOLERANCE),
        sentence,
        section: beyond::VARIANTS,
    });
    let last_onset = found.onsets.iter().rev().find(|onsets| onsets.spreading.is_some());
    let phases =
        beyond::phases_in_words(&found.onsets).zip(last_onset).map(|(sentence, onsets)| Answer {
            question: "Where do the phases change?",
            words: match onsets.spreading.unwrap_or_default().map(|end| end / onsets.beta_0) {
                [low, high] if low >= 0.5 && high <= 2.0 => "Spreading starts near β₀",
                [low, high] if low > 2.0 || high < 0.5 => "Spreading starts far from β₀",
                _ => "These runs cannot place it",
            },
            figure: onsets
                .spreading
                .unwrap_or_default()
                .map(|end| digits(end / onsets.beta_0, 2))
                .join(" to "),
            detail: format!("times the paper's β₀, for spreading at N = {}", count(onsets.nodes)),
            sentence,
            section: beyond::PHASES,
        });
    let scaling = found.scaling.first().map(|scaling| Answer {
        question: SCALING_QUESTION,
        words: "They do, over these N",
        figure: with_error(scaling.exponent, Some(scaling.exponent_error)),
        detail: "exponent".to_owned(),
        sentence: beyond::scaling_in_words(scaling),
        section: beyond::SCALING,
    });
    let refused = found.scaling_refused.first().map(|refused| Answer {
        section: beyond::SCALING,
        ..unanswered(SCALING_QUESTION, &beyond::refusal_in_words(refused))
    });
    let memory = beyond::memory_in_words(&found.memory).map(|sentence| Answer {
        question: "Is there a theory for memory?",
        words: match found.memory.iter().filter(|check| check.holds).count() {
            0 => "Not for these runs",
            holding if holding == found.memory.len() => "Yes",
            _ => "Yes, within limits",
        },
        figure: format!(
            "{} of {}",
            found.memory.iter().filter(|check| check.holds).count(),
            found.memory.len()
        ),
        detail: "runs match it".to_owned(),
        sentence,
        section: beyond::MEMORY,
    });
    [variants, phases, scaling.or(refused), memory].into_iter().flatten().collect()
}
