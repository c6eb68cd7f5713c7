//! What the user must be told about a set of files, gathered so that each thing is said once.

use crate::error::printable;
use panel::{Warning, WarningKind};
use std::collections::{BTreeMap, BTreeSet};

/// A warning's kind and its words, in which `{list}` stands for the things that it is about and `{count}` for their number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Concern(WarningKind, &'static str);

pub(crate) const GUESSED_CLOSE: Concern = Concern(
    WarningKind::GuessedColumns,
    "No heading is known for certain as a close, so {list} was chosen by its values. Check that; --price-column overrides it.",
);
pub(crate) const GUESSED_TICKER: Concern = Concern(
    WarningKind::GuessedColumns,
    "No heading is known for certain as a ticker, so {list} was chosen by its values. Check that; --ticker-column overrides it.",
);
pub(crate) const NOT_PRICES: Concern = Concern(
    WarningKind::GuessedColumns,
    "{count} column(s) do not look like a stock's prices, and were left out: {list}. If every column is a stock, pass \
    --wide.",
);
pub(crate) const WIDE_AMONG_SINGLE: Concern = Concern(
    WarningKind::GuessedColumns,
    "Most files hold one stock, but each column of {list} was taken as a stock. If those columns are one stock's fields, head its \
    close `close`.",
);
pub(crate) const NOT_RETURNS: Concern = Concern(
    WarningKind::GuessedColumns,
    "{count} column(s) keep one sign or wander, like levels and not like returns, and were left out: {list}.",
);
pub(crate) const SKIPPED_FILES: Concern = Concern(
    WarningKind::SkippedFiles,
    "{count} file(s) were skipped, so any stocks in them are absent from the figures: {list}. Name a file alone to see \
    more.",
);
pub(crate) const MINOR_SHARES: Concern = Concern(
    WarningKind::LostReturns,
    "Only the series EQ and BE are read. {count} file(s) also hold shares of the series BZ, SM or ST, which are those of \
    small or penalised companies, and their falls are not counted.",
);
pub(crate) const TOTAL_LOSSES: Concern = Concern(
    WarningKind::LostReturns,
    "Returns of -100% or less count as missing, and not as falls: {list}. They are often codes for a missing price. Write a real \
    total loss as -99.9%, and for log returns pass --returns log.",
);
pub(crate) const FULLER_COLUMN: Concern = Concern(
    WarningKind::LostReturns,
    "The column that was read is empty on many rows that have a price under {list}. Those days give no returns.",
);
pub(crate) const UNREAD_SHEETS: Concern = Concern(
    WarningKind::SkippedFiles,
    "Not every sheet was read, so any stocks on {list} are absent from the figures. \
    To use them, save each sheet as a file in one folder; --sheet picks one.",
);
pub(crate) const ADJUSTED_SHEET: Concern = Concern(
    WarningKind::UnusedEvidence,
    "The sheet {list} was not read, but is named as if its prices were adjusted. If they are, pick it with --sheet.",
);
pub(crate) const SHEETS_AS_FILES: Concern = Concern(
    WarningKind::GuessedColumns,
    "{count} sheets have a heading of a close, so each was taken as a file in a folder is: {list}. If some are no \
    stocks, hide them; --sheet picks one.",
);
pub(crate) const LEAPING: Concern = Concern(
    WarningKind::NotPrices,
    "The values of {count} stock(s) leap about as prices do not, and a leap down may count as a fall: {list}. Check their \
    column and their decimal marks.",
);
pub(crate) const BENCHMARKS: Concern = Concern(
    WarningKind::NotPrices,
    "Named like an index, a fund, a bond, a rate, a coin or a future, but counted as stocks: {list}. Remove any that \
    is no stock. Few such names are known, so check the other series too.",
);
pub(crate) const CALM: Concern = Concern(
    WarningKind::NotPrices,
    "Moving by under 0.4% on an average day, like bonds, currencies and few stocks, but counted as stocks: {list}. Remove any \
    that is no stock.",
);
pub(crate) const TRACKING: Concern = Concern(
    WarningKind::NotPrices,
    "Following the others' mean move as closely as an index or a fund does, but counted as stocks: {list}. Remove any that is \
    no stock.",
);
pub(crate) const COUNTED_ONCE: Concern = Concern(
    WarningKind::SameStock,
    "{count} series repeat the returns of another, and are not counted as stocks: {list}.",
);
pub(crate) const COUNTED_TWICE: Concern = Concern(
    WarningKind::SameStock,
    "{count} series repeat the returns of another: {list}. Each is counted, so their falls always coincide. If they are \
    one stock, keep one.",
);
pub(crate) const WITH_SUFFIX: Concern = Concern(
    WarningKind::SameStock,
    "{count} symbol(s) come both with and without an exchange's suffix: {list}. Each pair counts as two stocks; if it is \
    one, give it one symbol.",
);
pub(crate) const BOUND_ONE_ANOTHER: Concern = Concern(
    WarningKind::SameStock,
    "The series {list} stay within a day's move of one another, like one stock's high, low and close. Each is counted only \
    because of --wide.",
);
pub(crate) const RENAMED: Concern = Concern(
    WarningKind::Renamed,
    "{count} symbol(s) end where another begins, so each pair is taken as one stock under its last symbol: {list}.",
);
pub(crate) const MARKED: Concern = Concern(
    WarningKind::Renamed,
    "{count} symbol(s) differ from another only by a marker, and have their closes on other days, so each pair is taken as one stock: {list}.",
);
pub(crate) const MAY_BE_RENAMED: Concern = Concern(
    WarningKind::Renamed,
    "{count} symbol(s) end the day before another begins at about the same price: {list}. Each pair counts as two stocks; \
    if it is one, give it one symbol.",
);
pub(crate) const MOVE_AS_ONE: Concern = Concern(
    WarningKind::GuessedColumns,
    "The columns {list} move as one, but each was taken as a stock. If they are fields of one stock, name its close with \
    --price-column; if not, --wide says so.",
);
pub(crate) const CROSSES_ZERO: Concern = Concern(
    WarningKind::CrossesZero,
    "Prices pass through zero, as when dividends are subtracted. Near there their ratios are no returns, so these count \
    as missing: {list}. Later returns may still be too large. Export prices that are adjusted by a ratio.",
);
pub(crate) const ABSENT_DAYS: Concern = Concern(
    WarningKind::CalendarGap,
    "The previous closes show that trading days are absent from {list}. The return after each is taken from its previous \
    close, but the falls on the absent days are unknown. Add those days.",
);
pub(crate) const FOLLOWED_PREVIOUS_CLOSE: Concern = Concern(
    WarningKind::GuessedColumns,
    "A row's previous close differs from the close before after a payout, a split or an absent day, so the returns follow it. That \
    changes whether {count} of them are falls over 10%: {list}. To follow the closes alone, remove that column.",
);
pub(crate) const FALL_BY_PREVIOUS_CLOSE: Concern = Concern(
    WarningKind::UnusedEvidence,
    "On {count} day(s) the row's previous close or change gives a fall of over 10%, though the close barely moved: {list}. The \
    closes were followed. Check those days against another source.",
);
pub(crate) const FUNDS: Concern = Concern(
    WarningKind::Funds,
    "{count} of the securities are funds, which fall with the stocks that they hold and so enlarge each event: {list}. \
    --exclude-funds leaves them out.",
);
pub(crate) const DELISTINGS: Concern = Concern(
    WarningKind::Delistings,
    "The delisting returns of {count} stock(s) are not counted: {list}. To escape survivor bias, pass --delisting-returns \
    with --universe all.",
);
pub(crate) const SPANNING_RETURNS: Concern = Concern(
    WarningKind::SpanningReturns,
    "{count} stock(s) have a return after days without one: {list}. In CRSP such a return spans the whole gap, so it \
    counts as missing. If each return covers one day, pass --returns simple.",
);
pub(crate) const FIRST_RETURNS: Concern = Concern(
    WarningKind::SpanningReturns,
    "A stock's first return in CRSP may span several days, so it is not used. {count} of those are falls over 10%: {list}. To count \
    them, start the extract earlier.",
);

#[derive(Debug, Default)]
pub(crate) struct Concerns(BTreeMap<Concern, BTreeSet<String>>);

impl Concerns {
    pub(crate) fn add(&mut self, concern: Concern, about: impl Into<String>) {
        self.0.entry(concern).or_default().insert(printable(&about.into()));
    }

    pub(crate) fn absorb(&mut self, other: Self) {
        for (concern, items) in other.0 {
            self.0.entry(concern).or_default().extend(items);
        }
    }

    pub(crate) fn into_warnings(self) -> Vec<Warning> {
        let warning = |(Concern(kind, words), items): (Concern, BTreeSet<String>)| {
            let counted = words.replace("{count}", &items.len().to_string());
            Warning::new(kind, counted.replace("{list}", &Warning::list(&Vec::from_iter(items))))
        };
        self.0.into_iter().map(warning).collect()
    }
}
