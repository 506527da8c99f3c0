"""Integer codes for levels, and for combinations of them. Most of the speed comes from working on these."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd


@dataclass(frozen=True, eq=False)
class Factor:
    """A level for each row."""

    codes: np.ndarray  # positions in `labels`; -1 for a blank
    labels: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.labels)

    def take(self, rows: np.ndarray) -> "Factor":
        return Factor(self.codes[rows], self.labels)

    def totals(self, values: np.ndarray | None = None) -> np.ndarray:
        """The rows of each level, or their sum of `values`."""
        return np.bincount(self.codes + 1, values, minlength=len(self) + 1)[1:]

    def present(self) -> "Factor":
        """Without the levels that have no rows."""
        used = self.totals() > 0
        if used.all():
            return self
        renumbered = np.append(np.cumsum(used) - 1, -1)
        return Factor(renumbered[self.codes], self.named(used))

    def named(self, chosen: np.ndarray) -> tuple[str, ...]:
        """The labels of the levels for which `chosen` is true."""
        return tuple(self.labels[i] for i in np.flatnonzero(chosen))

    def per_row(self, by_level: np.ndarray, blank: object) -> np.ndarray:
        """From a value for each level to a value for each row."""
        return np.append(by_level, np.array([blank], by_level.dtype))[self.codes]


def ranks(values: np.ndarray) -> np.ndarray:
    """Codes for numbers, in their order; -1 for NaN."""
    if values.dtype.kind == "f" and len(values) and 0 <= values.min() <= values.max() < 1000:
        counts = values.astype(np.intp)
        if (counts == values).all():  # as catches usually are: no need to hash or sort them
            return _compact(counts, 1000)[0]
    return pd.factorize(values, sort=True)[0]


def combine(columns: Iterable[np.ndarray], rows: int) -> tuple[np.ndarray, int]:
    """A code for each distinct combination of the codes, sorted by the first column, and how many there are.

    A blank (-1) counts as a level of its own.
    """
    return _compact(*_packed(columns, rows))


def count_combinations(columns: Iterable[np.ndarray], rows: int) -> int:
    """How many `combine` would find. Sorting one number for each row is several times quicker than numbering them."""
    key = _packed(columns, rows)[0]
    key.sort()
    return int(np.count_nonzero(key[1:] != key[:-1])) + min(rows, 1)


def _packed(columns: Iterable[np.ndarray], rows: int) -> tuple[np.ndarray, int]:
    """One number for each row's codes, and a bound on those numbers."""
    key, span = np.zeros(0, np.int64), 1
    for codes in columns:
        size = int(codes.max(initial=0)) + 2
        if span == 1:
            key, span = np.add(codes, 1, dtype=np.int64), size
            continue
        if span * size > 2**62:
            key, span = _compact(key, span)
        key *= size
        key += codes
        key += 1
        span *= size
    return key if span > 1 else np.zeros(rows, np.int64), span


def _compact(key: np.ndarray, span: int) -> tuple[np.ndarray, int]:
    """Codes below `span`, renumbered in order without gaps, and how many there are."""
    if span > 8 * len(key) + 1000:
        codes, distinct = pd.factorize(key, sort=True)
        return codes, len(distinct)
    met = np.zeros(span, bool)
    met[key] = True
    places = np.cumsum(met)
    return (places - 1).take(key), int(places[-1])


def first_rows(codes: np.ndarray, count: int) -> np.ndarray:
    """The first row of each group."""
    first = np.zeros(count, np.intp)
    first[codes[::-1]] = np.arange(len(codes) - 1, -1, -1)
    return first


def group_quantiles(codes: np.ndarray, count: int, values: np.ndarray, percents: Iterable[float]) -> np.ndarray:
    """A row of percentiles for each group; NaN for a group with no values."""
    percents = list(percents)
    known = (codes >= 0) & np.isfinite(values)
    codes, values = codes[known], values[known]
    ordered = values[np.argsort(codes.astype(np.int16 if count < 2**15 else np.int64), kind="stable")]
    ends = np.cumsum(np.bincount(codes, minlength=count))
    found = np.full((count, len(percents)), np.nan)
    for group, part in enumerate(np.split(ordered, ends[:-1])):
        if len(part):
            found[group] = np.percentile(part, percents)
    return found


def ratio(top: np.ndarray, bottom: np.ndarray) -> np.ndarray:
    """NaN where there is nothing to divide by."""
    top, bottom = np.broadcast_arrays(np.asarray(top, float), np.asarray(bottom, float))
    return np.divide(top, bottom, out=np.full(top.shape, np.nan), where=bottom != 0)
