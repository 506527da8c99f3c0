"""Maps: where the trips fished, what they caught there, and which positions are in doubt."""

from analysis.errors import InputError, Notice
from analysis.exhibits.catalog.maps import boundary_entries, map_entries, region_entries
from analysis.exhibits.doubtful_positions import doubt_entries
from analysis.exhibits.entry import Entry
from analysis.exhibits.map_cells import MOST_CELLS_ACROSS
from analysis.maps.squares import Squares, round_squares
from analysis.pipeline import IndexRun
from analysis.recipe import IndexRecipe, Recipe
from analysis.recipe.drafts import fresh_name
from analysis.steps import Step
from analysis.steps.polygons import KeepPolygon, PolygonFactor
from analysis.steps.positions import ConvertPositions, can_be_mapped, position_notices, positions_of
from gui.results.making import Source
from gui.stages.page import Page
from gui.widgets.basics import Combo, Flow, button, group, heading, label
from gui.widgets.form import labelled

_NO_POSITIONS = (
    "Maps need a longitude and a latitude for each trip. Choose those columns here. If the trips name only a port or "
    "an area, first join a table of their positions at the Factors stage."
)


def without_positions(recipe: Recipe) -> bool:
    """Back and Next then pass over this stage."""
    return not (isinstance(recipe, IndexRecipe) and recipe.columns.x and recipe.columns.y)


def _entries(run: IndexRun) -> list[Entry]:
    if without_positions(run.recipe):
        raise InputError(_NO_POSITIONS)
    trips = run.chain.end()
    if not can_be_mapped(trips):
        raise InputError("No trip has a plausible position. Check the two columns and their units.")
    cells = map_entries(run)
    return [*doubt_entries(trips), *cells[:3], *boundary_entries(run), *region_entries(run), *cells[3:]]


def _sizes_and_doubts(run: IndexRun) -> tuple[list[Squares], list[Notice]]:
    trips, sizes = run.chain.end(), []
    if can_be_mapped(trips):
        positions = positions_of(trips)
        x, y = positions.x[positions.plausible], positions.y[positions.plausible]
        sizes = round_squares(x, y, positions.units, MOST_CELLS_ACROSS)
    return sizes, position_notices(trips, run.recipe.steps)


class MapsPage(Page[IndexRecipe]):
    manual, topic = "maps.md", ""
    choices_width = 340

    def build(self) -> None:
        self._sizes: list[Squares] = []
        self._doubts: list[Notice] = []
        self.positions = self.form("columns", ("x", "y", "position_units"))
        self.cell = Combo[float | None]("Size of cells", self._set_cell)
        self.cell.setToolTip("A report leaves out the cells that rest on too few vessels, so larger cells show more.")
        self._coast = group(
            label("Positions in km have no coastline, unless you say where their grid lies.", "muted"),
            Flow(button("Give the UTM zone", self._add_zone, "Converts the positions to degrees, in a step")),
        )
        self._with_positions = group(
            self._coast,
            labelled("Size of cells", self.cell),
            8,
            heading("Polygons"),
            label("Draw them on the map, or load a shapefile or GeoJSON.", "muted"),
            Flow(
                button("Filter by polygon", self._add_filter, "Keep the trips inside it, or those outside"),
                button("Areas from polygons", self._add_factor, "A factor with a level for each polygon"),
            ),
        )
        self.lay_out(self.positions, self._with_positions)

    @property
    def needs(self) -> str:
        return "factors"

    def exhibits(self) -> Source[IndexRun]:
        return _entries

    def sync(self) -> None:
        self.positions.show_choices(self.recipe.columns, self.tables["data"].columns)
        self._with_positions.setVisible(not without_positions(self.recipe))
        self._coast.setVisible(bool(self._sizes) and self._sizes[0].units == "km")
        side = self.recipe.explore.map_cell
        options = {None: "To suit the trips"} | {size.height: size.words for size in self._sizes}
        if side and side not in options:
            options[side] = f"{side:g}"
        self.cell.offer(options.items(), side)

    def show_exhibits(self) -> None:
        super().show_exhibits()
        self.drop_work()
        if self.runner.state(self.needs).ready:
            self.work(_sizes_and_doubts, self._found, lambda _: None, silent=True)

    def _found(self, found: tuple[list[Squares], list[Notice]]) -> None:
        self._sizes, self._doubts = found
        self.sync()
        self.show_notices()

    def forget(self) -> None:
        super().forget()
        self._sizes, self._doubts = [], []

    def own_notices(self) -> list[tuple[Notice, str]]:
        return [(notice, "attention") for notice in self._doubts if self.runner.state(self.needs).ready]

    def _set_cell(self, side: float | None) -> None:
        self.document.edit("Change the size of map cells", explore=self.recipe.explore.changed(map_cell=side))

    def _add_zone(self) -> None:
        self._add(ConvertPositions(written="utm"), "filters")

    def _add_filter(self) -> None:
        self._add(KeepPolygon(), "filters")

    def _add_factor(self) -> None:
        self._add(PolygonFactor(name=fresh_name("zone", self.tables["data"].columns)), "factors")

    def _add(self, step: Step, stage: str) -> None:
        self.document.edit(f"Add “{step.label}”", steps=(*self.recipe.steps, step))
        self.go(stage, f"step {len(self.recipe.steps)}")
