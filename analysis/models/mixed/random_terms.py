"""Random terms, and the search over their variances."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import optimize, sparse

from analysis.errors import InputError, Remedy
from analysis.models.sample import Sample

MOST_CROSSED_LEVELS = 3000  # of all terms but the largest, which may have any number


@dataclass(frozen=True, eq=False)
class RandomEffect:
    term: str
    variance: float
    keys: np.ndarray
    effects: np.ndarray

    def predict(self, sample: Sample) -> np.ndarray:
        """Zero for a level that was not fitted."""
        keys = _keys(sample, self.term)
        places = np.minimum(np.searchsorted(self.keys, keys), len(self.keys) - 1)
        return np.where(self.keys[places] == keys, self.effects[places], 0)


@dataclass(frozen=True, eq=False)
class Grouping:
    term: str
    keys: np.ndarray
    codes: np.ndarray

    def __len__(self) -> int:
        return len(self.keys)

    def totals(self, values: np.ndarray) -> np.ndarray:
        return np.bincount(self.codes, values, len(self))

    @property
    def matrix(self) -> sparse.csr_array:
        rows = len(self.codes)
        return sparse.csr_array((np.ones(rows), self.codes, np.arange(rows + 1)), shape=(rows, len(self)))


def _keys(sample: Sample, term: str) -> np.ndarray:
    key = np.zeros(len(sample), np.int64)
    for name in sample.split(term):
        if name not in sample.factors:
            raise InputError(f"The random term {term} needs levels, but “{name}” is continuous. Bin it first.")
        key = key * len(sample.factors[name]) + sample.factors[name].codes
    return key


def groupings(sample: Sample, terms: Sequence[str]) -> list[Grouping]:
    """The largest first."""
    found = sorted(
        (Grouping(t, *np.unique(_keys(sample, t), return_inverse=True)) for t in terms), key=len, reverse=True
    )
    crossed = sum(map(len, found[1:]))
    if crossed > MOST_CROSSED_LEVELS or (found and crossed * len(found[0]) > 50_000_000):
        raise InputError(
            f"The random terms {found[0].term} and {found[1].term} both have very many levels. Keep one of them.",
            Remedy(f"Leave {found[1].term} out", "drop_term", (found[1].term,)),
        )
    return found


def in_order(effects: Sequence[RandomEffect], terms: Sequence[str]) -> tuple[RandomEffect, ...]:
    return tuple(sorted(effects, key=lambda effect: terms.index(effect.term)))


@dataclass(frozen=True, eq=False)
class VarianceScale:
    """Variances are searched as sqrt(levels) log(1 + variance x information per level): near quadratic, and 0 at 0."""

    information: np.ndarray
    root_levels: np.ndarray

    @classmethod
    def of(cls, groups: Sequence[Grouping], total_weight: float) -> "VarianceScale":
        levels = np.array([len(group) for group in groups], float)
        return cls(total_weight / levels, np.sqrt(levels))

    def position(self, variances: np.ndarray) -> np.ndarray:
        return np.log1p(variances * self.information) * self.root_levels

    def variances(self, position: np.ndarray) -> np.ndarray:
        return np.expm1(position / self.root_levels) / self.information

    def stretch(self, variances: np.ndarray) -> np.ndarray:
        return (variances + 1 / self.information) / self.root_levels

    @property
    def highest(self) -> np.ndarray:
        return 18 * self.root_levels


def minimize(
    cost: Callable[[np.ndarray], tuple[float, np.ndarray]], start: np.ndarray, low: np.ndarray, high: np.ndarray
) -> tuple[np.ndarray, bool]:
    """L-BFGS-B on parameters of about unit curvature. Convergence is judged by the gradient, not by its own report."""
    position = np.clip(start, low, high)
    for _ in range(3):
        options = {"maxiter": 300, "ftol": 1e-15, "gtol": 2e-5, "maxcor": 25}
        found = optimize.minimize(
            cost, position, jac=True, method="L-BFGS-B", bounds=optimize.Bounds(low, high), options=options
        )
        position = found.x
        if np.abs(np.clip(position - found.jac, low, high) - position).max() < 2e-3:
            return position, True
    return position, False
