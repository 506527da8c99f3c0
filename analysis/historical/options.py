"""The choices of the FHWAR method."""

from typing import Annotated, Literal

from pydantic import Field

from analysis.basics.choices import Choices, Level, option

ByYear = dict[Annotated[int, Field(ge=1800, le=2200)], Annotated[float, Field(ge=0)]]


class LandingsRoles(Choices):
    """The columns of the table of modern landings."""

    year: str = option("", "Year", "Rows of one year are summed.", "column")
    landings: str = option("", "Landings", "In the stock's area, in numbers of fish.", "number_column")
    cv: str | None = option(None, "CV or PSE", "The survey's own error of each row, if it gives one.", "number_column")
    cv_unit: Literal["cv", "percent"] = option(
        "cv",
        "That column is",
        "MRIP gives a percent standard error: a PSE of 25 is a CV of 0.25.",
        of="cv",
        labels={"cv": "A CV, such as 0.25", "percent": "A percentage, such as 25"},
    )


class EffortRoles(Choices):
    """The columns of the table of modern effort."""

    year: str = option("", "Year", "Rows of one year are summed.", "column")
    effort: str = option("", "Angler trips", "Over all of the chosen census divisions.", "number_column")
    area: str | None = option(None, "Area", "Such as the state, if an area lies outside the stock.", "column")
    removed: tuple[Level, ...] = option(
        (), "Outside the stock", "Their share of the trips is taken off.", "levels", of="area"
    )


class Survey(Choices):
    """Corrections and additions to the built-in FHWAR figures, in thousands."""

    saltwater_days: ByYear = option({}, "US saltwater days", "", "hidden")
    us_anglers: ByYear = option({}, "US anglers", "", "hidden")
    anglers: dict[str, ByYear] = option({}, "Anglers by division", "", "hidden")


class Census(Choices):
    """The method's constants, each typed or derived, and the modern years from which they are derived."""

    divisions: tuple[str, ...] = option((), "Census divisions", "Those that border the stock.", "hidden")
    retained_share: float | None = option(
        None,
        "Share kept",
        "Of the divisions' effort, what lies in the stock's area. Empty: derived from modern effort.",
        gt=0,
        le=1,
    )
    recall_adjustment: float | None = option(
        None,
        "Recall adjustment",
        "Puts the survey's days on the modern scale. Empty: derived from modern effort.",
        gt=0,
    )
    cpue: float | None = option(
        None, "Mean CPUE", "Fish per angler trip. Empty: derived from modern landings and effort.", ge=0
    )
    effort_years: tuple[int, int] = option(
        (1984, 1986), "Years for share and recall", "The modern years around the survey to which they are tied.", "span"
    )
    cpue_years: tuple[int, int] = option(
        (1981, 1985), "Years for CPUE", "The modern years whose catch rate stands for the past.", "span"
    )
    last_year: int = option(1980, "Last year to estimate", "The modern series takes over after it.", ge=1800, le=2200)
    cv: float | None = option(
        None, "CV of the estimate", "Empty: derived from how much the modern years behind it differ.", gt=0, le=10
    )
    modern_cv: float | None = option(
        None, "CV of modern years", "For modern landings whose table gives no CV of its own.", gt=0, le=10
    )
    adjusted_days: ByYear = option(
        {}, "Adjusted days", "Stand in for the divisions, the share and the recall adjustment.", "hidden"
    )
    published_days: ByYear = option(
        {}, "Published adjusted days", "Shown beside the method's, for comparison.", "hidden"
    )
    published_note: str = option("", "Why they differ", "Printed with that comparison.", "hidden")
