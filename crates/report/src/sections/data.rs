//! What was set aside, and what looks wrong.

use crate::document::{Section, Table};
use crate::numbers::{count, digits, percent, some_of};
use panel::{Loss, Tally};
use study::{Analysis, Headline, Inspection};

pub(crate) const TITLE: &str = "The data";
/// The JSON has the rest.
const LONGEST_LIST: usize = 200;

/// The warnings that change the answer, which come before anything else.
pub fn gravest_warnings(inspection: &Inspection) -> Vec<String> {
    let typed = inspection.warnings.iter().map(|warning| warning.message.clone());
    typed.chain(unadjusted(inspection)).collect()
}

fn unadjusted(inspection: &Inspection) -> Option<String> {
    let text = "These prices look unadjusted for splits, so many of the falls are false. Use adjusted closes; --exclude-suspects removes only the clearest.";
    inspection.unadjusted.then(|| text.to_owned())
}

pub(crate) fn suspects(inspection: &Inspection) -> Option<String> {
    let treatment = if inspection.suspects_excluded {
        "They count as missing, except in forecasts."
    } else {
        "They stay in; --exclude-suspects treats them as missing, except in forecasts."
    };
    (!inspection.suspects.is_empty()).then(|| {
        format!(
            "Falls that look like data errors: {}. {treatment}",
            count(inspection.suspects.len())
        )
    })
}

/// A sentence and a blank, or nothing if no such date is in the figures.
pub(crate) fn corrupt_dates_in_use(inspection: &Inspection) -> String {
    if inspection.suspects_excluded || inspection.corrupt_dates.is_empty() {
        return String::new();
    }
    let dates: Vec<String> = inspection.corrupt_dates.iter().map(ToString::to_string).collect();
    format!("Prices that look corrupt, of {}, are counted. ", some_of(&dates, 3))
}

/// What a user must know about a panel, the gravest first. Each list names at most `most` items.
pub fn warnings(inspection: &Inspection, most: usize) -> Vec<String> {
    [gravest_warnings(inspection), lesser_warnings(inspection, most)].concat()
}

/// What was flagged or set aside. Each list names at most `most` items.
pub fn lesser_warnings(inspection: &Inspection, most: usize) -> Vec<String> {
    let listed = |what: &str, items: Vec<String>| {
        let shown = some_of(&items, most.min(LONGEST_LIST));
        (!items.is_empty()).then(|| format!("{what} ({}): {shown}.", count(items.len())))
    };
    let Inspection { corrupt_dates, dead_stocks, closed_days, left_out, without_sector, .. } =
        inspection;
    let tickers = |has_closes: bool| {
        let stocks = left_out.iter().filter(|stock| stock.first_date.is_some() == has_closes);
        stocks.map(|stock| stock.ticker.clone()).collect()
    };
    let outside = listed("Stocks outside the universe, left out", tickers(true));
    let window = inspection.panel;
    let listings = || left_out.iter().filter_map(|stock| stock.first_date.zip(stock.last_date));
    let remedy =
        if listings().any(|(first, last)| first <= window.last_date && last >= window.first_date) {
            " --from and --to, or --universe all, can bring them in."
        } else if listings().next().is_some() {
            " Their prices lie outside --from and --to."
        } else {
            ""
        };
    let all = [
        suspects(inspection),
        listed("Dates that look corrupt", corrupt_dates.iter().map(ToString::to_string).collect()),
        outside.map(|text| text + remedy),
        listed("Series without a close on any trading day, left out", tickers(false)),
        listed(
            "Stocks that look dead, padded with their last price",
            dead_stocks
                .iter()
                .map(|stock| format!("{} since {}", stock.ticker, stock.last_moved))
                .collect(),
        ),
        listed(
            "Dates left out as no trading days, since few stocks have a close or nearly all closes repeat",
            closed_days.iter().map(|day| day.date.to_string()).collect(),
        ),
        listed(
            "Stocks without a sector, left out of the sector analysis only",
            without_sector.clone(),
        ),
    ];
    all.into_iter().flatten().collect()
}

pub(crate) fn section(
    inspection: &Inspection,
    reading: &[String],
    [most_named, most]: [usize; 2],
) -> Section {
    let rows = inspection.suspects.iter().take(most).map(|suspect| {
        [suspect.date.to_string(), suspect.ticker.clone(), percent(suspect.change), suspect.label()]
    });
    let cut = if inspection.suspects.len() > most {
        format!(", the first {most} of them")
    } else {
        String::new()
    };
    let caption = format!(
        "Suspect falls{cut}. Some real crashes look just like errors, so check each against another source."
    );
    Section::new(TITLE)
        .with(reading.iter().cloned())
        .with(lesser_warnings(inspection, most_named))
        .with([Table::new(caption, &["Date", "Stock", "Return", "Looks like"], rows)
            .folded("Suspect falls")])
}

pub(crate) fn account(tallies: &[(&str, &Tally)]) -> Section {
    let line = |&(name, tally): &(&str, &Tally)| {
        let parts = tally
            .left_out
            .iter()
            .map(|(&loss, &lost)| format!(" + {} {}", count(lost as usize), loss_in_words(loss)));
        format!(
            "{name}: {} = {} used{}.",
            count(tally.found as usize),
            count(tally.used as usize),
            parts.collect::<String>()
        )
    };
    Section::new("The account").with(tallies.iter().map(line))
}

fn loss_in_words(loss: Loss) -> &'static str {
    match loss {
        Loss::OtherContent => "with other content",
        Loss::NotRecognised => "not recognised",
        Loss::Remark => "of text, totals or dividends",
        Loss::Undated => "without a date",
        Loss::OtherSeries => "of other series",
        Loss::Fund => "of funds",
        Loss::Delisting => "of delistings",
        Loss::Missing => "missing",
        Loss::Impossible => "zero, negative or infinite",
        Loss::Duplicate => "given twice",
        Loss::Conflicting => "in conflict",
        Loss::NotAStock => "in columns that are no stocks",
        Loss::Renamed => "renamed",
        Loss::SameStock => "repeating another",
        Loss::OutsideUniverse => "outside the universe",
        Loss::OutsideWindow => "outside the window",
        Loss::ClosedDay => "on dates that are no trading days",
        Loss::AcrossHole => "across a missing close",
        Loss::NotComparable => "across a missing return, or closes that cannot be compared",
        Loss::Suspect => "suspect",
        _ => "left out",
    }
}

pub(crate) fn with_and_without(analysis: &Analysis) -> Table {
    const NAMES: [&str; 7] = [
        "failures",
        "largest event",
        "exponent",
        "n_min",
        "P(F)",
        "P(F|F), mean over stocks",
        "lag-1 autocorrelation of n_F",
    ];
    let values = |h: Headline| {
        [
            Some(h.count as f64),
            Some(h.largest as f64),
            h.exponent,
            h.x_min,
            h.p_f,
            h.p_f_given_f,
            h.autocorrelation,
        ]
    };
    let rows = analysis.with_suspects.zip(analysis.without_suspects).into_iter().flat_map(
        |(with, without)| {
            (0..NAMES.len()).map(move |row| {
                [
                    NAMES[row].to_owned(),
                    digits(values(with)[row], 3),
                    digits(values(without)[row], 3),
                ]
            })
        },
    );
    Table::new(
        "The headline figures with and without the suspects.",
        &["Statistic", "With", "Without"],
        rows,
    )
}
