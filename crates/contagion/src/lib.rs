//! A test of the paper's mechanism: is it failing that spreads?
//!
//! Factors and volatility make the other stocks' fate a smooth function of one stock's return. Contagion by failure makes it
//! step where that return crosses the threshold (Pesaran and Pick 2007). So this is a regression discontinuity.
//!
//! [`test()`] takes a [`Subject`] and gives a [`Contagion`]: one [`Finding`], and each [`Step`] behind it.
//!
//! ```
//! use contagion::{Finding, Subject};
//! use failures::Threshold;
//!
//! let history = truth::Recipe::default().history(1).with(truth::Contagion::Branching(0.25), 1);
//! let returns = history.panel().returns(std::num::NonZeroUsize::MIN, &[]);
//! let found = contagion::test(&Subject::new(&returns, Threshold::Loss(0.1)), 1);
//! assert_eq!(found.verdict, Finding::Found);
//! ```

mod bound;
mod correlated;
mod falls;
mod peers;
mod regression;
mod results;
mod thresholds;
mod twins;
mod verdict;
mod window;

pub use results::{
    Bin, Contagion, Finding, LaidOn, Obstacle, Outcome, PeerGroup, PeerStep, Profile, Rises, Step,
    ThresholdStep,
};
pub use verdict::{Subject, test};
