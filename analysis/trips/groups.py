"""Grouping a table's rows by some of its columns, and the fewest columns that do so."""

from collections.abc import Iterable, Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from analysis.basics.grouping import combine, count_combinations
from analysis.trips.looks import own_look
from analysis.trips.profile import Profiles

_MOST_TRIED = 10  # columns among which every small set is tried as a key


class Groups:
    """Finding a key tries many sets of the same columns, so their codes and counts are kept."""

    def __init__(self, columns: Profiles, most_rows: int | None = None) -> None:
        """With `most_rows`, only the first rows are grouped."""
        self.columns = columns
        self.rows = max((column.rows for column in columns.values()), default=0)
        if most_rows:
            self.rows = min(self.rows, most_rows)
        self._codes: dict[str, np.ndarray] = {}
        self._counts: dict[frozenset[str], int] = {}

    def codes(self, name: str) -> np.ndarray:
        """A code for each row, which may skip numbers; -1 for a blank."""
        if name not in self._codes:
            column = self.columns[name]
            if column.values is None:
                self._codes[name] = np.zeros(self.rows, np.int8)
            elif column.kind == "text":
                self._codes[name] = column.values.cat.codes.to_numpy()[: self.rows]
            elif column.whole and not column.blanks and column.within(0, 2 * self.rows):  # no need to hash them
                self._codes[name] = column.values.to_numpy()[: self.rows].astype(np.int32)
            else:
                self._codes[name] = pd.factorize(column.values.iloc[: self.rows])[0].astype(np.int32)
        return self._codes[name]

    def of_rows(self, names: Iterable[str]) -> np.ndarray:
        """The group of each row. A blank counts as a value."""
        return combine(map(self.codes, names), self.rows)[0]

    def count(self, names: Iterable[str]) -> int:
        chosen = frozenset(names)
        if chosen not in self._counts:
            self._counts[chosen] = count_combinations(map(self.codes, chosen), self.rows)
        return self._counts[chosen]

    def differs_within(self, name: str, key: Sequence[str]) -> bool:
        """Whether two rows with the same key have different values. A blank is not a different value."""
        if not self.columns[name].blanks:
            return self.count([*key, name]) > self.count(key)
        known = self.codes(name) >= 0
        groups, rows = self.of_rows(key)[known], int(known.sum())
        return combine([groups, self.codes(name)[known]], rows)[1] > combine([groups], rows)[1]

    def fewest(self, names: Sequence[str]) -> tuple[str, ...]:
        """The smallest set of these columns that makes as many groups as all of them do. Ids are preferred."""
        if not names:
            return ()
        ranked, most = sorted(names, key=self._preference), self.count(names)
        for size in (1, 2, 3):
            for chosen in combinations(ranked[:_MOST_TRIED], size):
                if self._makes(chosen, most):
                    return tuple(sorted(chosen, key=names.index))
        for name in reversed(ranked.copy()):
            rest = [other for other in ranked if other != name]
            if self._makes(rest, most):
                ranked = rest
        return tuple(sorted(ranked, key=names.index))

    def _preference(self, name: str) -> tuple[bool, bool, int]:
        column = self.columns[name]
        return column.blanks > 0, own_look(column) != "id", -column.distinct

    def _makes(self, names: Sequence[str], groups: int) -> bool:
        possible = np.prod([self.columns[name].distinct + 1.0 for name in names]) >= groups
        return bool(possible) and self.count(names) == groups
