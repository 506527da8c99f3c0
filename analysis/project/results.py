"""Slow results as JSON. What to build is decided by our own type hints, never by the file."""

import dataclasses
import math
from types import GenericAlias
from typing import TypeAlias, get_args, get_origin, get_type_hints

import numpy as np

from analysis.basics.choices import Choices
from analysis.index.bootstrap import Bootstrap
from analysis.index.series import Index
from analysis.models.selection import Selected
from analysis.review.families import Score
from analysis.review.what_if import Departure, Retrospective
from analysis.space.results import SecondMesh, SpatialIndex

Json: TypeAlias = "bool | int | float | str | list[Json] | dict[str, Json] | None"

# The type of each result that is saved, by the stage that begins its cache key.
KEPT: dict[str, type | GenericAlias] = {
    "series": Index,
    "space": SpatialIndex,
    "mesh": SecondMesh,
    "bootstrap": Bootstrap,
    "selection": Selected,
    "validation": tuple[Score, ...],
    "retrospective": Retrospective,
    "sensitivities": tuple[Departure, ...],
}
_ARRAYS = {"f": float, "i": np.int64, "b": bool, "U": str}


def encode(value: object) -> Json:
    """NaN and infinity become null, which JSON allows."""
    if isinstance(value, Choices):
        return value.model_dump(mode="json")
    if dataclasses.is_dataclass(value):
        return {field.name: encode(getattr(value, field.name)) for field in dataclasses.fields(value)}
    if isinstance(value, np.ndarray):
        return {"kind": value.dtype.kind, "values": encode(value.tolist())}
    if isinstance(value, tuple | list):
        return [encode(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return None
    if not isinstance(value, bool | int | float | str):
        raise TypeError(f"{value!r} cannot be saved")
    return value


def decode(hint: type | GenericAlias, data: Json) -> object:
    """Raises ValueError, TypeError or KeyError for anything of the wrong shape."""
    if get_origin(hint) is tuple and isinstance(data, list):
        return tuple(decode(get_args(hint)[0], item) for item in data)
    if not isinstance(hint, type):
        raise TypeError(f"{data!r} is no {hint}")
    if hint is np.ndarray and isinstance(data, dict):
        return np.array(data["values"], _ARRAYS[str(data["kind"])])
    if issubclass(hint, Choices):
        return hint.model_validate(data)
    if dataclasses.is_dataclass(hint) and isinstance(data, dict):
        hints = get_type_hints(hint)
        return hint(**{name: decode(hints[name], item) for name, item in data.items()})
    if hint is float and (data is None or isinstance(data, int)):
        return math.nan if data is None else float(data)
    if not isinstance(data, hint):
        raise TypeError(f"{data!r} is no {hint.__name__}")
    return data
