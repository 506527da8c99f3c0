"""A fitted part as one linear predictor: its fixed columns, then the effects of its random and smooth terms."""

from collections.abc import Container, Sequence

import numpy as np

from analysis.models.fit import Part
from analysis.models.sample import Sample
from analysis.models.slots import Slots
from analysis.models.smooths import Smooth, level_keys, places_among


def side_by_side(blocks: Sequence[Slots]) -> Slots:
    """The columns of each block after those of the one before."""
    shape = (len(blocks[0]), sum(block.columns.shape[1] for block in blocks))
    columns, values = np.empty(shape, np.int32), np.empty(shape)  # filled in place: a million rows must not be copied
    slot, start = 0, 0
    for block in blocks:
        span = slice(slot, slot + block.columns.shape[1])
        columns[:, span], values[:, span] = block.columns, block.values
        columns[:, span] += np.int32(start) * (block.columns >= 0)
        slot, start = span.stop, start + block.width
    return Slots(columns, values, start)


def no_columns(rows: int, width: int) -> Slots:
    """A block of zeros."""
    return Slots(np.empty((rows, 0), np.int32), np.empty((rows, 0)), width)


def indicators(keys: np.ndarray, fitted: np.ndarray) -> Slots:
    """A column for each fitted key. A row with another key has none."""
    return Slots(places_among(keys, fitted)[:, None], np.ones((len(keys), 1)), len(fitted))


def effect_columns(part: Part, sample: Sample, terms: Container[str] | None = None) -> Slots:
    """The columns of every effect; zero for all terms but `terms`, if those are given."""
    return side_by_side([no_columns(len(sample), 0), *effect_blocks(part, sample, terms)])


def effect_blocks(part: Part, sample: Sample, terms: Container[str] | None = None) -> list[Slots]:
    """The same, term by term."""
    blocks = []
    for effect in part.penalised:
        if terms is not None and effect.term not in terms:
            blocks.append(no_columns(len(sample), len(effect.effects)))
        elif isinstance(effect, Smooth):
            blocks.append(effect.columns(sample))
        else:
            blocks.append(indicators(level_keys(sample, effect.term), effect.keys))
    return blocks


def effect_values(part: Part) -> np.ndarray:
    """The predicted effects, in the order of their columns."""
    return np.concatenate([np.zeros(0), *(effect.effects for effect in part.penalised)])


def effect_spreads(part: Part) -> np.ndarray:
    """The prior SD of each effect."""
    random = [np.full(len(effect.keys), effect.variance) for effect in part.random]
    smooths = [np.repeat(smooth.variances, smooth.basis.width) for smooth in part.smooths]
    return np.sqrt(np.concatenate([np.zeros(0), *random, *smooths]))


def all_terms(part: Part) -> list[str]:
    """Fixed, smooth and random, with those that the model's options imply."""
    return [*(term.name for term in part.design.terms), *(effect.term for effect in part.random)]


def parameter_columns(part: Part, sample: Sample) -> Slots:
    """The derivative of the predictor in the coefficients, and in the effects each divided by its prior SD.

    On that scale the prior adds 1 to the information, and a variance of 0 needs no care.
    """
    slots = side_by_side([part.design.slots(sample), *effect_blocks(part, sample)])
    spreads = np.concatenate([np.ones(part.design.width), effect_spreads(part), [0]])
    np.multiply(slots.values, spreads[slots.columns], out=slots.values)
    return slots
