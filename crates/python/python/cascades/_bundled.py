"""The prices that come with the package."""

import io

import pandas as pd

from . import _native


def bundled_prices() -> pd.DataFrame:
    """Adjusted closes of 367 stocks of the S&P 500 from 2000 to 2012, a column for each. All of them survived."""
    packed = io.BytesIO(_native.bundled()[0])
    return pd.read_csv(packed, compression="gzip", index_col=0, parse_dates=True)


def bundled_sectors() -> "pd.Series[str]":
    """The sector of each of those stocks."""
    table = pd.read_csv(io.BytesIO(_native.bundled()[1]), index_col=0, keep_default_na=False)
    return table["sector"]
