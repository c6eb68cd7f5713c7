"""Calibrations as files."""

import json
import os

from . import _native
from ._record import Record


class SavedCalibration(Record):
    """A fitted model, for `simulate`, `Simulation` and `calibrate(using=...)`."""

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the file that `cascades calibrate --save` would."""
        _native.save_calibration(json.dumps(self._fields), path)


def load_calibration(path: str | os.PathLike[str]) -> SavedCalibration:
    """Reads a saved calibration, or finds one in the output of `calibrate --json` or in a report's `results.json`."""
    return SavedCalibration(json.loads(_native.load_calibration(path)))
