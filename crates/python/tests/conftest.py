"""A small market, and the command to compare with. CASCADES_BINARY names it, if it is not on the PATH."""

import json
import os
import subprocess

import numpy as np
import pandas as pd
import pytest


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command():
    def run(line):
        binary = os.environ.get("CASCADES_BINARY", "cascades")
        return json.loads(subprocess.run([binary, *line.split(), "--json"], capture_output=True, check=True).stdout)

    return run


@pytest.fixture
def prices(in_an_empty_folder):
    """Also in prices.csv, with sectors.csv beside it."""
    rng = np.random.default_rng(1)
    danger = 0.004 + 0.4 * rng.random((700, 1)) ** 20
    fails = rng.random((700, 24)) < danger
    factors = np.where(fails, rng.uniform(0.8, 0.88, fails.shape), rng.uniform(0.96, 1.05, fails.shape))
    tickers = ["NA", *(f"S{number:02}" for number in range(23))]
    frame = pd.DataFrame((100 * factors.cumprod(axis=0)).round(4), pd.bdate_range("2020-01-01", periods=700), tickers)
    frame.iloc[50:53, 3] = np.nan
    frame.to_csv("prices.csv", index_label="date")
    pd.Series(["Energy", "Utilities", "Materials"] * 8, tickers, name="sector").to_csv(
        "sectors.csv", index_label="ticker"
    )
    return frame
