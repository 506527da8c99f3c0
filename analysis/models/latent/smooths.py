"""Penalised cubic regression splines (Wood 2017, section 5.3), as blocks of independent effects.

The curve is a natural or periodic cubic spline through its values at the knots, and its penalty is the integral of its
squared second derivative. In the penalty's eigenvectors, scaled, that is a sum of squares, so the coefficients are
independent effects with one variance. What is not penalised is left out: the constant, and the straight line unless
the curve is cyclic. Those are fixed effects.
"""

import re
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.interpolate import CubicSpline, PPoly

from analysis.models.latent.blocks import Block, Independent, LogVariance

BASIS_SIZE = 10


@dataclass(frozen=True, eq=False)
class SmoothBasis:
    """Its columns have mean 0 over the values that it was made from, and no straight-line trend unless cyclic."""

    knots: np.ndarray
    cyclic: bool
    curves: PPoly | None  # every column, as one piecewise cubic; None if there are too few values to bend

    @classmethod
    def of(
        cls,
        values: np.ndarray,
        size: int = BASIS_SIZE,
        cyclic: bool = False,
        period: tuple[float, float] | None = None,
    ) -> "SmoothBasis":
        """`size` knots at quantiles of the distinct values. A cyclic curve joins at `period`, or else at their ends."""
        distinct = np.unique(values)
        if cyclic and len(distinct) > 1:
            start, end = period or (distinct[0], distinct[-1])
            distinct = np.unique(np.append(start + (distinct - start) % (end - start), [start, end]))
        if len(distinct) < 3:
            return cls(distinct, cyclic, None)
        knots = np.quantile(distinct, np.linspace(0, 1, min(max(size, 3), len(distinct))))
        heights = _penalised_heights(knots, cyclic)
        columns = cls(knots, cyclic, _through(knots, heights, cyclic)).at(values)
        heights -= columns.mean(axis=0)
        if not cyclic:
            centred = values - values.mean()
            heights -= np.outer(knots - values.mean(), centred @ columns / (centred @ centred))
        # With a variance of 1, the curve has a mean square of 1 at the knots, whatever the unit of the values.
        heights /= np.sqrt((heights**2).sum() / len(knots))
        return cls(knots, cyclic, _through(knots, heights, cyclic))

    @property
    def width(self) -> int:
        return 0 if self.curves is None else self.curves.c.shape[2]

    @property
    def ends(self) -> tuple[float, float]:
        return float(self.knots[0]), float(self.knots[-1])

    def at(self, values: np.ndarray) -> np.ndarray:
        """A row for each value. Beyond its ends the curve repeats if it is cyclic, and otherwise goes on straight."""
        if self.curves is None:
            return np.zeros((len(values), 0))
        if self.cyclic:
            return self.curves(values)
        inside = np.clip(values, *self.ends)
        columns = self.curves(inside)
        beyond = np.flatnonzero(values != inside)
        columns[beyond] += self.curves(inside[beyond], 1) * (values - inside)[beyond, None]
        return columns


def _through(knots: np.ndarray, heights: np.ndarray, cyclic: bool) -> PPoly:
    return CubicSpline(knots, heights, bc_type="periodic" if cyclic else "natural")


def _penalised_heights(knots: np.ndarray, cyclic: bool) -> np.ndarray:
    """Knots x columns: the values at the knots of curves whose penalty matrix is the identity."""
    free = len(knots) - 1 if cyclic else len(knots)
    unit = np.eye(free)[np.arange(len(knots)) % free]
    scaled = (knots - knots[0]) / (knots[-1] - knots[0])
    # The second derivative is straight between knots, so its square is integrated exactly.
    bends, gaps = _through(scaled, unit, cyclic)(scaled, 2), np.diff(scaled)[:, None]
    left, right = bends[:-1], bends[1:]
    root = np.vstack([np.sqrt(gaps) * (left + right) / 2, np.sqrt(gaps / 12) * (right - left)])
    _, sizes, directions = np.linalg.svd(root, full_matrices=False)
    penalised = len(knots) - 2
    heights = directions[:penalised].T / sizes[:penalised]
    return heights[np.arange(len(knots)) % free, ::-1].copy()


def smooth(
    name: str, basis: SmoothBasis, values: np.ndarray, predictor: int = 0, rows: np.ndarray | None = None
) -> Block:
    """The wiggly part of a curve. With the mask `rows`, it is the curve of one level of a factor, and 0 elsewhere."""
    # From a stiff curve, a search could miss a short wiggle and end at the straight line.
    precision = Independent(LogVariance(first=300))
    if rows is None:
        return Block(name, basis.at(values), predictor, precision)
    entries = basis.at(values[rows]).ravel()
    columns = np.tile(np.arange(basis.width), np.count_nonzero(rows))
    starts = np.append(0, np.cumsum(rows)) * basis.width
    matrix = sparse.csr_array((entries, columns, starts), shape=(len(values), basis.width))
    return Block(name, matrix, predictor, precision)


@dataclass(frozen=True)
class _Cycle:
    words: str  # a pattern for the words of a column's name
    length: float
    least: float  # the values that such a column can hold
    most: float


_CYCLES = (
    _Cycle(r"months?|mon|mo|mm|mes|mois|monat|maand", 12, 0, 13),
    _Cycle(r"quarter|qtr|trimestre", 4, 0, 5),
    _Cycle(r"weekday|dow|wday|dayofweek", 7, 0, 7),
    _Cycle(r"weeks?|wk|woy|semana|semaine|woche", 365.25 / 7, 0, 54),
    _Cycle(r"doy|yday|jday|julian|dayofyear|yearday", 365.25, 0, 367),
    _Cycle(r"hours?|hr|hh|tod|time|hora|heure|stunde", 24, 0, 24),
    _Cycle(r"degrees?|deg|direction|dir|bearing|heading|angle|azimuth|course", 360, -180, 360),
    _Cycle(r"lon|long|longitude", 360, -180, 360),
)


def natural_period(name: str, values: np.ndarray) -> tuple[float, float] | None:
    """Where a month, week, day of the year, hour or angle comes round again, judged by its name and its values."""
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold())
    words.append("".join(words))
    low, high = float(values.min()), float(values.max())
    for cycle in _CYCLES:
        if any(re.fullmatch(cycle.words, word) for word in words) and cycle.least <= low and high <= cycle.most:
            return _placed(cycle.length, low)
    if high > 31 and low >= 0 and high <= 367 and {"day", "dia", "día", "jour", "tag"} & set(words):
        return _placed(365.25, low)
    # Without a telling name, whole numbers that run right round a calendar or a clock.
    whole = bool((values == np.round(values)).all())
    for length, firsts, lasts in ((12, (1,), (12,)), (24, (0,), (23,)), (365.25 / 7, (1,), (52, 53))):
        if whole and low in firsts and high in lasts:
            return _placed(length, low)
    return None


def _placed(length: float, low: float) -> tuple[float, float]:
    """Months 1 to 12 run from 0.5 to 12.5, hours from 0 to 24, and signed angles from -180 to 180."""
    if low < 0:
        return -length / 2, length / 2
    start = 0.0 if low < 0.5 or length in (24, 360) else 0.5
    return start, start + length
