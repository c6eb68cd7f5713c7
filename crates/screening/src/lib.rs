//! Finds falls that look like data errors. It never rewrites a price.
//!
//! [`screen`] looks at a panel and gives a [`Screening`], with each [`Suspect`] fall and its [`Reason`]. It changes no price.
//!
//! ```
//! use chrono::NaiveDate;
//! use panel::{Panel, Series};
//! use screening::{Reason, screen};
//!
//! let mut closes: Vec<f64> = (0..40).map(|day| 100.0 + f64::from(day % 3)).collect();
//! closes[20] = 60.0;
//! let dates = NaiveDate::from_ymd_opt(2024, 1, 1).unwrap().iter_days().take(40).collect();
//! let found = screen(&Panel::new(dates, vec![Series::new("ACME", 0, closes)])?);
//! assert_eq!(found.suspects[0].reason, Reason::BadTick);
//! # Ok::<(), panel::PanelError>(())
//! ```

mod fall;
mod findings;
mod limit;
mod rules;

pub use findings::{DeadStock, Reason, Screening, Suspect, screen};
pub use limit::PriceLimit;
