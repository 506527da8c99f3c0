"""What a mark's points or a column's cells rest on; and trips in groups, with the sums that may be shown."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from analysis.basics.grouping import Factor, group_quantiles, ratio
from analysis.drawing import Mark, Panel
from analysis.drawing.behind import Behind
from analysis.trips.trips import Trips

_NONE = np.zeros(0, np.intp)


@dataclass(frozen=True, eq=False)
class Basis(Behind):
    """The view's verdict on each point or cell. Only a View makes one, and nothing is released without it."""

    hidden: np.ndarray  # for each point, or a single value for them all
    failing: np.ndarray  # those of them that fail the rule themselves; the rest would give others away

    @classmethod
    def for_all(cls, hidden: ArrayLike = False, failing: ArrayLike | None = None) -> "Basis":
        """A verdict that does not say which trips are behind it."""
        own = hidden if failing is None else failing
        return cls("", _NONE, _NONE, _NONE, np.asarray(hidden, bool), np.asarray(own, bool))

    def at(self, places: ArrayLike) -> "Basis":
        """For a mark or a column that has only some of the points, or has them in another order."""
        if not self.hidden.ndim:
            return self
        groups = self.groups[np.asarray(places)] if len(self.groups) else _NONE
        chosen = np.asarray(places)
        return replace(self, groups=groups, hidden=self.hidden[chosen], failing=self.failing[chosen])

    def also(self, other: "Basis") -> "Basis":
        """For values that rest on both."""
        return replace(self, hidden=self.hidden | other.hidden, failing=self.failing | other.failing)

    def then(self, other: "Basis") -> "Basis":
        """With one more point, such as the last row of a table, which holds the totals."""
        groups = np.append(self.groups, -1) if len(self.groups) else _NONE
        hidden, failing = np.append(self.hidden, other.hidden), np.append(self.failing, other.failing)
        return replace(self, groups=groups, hidden=hidden, failing=failing)


NO_DATA = Basis.for_all()  # for the analyst's choices, published figures, and lines that come from a formula


@dataclass(frozen=True, eq=False)
class Axis:
    """Periods or levels along x. Periods keep their places on a number line."""

    name: str
    labels: Sequence[str]
    x: np.ndarray
    basis: Basis
    spacing: float = 0.0  # between periods; 0 for levels

    @property
    def hidden(self) -> np.ndarray:
        return self.basis.hidden

    @property
    def cells(self) -> list[int | str]:
        """The labels, for a table's first column. Plain years are numbers."""
        return [int(x) for x in self.x] if self._plain_years else list(self.labels)

    @property
    def bar_width(self) -> float:
        return 0.8 * (self.spacing or 1)

    @property
    def _plain_years(self) -> bool:
        return bool(self.spacing) and all(label == f"{x:g}" for label, x in zip(self.labels, self.x, strict=True))

    def gaps(self, values: ArrayLike) -> np.ndarray:
        """The values, with NaN for those that are withheld."""
        return np.where(self.hidden, np.nan, np.asarray(values, float))

    def relative(self, values: np.ndarray) -> np.ndarray:
        """A series with a mean of 1, rescaled to the values that are shown: or the mean would give the others away."""
        shown = self.gaps(values)
        if not self.hidden.any() or not (shown > 0).any():
            return shown
        return shown / shown[shown > 0].mean()

    def panel(self, marks: Sequence[Mark], y_label: str, title: str = "", from_zero: bool = True) -> Panel:
        panel = Panel(marks, self.name, y_label, title, from_zero=from_zero)
        if not self.spacing:
            return replace(panel, x_levels=self.labels)
        if self._plain_years:
            return replace(panel, whole_x=True)
        return replace(panel, x_names=list(zip(self.x.tolist(), self.labels, strict=True)))


@dataclass(frozen=True, eq=False, kw_only=True)
class Groups(Axis):
    """Trips in groups. Every statistic has a value for each group, and NaN where the group is withheld."""

    trips: Trips
    factor: Factor

    def __len__(self) -> int:
        return len(self.factor)

    def count(self) -> np.ndarray:
        return self.gaps(self.factor.totals())

    def positives(self) -> np.ndarray:
        return self.total(self.trips.positive)

    def total(self, values: np.ndarray) -> np.ndarray:
        """Of a value for each trip. NaN is passed over, here and below."""
        return self.gaps(self.factor.totals(np.where(np.isfinite(values), values, 0)))

    def mean(self, values: np.ndarray) -> np.ndarray:
        return ratio(self.total(values), self.factor.totals(np.isfinite(values)))

    def quantiles(self, values: np.ndarray) -> np.ndarray:
        """A row for each group, as Boxes takes them."""
        found = group_quantiles(self.factor.codes, len(self), values, (5, 25, 50, 75, 95))
        return np.where(self.hidden[:, None], np.nan, found)

    @property
    def share_withheld(self) -> float:
        """Of the trips."""
        sizes = self.factor.totals()
        return float(sizes[self.hidden].sum() / max(sizes.sum(), 1))


@dataclass(frozen=True, eq=False)
class Grid:
    """Trips by two groupings at once."""

    rows: Groups
    columns: Groups  # of the trips in the rows that are shown, so that each is a whole
    cells: Groups  # row after row

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)

    def column(self, place: int) -> Basis:
        return self.cells.basis.at(np.arange(len(self.rows)) * len(self.columns) + place)

    def row(self, place: int) -> Basis:
        return self.cells.basis.at(place * len(self.columns) + np.arange(len(self.columns)))
