"""The exhibits of the spatial model. Each list is empty if the recipe has none."""

from collections.abc import Callable
from functools import partial

from analysis.drawing import Exhibit
from analysis.exhibits import space, space_maps
from analysis.exhibits.entry import Entry
from analysis.exhibits.release.view import View
from analysis.pipeline import IndexRun
from analysis.pipeline import space as spatial_run
from analysis.space.results import SpatialIndex
from analysis.trips.trips import Trips


def _once_fitted(
    run: IndexRun, make: Callable[[SpatialIndex, Trips, View], Exhibit | None], view: View
) -> Exhibit | None:
    return make(spatial_run.spatial(run), run.modelled()[0], view)


def space_model_entries(run: IndexRun) -> list[Entry]:
    """For the Model stage. None of them fits the model until it is asked for."""
    if not run.recipe.space:
        return []
    trips = run.modelled()[0]

    def overlay(view: View) -> Exhibit:
        return space.beside_non_spatial(spatial_run.index(run), run.estimate(), trips, view)

    def mesh(view: View) -> Exhibit | None:
        return space_maps.mesh_map(spatial_run.layout(run), trips, view)

    def second_mesh(view: View) -> Exhibit | None:
        vertices = len(spatial_run.layout(run).mesh.vertices)
        return space.on_second_mesh(spatial_run.index(run), spatial_run.second_mesh(run), vertices, trips, view)

    return [
        Entry("space-overlay", "Spatial and non-spatial indices", overlay),
        Entry("space-mesh", "Mesh", mesh),
        Entry("space-fields", "Range and variances", partial(_once_fitted, run, space.fields_table)),
        Entry("space-second-mesh", "On a second mesh", second_mesh),
    ]


def space_index_entries(run: IndexRun) -> list[Entry]:
    """For the Index stage."""
    options = run.recipe.space
    if not options:
        return []
    word = run.modelled()[0].periods.word
    exhibits: list[tuple[str, str, Callable[[SpatialIndex, Trips, View], Exhibit | None]]] = [
        ("density", f"Maps of density, by {word}", space_maps.density_maps),
        ("error", f"Maps of its error, by {word}", space_maps.error_maps),
        ("totals", "Totals", space.totals_table),
    ]
    if options.areas or (options.grid and options.grid.by):
        exhibits += [
            ("areas", "Totals by area", space.zone_chart),
            ("area-table", "Table of totals by area", space.zone_table),
        ]
    exhibits += [
        ("centre", "Centre of gravity", space.centre_chart),
        ("centre-map", "Centre of gravity on the map", space_maps.centre_map),
        ("centre-table", "Table of the centre of gravity", space.centre_table),
    ]
    fitted = [Entry(f"space-{key}", title, partial(_once_fitted, run, make)) for key, title, make in exhibits]
    return [space_model_entries(run)[0], *fitted]
