//! Files that look like something which they are not, and must not be called that.

use crate::bars::{kinds, rows, year};
use crate::market::{file, read};
use ingest::{Adjustment, Options, read_prices};

#[test]
fn headings_that_many_vendors_use_say_nothing_of_adjustment() {
    for (headings, cells) in
        [("<DATE>,<TICKER>,<PER>,<CLOSE>", "Q,D"), ("timestamp,open,high,close", "1,2")]
    {
        let text =
            format!("{headings}\n{}", rows(&year(48), |_, bar| format!("{cells},{}", bar.close)));
        assert_eq!(read(text).unwrap().files[0].adjustment, Adjustment::Unknown, "{headings}");
    }
}

#[test]
fn an_index_of_consumer_prices_beside_an_adjusted_close_is_no_factor() {
    let text = rows(&year(49), |day, _| {
        let close = (5000.0 + (day % 7) as f64) * if day < 120 { 1.0 } else { 0.898 };
        format!("{close},{}", 1000 + 10 * (day / 60))
    });
    assert_eq!(kinds(&read(format!("date,adj close,CPI\n{text}")).unwrap()), []);
}

#[test]
fn a_series_that_is_counted_once_names_the_falls_that_go_with_it() {
    let with_fall = |name: &str, fall: usize| {
        let close =
            |day: usize| (5000.0 + 100.0 * (day % 3) as f64) * if day < fall { 1.0 } else { 0.7 };
        file(name, format!("date,close\n{}", rows(&year(50), |day, _| close(day).to_string())))
    };
    let files = [with_fall("rights of May.csv", 20), with_fall("rights of June.csv", 40)];
    let prices = read_prices(&files, &Options::default()).unwrap();
    assert_eq!(prices.panel.stocks().len(), 1);
    assert!(prices.warnings[0].message.contains("but for 1 of its falls"), "{:?}", prices.warnings);
}

#[test]
fn columns_that_are_all_headed_as_returns_get_the_advice_for_returns() {
    let text = rows(&year(51), |_, bar| format!("{},0.01", bar.close / bar.previous - 1.0));
    let error = read(format!("date,AAA Return,BBB Return\n{text}")).unwrap_err().to_string();
    assert!(error.contains("--returns simple") && !error.contains("--price-column"), "{error}");
}
