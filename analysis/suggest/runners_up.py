"""The index beside those of the models that Build my index nearly chose."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from analysis.drawing import Band, Chart, Mark
from analysis.errors import InputError
from analysis.exhibits.entry import Entry, chart
from analysis.exhibits.index import limits_name
from analysis.exhibits.panels import line
from analysis.exhibits.release.view import View
from analysis.exhibits.what_if import shift_of
from analysis.pipeline import Cache, IndexRun
from analysis.pipeline.cache import key_of
from analysis.recipe import IndexRecipe
from analysis.recipe.decisions import Decision, Suggestion
from analysis.suggest.decisions import holds, taken


@dataclass(frozen=True, eq=False)
class RunnerUp:
    label: str
    values: np.ndarray  # in the base's periods


def current_suggestion(recipe: IndexRecipe) -> Suggestion | None:
    """None once the target has changed, since the reasons were about another catch."""
    suggestion = recipe.suggestion
    return suggestion if suggestion and suggestion.target == recipe.columns.target_name else None


def runners_up(run: IndexRun) -> list[RunnerUp]:
    """Each is one change to the recipe as it stands now. One that cannot be fitted is passed over."""
    suggestion = current_suggestion(run.recipe)
    others = [each for each in suggestion.runners_up if not holds(run.recipe, each)] if suggestion else []
    found = []
    for place, decision in enumerate(others):
        run.monitor.report("Fitting the runners-up", place / len(others))
        try:
            values = run.cached(key_of("runner", run.key("fit"), decision), partial(_values, run, decision))
        except InputError:
            continue
        found.append(RunnerUp(decision.text, values))
    return found


def _values(run: IndexRun, decision: Decision) -> np.ndarray:
    other = IndexRun(taken(run.recipe, decision), run.sources, Cache(run.cache), run.monitor.quiet())
    columns = other.point_estimates()
    by_label = dict(zip(map(str, columns["year"]), columns["index"], strict=True))
    return np.array([by_label.get(label, np.nan) for label in run.sample().periods.labels])


def runner_up_entries(run: IndexRun) -> list[Entry]:
    if not current_suggestion(run.recipe):
        return []
    return [Entry("runners-up", "The index and its runners-up", partial(_overlay, run))]


def _overlay(run: IndexRun, view: View) -> Chart:
    trips, index = run.modelled()[0], view.index(run.index())
    years = view.series(trips.periods, trips)
    marks: list[Mark] = [
        line(years, index.index, "This model"),
        Band(years.x, index.lower, index.upper, limits_name(run.recipe.uncertainty), behind=years.basis),
    ]
    shifts = list(filter(None, (shift_of(each.label, index, each.values) for each in runners_up(run))))
    marks += [line(years, shift.values, shift.label, place, False) for place, shift in enumerate(shifts, 1)]
    caption = f"The standardized index of {view.target(trips)}"
    caption += ", and the indices of the models that came nearest to being chosen." if shifts else "."
    alt = "The index with its limits, and a line for each other model."
    return chart(caption, alt, [years.panel(marks, "Relative index")])
