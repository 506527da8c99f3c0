"""The spatial model: one tick box, and the few choices behind it."""

from collections.abc import Sequence

from PySide6.QtWidgets import QCheckBox

from analysis.basics.choices import Choices
from analysis.maps.areas import Area
from analysis.pipeline import Run
from analysis.recipe import IndexRecipe
from analysis.space.options import SPATIAL_FAMILIES, Space
from analysis.trips.trips import Trips
from gui.boxes.box import Box
from gui.boxes.polygons import AreaList
from gui.boxes.space_grid import GridBox
from gui.widgets.basics import Disclosure, column, group, label, tip
from gui.widgets.form import Form

_ABOUT = "Catch rates vary smoothly over the map, and the index is summed over all the ground in every year."
NOT_APPLIED = (
    "Its limits come from the model itself: a bootstrap and robust limits do not apply. Term selection, influence, "
    "guards and the What if stage use the model without the fields."
)


def _modelled(run: Run) -> Trips:
    return run.chains["data"].end()


class SpaceBox(Box[IndexRecipe]):
    def build(self) -> None:
        self.tick = QCheckBox("Spatial model")
        self.tick.setToolTip(tip(_ABOUT))
        self.tick.clicked.connect(self._switch)
        self.why_not = label("It needs a delta, Tweedie, negative binomial or Poisson family.", "failed")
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
        self.why_not.setVisible(unsuited)
        self._choices.setVisible(space is not None)
        if space is None:
            return
        self.fields.show_choices(space, hidden=["knots"] if space.mesh else [])
        self.cells.setVisible(not (space.grid and space.grid.area))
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
