//! The Kolmogorov-Smirnov distance, without visiting every value.
//!
//! Both distribution functions rise, so the ends of a stretch bound the distance inside it, and
//! most stretches need no look. The result is that of a full scan.

use crate::Sample;
use crate::distribution::PowerLaw;

/// Both distribution functions at one distinct value.
#[derive(Clone, Copy)]
struct Point {
    index: usize,
    model: (f64, f64),
    data: (f64, f64),
}

/// Measures one tail after another, remembering where the last ones fitted worst.
#[derive(Default)]
pub(crate) struct KsDistance {
    worst: [usize; 2],
    stretches: Vec<(Point, Point)>,
}

impl KsDistance {
    /// The distance between `law` and the sample from `start` on, or `None` once it exceeds `limit`.
    pub(crate) fn distance<Law: PowerLaw>(
        &mut self,
        law: &Law,
        sample: &Sample,
        start: usize,
        limit: f64,
    ) -> Option<f64> {
        let (skipped, per_value) = (sample.below[start], (sample.tail_size(start) as f64).recip());
        let last = sample.values.len() - 1;
        let remembered = self.worst;
        let mut distance = 0.0;
        let mut worst = start;
        let mut visit = |index: usize| {
            let through = sample.below[index + 1] - u64::from(!Law::DISCRETE);
            let data = (
                (sample.below[index] - skipped) as f64 * per_value,
                (through - skipped) as f64 * per_value,
            );
            let model = law.cdf(sample.values[index]);
            let gap = (model.0 - data.0).abs().max((model.1 - data.1).abs());
            if gap > distance {
                (distance, worst) = (gap, index);
                if !remembered.contains(&index) {
                    self.worst = [worst, remembered[0]];
                }
            }
            (gap <= limit).then_some((Point { index, model, data }, distance))
        };
        // Neighbouring values of x_min tend to fail at the same place.
        for index in remembered.into_iter().filter(|index| (start..=last).contains(index)) {
            visit(index)?;
        }
        let ((first, _), (end, mut largest)) = (visit(start)?, visit(last)?);
        self.stretches.clear();
        self.stretches.push((first, end));
        while let Some((left, right)) = self.stretches.pop() {
            let bound = (right.model.0 - left.data.1).max(right.data.0 - left.model.1);
            if right.index > left.index + 1 && bound > largest {
                let middle;
                (middle, largest) = visit(left.index.midpoint(right.index))?;
                self.stretches.extend([(middle, right), (left, middle)]);
            }
        }
        Some(largest)
    }
}
