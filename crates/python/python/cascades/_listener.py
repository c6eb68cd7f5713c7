"""Progress and warnings, while the native code works."""

import sys
import time
import warnings
from pathlib import Path
from types import FrameType

QUIET_START_SECONDS = 1.0
SHOW_EVERY_SECONDS = 0.5
BAR_WIDTH = 30


class CascadesWarning(UserWarning):
    """Something about the data that changes how the results should be read."""


def _depth_of_caller() -> int:
    """The stack level of the first frame outside this package, so that a warning names the user's line."""
    frame: FrameType | None = sys._getframe(1)
    depth = 1
    while frame and Path(frame.f_code.co_filename).parent == Path(__file__).parent:
        frame, depth = frame.f_back, depth + 1
    return depth


class Listener:
    """Hears from one call. By default progress is shown in a terminal or a notebook, and not in a log."""

    def __init__(self, progress: bool | None) -> None:
        is_watched = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
        self.is_shown: bool = is_watched if progress is None else progress
        self.reading: list[str] = []
        self._next_time: float = time.monotonic() + QUIET_START_SECONDS
        self._width: int = 0

    def __enter__(self) -> "Listener":
        return self

    def __exit__(self, *_: object) -> None:
        self._clear()

    def tell(self, message: str) -> None:
        self.reading.append(message)

    def warn(self, message: str) -> None:
        self._clear()
        warnings.warn(message, CascadesWarning, stacklevel=_depth_of_caller())

    def show(self, label: str, share: float) -> None:
        if self.is_shown and label and time.monotonic() >= self._next_time:
            self._next_time = time.monotonic() + SHOW_EVERY_SECONDS
            line = f"{label} [{'#' * round(BAR_WIDTH * share):<{BAR_WIDTH}}] {share:.0%}"
            print(f"\r{line:<{self._width}}", end="", file=sys.stderr, flush=True)
            self._width = max(self._width, len(line))

    def _clear(self) -> None:
        if self._width:
            print(f"\r{' ' * self._width}\r", end="", file=sys.stderr, flush=True)
            self._width = 0
