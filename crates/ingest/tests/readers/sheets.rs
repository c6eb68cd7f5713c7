//! Workbooks with prices on several sheets.

use crate::bars::{Bar, holds, kinds, rows, year};
use crate::market::{file, read};
use ingest::{Options, read_prices};
use panel::WarningKind::{GuessedColumns, Renamed, SkippedFiles, UnusedEvidence};

fn book(sheets: &[(&str, String)]) -> Vec<u8> {
    let mut book = rust_xlsxwriter::Workbook::new();
    for (name, text) in sheets {
        let sheet = book.add_worksheet().set_name(*name).unwrap();
        for (row, line) in (0..).zip(text.lines()) {
            sheet.write_row(row, 0, line.split(',')).unwrap();
        }
    }
    book.save_to_buffer().unwrap()
}

fn closes(bars: &[Bar]) -> String {
    format!("Date,Close\n{}", rows(bars, |_, bar| bar.close.to_string()))
}

#[test]
fn each_stock_may_have_its_sheet_beside_a_fuller_summary() {
    let summary = format!("Ticker,Mean,Risk\n{}", "A,1.5,2.5\n".repeat(200));
    let sheets = [("Summary", summary), ("A", closes(&year(37))), ("B", closes(&year(38)))];
    let prices = read(book(&sheets)).unwrap();
    assert!(holds(&prices, &[year(37), year(38)]) && prices.panel.stocks()[1].ticker() == "B");
    assert_eq!(kinds(&prices), [GuessedColumns, SkippedFiles]);
}

#[test]
fn sheets_of_years_or_of_weeks_are_no_further_stocks() {
    let bars = year(39);
    let weeks: Vec<Bar> = bars.iter().copied().step_by(5).collect();
    for (sheets, kind) in [
        ([("2021", closes(&bars[..200])), ("2022", closes(&bars[200..]))], Renamed),
        ([("Days", closes(&bars)), ("Weeks", closes(&weeks))], SkippedFiles),
    ] {
        let prices = read(book(&sheets)).unwrap();
        assert!(holds(&prices, std::slice::from_ref(&bars)) && kinds(&prices).contains(&kind));
    }
}

#[test]
fn a_wide_sheet_that_is_fuller_than_the_others_together_is_read_alone() {
    let stocks = [year(40), year(41)];
    let wide = rows(&stocks[0], |day, bar| format!("{},{}", bar.close, stocks[1][day].close));
    let part = closes(&stocks[0][..60]);
    let sheets = [("X", part.clone()), ("Y", part), ("All", format!("Date,A,B\n{wide}"))];
    assert!(holds(&read(book(&sheets)).unwrap(), &stocks));
}

#[test]
fn the_refusal_of_a_fuller_sheet_of_returns_names_the_other_sheets() {
    let bars = year(44);
    let returns = rows(&bars, |_, bar| format!("{0},{0}", bar.close / bar.previous - 1.0));
    let sheets = [("Prices", closes(&bars)), ("Returns", format!("Date,A,B\n{returns}"))];
    let message = read(book(&sheets)).unwrap_err().to_string();
    assert!(message.contains("`Prices`") && message.contains("--sheet"), "{message}");
}

#[test]
fn several_workbooks_are_one_stock_each() {
    let of = |name: &str, bars: &[Bar]| {
        file(name, book(&[("Data", closes(bars)), ("Chart", closes(&bars[..10]))]))
    };
    let stocks = [year(51), year(52)];
    let files = [of("A.xlsx", &stocks[0]), of("B.xlsx", &stocks[1])];
    assert!(holds(&read_prices(&files, &Options::default()).unwrap(), &stocks));
}

#[test]
fn an_unread_sheet_that_is_called_adjusted_is_named() {
    let wide = |days: usize| {
        let cells = |day: usize, bar: &Bar| format!("{},{}", bar.close, year(54)[day].close);
        format!("Date,A,B\n{}", rows(&year(53)[..days], cells))
    };
    let prices = read(book(&[("Price", wide(60)), ("Adj_Price", wide(50))])).unwrap();
    assert_eq!(kinds(&prices), [UnusedEvidence, SkippedFiles]);
}

#[test]
fn a_hidden_sheet_is_warned_of() {
    let mut book = rust_xlsxwriter::Workbook::new();
    for (name, is_hidden) in [("A", false), ("B", true)] {
        let sheet = book.add_worksheet().set_name(name).unwrap().set_hidden(is_hidden);
        for (row, line) in (0..).zip(closes(&year(37)).lines()) {
            sheet.write_row(row, 0, line.split(',')).unwrap();
        }
    }
    let prices = read(book.save_to_buffer().unwrap()).unwrap();
    assert!(kinds(&prices) == [SkippedFiles] && prices.warnings[0].message.contains("`B`"));
}
