"""The commands. Each packs its arguments, and leaves all the rules to the native code."""

from __future__ import annotations

import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from . import _native
from ._listener import Listener
from ._request import add_calibration, is_path, market_request, new_request
from ._results import Analysis, Backtest, Calibration, Fit, Forecast, Inspection, Report, Result, Simulated

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from . import _options as o
    from ._saved import SavedCalibration

Kind = TypeVar("Kind", bound=Result)


def _run(command: str, kind: type[Kind], request: _native.Request, options: Mapping[str, Any]) -> Kind:
    with Listener(options.get("progress")) as listener:
        return kind(_native.run(command, request, listener), listener.reading)


def inspect(prices: o.Prices = None, **options: Unpack[o.MarketOptions]) -> Inspection:
    """Shows how prices are read, and what looks wrong in them. The arguments are those of `analyze`."""
    return _run("inspect", Inspection, market_request(prices, options), options)


def analyze(prices: o.Prices = None, **options: Unpack[o.MarketOptions]) -> Analysis:
    """Measures a market: its simultaneous falls, their power law, the sectors, P(F|F), and whether it is contagion.

    `prices` is a pandas or polars DataFrame of adjusted closes, wide or long, or any paths that the command reads;
    without it the bundled prices are used. `sectors` maps tickers to sectors. A stock fails when it falls by more than
    `threshold`, such as 0.1 or "4sigma". `from_` and `to` narrow the dates, and `universe="all"` keeps the stocks that
    come and go. `x_min` fixes where the power law starts, and `resamples=0` skips every bootstrap.
    """
    return _run("analyze", Analysis, market_request(prices, options), options)


def calibrate(
    prices: o.Prices = None,
    *,
    using: Calibration | SavedCalibration | o.Path | None = None,
    save: o.Path | None = None,
    **options: Unpack[o.CalibrateOptions],
) -> Calibration:
    """Fits the memory α to a market, or to a `target` P(F|F), and scores the model.

    `model="market"` fits the model with clustered news as well. `using` scores a saved model and fits nothing.
    """
    request = market_request(prices, options)
    add_calibration(request, using)
    result = _run("calibrate", Calibration, request, options)
    if save is not None:
        result.save(save)
    return result


def simulate(
    calibration: Calibration | SavedCalibration | o.Path | None = None,
    *,
    plot: o.Path | None = None,
    series: o.Path | None = None,
    prices: o.Path | None = None,
    **options: Unpack[o.SimulateOptions],
) -> Simulated:
    """Runs the cascade model, from its parameters or from a calibration. `Simulation` goes step by step instead.

    `network` may be a networkx graph, an array or a path. `plot`, `series` and `prices` name files to write.
    """
    request = new_request(options, plot=plot, series=series, **{"made-up prices": prices})
    add_calibration(request, calibration)
    return _run("simulate", Simulated, request, options)


def _floats(values: Any, name: str) -> bytes:
    if np.ma.isMaskedArray(values):
        values = np.ma.filled(values.astype(np.float64), np.nan)
    is_array = hasattr(values, "__array__") or isinstance(values, list | tuple | range)
    array = np.asarray(values if is_array else list(values), dtype=np.float64)
    if array.ndim != 1 and array.shape[1:] != (1,):
        raise _native.DataError(f"the {name} must be one sequence of numbers, and their shape is {array.shape}")
    return array.tobytes()


def fit(values: Any, *, counts: Any = None, plot: o.Path | None = None, **options: Unpack[o.FitOptions]) -> Fit:
    """Fits a power law to any sequence of numbers, or to those in a file, and tests it.

    `counts` says how often each value occurs; with `bins=True` the values are the bins' lower edges. For a file,
    `counts=True` says that its rows are value and count. `ordered=True` allows for dependence in time.
    """
    data: dict[str, bytes] = {}
    keys: dict[str, Any] = dict(options)
    if is_path(values):
        keys["counts"] = counts
    else:
        if isinstance(values, Mapping):
            values, counts = list(values), list(values.values())
        data["values"] = _floats(values, "values")
        if counts is not None and counts is not False:
            data["counts"] = _floats(counts, "counts")
            if len(data["counts"]) != len(data["values"]):
                raise _native.DataError("there must be one count for each value")

    def run(plot: o.Path | None, **changes: Any) -> Fit:
        request = new_request({**keys, **changes}, plot=plot, file=None if data else values)
        for role, numbers in data.items():
            request.add_data(role, role, numbers)
        return _run("fit", Fit, request, options)

    # Drawing fits the rivals, which most calls do not need.
    def draw() -> str:
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            run(Path(folder, "fit.svg"), resamples=0)
            return Path(folder, "fit.svg").read_text(encoding="utf-8")

    result = run(plot)
    result._draw = draw
    return result


def forecast(prices: o.Prices = None, **options: Unpack[o.ForecastOptions]) -> Forecast:
    """Gives the chances of failures on the day after the last close, with a backtest on the same market.

    `within` adds a period of that many trading days, and `no_backtest=True` saves most of the time.
    """
    return _run("forecast", Forecast, market_request(prices, options), options)


def backtest(
    prices: o.Prices = None,
    *,
    table: o.Path | None = None,
    plot: o.Path | None = None,
    **options: Unpack[o.BacktestOptions],
) -> Backtest:
    """Walks forward through a market's past, and scores each forecasting model on the same days."""
    return _run("backtest", Backtest, market_request(prices, options, table=table, plot=plot), options)


def report(
    prices: o.Prices = None,
    *,
    out: o.Path | None = None,
    cache: o.Path = ".cascades-cache",
    no_cache: bool = False,
    open: bool = False,
    **options: Unpack[o.ReportOptions],
) -> Report:
    """Writes a report on a market into the folder `out`, by default under `reports`. `open` shows it in a browser."""
    request = market_request(prices, options, out=out, cache=None if no_cache else cache)
    result = _run("report", Report, request, options)
    if open:
        import webbrowser

        webbrowser.open(result.page.resolve().as_uri())
    return result
