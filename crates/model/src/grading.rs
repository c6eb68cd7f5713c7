//! Graded failures: the chance of following a neighbour grows with the size of its fall.

use crate::Error;
use crate::error::require;
use rand::RngExt;
use rand_distr::Exp1;
use streams::Generator;

/// The law of a fall's size x, which multiplies the failed node's couplings: x = (1 - g) U^-g, with U uniform.
///
/// Its mean is 1 and its tail is P(x > y) ~ y^(-1/g). At g = 0 every fall is 1, as in the basic model.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Grading(f64);

impl Grading {
    pub(crate) fn new(grading: f64) -> Result<Self, Error> {
        require((0.0..1.0).contains(&grading), "the grading", "at least 0 and below 1", grading)?;
        Ok(Self(grading))
    }

    /// Whether all falls are alike.
    #[inline]
    pub(crate) fn is_flat(self) -> bool {
        self.0 == 0.0
    }

    #[inline]
    pub(crate) fn fall(self, rng: &mut Generator) -> f64 {
        if self.is_flat() {
            1.0
        } else {
            (1.0 - self.0) * (self.0 * rng.sample::<f64, _>(Exp1)).exp()
        }
    }
}
