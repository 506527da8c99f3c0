"""The rules for years and levels whose coefficients would run to infinity."""

from collections.abc import Sequence

import numpy as np

from analysis.basics.grouping import first_rows
from analysis.basics.wording import counted, levels_of, listed
from analysis.errors import Notice, Remedy
from analysis.models.sample import Sample


def without_empty_levels(sample: Sample, terms: Sequence[str]) -> tuple[np.ndarray, list[Notice]]:
    """The rows whose year, and every level, had a positive trip."""
    kept, notices, positive = np.ones(len(sample), bool), [], np.flatnonzero(sample.positive)
    for name in sample.factor_names(terms):
        factor = sample.factors[name]
        empty = factor.take(positive).totals() == 0
        if not (empty.any() and (empty := empty & (factor.totals() > 0)).any()):
            continue
        kept &= ~empty[factor.codes]
        if name != sample.year_name:  # the index speaks for the years
            labels = factor.named(empty)
            text = (
                f"No positive trips in {levels_of(name, labels)}, so the index is not averaged over "
                f"{'it' if len(labels) == 1 else 'them'}, and those trips leave each part that has this factor."
            )
            notices.append(
                Notice(text, (Remedy(f"Merge {name} {labels[0]} into another level", "merge", (name, labels[0])),))
            )
    return kept, notices


def all_positive_years(sample: Sample, set_to_one: bool) -> tuple[np.ndarray, list[Notice]]:
    """The years that leave the binomial part: all if every trip is positive, and otherwise only with `set_to_one`."""
    year = sample.year
    sampled = year.totals() > 0
    certain = sampled & (year.totals(~sample.positive) == 0)
    if (certain == sampled).all():
        return certain, [Notice("Every trip is positive, so the binomial part is skipped.")]
    if not (set_to_one and certain.any()):
        return np.zeros(len(year), bool), []
    text = f"Every trip of {listed(year.named(certain), 40)} is positive, so the proportion is 1 there, with no error."
    return certain, [Notice(text)]


def softened_response(sample: Sample, terms: Sequence[str]) -> tuple[np.ndarray, list[Notice]]:
    """Presence, but half a trip short of certain in a level or cell of n trips that is all positive or all zero."""
    positive = sample.positive
    nudge, notices = np.zeros(len(sample)), []
    crossings = [term for term in terms if len(sample.factor_names([term])) > 1]
    for term in [*sample.factor_names(terms), *crossings]:
        cell, count = sample.crossing(sample.factor_names([term]))
        trips, hits = np.bincount(cell, sample.weight), np.bincount(cell, sample.weight * positive)
        first = first_rows(cell, count)
        for extreme, word in ((hits == trips, "positive"), (hits == 0, "zero")):
            if not extreme.any():
                continue
            nudge = np.maximum(nudge, (extreme * 0.5 / trips)[cell])
            cells = [sample.describe(term, row) for row in first[extreme]]
            if term in crossings:
                named = (", ".join(levels_of(name, [level]) for name, level in pairs) for pairs in cells)
                where = f"{counted(len(cells), 'cell')} of {term} ({listed((f'[{n}]' for n in named), 3)})"
            else:
                where = levels_of(term, [pairs[0][1] for pairs in cells])
            text = (
                f"In the binomial part, every trip in {where} is {word}. "
                "Half a trip is counted the other way, to keep the estimate finite."
            )
            notices.append(Notice(text))
    return np.where(positive, 1 - nudge, nudge), notices
