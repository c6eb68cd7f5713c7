//! Conditional failure probabilities, and tests of whether stocks resist after a failure.
//!
//! [`Transitions`] count what follows each stock's days, from a record or, through a [`Tally`], from a simulation. They give
//! the [`Probabilities`] and the paper's [`Resistance`] classes. [`RepeatTest`] and [`StockTests`] are valid tests of the same.
//!
//! ```
//! use conditional::Transitions;
//! use failures::{Coverage, Failures};
//!
//! let mut record = Failures::new(Coverage::complete(1, 4));
//! for failed in [&[0][..], &[0], &[], &[]] {
//!     record.push_day(failed);
//! }
//! assert_eq!(Transitions::of(&record).probabilities().p_f_given_f.pooled, Some(0.5));
//! ```

mod classes;
mod exact;
mod margins;
mod permutation;
mod probabilities;
mod transitions;

pub use classes::{Class, Resistance, shuffled_resistance};
pub use exact::{StockTest, StockTests, test_stocks};
pub use margins::test_with_margins_fixed;
pub use permutation::{RepeatTest, test_with_days_shuffled};
pub use probabilities::{Estimate, Probabilities};
pub use transitions::{StockCounts, Tally, Transitions};
