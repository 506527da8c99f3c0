"""Analyses of one kind side by side. The first is the base."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from analysis.basics.grouping import ratio
from analysis.basics.names import capital
from analysis.basics.wording import listed
from analysis.drawing import Chart, TableExhibit
from analysis.exhibits.anonymous import anonymous_recipe, anonymous_step, step_sentence
from analysis.exhibits.entry import Entry, chart, table
from analysis.exhibits.panels import line
from analysis.exhibits.release.groups import NO_DATA, Axis, Basis
from analysis.exhibits.release.view import View
from analysis.index.series import on_scale_of
from analysis.models.families import family_of
from analysis.pipeline import DiscardsRun, IndexRun, Run
from analysis.recipe.text import to_dict
from analysis.trips.periods import Periods

_NAMES = {"index": "Relative index", "discards": "Discards", "landings": "Landings"}
_NOT_CHOICES = ("steps", "title", "earlier", "compare", "report", "labels", "units", "format")


def comparison_entries(runs: Sequence[Run]) -> list[Entry]:
    return [
        Entry("compared", "Analyses overlaid", partial(_overlay, runs)),
        Entry("compared-summary", "Analyses side by side", partial(_summary, runs)),
        Entry("compared-choices", "What differs between them", partial(_differences, runs)),
        Entry("compared-years", "Analyses year by year", partial(_by_year, runs)),
    ]


@dataclass(frozen=True, eq=False)
class _Aligned:
    """Each run's values on the periods of them all, as released."""

    years: Axis
    values: list[np.ndarray]
    cvs: list[np.ndarray]


def _titles(runs: Sequence[Run], view: View) -> list[str]:
    return [view.own(run.recipe.title) or "Untitled" for run in runs]


def _periods(run: Run) -> Periods:
    if isinstance(run, IndexRun):
        return run.index().periods
    if isinstance(run, DiscardsRun):
        return run.discards().logbook.periods
    years = run.columns()["year"]
    return Periods.of_years(int(years[0]), int(years[-1]))


def _aligned(runs: Sequence[Run], view: View) -> _Aligned:
    name, own = runs[0].table_name, [_periods(run) for run in runs]
    starts = {label: time for periods in own for label, time in zip(periods.labels, periods.times, strict=True)}
    labels = tuple(sorted(starts, key=starts.__getitem__))
    years = view.series(Periods(labels, np.array([starts[label] for label in labels]), own[0].word, own[0].per_year))

    def spread(column: str) -> list[np.ndarray]:
        known = [dict(zip(p.labels, run.columns()[column], strict=True)) for p, run in zip(own, runs, strict=True)]
        return [years.gaps([each.get(label, np.nan) for label in labels]) for each in known]

    values = spread(name)
    if name == "index":
        base = years.relative(values[0])
        values = [on_scale_of(base, each) for each in values]
    return _Aligned(years, values, [] if name == "landings" else spread("cv"))


def _overlay(runs: Sequence[Run], view: View) -> Chart:
    name, titles, found = runs[0].table_name, _titles(runs, view), _aligned(runs, view)
    marks = [line(found.years, values, f"{i + 1}. {titles[i]}", i) for i, values in enumerate(found.values)]
    scaled = " Each is rescaled to the first over the periods that they share." if name == "index" else ""
    panel = found.years.panel(marks, _NAMES[name])
    return chart(f"The analyses compared.{scaled}", f"A line for each of {listed(titles)}.", [panel], height=3.8)


def _by_year(runs: Sequence[Run], view: View) -> TableExhibit:
    titles, found = _titles(runs, view), _aligned(runs, view)
    columns = [(title, ".3f" if runs[0].table_name == "index" else ",.0f") for title in titles]
    if found.cvs:
        columns += [(f"CV, {title}", ".3f") for title in titles]
    rows = zip(found.years.cells, *found.values, *found.cvs, strict=True)
    return table("The results of each analysis.", [(found.years.name, ".0f"), *columns], rows, found.years.basis)


def _summary(runs: Sequence[Run], view: View) -> TableExhibit:
    found = _aligned(runs, view)
    rows: list[list[object]] = []
    for place, (title, values) in enumerate(zip(_titles(runs, view), found.values, strict=True)):
        change = ratio(values, found.values[0]) - 1
        if place and np.isfinite(change).any():
            worst = int(np.nanargmax(np.abs(change)))
            rows.append([title, np.nanmean(np.abs(change)), change[worst], found.years.cells[worst]])
        else:
            rows.append([title, None, None, None])
    columns = [("Analysis", ""), ("Mean change", ".1%"), ("Largest change", "+.1%"), ("In", ".0f")]
    caption, indices = "The analyses side by side, against the first.", [r for r in runs if isinstance(r, IndexRun)]
    if not indices:
        return table(caption, columns, rows, NO_DATA)
    columns += [("Family", ""), ("Trips", ",.0f"), ("Mean CV", ".3f"), ("df", ".0f"), ("AIC against the first", "+.1f")]
    for row, run, cv in zip(rows, indices, found.cvs, strict=True):
        fit, mean_cv = run.fit(), np.nanmean(cv) if np.isfinite(cv).any() else None
        row += [family_of(fit.model).label, len(fit.sample), mean_cv, fit.df, _aic_change(indices[0], run)]
    modelled = [run.modelled()[0] for run in indices]
    counted = Basis.for_all([view.total(trips, catches=False).hidden for trips in modelled])
    fitted = Basis.for_all([view.whole(trips).hidden for trips in modelled])
    note = (
        "AIC is compared only between models of the same catches on the same trips, with the same kind of likelihood."
    )
    return table(caption, columns, rows, [*[NO_DATA] * 4, counted, NO_DATA, NO_DATA, fitted], note=note)


def _aic_change(base: IndexRun, other: IndexRun) -> float | None:
    first, second = base.fit(), other.fit()
    kinds = {(family.whole_numbers or family.name) for family in (family_of(first.model), family_of(second.model))}
    same = np.array_equal(base.modelled()[0].rows, other.modelled()[0].rows) and np.array_equal(
        first.sample.catch, second.sample.catch
    )
    if "lognormal" in kinds:  # of log CPUE, and restricted where there are random terms
        same &= np.array_equal(first.sample.effort, second.sample.effort) and not (
            first.model.rate_random or second.model.rate_random
        )
    return (
        second.aic - first.aic
        if same and len(kinds) == 1 and first.aic is not None and second.aic is not None
        else None
    )


def _flattened(data: Mapping[str, object], path: str) -> Iterator[tuple[str, str]]:
    for key, value in data.items():
        if (not path and key in _NOT_CHOICES) or key == "steps":
            continue
        name = f"{path}{key.replace('_', ' ')}"
        if isinstance(value, dict):
            yield from _flattened(value, f"{name}: ")
        else:
            yield capital(name), listed(value, 30) if isinstance(value, list) else str(value)


def _choices(run: Run, view: View) -> dict[str, str]:
    choices = dict(_flattened(anonymous_recipe(run, view), ""))
    for name, chain in run.chains.items():
        table_name = f"{name.capitalize()}: " if len(run.chains) > 1 else ""
        for step in chain.steps:
            choices[table_name + step_sentence(step, view)] = "On" if step.enabled else "Off"
            details = to_dict(anonymous_step(step, view))
            unsaid: dict[str, object] = {
                key: details[key] for key in ("map", "limits", "min_share", "labels") if key in details
            }
            choices |= dict(_flattened(unsaid, f"{view.name(step.makes) if step.makes else step.label}: "))
        checksums = listed(run.source(file).checksum[:12] for file in chain.options.files)
        choices[f"{name.capitalize()}: checksums"] = checksums
    return choices


def _differences(runs: Sequence[Run], view: View) -> TableExhibit:
    choices = [_choices(run, view) for run in runs]
    keys = dict.fromkeys(key for each in choices for key in each)
    rows = [[key, *values] for key in keys if len(set(values := [each.get(key, "–") for each in choices])) > 1]
    columns = [("Choice", ""), *((title, "") for title in _titles(runs, view))]
    rows = rows or [["None, but for any order of steps", *[""] * len(runs)]]
    note = "A dash is the default, or a step that is absent."
    return table("The choices that differ between the analyses.", columns, rows, NO_DATA, note=note)
