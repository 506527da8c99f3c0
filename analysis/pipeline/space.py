"""The stages of a spatial index. Each is a function of the run, whose own fit stays the model without fields."""

from typing import TYPE_CHECKING

import numpy as np

from analysis.errors import Notice, Remedy
from analysis.index.series import Index, index_from
from analysis.models.checks import Check
from analysis.pipeline.cache import key_of
from analysis.readers.options import FileOptions
from analysis.recipe.files import with_files_renamed
from analysis.space.checks import spatial_checks
from analysis.space.layout import Files, make_layout
from analysis.space.model import Problem, fit_spatial, refit_on_other_mesh
from analysis.space.options import Space
from analysis.space.responses import require_spatial_family
from analysis.space.results import Estimated, Layout, PartResult, SecondMesh, SpatialIndex

if TYPE_CHECKING:
    from analysis.pipeline.index import IndexRun

# Raise this with any correction to the results, so that those saved in projects are worked out afresh.
REVISION = 1


def _options(run: "IndexRun") -> Space:
    """A mesh can be shown before the spatial model is switched on."""
    return run.recipe.space or Space()


def _tables(space: Space) -> dict[str, FileOptions]:
    """By the names of the fields of `Files`."""
    tables: dict[str, FileOptions] = {"grid": space.grid} if space.grid and space.grid.files else {}
    if space.mesh:
        tables |= dict(space.mesh)
    return tables


def _files(run: "IndexRun") -> Files:
    return Files(**{name: run.read(options)[1] for name, options in _tables(_options(run)).items()})


def _inputs(run: "IndexRun") -> list[object]:
    """The options, with files by their contents and not their paths."""
    space = _options(run)
    return [REVISION, with_files_renamed(space, lambda name: ""), *map(run.read_key, _tables(space).values())]


def layout(run: "IndexRun") -> Layout:
    """The mesh and the grid, without a fit."""
    key = key_of("layout", run.chain.keys[-1], run.model_columns(), *_inputs(run))
    return run.cached(key, lambda: make_layout(run.modelled()[0], run.recipe.steps, _options(run), _files(run)), "fit")


def _problem(run: "IndexRun") -> Problem:
    require_spatial_family(run.recipe.model)
    placed = layout(run)
    return Problem(run.sample().take(placed.used), run.selected().model, _options(run), placed, _files(run).grid)


def spatial(run: "IndexRun") -> SpatialIndex:
    return run.cached(run.key("space", *_inputs(run)), lambda: fit_spatial(_problem(run), run.monitor), "fit")


def second_mesh(run: "IndexRun") -> SecondMesh:
    return run.cached(
        run.key("mesh", *_inputs(run)), lambda: refit_on_other_mesh(_problem(run), spatial(run), run.monitor), "checks"
    )


def kept_keys(run: "IndexRun") -> list[str]:
    return [run.key(stage, *_inputs(run)) for stage in ("space", "mesh")]


def index(run: "IndexRun") -> Index:
    result = spatial(run)
    sample = run.sample().take(result.layout.used)
    return index_from(sample, np.nan_to_num(result.total), result.log_covariance, run.recipe.uncertainty)


def columns(run: "IndexRun") -> dict[str, np.ndarray]:
    """Those that index.csv gains."""
    result = spatial(run)
    return {"total": result.total, "total_se_log": result.total_se_log}


def checks(run: "IndexRun") -> tuple[Check, ...]:
    return spatial_checks(spatial(run), second_mesh(run), _options(run))


def notices(run: "IndexRun") -> list[Notice]:
    """With the choices that do not apply to a spatial model."""
    found, recipe = list(spatial(run).notices), run.recipe
    if recipe.uncertainty.method == "bootstrap":
        text = (
            "A spatial index is not bootstrapped: resampling trips would miss the error of the ground that was not "
            "fished. Its CVs are the model's own."
        )
        found.append(Notice(text, (Remedy("Use the model's CVs", "set", ("uncertainty.method", '"analytic"')),)))
    if recipe.model.area:
        found.append(
            Notice("The area weights do not apply to the spatial index, in which each cell counts by its area.")
        )
    if recipe.model.averaging != "standard" and spatial(run).averaged:
        found.append(
            Notice("The spatial index averages its other terms over the standard fleet, whatever the convention.")
        )
    return found + [Notice(check.text, check.remedies) for check in checks(run) if check.outcome == "warning"]


def _number(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None


def _numbers(values: np.ndarray) -> list[float | None]:
    return [_number(value) for value in values]


def _by_name(estimates: tuple[Estimated, ...]) -> dict[str, float | None]:
    return {estimate.name: _number(estimate.value) for estimate in estimates}


def _part_summary(part: PartResult) -> dict[str, object]:
    fields = {"range": part.range, "spatial_sd": part.spatial_sd, "yearly_sd": part.yearly_sd, "rho": part.rho}
    values = {key: _number(estimate.value) for key, estimate in fields.items()}
    return {"loglik": part.loglik, **values, **_by_name(part.shapes)}


def summary(run: "IndexRun") -> dict[str, object]:
    """The keys of summary.json that the spatial model replaces or adds."""
    result, second = spatial(run), second_mesh(run)
    placed, variances = result.layout, {part.name: _by_name(part.variances) for part in result.parts}
    shapes = _by_name(result.parts[0].shapes)
    if sd := shapes.pop("sd", None):
        variances["rate"]["residual"] = sd**2
    if shape := shapes.pop("shape", None):
        variances["rate"]["residual"] = 1 / shape
    x, y = placed.plane.positions(result.centre)
    zones = zip(placed.grid.zones, result.zone_total.T, result.zone_se_log.T, strict=True)
    return {
        "rows_modelled": len(placed.used),
        "loglik": result.loglik,
        "aic": result.aic,
        **shapes,
        "variances": {name: variances.get(name, {}) for name in ("rate", "binomial")},
        "space": {
            "vertices": len(placed.mesh.vertices),
            "cells": len(placed.grid.area),
            "area": float(placed.grid.area.sum()),
            "parts": {part.name: _part_summary(part) for part in result.parts},
            "centre_of_gravity": {"x": _numbers(x), "y": _numbers(y)},
            "totals_by_area": {name: {"total": _numbers(t), "total_se_log": _numbers(se)} for name, t, se in zones},
            "second_mesh": {"vertices": second.vertices, "largest_change": _number(second.largest)},
        },
    }
