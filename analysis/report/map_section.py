"""The passages of an index's paper that cite maps."""

from analysis.basics.names import capital
from analysis.exhibits.catalog.maps import boundary_entries, map_entries, region_entries, residual_map_entries
from analysis.exhibits.map_cells import FEWEST_TRIPS
from analysis.exhibits.release.text import stated
from analysis.pipeline import IndexRun
from analysis.report.outline import HERE, Detail, Outline, by_key
from analysis.steps.positions import positions_of


def where_fished(out: Outline, run: IndexRun) -> None:
    """For the Data section: the boundary, the areas, and effort and catch by cell."""
    maps, trips = by_key(map_entries(run)), run.chain.end()
    if not maps or not out.wants("exploration"):
        return
    unplaced = not positions_of(trips).plausible.all()
    effort = "effort" if trips.roles.effort else "the number of trips"
    out.heading("Where the trips fished", 2)
    out.say(
        f"The polygons by which trips were chosen are drawn in {HERE}.",
        *boundary_entries(run),
        f"The areas are mapped in {HERE}.",
        *region_entries(run),
        f"{capital(effort)}, the catch rate and the proportion positive are mapped in {HERE}.",
        *(maps[f"map-{quantity}"] for quantity in ("effort", "rate", "positive")),
        f"{HERE} shows how fishing moved over time.",
        maps["map-effort-by-period"],
        f"The catches are mapped over time in {HERE}.",
        Detail(maps["map-rate-by-period"]),
        Detail(maps["map-positive-by-period"]),
        stated(f"No map shows a single trip's position, or a cell with fewer than {FEWEST_TRIPS} trips."),
        "The maps include the trips that were dropped as incomplete." if len(run.modelled()[0]) < len(trips) else "",
        "Trips with a missing or doubtful position are not on the maps." if unplaced else "",
    )


def residuals_in_space(out: Outline, run: IndexRun) -> None:
    """For the Results, after the other diagnostics."""
    maps = by_key(residual_map_entries(run))
    if not maps or not out.wants("diagnostics"):
        return
    found, verdict = None if run.recipe.space else run.clustering(), ""
    if found:
        alike = "were correlated" if found.clear else "showed little or no correlation"
        verdict = f"Those of trips that fished near each other {alike} (Moran's I = {found.correlation:.2f})"
        verdict += ", so the model misses some of the spatial pattern." if found.clear else "."
    whose = " of the spatial model" if run.recipe.space else ""
    out.say(
        f"The residuals{whose} are mapped in {HERE}.",
        maps["map-residuals"],
        Detail(maps["map-residuals-by-period"]),
        out.view.about(out.view.whole(run.modelled()[0]), verdict),
    )
