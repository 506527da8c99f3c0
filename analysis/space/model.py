"""The spatial model from end to end: fit each part, then sum over the grid."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from analysis.basics.grouping import first_rows
from analysis.errors import InputError, NotConvergedError
from analysis.index.series import scaled, year_status
from analysis.models.design import build_design, require_year_apart
from analysis.models.families import family_of
from analysis.models.latent.fields import FiniteElements
from analysis.models.sample import Sample
from analysis.models.spec import Model, PartName
from analysis.space.estimates import part_result
from analysis.space.layout import MOST_SIZE, most_vertices
from analysis.space.mesh import barycentric, edge_length, extent_of, make_mesh
from analysis.space.options import Space
from analysis.space.part import TOLERANCE, Fields, FittedPart, Predictor
from analysis.space.responses import Response, distribution, quantile_residuals, responses_of
from analysis.space.results import Layout, Mesh, SecondMesh, SpatialIndex
from analysis.space.standard import fitted_rows, make_standard
from analysis.space.terms import latent_terms
from analysis.space.totals import sum_over_grid, surfaces_of
from analysis.system.parallel import each
from analysis.system.progress import Monitor
from analysis.trips.trips import Trips

_SIDE_BY_SIDE = 4_000_000  # periods x vertices squared, up to which there is memory to fit both parts at once
_QUICK = 3_000_000  # likewise, up to which the second mesh is the finer one


@dataclass(frozen=True, eq=False)
class Problem:
    """Everything that a spatial fit starts from."""

    sample: Sample  # the trips `layout.used`
    model: Model
    space: Space
    layout: Layout
    grid_file: Trips | None


class _Fits:
    """Each part, fitted on one mesh."""

    def __init__(self, problem: Problem, mesh: Mesh, monitor: Monitor, words: str, with_errors: bool) -> None:
        self.model, self.sample = family_of(problem.model).with_implied_terms(problem.sample, problem.model)
        if not self.sample.positive.any():
            raise InputError("No trip with a usable position caught the target, so there is no spatial model to fit.")
        self.monitor, self.words, self.with_errors = monitor, words, with_errors
        monitor.report(words, 0.0)
        points = problem.layout.points
        self.weights = barycentric(mesh, points)
        periods = np.flatnonzero(self.sample.year.totals(self.sample.positive))
        elements = FiniteElements(mesh.vertices, mesh.triangles)
        self.fields = Fields(
            elements, problem.space.by_year, periods, extent_of(points), edge_length(mesh, self.weights)
        )
        responses, self.notices = responses_of(self.sample, self.model)
        self._done = {response.name: 0.0 for response in responses}
        apply = each if len(periods) * elements.size**2 <= _SIDE_BY_SIDE else map
        self.parts: Mapping[PartName, FittedPart] = {part.response.name: part for part in apply(self._fit, responses)}
        for name, part in self.parts.items():
            self.notices += part.design.notices(name)

    def _fit(self, response: Response) -> FittedPart:
        rows, fixed = response.rows, self.model.fixed(response.name)
        design = build_design(rows.take(first_rows(*rows.crossing(fixed))), fixed)
        require_year_apart(design)
        if len(rows) < design.width + 10:
            raise InputError(
                f"The {response.name} part has {design.width} coefficients and only {len(rows)} trips, which are too "
                "few to estimate fields from. Leave out terms, or keep more trips."
            )

        def on_step(decrement: float) -> None:
            """The decrement falls from about 100 to the tolerance, by much the same factor at each step."""
            share = np.log(100 / max(decrement, TOLERANCE)) / np.log(100 / TOLERANCE)
            self._done[response.name] = max(self._done[response.name], 0.75 * float(share))
            self.monitor.report(self.words, sum(self._done.values()) / len(self._done))

        terms = latent_terms(rows, fixed, self.model.random(response.name))
        part = FittedPart(response, design, terms, self.fields, self.weights[response.chosen], self.monitor, on_step)
        if self.with_errors:
            _ = part.root  # now, beside the other part's
        return part


@np.errstate(all="ignore")  # what overflows is refused below
def fit_spatial(problem: Problem, monitor: Monitor) -> SpatialIndex:
    layout = problem.layout
    fits = _Fits(problem, layout.mesh, monitor, "Fitting the spatial model", with_errors=True)
    monitor.report("Summing over the grid", 0.9)
    parts = list(fits.parts.values())
    standard = make_standard(fits.sample, parts, layout.grid, problem.grid_file)
    totals = sum_over_grid(fits.parts, standard, layout.grid, barycentric(layout.mesh, layout.grid.points), monitor)
    _require_finite(totals.total)
    status, periods = year_status(fits.sample), fits.fields.periods

    def by_period(values: np.ndarray, without_catch: float = np.nan) -> np.ndarray:
        whole = np.full((len(status), *values.shape[1:]), np.nan)
        whole[status == "no_positives"], whole[periods] = without_catch, values
        return whole

    log_covariance = np.zeros((len(status),) * 2)
    log_covariance[np.ix_(periods, periods)] = totals.log_covariance
    fitted, residuals = _fitted_and_residuals(fits)
    results = tuple(part_result(part) for part in parts)
    return SpatialIndex(
        layout=layout,
        parts=results,
        loglik=sum(result.loglik for result in results),
        df=sum(len(part.point.outer) for part in parts),
        total=by_period(totals.total, 0),
        uncorrected=by_period(totals.uncorrected, 0),
        log_covariance=log_covariance,
        zone_total=by_period(totals.zone_total, 0),
        zone_se_log=by_period(totals.zone_se_log),
        centre=by_period(totals.centre),
        centre_se=by_period(totals.centre_se),
        density=by_period(totals.density, 0),
        density_se_log=by_period(totals.density_se_log.round(4)),
        fitted=fitted,
        residuals=residuals.round(4),
        from_grid=standard.from_grid,
        averaged=standard.averaged,
        notices=tuple(dict.fromkeys([*layout.notices, *fits.notices, *standard.notices])),
    )


def _require_finite(totals: np.ndarray) -> None:
    if not (np.isfinite(totals).all() and (totals > 0).all()):
        raise NotConvergedError(
            "The spatial model gives no finite index: coefficients ran away. Merge thin levels or leave out a term."
        )


def _fitted_and_residuals(fits: _Fits) -> tuple[np.ndarray, np.ndarray]:
    """NaN for a trip whose year or level left the fit.

    Residuals at the fields' modes would be too small, since the fields were fitted to them. So each trip's effects are
    drawn from their distribution given the data, which leaves its residual standard normal.
    """
    kept = np.flatnonzero(fitted_rows(fits.sample, list(fits.parts.values()), with_year=True))
    rows, weights = fits.sample.take(kept), fits.weights[kept]
    predictors = {name: Predictor(part, rows, part.terms, weights) for name, part in fits.parts.items()}
    random, shapes = np.random.default_rng(2), fits.parts["rate"].fit.shapes
    at_modes = distribution(fits.model, rows, {name: own.eta for name, own in predictors.items()}, shapes)
    drawn = distribution(fits.model, rows, {name: own.drawn(random) for name, own in predictors.items()}, shapes)
    fitted, residuals = np.full((2, len(fits.sample)), np.nan)
    fitted[kept], residuals[kept] = at_modes.mean, quantile_residuals(fits.model, rows.catch, drawn)
    return fitted, residuals


def other_mesh(problem: Problem) -> Mesh:
    """One with half as many knots again, or with two thirds as many where that would be slow."""
    layout, space = problem.layout, problem.space
    vertices, periods = len(layout.mesh.vertices), int(np.count_nonzero(problem.sample.year.totals()))
    knots = round(0.7 * vertices) if space.mesh else space.knots
    if 1.5 * vertices < most_vertices(periods, space) * np.sqrt(_QUICK / MOST_SIZE):
        finer = make_mesh(layout.points, layout.grid.points, round(1.5 * knots))
        if len(finer.vertices) > 1.1 * vertices:
            return finer
    # With few different positions, each has a knot already.
    places = len(np.unique(layout.points @ np.array([1, 1j])))
    return make_mesh(layout.points, layout.grid.points, max(5, min(knots, places, vertices) * 2 // 3))


@np.errstate(all="ignore")
def refit_on_other_mesh(problem: Problem, first: SpatialIndex, monitor: Monitor) -> SecondMesh:
    """The same model and grid. A failure is a result: the first mesh's index then has no support from a second."""
    mesh, grid, status = other_mesh(problem), problem.layout.grid, year_status(problem.sample)
    totals = np.zeros(len(status))
    try:
        fits = _Fits(problem, mesh, monitor, "Checking on a second mesh", with_errors=False)
        standard = make_standard(fits.sample, list(fits.parts.values()), grid, problem.grid_file)
        surfaces = surfaces_of(fits.parts, standard, barycentric(mesh, grid.points), monitor)
        totals[fits.fields.periods] = [surface.density @ grid.area for surface in surfaces]
        _require_finite(totals[fits.fields.periods])
    except InputError as error:
        return SecondMesh(len(mesh.vertices), np.full(len(status), np.nan), np.nan, "", str(error))
    values = scaled(totals, status)
    changes = np.where(status == "ok", np.abs(values / scaled(first.total, status) - 1), 0)
    worst = int(np.argmax(changes))
    return SecondMesh(len(mesh.vertices), values, float(changes[worst]), str(problem.sample.periods.labels[worst]))
