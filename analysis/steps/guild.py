"""Trip selection by a list of associated species."""

from typing import Literal

import numpy as np

from analysis.basics.choices import option
from analysis.basics.names import Names
from analysis.basics.wording import counted, listed
from analysis.errors import InputError, Notice
from analysis.steps.base import Outcome, Step
from analysis.system.progress import Monitor
from analysis.trips.trips import Trips


class Guild(Step):
    label = "Guild of associated species"
    needs_catch = True

    op: Literal["guild"] = "guild"
    species: tuple[str, ...] = option(..., "Guild", "Trips that caught the target or any of these stay.", "species")

    def apply(self, trips: Trips, monitor: Monitor) -> Outcome:
        if not self.species:
            raise InputError("Tick the species of the guild.")
        catches = np.array([trips.catch, *map(trips.numbers, self.species)])
        kept = np.count_nonzero(catches > 0, axis=0) > 0
        unknown = (~kept & np.isnan(catches).any(axis=0)).sum()
        text = (
            f"{counted(unknown, 'trip')} went that had a blank for some species of the guild and no catch of the rest."
        )
        return Outcome(trips.keep(kept), (Notice(text),) if unknown else ())

    def describe(self, names: Names) -> str:
        guild = listed(map(names.of, self.species), word="or") or "a species of its guild"
        return f"Kept trips that caught the target or {guild}"
