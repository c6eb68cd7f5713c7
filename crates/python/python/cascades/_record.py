"""JSON with attributes."""

import copy
from collections.abc import Iterator, Mapping
from typing import Any


class Record(Mapping[str, Any]):
    """A part of a result, whose keys are also attributes: `result.power_law.exponent`."""

    def __init__(self, fields: dict[str, Any]) -> None:
        self._fields = fields

    def __getitem__(self, key: str) -> Any:
        return _wrapped(self._fields[key])

    def __getattr__(self, name: str) -> Any:
        # `lambda_` stands for `lambda`.
        if name.startswith("_") or name.rstrip("_") not in self._fields:
            raise AttributeError(f"{type(self).__name__} has no attribute {name!r}")
        return self[name.rstrip("_")]

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._fields]

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._fields!r})"

    def to_dict(self) -> dict[str, Any]:
        """A copy in plain types. For a whole result, it is what the command prints with `--json`."""
        return copy.deepcopy(self._fields)


def _wrapped(value: Any) -> Any:
    if isinstance(value, dict):
        return Record(value)
    if isinstance(value, list):
        return [_wrapped(item) for item in value]
    return value
