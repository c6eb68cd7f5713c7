//! What can be wrong with a model.

use std::fmt::Display;

/// Why a model cannot be built or run.
#[derive(Debug, Clone, thiserror::Error, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// A parameter is out of range or misspelt.
    #[error("{name} must be {expected}, not {found}")]
    Parameter {
        /// The parameter.
        name: &'static str,
        /// What it may be.
        expected: String,
        /// What it is.
        found: String,
    },
    /// An edge of a given network is invalid.
    #[error("{cause}")]
    Edge {
        /// The edge's place in the list.
        index: usize,
        /// What is wrong with it.
        cause: &'static str,
    },
}

pub(crate) fn invalid(name: &'static str, expected: impl Display, found: impl Display) -> Error {
    let found = found.to_string();
    // A float is displayed with all of its hundreds of zeros.
    let short =
        found.parse::<f64>().ok().filter(|_| found.len() > 24).map(|long| format!("{long:e}"));
    Error::Parameter { name, expected: expected.to_string(), found: short.unwrap_or(found) }
}

pub(crate) fn require(
    holds: bool,
    name: &'static str,
    expected: impl Display,
    found: impl Display,
) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(invalid(name, expected, found)) }
}
