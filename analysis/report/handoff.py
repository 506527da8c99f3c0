"""A yearly series in the layout that an assessment model reads. docs/assessment-inputs.md gives the sources."""

import csv
import io
import math
import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from analysis.errors import InputError
from analysis.report.writers.plain import inert
from analysis.report.writers.tidy import one_line

Quantity = Literal["index", "discards", "landings"]

# For a model that must have an error for every year, when none was estimated. Always comes with a warning.
_PLACEHOLDER_CV: Mapping[Quantity, float] = {"index": 0.2, "discards": 0.2, "landings": 0.05}
_UNITS: Mapping[Quantity, str] = {
    "index": "index of abundance",
    "discards": "discards in thousands of fish",
    "landings": "landings in thousands of fish",
}
_WHY_LEFT_OUT = {
    "no_positives": "nothing was caught, and a zero breaks a lognormal likelihood. "
    "This hides the lowest part of the series from the model.",
    "not_sampled": "there were no trips.",
    "no_observers": "there were no observer trips. Discards are unknown there, not zero.",
    "withheld": "withheld as confidential.",
    "ok": "the value is zero or missing, which a lognormal likelihood cannot take.",
}


@dataclass(frozen=True)
class Series:
    """Discards and landings are in numbers of fish. A CV is NaN where none was estimated."""

    name: str
    quantity: Quantity
    years: Sequence[int]
    values: Sequence[float]
    cvs: Sequence[float]
    status: Sequence[str]  # "ok", "no_positives", "not_sampled", "no_observers" or "withheld"


@dataclass(frozen=True)
class Handoff:
    files: dict[str, str]  # text, by file name
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class _Data:
    """The years that are written, in order and in the model's units."""

    series: Series
    years: list[int]
    values: list[float]
    cvs: list[float]  # empty if there are none and the model can do without
    fleet: int
    month: float
    warnings: tuple[str, ...]

    @property
    def log_errors(self) -> list[float]:
        return [math.sqrt(math.log1p(cv * cv)) for cv in self.cvs]

    @property
    def has_gaps(self) -> bool:
        return len(self.years) <= self.years[-1] - self.years[0]


@dataclass(frozen=True)
class Model:
    label: str
    quantities: tuple[Quantity, ...]
    write: Callable[[_Data], Handoff]
    needs_errors: bool


def handoff(series: Series, model: str, fleet: int = 1, month: float = 7) -> Handoff:
    """`fleet` is for Stock Synthesis. `month` is for it and SPiCT: 1 is 1 January and 7 is the middle of the year."""
    target = MODELS[model]
    if series.quantity not in target.quantities:
        takers = " or ".join(other.label for other in MODELS.values() if series.quantity in other.quantities)
        raise InputError(f"{target.label} does not take {series.quantity} in numbers of fish. Choose {takers}.")
    if fleet < 1:
        raise InputError("The fleet number must be 1 or more: it is the fleet's place in the model's data file.")
    if not 1 <= month < 13:
        raise InputError("The month must be at least 1 (1 January) and less than 13.")
    rows, warnings = _usable(series)
    years, values, cvs = (list(column) for column in zip(*rows, strict=True))
    scale = 1 if series.quantity == "index" else 1000
    cvs, caveats = _complete(years, cvs, series.quantity, target)
    data = _Data(series, years, [value / scale for value in values], cvs, fleet, month, (*warnings, *caveats))
    return target.write(data)


def _usable(series: Series) -> tuple[list[tuple[int, float, float]], list[str]]:
    if len(set(series.years)) != len(series.years):
        raise ValueError("A series has one value for each year")
    rows: list[tuple[int, float, float]] = []
    left_out: dict[str, list[int]] = {}
    for year, value, cv, status in zip(series.years, series.values, series.cvs, series.status, strict=True):
        if status == "ok" and 0 < value < math.inf:
            rows.append((int(year), float(value), float(cv)))
        else:
            left_out.setdefault(status, []).append(int(year))
    warnings = [f"Left out {_spans(years)}: {_WHY_LEFT_OUT[status]}" for status, years in left_out.items()]
    if not rows:
        raise InputError(" ".join(["No year has a value that an assessment model can use.", *warnings]))
    return sorted(rows), warnings


def _complete(years: list[int], cvs: list[float], quantity: Quantity, model: Model) -> tuple[list[float], list[str]]:
    """A CV for every year or for none. A year without one gets the largest, and so no more weight than any other."""
    known = {year: cv for year, cv in zip(years, cvs, strict=True) if 0 < cv < math.inf}
    if len(known) == len(years):
        return cvs, []
    if known:
        stand_in = max(known.values())
        missing = _spans(set(years) - set(known))
        warning = f"No CV was estimated for {missing}. The largest of the other years, {stand_in:.3g}, stands in."
    elif model.needs_errors:
        stand_in = _PLACEHOLDER_CV[quantity]
        warning = (
            f"No CVs were estimated, and {model.label} needs an error for every year. "
            f"The CV of {stand_in} is a PLACEHOLDER: replace it before running the model."
        )
    else:
        return [], [f"No CVs were estimated, so no errors are written. {model.label} will weight all years equally."]
    return [known.get(year, stand_in) for year in years], [warning]


def _stock_synthesis(data: _Data) -> Handoff:
    quantity, fleet, warnings = data.series.quantity, data.fleet, data.warnings
    # The lines that set a fleet up belong in other tables of the data file, so here they are comments.
    setup = {
        "index": f"This fleet's line under fleet, units, error type, SD report: {fleet} U 0 0 "
        "(U is 0 for numbers or 1 for biomass; error type 0 is lognormal).",
        "discards": f"This fleet's line under fleet, units, error type: {fleet} 3 -2 (thousands of fish, lognormal).",
        "landings": "In the fleet definitions, set this fleet's catch units to 2 (thousands of fish).",
    }[quantity]
    heading, timing = "#_year month fleet obs se", _number(data.month)
    if quantity == "landings":
        heading, timing = "#_year season fleet catch catch_se", "1"
        if data.has_gaps or len(data.years) < len(data.series.years):
            warnings += ("Stock Synthesis takes a year without a row as a year without catch. Fill any that had some.",)
    rows = [
        f"{year} {timing} {fleet} {_number(value)} {_number(error)}"
        for year, value, error in zip(data.years, data.values, data.log_errors, strict=True)
    ]
    lines = [*_comments(data, setup, "Errors are on the log scale.", *warnings), heading, *rows, "-9999 0 0 0 0"]
    return Handoff({f"ss3_{quantity}.dat": "\n".join(lines) + "\n"}, warnings)


def _bam(data: _Data) -> Handoff:
    warnings = data.warnings
    if data.has_gaps:
        span = ["# Number of years", str(len(data.years)), "# Years", " ".join(map(str, data.years))]
        warnings += (
            "The series has gaps, so it starts with the number of years and a vector of years, "
            "not a first and a last year. The model's .tpl file must read it that way.",
        )
    else:
        span = ["# First and last year", str(data.years[0]), str(data.years[-1])]
    values, cvs = (" ".join(map(_number, row)) for row in (data.values, data.cvs))
    lines = [*_comments(data, *warnings), *span, "# Values", values, "# CVs", cvs]
    return Handoff({f"bam_{data.series.quantity}.dat": "\n".join(lines) + "\n"}, warnings)


def _jabba(data: _Data) -> Handoff:
    """JABBA matches rows to the catch table by position, so every year has one."""
    every_year = range(int(min(data.series.years)), int(max(data.series.years)) + 1)
    heading = ["Year", inert(one_line(data.series.name)) or "Index"]
    files = {}
    for name, numbers in (("cpue", data.values), ("se", data.log_errors)):
        if numbers:
            texts = dict(zip(data.years, map(_number, numbers), strict=True))
            files[f"jabba_{name}.csv"] = _csv(heading, ((year, texts.get(year, "NA")) for year in every_year))
    return Handoff(files, data.warnings)


def _spict(data: _Data) -> Handoff:
    columns = {"timeI": [year + (data.month - 1) / 12 for year in data.years], "obsI": data.values}
    if errors := data.log_errors:
        mean = sum(errors) / len(errors)
        columns["stdevfacI"] = [error / mean for error in errors]
    rows = (map(_number, row) for row in zip(*columns.values(), strict=True))
    return Handoff({"spict_index.csv": _csv(columns, rows)}, data.warnings)


def _comments(data: _Data, *remarks: str) -> list[str]:
    """Short lines, each begun with “# ”, so that nothing in a name can be read as data."""
    title = f"{one_line(data.series.name)}: {_UNITS[data.series.quantity]}"
    return [f"# {line}" for remark in (title, *remarks) for line in textwrap.wrap(remark, 100)]


def _csv(heading: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    stream = io.StringIO()
    csv.writer(stream, quoting=csv.QUOTE_ALL, lineterminator="\n").writerow(heading)
    csv.writer(stream, lineterminator="\n").writerows(rows)
    return stream.getvalue()


def _number(value: float) -> str:
    return f"{value:.8g}"


def _spans(years: Iterable[int]) -> str:
    """“1995, 2001 to 2003”."""
    runs: list[list[int]] = []
    for year in sorted(years):
        if runs and runs[-1][-1] == year - 1:
            runs[-1].append(year)
        else:
            runs.append([year])
    return ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]} to {run[-1]}" for run in runs)


# JABBA and SPiCT model biomass, so catches in numbers of fish are not offered to them.
MODELS: Mapping[str, Model] = {
    "ss3": Model("Stock Synthesis", ("index", "discards", "landings"), _stock_synthesis, needs_errors=True),
    "bam": Model("BAM", ("index", "discards", "landings"), _bam, needs_errors=True),
    "jabba": Model("JABBA", ("index",), _jabba, needs_errors=False),
    "spict": Model("SPiCT", ("index",), _spict, needs_errors=False),
}
