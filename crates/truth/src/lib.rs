//! The bench of truth: made-up markets on which tests measure how often a figure or a verdict is right.
//!
//! A [`Recipe`] gives any number of [`History`]s of one market without contagion, and each kind of [`Contagion`] can be laid on
//! them. Only tests depend on this crate, and it is no part of the library's interface.
//!
//! ```
//! use truth::{Contagion, Recipe};
//!
//! let calm = Recipe { stocks: 100, days: 1000, ..Recipe::default() }.history(1);
//! let infected = calm.with(Contagion::Branching(0.25), 1);
//! assert!(infected.failures().count() > calm.failures().count());
//! ```

mod contagion;
mod history;
mod rates;
mod recipe;

pub use contagion::Contagion;
pub use history::History;
pub use rates::{IntervalScore, allowance};
pub use recipe::Recipe;

/// Stock i is in sector i mod 10.
const SECTORS: usize = 10;
/// The paper's H.
const THRESHOLD: f64 = 0.1;
/// No made-up fall is deeper than this.
const DEEPEST_FALL: f64 = -0.8;
