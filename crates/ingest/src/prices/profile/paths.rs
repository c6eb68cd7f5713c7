//! What the files' paths say: the ticker of a file with one stock, or the date of a file with one day.

use crate::cell::date::{Written, order_of_successive_days};
use crate::cell::stamp::Stamp;
use crate::cell::{Cell, fold};
use crate::headings::{Role, looks_like_ticker, role_of};
use crate::{DateOrder, Source};
use foldhash::{HashMap, HashSet};

/// Names that say nothing about a stock, so that its folder must.
const PLAIN_NAMES: [&str; 12] = [
    "prices",
    "price",
    "data",
    "history",
    "historical",
    "daily",
    "quotes",
    "ohlc",
    "ohlcv",
    "bars",
    "table",
    "part",
];

/// What joins the words of a file's name.
pub(crate) const JOINTS: [char; 3] = ['_', '-', ' '];

pub(crate) struct PathFacts {
    pub(crate) ticker: String,
    pub(crate) day: PathDay,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum PathDay {
    None,
    Known(i32),
    /// The names hold dates, but in an order that cannot be told.
    Unordered,
}

/// The files are judged together: one name alone cannot show which part of a path varies.
pub(crate) fn facts(files: &[Source], order: Option<DateOrder>) -> Vec<PathFacts> {
    let distinct =
        |part: fn(&Source) -> &str| files.iter().map(part).collect::<HashSet<&str>>().len();
    let is_year = |stem: &str| stem.parse().is_ok_and(|year: u32| (1950..2050).contains(&year));
    let names_repeat = distinct(Source::stem) == 1 || files.iter().all(|file| is_year(file.stem()));
    let mut uses: HashMap<&str, usize> = HashMap::default();
    files.iter().for_each(|file| *uses.entry(file.stem()).or_default() += 1);
    let is_repeated = |file: &Source| uses[file.stem()] > 1;
    let several_folders = distinct(folder) > 1;
    let is_plain = |file: &Source| {
        PLAIN_NAMES.contains(&fold(file.stem()).trim_end_matches(|c: char| c.is_ascii_digit()))
    };
    // Beside files that are named for their stocks, DATA and PART are tickers too.
    let folders_of_stocks: HashSet<&str> = files
        .iter()
        .filter(|file| {
            !is_plain(file) && looks_like_ticker(&file.stem().to_uppercase()) && !is_repeated(file)
        })
        .map(folder)
        .collect();
    let ticker = |file: &Source, name: &str| {
        let is_plain = is_plain(file) && !folders_of_stocks.contains(folder(file));
        let by_folder = several_folders && (names_repeat || is_plain) && !is_year(folder(file));
        partition(file, |role| matches!(role, Role::Ticker | Role::Key))
            .unwrap_or_else(|| if by_folder { folder(file).to_owned() } else { ticker_in(name) })
    };
    (files.iter().zip(without_periods(files)).zip(days(files, order)))
        .map(|((file, name), day)| PathFacts { ticker: ticker(file, &name), day })
        .collect()
}

/// In a folder with a table for each field, such as `close.csv`, `high.csv` and `low.csv`, which of the files do not hold the
/// best close.
pub(crate) fn other_fields(files: &[Source]) -> Vec<bool> {
    // By the folder, and what the names have before the field.
    let mut sets: HashMap<(&str, &str), Vec<(usize, Role)>> = HashMap::default();
    for (place, file) in files.iter().enumerate() {
        let stem = file.stem();
        let mut starts = [0].into_iter().chain(stem.match_indices(JOINTS).map(|(at, _)| at + 1));
        let field = starts.find_map(|start| Some((&stem[..start], role_of(&stem[start..])?.0)));
        if let Some((rest, role)) = field {
            sets.entry((folder(file), rest)).or_default().push((place, role));
        }
    }
    let mut is_other = vec![false; files.len()];
    for set in sets.into_values() {
        let has = |wanted: &Role| set.iter().any(|(_, role)| role == wanted);
        // LOW and OPEN are tickers too, so one such file among many others shows nothing.
        let plain = set.iter().filter(|(_, role)| role.is_plain_field()).count();
        let are_fields = plain > 1 || (plain == 1 && set.len() == files.len());
        if are_fields && let Some(best) = [Role::AdjustedClose, Role::Close].into_iter().find(has) {
            for (place, role) in set {
                is_other[place] = role != best && (role.is_plain_field() || role == Role::Close);
            }
        }
    }
    is_other
}

fn folders(file: &Source) -> impl Iterator<Item = &str> {
    file.name().rsplit(['/', '\\']).skip(1)
}

fn folder(file: &Source) -> &str {
    folders(file).next().unwrap_or_default()
}

/// The value in a folder's name such as `ticker=AAA`, without the escapes that Arrow and Spark add.
fn partition(file: &Source, is_wanted: impl Fn(Role) -> bool) -> Option<String> {
    let mut pairs = folders(file).filter_map(|name| name.split_once('='));
    let (_, value) =
        pairs.find(|(key, _)| role_of(key).is_some_and(|(role, _)| is_wanted(role)))?;
    let escapes =
        [("%20", " "), ("%3A", ":"), ("%5E", "^"), ("%3D", "="), ("%2F", "/"), ("%26", "&")];
    Some(escapes.iter().fold(value.to_owned(), |text, (escape, plain)| text.replace(escape, plain)))
}

/// A file's name without its year or its dates: `AAA` and `daily` in `AAA_2019_02_daily`.
#[derive(PartialEq, Eq, Hash)]
struct Undated {
    before: String,
    after: String,
}

/// Each file's name, without its period if stocks have a file for each, as in `AAA_2019` or `2330_2019_02`.
fn without_periods(files: &[Source]) -> Vec<String> {
    let undated: Vec<Option<Undated>> = files.iter().map(|file| undate(file.stem())).collect();
    let mut stems_of: HashMap<&Undated, HashSet<&str>> = HashMap::default();
    // Beside `TW_2330`, `TW_2002` is a ticker too. So may `stock_2002` and `stock_2006` be.
    let mut before_plain_numbers: HashSet<&str> = HashSet::default();
    for (file, name) in files.iter().zip(&undated) {
        if let Some(name) = name {
            stems_of.entry(name).or_default().insert(file.stem());
        } else if let Some((before, _)) = file.stem().split_once(|c: char| c.is_ascii_digit()) {
            before_plain_numbers.insert(before.trim_end_matches(JOINTS));
        }
    }
    let names_stock = |Undated { before, .. }: &Undated| {
        !before_plain_numbers.contains(before.as_str())
            && (stems_of.len() > 1 || looks_like_ticker(before))
    };
    let is_split = stems_of.iter().any(|(name, stems)| stems.len() > 1 && names_stock(name));
    let name = |(file, name): (&Source, &Option<Undated>)| match name {
        Some(name) if is_split && names_stock(name) => {
            format!("{}_{}", name.before, name.after).trim_matches('_').to_owned()
        }
        _ => file.stem().to_owned(),
    };
    files.iter().zip(&undated).map(name).collect()
}

/// `None` if the name has no year or date, or nothing else.
fn undate(stem: &str) -> Option<Undated> {
    let is_number = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
    let is_period = |word: &str| {
        // A time of day may follow a date.
        let word = word.get(..8).filter(|_| word.contains(':')).unwrap_or(word);
        let starts_with_year = || (1950..2050).contains(&word[..4].parse().unwrap_or(0));
        is_number(word) && [4, 6, 8, 14].contains(&word.len()) && starts_with_year()
    };
    let words: Vec<&str> = stem.split(JOINTS).collect();
    // A first word such as 2002 is the ticker, if a period follows it.
    let first = (1..words.len()).chain([0]).find(|&place| is_period(words[place]))?;
    let is_date_part = |word: &str| {
        let digits = word.strip_prefix(['Q', 'q', 'H']).unwrap_or(word);
        is_period(word) || (matches!(digits.len(), 1 | 2) && is_number(digits))
    };
    let after: Vec<&str> =
        words[first..].iter().copied().filter(|word| !is_date_part(word)).collect();
    let before = words[..first].iter().map(|word| word.len() + 1).sum::<usize>().saturating_sub(1);
    (first > 0 || !after.is_empty())
        .then(|| Undated { before: stem[..before].to_owned(), after: after.join("_") })
}

/// The ticker in a file's name, without what download pages add to it.
fn ticker_in(stem: &str) -> String {
    if let Some((ticker, _)) =
        stem.strip_prefix("Quote-Equity-").and_then(|rest| rest.split_once("-EQ"))
    {
        return ticker.to_owned();
    }
    if let Some(ticker) = stem.strip_suffix("_d") {
        return ticker.replace('_', ".").to_uppercase();
    }
    let rest = ["daily_adjusted_", "daily_"]
        .iter()
        .find_map(|prefix| stem.strip_prefix(prefix))
        .unwrap_or(stem);
    let suffixes = [" Stock Price History", " Historical Data", "_data"];
    suffixes.iter().find_map(|suffix| rest.strip_suffix(suffix)).unwrap_or(rest).to_owned()
}

/// Digits such as 010321 are read in the one order that makes the files successive days.
fn days(files: &[Source], order: Option<DateOrder>) -> Vec<PathDay> {
    let written: Vec<Option<Written>> = files.iter().map(date_in_path).collect();
    let order = order
        .or_else(|| order_of_successive_days(&Vec::from_iter(written.iter().flatten().copied())));
    let day = |written: &Option<Written>| match (written, order) {
        (None, _) => PathDay::None,
        (Some(Written::Unordered { .. }), None) => PathDay::Unordered,
        (Some(date), _) => {
            date.resolve(order).map_or(PathDay::None, |stamp| PathDay::Known(stamp.day))
        }
    };
    written.iter().map(day).collect()
}

fn date_in_path(file: &Source) -> Option<Written> {
    let part =
        |key: &str| folders(file).find_map(|name| name.strip_prefix(key)?.parse::<u32>().ok());
    let by_parts =
        || Stamp::new(part("year=")?, part("month=")?, part("day=")?, 0).map(Written::Clear);
    by_parts()
        .or_else(|| date_in(&partition(file, |role| role == Role::Date)?))
        .or_else(|| date_in(file.stem()))
        .or_else(|| date_in(folder(file)))
}

/// The first date in a name such as `cm01MAR2021bhav`, `prices_2021-03-01` or `EQ010321`.
fn date_in(name: &str) -> Option<Written> {
    let name = name.replace('_', "-");
    let is_digit = |place: usize| name.as_bytes().get(place).is_some_and(u8::is_ascii_digit);
    let starts =
        (0..name.len()).filter(|&place| is_digit(place) && !is_digit(place.wrapping_sub(1)));
    let mut pieces = starts.flat_map(|start| [11, 10, 9, 8, 6].map(|length| start..start + length));
    pieces.find_map(|piece| {
        let text =
            name.get(piece.clone()).filter(|_| is_digit(piece.end - 1) && !is_digit(piece.end))?;
        let written = Written::of(Cell::Text(text.as_bytes()));
        if !text.bytes().all(|byte| byte.is_ascii_digit()) {
            return written.filter(|written| !matches!(written, Written::Numeric(_)));
        }
        match text.len() {
            // 20120221 is a date as it stands, but 20012021 is the 20th of January.
            8 => written.or_else(|| Written::of_digits(text)),
            6 => Written::of_digits(text),
            _ => None,
        }
    })
}
