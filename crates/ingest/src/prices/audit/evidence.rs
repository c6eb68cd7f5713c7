//! Would anything unused change the answer? The best such column is used if the evidence is clear.

use super::comparison::{Candidates, Comparison, Dispute, candidates, steps};
use super::previous_close;
use super::relation::{FALL, Relation};
use crate::Options;
use crate::cell::stamp::from_day;
use crate::error::quoted;
use crate::headings::{Adjustment, Role, is_called_adjusted, role_of};
use crate::prices::concerns;
use crate::prices::join::Joined;
use chrono::NaiveDate;
use panel::{Loss, Warning, WarningKind};

#[derive(Default)]
pub(super) struct Findings {
    pub(super) checks: Vec<String>,
    pub(super) warnings: Vec<Warning>,
}

/// The unused headings whose columns have plainly nothing to say.
pub(crate) fn unrelated_headings(sample: &Joined) -> Vec<String> {
    let is_unrelated = |heading: &&String| match candidates(sample, heading) {
        Candidates::Unknown => false,
        Candidates::Unrelated => true,
        Candidates::These(relations) => relations[0].is_still() && is_adjusted(sample),
    };
    sample.files.unused_headings().filter(is_unrelated).cloned().collect()
}

pub(super) fn weigh(joined: &mut Joined, options: &Options) -> Findings {
    let mut comparisons: Vec<Comparison> = joined
        .files
        .unused_headings()
        .filter_map(|heading| Comparison::of(joined, heading))
        .collect();
    // One that is plainly meant for this comes first. An adjusted close or a factor is exact, where a return is rounded.
    comparisons.sort_by_key(|found| {
        (!found.is_marked(), found.relation.covers_one_day(), std::cmp::Reverse(found.adjustments))
    });
    let has_previous_closes =
        joined.histories.iter().any(|history| !history.context.previous_closes.is_empty());
    let may_change = options.price_column.is_none() && !is_adjusted(joined);
    let chosen = comparisons.iter().position(|found| {
        may_change && is_clear(found) && !(has_previous_closes && found.relation.covers_one_day())
    });

    let mut findings = Findings::default();
    if let Some(place) = chosen {
        let found = comparisons.remove(place);
        let at_stake = standing(&found, joined).into_iter().filter(|day| day.is_at_stake(options));
        findings.note_use(&found, at_stake.count());
        apply(&found, joined);
    }
    let rescaled =
        previous_close::apply(&mut joined.histories, &joined.calendar, &mut joined.concerns);
    if has_previous_closes {
        joined.files.note(&rescaled.closes, |count, line| {
            format!("{count} return(s) are taken from the row's previous close, which is not the close before; one is on line {line}")
        });
        for &(stock, date) in
            rescaled.falls.iter().filter(|(_, date)| options.studies(*date, *date))
        {
            let day = format!("{} on {date}", joined.histories[stock].ticker.text);
            joined.concerns.add(concerns::FOLLOWED_PREVIOUS_CLOSE, day);
        }
        let are_used = joined.histories.iter().any(|stock| stock.context.follows_previous_closes);
        if are_used && rescaled.closes.is_empty() {
            findings
                .checks
                .push("The column of previous closes agrees with the returns.".to_owned());
        }
    }
    for found in &comparisons {
        findings.note_unused(found, joined, options);
        if found.relation == Relation::Price && fills_gaps(&found.heading, joined) {
            joined.concerns.add(concerns::FULLER_COLUMN, quoted(&found.heading));
        }
    }
    findings
}

/// Whether a column has prices on over 2% more rows than the one that was read.
fn fills_gaps(heading: &str, Joined { files, account, .. }: &Joined) -> bool {
    let missing = account.closes.left_out.get(&Loss::Missing).copied().unwrap_or(0);
    let filled = account.closes.found - missing;
    50 * missing > filled && 50 * files.count_under(heading) > 51 * filled
}

fn is_adjusted(joined: &Joined) -> bool {
    let mut files = joined.files.accounts.iter();
    files.all(|file| file.adjustment == Adjustment::Full)
        || joined.histories.iter().any(|history| history.is_return())
}

/// Whether the column differs only by adjusting, and something besides shows that it is meant to.
fn is_clear(found: &Comparison) -> bool {
    let is_other_field = matches!(role_of(&found.heading), Some((Role::Other | Role::Volume, _)));
    let is_marked = found.is_marked();
    let splits = found.disputes.iter().filter(|dispute| dispute.is_round_split()).count();
    // Returns that were clipped or zeroed are calmer too.
    let lowest =
        found.disputes.iter().filter(|dispute| dispute.implied < found.deepest_agreed + 0.005);
    let is_cut_off = |dispute: &&Dispute| !dispute.is_round_split() || found.disputes.len() > 1;
    let zeroed = found.disputes.iter().filter(|dispute| dispute.step.other == 0.0);
    let cleaned = lowest.filter(is_cut_off).count() + zeroed.count();
    let is_meant = match found.relation {
        // An open can repeat the close before, but its gaps go both ways.
        Relation::PreviousClose => {
            !is_other_field && (is_marked || splits > 0 || found.adjustments >= 8)
        }
        Relation::SplitRatio { .. } | Relation::CumulativeReturn => is_marked || splits > 0,
        relation if relation.covers_one_day() => true,
        // Earnings or a rating can halve with the price once.
        _ => !is_other_field && (is_marked || splits > 1),
    };
    let is_cleaned = found.relation.covers_one_day() && 2 * cleaned >= found.disputes.len();
    is_meant && !is_cleaned && found.adjustments > 0 && 9 * found.others <= found.adjustments
}

/// Takes the returns from the column, wherever it states one.
fn apply(found: &Comparison, joined: &mut Joined) {
    let mut is_amended = vec![false; joined.files.accounts.len()];
    for stock in 0..joined.histories.len() {
        let steps = steps(joined, &found.heading, stock, usize::MAX);
        let history = &mut joined.histories[stock];
        let mut scales = vec![1.0; history.observations.len()];
        if !steps.is_empty() {
            history.context.previous_closes.clear();
        }
        for step in steps {
            let Some(implied) = found.relation.implied(&step) else { continue };
            let close = history.observations[step.place];
            is_amended[joined.files.file_of(close)] = true;
            if found.relation.covers_one_day() {
                let is_rounding = (implied - step.change).abs() <= found.relation.slack(&step);
                let change = if is_rounding { step.change } else { implied };
                history.context.previous_closes.push((close.day, close.value / (1.0 + change)));
            } else {
                scales[step.place] = (1.0 + implied) / (1.0 + step.change);
                history.context.is_adjusted = true;
            }
        }
        // Adjusted closes end at the last close as traded.
        let mut scale = 1.0;
        for (close, step_scale) in history.observations.iter_mut().zip(scales).rev() {
            close.value *= scale;
            scale /= step_scale;
        }
    }
    for (file, _) in
        joined.files.accounts.iter_mut().zip(is_amended).filter(|(_, is_amended)| *is_amended)
    {
        file.column = format!("{}, corrected by {}", file.column, found.heading);
        file.adjustment = Adjustment::Unknown;
    }
}

/// A dispute as it stands once the panel is amended.
struct Standing<'a> {
    dispute: &'a Dispute,
    ticker: &'a str,
    date: NaiveDate,
    change: f64,
}

fn standing<'a>(found: &'a Comparison, joined: &'a Joined) -> Vec<Standing<'a>> {
    let mut standing = Vec::new();
    for dispute in &found.disputes {
        let (history, place) = (&joined.histories[dispute.step.stock], dispute.step.place);
        let (change, date) = (history.change_at(place), from_day(history.observations[place].day));
        if found.relation.differs(&dispute.step, dispute.implied, change) {
            standing.push(Standing { dispute, ticker: &history.ticker.text, date, change });
        }
    }
    standing
}

impl Standing<'_> {
    /// Whether only one of the two has a fall, and it would be studied.
    fn is_at_stake(&self, options: &Options) -> bool {
        let falls_differ = (self.change < FALL) != (self.dispute.implied < FALL);
        falls_differ && self.dispute.step.is_adjacent && options.studies(self.date, self.date)
    }
}

impl Findings {
    fn note_use(&mut self, found: &Comparison, at_stake: usize) {
        let message = format!(
            "{} acts as {}, and allows for payouts or splits where the closes do not, so the returns follow it. \
            That changes {} return(s), and whether {at_stake} are falls over 10%. Naming the close with --price-column prevents it.",
            quoted(&found.heading),
            found.relation.name(),
            found.disputes.len(),
        );
        if at_stake > 0 {
            self.warnings.push(Warning::new(WarningKind::GuessedColumns, message));
        } else {
            self.checks.push(message);
        }
    }

    fn note_unused(&mut self, found: &Comparison, joined: &Joined, options: &Options) {
        let (heading, acts_as) = (quoted(&found.heading), found.relation.name());
        let mut at_stake = standing(found, joined);
        let agreeing = found.compared - at_stake.len();
        at_stake.retain(|day| day.is_at_stake(options));
        if found.relation.is_still() && is_adjusted(joined) {
            // Most splits have been taken out already, and would be taken out twice.
            at_stake.retain(|day| day.dispute.is_adjustment());
        }
        let hides_a_split =
            |day: &Standing<'_>| day.dispute.is_round_split() && day.dispute.gap() > 0.4;
        // A stated return that lacks one of the falls is a doubt, however untidy its column is.
        let denies_a_fall =
            found.relation.covers_one_day() && at_stake.iter().any(|day| day.change < FALL);
        // Beside an adjusted close, a column that creeps upwards is more likely an index of prices than a factor.
        let is_needless = found.relation.is_still() && is_adjusted(joined) && !found.is_marked();
        let adjusts_mostly =
            !is_needless && found.adjustments > 0 && found.adjustments >= 2 * found.others;
        let may_be_right = adjusts_mostly || denies_a_fall || at_stake.iter().any(hides_a_split);
        if let Some(Standing { dispute, ticker, date, change }) = at_stake.first()
            && may_be_right
        {
            let remedy = match found.relation {
                Relation::Price if is_adjusted(joined) && !is_called_adjusted(&found.heading) => {
                    "The values that were read count as adjusted already, so this one may be the price as traded. Check that day against another source."
                }
                Relation::Price => "If it is the adjusted close, name it with --price-column.",
                _ => "Check that day against another source.",
            };
            let (count, implied, change) =
                (at_stake.len(), 100.0 * dispute.implied, 100.0 * change);
            let message = format!(
                "{heading} was not used, but acts as {acts_as}, and {count} fall(s) over 10% are at stake. \
                For {ticker} on {date} it gives {implied:.1}%, where the values that were read give {change:.1}%. {remedy}"
            );
            self.warnings.push(Warning::new(WarningKind::UnusedEvidence, message));
        } else if !found.relation.is_still() {
            // A column that stands still agrees with any returns.
            let falls = match at_stake.len() {
                0 => "and on every fall over 10%".to_owned(),
                count if is_adjusted(joined) && at_stake.iter().all(|day| day.change >= FALL) => {
                    format!(
                        "but has {count} more fall(s) over 10%, which the adjusted figures lack"
                    )
                }
                count => format!(
                    "but not on {count} fall(s) over 10%, and its differences are not clearly payouts or splits taken out"
                ),
            };
            self.checks.push(format!(
                "{heading} acts as {acts_as}, and agrees on {agreeing} of {} returns, {falls}.",
                found.compared
            ));
        }
    }
}
