"""All the blocks of a model as one vector of effects, with H = P + Z'WZ formed and read by its structure.

The block that would cost most as a dense matrix leads: yearly fields, or else the random term with the most levels.
The others follow, those of each linear predictor together.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, combinations_with_replacement

import numpy as np
from scipy import sparse

from analysis.models.latent.arrow import Arrow, Inverse
from analysis.models.latent.blocks import Block, Matrix, Parameter, Prior, Spread
from analysis.models.latent.columns import Columns, Cross
from analysis.system.progress import Monitor

Pair = tuple[int, int]  # two linear predictors, the lower first


@dataclass(frozen=True, eq=False)
class Section:
    """The neighbouring effects or coefficients that one design adds to one linear predictor."""

    predictor: int
    columns: Columns
    span: slice


def pair_of(first: int, second: int) -> Pair:
    return min(first, second), max(first, second)


class System:
    """`blocks` and `spans` are in the order of the vector of effects, which need not be the order given."""

    def __init__(self, blocks: Sequence[Block], rows: int, leading: Block | None = None) -> None:
        leading = leading or _leading_block(blocks) or Block("", sparse.csr_array((rows, 0)))
        others = sorted((block for block in blocks if block is not leading), key=lambda block: block.predictor)
        self.rows, self.blocks = rows, [leading, *others]
        ends = list(accumulate(block.width for block in self.blocks))
        self.spans = {block: slice(end - block.width, end) for block, end in zip(self.blocks, ends, strict=True)}
        self.width = ends[-1]
        self.predictors = sorted({block.predictor for block in blocks})
        self.leading = self._section([leading])
        self.rest = [
            self._section([block for block in others if block.predictor == predictor])
            for predictor in sorted({block.predictor for block in others})
        ]
        self.sections = [self.leading, *self.rest] if leading.width else self.rest
        self._size = leading.precision.group_size
        self._own = Cross(self.leading.columns, self.leading.columns.folded(self._size))
        self._crossed = [Cross(self.leading.columns, section.columns) for section in self.rest]
        self._inner = {(a, b): Cross(a.columns, b.columns) for a, b in combinations_with_replacement(self.rest, 2)}

    def on_rows(self, matrices: Mapping[Block, Matrix], rows: int) -> "System":
        """The same effects as they bear on other rows. A block that is not in `matrices` adds nothing to those."""
        blocks = [replace(b, matrix=matrices.get(b, sparse.csr_array((rows, b.width)))) for b in self.blocks]
        return System(blocks, rows, blocks[0])

    def _section(self, blocks: Sequence[Block]) -> Section:
        span = slice(self.spans[blocks[0]].start, self.spans[blocks[-1]].stop)
        return Section(blocks[0].predictor, Columns([block.matrix for block in blocks], self.rows), span)

    def _in_rest(self, span: slice) -> slice:
        return slice(span.start - self.leading.span.stop, span.stop - self.leading.span.stop)

    @property
    def is_costly(self) -> bool:
        """Whether a factorization takes much longer than a few products with Z."""
        return self._size > 1 or self.width - self.leading.span.stop > 150

    def priors(self, values: Mapping[Parameter, float]) -> list[Prior]:
        """One for each block. The empty block that leads when no other can has no parameter to look up."""
        values = {self.blocks[0].precision.variance: 0.0, **values}
        return [block.precision.at(values, block.width) for block in self.blocks]

    def precision_times(self, priors: Sequence[Prior], effects: np.ndarray) -> np.ndarray:
        """P u."""
        spans = self.spans.values()
        return np.concatenate([prior.times(effects[span]) for prior, span in zip(priors, spans, strict=True)])

    def times(self, effects: np.ndarray) -> dict[int, np.ndarray]:
        """Z u, for each linear predictor that has effects."""
        products: dict[int, np.ndarray] = {}
        for section in self.sections:
            product = section.columns.times(effects[section.span])
            if section.predictor in products:
                product += products[section.predictor]
            products[section.predictor] = product
        return products

    def totals(self, values: Mapping[int, np.ndarray]) -> np.ndarray:
        """Z' v, from values by row for each linear predictor that has effects."""
        totals = [section.columns.totals(values[section.predictor]) for section in self.sections]
        return np.concatenate(totals) if totals else np.zeros(0)

    def factorize(self, priors: Sequence[Prior], curvature: Mapping[Pair, np.ndarray], monitor: Monitor) -> Arrow:
        """`curvature` is W by row. Raises NotPositiveError."""
        first, leading = self.leading.predictor, self.leading.span.stop
        own, cross = np.zeros(0), np.zeros((leading, self.width - leading))
        if leading:
            own = self._own.weighted(curvature[first, first])
        if leading and self.rest:
            pairs = zip(self.rest, self._crossed, strict=True)
            pieces = [crossed.weighted(curvature[pair_of(first, section.predictor)]) for section, crossed in pairs]
            cross = pieces[0] if len(pieces) == 1 else np.hstack(pieces)
        rest = np.empty((self.width - leading,) * 2)
        for (a, b), inner in self._inner.items():
            piece = inner.weighted(curvature[a.predictor, b.predictor])
            rest[self._in_rest(b.span), self._in_rest(a.span)] = piece.T
            rest[self._in_rest(a.span), self._in_rest(b.span)] = piece
        for block, prior in zip(self.blocks[1:], priors[1:], strict=True):
            span = self._in_rest(self.spans[block])
            if block.precision.group_size == 1:
                np.einsum("ii->i", rest[span, span])[:] += prior.within[0, 0]
            else:
                rest[span, span] += prior.within
        return Arrow(own.reshape(-1, self._size, self._size), priors[0], cross, rest, monitor)

    def leverages(self, inverse: Inverse) -> dict[Pair, np.ndarray]:
        """The derivative of log|H| in each row's W: z_a' H^-1 z_b, doubled where a and b differ."""
        found = {pair: np.zeros(self.rows) for pair in combinations_with_replacement(self.predictors, 2)}
        first = self.leading.predictor
        if self.leading.span.stop:
            found[first, first] += self._own.by_row(inverse.leading.own.reshape(-1, self._size))
            for section, crossed in zip(self.rest, self._crossed, strict=True):
                between = inverse.between[:, self._in_rest(section.span)]
                found[pair_of(first, section.predictor)] += 2 * crossed.by_row(between)
        for (a, b), inner in self._inner.items():
            own = inner.by_row(inverse.rest[self._in_rest(a.span), self._in_rest(b.span)])
            found[a.predictor, b.predictor] += own if a is b else 2 * own
        return found

    def spreads(self, inverse: Inverse) -> list[Spread]:
        """Each block's own part of H^-1."""
        spreads = [inverse.leading]
        for block in self.blocks[1:]:
            span = self._in_rest(self.spans[block])
            own = inverse.rest[span, span]
            spreads.append(Spread(own.diagonal()[:, None, None] if block.precision.group_size == 1 else own[None]))
        return spreads


def _leading_block(blocks: Sequence[Block]) -> Block | None:
    grouped = [block for block in blocks if 1 < block.precision.group_size < block.width]
    if len(grouped) > 1:
        raise ValueError("Only one block may have several fields.")
    diagonal = [block for block in blocks if block.is_diagonal]
    return max(grouped or diagonal, key=lambda block: block.width, default=None)
