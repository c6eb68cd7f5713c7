//! A figure's values, as a table and as the text for one point.

use super::{Chart, Curve, Figure, Mark, Names, Plot, Scale, date_of};
use crate::numbers::digits;
use study::{DataTable, Datum};

fn name_at(names: &Names, place: f64) -> Option<&str> {
    names.iter().find(|(at, _)| *at == place).map(|(_, name)| name.as_str())
}

impl Figure {
    pub(crate) fn table(&self) -> DataTable {
        let curves = || {
            let panels = self
                .charts
                .iter()
                .flat_map(|chart| chart.panels.iter().map(move |panel| (chart, panel)));
            panels.flat_map(|(chart, panel)| {
                panel.series.iter().map(move |curve| (chart, panel, curve))
            })
        };
        let has_spans = curves().any(|(.., curve)| !curve.spans.is_empty());
        let has_values = curves().any(|(.., curve)| !curve.values.is_empty());
        let mut rows = Vec::new();
        for (chart, panel, curve) in curves() {
            let quantity = if panel.label.is_empty() { &chart.label } else { &panel.label };
            let series = if curve.label.is_empty() { quantity } else { &curve.label };
            for (index, &(x, y)) in curve.points.iter().enumerate() {
                let named =
                    |names: &Names, at: f64| name_at(names, at).map_or(at.into(), Datum::from);
                let x = if chart.scale == Scale::Dates {
                    Datum::Date(date_of(x))
                } else {
                    named(&chart.names, x)
                };
                let y = if matches!(curve.mark, Mark::Cells | Mark::Range) {
                    named(&panel.names, y)
                } else {
                    y.into()
                };
                let mut row = vec![
                    quantity.as_str().into(),
                    series.as_str().into(),
                    x,
                    y,
                    curve.errors.get(index).copied().into(),
                ];
                let (low, high) = curve.spans.get(index).copied().unzip();
                row.extend([low, high].into_iter().filter(|_| has_spans).map(Datum::from));
                row.extend(has_values.then(|| Datum::from(curve.values.get(index).copied())));
                rows.push(row);
            }
        }
        let more = [(has_spans, " low high"), (has_values, " value")]
            .map(|(has, names)| if has { names } else { "" });
        DataTable::new(&self.name, &format!("quantity series x y error{}", more.concat()), rows)
    }
}

/// What hovering over a point shows.
pub(super) fn describe(chart: &Chart, panel: &Plot, curve: &Curve, index: usize) -> String {
    let (x, y) = curve.points[index];
    let written =
        |names: &Names, at: f64| name_at(names, at).map_or_else(|| digits(at, 3), str::to_owned);
    let span = curve.spans.get(index).map_or(String::new(), |&(low, high)| {
        format!(" ({} to {})", digits(low, 3), digits(high, 3))
    });
    let error =
        curve.errors.get(index).map_or(String::new(), |&error| format!(" ± {}", digits(error, 2)));
    let place = match chart.scale {
        Scale::Dates => date_of(x).to_string(),
        _ => format!("{}: {}", chart.label, written(&chart.names, x)),
    };
    let lines = match (curve.mark, curve.values.get(index)) {
        (Mark::Range, _) => [curve.label.clone(), format!("{place}{span}"), String::new()],
        (_, Some(&value)) => [
            place,
            format!("{}: {}", panel.label, written(&panel.names, y)),
            format!("{}: {}", curve.label, digits(value, 3)),
        ],
        _ => {
            [curve.label.clone(), place, format!("{}: {}{span}{error}", panel.label, digits(y, 3))]
        }
    };
    lines.join("\n").trim().to_owned()
}
