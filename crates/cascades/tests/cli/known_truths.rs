//! Whole reports on made-up markets whose truth is known. Each conclusion is asserted, present or absent.

use crate::workspace::{Workspace, number};
use chrono::Datelike;
use rand::{RngExt, SeedableRng};
use serde_json::Value;

const MORE: &str = "more likely to fail the day after";
const LESS: &str = "less likely to fail the day after";
const NO_EFFECT: &str = "finds no effect";
const CANNOT_TELL: &str = "too few to tell";
const OWN_MEMORY: &str = "repeat more often than that explains";
const POWER_LAW: &str = "consistent with a power law";
const NARROW: &str = "too narrow";
const CONCLUSIONS: [&str; 7] = [MORE, LESS, NO_EFFECT, CANNOT_TELL, OWN_MEMORY, POWER_LAW, NARROW];

/// Independent stocks, each a Markov chain of failures.
#[derive(Clone, Copy)]
pub(crate) struct Truth {
    pub(crate) stocks: usize,
    pub(crate) days: usize,
    /// The chance of failing after a day without a failure, and after a failure.
    pub(crate) chances: [f64; 2],
    /// If set, a stock is listed every day and stays this long.
    pub(crate) listed_for: Option<usize>,
}

pub(crate) const INDEPENDENT: Truth =
    Truth { stocks: 60, days: 1500, chances: [0.03, 0.03], listed_for: None };

impl Truth {
    pub(crate) fn workspace(self) -> Workspace {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let dates = chrono::NaiveDate::from_ymd_opt(2000, 1, 3).unwrap().iter_days();
        let dates: Vec<_> =
            dates.filter(|date| date.weekday().number_from_monday() < 6).take(self.days).collect();
        let mut text = "date,ticker,adj_close\n".to_owned();
        for stock in 0..self.stocks {
            let (mut close, mut failed) = (100.0, false);
            let (start, length) = self.listed_for.map_or((0, self.days), |length| (stock, length));
            for date in dates.iter().skip(start).take(length) {
                text += &format!("{date},S{stock},{close:e}\n");
                failed = rng.random_bool(self.chances[usize::from(failed)]);
                close *= if failed {
                    rng.random_range(0.75..0.89)
                } else {
                    rng.random_range(0.95..1.06)
                };
            }
        }
        let here = Workspace::new();
        here.write("prices.csv", &text);
        here
    }

    /// The results of a report with the paper's claims, after checking that it draws just these conclusions.
    #[track_caller]
    fn concludes(self, expected: &[&str]) -> Value {
        let here = self.workspace();
        let settings = "[calibration]\nnodes = 1000\nhistories = 40\n";
        here.write("p.toml", &format!("claims = true\nresamples = 200\n[market]\nprices = \"prices.csv\"\nuniverse = \"all\"\n{settings}"));
        let results = here.json("run p.toml --out out");
        let page = here.read("out/index.html");
        let drawn: Vec<&str> =
            CONCLUSIONS.into_iter().filter(|conclusion| page.contains(conclusion)).collect();
        assert_eq!(drawn, expected);
        for untrue in ["NaN", "market model is fitted", "days are not independent", "bundled"] {
            assert!(!page.contains(untrue), "{untrue}");
        }
        results
    }
}

fn verdict<'a>(results: &'a Value, claim: &str) -> &'a str {
    crate::claims::rows(results, claim)[0]["verdict"].as_str().unwrap()
}

#[test]
fn independent_stocks_show_nothing() {
    let results = INDEPENDENT.concludes(&[NO_EFFECT, NARROW]);
    assert_eq!(verdict(&results, "Co-failing stocks are the more"), "differs");
    assert_eq!(verdict(&results, "Most stocks resist"), "not_testable");
    let fitted = |card: usize| {
        results["calibration"]["scorecards"][card]["scores"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|score| score["fitted"] == true)
            .count()
    };
    assert_eq!([fitted(0), fitted(1)], [1, 2]);
}

#[test]
fn strong_memory_is_found_and_measured() {
    let results =
        Truth { chances: [0.01, 0.4], ..INDEPENDENT }.concludes(&[MORE, OWN_MEMORY, NARROW]);
    assert_eq!(verdict(&results, "Prone stocks often"), "reproduced");
    // Some 1,500 failures give P(F|F) to 0.013.
    assert!(
        (number(&results, "/calibration/at_market_size/parameters/alpha") - 0.4).abs()
            < 4.0 * 0.013
    );
}

#[test]
fn true_resistance_is_found() {
    let results =
        Truth { stocks: 30, chances: [0.12, 0.001], ..INDEPENDENT }.concludes(&[LESS, NARROW]);
    assert_eq!(verdict(&results, "Most stocks resist"), "reproduced");
    assert_eq!(verdict(&results, "The resistant share is evidence"), "reproduced");
}

#[test]
fn daily_listings_neither_hide_memory_nor_invent_it() {
    let churning = Truth { stocks: 500, days: 700, listed_for: Some(200), ..INDEPENDENT };
    let results = Truth { chances: [0.01, 0.5], ..churning }.concludes(&[MORE, OWN_MEMORY, NARROW]);
    // On a day without a failure a stock falls with probability 5/11.
    assert!((number(&results, "/market/failures/median_share_at_zero") - 0.465).abs() < 0.01);
    churning.concludes(&[NO_EFFECT, NARROW]);
}

#[test]
fn ten_stocks_and_no_failures_give_no_conclusions() {
    Truth { stocks: 10, chances: [0.006, 0.006], ..INDEPENDENT }.concludes(&[CANNOT_TELL, NARROW]);
    assert!(Truth { chances: [0.0, 0.0], ..INDEPENDENT }.concludes(&[])["calibration"].is_null());
}

#[test]
fn a_saved_calibration_gives_back_its_market() {
    let made_up = |stocks: usize| {
        Truth { stocks, days: 4000, chances: [0.003, 0.08], listed_for: None }.workspace()
    };
    for (here, prices) in
        [(made_up(10), "prices.csv"), (made_up(50), "prices.csv"), (Workspace::new(), "")]
    {
        let market = here.json(&format!("analyze {prices} --resamples 0"));
        here.json(&format!(
            "calibrate {prices} --nodes 1000 --resamples 0 --histories 40 --save model.json"
        ));
        let model = here.json("simulate model.json --steps 4e6 --seed 9");
        for (observed, simulated) in
            [("/conditional/p_f", "/p_f"), ("/conditional/p_f_given_f/stock_mean", "/p_f_given_f")]
        {
            assert!(
                (number(&model, simulated) / number(&market, observed) - 1.0).abs() < 0.1,
                "{}: {simulated}",
                market["panel"]
            );
        }
    }
}

#[test]
fn a_saved_horizon_is_kept() {
    let here = Truth { chances: [0.001, 0.3], ..INDEPENDENT }.workspace();
    let weekly = here.json("calibrate prices.csv --horizon 5 --nodes 1000 --resamples 0 --histories 40 --save model.json");
    let judged = here.json("calibrate prices.csv --using model.json --resamples 0 --histories 40");
    assert_eq!(judged["target"], weekly["target"]);
    assert!(
        here.run("calibrate prices.csv --using model.json --horizon 1", 1)
            .1
            .contains("over 5 trading day")
    );
    let answer = here.json("simulate model.json --steps 8e4 --at-least 5 --within 252");
    assert!(answer["forecast"]["within"] == 250 && answer["forecast"]["periods"] == 1600);
}
