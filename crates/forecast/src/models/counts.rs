//! The two baselines, which see only the daily counts.

use super::Prediction;
use crate::history::{Day, WARM_UP, base_rate};
use crate::numeric::{ln_rising, logistic, logit, maximise_terms, prior};
use std::ops::Range;

/// The negative binomial law, whose variance is mean + mean² / shape.
#[derive(Clone, Copy)]
pub(super) struct NegativeBinomial {
    pub(super) mean: f64,
    pub(super) shape: f64,
}

impl NegativeBinomial {
    fn ln_chance(self, size: usize) -> f64 {
        let Self { mean, shape } = self;
        ln_rising(shape, size) - ln_rising(1.0, size) - shape * (mean / shape).ln_1p()
            + size as f64 * (mean / (mean + shape)).ln()
    }

    /// The chances of 0 to `most`.
    pub(super) fn chances(self, most: usize) -> Vec<f64> {
        let Self { mean, shape } = self;
        let mut ln_chance = self.ln_chance(0);
        let next = |size: usize| {
            let chance = ln_chance.exp();
            ln_chance += ((shape + size as f64) / (size + 1) as f64 * mean / (mean + shape)).ln();
            chance
        };
        (0..=most).map(next).collect()
    }
}

pub(super) fn constant(all: &[Day], days: Range<usize>, take: &mut dyn FnMut(usize, Prediction)) {
    let past = &all[WARM_UP..days.start];
    let law = |p: &[f64], day: &Day| NegativeBinomial {
        mean: p[0].exp() * day.stocks as f64,
        shape: p[1].exp(),
    };
    let fitted = maximise_terms(&[prior(base_rate(past).ln(), 5.0), prior(0.0, 5.0)], |p| {
        past.iter().map(|day| law(p, day).ln_chance(day.failures)).collect()
    });
    for day in days {
        take(day, Prediction::alike(law(&fitted, &all[day]).chances(all[day].stocks)));
    }
}

/// The mean share failing is a constant plus a multiple of the exponentially weighted past share.
pub(super) fn ingarch(all: &[Day], days: Range<usize>, take: &mut dyn FnMut(usize, Prediction)) {
    let (past, start) = (&all[..days.start], base_rate(&all[..WARM_UP]));
    let laws = |p: &[f64], days: &[Day]| -> Vec<NegativeBinomial> {
        let (floor, weight, decay, shape) = (p[0].exp(), p[1].exp(), logistic(p[2]), p[3].exp());
        let mut recent = start;
        let next = |day: &Day| {
            let mean = (floor + weight * recent) * day.stocks as f64;
            recent = decay * recent + (1.0 - decay) * day.share();
            NegativeBinomial { mean, shape }
        };
        days.iter().map(next).collect()
    };
    let priors = [
        prior((0.3 * base_rate(past)).ln(), 5.0),
        prior(-0.4, 5.0),
        prior(logit(0.95), 3.0),
        prior(0.0, 5.0),
    ];
    let fitted = maximise_terms(&priors, |p| {
        laws(p, past)
            .iter()
            .zip(past)
            .skip(WARM_UP)
            .map(|(law, day)| law.ln_chance(day.failures))
            .collect()
    });
    let laws = laws(&fitted, &all[..days.end]);
    for day in days {
        take(day, Prediction::alike(laws[day].chances(all[day].stocks)));
    }
}
