"""The keyword arguments, for type checkers and editors. `cascades COMMAND --help` explains each, with its default."""

import datetime
import os
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

import pandas as pd

Path: TypeAlias = str | os.PathLike[str]
#: A pandas or polars DataFrame, a path, a list of paths, or None for the bundled prices.
Prices: TypeAlias = Any
Date: TypeAlias = str | datetime.date | None
#: A whole number, which may be written as 1e6.
Count: TypeAlias = int | float


class CommonOptions(TypedDict, total=False):
    seed: int
    resamples: Count
    threads: int
    progress: bool


class TextOptions(CommonOptions, total=False):
    decimal: str
    delimiter: str
    encoding: str
    sheet: str


class MarketOptions(TextOptions, total=False):
    sectors: "Mapping[Any, Any] | pd.Series[Any] | Path | None"
    threshold: float | str
    horizon: int
    from_: Date
    to: Date
    universe: Literal["complete", "all"]
    exclude_suspects: bool
    no_pair_correlations: bool
    x_min: int
    date_column: str
    ticker_column: str
    price_column: str
    wide: bool
    returns: Literal["simple", "log", "gross", "percent"]
    adjusted: bool
    duplicates: Literal["refuse", "drop"]
    delisting_returns: bool
    exclude_funds: bool
    date_order: str


class ReportOptions(MarketOptions, total=False):
    model: Literal["memory", "market"]


class CalibrateOptions(ReportOptions, total=False):
    target: float
    nodes: Count
    beta: float
    lambda_: float
    histories: Count
    quick: bool


class BacktestOptions(MarketOptions, total=False):
    first: int
    refit: int


class ForecastOptions(BacktestOptions, total=False):
    within: int
    at_least: int | Sequence[int]
    no_backtest: bool


class FitOptions(TextOptions, total=False):
    column: str | int
    bins: bool
    ordered: bool
    tail: Literal["upper", "lower", "both"]
    lognormal_rounding: Literal["nearest", "down"]
    discrete: bool
    continuous: bool
    x_min: float
    x_min_range: tuple[float, float]
    x_max: float
    compare: bool
    intervals: bool


class ModelOptions(TextOptions, total=False):
    nodes: Count
    beta: float
    lambda_: float
    alpha: float
    #: The short notation such as "ba:10", a path, a networkx graph, a square matrix, or rows of node numbers.
    network: Any
    directed: bool
    weights: Literal["keep", "scale", "ignore"]
    coupling: float | str
    update: Literal["multiplicative", "additive"]
    anneal: float
    initial: float | str
    triggers: int | str
    targets: Literal["uniform", "degree"]
    evolution: str
    grading: float
    engine: Literal["fast", "portable", "literal"]


class SimulateOptions(ModelOptions, total=False):
    steps: Count
    burn_in: Count
    snapshots: Sequence[int]
    at_least: int
    within: int
