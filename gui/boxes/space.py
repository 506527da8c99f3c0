"""The spatial model: one tick box, and the few choices behind it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtWidgets import QCheckBox

from analysis.basics.choices import Choices
from analysis.basics.wording import listed
from analysis.errors import InputError
from analysis.maps.areas import Area
from analysis.models.families import FAMILIES
from analysis.pipeline import IndexRun, Run
from analysis.pipeline.base import load_source
from analysis.readers import read_table
from analysis.readers.table import Source
from analysis.recipe import IndexRecipe
from analysis.space.options import SPATIAL_FAMILIES, GridFile, Space
from analysis.trips.guess import guess_roles
from analysis.trips.profile import profiles
from analysis.trips.roles import Roles
from analysis.trips.trips import Trips
from gui import dialogs
from gui.boxes.box import Box
from gui.boxes.polygons import AreaList
from gui.widgets.basics import Combo, Disclosure, ElidedLabel, button, column, group, icon_button, label, row, tip
from gui.widgets.editors import Columns
from gui.widgets.form import Form, labelled

_ABOUT = "Catch rates vary smoothly over the map, and the index is summed over all the ground in every year."
NOT_APPLIED = (
    "Its limits come from the model itself: a bootstrap and robust limits do not apply. Term selection, influence, "
    "guards and the What if stage use the model without the fields."
)
_GRID_COLUMNS = {"x": "Longitude or x", "y": "Latitude or y", "area": "Cell area (km²)", "by": "Totals by"}


def _modelled(run: Run) -> Trips:
    return run.chains["data"].end()


class GridBox(Box[IndexRecipe]):
    """The user's own cells to sum over, and which of its columns is which."""

    def build(self) -> None:
        self._columns: Columns = {}
        self._read: tuple[str, ...] = ()
        self.load = button("Load a grid…", self._choose, "A table with a row for each cell, and its position")
        self.name, self.remove = ElidedLabel(), icon_button("remove", "Do without this grid", self._remove)
        self.roles = {
            role: Combo[str | None](title, lambda name, role=role: self._set(role, name))  # type: ignore[misc]
            for role, title in _GRID_COLUMNS.items()
        }
        self._chosen = group(*(labelled(_GRID_COLUMNS[role], combo) for role, combo in self.roles.items()))
        column(row(self.load, (self.name, 1), self.remove), self._chosen, into=self)

    def sync(self) -> None:
        grid = self.recipe.space.grid if self.recipe.space else None
        self.name.set_text(", ".join(Path(name).name for name in grid.files) if grid else "")
        self.remove.setVisible(grid is not None)
        self._chosen.setVisible(grid is not None)
        if grid is None:
            return
        if grid.files != self._read:
            self.work(lambda run: profiles(run.read(grid)[1], run.monitor), self._know, lambda _: None, silent=True)
        numbers = [(name, name) for name, profile in self._columns.items() if profile.kind == "number"]
        named = [(name, name) for name, profile in self._columns.items() if 1 < profile.distinct <= 100]
        self.roles["x"].offer(numbers, grid.x or self.recipe.columns.x)
        self.roles["y"].offer(numbers, grid.y or self.recipe.columns.y)
        self.roles["area"].offer([(None, "All the same"), *numbers], grid.area)
        self.roles["by"].offer([(None, "None"), *named], grid.by)

    def _know(self, columns: Columns) -> None:
        if self.recipe.space and self.recipe.space.grid:
            self._columns, self._read = columns, self.recipe.space.grid.files
            self.sync()

    def forget(self) -> None:
        self._columns, self._read = {}, ()

    def _choose(self) -> None:
        for path in dialogs.ask_open(self, "Load a grid", dialogs.DATA)[:1]:
            self.work(lambda run, path=path: _open_grid(run, path), self._opened, self._refused, lane="open")  # type: ignore[misc]

    def _refused(self, error: InputError) -> None:
        self.tell(str(error), "failed")

    def _opened(self, opened: "_OpenedGrid") -> None:
        analysis, space = self.document.analysis, self.recipe.space or Space()
        name = opened.grid.files[0]
        recipe = self.recipe.changed(space=space.changed(grid=opened.grid), columns=opened.roles)
        sources = {key: source for key, source in analysis.sources.items() if key in recipe.files}
        origins = {**analysis.origins, name: str(opened.path.resolve())}
        self._read = ()
        self.document.put(
            "Load a grid", replace(analysis, recipe=recipe, sources={**sources, name: opened.source}, origins=origins)
        )
        if opened.roles != analysis.recipe.columns:  # type: ignore[union-attr]
            self.tell(f"The trips' positions are now “{opened.roles.x}” and “{opened.roles.y}”, as the grid's are.")

    def _set(self, role: str, name: str | None) -> None:
        space = self.recipe.space
        if space and space.grid:
            grid = space.grid.changed(**{role: name})
            self.document.edit(f"Change the grid's “{_GRID_COLUMNS[role]}”", space=space.changed(grid=grid))

    def _remove(self) -> None:
        analysis, space = self.document.analysis, self.recipe.space or Space()
        recipe = self.recipe.changed(space=space.changed(grid=None))
        sources = {key: source for key, source in analysis.sources.items() if key in recipe.files}
        self.document.put("Remove the grid", replace(analysis, recipe=recipe, sources=sources))


@dataclass(frozen=True, eq=False)
class _OpenedGrid:
    path: Path
    source: Source
    grid: GridFile
    roles: Roles  # the trips', changed if the grid has only their other kind of position


def _open_grid(run: IndexRun, path: Path) -> _OpenedGrid:
    source, roles = load_source(path), run.recipe.columns
    name = source.name
    while name in run.recipe.changed(space=None).files:
        name = f"grid/{name}"
    grid = GridFile(files=(name,))
    cells = Trips.of(read_table([source], grid, run.monitor))
    if cells.has(roles.x, roles.y):
        return _OpenedGrid(path, source, grid, roles)
    found = guess_roles(profiles(cells, run.monitor))
    if found.x and found.y and found.position_units != roles.position_units:
        if not run.chain.end().has(found.x, found.y):
            raise InputError(
                f"The cells of {path.name} are in {found.position_units}, and the trips' positions are in "
                f"{roles.position_units}. Load a grid in {roles.position_units}, or sum over a polygon."
            )
        roles = roles.changed(x=found.x, y=found.y, position_units=found.position_units)
    return _OpenedGrid(path, source, grid.changed(x=found.x, y=found.y), roles)


class SpaceBox(Box[IndexRecipe]):
    def build(self) -> None:
        self.tick = QCheckBox("Spatial model")
        self.tick.setToolTip(tip(_ABOUT))
        self.tick.clicked.connect(self._switch)
        self.why_not = label(tone="muted")
        self.fields = Form(self._edit, ("knots", "by_year"))
        self.cells = Form(self._edit, ("cell_area",))
        self.grid = self.hold(GridBox(self.context, self.stage))
        self.region = self.hold(AreaList(self.context, self.stage))
        self.region.changed.connect(lambda areas, description: self._set_areas("region", areas, description))
        self.areas = self.hold(AreaList(self.context, self.stage))
        self.areas.changed.connect(lambda areas, description: self._set_areas("areas", areas, description))
        ground = group(
            label("Your own polygon:", "muted"),
            self.region,
            label("Or your own cells:", "muted"),
            self.grid,
            self.cells,
        )
        self.sum_over = Disclosure("", ground)
        self.totals_by = Disclosure("", self.areas)
        self._choices = group(self.fields, self.sum_over, self.totals_by, label(NOT_APPLIED, "muted"))
        column(self.tick, self.why_not, self._choices, into=self)

    def sync(self) -> None:
        recipe, space = self.recipe, self.recipe.space
        placed = bool(recipe.columns.x and recipe.columns.y)
        self.tick.setChecked(space is not None)
        self.tick.setEnabled(placed or space is not None)
        self.tick.setText("Spatial model" if placed else "Spatial model (needs positions: see Maps)")
        unsuited = space is not None and recipe.model.family not in SPATIAL_FAMILIES
        families = listed((FAMILIES[name].label for name in SPATIAL_FAMILIES if name in FAMILIES), word="or")
        self.why_not.setText(f"It needs one of these families: {families}.")
        self.why_not.setVisible(unsuited)
        self._choices.setVisible(space is not None)
        if space is None:
            return
        self.fields.show_choices(space, hidden=["knots"] if space.mesh else [])
        self.cells.show_choices(space, hints={"cell_area": "To suit"})
        self.region.show_areas(space.region, _modelled)
        self.areas.show_areas(space.areas, _modelled)
        self.sum_over.set_title(f"Summed over {_ground(space)}")
        names = len({area.name for area in space.areas})
        self.totals_by.set_title(f"Totals by area ({names})" if names else "Totals by area")

    def _switch(self, on: bool) -> None:
        if on:
            self.document.edit("Fit the spatial model", space=Space())
            self.go(self.stage.key, "space-overlay")
        else:
            self.document.edit("Do without the spatial model", space=None)

    def _edit(self, space: Choices, description: str) -> None:
        self.document.edit(description, space=space)

    def _set_areas(self, key: str, areas: Sequence[Area], description: str) -> None:
        self._edit((self.recipe.space or Space()).changed(**{key: areas}), description)


def _ground(space: Space) -> str:
    if space.grid:
        return "your grid, within your polygon" if space.region else "your grid"
    return "your polygon" if space.region else "the cells that were ever fished"
