"""What would change the index: other choices, and fewer years. All is worked out from the periods that are shown."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.basics.wording import listed
from analysis.drawing import Chart, TableExhibit
from analysis.drawing.charts import GREY
from analysis.exhibits.anonymous import step_sentence
from analysis.exhibits.entry import chart, joined, table
from analysis.exhibits.panels import line
from analysis.exhibits.release.text import stated
from analysis.exhibits.release.view import View
from analysis.index.series import Index, on_scale_of
from analysis.review.what_if import RECENT_YEARS, Departure, Retrospective
from analysis.steps import Step
from analysis.trips.periods import Periods
from analysis.trips.trips import Trips

_NAMED_LINES = 3


@dataclass(frozen=True, eq=False)
class Shift:
    """How far another index lies from the base."""

    label: str
    values: np.ndarray  # on the base's scale
    typical: float  # the mean absolute relative change
    largest: float
    period: int  # of the largest
    of_one_vessel: bool


def shift_of(label: str, base: Index, values: np.ndarray, of_one_vessel: bool = False) -> Shift | None:
    """`base` is the index as released. None if the two have too little in common."""
    values = np.where(base.status == "withheld", np.nan, on_scale_of(base.index, values))
    shared = np.flatnonzero(base.ok & np.isfinite(values))
    if len(shared) < 2:
        return None
    change = values[shared] / base.index[shared] - 1
    worst = int(np.abs(change).argmax())
    return Shift(label, values, float(np.abs(change).mean()), float(change[worst]), int(shared[worst]), of_one_vessel)


def shifts(index: Index, results: Sequence[Departure], steps: Sequence[Step], view: View) -> list[Shift]:
    """Those that could be fitted, the largest first."""
    base = view.index(index)
    fitted = (result for result in results if not result.failure)
    found = [shift_of(_label(result, steps, view), base, result.values, bool(result.vessel)) for result in fitted]
    return sorted(filter(None, found), key=lambda shift: -shift.typical)


def _label(result: Departure, steps: Sequence[Step], view: View) -> str:
    label = result.label
    if view.names.as_written and not view.identities:
        return label
    for step in steps:
        if label.startswith("Without step") and label.endswith(step.sentence()):
            sentence = step_sentence(step, view)
            return f"Without the filter that {sentence[0].lower()}{sentence[1:]}"
    if label.startswith("Without the term "):
        return f"Without the term for {view.term(label.removeprefix('Without the term '))}"
    if result.vessel and view.withholds:
        return "Without one of the vessels with the largest catch"
    return stated(label)


def _recent_trend(base: Index, values: np.ndarray, periods: Periods) -> float:
    """The relative change a year, over the last periods that are shown."""
    recent = np.flatnonzero(base.ok)[-RECENT_YEARS * max(periods.per_year, 1) :]
    recent = recent[values[recent] > 0]
    if len(recent) < 2:
        return np.nan
    return float(np.expm1(np.polyfit(periods.times[recent] - periods.times[0], np.log(values[recent]), 1)[0]))


def sensitivity_table(
    index: Index, results: Sequence[Departure], steps: Sequence[Step], trips: Trips, view: View
) -> TableExhibit | None:
    base, periods, found = view.index(index), trips.periods, shifts(index, results, steps, view)
    if base.ok.sum() < 2:
        return None
    trend, cells = _recent_trend(base, base.index, periods), view.series(periods).cells
    rows: list[list[object]] = [["The base case", None, None, None, trend, None]]
    for shift in found:
        own = _recent_trend(base, shift.values, periods)
        rows.append([shift.label, shift.typical, shift.largest, cells[shift.period], own, own - trend])
    for result in results:
        if result.failure:
            reason = "could not be fitted" if view.withholds else result.failure
            rows.append([f"{_label(result, steps, view)} ({reason})", *[None] * 5])
    columns = [
        ("Change", ""),
        ("Mean shift", ".1%"),
        ("Largest shift", "+.1%"),
        ("In", ".0f"),
        ("Recent trend", "+.1%"),
        ("Against the base", "+.1%"),
    ]
    recent = np.flatnonzero(base.ok)[-RECENT_YEARS * max(periods.per_year, 1) :]
    withheld = [label for label in periods.labels if label in view.years]
    note = joined(
        f"Indices are rescaled over their common {periods.plural}, and the terms are not selected again.",
        f"The recent trend is the change a {'year' if periods.dated else periods.word} from "
        f"{periods.labels[recent[0]]} to {periods.labels[recent[-1]]}.",
        f"Every figure leaves out {listed(withheld)}." if withheld else "",
    )
    caption = "Sensitivity runs, ranked by how far they move the index."
    return table(caption, columns, rows, view.whole(trips), note=stated(note))


def sensitivity_chart(
    index: Index, results: Sequence[Departure], steps: Sequence[Step], trips: Trips, view: View
) -> Chart:
    years = view.series(trips.periods, trips)
    # A line without one vessel, beside the base, would show that vessel's share year by year.
    found = [each for each in shifts(index, results, steps, view) if not (each.of_one_vessel and view.withholds)]
    marks = [line(years, each.values, "The others", GREY, False) for each in found[_NAMED_LINES:]]
    marks += [line(years, each.values, each.label, place, False) for place, each in enumerate(found[:_NAMED_LINES], 1)]
    marks.append(line(years, view.index(index).index, "The base case"))
    named = " Those that move it most are named." if len(found) > _NAMED_LINES else ""
    alt = "The base index, with a line for each sensitivity run."
    return chart(f"The index in each sensitivity run.{named}", alt, [years.panel(marks, "Relative index")], height=4)


def mohns_rho(index: Index, found: Retrospective, view: View) -> float:
    """Over the peels whose last period is shown."""
    base, changes = view.index(index), []
    for peel in found.peels:
        ends = np.flatnonzero(peel > 0)
        if len(ends) and base.ok[ends[-1]]:
            changes.append(on_scale_of(base.index, peel)[ends[-1]] / base.index[ends[-1]] - 1)
    return float(np.mean(changes)) if changes else np.nan


def retrospective_chart(index: Index, found: Retrospective, trips: Trips, view: View) -> Chart:
    years, base, plural = view.series(trips.periods, trips), view.index(index), trips.periods.plural
    marks = [line(years, base.index, f"All {plural}")]
    for place, peel in enumerate(found.peels, 1):
        if np.isfinite(peel).any():
            label = f"To {years.labels[np.flatnonzero(np.isfinite(peel))[-1]]}"
            marks.append(line(years, on_scale_of(base.index, peel), label, place, False))
    rho = mohns_rho(index, found, view)
    finding = stated(f"Mohn's rho is {rho:+.3f}.") if np.isfinite(rho) else ""
    caption = f"The index refitted without its last {plural}, and rescaled over the {plural} in common. {finding}"
    return chart(caption, f"The full index and the shorter ones. {finding}", [years.panel(marks, "Relative index")])
