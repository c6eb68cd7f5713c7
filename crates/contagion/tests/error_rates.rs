//! How often the verdict and the bound are right on the bench of truth. `--nocapture` prints the rates.

use contagion::{Finding, Subject};
use failures::{Spread, Threshold};
use rayon::prelude::*;
use std::num::NonZeroUsize;
use truth::{Contagion, Recipe, allowance};

#[derive(Clone, Copy)]
struct Trial {
    recipe: Recipe,
    kind: Contagion,
    has_sectors: bool,
    threshold: Threshold,
    horizon: usize,
    is_ragged: bool,
}

fn usual(kind: Contagion) -> Trial {
    let (recipe, threshold) = (Recipe::default(), Threshold::Loss(0.1));
    Trial { recipe, kind, has_sectors: true, threshold, horizon: 1, is_ragged: false }
}

/// Shares of all markets.
#[derive(Debug)]
struct Rates {
    found: f64,
    not_testable: f64,
    /// With a bound that is at or above the share of failures that contagion caused.
    bound_holds: f64,
    /// With some interval of the thresholds that misses zero.
    any_threshold: f64,
}

impl Trial {
    fn run(self, seed: u64) -> (contagion::Contagion, f64) {
        let original = self.recipe.history(seed);
        let history = original.with(self.kind, seed);
        // Each stock is listed for half of the period, and misses a close every seven weeks.
        let is_listed = |stock: usize, day: usize| {
            let first = stock * 37 % 100 * self.recipe.days / 200;
            (first..first + self.recipe.days / 2).contains(&day)
                && !(day + stock).is_multiple_of(35)
        };
        let panel = history.ragged_panel(|stock, day| !self.is_ragged || is_listed(stock, day));
        let (returns, sectors) =
            (panel.returns(NonZeroUsize::new(self.horizon).unwrap(), &[]), history.sectors());
        let mut subject = Subject::new(&returns, self.threshold);
        subject.sectors = self.has_sectors.then_some(&sectors);
        (contagion::test(&subject, seed), history.share_caused_since(&original))
    }

    fn rates(self, name: &str, markets: usize) -> Rates {
        let all: Vec<_> = (0..markets as u64).into_par_iter().map(|seed| self.run(seed)).collect();
        let share = |test: &dyn Fn(&contagion::Contagion, f64) -> bool| {
            all.iter().filter(|(found, caused)| test(found, *caused)).count() as f64
                / markets as f64
        };
        let misses_zero = |row: &contagion::ThresholdStep| {
            row.low.zip(row.high).is_some_and(|(low, high)| low > 0.0 || high < 0.0)
        };
        let rates = Rates {
            found: share(&|found, _| found.verdict == Finding::Found),
            not_testable: share(&|found, _| found.verdict == Finding::NotTestable),
            bound_holds: share(&|found, caused| found.share_at_most >= Some(caused)),
            any_threshold: share(&|found, _| found.thresholds.iter().any(misses_zero)),
        };
        let bounds = Spread::of(all.iter().filter_map(|(found, _)| found.share_at_most));
        let caused = Spread::of(all.iter().map(|(_, caused)| *caused));
        let [bound, caused] = [bounds, caused].map(|spread| spread.map(|spread| spread.median));
        println!(
            "{name}, {:?}: {rates:.3?}; median bound {bound:.3?}, share {caused:.3?}",
            self.kind
        );
        rates
    }
}

fn is_by_failure(kind: Contagion) -> bool {
    !matches!(kind, Contagion::None | Contagion::Spillover(_))
}

#[test]
fn contagion_is_found_where_it_is_and_seldom_elsewhere() {
    for kind in Contagion::KINDS {
        let found = usual(kind).rates("330 stocks", 20).found;
        if is_by_failure(kind) {
            assert!(found >= 0.9 - allowance(0.9, 20), "{kind:?}");
        } else {
            assert!(found <= 0.05 + allowance(0.05, 20), "{kind:?}");
        }
    }
}

#[test]
#[ignore = "takes minutes"]
fn both_errors_are_rare_in_200_markets_of_each_kind() {
    for kind in Contagion::KINDS {
        let rates = usual(kind).rates("330 stocks", 200);
        assert!(
            if is_by_failure(kind) { rates.found >= 0.9 } else { rates.found <= 0.08 },
            "{kind:?}"
        );
        if !is_by_failure(kind) {
            assert!(rates.not_testable <= 0.01 + allowance(0.01, 200));
            assert!(rates.any_threshold <= 0.05 + allowance(0.05, 200));
        }
        if let Contagion::Branching(_) = kind {
            assert!(rates.bound_holds >= 0.9);
        }
    }
}

#[test]
#[ignore = "takes minutes"]
fn the_bound_holds_where_contagion_is_too_weak_to_be_found_surely() {
    for offspring in [0.05, 0.1, 0.15] {
        assert!(usual(Contagion::Branching(offspring)).rates("weak", 100).bound_holds >= 0.9);
    }
}

#[test]
#[ignore = "takes minutes"]
fn other_markets_and_rules_keep_the_level_and_some_power() {
    let none = usual(Contagion::None);
    let sized = |stocks: usize, days: usize| Recipe { stocks, days, ..Recipe::default() };
    let no_sectors = Trial { has_sectors: false, ..none };
    let small = Trial { recipe: sized(50, 4000), ..none };
    let ragged = Trial { is_ragged: true, ..no_sectors };
    for (name, trial) in [
        ("no sectors", no_sectors),
        ("50 stocks", small),
        ("15 stocks", Trial { recipe: sized(15, 4000), ..no_sectors }),
        ("500 days", Trial { recipe: sized(330, 500), ..none }),
        ("ragged", ragged),
        ("4 sigmas", Trial { threshold: Threshold::Sigmas(4.0), ..small }),
        ("horizon 5", Trial { horizon: 5, ..small }),
    ] {
        assert!(trial.rates(name, 200).found <= 0.05 + allowance(0.05, 200), "{name}");
    }
    for (name, trial) in [
        ("no sectors", Trial { kind: Contagion::KINDS[3], ..no_sectors }),
        ("50 stocks", Trial { kind: Contagion::KINDS[2], ..small }),
        ("ragged", Trial { kind: Contagion::KINDS[2], ..ragged }),
    ] {
        assert!(trial.rates(name, 100).found >= 0.7, "{name}");
    }
}
