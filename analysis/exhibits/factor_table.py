"""One table of the variables that the model could use, with their levels."""

from collections.abc import Sequence

import numpy as np

from analysis.basics.names import capital
from analysis.basics.wording import listed, number
from analysis.drawing import TableExhibit
from analysis.exhibits.entry import table
from analysis.exhibits.panels import with_tails_pooled
from analysis.exhibits.release.view import View
from analysis.models.fit import Fit
from analysis.steps import Step
from analysis.steps.levels import MapValues
from analysis.trips.trips import Trips

_MOST_LISTED = 14


def factor_table(fit: Fit, trips: Trips, names: Sequence[str], steps: Sequence[Step], view: View) -> TableExhibit:
    periods = trips.periods
    rows: list[list[object]] = [
        [capital(periods.word), len(trips.year.present()), f"{periods.labels[0]} to {periods.labels[-1]}", "Yes"]
    ]
    for name in names:
        if name in fit.sample.covariates:
            values = with_tails_pooled(trips, trips.numbers(name), view)
            low, high = np.nanpercentile(values, [5, 95])
            count, details = None, f"Continuous; nine trips in ten lie from {number(low)} to {number(high)}"
        else:
            count, details = len(trips.factor(name).present()), _levels(trips, name, steps, view)
        rows.append([view.heading(name), count, details, _use(fit, name)])
    columns = [("Variable", ""), ("Levels", ",.0f"), ("Details", ""), ("In the final model", "")]
    return table("The explanatory variables and their levels.", columns, rows, view.whole(trips))


def _levels(trips: Trips, name: str, steps: Sequence[Step], view: View) -> str:
    factor = trips.factor(name).present()
    if view.identifies(name):
        return "Not named"
    labels = [view.level(name, label) for label in factor.labels]
    if len(labels) > _MOST_LISTED:
        return f"{labels[0]} to {labels[-1]}"
    source = next((s.column for s in steps if s.enabled and isinstance(s, MapValues) and s.name == name), name)
    if source == name or view.identifies(source) or len(trips.factor(source).present()) > 3 * _MOST_LISTED:
        return "; ".join(labels)
    groups = []
    for code, label in enumerate(labels):
        members = [
            view.level(source, each) for each in trips.factor(source).take(factor.codes == code).present().labels
        ]
        plain = members == [label] or all(each[0].isdigit() for each in members)
        groups.append(label if plain else f"{label} ({listed(members, 60)})")
    return "; ".join(groups)


def _use(fit: Fit, name: str) -> str:
    parts = [part for part in fit.parts if any(name in fit.sample.split(term) for term in fit.model.terms_of(part))]
    if not parts:
        return "No"
    return "Yes" if len(parts) == len(fit.parts) else f"{capital(parts[0])} part"
