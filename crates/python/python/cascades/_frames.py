"""Tables as the bytes of files, so that they pass the same checks as any file."""

import csv
import io
from collections.abc import Mapping
from typing import Any

import pandas as pd
import pyarrow
import pyarrow.ipc


def is_polars(value: object) -> bool:
    return type(value).__module__.split(".")[0] == "polars"


def prices_file(prices: Any) -> bytes:
    """An Arrow file, or CSV for what Arrow cannot hold, such as numbers mixed with text."""
    if is_polars(prices):
        return _arrow_file((prices.collect() if hasattr(prices, "collect") else prices).to_arrow())
    if isinstance(prices, pyarrow.Table):
        return _arrow_file(prices)
    if isinstance(prices, pd.Series):
        prices = prices.to_frame("close" if prices.name is None else prices.name)
    if not isinstance(prices, pd.DataFrame):
        raise TypeError(f"prices must be a DataFrame, a path or a list of paths, not {type(prices).__name__}")
    names, columns = _flattened(prices)
    try:
        arrays = [pyarrow.array(column, from_pandas=True) for column in columns]
    except (pyarrow.ArrowException, TypeError):
        table = pd.concat([pd.Series(column.array) for column in columns], axis=1, keys=names)
        return table.to_csv(index=False).encode()
    return _arrow_file(pyarrow.Table.from_arrays(arrays, names))


def _flattened(frame: pd.DataFrame) -> tuple[list[str], list[Any]]:
    """The index's levels and then the columns. Two-level headings are written as pandas writes them to Parquet."""
    names: list[str] = []
    columns: list[Any] = []
    for level, name in enumerate(frame.index.names):
        values: Any = frame.index.get_level_values(level)
        if isinstance(values, pd.PeriodIndex):
            values = values.to_timestamp()
        # Unnamed whole numbers beside a column of dates are only the rows' old places.
        if name is None and values.dtype.kind in "iu" and (values.empty or values.min() < 10_000_000):
            continue
        if name is None:
            name = "date" if values.dtype.kind == "M" else f"__index_level_{level}__"
        if name not in frame.columns.get_level_values(0):
            names.append(str(name))
            columns.append(values)
    for heading, column in frame.items():
        parts = [str(part) for part in heading if part != ""] if isinstance(heading, tuple) else [str(heading)]
        names.append(str(tuple(parts)) if len(parts) > 1 else "".join(parts))
        columns.append(column)
    return names, columns


def _arrow_file(table: Any) -> bytes:
    sink = pyarrow.BufferOutputStream()
    with pyarrow.ipc.new_file(sink, table.schema) as writer:
        writer.write_table(table)
    return bytes(sink.getvalue().to_pybytes())


def sectors_file(sectors: Any) -> bytes:
    if not isinstance(sectors, Mapping | pd.Series):
        raise TypeError(f"sectors must be a mapping, a Series or a path, not {type(sectors).__name__}")
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["ticker", "sector"])
    for ticker, sector in sectors.items():
        if not pd.isna(sector):
            # A gap turns a column of GICS codes into floats.
            writer.writerow([ticker, int(sector) if isinstance(sector, float) and sector.is_integer() else sector])
    return text.getvalue().encode()
