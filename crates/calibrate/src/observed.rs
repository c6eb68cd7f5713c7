//! A market's statistics, with their sampling errors.

use crate::Statistic;
use crate::statistic::{Values, measure, spread};
use failures::{Failures, Spread, resample_blocks};
use rayon::prelude::*;
use sectors::Sectors;
use streams::stream;

/// What a model is fitted to and judged against.
pub struct Observed<'a> {
    pub(crate) record: &'a Failures,
    pub(crate) sectors: Option<&'a Sectors>,
    x_min: Option<f64>,
    values: Values,
    spreads: Vec<Option<Spread>>,
}

impl<'a> Observed<'a> {
    /// Measures `record`, and `resamples` block-bootstrap copies of it. The exponent is fitted from `x_min`.
    pub fn new(
        record: &'a Failures,
        sectors: Option<&'a Sectors>,
        x_min: Option<f64>,
        resamples: usize,
        seed: u64,
    ) -> Self {
        let copy = |index: usize| {
            measure(
                &resample_blocks(record, &mut stream(seed, "blocks", index as u64)),
                sectors,
                x_min,
            )
        };
        let copies: Vec<Values> = (0..resamples).into_par_iter().map(copy).collect();
        let spreads = Statistic::ALL.iter().map(|&statistic| spread(&copies, statistic)).collect();
        Self { record, sectors, x_min, values: measure(record, sectors, x_min), spreads }
    }

    /// The statistics that there are, the fitted ones first.
    pub fn statistics(&self) -> impl Iterator<Item = Statistic> + use<> {
        Statistic::ALL.into_iter()
    }

    /// The statistic's value in the data.
    pub fn value(&self, statistic: Statistic) -> Option<f64> {
        self.values[statistic as usize]
    }

    /// Its 95% block-bootstrap interval. A maximum has none, since no copy can exceed it.
    pub fn interval(&self, statistic: Statistic) -> Option<[f64; 2]> {
        let (least, most) = statistic.limits();
        let spread = self.spreads[statistic as usize]
            .filter(|spread| spread.sd > 0.0 && statistic != Statistic::LargestEvent)?;
        Some(spread.around(self.value(statistic)?).map(|end| end.clamp(least, most)))
    }

    /// Its standard error. A statistic that never varies, such as no crash at all, gets one day's worth.
    pub(crate) fn error(&self, statistic: Statistic) -> Option<f64> {
        let sd = self.spreads[statistic as usize]?.sd;
        Some(if sd > 0.0 { sd } else { (self.record.days() as f64).recip() })
    }

    pub(crate) fn measure(&self, history: &Failures) -> Values {
        measure(history, self.sectors, self.x_min)
    }

    /// Each stock's sector as a group; those without one share the last.
    pub(crate) fn groups(&self) -> Vec<u32> {
        match self.sectors {
            Some(sectors) => sectors
                .of_stocks()
                .iter()
                .map(|sector| sector.unwrap_or(sectors.names().len() as u32))
                .collect(),
            None => vec![0; self.record.stocks()],
        }
    }
}
