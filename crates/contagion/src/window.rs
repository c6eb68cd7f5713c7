//! The falls near a threshold, and the other failures that come with them.

use crate::falls::Day;
use crate::regression::{Gap, Line, Point};
use crate::{Bin, Obstacle, Profile};
use failures::is_failure;

/// Falls count as near if they are within this share of the threshold.
const WIDTH: f64 = 0.4;
/// Other failures are counted up to here, or a few crashes would rule the mean.
const MOST_OTHERS: usize = 3;
/// The days with a near fall that each side needs. A tenth as many must reach its outer half, to fix its slope.
pub(crate) const FEWEST_DAYS: usize = 50;
const BINS_A_SIDE: usize = 8;

/// The least and the largest fall that is near `threshold`.
pub(crate) fn reach(threshold: f64) -> [f64; 2] {
    [(1.0 - WIDTH) * threshold, (1.0 + WIDTH) * threshold]
}

/// How far a fall is past the threshold, from -1 to 1, if it is near. It is positive just if the fall is a failure.
pub(crate) fn distance(size: f64, threshold: f64) -> Option<f64> {
    let plain = (size - threshold) / (WIDTH * threshold);
    let distance = if is_failure(-size, threshold) { plain } else { plain.min(0.0) };
    // Prices in cents give falls exactly on the edge, which have no weight but would count as company.
    (plain > -1.0 + 1e-5 && plain < 1.0 + 1e-5).then_some(distance.min(1.0))
}

/// One day with a near fall or a failure.
#[derive(Debug, Clone)]
pub(crate) struct WindowDay {
    pub(crate) day: usize,
    pub(crate) observed: usize,
    /// The distance of each near fall that is no failure.
    pub(crate) short: Vec<f64>,
    /// For each failure, its distance if it is near.
    pub(crate) failures: Vec<Option<f64>>,
}

/// A market, as far as the step in other failures needs it.
#[derive(Debug, Clone)]
pub(crate) struct Window {
    pub(crate) threshold: f64,
    pub(crate) days: Vec<WindowDay>,
}

impl Window {
    pub(crate) fn new(falls: &[Day], threshold: f64) -> Self {
        let mut days = Vec::new();
        for (day, own) in falls.iter().enumerate() {
            let (mut short, mut failures) = (Vec::new(), Vec::new());
            for fall in &own.falls {
                if is_failure(-fall.size, threshold) {
                    failures.push(distance(fall.size, threshold));
                } else {
                    short.extend(distance(fall.size, threshold));
                }
            }
            if !(short.is_empty() && failures.is_empty()) {
                days.push(WindowDay { day, observed: own.observed, short, failures });
            }
        }
        Self { threshold, days }
    }

    pub(crate) fn failure_count(&self) -> usize {
        self.days.iter().map(|day| day.failures.len()).sum()
    }

    /// The near falls short of the threshold, and those past it.
    pub(crate) fn near_counts(&self) -> [usize; 2] {
        let past = self.distances().filter(|&distance| distance > 0.0).count();
        [self.distances().count() - past, past]
    }

    /// Each near fall, with the number of other stocks that fail on its day. A day has the same weight however crowded.
    pub(crate) fn points(&self) -> Vec<Point> {
        let mut points = Vec::new();
        for own in &self.days {
            let company = own.distances().count() as f64;
            for distance in own.distances() {
                let others = own.failures.len() - usize::from(distance > 0.0);
                points.push(Point {
                    day: own.day,
                    distance,
                    outcome: others.min(MOST_OTHERS) as f64,
                    weight: (1.0 - distance.abs()) / company,
                });
            }
        }
        points
    }

    /// Whether each side has falls on `fewest` days, and some of them in its outer half.
    pub(crate) fn has_enough(&self, fewest: usize) -> bool {
        let days_within = |low: f64, high: f64| {
            let is_within = |distance: f64| low < distance && distance <= high;
            self.days.iter().filter(|day| day.distances().any(is_within)).count()
        };
        days_within(-1.0, 0.0).min(days_within(0.0, 1.0)) >= fewest
            && days_within(-1.0, -0.5).min(days_within(0.5, 1.0)) >= fewest / 10
    }

    /// What would make a step here mean nothing.
    pub(crate) fn obstacle(&self) -> Option<Obstacle> {
        if !self.has_enough(FEWEST_DAYS) {
            Some(Obstacle::TooFewFalls)
        } else if self.has_pile() {
            Some(Obstacle::PileOfFalls)
        } else {
            None
        }
    }

    /// Whether some narrow band holds far more falls than the bands on both sides of it. Contagion adds falls to all
    /// sizes past the threshold, and so makes a ledge but no pile.
    fn has_pile(&self) -> bool {
        const BINS: usize = 40;
        const BAND: usize = 3;
        let mut counts = [0.0; BINS];
        for distance in self.distances() {
            counts[((0.5 * (distance + 1.0) * BINS as f64) as usize).min(BINS - 1)] += 1.0;
        }
        counts.windows(3 * BAND).any(|bins| {
            let [before, middle, after]: [f64; 3] =
                [0, 1, 2].map(|band| bins[band * BAND..][..BAND].iter().sum());
            let beside = before.max(after);
            middle > 1.5 * beside && middle - beside > 4.0 * (middle + beside).sqrt()
        })
    }

    pub(crate) fn profile(&self, gap: &Gap) -> Profile {
        let fall_at = |distance: f64| self.threshold * (1.0 + WIDTH * distance);
        let mut groups = vec![Vec::new(); 2 * BINS_A_SIDE];
        for point in self.points() {
            let place = ((point.distance + 1.0) * BINS_A_SIDE as f64).ceil() as usize;
            groups[place.clamp(1, 2 * BINS_A_SIDE) - 1].push(point);
        }
        let bin = |points: &Vec<Point>| {
            let weight: f64 = points.iter().map(|point| point.weight).sum();
            let mean = |points: &[Point], of: &dyn Fn(&Point) -> f64| {
                points.iter().map(|point| point.weight * of(point)).sum::<f64>() / weight
            };
            let others = mean(points, &|point| point.outcome);
            let days = points.chunk_by(|a, b| a.day == b.day);
            let variance: f64 =
                days.map(|day| mean(day, &|point| point.outcome - others).powi(2)).sum();
            let fall = fall_at(mean(points, &|point| point.distance));
            (weight > 0.0).then(|| Bin { fall, others, error: Some(variance.sqrt()) })
        };
        let end = |line: Line, distance: f64| Bin {
            fall: fall_at(distance),
            others: line.at(distance),
            error: None,
        };
        Profile {
            bins: groups.iter().filter_map(bin).collect(),
            short: [end(gap.short, -1.0), end(gap.short, 0.0)],
            past: [end(gap.past, 0.0), end(gap.past, 1.0)],
        }
    }

    fn distances(&self) -> impl Iterator<Item = f64> {
        self.days.iter().flat_map(WindowDay::distances)
    }
}

impl WindowDay {
    fn distances(&self) -> impl Iterator<Item = f64> {
        self.short.iter().chain(self.failures.iter().flatten()).copied()
    }
}
