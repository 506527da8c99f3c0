"""A list of named polygons, drawn on the map or loaded from a file."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from analysis.errors import InputError
from analysis.exhibits.maps import drawing_map
from analysis.maps.areas import Area
from analysis.maps.polygon_files import SUFFIXES, read_polygon_file
from analysis.pipeline import Run
from analysis.recipe import Recipe
from analysis.steps.polygons import KeepPolygon, PolygonFactor
from analysis.steps.positions import positions_of
from analysis.trips.trips import Trips
from gui import dialogs
from gui.boxes.box import Box, StepBox
from gui.widgets.basics import Combo, Flow, button, column, label
from gui.widgets.form import labelled
from gui.widgets.polygon_dialog import Backdrop, PolygonDialog

_FILES = {"Shapefile or GeoJSON": [suffix[1:] for suffix in SUFFIXES]}
_MOST_EDITED_CORNERS = 200
_ROWS_IN_VIEW = 5


@dataclass(frozen=True, eq=False)
class _Loaded:
    areas: tuple[Area, ...]
    names: dict[str, list[str]]  # the areas' names under each of the file's attributes


def _load(path: Path, trips_of: Callable[[Run], Trips], run: Run) -> _Loaded:
    found, units = read_polygon_file(path), trips_of(run).roles.position_units
    names = {field: found.names(field) for field in found.fields}
    return _Loaded(tuple(map(Area.of, found.polygons(units))), names)


class AreaList(Box[Recipe]):
    """Whoever holds it calls `show_areas`, and puts what `changed` gives into the recipe."""

    changed = Signal(object, str)  # the areas, and a description for Undo

    def build(self) -> None:
        self.areas: tuple[Area, ...] = ()
        self._trips_of: Callable[[Run], Trips] = lambda run: run.chains["data"].end()
        self._loaded: _Loaded | None = None
        self.list = QListWidget()
        self.list.setAccessibleName("Polygons")
        self.list.setToolTip("Double-click a name to change it. Polygons with the same name count as one area.")
        self.list.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.list.itemChanged.connect(self._renamed)
        self.list.itemSelectionChanged.connect(self._enable)
        self.draw = button("Draw…", partial(self._draw, None), "Click its corners on the map, or type them")
        self.load = button("Load…", self._choose_file, "From a shapefile, zipped or not, or a GeoJSON file")
        self.reshape = button("Reshape…", lambda: self._draw(self.list.currentRow()), "Move the corners of this one")
        self.remove = button("Remove", self._remove, "Remove the selected polygons")
        self.attribute = Combo[str]("Named by", self._name_by)
        self._naming = labelled("Named by", self.attribute)
        self.problem = label(tone="failed")
        self.problem.hide()
        buttons = Flow(self.draw, self.load, self.reshape, self.remove)
        column(self.list, self._naming, buttons, self.problem, into=self)

    def show_areas(self, areas: Sequence[Area], trips_of: Callable[[Run], Trips]) -> None:
        """`trips_of` gives, in a worker, the trips to draw over."""
        self._trips_of = trips_of
        if tuple(areas) != self.areas:
            self.areas = tuple(areas)
            self.problem.hide()
            self.list.clear()
            for area in areas:
                item = QListWidgetItem(area.name)
                item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
                self.list.addItem(item)
            self.list.setCurrentRow(len(areas) - 1)
            self.list.setFixedHeight(self.list.sizeHintForRow(0) * min(len(areas), _ROWS_IN_VIEW) + 8)
        self._enable()

    def _enable(self) -> None:
        chosen = [self.areas[index.row()] for index in self.list.selectedIndexes()]
        rings = chosen[0].polygon.rings if len(chosen) == 1 else ()
        self.reshape.setEnabled(len(rings) == 1 and len(rings[0]) <= _MOST_EDITED_CORNERS)
        self.remove.setEnabled(bool(chosen))
        self.list.setVisible(bool(self.areas))
        self._naming.setVisible(self._just_loaded() and self.attribute.count() > 1)

    def _just_loaded(self) -> bool:
        """Whether the list still ends with the polygons of the last file."""
        if self._loaded is None:
            return False
        outlines = [area.outline for area in self._loaded.areas]
        return [area.outline for area in self.areas[-len(outlines) :]] == outlines

    def _failed(self, error: InputError) -> None:
        self.problem.setText(str(error))
        self.problem.show()

    def _draw(self, place: int | None) -> None:
        """`place` is that of the polygon to reshape."""
        trips_of, others = self._trips_of, [area for number, area in enumerate(self.areas) if number != place]

        def backdrop(run: Run) -> Backdrop:
            trips = trips_of(run)
            return Backdrop(drawing_map(trips, others), positions_of(trips))

        self.work(backdrop, partial(self._ask, place, others), self._failed)

    def _ask(self, place: int | None, others: list[Area], backdrop: Backdrop) -> None:
        def finished_with(area: Area) -> None:
            at = len(others) if place is None else place
            self.changed.emit((*others[:at], area, *others[at:]), f"Draw “{area.name}”")

        taken = {area.name for area in others}
        fresh = next(name for number in range(1, len(taken) + 2) if (name := f"Area {number}") not in taken)
        name = fresh if place is None else self.areas[place].name
        dialog = PolygonDialog(self, self.jobs, backdrop, others, name, finished_with)
        if place is not None:
            dialog.start_from(self.areas[place])
        dialog.open()

    def _choose_file(self) -> None:
        if paths := dialogs.ask_open(self, "Load polygons", _FILES):
            self.work(partial(_load, paths[0], self._trips_of), self._add, self._failed)

    def _add(self, loaded: _Loaded) -> None:
        self._loaded = loaded
        self.attribute.offer([(field, field) for field in loaded.names], next(iter(loaded.names), None))
        self.changed.emit((*self.areas, *loaded.areas), "Load polygons")

    def _name_by(self, field: str) -> None:
        assert self._loaded is not None
        names = self._loaded.names[field]
        renamed = [area.changed(name=name) for area, name in zip(self._loaded.areas, names, strict=True)]
        self.changed.emit((*self.areas[: -len(names)], *renamed), f"Name the polygons by “{field}”")

    def _renamed(self, item: QListWidgetItem) -> None:
        place, areas = self.list.row(item), list(self.areas)
        if not item.text().strip():
            item.setText(areas[place].name)
        elif item.text().strip() != areas[place].name:
            areas[place] = areas[place].changed(name=item.text().strip())
            self.areas = tuple(areas)  # so that the list is not rebuilt under its own editor
            self.changed.emit(self.areas, "Rename a polygon")

    def _remove(self) -> None:
        going = {index.row() for index in self.list.selectedIndexes()}
        self.changed.emit(tuple(area for place, area in enumerate(self.areas) if place not in going), "Remove polygons")


class PolygonBox(StepBox[KeepPolygon | PolygonFactor]):
    """The polygons of a filter or a factor."""

    def build(self) -> None:
        self.areas = self.hold(AreaList(self.context, self.stage))
        self.areas.changed.connect(lambda areas, description: self.change(self.step.changed(areas=areas), description))
        column(self.areas, into=self)

    def sync(self) -> None:
        table, place = self.stage.table, self.place
        self.areas.show_areas(self.step.areas, lambda run: run.chains[table].before(place))
