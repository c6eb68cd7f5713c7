//! Applying the rules to a panel.

use crate::PriceLimit;
use crate::fall::{Fall, falls_by_day};
use crate::rules::{
    EXTREME_SIGMAS, Strictness, corrupt_date_partner, is_unit_flip, looks_unadjusted,
};
use chrono::NaiveDate;
use panel::{Evidence, Panel, Returns, Series};
use serde::{Deserialize, Serialize};
use std::collections::HashSet;
use std::fmt;
use std::num::NonZeroUsize;

/// A month without a change, at the end of a stock that used to move.
const DEAD_AFTER_DAYS: usize = 20;

/// What a suspect return looks like.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Reason {
    /// A fall by a usual split ratio.
    UnadjustedSplit,
    /// A one-day dip, or the return from a one-day spike.
    BadTick,
    /// A hundredfold change, as between pence and pounds.
    UnitFlip,
    /// A fall on a date when many stocks make the same round trip.
    CorruptDate,
    /// A fall of over half in a calm stock, as a spin-off gives.
    ExtremeFall,
    /// A fall that the exchange's daily limit does not allow, as on an ex-rights day.
    BeyondLimit,
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::UnadjustedSplit => "unadjusted split",
            Self::BadTick => "one-day bad tick",
            Self::UnitFlip => "100-fold unit flip",
            Self::CorruptDate => "corrupt date",
            Self::ExtremeFall => "spin-off or other extreme fall",
            Self::BeyondLimit => "beyond the price limit",
        })
    }
}

/// A fall that may not have happened.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Suspect {
    /// The stock.
    pub ticker: String,
    /// The date of the return.
    pub date: NaiveDate,
    /// The return.
    #[serde(rename = "return")]
    pub change: f64,
    /// What it looks like.
    pub reason: Reason,
    /// Whether a real crash would look the same, and nothing that was read tells which it is.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub may_be_crash: bool,
}

impl Suspect {
    /// What it looks like, in a few words.
    pub fn label(&self) -> String {
        match (self.reason, self.may_be_crash) {
            (Reason::UnadjustedSplit, true) => "split or crash; cannot tell which".to_owned(),
            (Reason::ExtremeFall, true) => "spin-off, error or crash; cannot tell which".to_owned(),
            (reason, _) => reason.to_string(),
        }
    }
}

/// A stock whose last price repeats to the end.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DeadStock {
    /// The stock.
    pub ticker: String,
    /// The last date on which its price moved.
    pub last_moved: NaiveDate,
    /// Trading days since.
    pub padded_days: usize,
}

/// Everything that looks wrong in a panel.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Screening {
    /// Whether the prices as a whole seem not to be adjusted for splits.
    pub unadjusted: bool,
    /// The suspect falls, by date.
    pub suspects: Vec<Suspect>,
    /// The dates whose falls are suspect as a whole.
    pub corrupt_dates: Vec<NaiveDate>,
    /// Stocks padded with their last price.
    pub dead_stocks: Vec<DeadStock>,
    /// The exchange's daily limit, if the returns show one.
    pub price_limit: Option<PriceLimit>,
    /// Each stock and date with a rise or a fall of about a hundredfold.
    pub unit_changes: Vec<(String, NaiveDate)>,
    /// The stocks and dates to pass to [`Panel::returns`] to leave all of these out.
    /// Both legs of a round trip are here.
    pub exclusions: Vec<(usize, NaiveDate)>,
}

/// Examines every daily fall over 10%, and the end of every series.
pub fn screen(panel: &Panel) -> Screening {
    let returns = panel.returns(NonZeroUsize::MIN, &[]);
    let falls = falls_by_day(&returns);
    let cells = returns.stocks().iter().map(|stock| stock.values().len()).sum();
    let mut found = Screening {
        unadjusted: looks_unadjusted(falls.iter().flatten(), cells),
        price_limit: PriceLimit::find(&returns),
        ..Screening::default()
    };
    for day in &falls {
        found.examine_day(day, panel, &returns);
    }
    found.examine_breaches(&returns);
    for (stock, series) in returns.stocks().iter().enumerate() {
        let is_flip = |change: f64| change.abs() > 0.9 && is_unit_flip(change.ln_1p());
        for day in series.span().filter(|&day| is_flip(series.on(day))) {
            let date = returns.dates()[day];
            found.unit_changes.push((series.ticker().to_owned(), date));
            // The falls are among the suspects already.
            found.exclusions.extend((series.on(day) > 0.0).then_some((stock, date)));
        }
        found.examine_ending(stock, &panel.stocks()[stock], panel.dates());
    }
    found
}

fn is_listed_split(fall: &Fall, date: NaiveDate, evidence: &Evidence) -> bool {
    let mut listed = evidence.splits.iter().flatten();
    listed.any(|&(on, ratio)| (on - date).num_days().abs() <= 4 && fall.matches_split(ratio))
}

impl Screening {
    fn examine_day(&mut self, falls: &[Fall], panel: &Panel, returns: &Returns) {
        let dates = returns.dates();
        let corrupt = corrupt_date_partner(falls);
        // A few wrong rows do not condemn the other stocks' prices that day.
        let widespread = 10 * falls.len() >= returns.stocks().len();
        if let Some(partner) = corrupt {
            let days = [falls[0].day, partner];
            self.corrupt_dates.push(dates[days[0]]);
            if widespread {
                self.exclusions.extend(
                    (0..returns.stocks().len())
                        .flat_map(|stock| days.map(|day| (stock, dates[day]))),
                );
            }
        }
        for fall in falls {
            let evidence = panel.stocks()[fall.stock].evidence();
            let reason = if is_unit_flip(fall.change) {
                Reason::UnitFlip
            } else if corrupt.is_some() && widespread {
                Reason::CorruptDate
            } else if let Some(partner) = fall.bad_tick_partner() {
                self.exclusions.push((fall.stock, dates[partner]));
                Reason::BadTick
            } else if let Some(partner) = corrupt.filter(|&other| fall.is_round_trip_with(other)) {
                self.exclusions.push((fall.stock, dates[partner]));
                Reason::CorruptDate
            } else {
                let Some(reason) = self.lasting_fall(fall, dates[fall.day], evidence) else {
                    continue;
                };
                reason
            };
            let is_listed = is_listed_split(fall, dates[fall.day], evidence);
            let may_be_crash = matches!(reason, Reason::UnadjustedSplit | Reason::ExtremeFall)
                && !is_listed
                && !self.price_limit.is_some_and(|limit| limit.holds_on(dates[fall.day]));
            self.suspect(returns, (fall.stock, fall.day), reason, may_be_crash);
        }
    }

    /// What a fall that is not undone looks like, given what else the file says.
    fn lasting_fall(&self, fall: &Fall, date: NaiveDate, evidence: &Evidence) -> Option<Reason> {
        if is_listed_split(fall, date, evidence) {
            return Some(Reason::UnadjustedSplit);
        }
        if evidence.heavy_falls.contains(&date) {
            return None;
        }
        let strictness = if self.unadjusted { Strictness::UNADJUSTED } else { Strictness::USUAL };
        let resembles_split = fall.resembles_split(strictness);
        // A file that is full of splits is not adjusted, whatever its headings say.
        let is_no_split = (evidence.adjusted && !self.unadjusted) || evidence.splits.is_some();
        if resembles_split && !is_no_split {
            return Some(Reason::UnadjustedSplit);
        }
        let is_extreme = fall.is_extreme() || (resembles_split && fall.stands_out(EXTREME_SIGMAS));
        is_extreme.then_some(Reason::ExtremeFall)
    }

    fn examine_breaches(&mut self, returns: &Returns) {
        let Some(limit) = self.price_limit else { return };
        let known: HashSet<(usize, NaiveDate)> = self.exclusions.iter().copied().collect();
        for (stock, day) in limit.breaches(returns) {
            if !known.contains(&(stock, returns.dates()[day])) {
                self.suspect(returns, (stock, day), Reason::BeyondLimit, false);
            }
        }
        self.suspects.sort_by_key(|suspect| suspect.date);
    }

    fn suspect(
        &mut self,
        returns: &Returns,
        (stock, day): (usize, usize),
        reason: Reason,
        may_be_crash: bool,
    ) {
        let (series, date) = (&returns.stocks()[stock], returns.dates()[day]);
        self.exclusions.push((stock, date));
        let (ticker, change) = (series.ticker().to_owned(), series.on(day));
        self.suspects.push(Suspect { ticker, date, change, reason, may_be_crash });
    }

    fn examine_ending(&mut self, stock: usize, series: &Series, dates: &[NaiveDate]) {
        let flat = series.flat_ending();
        // A halt that is left blank is no padding.
        let repeats = series.closes_on(flat.clone()).iter().filter(|close| !close.is_nan());
        if repeats.count() < DEAD_AFTER_DAYS {
            return;
        }
        let life = series.span().start + 1..flat.start;
        let still = life.clone().filter(|&day| series.on(day) == series.on(day - 1)).count();
        if 2 * still <= life.len() {
            let ticker = series.ticker().to_owned();
            self.dead_stocks.push(DeadStock {
                ticker,
                last_moved: dates[flat.start - 1],
                padded_days: flat.len(),
            });
            self.exclusions.extend(flat.map(|day| (stock, dates[day])));
        }
    }
}
