"""Columns that describe the fish of a row, and not its trip."""

from analysis.trips.efforts import effort_rank
from analysis.trips.headings import heading_of
from analysis.trips.profile import Profile


def is_fish_length(column: Profile) -> bool:
    heading = heading_of(column.name)
    about_others = heading.says("hull", "vessel", "gear_unit", "gear", "trip", "summary", "id", "latitude")
    about_others |= heading.says("count") and not heading.has("total")
    return column.kind == "number" and heading.says("length") and not about_others and not effort_rank(column)


def describes_fish(column: Profile) -> bool:
    """Whether it tells one fish or one lot of the catch from another, as a sex or a size does."""
    heading = heading_of(column.name)
    of_gear = heading.says("gear", "gear_unit", "vessel", "people", "trip", "area") or heading.has("mesh")
    of_species = heading.says("taxon", "catch") and heading.says("kind")  # “species status”, “catch category”
    sized = is_fish_length(column) or (heading.says("length") and heading.says_only("length", "kind"))  # or its kind
    return sized or ((heading.says("specimen", "part") or of_species) and not of_gear)
