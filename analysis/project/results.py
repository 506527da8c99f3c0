"""Slow results as JSON. What to build is decided by our own type hints, never by the file."""

import dataclasses
import math
from typing import Any, get_args, get_origin, get_type_hints

import numpy as np

from analysis.basics.choices import Choices
from analysis.index.bootstrap import Bootstrap
from analysis.index.series import Index
from analysis.models.selection import Selected
from analysis.review.families import Score
from analysis.review.what_if import Departure, Retrospective

# By the stage that begins a cache key.
KEPT: dict[str, Any] = {
    "analytic": Index,
    "bootstrap": Bootstrap,
    "selection": Selected,
    "validation": tuple[Score, ...],
    "retrospective": Retrospective,
    "sensitivities": tuple[Departure, ...],
}
_ARRAYS = {"f": float, "i": np.int64, "U": str}


def encode(value: Any) -> Any:
    if isinstance(value, Choices):
        return value.model_dump(mode="json")
    if dataclasses.is_dataclass(value):
        return {field.name: encode(getattr(value, field.name)) for field in dataclasses.fields(value)}
    if isinstance(value, np.ndarray):
        return {"kind": value.dtype.kind, "values": encode(value.tolist())}
    if isinstance(value, tuple | list):
        return [encode(item) for item in value]
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not math.isfinite(value) else value


def decode(hint: Any, data: Any) -> Any:
    """Raises ValueError, TypeError or KeyError for anything of the wrong shape."""
    if hint is np.ndarray:
        return np.array(data["values"], _ARRAYS[data["kind"]])
    if get_origin(hint) is tuple:
        return tuple(decode(get_args(hint)[0], item) for item in data)
    if issubclass(hint, Choices):
        return hint.model_validate(data)
    if dataclasses.is_dataclass(hint):
        hints = get_type_hints(hint)
        return hint(**{name: decode(hints[name], item) for name, item in dict(data).items()})  # type: ignore[operator]
    if hint is float and (data is None or isinstance(data, int)):
        return math.nan if data is None else float(data)
    if not isinstance(data, hint):
        raise TypeError(f"{data!r} is no {hint.__name__}")
    return data
