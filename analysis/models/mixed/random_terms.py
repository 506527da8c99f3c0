"""Random terms: the levels of each, and their predicted effects."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.errors import InputError, Remedy
from analysis.models.latent.blocks import Block, intercepts
from analysis.models.sample import Sample
from analysis.models.smooths import level_keys, places_among

MOST_CROSSED_LEVELS = 3000  # of all terms but the largest, which may have any number


@dataclass(frozen=True, eq=False)
class RandomEffect:
    """A fitted random term. `keys` name its levels, in order."""

    term: str
    variance: float
    keys: np.ndarray
    effects: np.ndarray

    def predict(self, sample: Sample) -> np.ndarray:
        """Zero for a level that was not fitted."""
        return np.append(self.effects, 0)[places_among(_keys(sample, self.term), self.keys)]


@dataclass(frozen=True, eq=False)
class Grouping:
    """The levels of a random term that some rows have, and each row's place among them."""

    term: str
    keys: np.ndarray
    codes: np.ndarray

    def __len__(self) -> int:
        return len(self.keys)

    def block(self, predictor: int = 0) -> Block:
        return intercepts(self.term, self.codes, len(self), predictor)


def _keys(sample: Sample, term: str) -> np.ndarray:
    for name in sample.split(term):
        if name not in sample.factors:
            raise InputError(f"The random term {term} needs levels, but “{name}” is continuous. Bin it first.")
    return level_keys(sample, term)


def groupings(sample: Sample, terms: Sequence[str]) -> list[Grouping]:
    """The largest first."""
    found = sorted(
        (Grouping(t, *np.unique(_keys(sample, t), return_inverse=True)) for t in terms), key=len, reverse=True
    )
    crossed = sum(map(len, found[1:]))
    if crossed > MOST_CROSSED_LEVELS or (found and crossed * len(found[0]) > 50_000_000):
        raise InputError(
            f"The random terms {found[0].term} and {found[1].term} both have very many levels. Keep one of them.",
            Remedy(f"Leave {found[1].term} out", "drop_term", (found[1].term,)),
        )
    return found


def in_order(effects: Sequence[RandomEffect], terms: Sequence[str]) -> tuple[RandomEffect, ...]:
    return tuple(sorted(effects, key=lambda effect: terms.index(effect.term)))
