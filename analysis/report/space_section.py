"""The methods and results of a spatial index. Each passage says nothing unless the recipe has a spatial model."""

import numpy as np

from analysis.basics.wording import listed
from analysis.exhibits import space
from analysis.exhibits.catalog.space import space_index_entries, space_model_entries
from analysis.exhibits.release.text import stated
from analysis.exhibits.release.view import View
from analysis.pipeline import IndexRun
from analysis.pipeline import space as spatial_run
from analysis.report.outline import HERE, Detail, Outline, by_key
from analysis.space.checks import MOST_CHANGE
from analysis.space.options import Space
from analysis.space.results import SpatialIndex
from analysis.trips.trips import Trips

_Z = 1.96


def fields(out: Outline, run: IndexRun) -> None:
    """For the Methods, after the model's terms."""
    options = run.recipe.space
    if not options or not out.wants("model"):
        return
    result, trips = spatial_run.spatial(run), run.modelled()[0]
    word, two_parts = trips.periods.word, len(result.parts) > 1
    yearly = {
        "independent": f", and a field for each {word}, independent of the others, for the departures from it",
        "ar1": f", and a field for each {word}, correlated with the one before (AR1), for the departures from it",
        "none": "",
    }[options.by_year]
    made = (
        "which we supplied" if options.mesh else stated(f"built around {options.knots:,} knots placed among the trips")
    )
    out.heading("Spatial fields", 2)
    out.say(
        f"To {'each part of ' if two_parts else ''}that model we added a spatial field for the lasting pattern of good "
        f"and poor ground{yearly}{out.cite('thorson2015')}.",
        f"As in sdmTMB{out.cite('anderson')}, each field is Gaussian, with a Matérn correlation"
        + ("." if options.by_year == "none" else " whose range the lasting and yearly fields share."),
        stated(f"The fields were approximated on a mesh of {len(result.layout.mesh.vertices):,} vertices, {made}")
        + f"{out.cite('lindgren')}.",
        by_key(space_model_entries(run))["space-mesh"],
        "Positions were converted to km by an equal-area projection." if result.layout.plane.centre else "",
        "Trips with a missing or doubtful position were left out." if len(result.layout.used) < len(trips) else "",
        "The spatial model was fitted by maximum likelihood with the Laplace approximation, and refitted on a second "
        "mesh as a check.",
        f"The {'selection of terms, the ' if run.recipe.selection else ''}fitted effects and the diagnostic plots "
        "other than maps come from the model without the fields.",
    )


def index_and_limits(out: Outline, run: IndexRun) -> None:
    """For the Methods, in place of the passage on a non-spatial index."""
    options = run.recipe.space
    if not options or not out.wants("model"):
        return
    result, trips, view = spatial_run.spatial(run), run.modelled()[0], out.view
    word, plural = trips.periods.word, trips.periods.plural
    if run.recipe.uncertainty.cv == "centred":
        meaning = (
            f"The CV is that of a {word}'s value relative to the geometric mean of all {plural}{out.cite('francis')}."
        )
    else:
        meaning = "The CV is that of the scaled index."
    z = run.recipe.uncertainty.z
    out.heading("The index and its uncertainty", 2)
    out.say(
        f"The total for a {word} is the predicted catch rate times the area, summed over {_ground(options, result)}.",
        view.about(view.whole(trips), _cells(result)),
        *_other_terms(result, trips, view),
        f"Totals were corrected for retransformation bias{out.cite('thorson2016')}.",
        f"The index is the total divided by its mean over the {plural}{' that are shown' if view.years else ''}, and "
        "the nominal catch rate, the plain mean of the trips' rates, was scaled likewise.",
    )
    out.say(
        "Coefficients of variation (CVs) came from the model, by the delta method, and include the error of the fields "
        "and of the parameters.",
        meaning,
        "The 95% limits are lognormal." if z == _Z else stated(f"The limits are lognormal, at {z:g} standard errors."),
        "No bootstrap or jackknife was used, since resampling trips would miss the error of the ground that was not "
        "fished.",
    )


def _ground(options: Space, result: SpatialIndex) -> str:
    source = result.layout.grid.source
    if source == "fished":
        return "the cells of a square grid that were fished at least once"
    if source == "region":
        return "a square grid that fills our polygon"
    return f"the cells of our grid{' that lie in our polygon' if options.region else ''}"


def _cells(result: SpatialIndex) -> str:
    area = result.layout.grid.area
    each = f" of {area[0]:,.4g} km² each" if np.ptp(area) == 0 else ""
    return f"There are {len(area):,} cells{each}, covering {area.sum():,.0f} km²."


def _other_terms(result: SpatialIndex, trips: Trips, view: View) -> list[str]:
    sentences = []
    if result.from_grid:
        sentences.append(f"Each cell has its own {listed(map(view.name, result.from_grid))}.")
    if result.averaged:
        sentences.append(
            f"The effect of {listed(map(view.name, result.averaged))} was averaged over the trips of all "
            f"{trips.periods.plural}."
        )
    if any(each.name == trips.find(trips.roles.vessel or "") for part in result.parts for each in part.variances):
        sentences.append("Predictions are for an average vessel.")
    return sentences


def results(out: Outline, run: IndexRun) -> None:
    """For the Results, after the index."""
    if not run.recipe.space:
        return
    result, trips, view = spatial_run.spatial(run), run.modelled()[0], out.view
    exhibits = by_key([*space_model_entries(run), *space_index_entries(run)])
    out.heading("The stock in space", 2)
    out.say(
        f"{HERE} sets the index beside that of the same model without spatial fields.",
        exhibits["space-overlay"],
        space.difference_sentence(spatial_run.index(run), run.estimate(), trips, view),
        f"The predicted density and its error are mapped in {HERE}.",
        exhibits["space-density"],
        exhibits["space-error"],
        f"The totals behind the index are in {HERE}.",
        exhibits["space-totals"],
        f"Those of each area are in {HERE}.",
        exhibits.get("space-areas"),
        Detail(exhibits.get("space-area-table")),
        _movement(result, trips, view),
        exhibits["space-centre"],
        Detail(exhibits["space-centre-map"]),
        Detail(exhibits["space-centre-table"]),
    )
    out.say(
        f"The range and variances of the fields are in {HERE}.",
        exhibits["space-fields"],
        space.field_sentences(result, trips, view),
        _second_mesh(run, view),
        Detail(exhibits["space-second-mesh"]),
    )


def _movement(result: SpatialIndex, trips: Trips, view: View) -> str:
    """From the first period that is shown to the last."""
    years = view.series(trips.periods)
    shown = np.flatnonzero((result.total > 0) & ~years.hidden)
    if len(shown) < 2:
        return ""
    first, last = shown[0], shown[-1]
    east, north = result.centre[last] - result.centre[first]
    error = np.hypot(result.centre_se[first], result.centre_se[last])
    span = f"Between {years.labels[first]} and {years.labels[last]} the centre of gravity"
    if (np.abs([east, north]) < _Z * error).all():
        return stated(f"{span} moved by no more than its error.")
    compass = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")
    direction = compass[round(np.degrees(np.arctan2(east, north)) / 45) % 8]
    return stated(f"{span} moved {float(f'{np.hypot(east, north):.2g}'):,g} km to the {direction}.")


def _second_mesh(run: IndexRun, view: View) -> str:
    """Over the periods that are shown."""
    second = spatial_run.second_mesh(run)
    if second.failure:
        return "The model could not be fitted on a second mesh, so the index may depend on the mesh."
    index = spatial_run.index(run)
    ours, theirs = view.index(index).index, view.series(index.periods).relative(second.values)
    both = (ours > 0) & (theirs > 0)
    if not both.any():
        return ""
    largest = np.abs(theirs[both] / ours[both] - 1).max()
    caveat = ", an uncertainty that the CVs do not include" if largest > MOST_CHANGE else ""
    return stated(f"On a second mesh, of {second.vertices:,} vertices, the index moved by up to {largest:.1%}{caveat}.")
