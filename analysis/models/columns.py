"""A fitted part as one linear predictor: its fixed columns, then the levels of each random term."""

from collections.abc import Sequence

import numpy as np

from analysis.models.fit import Part
from analysis.models.mixed.random_terms import RandomEffect
from analysis.models.sample import Sample
from analysis.models.slots import Slots


def side_by_side(blocks: Sequence[Slots]) -> Slots:
    """The columns of each block after those of the one before."""
    starts = np.cumsum([0, *(block.width for block in blocks)])
    columns = [np.where(b.columns < 0, -1, b.columns + start) for b, start in zip(blocks, starts, strict=False)]
    return Slots(np.hstack(columns), np.hstack([block.values for block in blocks]), int(starts[-1]))


def no_columns(rows: int, width: int) -> Slots:
    """A block of zeros."""
    return Slots(np.empty((rows, 0), np.int32), np.empty((rows, 0)), width)


def level_keys(sample: Sample, term: str) -> np.ndarray:
    """Each row's level of a random term, numbered as in `RandomEffect.keys`."""
    key = np.zeros(len(sample), np.int64)
    for name in sample.factor_names([term]):
        key = key * len(sample.factors[name]) + sample.factors[name].codes
    return key


def indicators(keys: np.ndarray, fitted: np.ndarray) -> Slots:
    """A column for each fitted key. A row with another key has none."""
    if not len(fitted):
        return no_columns(len(keys), 0)
    places = np.minimum(np.searchsorted(fitted, keys), len(fitted) - 1)
    return Slots(np.where(fitted[places] == keys, places, -1)[:, None], np.ones((len(keys), 1)), len(fitted))


def random_columns(effect: RandomEffect, sample: Sample) -> Slots:
    return indicators(level_keys(sample, effect.term), effect.keys)


def effect_values(part: Part) -> np.ndarray:
    """The predicted effects, in the order of their columns."""
    return np.concatenate([np.zeros(0), *(effect.effects for effect in part.random)])


def effect_spreads(part: Part) -> np.ndarray:
    """The prior SD of each effect."""
    return np.concatenate([np.zeros(0), *(np.full(len(e.keys), np.sqrt(e.variance)) for e in part.random)])


def all_terms(part: Part) -> list[str]:
    """Fixed and random, with those that the model's options imply."""
    return [*(term.name for term in part.design.terms), *(effect.term for effect in part.random)]


def parameter_columns(part: Part, sample: Sample) -> Slots:
    """The derivative of the predictor in the coefficients, and in the effects each divided by its prior SD.

    On that scale the prior adds 1 to the information, and a variance of 0 needs no care.
    """
    slots = side_by_side([part.design.slots(sample), *(random_columns(effect, sample) for effect in part.random)])
    spreads = np.concatenate([np.ones(part.design.width), effect_spreads(part), [0]])
    return Slots(slots.columns, slots.values * spreads[slots.columns], slots.width)
