"""The part of a recipe that says which files to read, and overrides what is detected in them."""

from typing import Literal

from analysis.basics.choices import Choices, option


class FileOptions(Choices):
    """An option that is left empty is detected, in each file by itself."""

    files: tuple[str, ...] = option((), "Files", "Several files are stacked by column name.", "hidden")
    sheet: str | int | None = option(None, "Sheet or object", "The worksheet, or the table in an R file.", "hidden")
    header_row: int | None = option(None, "Header row", "The row that holds the headings, counted from 1.", ge=1)
    table_number: int | None = option(
        None, "Table", "Where a file or sheet has several tables, one below another: which to read.", ge=1
    )
    encoding: str | None = option(None, "Encoding", "Change this if accented letters look wrong.", "hidden")
    separator: str | None = option(None, "Separator", "The character between columns.", "hidden")
    decimal: Literal[".", ","] | None = option(
        None, "Decimal mark", "Whether one and a half is 1.5 or 1,5.", labels={".": "Point (1.5)", ",": "Comma (1,5)"}
    )
    date_order: Literal["mdy", "dmy", "ymd"] | None = option(
        None,
        "Date order",
        "Needed only where a date such as 01/02/2024 could be read in two ways.",
        labels={"mdy": "Month, day, year", "dmy": "Day, month, year", "ymd": "Year, month, day"},
    )
    missing: tuple[str, ...] = option(
        (), "Blank codes", "Further codes that mean “not recorded” in any column, such as -999 or NA.", "words"
    )
    missing_in: dict[str, tuple[str, ...]] = option(
        {}, "Blank codes by column", "Codes that mean “not recorded” in one column only.", "hidden"
    )
    value_labels: bool = option(True, "Use value labels", "Read labelled codes of an R file by their labels.", "hidden")
    types: dict[str, Literal["number", "text", "date"]] = option({}, "Types", "Overrides a column's type.", "hidden")
    rename: dict[str, str] = option({}, "Renamed columns", "A file's heading, and its name in the recipe.", "hidden")
