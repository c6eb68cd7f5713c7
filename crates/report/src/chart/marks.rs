//! Drawing one curve.

use super::canvas::{Canvas, Drawn, PALETTE, Point, SMALL_FONT, colour, text_width};
use super::frame::Frame;
use super::{Curve, Mark};
use crate::numbers::digits;
use plotters::style::text_anchor::HPos;
use plotters::style::{BLACK, FontTransform, WHITE};

const BAND_OPACITY: f64 = 0.22;
const AREA_OPACITY: f64 = 0.5;
/// With more stems than this, they have no heads.
const FEW_STEMS: usize = 50;

impl Curve {
    pub(super) fn path(&self, frame: &Frame) -> Vec<Point> {
        self.shifted()
            .map(|point| frame.locate(point))
            .filter(|(x, y)| (x + y).is_finite())
            .collect()
    }

    /// The points that the axes must reach.
    pub(super) fn extent(&self) -> Vec<Point> {
        let mut extent: Vec<Point> = self.shifted().collect();
        for (index, (x, y)) in self.shifted().enumerate() {
            extent.extend(
                self.errors
                    .get(index)
                    .into_iter()
                    .flat_map(|error| [(x, y - error), (x, y + error)]),
            );
            match (self.mark, self.spans.get(index)) {
                (Mark::Range, Some(&(low, high))) => extent.extend([(low, y), (high, y)]),
                (Mark::Band, Some(&(low, high))) => extent.extend([(x, low), (x, high)]),
                (Mark::Cells, _) => extent.extend([(x - 0.45, y - 0.45), (x + 0.45, y + 0.45)]),
                (Mark::Stems, _) => extent.push((x, 0.0)),
                _ => {}
            }
        }
        extent
    }
}

impl Canvas<'_> {
    pub(super) fn curve(&self, curve: &Curve, frame: &Frame) -> Drawn {
        let (path, ink) = (curve.path(frame), colour(curve.colour));
        let symbols = || path.iter().try_for_each(|&point| self.symbol(curve.colour, point));
        for ((x, y), error) in curve.shifted().zip(&curve.errors) {
            self.line(&[frame.confine((x, y - error)), frame.confine((x, y + error))], ink, 1.0)?;
        }
        let floor = frame.confine((0.0, 0.0)).1;
        match curve.mark {
            Mark::Points => symbols(),
            Mark::Dots => self.dots(&path, ink),
            Mark::Line if path.len() > 1 => self.stroke(curve, &path),
            Mark::Line | Mark::LinedPoints => self.stroke(curve, &path).and_then(|()| symbols()),
            Mark::Stems if path.len() > FEW_STEMS => self.line(
                &path
                    .iter()
                    .flat_map(|&(x, y)| [(x, floor), (x, y), (x, floor)])
                    .collect::<Vec<Point>>(),
                ink,
                0.7,
            ),
            Mark::Stems => path
                .iter()
                .try_for_each(|&(x, y)| self.line(&[(x, floor), (x, y)], ink, 1.5))
                .and_then(|()| symbols()),
            Mark::Area => self.area(curve, frame),
            Mark::Band => {
                let edge = |(&(x, _), y): (&Point, f64)| frame.confine((x, y));
                let upper =
                    curve.points.iter().zip(curve.spans.iter().map(|span| span.1)).map(edge);
                let lower =
                    curve.points.iter().zip(curve.spans.iter().map(|span| span.0)).map(edge);
                self.shape(&upper.chain(lower.rev()).collect::<Vec<Point>>(), ink, BAND_OPACITY)?;
                self.stroke(curve, &path)
            }
            Mark::Range => {
                let bar = |(&(_, y), &(low, high)): (&Point, &Point)| {
                    self.line(&[frame.confine((low, y)), frame.confine((high, y))], ink, 2.5)
                };
                curve.points.iter().zip(&curve.spans).try_for_each(bar).and_then(|()| symbols())
            }
            Mark::Cells => self.cells(curve, frame),
            Mark::Solid | Mark::Dashed | Mark::Dotted => self.stroke(curve, &frame.clip(&path)),
            Mark::Stripe => {
                let [left, right] =
                    [0, curve.points.len() - 1].map(|end| frame.confine(curve.points[end]).0);
                self.rectangle((left, frame.top), (right, frame.bottom), ink, BAND_OPACITY)
            }
        }
    }

    fn stroke(&self, curve: &Curve, path: &[Point]) -> Drawn {
        match curve.mark {
            Mark::Dashed => self.dashes(path, colour(curve.colour), 7.0, 4.0),
            Mark::Dotted => self.dashes(path, colour(curve.colour), 1.5, 3.0),
            Mark::LinedPoints => self.line(path, colour(curve.colour), 1.0),
            _ => self.line(path, colour(curve.colour), 1.6),
        }
    }

    fn area(&self, curve: &Curve, frame: &Frame) -> Drawn {
        let top: Vec<Point> = curve.shifted().map(|point| frame.confine(point)).collect();
        let mut outline = vec![(top[0].0, frame.bottom)];
        // A level stretch needs only its ends.
        outline.extend(
            top.chunk_by(|a, b| a.1 == b.1).flat_map(|level| [level[0], level[level.len() - 1]]),
        );
        outline.push((top[top.len() - 1].0, frame.bottom));
        outline.dedup();
        self.shape(&outline, colour(curve.colour), AREA_OPACITY)
    }

    /// Each cell also holds its value, where that fits.
    fn cells(&self, curve: &Curve, frame: &Frame) -> Drawn {
        let (low, high) = curve
            .values
            .iter()
            .fold((f64::MAX, f64::MIN), |(low, high), &value| (low.min(value), high.max(value)));
        for (&(x, y), &value) in curve.points.iter().zip(&curve.values) {
            let depth = if high > low { 0.08 + 0.92 * (value - low) / (high - low) } else { 0.3 };
            let (from, to) =
                (frame.confine((x - 0.49, y + 0.49)), frame.confine((x + 0.49, y - 0.49)));
            self.rectangle(from, to, PALETTE[0], depth)?;
            let text = digits(value, 2);
            if text_width(&text, SMALL_FONT) < to.0 - from.0 && 1.3 * SMALL_FONT < to.1 - from.1 {
                let ink = if depth > 0.7 { WHITE } else { BLACK };
                self.styled_text(
                    &text,
                    frame.locate((x, y)),
                    HPos::Center,
                    SMALL_FONT,
                    (FontTransform::None, ink),
                )?;
            }
        }
        Ok(())
    }

    /// A curve's sign in the legend, 24 wide.
    pub(super) fn sample(&self, curve: &Curve, (x, y): Point) -> Drawn {
        let (middle, ends) = ((x + 12.0, y), [(x, y), (x + 24.0, y)]);
        let swatch = |opacity: f64| {
            self.rectangle((x, y - 5.0), (x + 24.0, y + 5.0), colour(curve.colour), opacity)
        };
        match curve.mark {
            Mark::Points | Mark::Stems => self.symbol(curve.colour, middle),
            Mark::Dots => self.dots(&[middle], colour(curve.colour)),
            Mark::LinedPoints | Mark::Range => {
                self.stroke(curve, &ends).and_then(|()| self.symbol(curve.colour, middle))
            }
            Mark::Area | Mark::Cells => swatch(AREA_OPACITY),
            Mark::Stripe => swatch(BAND_OPACITY),
            Mark::Band => swatch(BAND_OPACITY).and_then(|()| self.stroke(curve, &ends)),
            Mark::Line | Mark::Solid | Mark::Dashed | Mark::Dotted => self.stroke(curve, &ends),
        }
    }
}
