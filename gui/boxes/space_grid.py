"""The grid of cells that the user gives a spatial index to be summed over."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from analysis.errors import InputError
from analysis.maps.national_grids import likely_utm_zone
from analysis.pipeline import IndexRun
from analysis.pipeline.base import load_source
from analysis.readers import read_table
from analysis.readers.table import Source
from analysis.recipe import IndexRecipe
from analysis.space.options import GridFile, Space
from analysis.steps.positions import can_be_mapped, positions_of
from analysis.trips.guess import guess_roles
from analysis.trips.profile import profiles
from analysis.trips.trips import Trips
from gui import dialogs
from gui.boxes.box import Box
from gui.widgets.basics import Combo, ElidedLabel, button, column, group, icon_button, row
from gui.widgets.editors import Columns
from gui.widgets.form import labelled

_GRID_COLUMNS = {"x": "Longitude or x", "y": "Latitude or y", "area": "Column of areas", "by": "Totals by"}


@dataclass(frozen=True, eq=False)
class _OpenedGrid:
    path: Path
    source: Source
    grid: GridFile


def _open_grid(path: Path, run: IndexRun) -> _OpenedGrid:
    """With its position columns guessed, and its UTM zone if it is on a grid while the trips are in degrees."""
    source, trips = load_source(path), run.chain.end()
    name = source.name
    while name in run.recipe.changed(space=None).files:
        name = f"grid/{name}"
    grid = GridFile(files=(name,))
    cells = Trips.of(read_table([source], grid, run.monitor))
    found = guess_roles(profiles(cells, run.monitor))
    if cells.has(trips.roles.x, trips.roles.y) or not (found.x and found.y):
        return _OpenedGrid(path, source, grid)
    zone = None
    if found.position_units != trips.roles.position_units and can_be_mapped(trips):
        positions = positions_of(trips)
        if positions.units == "degrees":
            fished = positions.x[positions.plausible], positions.y[positions.plausible]
            zone = likely_utm_zone(cells.numbers(found.x), cells.numbers(found.y), *fished)
        if zone is None:
            raise InputError(
                f"The cells of {path.name} are in {found.position_units}, and the trips' positions are in "
                f"{positions.units}. Choose position columns that match at the Maps stage, or sum over a polygon."
            )
    return _OpenedGrid(path, source, grid.changed(x=found.x, y=found.y, utm_zone=zone))


def _columns_of(grid: GridFile, run: IndexRun) -> Columns:
    return profiles(run.read(grid)[1], run.monitor)


def _described(grid: GridFile) -> str:
    names = ", ".join(Path(name).name for name in grid.files)
    return f"{names} (UTM {abs(grid.utm_zone)}{'S' if grid.utm_zone < 0 else 'N'})" if grid.utm_zone else names


class GridBox(Box[IndexRecipe]):
    """The user's own cells to sum over, and which of its columns is which."""

    def build(self) -> None:
        self._columns: Columns = {}
        self._read: tuple[str, ...] = ()
        self.load = button("Load a grid…", self._choose, "A table with a row for each cell, and its position")
        self.name, self.remove = ElidedLabel(), icon_button("remove", "Do without this grid", self._remove)
        self.roles = {role: Combo[str | None](title, partial(self._set, role)) for role, title in _GRID_COLUMNS.items()}
        self._chosen = group(*(labelled(_GRID_COLUMNS[role], combo) for role, combo in self.roles.items()))
        column(row(self.load, (self.name, 1), self.remove), self._chosen, into=self)

    def sync(self) -> None:
        grid = self.recipe.space.grid if self.recipe.space else None
        self.name.set_text(_described(grid) if grid else "")
        self.remove.setVisible(grid is not None)
        self._chosen.setVisible(grid is not None)
        if grid is None:
            return
        if grid.files != self._read:
            self.work(partial(_columns_of, grid), self._know, lambda _: None, silent=True)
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
        if paths := dialogs.ask_open(self, "Load a grid", dialogs.DATA):
            self.work(partial(_open_grid, paths[0]), self._opened, self._refused, lane="open")

    def _refused(self, error: InputError) -> None:
        self.tell(str(error), "failed")

    def _opened(self, opened: _OpenedGrid) -> None:
        analysis, space = self.document.analysis, self.recipe.space or Space()
        name, recipe = opened.grid.files[0], self.recipe.changed(space=space.changed(grid=opened.grid))
        sources = {key: source for key, source in analysis.sources.items() if key in recipe.files}
        origins = {**analysis.origins, name: str(opened.path.resolve())}
        self._read = ()
        self.document.put(
            "Load a grid", replace(analysis, recipe=recipe, sources={**sources, name: opened.source}, origins=origins)
        )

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
