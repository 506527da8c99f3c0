"""The choices of a discard estimate."""

from typing import Literal

from analysis.basics.choices import Choices, option
from analysis.errors import InputError

Unit = Literal["", "feet", "yards", "fathoms", "metres", "minutes", "hours", "days"]
UNIT_LABELS = {"": "As recorded"}
_SIZES = (
    {"feet": 0.3048, "yards": 0.9144, "fathoms": 1.8288, "metres": 1.0},
    {"minutes": 1.0, "hours": 60.0, "days": 1440.0},
)


def conversion(observer: Unit, logbook: Unit) -> float:
    """What to multiply the observers' measure by to have it in the logbook's unit."""
    if observer == logbook:
        return 1.0
    for sizes in _SIZES:
        if observer in sizes and logbook in sizes:
            return sizes[observer] / sizes[logbook]
    raise InputError(
        f"“{observer or 'No unit'}” cannot be converted to “{logbook or 'no unit'}”. Give both units, of one kind."
    )


class TripRoles(Choices):
    """The columns that observers and logbooks both have."""

    year: str = option("", "Year", "The year of the trip, or its date.", "column")
    effort: str = option(
        "", "Effort", "The measure by which discards are raised, such as days fished.", "number_column"
    )
    unit: Unit = option("", "Unit of effort", "Needed only where observers and logbooks differ.", labels=UNIT_LABELS)
    landed: str | None = option(
        None, "Landed catch", "The catch of the species that was kept, if recorded.", "number_column"
    )
    vessel: str | None = option(None, "Vessel", "For matching trips, and for confidentiality.", "column")
    identifying: tuple[str, ...] | None = option(
        None,
        "Identifying columns",
        "Names, permits, captains: a report never prints their values. Untouched, they are guessed.",
        "hidden",
    )
    departure: str | None = option(None, "Departure date", "For matching trips.", "date_column")
    landing: str | None = option(None, "Landing date", "For matching trips.", "date_column")


class LogbookRoles(TripRoles):
    pass


class ObserverRoles(TripRoles):
    discards: str | tuple[str, ...] = option(
        "",
        "Discards",
        "Tick each disposition that counts: alive, dead, unknown, bait. They are summed.",
        "number_columns",
    )


class Measure(Choices):
    """One measure of effort, as each table records it."""

    name: str = option(..., "Measure", "Such as days fished, or gear length.")
    observer: str = option(..., "Observer column", "The measure as observers record it.", "number_column")
    observer_unit: Unit = option("", "Observer unit", "Converted to the logbook's.", labels=UNIT_LABELS)
    logbook: str = option(..., "Logbook column", "The measure as fishers report it.", "number_column")
    logbook_unit: Unit = option("", "Logbook unit", "The unit of the comparison.", labels=UNIT_LABELS)
    observer_definition: str = option("", "Observers record", "How observers define it, for the report.")
    logbook_definition: str = option("", "Logbooks ask for", "How the logbook form defines it, for the report.")


class Matching(Choices):
    """The measures to compare on trips that are in both tables."""

    measures: tuple[Measure, ...] = option((), "Measures", "", "hidden")
    filtered: bool = option(
        False, "Match only filtered trips", "Matching before the filters gives more pairs, and so a stronger test."
    )


class Estimate(Choices):
    """How the discard rate and its error are worked out."""

    method: Literal["mean_rate", "ratio_of_sums"] = option(
        "mean_rate",
        "Discard rate",
        "The mean rate counts each trip alike. The ratio of sums weights trips by their effort.",
        labels={"mean_rate": "Mean of trips' rates", "ratio_of_sums": "Ratio of sums"},
    )
    error: Literal["trip_sd", "mean_se", "bootstrap"] = option(
        "trip_sd",
        "Error",
        "The spread between trips is far wider than the error of their mean. "
        "A ratio of sums has its own formula for both.",
        labels={"trip_sd": "Spread between trips", "mean_se": "Error of the mean", "bootstrap": "Bootstrap"},
    )
    replicates: int = option(
        1000, "Replicates", "Of observer trips, within strata.", when={"error": ("bootstrap",)}, ge=2, le=100_000
    )
    seed: int = option(
        1, "Seed", "The same seed gives the same replicates.", when={"error": ("bootstrap",)}, ge=0, le=2**31 - 1
    )
    by: tuple[str, ...] = option((), "A rate for each", "Tick the year, or columns that both tables have.", "columns")
    unobserved: Literal["pool", "flag"] = option(
        "pool",
        "Without observers",
        "For a stratum with effort but no observer trips. It is never counted as zero.",
        labels={"pool": "Borrow from like strata", "flag": "Leave the year blank"},
    )
    borrow_trips: int = option(
        5,
        "Trips to borrow",
        "A stratum without observers borrows from the nearest years that together hold this many observer trips.",
        when={"unobserved": ("pool",)},
        ge=2,
        le=10_000,
    )
    mortality: float | None = option(
        None, "Release mortality", "The share of discards that die, from 0 to 1.", ge=0, le=1
    )
    rate: float | None = option(None, "Known rate", "Stands in for the observer trips.", ge=0)
    rate_sd: float | None = option(None, "Its SD between trips", "Goes with a known rate.", ge=0)

    @property
    def gives_spread_of_trips(self) -> bool:
        """Whether the error is the SD between single trips, and not a standard error."""
        return self.method == "mean_rate" and self.error == "trip_sd"
