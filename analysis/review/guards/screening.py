"""A quick look at whether a column could move the index, so that only those that could are refitted."""

import numpy as np

from analysis.basics.grouping import ranks
from analysis.index.fleet import valued_years
from analysis.models.families import family_of
from analysis.models.fit import Fit

_BINS = 12
_RIDGE = 2.0  # holds back the effect of a level with next to no trips


def binned(values: np.ndarray) -> np.ndarray:
    """Codes for groups of about equal size; -1 for a blank."""
    known = np.isfinite(values)
    cuts = np.unique(np.quantile(values[known], np.linspace(0, 1, _BINS + 1)[1:-1]))
    return np.where(known, ranks(np.searchsorted(cuts, values).astype(float)), -1)


class Screen:
    """One Newton step from the fit for the year and a new factor, with the other terms held."""

    def __init__(self, fit: Fit) -> None:
        self.years, self.valued = len(fit.sample.year), valued_years(fit)
        self.scores = family_of(fit.model).scores(fit)

    def shift(self, codes: np.ndarray) -> float:
        """About the most that a year's log would move. `codes` has a level, or -1, for each modelled trip."""
        moves, levels = np.zeros(self.years), int(codes.max()) + 2
        for scores in self.scores:
            level, year = codes[scores.rows.rows] + 1, scores.rows.year.codes
            weight = np.abs(scores.curvature[:, 0, 0])
            table = np.bincount(year * levels + level, weight, self.years * levels).reshape(self.years, levels)
            shares = table / (table.sum(axis=0) + _RIDGE)  # of each level's information, in each year
            information = np.diag(table.sum(axis=1) + 1e-9) - shares @ table.T
            step = np.linalg.solve(information, -shares @ np.bincount(level, scores.score[:, 0], levels))
            moves += step - step[self.valued].mean()
        return float(np.abs(moves[self.valued]).max())
