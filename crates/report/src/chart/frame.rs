//! A panel's place on the canvas.

use super::canvas::{Point, pixel};
use super::scale::Axis;

#[derive(Clone)]
pub(super) struct Frame {
    pub(super) x: Axis,
    pub(super) y: Axis,
    pub(super) left: f64,
    pub(super) right: f64,
    pub(super) top: f64,
    pub(super) bottom: f64,
}

impl Frame {
    pub(super) fn locate(&self, (x, y): Point) -> Point {
        (
            self.left + self.x.place(x) * (self.right - self.left),
            self.bottom - self.y.place(y) * (self.bottom - self.top),
        )
    }

    /// As `locate`, with what lies outside moved to the edge.
    pub(super) fn confine(&self, point: Point) -> Point {
        let (x, y) = self.locate(point);
        (x.max(self.left).min(self.right), y.min(self.bottom).max(self.top))
    }

    pub(super) fn holds(&self, (x, y): Point) -> bool {
        (self.left..=self.right).contains(&x) && (self.top..=self.bottom).contains(&y)
    }

    /// Points along a line, about a pixel apart, that lie inside.
    pub(super) fn trace(
        &self,
        (x0, y0): Point,
        (x1, y1): Point,
    ) -> impl DoubleEndedIterator<Item = Point> {
        let steps = (x1 - x0).hypot(y1 - y0).clamp(1.0, 20_000.0) as u32;
        let along = move |step: u32| {
            let share = f64::from(step) / f64::from(steps);
            (x0 + share * (x1 - x0), y0 + share * (y1 - y0))
        };
        (0..=steps).map(along).filter(|&point| self.holds(point))
    }

    /// The part of a line that lies inside.
    pub(super) fn clip(&self, path: &[Point]) -> Vec<Point> {
        let mut inside = Vec::new();
        for ends in path.windows(2) {
            let mut held = self.trace(ends[0], ends[1]);
            inside.extend(held.next().into_iter().chain(held.next_back()));
        }
        inside.dedup_by_key(|&mut point| pixel(point));
        inside
    }
}
