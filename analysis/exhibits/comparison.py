"""Analyses of one kind side by side. The first is the base."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from analysis.basics.grouping import ratio
from analysis.basics.wording import listed
from analysis.drawing import Chart, Line, Panel, TableExhibit
from analysis.exhibits.anonymous import anonymous_step
from analysis.exhibits.entry import Entry, chart, table, veiled, withheld
from analysis.exhibits.privacy import Privacy
from analysis.index.series import on_years
from analysis.models.families import family_of
from analysis.pipeline import IndexRun, Run
from analysis.recipe.common import BaseRecipe
from analysis.recipe.text import to_dict
from analysis.review.what_if import on_scale_of

_NAMES = {"index": "Relative index", "discards": "Discards", "landings": "Landings"}


def comparison_entries(runs: Sequence[Run]) -> list[Entry]:
    return [
        Entry("compared", "Analyses overlaid", partial(_overlay, runs)),
        Entry("compared-summary", "Analyses side by side", partial(_summary, runs)),
        Entry("compared-choices", "What differs between them", partial(_differences, runs)),
        Entry("compared-years", "Analyses year by year", partial(_by_year, runs)),
    ]


def _titles(runs: Sequence[Run], privacy: Privacy) -> list[str]:
    return [privacy.scrub_free(run.recipe.title) or "Untitled" for run in runs]


def _aligned(runs: Sequence[Run], column: str) -> tuple[np.ndarray, list[np.ndarray]]:
    tables = [run.columns() for run in runs]
    years = np.unique(np.concatenate([columns["year"] for columns in tables]))
    series = [on_years(years, columns["year"], columns[column]) for columns in tables]
    return years, [on_scale_of(series[0], values) for values in series] if column == "index" else series


def _overlay(runs: Sequence[Run], privacy: Privacy) -> Chart:
    name, titles = runs[0].table_name, _titles(runs, privacy)
    years, series = _aligned(runs, name)
    marks = [
        Line(years, veiled(values, privacy.among_years(years)), f"{i + 1}. {titles[i]}", i)
        for i, values in enumerate(series)
    ]
    scaled = " Each is rescaled to the first over their common years." * (name == "index")
    panel = Panel(marks, "Year", _NAMES[name], whole_x=True, from_zero=True)
    return chart(
        f"The analyses compared.{scaled}", f"A line by year for each of {listed(titles)}.", [panel], height=3.8
    )


def _by_year(runs: Sequence[Run], privacy: Privacy) -> TableExhibit:
    name, titles = runs[0].table_name, _titles(runs, privacy)
    years, series = _aligned(runs, name)
    columns = [(title, ".3f" if name == "index" else ",.0f") for title in titles]
    if name != "landings":
        series += _aligned(runs, "cv")[1]
        columns += [(f"CV, {title}", ".3f") for title in titles]
    rows = [
        [year, *withheld(values, hidden)]
        for year, hidden, *values in zip(years, privacy.among_years(years), *series, strict=True)
    ]
    return table("The analyses compared year by year.", [("Year", ".0f"), *columns], rows)


def _summary(runs: Sequence[Run], privacy: Privacy) -> TableExhibit:
    years, series = _aligned(runs, runs[0].table_name)
    rows: list[list[Any]] = []
    for place, (title, values) in enumerate(zip(_titles(runs, privacy), series, strict=True)):
        change = veiled(ratio(values, series[0]) - 1, privacy.among_years(years))
        worst = int(np.nanargmax(np.abs(change))) if place and np.isfinite(change).any() else None
        rows.append(
            [title, *([None] * 3 if worst is None else [np.nanmean(np.abs(change)), change[worst], years[worst]])]
        )
    columns, note = [("Analysis", ""), ("Mean change", ".1%"), ("Largest change", "+.1%"), ("In", ".0f")], ""
    indices = [run for run in runs if isinstance(run, IndexRun)]
    if indices:
        columns += [
            ("Family", ""),
            ("Trips", ",.0f"),
            ("Mean CV", ".3f"),
            ("df", ".0f"),
            ("AIC against the first", "+.1f"),
        ]
        note = (
            "AIC is compared only between models of the same catches on the same trips, with the "
            "same kind of likelihood."
        )
    for row, run in zip(rows, indices, strict=False):
        fit, cv = run.fit(), run.index().cv
        row += [
            family_of(fit.model).label,
            len(fit.sample),
            np.nanmean(cv) if np.isfinite(cv).any() else None,
            fit.df,
            _aic_change(indices[0], run),
        ]
    return table("The analyses side by side, against the first.", columns, rows, note=note)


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


def _choices(recipe: BaseRecipe, runs_chains: Mapping[str, Any], privacy: Privacy) -> dict[str, str]:
    def flattened(data: Mapping[str, Any], path: str) -> Iterator[tuple[str, str]]:
        for key, value in data.items():
            if isinstance(value, dict):
                yield from flattened(value, f"{path}{key}.")
            elif key not in ("steps", "title", "earlier", "compare") and path != "report.":
                yield path + key, privacy.scrub_free(listed(value, 30) if isinstance(value, list) else str(value))

    choices = dict(flattened(to_dict(recipe), ""))
    for name, chain in runs_chains.items():
        for step in chain.steps:
            state = "On" if step.enabled else "Off"
            choices[f"{name.capitalize()}: " * (len(runs_chains) > 1) + anonymous_step(step, privacy).sentence()] = (
                state
            )
            details = {
                key: value
                for key, value in to_dict(anonymous_step(step, privacy)).items()
                if key in ("map", "limits", "min_share", "labels")
            }
            choices |= dict(flattened(details, f"{step.makes or step.op}."))
        choices[f"{name} checksums"] = listed(chain.run.source(file).checksum[:12] for file in chain.options.files)
    return choices


def _differences(runs: Sequence[Run], privacy: Privacy) -> TableExhibit:
    choices = [_choices(run.recipe, run.chains, privacy) for run in runs]
    keys = dict.fromkeys(key for each in choices for key in each)
    rows = [[key, *values] for key in keys if len(set(values := [each.get(key, "–") for each in choices])) > 1]
    columns = [("Choice", ""), *((title, "") for title in _titles(runs, privacy))]
    return table(
        "The choices that differ between the analyses.",
        columns,
        rows or [["None, but for any order of steps", *[""] * len(runs)]],
        note="A dash is the default, or a step that is absent.",
    )
