//! Logarithms, volumes, running totals and monthly bars.

use crate::bars::{Bar, kinds, rows, year};
use crate::market::{file, read};
use ingest::{Options, read_prices};
use panel::WarningKind;

#[test]
fn logarithms_are_undone_only_where_they_give_cents() {
    let logarithms = |scale: f64| {
        read(
            "date,close\n".to_owned()
                + &rows(&year(11), |_, bar| (scale * bar.close).ln().to_string()),
        )
        .unwrap()
    };
    let (exact, unsure) = (logarithms(1.0), logarithms(0.777_77));
    assert!(kinds(&exact) == [WarningKind::LogPrices] && kinds(&unsure) == kinds(&exact));
    assert!((exact.panel.stocks()[0].on(0) - year(11)[0].close).abs() < 1e-9);
    assert!(unsure.warnings[0].message.contains("may be"));
}

#[test]
fn monthly_bars_are_refused_as_monthly_however_they_are_dated() {
    for pattern in
        ["%F", "%Y-%m", "%Y%m", "%b %Y", "%b-%y", "%YM%m", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y"]
    {
        let month = |count: u32| {
            chrono::NaiveDate::from_ymd_opt(2019 + count as i32 / 12, count % 12 + 1, 1).unwrap()
        };
        let rows: String = (0..30)
            .map(|count| format!("{},{}.5\n", month(count).format(pattern), 20 + count % 3))
            .collect();
        let message = read(format!("Date,Close\n{rows}")).unwrap_err().to_string();
        assert!(message.contains("monthly bars"), "{pattern}: {message}");
    }
}

#[test]
fn volumes_under_the_heading_of_a_close_are_refused() {
    let text = rows(&year(13), |_, bar| format!("{},{}", bar.volume, bar.close));
    assert!(
        read(format!("date,adj close,volume\n{text}"))
            .unwrap_err()
            .to_string()
            .contains("leap about")
    );
}

#[test]
fn a_thin_stock_that_swings_between_its_limits_is_no_volume() {
    let closes =
        [21_000, 23_100, 25_400, 22_900, 20_700, 22_700, 24_900, 22_500, 20_300, 22_300, 23_000];
    let text = rows(&year(13), |day, _| closes[day % closes.len()].to_string());
    for heading in ["close", "CAN"] {
        let prices = read(format!("date,{heading}\n{text}")).unwrap();
        assert!(prices.warnings.is_empty(), "{:?}", prices.warnings);
    }
}

#[test]
fn running_totals_are_no_returns() {
    let (first, second) = (year(18), year(19));
    let total = |bar: &Bar| bar.close / first[125].close - 1.0;
    let mut options = Options::default();
    options.returns = Some(ingest::ReturnKind::Simple);
    let beside = rows(&first, |day, bar| {
        format!("{},{}", total(bar), second[day].close / second[day].previous - 1.0)
    });
    let prices = read_prices(&[file("r.csv", format!("date,A,B\n{beside}"))], &options).unwrap();
    assert!(prices.panel.stocks().len() == 1 && prices.panel.stocks()[0].ticker() == "B");
    let alone = file("r.csv", format!("date,A\n{}", rows(&first, |_, bar| total(bar).to_string())));
    assert!(read_prices(&[alone], &options).unwrap_err().to_string().contains("running totals"));
}

#[test]
fn counts_beside_the_opens_of_stocks_are_not_taken_for_the_stocks() {
    let other = year(66);
    let text = rows(&year(65), |day, bar| {
        format!("{},{},{},{}", bar.open, other[day].open, 1000 + day * day, 5000 + 70 * day)
    });
    let error = read(format!("date,Q open,Z open,confirmed,vaccinated\n{text}")).unwrap_err();
    assert!(error.to_string().contains("none is a close"), "{error}");
}

#[test]
fn the_tickers_low_and_open_are_no_fields() {
    let among_many = (0..60).map(|number| format!("Q{number}_N")).collect::<Vec<_>>().join(",");
    for names in ["AAA_US,BBB_US,CCC_US,LOW_US,OPEN_US", &format!("{among_many},LOW_N,OPEN_O")] {
        let stocks = Vec::from_iter((100..).zip(names.split(',')).map(|(seed, _)| year(seed)));
        let closes = |day: usize| stocks.iter().map(move |bars| bars[day].close.to_string());
        let text = rows(&stocks[0], |day, _| Vec::from_iter(closes(day)).join(","));
        let prices = read(format!("date,{names}\n{text}")).unwrap();
        assert_eq!(prices.panel.stocks().len(), stocks.len());
    }
}
