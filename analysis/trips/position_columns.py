"""Finding the two columns that give a position, and their units."""

from typing import Literal

import numpy as np

from analysis.trips import contents
from analysis.trips.headings import heading_of
from analysis.trips.profile import Profile, Profiles
from analysis.trips.ranks import best_first, less_for_blanks


def guess_positions(columns: Profiles) -> tuple[str | None, str | None, Literal["degrees", "km"]]:
    """The x column, the y column and their units. Degrees are preferred, since they give a coastline."""
    longitude = best_first({name: _degrees_rank(column, "longitude", -360, 360) for name, column in columns.items()})
    latitude = best_first({name: _degrees_rank(column, "latitude", -90, 90) for name, column in columns.items()})
    if not (longitude or latitude):
        short = {name.casefold(): name for name, column in columns.items() if column.within(-360, 360)}
        if "lo" in short and "la" in short:
            return short["lo"], short["la"], "degrees"
    if longitude and latitude and longitude[0] != latitude[0]:
        return longitude[0], latitude[0], "degrees"
    x, y = (_grid_axis(columns, meaning) for meaning in ("easting", "northing"))
    if not (x and y):
        return None, None, "degrees"
    # A grid in km often starts near 0 on both axes. A fishery in degrees hardly ever does.
    from_origin = all(
        axis.within(0, np.inf) and np.nanmin(axis.sample) < 0.1 * np.nanmax(axis.sample) for axis in (x, y)
    )
    if x.within(-180, 360) and y.within(-90, 90) and not from_origin:
        return x.name, y.name, "degrees"
    if x.within(-20_000, 20_000) and y.within(-20_000, 20_000):
        return x.name, y.name, "km"
    return None, None, "degrees"  # metres


def _degrees_rank(column: Profile, meaning: str, low: float, high: float) -> float:
    heading = heading_of(column.name)
    if column.kind != "number" or column.distinct < 2 or not heading.says(meaning):
        return 0
    known = column.sample[np.isfinite(column.sample)]
    if (
        not len(known)
        or np.mean((known >= low) & (known <= high)) < 0.9
        or heading.says("fish", "duration", "gear_unit")
    ):
        return 0
    if "min" in heading.words or "minutes" in heading.words:
        return 0
    plain = heading.says_only(meaning, "start", "end", "trip", "other")
    return less_for_blanks(4 + 3 * plain + 2 * (not column.whole) - heading.says("end"), column)


def _grid_axis(columns: Profiles, meaning: str) -> Profile | None:
    for name, column in columns.items():
        heading = heading_of(name)
        short = heading.says(meaning) and len(heading.words) <= 2
        if short and column.kind == "number" and column.distinct > 4 and not contents.counts_up(column):
            return column
    return None
