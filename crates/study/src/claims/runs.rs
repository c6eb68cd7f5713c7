//! Finding the run that a claim is about.

use super::ledger::WithError;
use crate::{ModelRun, RunSpec};

/// Finds the runs that a claim is about.
#[derive(Clone, Copy)]
pub(super) struct Runs<'a>(pub(super) &'a [ModelRun]);

impl<'a> Runs<'a> {
    /// The runs that differ from the basic model in just the settings named.
    pub(super) fn varying(
        self,
        names: &'static [&'static str],
    ) -> impl Iterator<Item = &'a ModelRun> {
        self.0
            .iter()
            .filter(move |run| run.parameters.variations().iter().map(|(name, _)| name).eq(names))
    }

    /// The longest such run that passes `test`.
    pub(super) fn find(
        self,
        names: &'static [&'static str],
        test: impl Fn(&RunSpec) -> bool,
    ) -> Option<&'a ModelRun> {
        self.varying(names)
            .filter(|run| test(&run.parameters))
            .max_by_key(|run| run.parameters.steps)
    }

    /// The same at the paper's N = 10^4 and λ = 0.1.
    pub(super) fn at(
        self,
        beta: f64,
        names: &'static [&'static str],
        test: impl Fn(&RunSpec) -> bool,
    ) -> Option<&'a ModelRun> {
        self.find(names, |spec| {
            (spec.nodes, spec.beta, spec.lambda) == (10_000, beta, 0.1) && test(spec)
        })
    }

    pub(super) fn basic(self, beta: f64) -> Option<&'a ModelRun> {
        self.at(beta, &[], |_| true)
    }

    pub(super) fn memory(self, beta: f64, alpha: f64) -> Option<&'a ModelRun> {
        self.at(beta, &["alpha"], |spec| spec.alpha == alpha)
    }
}

pub(super) fn exponent(run: Option<&ModelRun>) -> WithError {
    run?.exponent().map(|(exponent, error)| (exponent, Some(error)))
}

pub(super) fn autocorrelation(run: Option<&ModelRun>) -> WithError {
    Some((run?.outcome.autocorrelation?, run?.outcome.errors.autocorrelation))
}

/// How much the exponent changes from the sizes 3 to 30 to the sizes 30 to 300.
pub(super) fn bend(run: Option<&ModelRun>) -> WithError {
    let (near, far) = (run?.exponent_between(3.0, 30.0)?, run?.exponent_between(30.0, 300.0)?);
    Some(((far.0 - near.0).abs(), Some(near.1.hypot(far.1))))
}
