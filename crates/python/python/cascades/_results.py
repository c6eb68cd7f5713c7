"""What the commands return."""

import html
import json
import os
from collections.abc import Callable
from functools import cached_property
from itertools import takewhile
from pathlib import Path
from typing import Any, ClassVar

import pandas as pd

from . import _native
from ._record import Record
from ._saved import SavedCalibration

DATE_COLUMNS = ("date", "first_date", "last_date")
SUMMARY_CAPTION = "The headline figures, each"


def _is_table(text: str) -> bool:
    return "\n  " in text


def _as_html(text: str) -> str:
    if _is_table(text):
        return f'<pre style="font-family: monospace">{html.escape(text)}</pre>'
    return f"<p>{html.escape(text)}</p>"


class Result(Record):
    """A command's results. Its attributes are the keys of the command's JSON, and its tables are DataFrames.

    `print` gives the command's text. A notebook shows that under the main figure.
    """

    #: Each table's place in the JSON, and its columns if its rows are lists.
    _LISTS: ClassVar[dict[str, tuple[str, list[str] | None]]] = {}

    def __init__(self, answer: _native.Answer, reading: list[str]) -> None:
        super().__init__(json.loads(answer.json))
        self._text: str = answer.text
        self._draw: Callable[[], str | None] | None = answer.figure
        self._tabulate: Callable[[], dict[str, dict[str, list[Any]]]] | None = answer.tables
        #: How the data were read, a sentence at a time.
        self.reading: list[str] = reading

    @cached_property
    def figure(self) -> str | None:
        """The main figure as SVG, if there is anything to draw."""
        return self._draw() if self._draw else None

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The tables by name."""
        tables = {name: pd.DataFrame(columns) for name, columns in (self._tabulate or dict)().items()}
        for name, (place, columns) in self._LISTS.items():
            rows: Any = self._fields
            for key in place.split("."):
                rows = (rows or {}).get(key)
            tables[name] = pd.DataFrame(rows or [], columns=columns) if columns else pd.json_normalize(rows or [])
        for table in tables.values():
            for column in table.columns.intersection(list(DATE_COLUMNS)):
                table[column] = pd.to_datetime(table[column])
        return tables

    def __getstate__(self) -> dict[str, Any]:
        made = {"figure": self.figure, "tables": self.tables}
        return {**self.__dict__, **made, "_draw": None, "_tabulate": None}

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        parts = self._text.split("\n\n")
        summary = [place for place, part in enumerate(parts) if part.startswith(SUMMARY_CAPTION)]
        paragraphs = list(takewhile(lambda part: not _is_table(part), parts[:2]))
        count = summary[0] + 1 if summary else len(paragraphs) or 1
        shown = "".join(_as_html(part) for part in parts[:count])
        rest = "\n\n".join(parts[count:])
        figure = (self.figure or "").replace("<svg ", '<svg style="max-width: 100%; height: auto" ', 1)
        folded = f"<details><summary>All results</summary><pre>{html.escape(rest)}</pre></details>" if rest else ""
        return f"<div>{shown}{figure}{folded}</div>"


class Inspection(Result):
    """How prices were read, and what looks wrong. Tables: suspects, left_out, closed_days, files and warnings."""

    _LISTS = {name: (name, None) for name in ("suspects", "left_out", "closed_days", "files", "warnings")}


class Analysis(Result):
    """A market's statistics. `summary` has the headline figures, each with the interval to quote.

    Tables: summary, failures, daily_sizes, stocks, sizes, largest_events, hazard, sectors, intervals, suspects and
    contagion_thresholds.
    """

    _LISTS = {
        "sizes": ("failures.sizes", ["size", "days"]),
        "contagion_thresholds": ("contagion.thresholds", None),
        "largest_events": ("failures.largest_events", None),
        **{name: (name, None) for name in ("summary", "hazard", "sectors", "intervals", "suspects")},
    }


class Calibration(Result):
    """A fitted model: `summary`, `alpha`, its `interval`, and the scorecards.

    Tables: summary, scorecard and parameters.
    """

    _LISTS = {"summary": ("summary", None), "scorecard": ("scorecard", None), "parameters": ("market.estimates", None)}

    @property
    def saved(self) -> SavedCalibration:
        """The model alone, as it is saved and simulated."""
        return SavedCalibration(self._fields["calibration"])

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the file that `cascades calibrate --save` would."""
        self.saved.save(path)


class Simulated(Result):
    """The statistics of a whole run. Tables: sizes and durations."""

    _LISTS = {"sizes": ("sizes", ["size", "steps"]), "durations": ("durations", ["waves", "cascades", "mean_size"])}


class Fit(Result):
    """A fitted power law: `power_law`, and a `verdict`. Table: alternatives."""

    _LISTS = {"alternatives": ("alternatives", None)}


class Forecast(Result):
    """The chances for the day after the last close. Tables: at_least, stocks, and the backtest's forecasts."""

    _LISTS = {"at_least": ("sizes.at_least", ["failures", "chance"]), "stocks": ("stocks", None)}


class Backtest(Result):
    """The scores of each forecasting model. Tables: models, and forecasts with a row for each model and day."""

    _LISTS = {"models": ("models", None)}


class Report(Result):
    """A report that has been written. Tables: summary, failures, daily_sizes and stocks."""

    def __init__(self, answer: _native.Answer, reading: list[str]) -> None:
        super().__init__(answer, reading)
        #: Its `index.html`.
        self.page: Path = Path(answer.page or "")
