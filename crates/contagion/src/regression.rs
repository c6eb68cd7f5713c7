//! The gap between two lines, one on each side of the threshold.

use crate::Step;
use statrs::distribution::{ContinuousCDF, StudentsT};

/// One stock-day near the threshold.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Point {
    pub(crate) day: usize,
    /// How far its fall is past the threshold, from -1 to 1.
    pub(crate) distance: f64,
    pub(crate) outcome: f64,
    pub(crate) weight: f64,
}

/// A weighted least-squares line.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Line {
    total_weight: f64,
    mean_distance: f64,
    mean_outcome: f64,
    /// The weighted sum of the squared distances from their mean.
    spread: f64,
    slope: f64,
}

impl Line {
    /// `None` unless the points differ in distance.
    fn through<'a>(points: impl Iterator<Item = &'a Point> + Clone) -> Option<Self> {
        let (mut total_weight, mut distances, mut outcomes) = (0.0, 0.0, 0.0);
        for point in points.clone() {
            total_weight += point.weight;
            distances += point.weight * point.distance;
            outcomes += point.weight * point.outcome;
        }
        let (mean_distance, mean_outcome) = (distances / total_weight, outcomes / total_weight);
        let (mut spread, mut products) = (0.0, 0.0);
        for point in points {
            let offset = point.distance - mean_distance;
            spread += point.weight * offset * offset;
            products += point.weight * offset * (point.outcome - mean_outcome);
        }
        let line =
            Self { total_weight, mean_distance, mean_outcome, spread, slope: products / spread };
        (spread > 1e-9 * total_weight).then_some(line)
    }

    pub(crate) fn at(&self, distance: f64) -> f64 {
        self.mean_outcome + self.slope * (distance - self.mean_distance)
    }

    /// How far this point's residual moves the line at the threshold.
    fn pull_of(&self, point: &Point) -> f64 {
        let offset = point.distance - self.mean_distance;
        let leverage = self.total_weight.recip() - self.mean_distance * offset / self.spread;
        point.weight * leverage * (point.outcome - self.at(point.distance))
    }
}

/// The two lines, and the error of their gap.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Gap {
    pub(crate) short: Line,
    pub(crate) past: Line,
    pub(crate) error: f64,
    /// The number of days that the error really rests on. It is few where the outcome seldom varies.
    freedom: f64,
}

impl Gap {
    /// `None` if a line cannot be fitted, or the outcome never varies.
    pub(crate) fn of(points: &[Point]) -> Option<Self> {
        let short = Line::through(points.iter().filter(|point| point.distance <= 0.0))?;
        let past = Line::through(points.iter().filter(|point| point.distance > 0.0))?;
        // Stocks share their day's shocks, so the pulls of one day count as one.
        let mut pulls = vec![0.0; points.iter().map(|point| point.day).max()? + 1];
        for point in points {
            pulls[point.day] +=
                if point.distance > 0.0 { past.pull_of(point) } else { -short.pull_of(point) };
        }
        let variance: f64 = pulls.iter().map(|pull| pull.powi(2)).sum();
        let freedom = variance.powi(2) / pulls.iter().map(|pull| pull.powi(4)).sum::<f64>();
        (variance > 1e-20).then(|| Self { short, past, error: variance.sqrt(), freedom })
    }

    pub(crate) fn size(&self) -> f64 {
        self.past.at(0.0) - self.short.at(0.0)
    }

    /// The number of errors that chance exceeds with this probability.
    pub(crate) fn critical_value(&self, chance: f64) -> f64 {
        self.law().inverse_cdf(1.0 - chance)
    }

    /// As a step that contagion would make positive.
    pub(crate) fn upward(&self) -> Step {
        Step {
            step: self.size(),
            error: self.error,
            p_value: self.law().sf(self.size() / self.error),
        }
    }

    /// As a step that contagion would make negative.
    pub(crate) fn downward(&self) -> Step {
        Step { p_value: self.law().cdf(self.size() / self.error), ..self.upward() }
    }

    fn law(&self) -> StudentsT {
        StudentsT::new(0.0, 1.0, self.freedom.max(1.0)).expect("the freedom is positive")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn points(outcome: impl Fn(f64, usize) -> f64) -> Vec<Point> {
        let point = |day: usize| {
            let distance = (day / 2) as f64 / 100.0 - 0.995;
            Point { day, distance, outcome: outcome(distance, day), weight: 1.0 }
        };
        (0..400).map(point).collect()
    }

    /// The intercept of n even points on (0, 1) has the variance 4σ² / n.
    #[test]
    fn the_gap_and_its_error_follow_the_formula() {
        let line = |x: f64| if x > 0.0 { 1.5 + 2.0 * x } else { 1.0 - x };
        let gap =
            Gap::of(&points(|x, day| line(x) + if day % 2 == 0 { 0.1 } else { -0.1 })).unwrap();
        assert!((gap.size() - 0.5).abs() < 1e-12);
        assert!((gap.error / (2.0 * 4.0 * 0.01 / 200.0_f64).sqrt() - 1.0).abs() < 1e-3);
        assert!(Gap::of(&points(|_, _| 3.0)).is_none());
    }

    #[test]
    fn copies_of_a_day_add_no_precision() {
        let once = points(|x, day| x + (day as f64).sin());
        let [one, three] = [once.clone(), once.repeat(3)].map(|points| Gap::of(&points).unwrap());
        assert!((one.error - three.error).abs() < 1e-12);
    }
}
