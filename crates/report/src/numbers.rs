//! Numbers and lists as they are printed.

pub(crate) const UNKNOWN: &str = "–";

/// To `count` significant digits; whole numbers keep all theirs.
pub(crate) fn digits(value: impl Into<Option<f64>>, count: i32) -> String {
    match value.into() {
        Some(value) if value.fract() == 0.0 && value.abs() < 1e15 => format!("{}", value + 0.0),
        Some(value) if !(1e-5..1e15).contains(&value.abs()) => {
            format!("{value:.*e}", count as usize - 1)
        }
        Some(value) => {
            format!("{value:.*}", (count - 1 - value.abs().log10().floor() as i32).max(0) as usize)
        }
        None => UNKNOWN.to_owned(),
    }
}

/// To a tenth of a percent; under 1% to two significant digits, and never rounded to 0% or 100%.
pub(crate) fn percent(share: impl Into<Option<f64>>) -> String {
    match share.into().map(|share| 100.0 * share) {
        None => UNKNOWN.to_owned(),
        Some(value) if (99.95..100.0).contains(&value) => "over 99.9%".to_owned(),
        Some(value) if (99.95..100.0).contains(&-value) => "below -99.9%".to_owned(),
        Some(value) if value.abs() < 0.995 => format!("{}%", digits(value, 2)),
        Some(value) => format!("{}%", (value * 10.0).round() / 10.0),
    }
}

/// With its relation, as in `p = 0.23`. A p-value from `resamples` is known only down to one in that many.
pub(crate) fn p_value(p: f64, resamples: Option<usize>) -> String {
    let least = resamples.map_or(0.001, |resamples| (1.0 / resamples.max(1) as f64).max(0.001));
    match p {
        _ if p < least => format!("p < {}", digits(least, 1)),
        ..0.1 => format!("p = {p:.3}"),
        _ => format!("p = {p:.2}"),
    }
}

/// A p-value in a column that is headed so.
pub(crate) fn bare_p_value(p: Option<f64>, resamples: Option<usize>) -> String {
    p.map_or(UNKNOWN.to_owned(), |p| {
        p_value(p, resamples).trim_start_matches(['p', ' ', '=']).to_owned()
    })
}

/// What follows "a fall of more than".
pub(crate) fn fall(threshold: study::Threshold) -> String {
    match threshold {
        study::Threshold::Sigmas(count) => format!("{count} times the stock's own past volatility"),
        study::Threshold::Loss(share) => percent(share),
        other => other.into(),
    }
}

/// To the last of its error's two digits.
pub(crate) fn as_precise_as(value: f64, error: f64) -> String {
    if !(error > 1e-9 && error.is_finite()) {
        return digits(value, 4);
    }
    let leading = error.log10().floor();
    // A second digit of the error is worth having only after a 1 or a 2.
    let decimals = -leading + f64::from(error < 3.0 * 10_f64.powf(leading));
    to_decimals(value, decimals.max(0.0) as usize)
}

/// A value that rounds to zero has no sign.
pub(crate) fn to_decimals(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$}");
    if text.parse() == Ok(0.0) { text.replace('-', "") } else { text }
}

pub(crate) fn range(ends: Option<[f64; 2]>) -> String {
    ends.map_or(UNKNOWN.to_owned(), |[low, high]| {
        format!("{} to {}", digits(low, 3), digits(high, 3))
    })
}

pub(crate) fn with_error(value: impl Into<Option<f64>>, error: Option<f64>) -> String {
    match (value.into(), error) {
        (Some(value), Some(error)) if error > 1e-9 => {
            format!("{} ± {}", as_precise_as(value, error), as_precise_as(error, error))
        }
        (value, _) => digits(value, 3),
    }
}

/// Sets the part after the underscore of each symbol such as `n_F` with `lowered`.
pub(crate) fn with_subscripts(text: &str, lowered: impl Fn(&str) -> String) -> String {
    [("n", "F"), ("n", "min"), ("x", "min"), ("x", "max")].into_iter().fold(
        text.to_owned(),
        |text, (base, part)| {
            text.replace(&format!("{base}_{part}"), &format!("{base}{}", lowered(part)))
        },
    )
}

/// With commas between thousands.
pub(crate) fn count(number: impl ToString) -> String {
    let plain = number.to_string();
    let comma =
        |place: usize| (place > 0 && (plain.len() - place).is_multiple_of(3)).then_some(',');
    plain
        .chars()
        .enumerate()
        .flat_map(|(place, digit)| comma(place).into_iter().chain([digit]))
        .collect()
}

/// As in "1 stock" or "1,200 stocks", for a noun that takes a plain s.
pub(crate) fn counted(number: usize, noun: &str) -> String {
    let ending = if number == 1 { "" } else { "s" };
    format!("{} {noun}{ending}", count(number))
}

pub(crate) fn power_of_ten(exponent: i32) -> String {
    let raised = |c: char| {
        c.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻')
    };
    format!("10{}", exponent.to_string().chars().map(raised).collect::<String>())
}

/// A power of ten from 1,000 up as such, and any other number plainly.
pub(crate) fn round_count(number: u64) -> String {
    let exponent = number.max(1).ilog10();
    if exponent >= 3 && 10_u64.pow(exponent) == number {
        power_of_ten(exponent as i32)
    } else {
        count(number)
    }
}

pub(crate) fn shortened(text: &str, most: usize) -> String {
    if text.chars().count() > most {
        text.chars().take(most - 1).chain(['…']).collect()
    } else {
        text.to_owned()
    }
}

/// Letters and digits joined by dashes, for the name of a file or an anchor.
pub(crate) fn slug(text: &str) -> String {
    let words: Vec<&str> =
        text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    words.join("-").to_lowercase().chars().take(60).collect()
}

/// The first `most` items, and how many more there are.
pub(crate) fn some_of<T: ToString>(items: impl IntoIterator<Item = T>, most: usize) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    let shown = items[..items.len().min(most)].join(", ");
    if items.len() > most {
        format!("{shown} and {} more", count(items.len() - most))
    } else {
        shown
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_as_expected() {
        assert_eq!(
            [
                digits(0.0037534, 3),
                digits(154.0, 2),
                digits(-0.0, 2),
                digits(1.234e-7, 2),
                digits(None, 2)
            ],
            ["0.00375", "154", "0", "1.2e-7", "–"]
        );
        assert_eq!(
            [percent(0.0002), percent(0.0), percent(0.9999), percent(-0.9997), percent(0.1234)],
            ["0.020%", "0%", "over 99.9%", "below -99.9%", "12.3%"]
        );
        assert_eq!(
            [with_error(2.161, Some(0.0623)), p_value(0.0, Some(200)), p_value(1e-9, None)],
            ["2.16 ± 0.06", "p < 0.005", "p < 0.001"]
        );
        assert_eq!(
            [count(1_234_567), round_count(10_000), round_count(332), power_of_ten(-12)],
            ["1,234,567", "10⁴", "332", "10⁻¹²"]
        );
    }
}
