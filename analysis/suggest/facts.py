"""What a paper's method must be told about a stock: its years, areas, seasons and closures."""

from datetime import date

from analysis.basics.choices import Choices, Level, option
from analysis.recipe.drafts import SEASONS, usual_hours
from analysis.trips.guess import guess
from analysis.trips.profile import Profiles
from analysis.trips.variable import level_key

_ALL = "Untick those whose trips are to be left out."


class Facts(Choices):
    """The answers for one table. Left as they start, they drop no trip."""

    year: str = option("", "Year", "", "hidden")
    first: int | float | date | None = option(None, "First year", "Empty: from the start.", "bound", of="year")
    last: int | float | date | None = option(None, "Last year", "Empty: to the end.", "bound", of="year")
    area: str | None = option(None, "Area", "The port, inlet or area of each trip.", "column")
    areas: tuple[Level, ...] = option((), "Areas within the stock", _ALL, "levels", of="area")
    regions: dict[str, str] = option({}, "Regions", "Give areas one name to group them.", "groups", of="area")
    month: str | None = option(None, "Month", "For seasons.", "column")
    months: tuple[Level, ...] = option((), "Months to keep", _ALL, "levels", of="month")
    seasons: dict[str, str] = option({}, "Seasons", "Give months one name to group them.", "groups", of="month")
    trip_type: str | None = option(None, "Trip type", "Such as half day and full day.", "column")
    trip_types: tuple[Level, ...] = option((), "Trip types to keep", _ALL, "levels", of="trip_type")
    hours: dict[str, float] = option(
        {}, "Hours fished", "With no effort column: the hours of each trip type.", "level_numbers", of="trip_type"
    )
    gear: str | None = option(None, "Gear", "If the table holds more than one.", "column")
    gears: tuple[Level, ...] = option((), "Gears to keep", _ALL, "levels", of="gear")
    anglers: str | None = option(None, "Anglers", "How many fished on each trip.", "number_column")
    day: str | None = option(None, "Date", "For closed seasons.", "date_column")
    closures: tuple[tuple[date, date], ...] = option(
        (), "Closed seasons", "The first and last day of each, if there were any.", "periods", of="day"
    )


def first_facts(columns: Profiles, year: str) -> Facts:
    """The columns are guessed. No year, area or closure is assumed."""
    area, month, trip_type, anglers, day, gear = (
        guess(role, columns) or None for role in ("area", "month", "trip_type", "anglers", "date", "gear")
    )

    def levels(name: str | None) -> tuple[str, ...]:
        return columns[name].levels if name else ()

    months, trip_types = levels(month), levels(trip_type)
    return Facts(
        year=year if year in columns and columns[year].kind != "text" else "",
        area=area,
        areas=levels(area),
        regions={level: level for level in levels(area)},
        month=month,
        months=months,
        seasons={level: SEASONS.get(level_key(level), level) for level in months},
        trip_type=trip_type,
        trip_types=trip_types,
        hours={level: usual_hours(level) for level in trip_types if usual_hours(level)},
        gear=gear,
        gears=levels(gear),
        anglers=anglers,
        day=day,
    )
