//! Fields, copies and earlier symbols are no further stocks.

use crate::bars::{Bar, holds, kinds, rows, year};
use crate::market::{file, read, zip};
use ingest::{Options, read_prices};
use panel::WarningKind;

const EVENT: usize = 100;

#[test]
fn a_stocks_fields_are_never_stocks() {
    let bars = year(6);
    let fields = |bar: &Bar| [("o", bar.open), ("h", bar.high), ("l", bar.low), ("c", bar.close)];
    let melted: String = bars
        .iter()
        .flat_map(|bar| fields(bar).map(|(name, price)| format!("{},{name},{price}\n", bar.date)))
        .collect();
    let suffixed = rows(&bars, |_, bar| fields(bar).map(|(_, price)| price.to_string()).join(","));
    for text in [
        format!("date,ticker,close\n{melted}"),
        format!("date,close_o,close_h,close_l,close_c\n{suffixed}"),
    ] {
        assert!(read(text).unwrap_err().to_string().contains("one stock's fields"));
    }
    let prices = read(format!("date,open_usd,high_usd,low_usd,close_usd\n{suffixed}")).unwrap();
    assert!(
        holds(&prices, std::slice::from_ref(&bars)) && prices.panel.stocks()[0].ticker() == "ACME"
    );
}

#[test]
fn a_second_copy_counts_once_unless_it_has_a_ticker_of_its_own() {
    let of = |name: &str, seed: u64| {
        file(name, "date,close\n".to_owned() + &rows(&year(seed), |_, bar| bar.close.to_string()))
    };
    for (copy, stocks) in [("Q (1).csv", 2), ("R.csv", 3)] {
        let prices =
            read_prices(&[of(copy, 7), of("Q.csv", 7), of("Z.csv", 8)], &Options::default())
                .unwrap();
        assert_eq!(
            (prices.panel.stocks().len(), kinds(&prices)),
            (stocks, vec![WarningKind::SameStock])
        );
        assert_eq!(prices.panel.stocks()[0].ticker(), "Q");
    }
}

#[test]
fn among_other_stocks_only_a_previous_close_proves_a_renaming() {
    let symbol = |day: usize| if day < EVENT { "OLD" } else { "NEW" };
    let text = rows(&year(9), |day, bar| format!("{},{},{}", symbol(day), bar.close, bar.previous))
        + &rows(&year(10), |_, bar| format!("Z,{},{}", bar.close, bar.previous));
    let prices = read(format!("date,ticker,close,x\n{text}")).unwrap();
    assert!(holds(&prices, &[year(9), year(10)]) && prices.aliases["NEW"] == ["OLD"]);
    let without: String =
        text.lines().map(|line| line.rsplit_once(',').unwrap().0.to_owned() + "\n").collect();
    let prices = read(format!("date,ticker,close\n{without}")).unwrap();
    assert_eq!((prices.panel.stocks().len(), kinds(&prices)), (3, vec![WarningKind::Renamed]));
}

#[test]
fn a_close_beside_an_index_and_their_returns_is_one_stock() {
    let (stock, index) = (year(14), year(15));
    let cells = |bar: &Bar| format!("{},{}", bar.close, bar.close / bar.previous - 1.0);
    let text = rows(&stock, |day, bar| format!("{},{}", cells(bar), cells(&index[day])));
    assert!(holds(
        &read(format!("fecha,valorcierre,variacion,indice,varindice\n{text}")).unwrap(),
        &[stock]
    ));
}

#[test]
fn one_holding_after_another_is_no_renaming() {
    let text = rows(&year(22), |day, bar| {
        format!("Q{},{}", day / 63, bar.close * [1.0, 0.8, 3.0, 1.0][day / 63])
    });
    assert_eq!(read(format!("date,ticker,close\n{text}")).unwrap().panel.stocks().len(), 4);
}

#[test]
fn a_copy_of_a_cheap_stock_and_a_table_of_earnings_are_no_stocks() {
    let bars = year(26);
    let closes = format!(
        "date,close\n{}",
        rows(&bars, |_, bar| format!("{:.2}", 4.0 * bar.close / bars[0].close))
    );
    let seasons = [0, 1, 7, 60, 66, 80, 130, 137, 190, 200].map(|day| bars[day]);
    let earnings = format!(
        "date,ticker,reported,estimate\n{}",
        rows(&seasons, |_, bar| format!("E,{0},{0}", bar.close))
    );
    let members = [("Q.csv", &closes), ("Q copy.csv", &closes), ("earnings.csv", &earnings)];
    let prices =
        read(zip(&members.map(|(name, text)| (name.to_owned(), text.clone().into())))).unwrap();
    assert_eq!(prices.panel.stocks().len(), 1);
}

#[test]
fn row_numbers_months_and_appended_rows_make_no_further_stocks() {
    let bars = year(27);
    let closes = |bars: &[Bar]| rows(bars, |_, bar| format!("{},{}", bar.close, bar.volume));
    let with_ids =
        format!("date,_id,close\n{}", rows(&bars, |day, bar| format!("5eb{day},{}", bar.close)));
    let appended = format!("date,close,deals\n{}{}", closes(&bars), closes(&bars[..100]));
    let of_month = |month: &[Bar]| {
        file(
            &month[0].date.format("Q_%Y_%m.csv").to_string(),
            format!("date,close,deals\n{}", closes(month)),
        )
    };
    let months =
        bars.chunk_by(|a, b| a.date.to_string()[..7] == b.date.to_string()[..7]).map(of_month);
    for files in [vec![file("Q.csv", with_ids)], vec![file("Q.csv", appended)], months.collect()] {
        let prices = read_prices(&files, &Options::default()).unwrap();
        assert!(holds(&prices, std::slice::from_ref(&bars)) && kinds(&prices).is_empty());
    }
}

#[test]
fn files_that_follow_one_another_at_one_price_are_one_stock() {
    let bars = year(36);
    let of = |name: &str, bars: &[Bar]| {
        file(name, "date,close\n".to_owned() + &rows(bars, |_, bar| bar.close.to_string()))
    };
    let files = [of("test.csv", &bars[EVENT..]), of("train.csv", &bars[..EVENT])];
    let prices = read_prices(&files, &Options::default()).unwrap();
    assert!(holds(&prices, &[bars]) && kinds(&prices) == [WarningKind::Renamed]);
}

#[test]
fn an_index_or_a_rate_among_stocks_is_warned_of_and_market_values_are_no_prices() {
    let other = year(46);
    let closes = rows(&year(45), |day, bar| format!("{},{}", bar.close, other[day].close));
    for (names, warnings) in [
        ("Q,SELIC", 1),
        ("Q,^GSPC", 1),
        ("Q,R", 0),
        ("^DJI,^GSPC", 0),
        ("Q,N225", 1),
        ("N224,N225", 0),
        ("AAA_2019-09-24,CAC40_2019-09-24", 1),
        ("AAA,USDKRW", 1),
        ("xomtable,spytable", 1),
        ("new_MSFT_modified,new_QQQ_modified", 1),
        ("AAA,etf_spy_us_equity", 1),
        ("AAA,INF204KB14I2", 1),
        ("JCI,AAA", 0),
        ("ETN,AAA", 0),
        ("DIA.MI,AAA", 0),
    ] {
        let prices = read(format!("date,{names}\n{closes}")).unwrap();
        assert_eq!(kinds(&prices), vec![WarningKind::NotPrices; warnings], "{names}");
    }
    let values = rows(&other, |_, bar| format!("000400,{:.2}", 123_456.7 * bar.close));
    assert!(read(format!("Trddt,Stkcd,Dsmvosd\n{values}")).is_err());
}

#[test]
fn twins_in_a_table_too_short_for_the_audit_are_warned_of() {
    let text = rows(&year(50)[..15], |_, bar| format!("{},{}", bar.close, 0.8 * bar.close));
    let prices = read(format!("date,traded,restated\n{text}")).unwrap();
    assert!(prices.warnings.iter().any(|warning| warning.message.contains("move as one")));
}

#[test]
fn the_highs_and_lows_of_several_stocks_are_refused() {
    let others = [year(61), year(62), year(63)];
    let cells = |day: usize, _: &Bar| {
        others
            .iter()
            .map(|bars| format!("{},{}", bars[day].high, bars[day].low))
            .collect::<Vec<_>>()
            .join(",")
    };
    let text = format!("date,A.High,A.Low,B.High,B.Low,C.High,C.Low\n{}", rows(&others[0], cells));
    assert!(read(text).unwrap_err().to_string().contains("none is a close"));
}

#[test]
fn a_symbol_with_and_without_its_suffix_is_warned_of() {
    for (second, warnings) in [("2330.TW", 1), ("2330.", 1), ("2330.B", 0)] {
        let of = |name: &str, bars: &[Bar]| {
            file(
                &format!("{name}.csv"),
                format!("date,close\n{}", rows(bars, |_, bar| bar.close.to_string())),
            )
        };
        let files =
            [of("2330", &year(64)[..100]), of(second, &year(64)[150..]), of("2317", &year(65))];
        let prices = read_prices(&files, &Options::default()).unwrap();
        assert_eq!(kinds(&prices), vec![WarningKind::SameStock; warnings], "{second}");
    }
}

#[test]
fn a_file_for_each_stock_and_period_gives_one_history_a_stock() {
    let stocks = [year(71), year(72)];
    let of = |name: String, bars: &[Bar]| {
        file(
            &format!("{name}.csv"),
            format!("date,close\n{}", rows(bars, |_, bar| bar.close.to_string())),
        )
    };
    for (pattern, periods) in [
        ("@_STK_USD_#_1Y_1day_1", ["2021", "2022"]),
        ("@_#_TRADES", ["2021123100:00:00", "2022"]),
        ("#_@", ["2021", "2022"]),
        ("@-#", ["2021-03-01_to_2021-12-31", "2022-01-03_to_2022-02-11"]),
        ("@ #", ["20210301", "20220103"]),
        ("@_#", ["2021_Q4", "2022_Q1"]),
    ] {
        let mut files = Vec::new();
        for (ticker, bars) in ["AAA", "BBB"].into_iter().zip(&stocks) {
            for (period, part) in periods.into_iter().zip(bars.chunks(220)) {
                files.push(of(pattern.replace('@', ticker).replace('#', period), part));
            }
        }
        assert!(holds(&read_prices(&files, &Options::default()).unwrap(), &stocks), "{pattern}");
    }
    let parts =
        [("AAA_old", &stocks[0][..220]), ("AAA_new", &stocks[0][220..]), ("BBB", &stocks[1])];
    let files = parts.map(|(name, bars)| of(name.to_owned(), bars));
    assert_eq!(kinds(&read_prices(&files, &Options::default()).unwrap()), [WarningKind::Renamed]);
    // These numbers are tickers.
    let three = [year(71), year(72), year(73)];
    for names in [
        ["TW_2002", "TW_2006", "TW_2330"],
        ["stock_2002", "stock_2006", "stock_2014"],
        ["2002_TW", "2006_TW", "2330_TW"],
    ] {
        let files = Vec::from_iter(
            names.into_iter().zip(&three).map(|(name, bars)| of(name.to_owned(), bars)),
        );
        assert!(holds(&read_prices(&files, &Options::default()).unwrap(), &three), "{names:?}");
    }
}

#[test]
fn a_high_that_equals_another_stocks_last_close_is_no_renaming() {
    let (old, new, other) = (year(74), year(75), year(76));
    let scale = old[99].close / new[100].high;
    let of = |name: &str, bars: &[Bar], scale: f64| {
        let cells = |_, bar: &Bar| format!("{:.2},{:.2}", scale * bar.high, scale * bar.close);
        file(name, format!("date,high,close\n{}", rows(bars, cells)))
    };
    let files =
        [of("A.csv", &old[..100], 1.0), of("B.csv", &new[100..], scale), of("C.csv", &other, 1.0)];
    assert_eq!(read_prices(&files, &Options::default()).unwrap().panel.stocks().len(), 3);
}

#[test]
fn a_few_rows_of_unknown_fields_among_files_of_one_stock_are_warned_of() {
    let of = |name: &str, seed: u64| {
        file(name, format!("date,close\n{}", rows(&year(seed), |_, bar| bar.close.to_string())))
    };
    let short = format!("date,Lukk,Apn\n{}", rows(&year(79)[..3], |_, _| "500,500".to_owned()));
    let files = [of("A.csv", 77), of("B.csv", 78), file("C.csv", short)];
    let prices = read_prices(&files, &Options::default()).unwrap();
    assert!(prices.warnings.iter().any(|warning| warning.message.contains("each column of C.csv")));
}

#[test]
fn a_symbol_with_a_marker_on_some_days_is_one_stock_unless_both_trade_at_once() {
    let (bars, other) = (year(60), year(61));
    let symbol = |day: usize| match day {
        0..3 => "**Q**",
        EVENT..110 | 200 => "Q (XD)",
        _ => "Q",
    };
    let text = rows(&bars, |day, bar| format!("{},{}", symbol(day), bar.close))
        + &rows(&other, |_, bar| format!("Z,{}", bar.close));
    let prices = read(format!("date,ticker,close\n{text}")).unwrap();
    assert_eq!(kinds(&prices), [WarningKind::Renamed]);
    let stocks = [bars, other];
    assert!(holds(&prices, &stocks));
    let classes = rows(&stocks[0], |day, bar| format!("{},{}", bar.close, stocks[1][day].close));
    assert!(holds(&read(format!("date,Q (A),Q (B)\n{classes}")).unwrap(), &stocks));
}

#[test]
fn a_word_of_a_heading_is_no_stock_in_a_long_table() {
    let stocks = [year(62), year(63)];
    let of_day = |day: usize| {
        let row = |(name, bars): (&str, &Vec<Bar>)| {
            let Bar { date, open, high, low, close, .. } = bars[day];
            format!("{date},{name},{open},{high},{low},{close}\n")
        };
        ["Q", "Z"].into_iter().zip(&stocks).map(row).collect::<String>()
    };
    let text: String = (0..250).map(of_day).collect();
    let headings =
        "date,x,Opening Price (GHS),Top Price (GHS),Bottom Price (GHS),Final Price (GHS)";
    assert!(holds(&read(format!("{headings}\n{text}")).unwrap(), &stocks));
}

#[test]
fn a_copy_with_some_other_closes_counts_once() {
    let (bars, other) = (year(67), year(68));
    let copy =
        rows(&bars, |day, bar| (bar.close * if day % 20 == 3 { 1.02 } else { 1.0 }).to_string());
    let both = rows(&bars, |day, bar| format!("{},{}", bar.close, other[day].close));
    let files = [
        file("Q since 2021.csv", format!("date,close\n{copy}")),
        file("all.csv", format!("date,Q,Z\n{both}")),
    ];
    let prices = read_prices(&files, &Options::default()).unwrap();
    assert_eq!((prices.panel.stocks().len(), kinds(&prices)), (2, vec![WarningKind::SameStock]));
}

#[test]
fn numbered_highs_and_lows_are_no_stocks_however_short_the_table() {
    let stocks = [year(69), year(70), year(71), year(72)];
    let headings = [1, 2, 3, 4].map(|n| format!("High{n},Low{n},Open{n},Close{n}")).join(",");
    for days in [5, 12, 40, 250] {
        let fields = |bar: Bar| format!("{},{},{},{}", bar.high, bar.low, bar.open, bar.close);
        let text = rows(&stocks[0][..days], |day, _| {
            stocks.each_ref().map(|bars| fields(bars[day])).join(",")
        });
        assert!(read(format!("date,{headings}\n{text}")).is_err(), "{days}");
    }
}

#[test]
fn a_cheap_stock_and_its_adjusted_close_in_another_file_count_once() {
    let (bars, other) = (year(73), year(74));
    let cheap = |bar: &Bar| (800.0 * bar.close / bars[249].close).round() / 100.0;
    let adjusted =
        rows(&bars, |day, bar| (cheap(bar) * if day < 215 { 0.987_654 } else { 1.0 }).to_string());
    let both = rows(&bars, |day, bar| format!("{},{}", cheap(bar), other[day].close));
    let files = [
        file("Q since 2021.csv", format!("date,adj close\n{adjusted}")),
        file("all.csv", format!("date,Q,Z\n{both}")),
    ];
    assert_eq!(read_prices(&files, &Options::default()).unwrap().panel.stocks().len(), 2);
}
