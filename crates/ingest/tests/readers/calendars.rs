//! Years that are not those of the common era, and dates that were misread before they were saved.

use crate::bars::{Bar, holds, year};
use crate::market::{file, read};
use chrono::{Datelike, Days, NaiveDate};
use ingest::{DateOrder, Options, read_prices};

#[test]
fn taiwans_years_go_from_two_digits_to_three() {
    // From June 2010, which is Taiwan's year 99.
    let earlier = |bar: Bar| Bar { date: bar.date - Days::new(7 * 560), ..bar };
    let bars: Vec<Bar> = year(33).into_iter().map(earlier).collect();
    let row = |bar: &Bar| {
        format!("{}/{},{}\n", bar.date.year() - 1911, bar.date.format("%m/%d"), bar.close)
    };
    let (oldest_first, newest_first): (String, String) =
        (bars.iter().map(row).collect(), bars.iter().rev().map(row).collect());
    for rows in [oldest_first, newest_first] {
        for order in [None, Some(DateOrder::Ymd)] {
            let mut options = Options::default();
            options.date_order = order;
            let prices = read_prices(&[file("Q.csv", format!("date,close\n{rows}"))], &options);
            assert!(holds(&prices.unwrap(), std::slice::from_ref(&bars)));
        }
    }
    let only_99: String = bars[..100].iter().map(row).collect();
    assert!(read(format!("date,close\n{only_99}")).unwrap_err().to_string().contains("Taiwan"));
}

#[test]
fn dates_whose_day_and_month_were_swapped_are_refused() {
    let text = |change: fn(NaiveDate) -> NaiveDate| {
        let row = |bar: &Bar| format!("{},{}\n", change(bar.date), bar.close);
        format!("date,close\n{}", String::from_iter(year(34).iter().map(row)))
    };
    let swap = |date: NaiveDate| {
        NaiveDate::from_ymd_opt(date.year(), date.day(), date.month()).unwrap_or(date)
    };
    assert!(read(text(swap)).unwrap_err().to_string().contains("swapped"));
    // A market that trades from Sunday to Thursday.
    assert!(read(text(|date| date - Days::new(1))).is_ok());
}
