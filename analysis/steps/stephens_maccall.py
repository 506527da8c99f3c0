"""Trip selection by species composition (Stephens and MacCall 2004)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import expit

from analysis.basics.choices import option
from analysis.basics.grouping import combine, first_rows
from analysis.basics.names import Names
from analysis.basics.wording import listed
from analysis.errors import InputError, NotConvergedError, Notice, Remedy
from analysis.models.newton import covariance, maximize
from analysis.steps.base import Outcome, Step
from analysis.system.progress import Monitor
from analysis.trips.trips import Trips

THRESHOLDS = np.arange(1, 100) / 100


@dataclass(frozen=True, eq=False)
class Association:
    """The regression of the target's presence on that of the other species."""

    species: tuple[str, ...]
    shares: np.ndarray  # of trips with each species
    coefficients: np.ndarray
    errors: np.ndarray
    separated: np.ndarray  # always, or never, caught with the target
    probability: np.ndarray  # of each trip
    mismatch: np.ndarray  # |positive trips - trips above it|, for each of THRESHOLDS
    threshold: float


@dataclass(frozen=True, eq=False)
class _Predictors:
    species: tuple[str, ...]
    presence: np.ndarray  # species x trips
    any_other: np.ndarray  # whether each trip caught any other species, however rare
    notices: list[Notice]


class StephensMacCall(Step):
    label = "Stephens-MacCall trip selection"
    needs_catch = True

    op: Literal["stephens_maccall"] = "stephens_maccall"
    min_share: float = option(0.01, "Least share of trips", "Rarer species are not used as predictors.", ge=0, le=1)
    keep: Literal["target_only", "threshold", "positives"] = option(
        "target_only",
        "Keep",
        "Likely trips are those above the threshold. A trip that caught the target and nothing else cannot be judged. "
        "Keeping every positive trip selects on the response, and inflates the proportion positive.",
        labels={
            "threshold": "Only likely trips",
            "target_only": "Plus target-only trips",
            "positives": "All positives too",
        },
    )
    threshold: float | None = option(
        None, "Threshold", "Empty: the one at which as many trips are predicted positive as were.", gt=0, lt=1
    )
    exclude: tuple[str, ...] = option((), "Leave out", "Species whose rules changed over time, say.", "species")

    def apply(self, trips: Trips, monitor: Monitor) -> Outcome:
        predictors = self._predictors(trips, monitor)
        species, presence = predictors.species, predictors.presence
        positive, known = trips.positive, trips.catch >= 0
        if not 0 < positive.sum() < known.sum():
            raise InputError("Stephens-MacCall needs trips both with and without the target. Switch the step off.")
        coefficients, errors, probability = _regress(presence, positive, known, monitor)
        above = known.sum() - np.searchsorted(np.sort(probability[known]), THRESHOLDS, side="right")
        mismatch = np.abs(positive.sum() - above)
        threshold = self.threshold or float(THRESHOLDS[mismatch.argmin()])
        kept = probability > threshold
        if self.keep != "threshold":
            kept |= positive if self.keep == "positives" else positive & ~predictors.any_other
        together, met = (presence & positive).sum(axis=1), (presence & known).sum(axis=1)
        separated = (together == 0) | (together == met)
        names = [name for name, flag in zip(species, separated, strict=True) if flag]
        notices = predictors.notices + self._warnings(names, kept[positive], probability[positive] > threshold)
        detail = Association(
            species, presence.mean(axis=1), coefficients, errors, separated, probability, mismatch, threshold
        )
        return Outcome(trips.keep(kept), tuple(notices), {"threshold": threshold}, detail)

    def _predictors(self, trips: Trips, monitor: Monitor) -> _Predictors:
        if not trips.other_species:
            raise InputError(
                "Stephens-MacCall needs the other species: tick the species columns, or add a catch table.",
                Remedy("Choose the species", "go", ("data",)),
            )
        left_out = {trips.variable(name).name for name in self.exclude}
        columns, gaps, any_other = {}, [], np.zeros(len(trips), bool)
        for name in trips.other_species:
            monitor.check()
            catch = trips.numbers(name)
            caught = catch > 0
            any_other |= caught
            if name not in left_out and np.count_nonzero(caught) / len(trips) >= max(self.min_share, 1e-300):
                columns[name] = caught
                if blanks := np.count_nonzero(~(catch >= 0)):
                    gaps.append(f"{name} ({blanks:,})")
        if not columns:
            raise InputError(f"No other species is on {100 * self.min_share:g}% of the trips. Lower the least share.")
        text = (
            f"Stephens-MacCall took blank or negative catches as “not seen” for {listed(gaps)}. "
            "Leave out any species that was not recorded throughout."
        )
        return _Predictors(tuple(columns), np.array(list(columns.values())), any_other, [Notice(text)] if gaps else [])

    def _warnings(self, separated: list[str], kept: np.ndarray, likely: np.ndarray) -> list[Notice]:
        """`kept` and `likely` are of the positive trips."""
        texts = []
        if separated:
            texts.append(
                f"Stephens-MacCall: {listed(separated)} always or never came with the target. Trips with such a "
                "species have a probability of 1 or 0, and it has no finite coefficient."
            )
        if self.keep == "positives":
            texts.append(
                "Stephens-MacCall kept every positive trip, which selects on the response and can bias the index."
            )
        # The regression is as poor whichever trips are then kept, so each way of keeping them gets the warning.
        if (unlikely := 1 - likely.mean()) > 0.5:
            lost = 1 - kept.mean()
            if lost == unlikely:
                fate = f"dropped {lost:.0%} of the positive trips ({(~kept).sum():,} of {len(kept):,})"
            else:
                dropped = f"{lost:.0%}" if lost else "none"
                fate = f"found {unlikely:.0%} of the positive trips unlikely, and dropped {dropped}"
            texts.append(
                f"Stephens-MacCall {fate}: the other species say little about where the target is caught. "
                "Consider core vessels, a guild or targeting clusters."
            )
        return [Notice(text) for text in texts]

    def describe(self, names: Names) -> str:
        more = {
            "target_only": ", and those that caught it and nothing else",
            "threshold": "",
            "positives": ", and all that did catch it",
        }[self.keep]
        choices = [f"with a probability above {self.threshold:g}"] if self.threshold else []
        if self.exclude:
            choices.append(f"leaving out {listed(map(names.of, self.exclude))}")
        how = f" ({'; '.join(choices)})" if choices else ""
        return f"Kept the trips that the Stephens-MacCall method found likely to catch the target{how}{more}"


def _regress(
    presence: np.ndarray, positive: np.ndarray, known: np.ndarray, monitor: Monitor
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Logistic regression over the distinct species compositions: coefficients, errors and trips' probabilities."""
    packed = np.packbits(presence, axis=0).astype(np.int16)
    composition, count = combine(packed, len(positive))
    rows = np.vstack([np.ones(count, bool), presence[:, first_rows(composition, count)]]).T
    hits, tries = np.bincount(composition, positive, count), np.bincount(composition, known, count)
    blocks = [slice(start, start + 2048) for start in range(0, count, 2048)]  # each stays in the processor's cache
    matrices = [np.ascontiguousarray(rows[block], float) for block in blocks]

    def objective(parameters: np.ndarray, _: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        value, gradient, information = 0.0, np.zeros(rows.shape[1]), np.zeros((rows.shape[1],) * 2)
        for block, matrix in zip(blocks, matrices, strict=True):
            eta = matrix @ parameters[0]
            p = expit(eta)
            value += hits[block] @ eta - tries[block] @ np.logaddexp(0, eta)
            gradient += (hits[block] - tries[block] * p) @ matrix
            scaled = matrix * np.sqrt(tries[block] * p * (1 - p))[:, None]
            information += scaled.T @ scaled
        return np.array([value]), gradient[None], information[None]

    start = np.zeros((1, rows.shape[1]))
    start[0, 0] = np.log(hits.sum() / (tries.sum() - hits.sum()))
    best = maximize(objective, start, monitor)
    if not best.converged[0]:
        raise NotConvergedError("The Stephens-MacCall regression did not converge. Raise the least share of trips.")
    probability = expit(np.concatenate([matrix @ best.parameters[0] for matrix in matrices]))
    return best.parameters[0, 1:], np.sqrt(np.diag(covariance(best.information[0])))[1:], probability[composition]
