//! Returns, gaps, delistings, previous closes and repeated days.

use crate::market::*;
use ingest::{Duplicates, Error, Options, Prices, ReturnKind, read_prices};
use panel::WarningKind;

fn read_with(text: &str, change: impl Fn(&mut Options)) -> Result<Prices, Error> {
    let mut options = Options::default();
    change(&mut options);
    read_prices(&[file("x.csv", text)], &options)
}

fn dated(headings: &str, rows: &[&str]) -> String {
    let rows = rows.iter().zip(&*DATES).map(|(row, date)| format!("{date},{row}\n"));
    format!("{headings}\n{}", rows.collect::<String>())
}

fn kinds(prices: &Prices) -> Vec<WarningKind> {
    prices.warnings.iter().map(|warning| warning.kind).collect()
}

#[test]
fn returns_of_each_kind_are_read_when_stated_and_refused_when_not() {
    let ratio = |stock: usize, day: usize| 1.0 + 0.2 * (CLOSES[stock][day] / 1000.0 - 1.0);
    type Form = fn(f64) -> f64;
    let kinds: [(ReturnKind, Form); 4] = [
        (ReturnKind::Simple, |ratio| ratio - 1.0),
        (ReturnKind::Log, f64::ln),
        (ReturnKind::Gross, |ratio| ratio),
        (ReturnKind::Percent, |ratio| 100.0 * (ratio - 1.0)),
    ];
    for (kind, written) in kinds {
        let cell = |stock: usize, day: usize| {
            if (stock, day) == (1, 7) {
                String::new()
            } else {
                written(ratio(stock, day)).to_string()
            }
        };
        let rows = |row: &dyn Fn(usize) -> String| (0..DAYS).map(row).collect::<String>();
        let wide = "date,A,B\n".to_owned()
            + &rows(&|day| format!("{},{},{}\n", DATES[day], cell(0, day), cell(1, day)));
        let long = "date,who,x\n".to_owned()
            + &rows(&|day| {
                format!("{0},A,{1}\n{0},B,{2}\n", DATES[day], cell(0, day), cell(1, day))
            });
        for text in [wide, long] {
            let found =
                returns(&read_with(&text, |options| options.returns = Some(kind)).unwrap(), 1);
            let expected = (0..DAYS)
                .map(|day| (day != 7).then(|| ((ratio(1, day) - 1.0) * 1e9).round() / 1e9));
            assert_eq!(found, expected.collect::<Vec<_>>(), "{kind:?}");
            assert!(read(text.as_str()).unwrap_err().to_string().contains("--returns"), "{kind:?}");
            let wrong = if kind == ReturnKind::Simple || kind == ReturnKind::Log {
                ReturnKind::Percent
            } else {
                ReturnKind::Simple
            };
            assert!(read_with(&text, |options| options.returns = Some(wrong)).is_err(), "{kind:?}");
        }
    }
}

#[test]
fn delisting_returns_of_both_formats_count_on_request() {
    let legacy = dated("date,PERMNO,RET,DLRET", &["1,0.01,", "1,0.02,", "1,-0.2,-0.5"]);
    let ciz = dated("DlyCalDt,PERMNO,DlyRet,DlyDelFlg", &["1,0.01,N", "1,0.02,N", "1,-0.6,Y"]);
    for (text, without) in [(legacy, vec![Some(0.02), Some(-0.2)]), (ciz, vec![Some(0.02)])] {
        let prices = read(text.as_str()).unwrap();
        assert_eq!((returns(&prices, 0), kinds(&prices)), (without, vec![WarningKind::Delistings]));
        let prices = read_with(&text, |options| options.delisting_returns = true).unwrap();
        assert_eq!((returns(&prices, 0), kinds(&prices)), (vec![Some(0.02), Some(-0.6)], vec![]));
    }
}

#[test]
fn funds_can_be_left_out() {
    let text =
        "PERMNO,date,SHRCD,RET\n1,20210301,11,0.01\n2,20210301,73,0.01\n3,20210301,14,0.01\n";
    assert!(read(text).unwrap().warnings[0].message.starts_with("2 of the securities"));
    assert_eq!(
        read_with(text, |options| options.exclude_funds = true).unwrap().panel.stocks().len(),
        1
    );
}

#[test]
fn a_previous_close_carries_an_adjustment_unless_it_mostly_disagrees() {
    let sound = dated("date,close,preclose", &["20,20", "22,20", "12.1,11", "12.1,12.1"]);
    let prices = read(sound).unwrap();
    assert_eq!(returns(&prices, 0), [Some(0.1), Some(0.1), Some(0.0)]);
    assert_eq!(kinds(&prices), [WarningKind::GuessedColumns]);
    assert!(prices.warnings[0].message.contains("whether 1 of them are falls"));
    let unsound = dated("date,close,preclose", &["20,5", "22,6", "11,7"]);
    assert_eq!(returns(&read(unsound).unwrap(), 0), [Some(0.1), Some(-0.5)]);
}

#[test]
fn a_dropped_day_gives_no_two_day_return_and_hides_no_second_stock() {
    let drop = |text: &str| read_with(text, |options| options.duplicates = Duplicates::Drop);
    let text = dated("date,close", &["10", "9", "8", "8.8"]) + &format!("{},9.5\n", DATES[1]);
    assert!(read(text.as_str()).unwrap_err().to_string().contains("--duplicates drop"));
    assert_eq!(returns(&drop(&text).unwrap(), 0), [None, Some(0.1)]);
    assert!(
        drop(&(dated("date,close", &["10", "9", "8"]) + &dated("", &["1", "2", "3"]))).is_err()
    );
}

#[test]
fn a_stray_negative_price_is_not_a_crossing() {
    let stray = dated("date,close", &["10", "-10.5", "10", "9"]);
    assert_eq!(kinds(&read(stray).unwrap()), []);
    let crossing = read(dated("date,close", &["-0.1", "0.1", "0.05", "0.9"])).unwrap();
    assert_eq!(
        (returns(&crossing, 0), kinds(&crossing)),
        (vec![None; 3], vec![WarningKind::CrossesZero])
    );
}

#[test]
fn a_file_read_on_several_threads_is_read_the_same() {
    let row = |k: usize| {
        // Quoted line ends fall anywhere, and a bad price lies far into the file.
        let (name, price) = (
            if k.is_multiple_of(977) { "\"A\nB\"" } else { "Acme" },
            if k == 150_001 { 0 } else { 50 + k % 7 },
        );
        format!("{},S{},{name},{price}.0\n", DATES[k / 4000], k % 4000)
    };
    let text =
        "date,ticker,remark,close\n".to_owned() + &(0..4000 * DAYS).map(row).collect::<String>();
    for text in [text.clone(), text.replace("A\nB", "A B"), text + "2021-06-01,S1,x,ten\n"] {
        let on = |threads: usize| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            format!("{:?}", pool.install(|| read(text.as_str())))
        };
        assert!(on(1) == on(3));
    }
}

#[test]
fn too_many_columns_and_escape_codes() {
    let text = format!("date{}\n2021-03-01{}\n", ",A".repeat(300_000), ",1".repeat(300_000));
    let message =
        read_prices(&[file("\u{1b}[2Jx.csv", text)], &Options::default()).unwrap_err().to_string();
    assert!(message.contains("300001 columns") && !message.contains('\u{1b}'), "{message}");
}
