"""One part of a spatial model: its terms and fields, fitted by the Laplace engine, and its predictor on other rows."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from analysis.errors import InputError, NotConvergedError, Remedy
from analysis.models.design import Design
from analysis.models.latent.blocks import Block, Matrix, Parameter
from analysis.models.latent.fields import Field, FiniteElements
from analysis.models.latent.fit import solve
from analysis.models.latent.laplace import Laplace
from analysis.models.sample import Sample
from analysis.space.options import ByYear
from analysis.space.responses import Response
from analysis.space.terms import LatentTerm
from analysis.system.progress import Monitor

TOLERANCE = 1e-5  # of the Newton decrement, so that estimates are within 0.003 standard errors of the optimum
_MOST_CROSSINGS = 20_000_000  # the yearly fields' vertices times all other effects, with which memory grows


@dataclass(frozen=True, eq=False)
class Fields:
    """What the fields of both parts are made from."""

    elements: FiniteElements
    by_year: ByYear
    periods: np.ndarray  # the codes of those that have a field
    extent: float  # of the trips
    edge: float  # the usual side of a triangle among the trips

    @property
    def yearly(self) -> bool:
        """With one period, a yearly field could not be told from the lasting one."""
        return self.by_year != "none" and len(self.periods) > 1

    def in_years(self, weights: sparse.csr_array, year: np.ndarray) -> sparse.csr_array:
        """Barycentric weights, moved to the columns of each row's own period."""
        first = np.searchsorted(self.periods, year) * self.elements.size
        entries = weights.data, weights.indices + first.repeat(np.diff(weights.indptr)), weights.indptr
        return sparse.csr_array(entries, shape=(len(year), len(self.periods) * self.elements.size))

    def blocks(self, weights: sparse.csr_array, year: np.ndarray) -> list[Block]:
        """The lasting field, then any yearly ones. They share their range."""
        start, longest, shortest = np.log(np.sqrt(8) / np.array([self.extent / 6, 10 * self.extent, self.edge / 5]))
        log_kappa = Parameter(min(start, shortest), longest, shortest, stride=0.6)
        blocks = [Block("spatial field", weights, 0, Field(self.elements, log_kappa))]
        if self.yearly:
            correlation = None
            if self.by_year == "ar1":  # from every second year alone, the sign of rho cannot be known
                correlation = Parameter(0.3, -3.0 if (np.diff(self.periods) % 2).any() else 0.01, 3.0, stride=0.4)
            precision = Field(self.elements, log_kappa, self.periods, correlation)
            blocks.append(Block("yearly fields", self.in_years(weights, year), 0, precision))
        return blocks


class FittedPart:
    """Its joint vector is the outer parameters (coefficients, shapes, those of the precisions), then the effects."""

    def __init__(
        self,
        response: Response,
        design: Design,
        terms: Sequence[LatentTerm],
        fields: Fields,
        weights: sparse.csr_array,
        monitor: Monitor,
        on_step: Callable[[float], None],
    ) -> None:
        """`weights` are the barycentric ones of the response's rows."""
        self.response, self.design, self.fields = response, design, fields
        rows = response.rows
        self.field_blocks = fields.blocks(weights, rows.year.codes)
        self.latent = {term: term.block for term in terms}
        blocks = [*self.field_blocks, *self.latent.values()]
        self._require_modest()
        x = design.slots(rows).matrix
        shapes = len(response.shapes)
        plain = Laplace(response.likelihood, [x], [], rows.weight, shapes, monitor)
        start = solve(plain, [], response.start(design), tolerance=1.0).fit.parameters
        laplace = Laplace(response.likelihood, [x], blocks, rows.weight, shapes, monitor)
        self.solution = solve(laplace, blocks, start, tolerance=TOLERANCE, on_step=on_step)
        self.fit, self.point, self.system = self.solution.fit, self.solution.point, laplace.system
        if not self.fit.converged:
            raise NotConvergedError(
                f"The spatial model's {response.name} part did not converge, so no index is given. Try a coarser mesh, "
                "fewer terms or another family."
            )
        self.factor, self.inverse = laplace.inverse_at(self.point)

    def _require_modest(self) -> None:
        if not (self.fields.yearly and self.latent):
            return
        others = self.fields.elements.size + sum(block.width for block in self.latent.values())
        if self.field_blocks[1].width * others > _MOST_CROSSINGS or others > 3000:
            term, block = max(self.latent.items(), key=lambda pair: pair[1].width)
            raise InputError(
                f"The random term {term.term} has {block.width:,} levels, which is too many beside yearly fields on "
                f"{self.fields.elements.size:,} vertices. Use a coarser mesh, keep only the core vessels, or leave one "
                "of the two out.",
                Remedy(f"Leave {term.term} out", "drop_term", (term.term,)),
                Remedy("Leave out the yearly fields", "set", ("space.by_year", '"none"')),
            )

    @property
    def terms(self) -> list[str]:
        """Fixed, smooth and random."""
        return list(dict.fromkeys([*(term.name for term in self.design.terms), *(term.term for term in self.latent)]))

    @cached_property
    def covariance(self) -> np.ndarray:
        """Of the outer parameters."""
        return self.solution.outer_covariance()

    @cached_property
    def root(self) -> np.ndarray:
        """The joint vector x independent errors: how the outer parameters vary, and the modes with them."""
        spreads = np.sqrt(self.covariance.diagonal())
        units = np.where(spreads > 0, spreads, 1)
        variances, directions = np.linalg.eigh(self.covariance / units / units[:, None])
        root = spreads[:, None] * directions * np.sqrt(np.maximum(variances, 0))
        return np.vstack([root, self.point.sensitivity @ root])

    def errors(self, slopes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Two matrices A and B for which A'B is the covariance of some quantities, given their joint `slopes`.

        It is g'H^-1 g + J'VJ, with g their slopes in the effects and J their total slopes in the outer parameters.
        """
        by_effect, by_outer = slopes[len(self.point.outer) :], self.root.T @ slopes
        return np.vstack([by_effect, by_outer]), np.vstack([self.factor.solve(by_effect), by_outer])


class Predictor:
    """What some of a part's terms add to its linear predictor on any rows; with `weights`, its fields too."""

    def __init__(
        self, part: FittedPart, rows: Sample, terms: Collection[str], weights: sparse.csr_array | None = None
    ) -> None:
        self.part = part
        design, point = part.design, part.point
        cells = design.cells_of(rows, [term for term in design.terms if term.name in terms])
        self.x = cells.matrix
        matrices: dict[Block, Matrix] = {b: term.at(rows) for term, b in part.latent.items() if term.term in terms}
        if weights is not None:
            matrices[part.field_blocks[0]] = weights
            if part.fields.yearly:
                matrices[part.field_blocks[1]] = part.fields.in_years(weights, rows.year.codes)
        self.system = part.system.on_rows(matrices, len(rows))
        # Coefficients that ran to a boundary must not overflow a mean.
        self.eta = np.clip(self.times(np.concatenate([point.outer, point.mode])), -150, 150)

    def require_estimable(self) -> None:
        design = self.part.design
        design.require_estimable(design.terms, np.bincount(self.x.indices, minlength=design.full_width) > 0)

    def times(self, joint: np.ndarray) -> np.ndarray:
        """The change in each row's predictor, for changes of the joint vector."""
        fixed = self.x @ (self.part.design.expansion @ joint[: self.part.design.width])
        return fixed + self.system.times(joint[len(self.part.point.outer) :])[0]

    def slopes(self, weights: np.ndarray) -> np.ndarray:
        """The joint vector x k: the slopes of k weighted sums of the rows' predictors."""
        outer = np.zeros((len(self.part.point.outer), weights.shape[1]))
        outer[: self.part.design.width] = self.part.design.expansion.T @ (self.x.T @ weights)
        return np.vstack([outer, self.system.totals({0: weights})])

    @cached_property
    def variance(self) -> np.ndarray:
        """Of each row's effects, given the outer parameters."""
        return self.system.leverages(self.part.inverse)[0, 0]

    @cached_property
    def shift(self) -> np.ndarray:
        """How far the mean of each row's effects lies below their mode."""
        return self.system.times(self.part.point.shift)[0]

    def drawn(self, random: np.random.Generator) -> np.ndarray:
        """The predictor with each row's effects drawn, by themselves, from their distribution given the data."""
        return self.eta - self.shift + np.sqrt(np.maximum(self.variance, 0)) * random.standard_normal(len(self.eta))
