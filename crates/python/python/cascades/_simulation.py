"""The model, step by step."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from . import _native
from ._listener import Listener
from ._request import add_calibration, new_request

if TYPE_CHECKING:
    from numpy.typing import NDArray
    from typing_extensions import Unpack

    from . import _options as o
    from ._results import Calibration
    from ._saved import SavedCalibration


class Simulation:
    """The model in motion, from the arguments of `simulate`. Nodes are numbered from 0, in a network's own order.

    It starts at step 0, far from its stationary state, so discard the first `burn_in` steps.
    """

    def __init__(
        self, calibration: Calibration | SavedCalibration | o.Path | None = None, **options: Unpack[o.ModelOptions]
    ) -> None:
        request = new_request(options)
        add_calibration(request, calibration)
        with Listener(options.get("progress")) as listener:
            self._stepper = _native.Stepper(request, listener)

    def step(self) -> NDArray[np.int64]:
        """Runs one step, and returns the nodes that are failed in it."""
        self._stepper.advance(1)
        return self.failed

    def run(self, steps: o.Count) -> NDArray[np.int64]:
        """Runs many steps, and returns the size of each."""
        if not 0 <= steps < 2**62 or steps % 1:
            raise _native.SettingError(f"the steps must be a whole number from 0 up, not {steps}")
        return np.frombuffer(self._stepper.advance(int(steps)), dtype=np.int64).copy()

    @property
    def failed(self) -> NDArray[np.int64]:
        """The nodes that were failed in the last step: those that stayed, the triggers, and then the rest."""
        return np.frombuffer(self._stepper.failed(), dtype=np.int64).copy()

    @property
    def fragilities(self) -> NDArray[np.float64]:
        """The fragility of every node."""
        return np.frombuffer(self._stepper.fragilities(), dtype=np.float64).copy()

    @property
    def steps(self) -> int:
        """The steps so far."""
        return self._stepper.steps

    @property
    def burn_in(self) -> int:
        """The steps that `simulate` would discard."""
        return self._stepper.burn_in

    def __copy__(self) -> Simulation:
        twin = object.__new__(Simulation)
        twin._stepper = self._stepper.copy()
        return twin

    def __deepcopy__(self, _: object) -> Simulation:
        return self.__copy__()
