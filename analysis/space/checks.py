"""Named checks of a spatial fit, each a plain sentence with a remedy."""

import json

import numpy as np

from analysis.errors import Remedy
from analysis.models.checks import Check
from analysis.space.mesh import barycentric, edge_length, extent_of
from analysis.space.options import Space
from analysis.space.results import Layout, PartResult, SecondMesh, SpatialIndex

MOST_CHANGE = 0.1  # of a period's index, between two meshes
_MOST_CORRECTION = 3.0


def spatial_checks(result: SpatialIndex, second: SecondMesh, space: Space) -> tuple[Check, ...]:
    return (mesh_check(result, second, space), range_check(result, space), field_check(result), bias_check(result))


def _finer(space: Space) -> tuple[Remedy, ...]:
    knots = min(2 * space.knots, 1200)
    if space.mesh or knots == space.knots:
        return ()
    return (Remedy(f"Use {knots} knots", "set", ("space.knots", json.dumps(knots))),)


def _in_part(part: PartResult, result: SpatialIndex) -> str:
    return f" of the {part.name} part" if len(result.parts) > 1 else ""


def mesh_check(result: SpatialIndex, second: SecondMesh, space: Space) -> Check:
    other = f"a second mesh, of {second.vertices:,} vertices in place of {len(result.layout.mesh.vertices):,}"
    if second.failure:
        text = f"The model could not be fitted on {other}, so the index may depend on the mesh. {second.failure}"
        return Check("Second mesh", "warning", text)
    if second.largest <= MOST_CHANGE:
        return Check("Second mesh", "passed", f"On {other}, the index moves by {second.largest:.1%} at most.")
    text = (
        f"On {other}, the index moves by {second.largest:.0%} in {second.period}. Its CV does not include that. Use a "
        "finer mesh, or a family less swayed by a few large catches, such as delta-lognormal."
    )
    return Check("Second mesh", "warning", text, _finer(space))


def usual_edge(layout: Layout) -> float:
    """In km, of the triangles in which the trips lie."""
    sampled = layout.points[:: 1 + len(layout.points) // 2000]
    return edge_length(layout.mesh, barycentric(layout.mesh, sampled))


def range_check(result: SpatialIndex, space: Space) -> Check:
    edge, extent = usual_edge(result.layout), extent_of(result.layout.points)
    for part in result.parts:
        if part.range.value < edge:
            text = (
                f"The range{_in_part(part, result)}, {part.range.value:.3g} km, is shorter than the mesh's triangles "
                f"({edge:.3g} km), so the fish have finer patches than the maps can show."
            )
            return Check("Range", "note", text, _finer(space))
        if part.range.value > 1.5 * extent:
            text = (
                f"The range{_in_part(part, result)}, {part.range.value:,.0f} km, is longer than the grounds, so "
                "the fields are a slope across them, and the range and SDs are poorly known."
            )
            return Check("Range", "note", text)
    return Check("Range", "passed", "No range is shorter than the mesh's triangles, or far longer than the grounds.")


def field_check(result: SpatialIndex) -> Check:
    vanished = []
    for part in result.parts:
        if part.spatial_sd.value == 0:
            vanished.append(f"The lasting field{_in_part(part, result)} has a variance of 0.")
        if part.yearly_sd.value == 0:
            vanished.append(f"The yearly fields{_in_part(part, result)} have a variance of 0.")
    if vanished:
        text = " ".join([*vanished, "The data show no such pattern, and the index is as it would be without it."])
        return Check("Fields", "note", text)
    return Check("Fields", "passed", "Every field has a variance above 0.")


def bias_check(result: SpatialIndex) -> Check:
    valued = result.total > 0
    ratios = result.total[valued] / result.uncorrected[valued]
    least, most = f"{ratios.min() - 1:+.0%}", f"{np.max(ratios) - 1:+.0%}"
    extent = f"about {most}" if least == most else f"{least} to {most}"
    text = f"The correction for bias changes the totals by {extent}."
    if ratios.max() > _MOST_CORRECTION:
        text += " So much of a total then comes from poorly sampled cells that it is unreliable. Sum over less ground."
        return Check("Bias correction", "warning", text)
    return Check("Bias correction", "passed", text)
