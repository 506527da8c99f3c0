"""The main result alone, as quickly as it can be had, and what a change did to it."""

from dataclasses import dataclass

import numpy as np

from analysis.basics.wording import counted, listed
from analysis.index.series import Index, on_scale_of, year_values
from analysis.models.spec import Model
from analysis.pipeline.base import Run
from analysis.pipeline.index import IndexRun

_NOTICEABLE = 0.005  # a smaller change would be printed as 0%


@dataclass(frozen=True, eq=False)
class Answer:
    """An index, a series of discards or a series of landings."""

    name: str  # index, discards or landings
    labels: tuple[str, ...]  # of the years, or other periods
    values: np.ndarray
    word: str = "year"
    lower: np.ndarray | None = None
    upper: np.ndarray | None = None

    @classmethod
    def of_index(cls, index: Index) -> "Answer":
        return cls("index", index.periods.labels, index.index, index.periods.word, index.lower, index.upper)

    def on(self, other: "Answer") -> np.ndarray:
        """These values in the other's periods. An index is also put on its scale, by the periods that they share."""
        known = dict(zip(self.labels, self.values.tolist(), strict=True))
        values = np.array([known.get(label, np.nan) for label in other.labels], float)
        return on_scale_of(other.values, values) if self.name == "index" else values


def answer_of(run: Run) -> Answer:
    """With its limits, but without waiting for a bootstrap."""
    if isinstance(run, IndexRun):
        return Answer.of_index(run.index() if run.recipe.space else run.estimate())
    columns = run.point_estimates()
    return Answer(run.table_name, tuple(map(str, columns["year"].tolist())), columns[run.table_name].astype(float))


def first_look(run: IndexRun, chosen: Model | None) -> Answer:
    """The index without limits. `chosen` are terms to use in place of a selection, which would take far longer."""
    if chosen is not None:
        run = IndexRun(run.recipe.changed(model=chosen, selection=None), run.sources, run.cache, run.monitor)
    fit = run.fit()
    return Answer("index", fit.sample.periods.labels, year_values(fit, run.monitor), fit.sample.periods.word)


def shift_in_words(before: Answer, after: Answer, cause: str) -> str:
    """Such as “Dropping half-day trips lowered 2003 by 8%.” It names the period that moved most."""
    earlier, effects = before.on(after), []
    shared = (earlier > 0) & np.isfinite(after.values)
    if shared.any():
        change = np.where(shared, after.values / np.where(shared, earlier, 1) - 1, 0)
        most = int(np.abs(change).argmax())
        if abs(change[most]) >= _NOTICEABLE:
            alike = shared.sum() > 1 and np.ptp(change[shared]) < _NOTICEABLE
            where = f"every {after.word}" if alike else after.labels[most]
            effects.append(f"{'raised' if change[most] > 0 else 'lowered'} {where} by {abs(change[most]):,.0%}")
    had, has = (_periods_with_values(each) for each in (before, after))
    for verb, periods in (("removed", [p for p in had if p not in has]), ("added", [p for p in has if p not in had])):
        if periods:
            effects.append(f"{verb} {listed(periods) if len(periods) < 3 else counted(len(periods), after.word)}")
    return f"{cause} {listed(effects) if effects else f'moved no {after.word} by as much as 1%'}."


def _periods_with_values(answer: Answer) -> dict[str, None]:
    return dict.fromkeys(label for label, value in zip(answer.labels, answer.values, strict=True) if np.isfinite(value))
