//! What a reading leaves out is counted, and warned of if it could move a figure.

use crate::bars::{Bar, holds, kinds, rows, year};
use crate::market::{file, read, zip};
use ingest::{Options, read_prices};
use panel::{Loss, Tally, WarningKind};

#[test]
fn the_account_has_every_file_row_and_close() {
    let members = [
        (
            "A.csv",
            "date,close\n2021-03-01,1.5\n2021-03-02,\n2021-03-03,0\n2021-03-04,2\n2021-03-04,2\nTotal,5\n",
        ),
        ("B.csv", "date,close\n"),
        ("C", "date,close\n2021-03-01,1.5\n2021-03-02,1.6\n"),
        ("list.txt", "A\nB\n"),
        ("plot.py", "import pandas\n"),
    ];
    let prices = read(zip(&members.map(|(name, text)| (name.to_owned(), text.into())))).unwrap();
    let parts = |tally: &Tally| (tally.found, tally.used, Vec::from_iter(tally.left_out.clone()));
    assert_eq!(
        parts(&prices.account.files),
        (5, 1, vec![(Loss::OtherContent, 2), (Loss::NotRecognised, 2)])
    );
    assert_eq!(parts(&prices.account.rows), (6, 5, vec![(Loss::Remark, 1)]));
    assert_eq!(
        parts(&prices.account.closes),
        (5, 2, vec![(Loss::Missing, 1), (Loss::Impossible, 1), (Loss::Duplicate, 1)])
    );
    assert!(
        kinds(&prices) == [WarningKind::SkippedFiles]
            && prices.warnings[0].message.starts_with("2 file(s)")
    );
}

#[test]
fn a_live_first_row_and_a_sparse_adjusted_price_cost_no_days() {
    let bars = year(12);
    let live = format!("date,close\n16:00,3.5\n{}", rows(&bars, |_, bar| bar.close.to_string()));
    let sparse = format!(
        "Date,Day Price,Adjusted Price\n{}",
        rows(&bars, |day, bar| format!("{},{}", bar.close, if day == 3 { "5" } else { "-" }))
    );
    for text in [live, sparse] {
        assert!(holds(&read(text).unwrap(), std::slice::from_ref(&bars)));
    }
}

#[test]
fn six_digit_dates_a_price_among_other_words_and_a_failed_download() {
    let bars = year(16);
    let dated = |pattern: &str| -> String {
        bars.iter().map(|bar| format!("{},{}\n", bar.date.format(pattern), bar.close)).collect()
    };
    let with_value = rows(&bars, |day, bar| format!("{},{}", bar.close, year(17)[day].close));
    let page = ("B.csv".to_owned(), b"<!doctype html>".to_vec());
    for content in [
        format!("<DATE>,<CLOSE>\n{}", dated("%y%m%d")).into_bytes(),
        format!("<DATE>,<CLOSE>\n{}", dated("%d%m%y")).into_bytes(),
        format!("DATUM,PRIS,SUBSTANSVÄRDE\n{with_value}").into_bytes(),
        zip(&[("A.csv".to_owned(), format!("date,close\n{}", dated("%F")).into()), page]),
    ] {
        assert!(holds(&read(content).unwrap(), std::slice::from_ref(&bars)));
    }
}

#[test]
fn a_folder_keeps_a_stock_that_seldom_trades_and_one_without_headings_but_not_weekly_bars() {
    let bars = year(23);
    let closes = |days: Vec<usize>| -> String {
        days.into_iter().map(|day| format!("{},{}\n", bars[day].date, bars[day].close)).collect()
    };
    let members = [
        ("A.csv", closes((0..250).collect())),
        ("B.csv", "date,close\n".to_owned() + &closes(vec![0, 9, 40, 46, 130, 200])),
        ("C.csv", "date,close\n".to_owned() + &closes((0..250).step_by(5).collect())),
    ];
    let prices = read(zip(&members.map(|(name, text)| (name.to_owned(), text.into())))).unwrap();
    assert!(prices.panel.stocks().len() == 2 && prices.skipped[0].ends_with("C.csv"));
    assert!(kinds(&prices).contains(&WarningKind::SkippedFiles));
}

#[test]
fn a_folder_may_hold_its_prices_twice_and_their_returns() {
    let bars = year(25);
    let of = |name: &str, heading: &str, value: fn(&Bar) -> f64| {
        (
            name.to_owned(),
            format!("date,{heading}\n{}", rows(&bars, |_, bar| value(bar).to_string()))
                .into_bytes(),
        )
    };
    let members = [
        of("Q.csv", "close", |bar| bar.close),
        of("all.csv", "Q", |bar| f64::from(bar.close as f32)),
        of("returns.csv", "Q", |bar| bar.close / bar.previous - 1.0),
        (
            "dividends.csv".to_owned(),
            format!("date,paid\n{}", rows(&bars[..9], |_, bar| format!("1.5\n{},2.5", bar.date)))
                .into(),
        ),
    ];
    let prices = read(zip(&members)).unwrap();
    assert!(
        holds(&prices, std::slice::from_ref(&bars))
            && kinds(&prices) == [WarningKind::SkippedFiles]
    );
    assert!(read(zip(&members[2..3])).unwrap_err().to_string().contains("--returns"));
}

#[test]
fn a_second_sheet_of_prices_and_a_rate_of_interest_are_warned_of() {
    let mut book = rust_xlsxwriter::Workbook::new();
    for seed in [28, 29] {
        let sheet = book.add_worksheet().write_row(0, 0, ["date", "Q", "BUND_10Y"]).unwrap();
        for (row, (bar, rate)) in (1..).zip(year(seed).iter().zip(year(30))) {
            sheet
                .write_row(
                    row,
                    0,
                    [bar.date.to_string(), bar.close.to_string(), rate.close.to_string()],
                )
                .unwrap();
        }
    }
    let prices = read(book.save_to_buffer().unwrap()).unwrap();
    assert!(holds(&prices, &[year(28)]));
    assert_eq!(kinds(&prices), [WarningKind::GuessedColumns, WarningKind::SkippedFiles]);
}

#[test]
fn a_folder_may_have_a_vendors_own_ending() {
    let of = |name: &str, seed: u64| {
        let closes = rows(&year(seed), |_, bar| bar.close.to_string());
        (name.to_owned(), format!("date,close\n{closes}").into_bytes())
    };
    let notes = ("notes.md".to_owned(), b"Two stocks".to_vec());
    let prices = read(zip(&[of("A.quo", 31), of("B.quo", 32), notes])).unwrap();
    assert!(holds(&prices, &[year(31), year(32)]) && kinds(&prices).is_empty());
    let with_backup = read(zip(&[of("A.mst", 31), of("A.bak", 32)])).unwrap();
    assert!(holds(&with_backup, &[year(31)]) && kinds(&with_backup) == [WarningKind::SkippedFiles]);
}

#[test]
fn a_file_without_rows_needs_no_heading_over_its_dates_to_be_skipped() {
    let whole = format!(",Close\n{}", rows(&year(43), |_, bar| bar.close.to_string()));
    let members = [("A.csv".to_owned(), whole.into()), ("B.csv".to_owned(), b",Close\n".into())];
    let prices = read(zip(&members)).unwrap();
    assert!(holds(&prices, &[year(43)]) && kinds(&prices) == [WarningKind::SkippedFiles]);
}

#[test]
fn a_list_with_digits_in_its_name_does_not_stop_a_folder() {
    let closes = format!("date,close\n{}", rows(&year(47), |_, bar| bar.close.to_string()));
    let list = "Code,Company,Weight\nA,Acme,1.5\nB,Bolt,2.5\n".to_owned();
    let members =
        [("A.csv".to_owned(), closes.into()), ("members_221021.csv".to_owned(), list.into())];
    let prices = read(zip(&members)).unwrap();
    assert!(holds(&prices, &[year(47)]) && kinds(&prices) == [WarningKind::SkippedFiles]);
    assert!(read(zip(&members[1..])).unwrap_err().to_string().contains("--date-order"));
}

#[test]
fn tables_of_other_fields_and_an_empty_download_are_skipped_with_a_warning() {
    let stocks = [year(21), year(22)];
    let table = |field: fn(&Bar) -> f64| {
        let cells = |day: usize, bar: &Bar| format!("{},{}", field(bar), field(&stocks[1][day]));
        format!("date,AAA,BBB\n{}", rows(&stocks[0], cells)).into_bytes()
    };
    for prefix in ["", "vn30_"] {
        let members = [
            (format!("{prefix}close.csv"), table(|bar| bar.close)),
            (format!("{prefix}high.csv"), table(|bar| bar.high)),
            (format!("{prefix}low.csv"), table(|bar| bar.low)),
            ("BAD.csv".to_owned(), b"Date,Close,High,Low\n,BAD,BAD,BAD\n".to_vec()),
        ];
        let prices = read(zip(&members)).unwrap();
        assert!(holds(&prices, &stocks) && kinds(&prices) == [WarningKind::SkippedFiles]);
        assert_eq!((prices.account.files.found, prices.skipped.len()), (4, 3));
    }
}

#[test]
fn a_row_may_lack_its_volume_and_six_digit_dates_their_heading() {
    let bars = year(23);
    let with_row = |odd: fn(&Bar) -> String| {
        let cells = |day: usize, bar: &Bar| match day {
            100 => odd(bar),
            _ => {
                format!("{},{},{},{},{}", bar.open, bar.high, bar.low, bar.close, 1e3 * bar.volume)
            }
        };
        read(format!("Date,Open,High,Low,Close,Volume\n{}", rows(&bars, cells)))
    };
    let prices =
        with_row(|bar| format!("{},{},{},{}", bar.open, bar.high, bar.low, bar.close)).unwrap();
    assert!(
        holds(&prices, std::slice::from_ref(&bars))
            && prices.files[0].notes[0].contains("line 102")
    );
    let shifted =
        with_row(|bar| format!("{},{},{},{}", bar.high, bar.low, bar.close, 1e3 * bar.volume));
    assert_eq!(shifted.unwrap_err().line(), Some(102));

    let finam = |bar: &Bar| {
        let Bar { date, open, high, low, close, volume, .. } = bar;
        format!("Q;D;{};000000;{open};{high};{low};{close};{volume}\n", date.format("%y%m%d"))
    };
    assert!(holds(&read(bars.iter().map(finam).collect::<String>()).unwrap(), &[bars]));
}

#[test]
fn a_table_of_ids_does_not_stop_its_folder() {
    let bars = year(24);
    let patient = |row: usize| {
        format!(
            "{},{}.5\n",
            if row == 4 { 1665 } else { 30_000 + row * 7919 % 20_000 },
            20 + row % 50
        )
    };
    let members = [
        (
            "A.csv".to_owned(),
            format!("date,close\n{}", rows(&bars, |_, bar| bar.close.to_string())),
        ),
        ("other.csv".to_owned(), format!("id,age\n{}", (0..100).map(patient).collect::<String>())),
    ];
    let prices = read(zip(&members.map(|(name, text)| (name, text.into_bytes())))).unwrap();
    assert!(holds(&prices, &[bars]) && prices.skipped.len() == 1);
}

#[test]
fn a_list_of_companies_or_a_mangled_error_message_does_not_stop_a_folder() {
    let bars = year(13);
    let cells = |bar: &Bar| format!("AAA.AX,{},{},{}\n", bar.date, bar.open, bar.close);
    let reuters = format!("#RIC,Date[L],Open,Last\n{}", String::from_iter(bars.iter().map(cells)));
    let members = [
        ("A.csv", reuters.as_str()),
        ("B.csv", "{\n\"  \"\"Error Message\"\": \"\"Invalid call.\"\"\"\n}\n"),
        ("companies.csv", ",ts_code,chairman,capital\n0,600000.SH,X,37.97\n1,600001.SH,Y,69.77\n"),
    ];
    let prices = read(zip(&members.map(|(name, text)| (name.to_owned(), text.into())))).unwrap();
    assert!(holds(&prices, &[bars]) && kinds(&prices) == [WarningKind::SkippedFiles]);
    assert_eq!(prices.panel.stocks()[0].ticker(), "AAA.AX");
}

#[test]
fn returns_of_a_total_loss_are_warned_of() {
    let change =
        |day: usize, bar: &Bar| if day == 9 { -1.0 } else { bar.close / bar.previous - 1.0 };
    let text = format!("date,AAA\n{}", rows(&year(14), |day, bar| change(day, bar).to_string()));
    let mut options = ingest::Options::default();
    options.returns = Some(ingest::ReturnKind::Simple);
    let prices = ingest::read_prices(&[crate::market::file("r.csv", text)], &options).unwrap();
    assert_eq!(kinds(&prices), [WarningKind::LostReturns]);
}

#[test]
fn a_fall_on_crsps_first_row_is_warned_of() {
    for (first, expected) in [(-0.02, &[][..]), (-0.2, &[WarningKind::SpanningReturns])] {
        let change = |day, bar: &Bar| if day == 0 { first } else { bar.close / bar.previous - 1.0 };
        let text = rows(&year(14), |day, bar| format!("10001,AAA,{}", change(day, bar)));
        assert_eq!(kinds(&read(format!("date,PERMNO,TICKER,RET\n{text}")).unwrap()), expected);
    }
}

#[test]
fn a_binary_file_or_a_table_without_dates_costs_a_folder_only_a_warning() {
    let closes = format!("date,close\n{}", rows(&year(64), |_, bar| bar.close.to_string()));
    for (name, content) in
        [("cache.dat", "\0\u{1}\0"), ("features.csv", "Open,Close\n1.5,1.6\n1.6,1.7\n")]
    {
        let members =
            [("Q.csv".to_owned(), closes.clone().into()), (name.to_owned(), content.into())];
        let prices = read_prices(&[file("all.zip", zip(&members))], &Options::default()).unwrap();
        assert!(holds(&prices, &[year(64)]), "{name}");
        assert_eq!(kinds(&prices), [WarningKind::SkippedFiles], "{name}");
    }
}
