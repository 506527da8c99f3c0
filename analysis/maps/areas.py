"""A polygon as a recipe holds it. Its corners are written out, so a project never depends on a GIS file."""

import re
from functools import lru_cache

import numpy as np
from pydantic import field_validator

from analysis.basics.choices import Choices, option
from analysis.errors import InputError
from analysis.maps.polygons import Polygon

MAX_CORNERS = 300_000


class Area(Choices):
    name: str = option("Area", "Name", "Areas with the same name count as one.")
    outline: str = option(
        ..., "Corners", "As “x y, x y, x y”, with a semicolon before a hole or a further piece. WKT is read too."
    )

    @field_validator("outline")
    @classmethod
    def _encloses_something(cls, outline: str) -> str:
        _rings(outline)
        return outline

    @classmethod
    def of(cls, polygon: Polygon) -> "Area":
        """With corners to a millionth of a degree or km."""
        corners = sum(len(ring) for ring in polygon.rings)
        if corners > MAX_CORNERS:
            raise InputError(
                f"“{polygon.name}” has {corners:,} corners, and the limit is {MAX_CORNERS:,}. Simplify it in your GIS."
            )
        rings = (", ".join(f"{x:.12g} {y:.12g}" for x, y in ring.round(6).tolist()) for ring in polygon.rings)
        return cls(name=polygon.name, outline="; ".join(rings))

    @property
    def polygon(self) -> Polygon:
        """For finding the positions inside."""
        return Polygon(self.name, _rings(self.outline))


@lru_cache(maxsize=512)
def _rings(outline: str) -> tuple[np.ndarray, ...]:
    rings = []
    for text in re.split(r"[;()]", re.sub(r"(?i)^\s*(multi)?polygon", "", outline)):
        if not text.strip(", \t\r\n"):
            continue
        try:
            ring = np.array([corner.split() for corner in text.split(",")], float)
        except ValueError:
            ring = np.zeros((0, 0))
        if len(ring) < 3 or ring.shape[1] != 2 or not np.isfinite(ring).all():
            raise ValueError("An outline needs three or more corners, written as “x y, x y, x y”")
        rings.append(ring)
    if not rings:
        raise ValueError("An outline needs three or more corners")
    return tuple(rings)
