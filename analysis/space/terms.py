"""The random and smooth terms of a spatial model, each with its design on any rows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from analysis.models.columns import indicators, level_keys
from analysis.models.latent.blocks import Block, Matrix
from analysis.models.mixed.random_terms import groupings
from analysis.models.sample import Sample


@dataclass(frozen=True, eq=False)
class LatentTerm:
    term: str  # as the model states it
    block: Callable[[Sample], Block]  # on any rows
    is_smooth: bool = False

    def at(self, rows: Sample) -> Matrix:
        return self.block(rows).matrix


def latent_terms(rows: Sample, fixed: Sequence[str], random: Sequence[str]) -> list[LatentTerm]:
    """Of a part that is fitted to these rows."""
    keys = {group.term: group.keys for group in groupings(rows, random)}
    return [LatentTerm(term, partial(_intercepts, term, keys[term])) for term in random]


def _intercepts(term: str, keys: np.ndarray, rows: Sample) -> Block:
    """A level that was not fitted has the effect 0."""
    return Block(term, indicators(level_keys(rows, term), keys).matrix)
