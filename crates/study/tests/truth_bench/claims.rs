//! The paper's claims and the rivals of a power law, on markets whose truth is known.

use rayon::prelude::*;
use study::{Claim, Results, Silent, Verdict, check_claims};
use truth::{History, Recipe};

fn market_claims(history: &History) -> Vec<Claim> {
    let market = crate::market(history, true);
    let mut results = Results::default();
    results.market = Some((market.analyse(40, 1, &Silent), market.details(40, 1, &Silent)));
    check_claims(&results).into_iter().filter(|claim| claim.topic == "market").collect()
}

#[test]
fn every_market_claim_that_independent_stocks_pass_says_so() {
    let mut recipes = Vec::new();
    for stocks in [30, 100, 330] {
        for scale in [0.6, 0.8, 1.0, 1.5, 2.0, 2.8] {
            recipes.extend([Recipe { stocks, days: 3000, scale, ..Recipe::default() }; 2]);
        }
    }
    let judge =
        |(seed, recipe): (usize, &Recipe)| market_claims(&recipe.independent_history(seed as u64));
    let markets: Vec<Vec<Claim>> = recipes.par_iter().enumerate().map(judge).collect();
    // The first claim is the number of stocks in the paper's period.
    for (place, claim) in markets[0].iter().enumerate().skip(1) {
        let rows = markets.iter().map(|claims| &claims[place]);
        let passed: Vec<&Claim> = rows.filter(|row| row.verdict == Verdict::Reproduced).collect();
        println!("{:2} of {}: {}", passed.len(), markets.len(), claim.claim);
        if claim.independent_stocks_pass {
            assert!(!passed.is_empty(), "{claim:?}");
            assert!(passed.iter().all(|row| row.note.contains("no evidence")), "{claim:?}");
        } else {
            // A test at 2.5% passes by chance in over 3 of 36 once in 80 times.
            assert!(passed.len() <= 3, "{claim:?}");
        }
    }
}

#[test]
fn a_market_with_crashes_is_told_from_the_poisson() {
    let is_told = |seed: u64| {
        let market = crate::market(&Recipe::default().history(seed), false);
        let rivals = market.details(0, 1, &Silent).ordered_alternatives;
        let poisson = rivals.iter().find(|rival| rival.name == "poisson").unwrap();
        [poisson.favours() == "power law", poisson.is_ruled_out()]
    };
    let outcomes: Vec<[bool; 2]> = (0..20).into_par_iter().map(is_told).collect();
    println!("{} of 20 need the largest value", outcomes.iter().filter(|own| own[1]).count());
    assert!(outcomes.iter().all(|[by_likelihood, by_largest]| *by_likelihood || *by_largest));
}
