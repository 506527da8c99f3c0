"""A part's random and smooth terms as the engine's blocks, and the engine's effects as fitted terms."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from analysis.errors import InputError, Remedy
from analysis.models.fit import Part
from analysis.models.latent import Block, LatentFit, SmoothBasis, smooth
from analysis.models.mixed.random_terms import Grouping, RandomEffect, groupings, in_order
from analysis.models.sample import Sample
from analysis.models.smooths import Smooth, level_keys

MOST_CURVES = 60  # in one term


@dataclass(frozen=True, eq=False)
class _Curves:
    term: str
    column: str
    basis: SmoothBasis
    keys: np.ndarray
    blocks: list[Block]


def smooth_terms(sample: Sample, terms: Sequence[str]) -> dict[str, str]:
    """The terms that have a penalised curve, each with its column. Two measured columns cross as straight lines."""
    found = {}
    for term in terms:
        measured = [name for name in sample.split(term) if name in sample.covariates]
        if len(measured) == 1 and sample.covariates[measured[0]].is_penalised:
            found[term] = measured[0]
    return found


class PartBlocks:
    """`blocks` has a row for each of `rows`: those of the random terms first, then a block for each curve."""

    def __init__(self, rows: Sample, fixed: Sequence[str], random: Sequence[str], predictor: int = 0) -> None:
        self.random_terms, self.predictor = random, predictor
        self.groups: list[Grouping] = groupings(rows, random)
        self.curves = [self._curves(rows, term, column) for term, column in smooth_terms(rows, fixed).items()]
        self.blocks = [group.block(predictor) for group in self.groups]
        self.blocks += [block for curves in self.curves for block in curves.blocks]

    def _curves(self, rows: Sample, term: str, column: str) -> _Curves:
        covariate, row_keys = rows.covariates[column], level_keys(rows, term)
        assert covariate.wiggles is not None
        keys = np.unique(row_keys)
        if len(keys) > MOST_CURVES:
            raise InputError(
                f"The term {term} has {len(keys):,} curves, and the limit is {MOST_CURVES}. Merge levels.",
                Remedy(f"Leave {term} out", "drop_term", (term,)),
            )
        blocks = []
        for key in keys:
            own = row_keys == key if len(keys) > 1 else None
            blocks.append(smooth(f"{term} {key}", covariate.wiggles, covariate.values, self.predictor, own))
        return _Curves(term, column, covariate.wiggles, keys, blocks)

    def fitted(self, part: Part, fit: LatentFit | None) -> Part:
        """`part` with the effects of `fit`; or with none, and variances of 0."""
        effects = {block.name: fit.effects_of(block) if fit else None for block in self.blocks}

        def values(block: Block) -> np.ndarray:
            return own.values if (own := effects[block.name]) else np.zeros(block.width)

        def variance(block: Block) -> float:
            return own.variance if (own := effects[block.name]) else 0.0

        def effective_df(block: Block) -> float:
            return own.effective_df if (own := effects[block.name]) else 0.0

        random = [
            RandomEffect(group.term, variance(block), group.keys, values(block))
            for group, block in zip(self.groups, self.blocks, strict=False)
        ]
        smooths = tuple(
            Smooth(
                curves.term,
                curves.column,
                curves.basis,
                curves.keys,
                np.concatenate([values(block) for block in curves.blocks]),
                np.array([variance(block) for block in curves.blocks]),
                np.array([effective_df(block) + (0 if curves.basis.cyclic else 1) for block in curves.blocks]),
            )
            for curves in self.curves
        )
        return replace(part, random=in_order(random, self.random_terms), smooths=smooths, latent=fit)
