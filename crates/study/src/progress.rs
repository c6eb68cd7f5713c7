//! Telling the caller how work is going, and letting it cancel.

/// Follows one piece of work at a time.
pub trait Progress: Sync {
    /// Starts a piece of about `total` units.
    fn begin(&self, label: &str, total: u64);
    /// Reports units done.
    fn advance(&self, units: u64);
    /// Says how a file was read.
    fn tell(&self, _message: &str) {}
    /// Says what looks wrong, as soon as it is known.
    fn warn(&self, _message: &str) {}
    /// Whether to stop. The calls of the `cascades` crate ask at each report, and then end with an error.
    fn is_cancelled(&self) -> bool {
        false
    }
}

/// Shows nothing.
#[derive(Debug, Clone, Copy)]
pub struct Silent;

impl Progress for Silent {
    fn begin(&self, _: &str, _: u64) {}
    fn advance(&self, _: u64) {}
}
