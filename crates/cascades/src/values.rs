//! Values as users write them, on the command line and in pipeline files alike.

use chrono::NaiveDate;
use ingest::{DateOrder, Decimal, Duplicates, ReturnKind, Weights};
use panel::Universe;
use study::ModelChoice;

const MOST_RESAMPLES: usize = 10_000_000;

/// A whole number, which may be written as 1e7 or 10_000.
pub(crate) fn count<T: TryFrom<u64>>(text: &str) -> Result<T, String> {
    let digits = text.trim().replace('_', "");
    let written_as_float = || {
        digits
            .parse::<f64>()
            .ok()
            .filter(|number| (0.0..1e18).contains(number) && number.fract() == 0.0)
            .map(|number| number as u64)
    };
    let number = digits.parse::<u64>().ok().or_else(written_as_float);
    number
        .and_then(|number| T::try_from(number).ok())
        .ok_or_else(|| format!("`{text}` is not a whole number in range, such as 5000 or 1e7"))
}

pub(crate) fn positive<T: TryFrom<u64>>(text: &str) -> Result<T, String> {
    if count::<u64>(text)? == 0 { Err("it must be at least 1".to_owned()) } else { count(text) }
}

pub(crate) fn resamples(text: &str) -> Result<usize, String> {
    count(text).and_then(|count| {
        if count <= MOST_RESAMPLES {
            Ok(count)
        } else {
            Err("the most resamples allowed is 1e7".to_owned())
        }
    })
}

/// A fraction from 0 up to 1, or a percentage.
pub(crate) fn share(text: &str) -> Result<f64, String> {
    let (number, unit) =
        text.trim().strip_suffix('%').map_or((text, 1.0), |number| (number, 100.0));
    let share = number
        .trim()
        .parse::<f64>()
        .ok()
        .map(|number| number / unit)
        .filter(|share| (0.0..=1.0).contains(share));
    share.ok_or_else(|| format!("`{text}` is not a share from 0 to 1; write 0.10 or 10%"))
}

pub(crate) fn threshold(text: &str) -> Result<f64, String> {
    share(text).and_then(|share| {
        if share < 1.0 {
            Ok(share)
        } else {
            Err("no price falls by more than 100%; write 0.01 or 1%".to_owned())
        }
    })
}

pub(crate) fn date(text: &str) -> Result<NaiveDate, String> {
    text.parse().map_err(|_| format!("`{text}` is not a date such as 2008-10-15"))
}

pub(crate) fn span(text: &str) -> Result<(f64, f64), String> {
    let ends =
        text.split_once(':').or_else(|| text.split_once("..")).or_else(|| text.split_once(','));
    ends.and_then(|(low, high)| low.parse().ok().zip(high.parse().ok()))
        .ok_or_else(|| format!("`{text}` is not a range such as 5:100"))
}

fn one_of<T: Copy>(text: &str, choices: &[(&str, T)]) -> Result<T, String> {
    let found =
        choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)).map(|&(_, value)| value);
    found.ok_or_else(|| {
        format!(
            "`{text}` is not one of {}",
            choices.iter().map(|(name, _)| *name).collect::<Vec<&str>>().join(", ")
        )
    })
}

pub(crate) fn universe(text: &str) -> Result<Universe, String> {
    one_of(text, &[("complete", Universe::Complete), ("all", Universe::All)])
}

pub(crate) fn model(text: &str) -> Result<ModelChoice, String> {
    one_of(text, &[("memory", ModelChoice::Memory), ("market", ModelChoice::Market)])
}

pub(crate) fn date_order(text: &str) -> Result<DateOrder, String> {
    one_of(text, &[("dmy", DateOrder::Dmy), ("mdy", DateOrder::Mdy), ("ymd", DateOrder::Ymd)])
}

pub(crate) fn duplicates(text: &str) -> Result<Duplicates, String> {
    one_of(text, &[("refuse", Duplicates::Refuse), ("drop", Duplicates::Drop)])
}

pub(crate) fn returns(text: &str) -> Result<ReturnKind, String> {
    use ReturnKind::{Gross, Log, Percent, Simple};
    one_of(text, &[("simple", Simple), ("log", Log), ("gross", Gross), ("percent", Percent)])
}

pub(crate) fn weights(text: &str) -> Result<Weights, String> {
    one_of(text, &[("keep", Weights::Keep), ("scale", Weights::Scale), ("ignore", Weights::Ignore)])
}

pub(crate) fn decimal(text: &str) -> Result<Decimal, String> {
    one_of(
        text,
        &[
            ("point", Decimal::Point),
            ("comma", Decimal::Comma),
            (".", Decimal::Point),
            (",", Decimal::Comma),
        ],
    )
}

pub(crate) fn delimiter(text: &str) -> Result<u8, String> {
    match text.as_bytes() {
        &[byte] if byte != b'"' => Ok(byte),
        _ => one_of(
            text,
            &[
                ("tab", b'\t'),
                ("\\t", b'\t'),
                ("space", b' '),
                ("comma", b','),
                ("semicolon", b';'),
            ],
        ),
    }
}
