//! Whether the values that were read are prices, whatever their heading says.

use crate::prices::concerns;
use crate::prices::join::Joined;
use crate::prices::observe::History;
use crate::prices::profile::{Behaviour, behaviour, median};
use crate::source::file_name;
use crate::{Error, Options};
use panel::{Warning, WarningKind};
use rayon::prelude::*;

/// A stock is judged by this many of its last closes, and not by fewer than the second number.
const SAMPLE: usize = 250;
const FEWEST: usize = 20;
/// No price is above e to this power.
const LARGEST_LOGARITHM: f64 = 16.0;

fn sample(history: &History) -> Option<Vec<f64>> {
    let last = history.observations.rchunks(SAMPLE).next()?;
    let is_judged = !history.is_return() && last.len() >= FEWEST && history.changes.is_empty();
    is_judged.then(|| last.iter().map(|close| close.value).collect())
}

/// Volumes under a close's heading leap about, and so do prices that have lost their decimal marks.
pub(super) fn require_prices(
    joined: &mut Joined,
    input: &str,
    options: &Options,
) -> Result<(), Error> {
    let leaps = |history: &&History| {
        sample(history).is_some_and(|closes| {
            let tenfold =
                closes.windows(2).filter(|pair| (pair[1] / pair[0]).log10().abs() > 0.8).count();
            (tenfold >= 4 && 25 * tenfold > closes.len())
                || behaviour(&closes, 0) == Behaviour::Erratic
        })
    };
    let leaping: Vec<&History> = joined.histories.par_iter().filter(leaps).collect();
    if 2 * leaping.len() > joined.histories.len() && !options.wide && options.price_column.is_none()
    {
        let cause = format_args!(
            "the values of {} leap about from day to day, as prices do not",
            leaping[0].ticker.text
        );
        return Err(Error::new(input, cause)
            .hint("are the headings over the wrong columns, or were decimal marks lost?"));
    }
    for history in leaping {
        joined.concerns.add(concerns::LEAPING, &history.ticker.text);
    }
    Ok(())
}

/// Turns logarithms back into prices where that gives whole cents, and warns where the values only look like them.
pub(super) fn undo_logarithms(joined: &mut Joined, input: &str) -> Option<Warning> {
    let is_small = |history: &History| {
        history.observations.iter().all(|close| close.value < LARGEST_LOGARITHM)
    };
    if !joined.histories.iter().all(is_small) {
        return None;
    }
    let samples: Vec<Vec<f64>> = joined.histories.iter().filter_map(sample).collect();
    let values = || samples.iter().flatten().copied();
    let steps =
        || samples.iter().flat_map(|closes| closes.windows(2)).filter(|pair| pair[0] != pair[1]);
    let level = median(values())?;
    let step = median(steps().map(|pair| (pair[1] - pair[0]).abs()))?;
    let has_many_decimals = median(values().map(|value| off_whole(1000.0 * value)))? > 0.01;
    // A logarithm that is rounded to five places still shows the cents of a price under 200.
    let are_cents = |largest: f64| {
        let misses: Vec<f64> = values()
            .filter(|&value| value < largest)
            .map(|value| off_whole(100.0 * value.exp()))
            .collect();
        misses.len() >= FEWEST
            && 10 * misses.iter().filter(|&&miss| miss < 0.1).count() >= 9 * misses.len()
    };
    let gives_cents =
        has_many_decimals && (are_cents(200_f64.ln()) || are_cents(LARGEST_LOGARITHM));
    let says_log = |text: &str| {
        text.split(|c: char| !c.is_alphabetic()).any(|word| {
            ["log", "ln", "logprice", "logprices", "logclose"]
                .contains(&word.to_lowercase().as_str())
        })
    };
    let is_named = says_log(file_name(input))
        || joined.files.accounts.iter().any(|file| says_log(&file.column));
    // A stock moves by about 1% a day, so its logarithm moves by 0.01, which is a far smaller share of that.
    let is_too_calm = level > 1.5 && step / level < 0.005;
    // One cheap stock in cents can be that calm.
    let is_suspect =
        is_named || gives_cents || (is_too_calm && (has_many_decimals || samples.len() >= 3));
    if !is_suspect || !(0.002..0.06).contains(&step) {
        return None;
    }
    let has_lost_values = joined.files.accounts.iter().any(|file| file.invalid > 0);
    let is_certain = (gives_cents && steps().nth(FEWEST).is_some())
        || (is_named && is_too_calm && has_many_decimals);
    let message = if is_certain && !has_lost_values {
        for history in joined.histories.iter_mut().filter(|history| !history.is_return()) {
            history.observations.iter_mut().for_each(|close| close.value = close.value.exp());
            history.context.previous_closes.clear();
        }
        let sign = if gives_cents {
            "e to their power gives whole cents"
        } else {
            "their name says so, and they move too little for prices"
        };
        format!(
            "The values were taken for natural logarithms of prices, and turned back into prices: {sign}."
        )
    } else {
        format!(
            "The values may be logarithms of prices: the latest lie near {level:.1}, and move by about {step:.3} a day. \
            They were read as prices, so if they are logarithms the falls are wrong. Pass the prices themselves."
        )
    };
    Some(Warning::new(WarningKind::LogPrices, message))
}

/// The distance to the nearest whole number.
fn off_whole(value: f64) -> f64 {
    (value - value.round()).abs()
}
