"""A series in the layout that an assessment model reads. docs/assessment-inputs.md gives the sources."""

import calendar
import csv
import io
import textwrap
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from analysis.errors import InputError
from analysis.recipe.inputs import Inputs
from analysis.report.series import Prepared, Quantity, Series, prepared
from analysis.report.writers.plain import inert
from analysis.report.writers.tidy import one_line
from analysis.trips.periods import Periods

_LOG_SCALE = "Errors are on the log scale: sqrt(ln(1 + CV^2))."


@dataclass(frozen=True)
class Handoff:
    """What is given to the assessment."""

    files: dict[str, str]  # text, by file name
    warnings: tuple[str, ...]
    about_cvs: str = ""  # which CV the files hold


@dataclass(frozen=True)
class Model:
    """An assessment model, and the function that writes its files."""

    label: str
    quantities: tuple[Quantity, ...]
    write: Callable[[Series, Prepared, Inputs], Handoff]
    needs_errors: bool


def handoff(series: Series, model: str, options: Inputs) -> Handoff:
    """`model` is a key of MODELS."""
    target, periods = MODELS[model], series.periods
    if series.quantity not in target.quantities:
        takers = " or ".join(other.label for other in MODELS.values() if series.quantity in other.quantities)
        raise InputError(f"{target.label} does not take {series.quantity}. Choose {takers}.")
    if not periods.dated:
        raise InputError(
            f"{target.label} needs the year of each value, and labels such as “{periods.labels[0]}” name none. "
            "Choose a year or a date as the time step."
        )
    data = prepared(series, options, target.needs_errors)
    return replace(target.write(series, data, options), about_cvs=data.about_cvs)


def _stock_synthesis(series: Series, data: Prepared, options: Inputs) -> Handoff:
    quantity, periods, fleet = series.quantity, series.periods, options.fleet
    warnings = (*data.warnings, *_renamed_years(periods))
    setup = _fleet_setup(series, fleet)
    heading, years, timing = "#_year month fleet obs se", periods.years, np.full(len(periods), options.month)
    if quantity == "landings":
        heading, timing = "#_year season fleet catch catch_se", np.ones(len(periods))
        if len(data.places) < len(periods):
            warnings += ("Stock Synthesis takes a year without a row as a year without catch. Fill any that had some.",)
    elif periods.per_year != 1:
        years, months_gone = np.divmod(np.round(12 * _times(periods, options), 2), 12)
        timing = 1 + months_gone
        setup += f" Each {periods.word} is placed at its middle. The model's seasons must tell them apart."
    rows = [
        f"{years[place]:.0f} {_number(timing[place])} {fleet} {_number(value)} {_number(error)}"
        for place, value, error in zip(data.places, data.values, data.log_errors, strict=True)
    ]
    lines = [*_comments(series, setup, data.about_cvs, _LOG_SCALE, *warnings), heading, *rows, "-9999 0 0 0 0"]
    return Handoff({f"ss3_{quantity}.dat": "\n".join(lines) + "\n"}, warnings)


def _fleet_setup(series: Series, fleet: int) -> str:
    """What belongs in other tables of Stock Synthesis's data file, and so is given as a comment."""
    if series.quantity == "index":
        return (
            f"This fleet's line under fleet, units, error type, SD report: {fleet} U 0 0 "
            "(U is 0 for numbers or 1 for biomass; error type 0 is lognormal)."
        )
    in_fish = series.unit == "fish"
    if series.quantity == "discards":
        units = "3 -2 (thousands of fish, lognormal)" if in_fish else "1 -2 (the units of its catch, lognormal)"
        return f"This fleet's line under fleet, units, error type: {fleet} {units}."
    units = "2 (thousands of fish)" if in_fish else "1 (metric tons)"
    return f"In the fleet definitions, set this fleet's catch units to {units}."


def _bam(series: Series, data: Prepared, options: Inputs) -> Handoff:
    split = _yearly_series(series, data, "BAM")
    warnings, lines = [*data.warnings, *split.warnings], []
    for name, rows in split.rows.items():
        years = series.periods.years[data.places[rows]]
        if name:
            lines.append(f"# {name}")
        if len(years) <= years[-1] - years[0]:
            lines += ["# Number of years", str(len(years)), "# Years", " ".join(map(str, years))]
            warnings.append(
                "The series has gaps, so it starts with the number of years and a vector of years, "
                "not a first and a last year. The model's .tpl file must read it that way."
            )
        else:
            lines += ["# First and last year", str(years[0]), str(years[-1])]
        lines += ["# Values", " ".join(map(_number, data.values[rows]))]
        lines += ["# CVs", " ".join(map(_number, data.cvs[rows]))]
    said = tuple(dict.fromkeys(warnings))
    text = "\n".join([*_comments(series, data.about_cvs, *said), *lines, ""])
    return Handoff({f"bam_{series.quantity}.dat": text}, said)


def _jabba(series: Series, data: Prepared, options: Inputs) -> Handoff:
    """JABBA matches rows to the catch table by position, so every year has one."""
    split, years = _yearly_series(series, data, "JABBA"), series.periods.years
    title = inert(one_line(series.name)) or "Index"
    heading = ["Year", *(f"{title}, {name}" if name else title for name in split.rows)]
    files = {}
    for name, numbers in (("cpue", data.values), ("se", data.log_errors)):
        if len(numbers):
            columns = [{years[data.places[row]]: _number(numbers[row]) for row in rows} for rows in split.rows.values()]
            table = ([year, *(cells.get(year, "NA") for cells in columns)] for year in range(years[0], years[-1] + 1))
            files[f"jabba_{name}.csv"] = _csv(heading, table)
    warnings = (*data.warnings, *split.warnings)
    files["jabba_notes.txt"] = _notes(series, data, _LOG_SCALE, warnings)
    return Handoff(files, warnings)


def _spict(series: Series, data: Prepared, options: Inputs) -> Handoff:
    columns = {"timeI": _times(series.periods, options)[data.places], "obsI": data.values}
    if len(data.cvs):
        columns["stdevfacI"] = data.log_errors / data.log_errors.mean()
    rows = (map(_number, row) for row in zip(*columns.values(), strict=True))
    scale = "stdevfacI is the log-scale error, sqrt(ln(1 + CV^2)), over its mean. SPiCT estimates the level itself."
    files = {"spict_index.csv": _csv(columns, rows), "spict_notes.txt": _notes(series, data, scale, data.warnings)}
    return Handoff(files, data.warnings)


def _times(periods: Periods, options: Inputs) -> np.ndarray:
    """When each value applies, in decimal years: the chosen month of a year, or the middle of a shorter period."""
    if periods.per_year == 1:
        return periods.times + (options.month - 1) / 12
    return periods.times + 0.5 / periods.per_year if periods.per_year else periods.times


def _renamed_years(periods: Periods) -> tuple[str, ...]:
    if periods.per_year != 1 or periods.whole_numbers:
        return ()
    return (
        f"Each {periods.word} is numbered by the year in which it starts: {periods.labels[0]} is {periods.years[0]}. "
        "Check that the assessment counts its years, and its months, in the same way.",
    )


@dataclass(frozen=True)
class _YearlySeries:
    rows: dict[str, np.ndarray]  # of the prepared values, by the series' name; a lone series has none
    warnings: tuple[str, ...]


def _yearly_series(series: Series, data: Prepared, model: str) -> _YearlySeries:
    """For a model that steps by years, an index by quarters becomes four indices, and so on."""
    periods = series.periods
    if len(set(periods.years)) == len(periods) and periods.per_year <= 1:
        return _YearlySeries({"": np.arange(len(data.places))}, _renamed_years(periods))
    if series.quantity != "index" or not 1 < periods.per_year <= 12:
        raise InputError(
            f"{model} takes one value a year, and these go by {periods.word}. "
            "Choose the year as the time step, or write the input for Stock Synthesis."
        )
    months = periods.months[data.places]
    start = "" if periods.word == "month" else f"{periods.word} from "
    rows = {f"{start}{calendar.month_name[month]}": np.flatnonzero(months == month) for month in np.unique(months)}
    warning = (
        f"{model} takes one value a year, so each {periods.word} of the year is written as an index of its own. "
        "They come from one model, and are not independent evidence."
    )
    return _YearlySeries(rows, (warning,))


def _comments(series: Series, *remarks: str) -> list[str]:
    """Short lines, each begun with “# ”, so that nothing in a name can be read as data."""
    what = "index of abundance" if series.quantity == "index" else f"{series.quantity} in thousands of {series.unit}"
    title = f"{series.name}: {what}"
    return [f"# {line}" for remark in (title, *remarks) for line in textwrap.wrap(one_line(remark), 100)]


def _notes(series: Series, data: Prepared, scale: str, warnings: Iterable[str]) -> str:
    """What the comments of a .dat file say, for models whose files can have none."""
    return "\n".join([*_comments(series, data.about_cvs, scale if len(data.cvs) else "", *warnings), ""])


def _csv(heading: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    stream = io.StringIO()
    csv.writer(stream, quoting=csv.QUOTE_ALL, lineterminator="\n").writerow(heading)
    csv.writer(stream, lineterminator="\n").writerows(rows)
    return stream.getvalue()


def _number(value: float) -> str:
    return f"{value:.8g}"


# JABBA and SPiCT model biomass, so catches in numbers of fish are not offered to them.
MODELS: Mapping[str, Model] = {
    "ss3": Model("Stock Synthesis", ("index", "discards", "landings"), _stock_synthesis, needs_errors=True),
    "bam": Model("BAM", ("index", "discards", "landings"), _bam, needs_errors=True),
    "jabba": Model("JABBA", ("index",), _jabba, needs_errors=False),
    "spict": Model("SPiCT", ("index",), _spict, needs_errors=False),
}
