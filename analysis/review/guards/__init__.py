"""Guards: a fit can be right and the model wrong, so try what a reviewer would, and say only what moves the index.

`trials` lists the changes to try, `screening` picks the columns worth a refit, and `comparison` decides whether a
change moved the index by more than 10% and by more than noise.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from analysis.basics.wording import listed
from analysis.index.estimate import Estimate
from analysis.models.fit import Fit
from analysis.review.guards.comparison import Baseline, compare
from analysis.review.guards.guard import Guard, Trial
from analysis.review.guards.trials import trials
from analysis.steps import Step
from analysis.system import parallel
from analysis.system.progress import Monitor
from analysis.trips.trips import Trips

__all__ = ["Guard", "Trial", "run_guards"]

_ALIKE = 0.95  # two shifts that correlate this well tell one story


def run_guards(
    fit: Fit,
    estimate: Estimate,
    trips: Trips,
    steps: Sequence[Step],
    monitor: Monitor,
    spatial: bool = False,
    wanted: Callable[[Trial], bool] | None = None,
) -> tuple[Guard, ...]:
    """The largest shift first. `estimate` is the fit's robust one, and `trips` are the modelled trips.

    For a `spatial` model the fit is the one without its fields, so only changes that fields cannot stand for are tried.
    `wanted` narrows the trials further.
    """
    base, quiet = Baseline.of(fit, estimate), monitor.quiet()
    if base.ok.sum() < 2:
        return ()
    monitor.report("Trying what a reviewer would", 0)
    changes, found = list(filter(wanted, trials(base, trips, steps, quiet, spatial))), []
    for done, guard in enumerate(parallel.each_fit(lambda trial: compare(base, trial, quiet), changes), 1):
        monitor.report("Trying what a reviewer would", done / len(changes))
        if guard:
            found.append(guard)
    return _folded(sorted(found, key=lambda guard: -abs(guard.largest)), base.index)


def _folded(guards: list[Guard], index: np.ndarray) -> tuple[Guard, ...]:
    """Columns that stand for one another, as a latitude and an area do, get one warning between them."""
    kept: list[Guard] = []
    others: dict[int, list[str]] = {}
    for guard in guards:
        twins = [place for place, other in enumerate(kept) if _tell_one_story(guard, other, index)]
        if twins:
            others.setdefault(twins[0], []).append(f"“{guard.column}”")
        else:
            kept.append(guard)
    for place, names in others.items():
        kept[place] = replace(
            kept[place], text=f"{kept[place].text} Adding {listed(names, word='or')} does much the same."
        )
    return tuple(kept)


def _tell_one_story(guard: Guard, other: Guard, index: np.ndarray) -> bool:
    if guard.kind != "column" or other.kind not in ("column", "effort"):
        return False
    shared = (guard.values > 0) & (other.values > 0) & (index > 0)
    first, second = (np.log(each.values[shared] / index[shared]) for each in (guard, other))
    return bool(shared.sum() > 3 and np.ptp(first) and np.ptp(second) and np.corrcoef(first, second)[0, 1] > _ALIKE)
