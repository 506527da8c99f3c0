"""A fitted part's parameters as users know them, with 95% limits from the scale on which they were estimated."""

from collections.abc import Callable

import numpy as np

from analysis.models.latent.blocks import Block, Parameter
from analysis.space.part import FittedPart
from analysis.space.responses import SHAPES
from analysis.space.results import Estimated, PartResult

_Z = 1.96


def _absent(name: str, value: float = np.nan) -> Estimated:
    return Estimated(name, value, np.nan, np.nan)


@np.errstate(over="ignore")  # a limit may be infinite
def part_result(part: FittedPart) -> PartResult:
    laplace, at_bound = part.solution.laplace, part.solution.at_bound()

    def estimated(name: str, place: int, natural: Callable[[np.ndarray], np.ndarray]) -> Estimated:
        error = np.sqrt(part.covariance[place, place])
        value, *limits = natural(part.point.outer[place] + np.array([0, -_Z, _Z]) * error).tolist()
        if at_bound[place] or not (error > 0 and np.isfinite(limits).all()):
            return _absent(name, value)
        return Estimated(name, value, min(limits), max(limits))

    def spread(name: str, block: Block, power: float) -> Estimated:
        """The variance to a power."""
        place = laplace.place[block.precision.variance]
        if part.solution.position[place] <= 0:
            return _absent(name, 0.0)
        return estimated(name, place, lambda log: np.exp(power * log))

    def of_field(name: str, parameter: Parameter, natural: Callable[[np.ndarray], np.ndarray]) -> Estimated:
        return estimated(name, laplace.place[parameter], natural)

    lasting, *yearly = part.field_blocks
    spatial_sd = spread("spatial SD", lasting, 0.5)
    yearly_sd = spread("yearly SD", yearly[0], 0.5) if yearly else _absent("yearly SD")
    # A field that has vanished has no range and no correlation.
    reach, rho = _absent("range"), _absent("rho")
    if spatial_sd.value > 0 or yearly_sd.value > 0:
        reach = of_field("range", lasting.precision.parameters[1], lambda log: np.sqrt(8) / np.exp(log))
    if yearly_sd.value > 0 and part.fields.by_year == "ar1":
        rho = of_field("rho", yearly[0].precision.parameters[2], np.tanh)
    shapes = [SHAPES[shape] for shape in part.response.likelihood.shapes]
    smooth_df: dict[str, float] = {}
    for term, effects in zip(part.latent, part.fit.effects[len(part.field_blocks) :], strict=True):
        if term.is_smooth:
            smooth_df[term.term] = smooth_df.get(term.term, 0) + effects.effective_df
    return PartResult(
        name=part.response.name,
        loglik=float(part.fit.loglik + part.response.jacobian),
        range=reach,
        spatial_sd=spatial_sd,
        yearly_sd=yearly_sd,
        rho=rho,
        variances=tuple(spread(term.term, term.block, 1) for term in part.latent if not term.is_smooth),
        shapes=tuple(estimated(name, part.design.width + k, natural) for k, (name, natural) in enumerate(shapes)),
        smooth_df=tuple(_absent(term, df) for term, df in smooth_df.items()),
        coefficients=part.fit.coefficients[0],
    )
