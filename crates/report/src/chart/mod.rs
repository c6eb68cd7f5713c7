//! Figures as data. The picture and its CSV are both made from this.

mod draw;
mod export;
#[cfg(feature = "images")]
mod images;
mod scale;

pub use export::ImageFormat;

use chrono::{Datelike, NaiveDate};
use study::{DataTable, Datum};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Scale {
    Linear,
    Log,
    /// Values are days from the common era.
    Dates,
}

pub(crate) fn day_number(date: NaiveDate) -> f64 {
    date.num_days_from_ce().into()
}

pub(crate) fn date_of(day: f64) -> NaiveDate {
    NaiveDate::from_num_days_from_ce_opt(day as i32).unwrap_or_default()
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Mark {
    Points,
    /// Small points, for many.
    Dots,
    Line,
    /// Shading from the floor up to the points.
    Area,
    LinedPoints,
    /// A vertical line up to each point.
    Stems,
    /// The three kinds of guide. They do not stretch the axes, and are cut off at the frame.
    Solid,
    Dashed,
    Dotted,
}

impl Mark {
    fn is_guide(self) -> bool {
        matches!(self, Self::Solid | Self::Dashed | Self::Dotted)
    }
}

pub(crate) struct Curve {
    /// Empty if it needs no entry in the legend.
    pub(crate) label: String,
    pub(crate) mark: Mark,
    /// Its place in the palette, which also picks its symbol; `None` is black.
    pub(crate) colour: Option<usize>,
    pub(crate) points: Vec<(f64, f64)>,
    /// Half the length of each point's error bar, if it has them.
    pub(crate) errors: Vec<f64>,
}

impl Curve {
    pub(crate) fn new(
        label: impl Into<String>,
        mark: Mark,
        colour: impl Into<Option<usize>>,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        Self {
            label: label.into(),
            mark,
            colour: colour.into(),
            points: points.into_iter().collect(),
            errors: Vec::new(),
        }
    }
}

pub(crate) struct Plot {
    pub(crate) label: String,
    pub(crate) scale: Scale,
    pub(crate) series: Vec<Curve>,
    /// Whether its curves are named in the legend. A panel that repeats another's need not.
    pub(crate) has_legend: bool,
    /// Text to set beside points.
    pub(crate) callouts: Vec<(f64, f64, String)>,
}

impl Plot {
    pub(crate) fn new(
        label: impl Into<String>,
        scale: Scale,
        series: impl IntoIterator<Item = Curve>,
    ) -> Self {
        Self {
            label: label.into(),
            scale,
            series: series.into_iter().filter(|series| !series.points.is_empty()).collect(),
            has_legend: true,
            callouts: Vec::new(),
        }
    }

    fn data(&self) -> impl Iterator<Item = &Curve> + Clone {
        self.series.iter().filter(|series| !series.mark.is_guide())
    }
}

/// Panels stacked over one x axis.
pub(crate) struct Figure {
    /// The stem of its files' names.
    pub(crate) name: &'static str,
    pub(crate) caption: String,
    pub(crate) label: String,
    pub(crate) scale: Scale,
    pub(crate) panels: Vec<Plot>,
    /// Whether it takes the page's whole width.
    pub(crate) is_wide: bool,
}

impl Figure {
    pub(crate) fn new(
        name: &'static str,
        caption: String,
        (label, scale): (&str, Scale),
        panels: impl IntoIterator<Item = Plot>,
    ) -> Self {
        Self {
            name,
            caption,
            label: label.to_owned(),
            scale,
            is_wide: false,
            panels: panels.into_iter().filter(|panel| panel.data().next().is_some()).collect(),
        }
    }

    pub(crate) fn wide(self) -> Self {
        Self { is_wide: true, ..self }
    }

    pub(crate) fn has_data(&self) -> bool {
        !self.panels.is_empty()
    }

    pub(crate) fn table(&self) -> DataTable {
        let mut rows = Vec::new();
        for (panel, series) in self
            .panels
            .iter()
            .flat_map(|panel| panel.series.iter().map(move |series| (panel, series)))
        {
            for (index, &(x, y)) in series.points.iter().enumerate() {
                let x = if self.scale == Scale::Dates { Datum::Date(date_of(x)) } else { x.into() };
                let name = if series.label.is_empty() { &panel.label } else { &series.label };
                rows.push(vec![
                    panel.label.as_str().into(),
                    name.as_str().into(),
                    x,
                    y.into(),
                    series.errors.get(index).copied().into(),
                ]);
            }
        }
        DataTable::new(self.name, "quantity series x y error", rows)
    }
}
