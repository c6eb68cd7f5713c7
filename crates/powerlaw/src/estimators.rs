//! Two estimates of the exponent from extreme-value theory, as a cross-check on the fit.

use crate::distribution::ln_ratio;
use crate::{Fit, Kind};
use serde::{Deserialize, Serialize};

/// Both are exponents of the density, from the fit's own tail.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CrossCheck {
    /// Hill's. For continuous data it is the maximum-likelihood estimate.
    pub hill: f64,
    /// The moment estimate of Dekkers, Einmahl and de Haan. `None` if it finds no heavy tail.
    pub moment: Option<f64>,
}

impl Fit {
    /// `None` with an x_max, since both need the tail to go on. Whole numbers are measured from x_min - 1/2.
    pub fn cross_check(&self) -> Option<CrossCheck> {
        let start = self.x_min() - if self.kind == Kind::Discrete { 0.5 } else { 0.0 };
        let log_moment = |power: i32| {
            let terms = self
                .sample
                .counts_from(self.tail.start)
                .map(|(x, count)| count * ln_ratio(x, start).powi(power));
            terms.sum::<f64>() / self.n_tail() as f64
        };
        let (first, second) = (log_moment(1), log_moment(2));
        let index = first + 1.0 - 0.5 / (1.0 - first * first / second);
        let check = CrossCheck {
            hill: 1.0 + first.recip(),
            moment: (index > 0.0).then(|| 1.0 + index.recip()),
        };
        self.x_max().is_none().then_some(check)
    }
}
