"""The few choices that a smooth has, beyond being one."""

from functools import partial

from analysis.recipe import IndexRecipe
from gui.boxes.box import Box
from gui.widgets.basics import clear, column, tip
from gui.widgets.editors import Line, optional_number
from gui.widgets.form import labelled

_KNOTS = "The most that the curve may wiggle, from 4 to 60. Raise it if a fit check says so."
_CYCLE = "Such as 12 for months, 24 for hours or 360 for degrees."


class SmoothsBox(Box[IndexRecipe]):
    def build(self) -> None:
        self.lines: dict[tuple[str, str], Line] = {}  # by the model's key and the column
        self._rows = column(into=self, spacing=5)

    def sync(self) -> None:
        model, wanted = self.recipe.model, []
        for name, curve in model.smooth.items():
            if curve in ("auto", "cyclic"):
                wanted.append(("basis_size", name))
            if curve == "cyclic":
                wanted.append(("period", name))
        if wanted != list(self.lines):
            for line in self.lines.values():
                line.blockSignals(True)
            clear(self._rows)
            self.lines = {(key, name): self._add(key, name) for key, name in wanted}
        for (key, name), line in self.lines.items():
            line.show_value(getattr(model, key).get(name), {}, None)

    def _add(self, key: str, name: str) -> Line:
        knots = key == "basis_size"
        line = Line(optional_number, "10" if knots else "From its name or its range")
        line.setToolTip(tip(_KNOTS if knots else _CYCLE))
        line.edited.connect(partial(self._set, key, name))
        line.refused.connect(lambda text: self.tell(text, "attention"))
        title = f"{'Knots' if knots else 'Cycle'} of {name}"
        line.line.setAccessibleName(title)
        self._rows.addWidget(labelled(title, line))
        return line

    def _set(self, key: str, name: str, value: float | None) -> None:
        values = {each: old for each, old in getattr(self.recipe.model, key).items() if each != name}
        try:
            model = self.recipe.model.changed(**{key: values if value is None else {**values, name: value}})
        except ValueError:
            self.tell("Knots are a whole number from 4 to 60, and a cycle is longer than 0.", "attention")
            return
        self.document.edit(f"Change the smooth of {name}", model=model)
