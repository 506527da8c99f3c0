"""When a value rests on too few vessels, or too much on one."""

from dataclasses import dataclass

import numpy as np

from analysis.basics.grouping import combine, first_rows
from analysis.errors import InputError
from analysis.trips.trips import Trips


def known_catch(trips: Trips) -> np.ndarray | None:
    """None while the catch is yet to be chosen, or to be made by a step."""
    try:
        return np.where(trips.catch > 0, trips.catch, 0.0)
    except InputError:
        return None


@dataclass(frozen=True, eq=False)
class Fleet:
    """For each row, its vessel (-1 for a blank, which is no vessel) and its catch (0 where unknown)."""

    vessel: np.ndarray
    catch: np.ndarray | None  # None for values that say nothing of the catch

    def without_catch(self) -> "Fleet":
        return Fleet(self.vessel, None)


@dataclass(frozen=True)
class VesselRule:
    least: int = 0  # vessels behind any value that is shown
    dominance: float | None = None  # the largest share of a value's catch that one vessel may have

    @property
    def withholds(self) -> bool:
        return self.least > 1 or self.dominance is not None

    def fails(self, fleet: Fleet, codes: np.ndarray, count: int) -> np.ndarray:
        """The groups of rows that may not be shown. A group with no rows gives nothing away."""
        pair, pairs = combine([codes, fleet.vessel], len(codes))
        first = first_rows(pair, pairs)
        group, named = codes[first] + 1, fleet.vessel[first] >= 0  # of each pair; group 0 is for rows in none

        def too_few(present: np.ndarray) -> np.ndarray:
            has_rows = np.bincount(group, present, count + 1) > 0
            return has_rows & (np.bincount(group, present & named, count + 1) < self.least)

        failing = too_few(np.ones(pairs, bool))
        if fleet.catch is not None:
            catch = np.bincount(pair, fleet.catch, pairs)
            failing |= too_few(catch > 0)  # the catch would be those few vessels' alone
            if self.dominance is not None:
                largest = np.zeros(count + 1)
                np.maximum.at(largest, group[named], catch[named])
                failing |= largest > self.dominance * np.bincount(group, catch, count + 1)
        return failing[1:]

    def reason(self) -> str:
        """Ends the sentence “A value is withheld if …”."""
        few = f"fewer than {self.least} vessels contributed to it"
        if self.dominance is None:
            return few
        large = f"one vessel made more than {100 * self.dominance:g}% of its catch"
        return f"{few}, or if {large}" if self.least > 1 else large
