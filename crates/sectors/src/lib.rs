//! GICS sectors, and how far failures concentrate in them: e(S) against e'(S).
//!
//! [`Sectors`] assigns each stock its sector, and [`concentration()`] sets the events of each size against random stocks.
//!
//! ```
//! use sectors::Sectors;
//!
//! let listed = [("BRK.B", "40201040"), ("JPM", "Financial Services"), ("XOM", "Energy")];
//! let sectors = Sectors::assign(&[["BRK-B"], ["JPM"], ["XOM"], ["ACME"]], &listed)?;
//! assert_eq!(sectors.name_of(0), Some("Financials"));
//! assert_eq!(sectors.name_of(3), None);
//! assert_eq!(sectors.effective_number(&[0, 1, 3]), Some((2, 1.0)));
//! # Ok::<(), sectors::SectorError>(())
//! ```

mod assignment;
mod concentration;
mod gics;

pub use assignment::{SectorError, Sectors};
pub use concentration::{Concentration, concentration};
