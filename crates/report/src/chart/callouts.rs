//! Labels beside points.

use super::Plot;
use super::canvas::{Canvas, Drawn, PALETTE, Point, SMALL_FONT, text_width};
use super::frame::Frame;
use plotters::style::text_anchor::HPos;

impl Canvas<'_> {
    /// Each label takes the nearest place that is clear of the data and of the labels before it.
    pub(super) fn callouts(&self, panel: &Plot, frame: &Frame) -> Drawn {
        let peaks: Vec<Point> = panel
            .data()
            .flat_map(|series| &series.points)
            .map(|&point| frame.locate(point))
            .collect();
        let mut taken: Vec<(f64, f64, f64)> = Vec::new();
        for (x, y, text) in &panel.callouts {
            let ((x, y), width) = (frame.locate((*x, *y)), text_width(text, SMALL_FONT));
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
                self.text(text, (end, height), side, SMALL_FONT)?;
                taken.push((left, right, height));
            }
        }
        Ok(())
    }
}
