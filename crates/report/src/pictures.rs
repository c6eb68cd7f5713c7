//! The main figure of each result, as SVG; `None` if there is nothing to draw.

use crate::chart::Figure;
use crate::{Error, figures};
use study::{Analysis, BacktestResults, CalibrationResults, ForecastResults, Results};

type Picture = Result<Option<String>, Error>;

fn drawn(figure: &Figure) -> Picture {
    figure.has_data().then(|| figure.svg()).transpose()
}

/// The sizes, with the market's [`fitted_line`](study::Market::fitted_line).
pub fn analysis(analysis: &Analysis, fitted_line: &[(f64, f64)]) -> Picture {
    drawn(&figures::market::sizes(analysis, fitted_line))
}

/// The sizes over each model's band, and P(F|F) against α.
pub fn calibration(results: &CalibrationResults) -> Picture {
    drawn(&figures::calibration::calibration(results))
}

/// The chance of each number of failures.
pub fn forecast(results: &ForecastResults) -> Picture {
    drawn(&figures::forecast::tomorrow(results))
}

/// The outcomes against the forecasts.
pub fn backtest(results: &BacktestResults) -> Picture {
    drawn(&figures::forecast::outcomes(results))
}

/// The failures on each day.
pub fn timeline(results: &Results) -> Picture {
    results.market.as_ref().map_or(Ok(None), |(analysis, details)| {
        drawn(&figures::market::timeline(analysis, details))
    })
}
