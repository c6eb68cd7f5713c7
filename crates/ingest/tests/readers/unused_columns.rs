//! What the audit uses of the other columns, what it only names, and what it must leave alone.

use crate::bars::{Bar, holds, kinds, rows, year};
use crate::market::{file, read, returns};
use ingest::{Options, Prices, read_prices};
use panel::WarningKind;

const EVENT: usize = 100;

/// A stock whose close drops by `ratio` at the event, beside a column that sees the bar and that scale.
fn with_drop(headings: &str, ratio: f64, other: impl Fn(usize, &Bar, f64) -> f64) -> String {
    let cells = |day: usize, bar: &Bar| {
        let scale = if day < EVENT { ratio } else { 1.0 };
        format!("{},{}", bar.close * scale, other(day, bar, scale))
    };
    format!("date,{headings}\n{}", rows(&year(1), cells))
}

fn counts_the_drop(prices: &Prices) -> bool {
    returns(prices, 0)[EVENT - 1].unwrap() < -0.1
}

#[test]
fn clear_evidence_is_used_unless_the_user_names_the_close() {
    let split_ratio = with_drop("close,x", 2.0, |day, _, _| if day == EVENT { 2.0 } else { 0.0 });
    let log_return = with_drop("close,x", 1.37, |_, bar, _| (bar.close / bar.previous).ln());
    for text in [split_ratio, log_return] {
        let prices = read(text.as_str()).unwrap();
        assert!(!counts_the_drop(&prices) && kinds(&prices) == [WarningKind::GuessedColumns]);
        let mut options = Options::default();
        options.price_column = Some("close".to_owned());
        let prices = read_prices(&[file("A.csv", text)], &options).unwrap();
        assert!(counts_the_drop(&prices) && kinds(&prices) == [WarningKind::UnusedEvidence]);
    }
}

#[test]
fn unclear_evidence_is_named_with_the_falls_at_stake_within_the_window() {
    let text = with_drop("close,x", 1.37, |_, bar, _| 0.8 * bar.close);
    let prices = read(text.as_str()).unwrap();
    assert!(counts_the_drop(&prices) && kinds(&prices) == [WarningKind::UnusedEvidence]);
    assert!(prices.warnings[0].message.contains("1 fall(s)"), "{:?}", prices.warnings);
    let mut options = Options::default();
    options.from = Some(year(1)[EVENT + 1].date);
    assert_eq!(kinds(&read_prices(&[file("A.csv", text)], &options).unwrap()), []);
}

#[test]
fn columns_that_only_resemble_evidence_leave_a_real_crash_in() {
    let change = |day: usize, bar: &Bar| {
        bar.close / bar.previous / if day == EVENT { 1.37 } else { 1.0 } - 1.0
    };
    let with_stop =
        |day: usize, bar: &Bar| if day == EVENT { -0.02 } else { change(day, bar).max(-0.02) };
    let lowest = |day: usize| {
        year(1)[..=day]
            .iter()
            .enumerate()
            .map(|(day, bar)| bar.close * if day < EVENT { 1.37 } else { 1.0 })
            .fold(f64::MAX, f64::min)
    };
    for (what, text) in [
        ("clipped returns", with_drop("close,x", 1.37, |day, bar, _| change(day, bar).max(-0.099))),
        (
            "zeroed returns",
            with_drop(
                "close,x",
                2.0,
                |day, bar, _| if day == EVENT { 0.0 } else { change(day, bar) },
            ),
        ),
        (
            "a stop under the close",
            with_drop("close,x", 2.0, |day, bar, scale| {
                bar.close * scale / (1.0 + with_stop(day, bar))
            }),
        ),
        (
            "a rating that halves with the price",
            with_drop("close,x", 2.0, |_, _, scale| 2.0 * scale),
        ),
        ("the lowest close so far", with_drop("close,x", 1.37, |day, _, _| lowest(day))),
        (
            "price over earnings",
            with_drop("close,x", 1.37, |day, bar, scale| {
                bar.close * scale / [3.0, 3.4, 2.9, 3.3][day / 63]
            }),
        ),
        (
            "an open without gaps",
            with_drop("close,open", 1.37, |_, bar, scale| bar.previous * scale),
        ),
    ] {
        assert!(counts_the_drop(&read(text).unwrap()), "{what}");
    }
}

#[test]
fn a_column_that_agrees_is_named_and_one_that_stands_still_is_not() {
    let text = rows(&year(2), |_, bar| {
        format!("{},{:.2}%,7", bar.close, 100.0 * (bar.close / bar.previous - 1.0))
    });
    let prices = read(format!("date,close,x,y\n{text}")).unwrap();
    assert_eq!(
        prices.checks,
        [
            "`x` acts as the day's return, and agrees on 249 of 249 returns, and on every fall over 10%."
        ]
    );
}

#[test]
fn evidence_is_found_across_daily_files_and_beside_each_of_several_stocks() {
    let stocks = [year(3), year(4)];
    let scale = |day: usize| if day < EVENT { 2.0 } else { 1.0 };
    let of_day = |day: usize| {
        let row = |(stock, bars): (usize, &Vec<Bar>)| {
            format!(
                "Q{stock},{},{}\n",
                bars[day].close * scale(day),
                bars[day].previous * scale(day)
            )
        };
        file(
            &format!("{}.csv", stocks[0][day].date),
            "ticker,close,x\n".to_owned() + &stocks.iter().enumerate().map(row).collect::<String>(),
        )
    };
    let wide = rows(&stocks[0], |day, _| {
        stocks
            .each_ref()
            .map(|bars| format!("{},{}", bars[day].close * scale(day), bars[day].close))
            .join(",")
    });
    for files in [
        (0..250).map(of_day).collect(),
        vec![file("w.csv", format!("date,A.Close,A.x,B.Close,B.x\n{wide}"))],
    ] {
        let prices = read_prices(&files, &Options::default()).unwrap();
        assert!(prices.panel.stocks().len() == 2 && !counts_the_drop(&prices));
    }
}

#[test]
fn a_factor_that_first_moves_beyond_the_sample_of_a_large_file_is_found() {
    let (days, stocks) = (year(5), 2500);
    let mut text = "date,ticker,close,high,x\n".to_owned();
    for (day, bar) in days.iter().enumerate() {
        for stock in 0..stocks {
            let factor = if stock == 0 && day >= EVENT { 2.0 } else { 1.0 };
            text +=
                &format!("{},Q{stock},{},{},{factor}\n", bar.date, bar.close / factor, bar.high);
        }
    }
    assert!(text.len() > 16 << 20 && !counts_the_drop(&read(text).unwrap()));
}

#[test]
fn an_untidy_previous_close_that_denies_a_fall_is_named() {
    let previous = |day: usize, bar: &Bar, scale: f64| {
        bar.previous * scale * if day % 40 == 7 { 1.03 } else { 1.0 }
    };
    let prices = read(with_drop("close,x", 1.17, previous)).unwrap();
    assert!(counts_the_drop(&prices) && kinds(&prices) == [WarningKind::UnusedEvidence]);
}

#[test]
fn a_column_named_after_a_stock_is_its_field_and_its_evidence() {
    let stocks = [year(20), year(21)];
    let cells = |day: usize, bar: &Bar| {
        format!("{},{}", bar.close * if day < EVENT { 2.0 } else { 1.0 }, bar.close)
    };
    let text =
        rows(&stocks[0], |day, _| stocks.each_ref().map(|bars| cells(day, &bars[day])).join(","));
    let prices = read(format!("date,A,A_xy,B,B_xy\n{text}")).unwrap();
    assert!(prices.panel.stocks().len() == 2 && !counts_the_drop(&prices));
}

#[test]
fn days_that_only_an_unused_close_has_are_warned_of() {
    let adjusted =
        |day: usize, bar: &Bar| if day < 200 { bar.close.to_string() } else { "--".to_owned() };
    let text = rows(&year(24), |day, bar| format!("{},{}", bar.close, adjusted(day, bar)));
    assert_eq!(
        kinds(&read(format!("date,close,adj close\n{text}")).unwrap()),
        [WarningKind::LostReturns]
    );
}

#[test]
fn a_row_that_is_saved_again_on_a_holiday_gives_no_second_fall() {
    // The stock splits on day 200, so the other column is needed.
    let mut bars = year(41);
    bars[100] = Bar { date: bars[100].date, ..bars[99] };
    bars[101].previous = bars[100].close;
    type Column = fn(&Bar, f64) -> f64;
    let others: [(&str, Column); 2] = [
        ("prev close", |bar, factor| bar.previous * factor),
        ("pct_chg", |bar, _| 100.0 * (bar.close / bar.previous - 1.0)),
    ];
    for (heading, other) in others {
        let cells = |day: usize, bar: &Bar| {
            let factor = if day < 200 { 2.0 } else { 1.0 };
            format!("{},{}", bar.close * factor, other(bar, factor))
        };
        let found =
            returns(&read(format!("date,close,{heading}\n{}", rows(&bars, cells))).unwrap(), 0);
        assert!(
            found[98] != Some(0.0) && found[99] == Some(0.0) && found[199] > Some(-0.3),
            "{heading}"
        );
    }
}

#[test]
fn a_wrong_previous_close_makes_no_fall() {
    let cells = |day: usize, bar: &Bar| {
        format!("{},{}", bar.close, bar.previous * if day == EVENT { 1.6 } else { 1.0 })
    };
    let bars = year(41);
    let prices = read(format!("date,close,prev close\n{}", rows(&bars, cells))).unwrap();
    assert!(holds(&prices, &[bars]) && kinds(&prices) == [WarningKind::UnusedEvidence]);
}

#[test]
fn a_previous_close_that_denies_a_fall_is_named_beside_an_adjusted_close_too() {
    let previous = |day: usize, bar: &Bar, scale: f64| {
        bar.previous * scale * if day % 40 == 7 { 1.03 } else { 1.0 }
    };
    let prices = read(with_drop("adjclose,x", 1.17, previous)).unwrap();
    assert!(counts_the_drop(&prices) && kinds(&prices) == [WarningKind::UnusedEvidence]);
}
