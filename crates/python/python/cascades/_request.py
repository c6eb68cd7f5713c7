"""From a call's arguments to a request for the native code."""

import datetime
import json
import os
from collections.abc import Mapping
from typing import Any

from . import _native
from ._frames import prices_file, sectors_file
from ._networks import network_file
from ._results import Calibration
from ._saved import SavedCalibration, load_calibration


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def _plain(value: Any) -> Any:
    """Numbers cross as text, which keeps infinities and the largest seeds, and is read as a flag's value is."""
    if isinstance(value, datetime.date):
        return value.strftime("%Y-%m-%d")
    if getattr(getattr(value, "dtype", None), "kind", None) == "M":
        return str(value.astype("datetime64[D]"))
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    if isinstance(value, list | tuple | range):
        return [_plain(item) for item in value]
    if isinstance(value, bool):
        return value
    return os.fspath(value) if isinstance(value, os.PathLike) else str(value)


def new_request(options: Mapping[str, Any], **paths: Any) -> _native.Request:
    """`None` stands for the default. The options' `sectors` and `network` may be data."""
    keys = {key.rstrip("_"): value for key, value in options.items() if value is not None and key != "progress"}
    sectors, edges = keys.pop("sectors", None), None
    if "network" in keys and not is_path(keys["network"]):
        edges, nodes = network_file(keys["network"], bool(keys.get("directed")))
        keys = {"nodes": nodes, **keys, "network": "given"}
    request = _native.Request(json.dumps({key: _plain(value) for key, value in keys.items()}))
    if edges is not None:
        request.add_data("edges", "the network", edges)
    if is_path(sectors):
        paths["sectors"] = sectors
    elif sectors is not None:
        request.add_data("sectors", "the sectors", sectors_file(sectors))
    for role, path in paths.items():
        if path is not None:
            request.add_path(role, os.path.expanduser(path))
    return request


def market_request(prices: Any, options: Mapping[str, Any], **paths: Any) -> _native.Request:
    request = new_request(options, **paths)
    if is_path(prices) or (isinstance(prices, list | tuple) and all(map(is_path, prices))):
        if not prices:
            raise _native.SettingError("no prices are named; pass None for the bundled ones")
        for path in [prices] if is_path(prices) else prices:
            request.add_path("prices", os.path.expanduser(path))
    elif prices is not None:
        request.add_data("prices", "DataFrame", prices_file(prices))
    return request


def add_calibration(request: _native.Request, calibration: Any) -> None:
    if calibration is None:
        return
    if is_path(calibration):
        calibration = load_calibration(calibration)
    elif isinstance(calibration, Calibration):
        calibration = calibration.saved
    elif not isinstance(calibration, SavedCalibration):
        raise TypeError(f"a calibration is the result of `calibrate` or a path, not {type(calibration).__name__}")
    request.add_data("calibration", "the calibration", json.dumps(calibration.to_dict()).encode())
