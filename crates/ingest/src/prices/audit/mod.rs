//! The audit, which every reading ends with, whichever rule produced it.
//!
//! It asks whether the values are prices at all, whether the series are separate stocks, and whether a column that
//! was not used would change the answer. It mends what the evidence makes clear, and warns of the rest.

mod comparison;
mod evidence;
mod fields;
mod markers;
mod non_stocks;
mod previous_close;
mod relation;
mod renaming;
mod shadows;
mod values;

pub(crate) use evidence::unrelated_headings;

use super::account::Prices;
use super::concerns;
use super::join::Joined;
use super::observe::History;
use super::plan::layout::Content;
use crate::cell::number::is_missing;
use crate::cell::stamp::from_day;
use crate::{Error, Options};
use foldhash::HashMap;
use panel::Panel;
use std::collections::BTreeMap;

/// `input` is what an error calls the files together.
pub(crate) fn audit(
    mut joined: Joined,
    skipped: Vec<String>,
    input: &str,
    options: &Options,
) -> Result<Prices, Error> {
    joined.account.stocks.found = joined.histories.len() as u64;
    values::require_prices(&mut joined, input, options)?;
    let mut warnings = Vec::from_iter(values::undo_logarithms(&mut joined, input));
    fields::require_separate(&mut joined, input, options)?;
    fields::name_wide_files(&mut joined, options);
    markers::join_marked(&mut joined);
    renaming::join_symbols(&mut joined);
    let findings = evidence::weigh(&mut joined, options);
    shadows::count_once(&mut joined, options);
    shadows::name_suffixes(&mut joined);
    non_stocks::name(&mut joined);
    name_first_falls(&mut joined, options);
    joined.account.stocks.used = joined.histories.len() as u64;

    let Joined { histories, calendar, files, concerns, account } = joined;
    warnings.extend(concerns.into_warnings());
    warnings.extend(findings.warnings);
    let mut named: Vec<(String, History)> = names(&histories).into_iter().zip(histories).collect();
    named.sort_by_cached_key(|(name, _)| name.to_uppercase());
    let (mut aliases, mut sectors, mut stocks) = (BTreeMap::new(), Vec::new(), Vec::new());
    for (name, mut history) in named {
        let mut other_names = std::mem::take(&mut history.other_names);
        if name.to_uppercase() != history.key {
            other_names.splice(..0, [history.key.clone(), history.ticker.text.clone()]);
        }
        if !other_names.is_empty() {
            aliases.insert(name.clone(), other_names);
        }
        if !is_missing(&history.sector.text) {
            sectors.push((name.clone(), history.sector.text.clone()));
        }
        stocks.push(history.into_series(name, &calendar.days, |day| calendar.place_of(day)));
    }
    let dates = calendar.days.iter().map(|&day| from_day(day)).collect();
    let panel = Panel::new(dates, stocks).map_err(|error| Error::new(input, error))?;
    Ok(Prices {
        panel,
        files: files.accounts,
        skipped,
        aliases,
        sectors,
        account,
        checks: findings.checks,
        warnings,
    })
}

/// CRSP's first row of a stock only starts its series, so a fall on that row is lost.
fn name_first_falls(Joined { histories, concerns, .. }: &mut Joined, options: &Options) {
    for history in histories.iter().filter(|history| history.content == Content::CrspReturns) {
        let Some(first) = history.observations.first() else { continue };
        let date = from_day(first.day);
        if first.value < relation::FALL && options.studies(date, date) {
            concerns.add(concerns::FIRST_RETURNS, format!("{} on {date}", history.ticker.text));
        }
    }
}

/// Each stock's ticker, followed by its key where several stocks have had that ticker.
fn names(histories: &[History]) -> Vec<String> {
    let mut uses: HashMap<String, u32> = HashMap::default();
    histories
        .iter()
        .for_each(|history| *uses.entry(history.ticker.text.to_uppercase()).or_default() += 1);
    let name = |history: &History| {
        let ticker = history.ticker.text.replace(char::is_control, " ");
        if uses[&history.ticker.text.to_uppercase()] > 1 {
            format!("{ticker} ({})", history.key)
        } else {
            ticker
        }
    };
    histories.iter().map(name).collect()
}
