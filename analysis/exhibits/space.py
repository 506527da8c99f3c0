"""The spatial model's numbers: its index beside the non-spatial one, totals, the centre of gravity and the fields."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from analysis.basics.grouping import Factor, ratio
from analysis.basics.names import capital
from analysis.drawing import Band, Chart, Line, Mark, Rule, TableExhibit
from analysis.exhibits.entry import chart, joined, table
from analysis.exhibits.panels import line
from analysis.exhibits.release.groups import Basis
from analysis.exhibits.release.text import stated
from analysis.exhibits.release.view import View
from analysis.exhibits.space_maps import nearest_cells
from analysis.index.series import Index
from analysis.maps.projection import wrap
from analysis.space.results import Estimated, PartResult, SecondMesh, SpatialIndex
from analysis.trips.trips import Trips

_Z = 1.96
_NEGLIGIBLE_SD = 0.02
_MOST_ZONE_PANELS = 12


def beside_non_spatial(spatial: Index, plain: Index, trips: Trips, view: View) -> Chart:
    """`plain` is the index of the same terms without fields."""
    years, ours, theirs = view.series(trips.periods, trips), view.index(spatial), view.index(plain)
    marks: list[Mark] = [
        line(years, ours.index, "Spatial index"),
        Band(years.x, ours.lower, ours.upper, "Its limits", behind=years.basis),
        line(years, theirs.index, "Without the spatial fields", 2),
        Rule(y=1),
    ]
    caption = "The spatial index, and that of the same model without its fields. Both are scaled to a mean of 1."
    return chart(
        joined(caption, difference_sentence(spatial, plain, trips, view)),
        "Lines of the spatial and non-spatial indices.",
        [years.panel(marks, "Relative index")],
    )


def difference_sentence(spatial: Index, plain: Index, trips: Trips, view: View) -> str:
    """Of the periods that are shown."""
    ours, theirs = view.index(spatial).index, view.index(plain).index
    both = np.flatnonzero((ours > 0) & (theirs > 0))
    if len(both) < 2:
        return ""
    change = ours[both] / theirs[both] - 1
    most = int(np.abs(change).argmax())
    return stated(
        f"The fields change the index by {np.abs(change).mean():.0%} in an average {trips.periods.word}, and most in "
        f"{trips.periods.labels[both[most]]}, where they {'raise' if change[most] > 0 else 'lower'} it by "
        f"{abs(change[most]):.0%}."
    )


def on_second_mesh(spatial: Index, second: SecondMesh, vertices: int, trips: Trips, view: View) -> Chart | None:
    """`vertices` are those of the first mesh."""
    if second.failure:
        return None
    years, ours = view.series(trips.periods, trips), view.index(spatial)
    marks: list[Mark] = [
        line(years, ours.index, stated(f"This mesh ({vertices:,} vertices)")),
        Band(years.x, ours.lower, ours.upper, "Its limits", behind=years.basis),
        line(years, years.relative(second.values), stated(f"A second mesh ({second.vertices:,} vertices)"), 1),
    ]
    return chart(
        "The spatial index, and the same model refitted on a second mesh.",
        "Lines of the spatial index on two meshes.",
        [years.panel(marks, "Relative index")],
    )


def _number_format(values: np.ndarray) -> str:
    return ",.0f" if (values >= 1000).any() else ".4g"


def totals_table(result: SpatialIndex, trips: Trips, view: View) -> TableExhibit:
    """With their limits, and without the correction for bias."""
    years, total, error = view.series(trips.periods, trips), result.total, result.total_se_log
    number = _number_format(total)
    columns = [("Total", number), ("SE of log", ".3f"), ("Lower", number), ("Upper", number), ("Uncorrected", number)]
    values = (total, error, total * np.exp(-_Z * error), total * np.exp(_Z * error), result.uncorrected)
    return table(
        joined(
            f"The total for each {trips.periods.word}: the predicted catch rate times the area in km², summed over "
            "the grid and corrected for bias,",
            stated("with 95% limits."),
            "It is an absolute amount only if the catch rate is a density per km².",
        ),
        [(years.name, ".0f"), *columns],
        zip(years.cells, *values, strict=True),
        years.basis,
    )


def _zone_basis(result: SpatialIndex, trips: Trips, view: View) -> Basis:
    """For each zone and period, zone after zone.

    The whole less the zones that are shown gives the rest. If that rests on too few vessels, another zone goes too.
    """
    grid, years = result.layout.grid, view.series(trips.periods, trips)
    zone, period = np.append(grid.zone, -1)[nearest_cells(result.layout, trips)], trips.year.codes
    shape = len(grid.zones), len(years.labels)
    cells = Factor(np.where(zone >= 0, zone * shape[1] + period, -1), ("",) * (shape[0] * shape[1]))
    basis = view.summaries(trips, cells).basis
    hidden = basis.hidden.reshape(shape) | years.hidden
    in_the_rest = cells.per_row(hidden.ravel(), False)
    if (grid.zone < 0).any():
        in_the_rest |= zone < 0
    exposed = view.summaries(trips, Factor(np.where(in_the_rest, period, -1), tuple(years.labels))).hidden
    spare = np.where(~hidden & (cells.totals().reshape(shape) > 0), result.zone_total.T, np.inf)
    hidden[spare.argmin(axis=0)[exposed], exposed] = True
    return replace(basis, hidden=hidden.ravel())


def zone_table(result: SpatialIndex, trips: Trips, view: View) -> TableExhibit | None:
    """A row for each area and period."""
    years, zones = view.series(trips.periods, trips), result.layout.grid.zones
    places = np.flatnonzero(np.tile(np.isfinite(result.total), len(zones)))
    basis = _zone_basis(result, trips, view).at(places)
    if basis.hidden.all():
        return None
    zone, period = np.divmod(places, len(years.labels))
    total = result.zone_total[period, zone]
    values = total, result.zone_se_log[period, zone], ratio(total, result.total[period])
    columns = [("Total", _number_format(total)), ("SE of log", ".3f"), ("Share of the whole", ".1%")]
    return table(
        f"The total in each area, by {trips.periods.word}.",
        [("Area", ""), (years.name, ".0f"), *columns],
        zip((view.own(zones[each]) for each in zone), (years.cells[each] for each in period), *values, strict=True),
        basis,
        labels=2,
    )


def zone_chart(result: SpatialIndex, trips: Trips, view: View) -> Chart:
    """A panel for each area, or for those with the largest totals."""
    years, basis, zones = view.series(trips.periods, trips), _zone_basis(result, trips, view), result.layout.grid.zones
    largest = np.sort(np.argsort(-np.nansum(result.zone_total, axis=0))[:_MOST_ZONE_PANELS])
    panels = []
    for place in largest:
        total, spread = result.zone_total[:, place], np.exp(_Z * result.zone_se_log[:, place])
        own = basis.at(place * len(total) + np.arange(len(total)))
        marks: list[Mark] = [
            Line(years.x, total, "Total", behind=own),
            Band(years.x, total / spread, total * spread, stated("95% limits"), behind=own),
        ]
        panels.append(years.panel(marks, "Total", view.own(zones[place])))
    which = "each area" if len(largest) == len(zones) else "the areas that hold most"
    return chart(f"The total in {which}, by {trips.periods.word}.", f"A line of totals for {which}.", panels)


def centre_chart(result: SpatialIndex, trips: Trips, view: View) -> Chart:
    """As km from its mean place in the periods that are shown."""
    years, panels = view.series(trips.periods, trips), []
    for axis, direction in enumerate(("East", "North")):
        place = years.gaps(np.where(result.total > 0, result.centre[:, axis], np.nan))
        if np.isfinite(place).any():
            place = place - np.nanmean(place)
        reach = _Z * result.centre_se[:, axis]
        marks: list[Mark] = [
            line(years, place, "Centre of gravity"),
            Band(years.x, place - reach, place + reach, stated("95% limits"), behind=years.basis),
            Rule(y=0),
        ]
        panels.append(years.panel(marks, f"{direction} of its mean place (km)", from_zero=False))
    return chart(
        "The stock's centre of gravity: the mean position of the grid's cells, weighted by their predicted totals.",
        "Lines of the centre of gravity's distance east and north of its mean place, with limits.",
        panels,
    )


def centre_table(result: SpatialIndex, trips: Trips, view: View) -> TableExhibit:
    """In the units of the trips' positions."""
    years, plane = view.series(trips.periods, trips), result.layout.plane
    x, y = plane.positions(np.where(result.total[:, None] > 0, result.centre, np.nan))
    columns = [("Longitude", ".3f"), ("Latitude", ".3f")] if plane.centre else [("x (km)", ".1f"), ("y (km)", ".1f")]
    return table(
        "The stock's centre of gravity, with its standard errors.",
        [(years.name, ".0f"), *columns, ("SE east (km)", ".1f"), ("SE north (km)", ".1f")],
        zip(years.cells, wrap(x) if plane.centre else x, y, *result.centre_se.T, strict=True),
        years.basis,
    )


def _subject(part: PartResult) -> str:
    return "the odds of a catch" if part.name == "binomial" else "the catch rate"


def _parameters(part: PartResult, period: str, view: View) -> Iterator[tuple[str, Estimated, str]]:
    """Each one's name, its estimate, and what it means."""

    def times(sd: float) -> str:
        if sd < _NEGLIGIBLE_SD:
            return "Practically none"
        return f"One SD multiplies {_subject(part)} by {_times(sd)}"

    yield "Range (km)", part.range, "Places further apart than this are nearly unrelated"
    yield "SD of the lasting field", part.spatial_sd, times(part.spatial_sd.value)
    if np.isfinite(part.yearly_sd.value):
        yield "SD of the yearly fields", part.yearly_sd, times(part.yearly_sd.value)
    if np.isfinite(part.rho.value):
        yield "Correlation (AR1)", part.rho, f"How much of one {period}'s pattern carries over to the next"
    for each in part.variances:
        yield f"Variance of {view.term(each.name)}", each, times(np.sqrt(each.value))
    for each in part.shapes:
        yield (
            "Residual SD" if each.name == "sd" else capital(each.name),
            each,
            "How catches spread about their mean",
        )
    for each in part.smooth_df:
        yield f"Curvature of {view.term(each.name)} (df)", each, "Beyond a straight line"


def fields_table(result: SpatialIndex, trips: Trips, view: View) -> TableExhibit:
    """The range, variances and shapes, each with its meaning."""
    rows, two_parts = [], len(result.parts) > 1
    for part in result.parts:
        for name, estimate, meaning in _parameters(part, trips.periods.word, view):
            row = [name, estimate.value, estimate.lower, estimate.upper, stated(meaning)]
            rows.append([capital(part.name), *row] if two_parts else row)
    columns = [("Parameter", ""), ("Estimate", ".3g"), ("Lower", ".3g"), ("Upper", ".3g"), ("Meaning", "")]
    return table(
        stated("The range and variances of the spatial model, with 95% limits where they can be estimated."),
        [("Part", ""), *columns] if two_parts else columns,
        rows,
        view.whole(trips),
        labels=2 if two_parts else 1,
    )


def field_sentences(result: SpatialIndex, trips: Trips, view: View) -> str:
    """The range and variances in plain words."""
    word = trips.periods.word
    return view.about(
        view.whole(trips), joined(*(_describe(part, word, len(result.parts) > 1) for part in result.parts))
    )


def _describe(part: PartResult, period: str, two_parts: bool) -> str:
    lasting, yearly = part.spatial_sd.value >= _NEGLIGIBLE_SD, part.yearly_sd.value >= _NEGLIGIBLE_SD
    subject = "the size of a catch" if two_parts and part.name == "rate" else _subject(part)
    if not (lasting or yearly):
        return f"No spatial pattern was found in {subject}."
    km = float(f"{part.range.value:.2g}")
    sentences = [f"The correlation in {subject} between two places fades at about {km:,g} km."]
    if lasting:
        factor = _times(part.spatial_sd.value)
        sentences.append(f"Ground that is one standard deviation above average multiplies {subject} by {factor}.")
    else:
        sentences.append("No ground is lastingly better than the rest.")
    if yearly:
        factor = _times(part.yearly_sd.value)
        sentences.append(f"From {period} to {period}, a place typically varies by a factor of {factor}.")
        if np.isfinite(part.rho.value):
            sentences.append(f"One {period}'s pattern has a correlation of {part.rho.value:.2f} with the next's.")
    elif np.isfinite(part.yearly_sd.value):
        sentences.append(f"The pattern hardly changes from {period} to {period}.")
    return joined(*sentences)


def _times(sd: float) -> str:
    """What one SD on the log scale multiplies by. A huge figure only means that some ground has next to no fish."""
    if sd > np.log(99):
        return "over 100"
    return f"{np.exp(sd):.{3 if sd < 0.15 else 2}g}"
