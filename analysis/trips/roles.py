"""Which column is which."""

import re
from typing import Literal

from analysis.basics.choices import Choices, option
from analysis.readers.options import FileOptions

_MEASURE = re.compile(r"(?i)([\W_]*(catch|count|number|num|no|n|weight|wt|kg|lbs?|density|total|cpue|kept|fish))+")


class Roles(Choices):
    """The columns of a trip table that have a part to play in every analysis."""

    year: str = option(
        "",
        "Year",
        "The index has one value for each period in it: a year, a date, or a label such as 2019/20 or 2020-Q3.",
        "column",
    )
    time_step: Literal["auto", "year", "quarter", "month", "week", "date"] = option(
        "auto",
        "Time step",
        "If the year column holds dates: how they are grouped into the periods of the index.",
        labels={
            "auto": "As the column suggests",
            "year": "Year",
            "quarter": "Quarter",
            "month": "Month",
            "week": "Week",
            "date": "Each date",
        },
    )
    catch: str | tuple[str, ...] = option(
        "", "Target catch", "The catch of the species of interest. Several ticked names are summed.", "species"
    )
    effort: str | None = option(
        None, "Effort", "Angler-hours, hooks or the like. Without it each trip counts as one unit.", "number_column"
    )
    vessel: str | None = option(
        None, "Vessel", "Needed for core vessels, repeated measures and confidentiality.", "column"
    )
    x: str | None = option(None, "Longitude", "Or an easting in km. With a latitude, it gives maps.", "number_column")
    y: str | None = option(None, "Latitude", "Or a northing in km.", "number_column")
    position_units: Literal["degrees", "km"] = option(
        "degrees", "Positions are in", "Decimal degrees, or km on a projected grid such as UTM."
    )
    species: tuple[str, ...] = option(
        (), "Species columns", "In a table with a column for each species: all of them.", "number_columns"
    )
    # None: not confirmed, so they are guessed. Empty: none but the vessel.
    identifying: tuple[str, ...] | None = option(
        None,
        "Identifying columns",
        "Names, permits, captains: a report never prints their values. Untouched, they are guessed.",
        "hidden",
    )

    @property
    def targets(self) -> tuple[str, ...]:
        return (self.catch,) if isinstance(self.catch, str) and self.catch else tuple(self.catch)

    @property
    def target_name(self) -> str:
        return " + ".join(self.targets)

    @property
    def target_in_words(self) -> str:
        """For a sentence, in which a heading such as “catch” cannot stand for the species."""
        return "the target species" if _MEASURE.fullmatch(self.target_name) else self.target_name


class CatchTable(FileOptions):
    """One row for each trip and species. Without files of its own, the trip data are themselves in this form."""

    trip: tuple[str, ...] = option((), "Trip key", "The column or columns that identify a trip.", "columns")
    species: str = option("", "Species", "The column that names the species.", "column")
    value: str = option("", "Number or weight", "The catch, summed for each trip and species.", "number_column")
    formula: str = option(
        "",
        "Or a formula",
        "Worked out on each row of the catch table, then summed: kept + released, or number * raising_factor.",
        "formula",
    )
