//! Price limits, holes in the calendar, and what tells a crash from a split.

use crate::cases::warning_kinds;
use crate::known_values::reference;
use crate::workspace::Workspace;
use chrono::{Datelike, NaiveDate};
use rand::{RngExt, SeedableRng};
use serde_json::Value;

fn weekdays(from: &str) -> impl Iterator<Item = NaiveDate> {
    from.parse::<NaiveDate>()
        .unwrap()
        .iter_days()
        .filter(|date| date.weekday().number_from_monday() < 6)
}

fn analyze(text: &str, flags: &str) -> Value {
    let here = Workspace::new();
    here.write("p.csv", text);
    here.json(&format!("analyze p.csv --resamples 0 {flags}"))
}

fn reasons(found: &Value) -> Vec<&str> {
    found["suspects"]
        .as_array()
        .unwrap()
        .iter()
        .map(|suspect| suspect["reason"].as_str().unwrap())
        .collect()
}

/// Forty stocks with fat tails, cut off at `limit` and rounded to cents. One goes ex-rights.
fn limited_market(limit: f64) -> String {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    let mut text =
        format!("date{}\n", (0..40).map(|stock| format!(",S{stock}")).collect::<String>());
    let mut closes = [50.0; 40];
    for (day, date) in weekdays("2021-01-04").take(300).enumerate() {
        for (stock, close) in closes.iter_mut().enumerate() {
            let change = (0.03 * rng.random_range(-1.0..1.0) / rng.random::<f64>().sqrt())
                .clamp(-limit, limit);
            let change = if (day, stock) == (100, 3) { -0.23 } else { change.clamp(-0.6, 0.6) };
            *close = (100.0 * *close * (1.0 + change)).round() / 100.0;
        }
        text += &format!("{date}{}\n", closes.map(|close| format!(",{close}")).concat());
    }
    text
}

#[test]
fn a_limit_is_found_and_warned_of_only_near_the_threshold() {
    let found = analyze(&limited_market(0.07), "");
    assert_eq!(
        (warning_kinds(&found), reasons(&found)),
        (vec!["price_limit"], vec!["beyond_limit"])
    );
    assert!(found["warnings"][0]["message"].as_str().unwrap().contains("--threshold 6%"));
    assert!(warning_kinds(&analyze(&limited_market(0.07), "--threshold 6%")).is_empty());
    assert!(warning_kinds(&analyze(&limited_market(1.0), "--threshold 30%")).is_empty());
}

#[test]
fn a_limit_of_some_years_is_found_with_its_dates() {
    let (limited, free) = (limited_market(0.07), limited_market(1.0));
    let closes = |text: &str| -> Vec<String> {
        text.lines().skip(1).map(|line| line[10..].to_owned()).collect()
    };
    let rows = [closes(&limited), closes(&free), closes(&free)].concat();
    let dated: String =
        weekdays("2021-01-04").zip(rows).map(|(date, row)| format!("{date}{row}\n")).collect();
    let found = analyze(&format!("{}\n{dated}", limited.lines().next().unwrap()), "");
    let message = found["warnings"][0]["message"].as_str().unwrap();
    assert!(message.contains("7%, from about 2021-01"), "{message}");
}

#[test]
#[ignore = "needs CASCADES_REFERENCE"]
fn reference_shanghai_alone_has_a_price_limit() {
    let panels = [
        "shanghai-2017",
        "eurostoxx-2000-2015",
        "ftse-ragged",
        "sp500-1992-2010",
        "sp500-1992-2010-unadjusted",
    ];
    for (name, universe) in panels.into_iter().flat_map(|name| [(name, "all"), (name, "complete")])
    {
        // At so high a threshold, any limit that was found would give a warning.
        let line =
            format!("inspect {}.csv.gz --universe {universe} --threshold 50%", reference(name));
        assert_eq!(
            warning_kinds(&Workspace::new().json(&line)).contains(&"price_limit"),
            name == "shanghai-2017",
            "{line}"
        );
    }
}

#[test]
fn a_closure_gives_a_return_and_a_hole_does_not() {
    for (before, after, failures, warnings) in [
        ("2001-09-10", "2001-09-17", 1, vec![]),
        ("2020-01-23", "2020-02-03", 1, vec!["long_closure"]),
        ("1999-02-09", "1999-03-01", 1, vec!["long_closure"]),
        ("2021-03-05", "2021-03-22", 0, vec!["calendar_gap"]),
    ] {
        let rows: String =
            weekdays(after).take(5).map(|date| format!("{date},8.{}\n", date.day())).collect();
        let found = analyze(&format!("date,close\n{before},10\n{rows}"), "");
        assert!(
            found["failures"]["count"] == failures && warning_kinds(&found) == warnings,
            "{before}"
        );
    }
}

#[test]
fn weekly_closes_before_daily_ones_give_no_returns() {
    let weekly = weekdays("2021-01-04").step_by(5).take(6).zip([90, 80, 70, 60, 50, 40]);
    let daily = weekdays("2021-02-09").zip([41, 30].into_iter().chain(31..60));
    let rows: String =
        weekly.chain(daily).map(|(date, close)| format!("{date},{close}\n")).collect();
    let found = analyze(&format!("date,close\n{rows}"), "");
    assert!(found["failures"]["count"] == 1 && warning_kinds(&found) == ["calendar_gap"]);
}

#[test]
fn a_halving_is_a_split_unless_the_file_shows_otherwise() {
    let stock = |headings: &str, extra: fn(usize) -> &'static str| {
        let close =
            |day: usize| (100.0 + 3.0 * (day % 2) as f64) * if day < 30 { 1.0 } else { 0.52 };
        let rows = weekdays("2021-01-04")
            .take(60)
            .enumerate()
            .map(|(day, date)| format!("{date},{}{}\n", close(day), extra(day)));
        analyze(&format!("{headings}\n{}", rows.collect::<String>()), "")
    };
    let split = vec!["unadjusted_split"];
    assert_eq!(reasons(&stock("date,close", |_| "")), split);
    assert_eq!(
        reasons(&stock("date,close,volume", |day| if day < 30 { ",100" } else { ",200" })),
        split
    );
    assert_eq!(
        reasons(&stock("date,adj close,stock splits", |day| if day == 30 { ",2" } else { ",0" })),
        split
    );
    assert_eq!(stock("date,close", |_| "")["suspects"][0]["may_be_crash"], true);
    let listed = stock("date,adj close,stock splits", |day| if day == 30 { ",2" } else { ",0" });
    assert!(listed["suspects"][0]["may_be_crash"].is_null());
    assert!(reasons(&stock("date,adj close", |_| "")).is_empty());
    assert!(reasons(&stock("date,close,stock splits", |_| ",0")).is_empty());
    assert!(
        reasons(&stock("date,close,volume", |day| if day == 30 { ",900" } else { ",100" }))
            .is_empty()
    );
    assert!(!Workspace::new().json("inspect")["suspects"].to_string().contains("AAPL"));
}

#[test]
fn a_hundredfold_rise_and_a_small_universe_reach_the_report() {
    let here = Workspace::new();
    let row = |(day, date): (usize, NaiveDate)| {
        format!(
            "{date},{},{}\n",
            (10 + day % 2) * if day < 5 { 1 } else { 100 },
            if day < 3 { "" } else { "5" }
        )
    };
    here.write(
        "p.csv",
        &("date,A,B\n".to_owned()
            + &weekdays("2021-03-01").take(10).enumerate().map(row).collect::<String>()),
    );
    assert_eq!(warning_kinds(&here.json("inspect p.csv")), ["small_universe", "unit_change"]);
    let (_, log) = here.run("report p.csv --out out", 0);
    assert!(
        log.starts_with("warning: Only 1 of 2 stocks") && log.contains("--from 2021-03-04 keeps 2"),
        "{log}"
    );
    assert!(here.read("out/index.html").contains("hundredfold"));
    assert_eq!(here.json("inspect p.csv --from 2021-03-04")["panel"]["stocks"], 2);
}

#[test]
fn stocks_of_one_day_and_falls_on_a_thin_markets_quiet_days_are_warned_of() {
    let messages = |text: &str| analyze(text, "--universe all")["warnings"].to_string();
    let mut thin = "date,ticker,close\n".to_owned();
    for stock in 0..30 {
        let mut close = 100 + stock;
        for (day, date) in weekdays("2021-03-01").take(60).enumerate() {
            // Three stocks in five trade on a day, but on day 30 only the first, which has a bad minute.
            if day != 30 && (day + stock) % 5 < 3 {
                close = 100 + stock + (close + day * stock) % 3 + 3 * (day % 2);
            }
            thin +=
                &format!("{date},S{stock},{}\n", if (day, stock) == (30, 0) { 80 } else { close });
        }
    }
    let found = messages(&thin);
    assert!(
        found.contains("1 fall(s) of over 10% are on dates") && !found.contains("no return"),
        "{found}"
    );
    thin += "2021-03-05,X,5\n2021-03-05,Y,6\n";
    assert!(messages(&thin).contains("2 of the 32 stocks have closes but no return: X, Y"));
}

#[test]
fn falls_over_a_day_that_few_stocks_have_are_warned_of() {
    let with_stray_close = |stray: usize| {
        let mut text = "date,ticker,close\n".to_owned();
        for (day, date) in weekdays("2021-03-01").take(40).enumerate() {
            for stock in (0..30).filter(|&stock| day != 20 || stock == 0) {
                let usual = 1000 + 7 * stock + (day * (stock + 1) + day / 2) % 11;
                let close = match (day, stock) {
                    (20, _) => stray,
                    (21.., 5) => usual - 130,
                    _ => usual,
                };
                text += &format!("{date},S{stock},{close}\n");
            }
        }
        analyze(&text, "")["warnings"].to_string()
    };
    assert!(with_stray_close(990).contains("Few stocks have a close on 2021-03-29"));
    // This is the close of the day before, as on a padded holiday.
    assert_eq!(with_stray_close(1006), "[]");
}

#[test]
fn more_absent_days_than_holidays_explain_are_warned_of() {
    let without_every = |nth: usize| {
        let mut text = "date,AAA,BBB\n".to_owned();
        for (day, date) in
            weekdays("2021-03-01").take(200).enumerate().filter(|(day, _)| day % nth != 1)
        {
            text += &format!("{date},{},{}\n", 1000 + day * 7 % 11, 500 + day * 5 % 13);
        }
        analyze(&text, "")["warnings"].to_string()
    };
    assert!(without_every(4).contains("25% of the working days have no close"));
    assert_eq!(without_every(12), "[]");
}

#[test]
fn padded_fridays_of_a_market_that_rests_on_them_are_no_trading_days() {
    let (mut text, mut traded) = ("date,AAA,BBB\n".to_owned(), 0);
    let first: NaiveDate = "2021-02-28".parse().unwrap();
    for (day, date) in first.iter_days().take(7 * 30).enumerate() {
        traded += usize::from(day % 7 < 5);
        text += &format!("{date},{},{}\n", 1000 + traded * 7 % 11, 500 + traded * 5 % 13);
    }
    assert_eq!(analyze(&text, "")["panel"]["days"], 5 * 30 - 1);
}

#[test]
fn a_fall_on_another_exchanges_holiday_is_not_lost_in_silence() {
    const HOLIDAY: usize = 20;
    let mut rng = streams::stream(1, "two calendars", 0);
    let names: Vec<String> = (0..26).map(|stock| format!("Q{stock}")).collect();
    let mut text = format!("date,{}\n", names.join(","));
    for (day, date) in weekdays("2023-01-02").take(40).enumerate() {
        let close = |stock: usize| match (day, stock) {
            (HOLIDAY, 0) => "87".to_owned(),
            (HOLIDAY, 2..) => String::new(),
            _ => format!("{:.2}", rng.random_range(99.0..101.0)),
        };
        text += &format!("{date},{}\n", Vec::from_iter((0..26).map(close)).join(","));
    }
    let found = analyze(&text, "--wide");
    assert_eq!(warning_kinds(&found), ["lost_returns"]);
    assert!(found["warnings"][0]["message"].as_str().unwrap().starts_with("1 fall(s)"));
}

#[test]
fn sundays_are_trading_days_in_a_thin_market_that_trades_on_them() {
    let mut rng = streams::stream(1, "thin", 0);
    let dates = "2023-01-01".parse::<NaiveDate>().unwrap().iter_days();
    let open = dates.filter(|date| date.weekday().number_from_sunday() <= 5);
    let mut text = "date,ticker,close\n".to_owned();
    for (day, date) in open.take(101).enumerate() {
        // Six stocks trade daily, and each of 20 more on every tenth day.
        for stock in (0..26).filter(|stock| *stock < 6 || (stock + day) % 10 == 0) {
            text += &format!("{date},Q{stock},{:.2}\n", rng.random_range(99.0..101.0));
        }
    }
    assert_eq!(analyze(&text, "--universe all")["panel"]["days"], 100);
}
