//! Drawing a figure as SVG. The legend stands above the frame, so it never covers data.

use super::scale::Axis;
use super::{Curve, Figure, Mark, Plot};
use crate::Error;
use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

const WIDTH: f64 = 560.0;
const FRAME: (f64, f64) = (74.0, 536.0);
const FONT_SIZE: f64 = 14.0;
const FONT: &str = "DejaVu Sans, Verdana, sans-serif";
/// Plotters takes whole pixels, so the figure is drawn this much larger and shown smaller.
const ZOOM: f64 = 10.0;
/// Plotters divides font sizes by this.
const FONT_SHRINK: f64 = 1.24;
const LEGEND_ROW: f64 = 21.0;
const PANEL_GAP: f64 = 14.0;
/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const PALETTE: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(110, 110, 110),
];

type Point = (f64, f64);
type Drawn = Result<(), Error>;

struct Canvas<'a>(DrawingArea<SVGBackend<'a>, Shift>);

/// A panel's place on the canvas.
struct Frame<'a> {
    x: &'a Axis,
    y: Axis,
    top: f64,
    bottom: f64,
}

impl Frame<'_> {
    fn locate(&self, (x, y): Point) -> Point {
        (
            FRAME.0 + self.x.place(x) * (FRAME.1 - FRAME.0),
            self.bottom - self.y.place(y) * (self.bottom - self.top),
        )
    }

    fn holds(&self, (x, y): Point) -> bool {
        (FRAME.0..=FRAME.1).contains(&x) && (self.top..=self.bottom).contains(&y)
    }

    /// The part of a line that lies inside, traced in small steps.
    fn clip(&self, path: &[Point]) -> Vec<Point> {
        const STEPS: u32 = 400;
        let mut inside = Vec::new();
        for (&(x0, y0), &(x1, y1)) in path.iter().zip(path.iter().skip(1)) {
            let along = (0..=STEPS)
                .map(|step| f64::from(step) / f64::from(STEPS))
                .map(|t| (x0 + t * (x1 - x0), y0 + t * (y1 - y0)));
            let mut held = along.filter(|&point| self.holds(point));
            inside.extend(held.next().into_iter().chain(held.next_back()));
        }
        inside.dedup_by_key(|&mut point| pixel(point));
        inside
    }
}

impl Figure {
    pub(crate) fn svg(&self) -> Result<String, Error> {
        let legend = legend_layout(self);
        let top = legend.last().map_or(12.0, |(_, (_, y))| y + LEGEND_ROW - 2.0);
        let panel_height = [320.0, 190.0, 140.0][self.panels.len().clamp(1, 3) - 1];
        let bottom = top + self.panels.len() as f64 * (panel_height + PANEL_GAP) - PANEL_GAP;
        let height = bottom + 54.0;
        let size = ((WIDTH * ZOOM) as u32, (height * ZOOM) as u32);
        let mut svg = String::new();
        {
            let canvas = Canvas(SVGBackend::with_string(&mut svg, size).into_drawing_area());
            canvas.0.fill(&WHITE).map_err(Error::of)?;
            let x = Axis::covering(
                self.scale,
                self.panels
                    .iter()
                    .flat_map(Plot::data)
                    .flat_map(|series| &series.points)
                    .map(|point| point.0),
            );
            for (index, panel) in self.panels.iter().enumerate() {
                let top = top + index as f64 * (panel_height + PANEL_GAP);
                let frame = Frame {
                    x: &x,
                    y: Axis::covering(panel.scale, panel.data().flat_map(extent)),
                    top,
                    bottom: top + panel_height,
                };
                canvas.panel(panel, &frame, index + 1 == self.panels.len())?;
            }
            canvas.text(
                &self.label,
                (FRAME.0.midpoint(FRAME.1), bottom + 40.0),
                HPos::Center,
                false,
            )?;
            legend.iter().try_for_each(|&(series, at)| canvas.legend_entry(series, at))?;
            canvas.0.present().map_err(Error::of)?;
        }
        let zoomed = format!(r#"width="{}" height="{}""#, size.0, size.1);
        Ok(svg
            .replacen(&zoomed, &format!(r#"width="{WIDTH}" height="{height}""#), 1)
            .replace(r#" opacity="1""#, ""))
    }
}

/// The heights that a series reaches.
fn extent(series: &Curve) -> Vec<f64> {
    let bars = series
        .points
        .iter()
        .zip(&series.errors)
        .flat_map(|(point, error)| [point.1 - error, point.1 + error]);
    series
        .points
        .iter()
        .map(|point| point.1)
        .chain(bars)
        .chain((series.mark == Mark::Stems).then_some(0.0))
        .collect()
}

/// No font is at hand to measure with, so this errs on the wide side.
fn text_width(text: &str) -> f64 {
    text.chars().map(|c| if " .,:ijl()'|".contains(c) { 0.4 } else { 0.68 }).sum::<f64>()
        * FONT_SIZE
}

fn legend_layout(figure: &Figure) -> Vec<(&Curve, Point)> {
    let (mut x, mut y) = (FRAME.0, 14.0);
    let mut entries = Vec::new();
    for series in figure
        .panels
        .iter()
        .filter(|panel| panel.has_legend)
        .flat_map(|panel| &panel.series)
        .filter(|series| !series.label.is_empty())
    {
        let width = 34.0 + text_width(&series.label);
        if x > FRAME.0 && x + width > WIDTH {
            (x, y) = (FRAME.0, y + LEGEND_ROW);
        }
        entries.push((series, (x, y)));
        x += width + 12.0;
    }
    entries
}

fn pixel((x, y): Point) -> (i32, i32) {
    ((x * ZOOM).round() as i32, (y * ZOOM).round() as i32)
}

fn colour(series: &Curve) -> RGBColor {
    series.colour.map_or(BLACK, |place| PALETTE[place % PALETTE.len()])
}

impl Canvas<'_> {
    fn panel(&self, panel: &Plot, frame: &Frame<'_>, is_last: bool) -> Drawn {
        let (&Frame { top, bottom, .. }, (left, right)) = (frame, FRAME);
        for series in &panel.series {
            self.series(series, frame)?;
        }
        for tick in frame.x.ticks(7.0) {
            let (x, length) =
                (left + tick.place * (right - left), if tick.label.is_some() { 6.0 } else { 3.0 });
            self.line(&[(x, bottom), (x, bottom - length)], BLACK, 0.8)?;
            tick.label.filter(|_| is_last).map_or(Ok(()), |label| {
                self.text(&label, (x, bottom + 15.0), HPos::Center, false)
            })?;
        }
        for tick in frame.y.ticks(((bottom - top) / 30.0).min(9.0)) {
            let (y, length) = (
                bottom - tick.place * (bottom - top),
                if tick.label.is_some() { 6.0 } else { 3.0 },
            );
            self.line(&[(left, y), (left + length, y)], BLACK, 0.8)?;
            tick.label
                .map_or(Ok(()), |label| self.text(&label, (left - 6.0, y), HPos::Right, false))?;
        }
        self.line(
            &[(left, top), (right, top), (right, bottom), (left, bottom), (left, top)],
            BLACK,
            0.8,
        )?;
        self.text(&panel.label, (14.0, top.midpoint(bottom)), HPos::Center, true)?;
        self.callouts(panel, frame)
    }

    fn series(&self, series: &Curve, frame: &Frame<'_>) -> Drawn {
        let path: Vec<Point> = series
            .points
            .iter()
            .map(|&point| frame.locate(point))
            .filter(|(x, y)| (x + y).is_finite())
            .collect();
        for (&(x, y), error) in series.points.iter().zip(&series.errors) {
            self.line(
                &frame.clip(&[frame.locate((x, y - error)), frame.locate((x, y + error))]),
                colour(series),
                1.0,
            )?;
        }
        match series.mark {
            Mark::Stems if path.len() > 50 => {
                let floor = frame.locate((0.0, 0.0)).1.min(frame.bottom);
                self.line(
                    &path
                        .iter()
                        .flat_map(|&(x, y)| [(x, floor), (x, y), (x, floor)])
                        .collect::<Vec<Point>>(),
                    colour(series),
                    0.7,
                )
            }
            Mark::Stems => path.iter().try_for_each(|&(x, y)| {
                self.line(
                    &[(x, frame.locate((0.0, 0.0)).1.min(frame.bottom)), (x, y)],
                    colour(series),
                    1.5,
                )?;
                self.symbol(series, (x, y))
            }),
            mark if mark.is_guide() => self.stroke(series, &frame.clip(&path)),
            _ => {
                self.stroke(series, &path)?;
                path.iter()
                    .filter(|_| series.mark != Mark::Line || path.len() == 1)
                    .try_for_each(|&point| self.symbol(series, point))
            }
        }
    }

    fn stroke(&self, series: &Curve, path: &[Point]) -> Drawn {
        let dashed = |dash: f64, gap: f64| {
            let points: Vec<(i32, i32)> = path.iter().copied().map(pixel).collect();
            let style = colour(series).stroke_width((1.5 * ZOOM) as u32);
            self.0
                .draw(&DashedPathElement::new(
                    points,
                    (dash * ZOOM) as u32,
                    (gap * ZOOM) as u32,
                    style,
                ))
                .map_err(Error::of)
        };
        match series.mark {
            Mark::Points | Mark::Dots => Ok(()),
            Mark::Dashed => dashed(7.0, 4.0),
            Mark::Dotted => dashed(1.5, 3.0),
            Mark::LinedPoints => self.line(path, colour(series), 1.0),
            Mark::Line | Mark::Area | Mark::Solid | Mark::Stems => {
                self.line(path, colour(series), 1.6)
            }
        }
    }

    /// Each colour has its own shape, so the figure also reads in grey.
    fn symbol(&self, series: &Curve, (x, y): Point) -> Drawn {
        let place = series.colour.unwrap_or(0);
        let (corners, turn, radius) = [
            (0, 0.0, 2.8),
            (4, 0.5, 3.6),
            (3, 0.0, 4.0),
            (4, 0.0, 3.8),
            (3, 0.5, 4.0),
            (5, 0.0, 3.3),
            (6, 0.0, 3.0),
        ][place % PALETTE.len()];
        let style = colour(series).filled();
        if corners == 0 {
            return self
                .0
                .draw(&Circle::new(pixel((x, y)), (radius * ZOOM) as u32, style))
                .map_err(Error::of);
        }
        let angles = (0..corners)
            .map(|corner| (f64::from(corner) + turn) * std::f64::consts::TAU / f64::from(corners));
        let outline: Vec<(i32, i32)> = angles
            .map(|angle| pixel((x + radius * angle.sin(), y - radius * angle.cos())))
            .collect();
        self.0.draw(&Polygon::new(outline, style)).map_err(Error::of)
    }

    fn legend_entry(&self, series: &Curve, (x, y): Point) -> Drawn {
        if series.mark != Mark::Stems {
            self.stroke(series, &[(x, y), (x + 26.0, y)])?;
        }
        if matches!(series.mark, Mark::Points | Mark::LinedPoints | Mark::Stems) {
            self.symbol(series, (x + 13.0, y))?;
        }
        self.text(&series.label, (x + 32.0, y), HPos::Left, false)
    }

    /// Each label takes the nearest place that is clear of the data and of the labels before it.
    fn callouts(&self, panel: &Plot, frame: &Frame<'_>) -> Drawn {
        let peaks: Vec<Point> = panel
            .data()
            .flat_map(|series| &series.points)
            .map(|&point| frame.locate(point))
            .collect();
        let mut taken: Vec<(f64, f64, f64)> = Vec::new();
        for (x, y, text) in &panel.callouts {
            let ((x, y), width) = (frame.locate((*x, *y)), text_width(text));
            let shifts = (0..12)
                .map(|step| f64::from((step + 1) / 2) * if step % 2 == 1 { -10.0 } else { 10.0 });
            let mut places = shifts.flat_map(|shift| {
                [x + 14.0, x - 14.0 - width].map(|left| (left, left + width, y + shift))
            });
            let is_free = |&(left, right, y): &(f64, f64, f64)| {
                frame.holds((left, y - 8.0))
                    && frame.holds((right, y + 8.0))
                    && taken.iter().all(|other| {
                        other.1 < left || right < other.0 || (other.2 - y).abs() >= 18.0
                    })
                    && peaks
                        .iter()
                        .all(|peak| !(left..=right).contains(&peak.0) || peak.1 > y + 8.0)
            };
            if let Some((left, right, height)) = places.find(is_free) {
                let (end, side) = if left > x { (left, HPos::Left) } else { (right, HPos::Right) };
                self.line(&[(x, y), (end + 2.0_f64.copysign(x - end), height)], PALETTE[6], 0.6)?;
                self.text(text, (end, height), side, false)?;
                taken.push((left, right, height));
            }
        }
        Ok(())
    }

    fn line(&self, path: &[Point], colour: RGBColor, width: f64) -> Drawn {
        let points: Vec<(i32, i32)> = path.iter().copied().map(pixel).collect();
        self.0
            .draw(&PathElement::new(points, colour.stroke_width((width * ZOOM) as u32)))
            .map_err(Error::of)
    }

    fn text(&self, text: &str, at: Point, side: HPos, upright: bool) -> Drawn {
        let turn = if upright { FontTransform::Rotate270 } else { FontTransform::None };
        let style = (FONT, FONT_SIZE * ZOOM * FONT_SHRINK)
            .into_font()
            .transform(turn)
            .color(&BLACK)
            .pos(Pos::new(side, VPos::Center));
        self.0.draw(&Text::new(text, pixel(at), style)).map_err(Error::of)
    }
}
