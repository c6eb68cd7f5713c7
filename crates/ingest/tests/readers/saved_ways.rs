//! A property test: however the market is saved, it reads the same.

use crate::market::*;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const DATE_FORMATS: [&str; 11] = [
    "%F",
    "%Y/%m/%d",
    "%Y%m%d",
    "%d/%m/%Y",
    "%-m/%-d/%y",
    "%d.%m.%Y",
    "%d-%b-%y",
    "%B %-d, %Y",
    "%F 00:00:00-05:00",
    "%FT23:30:00+09:00",
    "%a %d %b %Y",
];
/// The decimal mark and the thousands mark.
const NUMBER_FORMATS: [(&str, &str); 7] =
    [(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", " "), (",", "\u{a0}")];

fn saved(rng: &mut Xoshiro256PlusPlus) -> Vec<u8> {
    let date_format = DATE_FORMATS.choose(rng).unwrap();
    let (point, group) = NUMBER_FORMATS.choose(rng).unwrap();
    let (before, after) = [("", ""), ("$", ""), ("", " €"), ("£ ", "")].choose(rng).unwrap();
    let date = |day: usize| DATES[day].format(date_format).to_string();
    let price = |stock: usize, day: usize| {
        let mut digits = format!("{:.2}", CLOSES[stock][day]).replace('.', point);
        digits.insert_str(digits.len() - 6, if digits.len() > 6 { group } else { "" });
        format!("{before}{digits}{after}")
    };
    let mut rows: Vec<Vec<String>> = Vec::new();
    if rng.random() {
        rows.push(["Date"].iter().chain(&TICKERS).map(ToString::to_string).collect());
        rows.extend((0..DAYS).map(|day| {
            [date(day)].into_iter().chain((0..5).map(|stock| price(stock, day))).collect()
        }));
    } else {
        rows.push(["Date", "Symbol", "Adj Close", "Remarks"].map(str::to_owned).into());
        rows.extend((0..5 * DAYS).map(|k| {
            vec![date(k / 5), TICKERS[k % 5].to_owned(), price(k % 5, k / 5), "café".to_owned()]
        }));
    }
    match rng.random_range(0..3) {
        0 => rows[1..].reverse(),
        1 => rows[1..].shuffle(rng),
        _ => rows.push(rows[3].clone()),
    }
    let case = [str::to_owned, str::to_uppercase, str::to_lowercase].choose(rng).unwrap();
    let (mirrored, quote_all) = (rng.random_bool(0.2), rng.random_bool(0.3));
    let delimiter = *[",", ";", "\t", "|", ", "].choose(rng).unwrap();
    let mut lines: Vec<String> = Vec::new();
    for mut row in rows {
        if mirrored {
            row.reverse();
        }
        let cell = |cell: &String| {
            if quote_all || cell.contains(&delimiter[..1]) {
                format!("\"{}\"", case(cell))
            } else {
                case(cell)
            }
        };
        lines.push(row.iter().map(cell).collect::<Vec<_>>().join(delimiter));
        lines.extend(rng.random_bool(0.03).then(|| delimiter.repeat(rng.random_range(0..3))));
    }
    let title =
        ["", "Prices of 2021\n\n", "# Exported 2021-05-01\n", "Zürich export\nSource: somewhere\n"]
            .choose(rng)
            .unwrap();
    let footer = ["", "\n", "\n\nSource: somewhere\n"].choose(rng).unwrap();
    let text = format!("{title}{}{footer}", lines.join("\n"))
        .replace('\n', ["\n", "\r\n", "\r"].choose(rng).unwrap());
    let bytes = match rng.random_range(0..5) {
        0 => format!("\u{feff}{text}").into_bytes(),
        1 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        2 => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        3 => encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
        _ => text.into_bytes(),
    };
    if rng.random_bool(0.2) { gzip(&bytes) } else { bytes }
}

#[test]
fn the_way_a_file_is_saved_changes_nothing() {
    for seed in 0..1500 {
        let bytes = saved(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
        let what = format!("seed {seed}, {:?}", String::from_utf8_lossy(&bytes[..200]));
        assert_is_market(&[file("prices.csv", bytes)], &what);
    }
}

#[test]
fn formats_are_decided_for_the_whole_file() {
    let prices = read("Fecha;Último\n01/02/2021;10,074\n02/02/2021;10\n15/02/2021;9,5\n").unwrap();
    assert_eq!(
        (prices.panel.dates()[0].to_string().as_str(), prices.panel.stocks()[0].on(0)),
        ("2021-02-01", 10.074)
    );
}

#[test]
fn rows_that_a_spreadsheet_saved_as_single_cells_are_split() {
    let text = "\"Date,\"\"Close\"\"\"\n\"2021-03-01,\"\"1,000.0\"\"\"\n\"2021-03-02,800.0\"\n";
    assert_eq!(returns(&read(text).unwrap(), 0), [Some(-0.2)]);
}
