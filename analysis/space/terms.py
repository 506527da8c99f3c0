"""The random and smooth terms of a spatial model, each with its design on any rows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from analysis.models.blocks import PartBlocks
from analysis.models.columns import indicators
from analysis.models.latent import Block, SmoothBasis, smooth
from analysis.models.latent.blocks import Matrix
from analysis.models.sample import Sample
from analysis.models.smooths import level_keys


@dataclass(frozen=True, eq=False)
class LatentTerm:
    """A random term, or one curve of a smooth term."""

    term: str  # as the model states it
    block: Block  # on the rows that are fitted
    at: Callable[[Sample], Matrix]  # the block's design on other rows
    is_smooth: bool = False


def latent_terms(rows: Sample, fixed: Sequence[str], random: Sequence[str]) -> list[LatentTerm]:
    """Of a part that is fitted to these rows."""
    stated = PartBlocks(rows, fixed, random)
    terms = [
        LatentTerm(group.term, block, partial(_intercepts, group.term, group.keys))
        for group, block in zip(stated.groups, stated.blocks, strict=False)
    ]
    for curves in stated.curves:
        for key, block in zip(curves.keys, curves.blocks, strict=True):
            at = partial(_curve, curves.term, curves.column, curves.basis, key)
            terms.append(LatentTerm(curves.term, block, at, is_smooth=True))
    return terms


def _intercepts(term: str, keys: np.ndarray, rows: Sample) -> Matrix:
    """A level that was not fitted has the effect 0."""
    return indicators(level_keys(rows, term), keys).matrix


def _curve(term: str, column: str, basis: SmoothBasis, key: int, rows: Sample) -> Matrix:
    own = level_keys(rows, term) == key
    return smooth(term, basis, rows.covariates[column].values, rows=None if own.all() else own).matrix
