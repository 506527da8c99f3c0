"""Whole columns of positions that are not in signed decimal degrees, and how to read them."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from analysis.maps.coast import near_shore, on_land
from analysis.maps.doubtful import KM_INLAND, from_minutes, on_globe

Notation = Literal["decimal", "dd.mm", "ddmm", "ddmmss"]
_ONE_DEGREE = {"dd.mm": 1, "ddmm": 100, "ddmmss": 10_000}
_SAMPLE = 2000


@dataclass(frozen=True)
class Reading:
    """How the two columns seem to be written. The defaults are signed decimal degrees."""

    notation: Notation = "decimal"
    west: bool = False  # the longitudes have lost their minus
    south: bool = False
    swapped: bool = False
    inland: bool = False  # most are on land, however they are read
    not_degrees: bool = False


def to_decimal(values: np.ndarray, notation: Notation) -> np.ndarray:
    """NaN where there would be 60 minutes or more."""
    return values if notation == "decimal" else from_minutes(values, _ONE_DEGREE[notation])


def likely_reading(longitude: np.ndarray, latitude: np.ndarray) -> Reading:
    """The reading that puts most positions on the globe and at sea."""
    known = np.flatnonzero(np.isfinite(longitude + latitude) & (longitude != 0) & (latitude != 0))
    if not len(known):
        return Reading()
    sample = known[:: 1 + len(known) // _SAMPLE]
    x, y = longitude[sample], latitude[sample]

    notation: Notation = "decimal"
    if on_globe(x, y).mean() < 0.5:
        if on_globe(y, x).mean() > 0.9:
            return Reading(swapped=True)
        packed: tuple[Notation, ...] = ("ddmm", "ddmmss")
        fitting = [each for each in packed if on_globe(to_decimal(x, each), to_decimal(y, each)).mean() > 0.95]
        if not fitting:
            return Reading(not_degrees=True)
        notation = fitting[0]
    elif _lacks_high_fractions(np.concatenate([x, y])):
        notation = "dd.mm"

    x, y = to_decimal(x, notation), to_decimal(y, notation)
    if _share_at_sea(x, y) >= 0.5:
        return Reading(notation)
    others = [(Reading(notation, swapped=True), y, x)]
    if np.nanmedian(x) > 0:
        others.insert(0, (Reading(notation, west=True), -x, y))
    if np.nanmedian(y) > 0:
        others.append((Reading(notation, south=True), x, -y))
    if np.nanmedian(x) > 0 and np.nanmedian(y) > 0:
        others.append((Reading(notation, west=True, south=True), -x, -y))
    for reading, east, north in others:
        valid = on_globe(east, north)
        if _share_at_sea(east, north) > 0.9 and near_shore(east[valid], north[valid]):
            return reading
    return Reading(notation, inland=True)


def _share_at_sea(longitude: np.ndarray, latitude: np.ndarray) -> float:
    valid = on_globe(longitude, latitude)
    return float((~on_land(longitude[valid], latitude[valid], KM_INLAND)).sum() / len(valid))


def _lacks_high_fractions(values: np.ndarray) -> bool:
    """Minutes after the point leave .60 to .99 empty, even between whole degrees that are both fished."""
    distinct = np.unique(np.round(np.abs(values), 4))
    whole, fraction = np.floor(distinct), np.round(distinct % 1, 4)
    crosses_a_degree = np.intersect1d(whole[fraction > 0.45] + 1, whole[fraction < 0.15]).size > 0
    return bool(crosses_a_degree and len(np.unique(fraction)) >= 20 and np.mean(fraction >= 0.6) < 0.01)
