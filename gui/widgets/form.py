"""A form for any part of a recipe, made from its fields' titles, tips and pickers."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from typing import TypeVar, cast

from pydantic import ValidationError
from pydantic.fields import FieldInfo
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from analysis.basics.choices import Choices, hint
from gui.widgets import editors
from gui.widgets.basics import label, row, tip
from gui.widgets.editors import Columns
from gui.widgets.pickers import Field, SomeEditor, editor_for

Edited = TypeVar("Edited", bound=Choices | None)


def _side_label(title: str) -> QLabel:
    made = label(title)
    made.setFixedWidth(made.fontMetrics().horizontalAdvance("Release mortality") + 14)
    return made


def labelled(title: str, control: QWidget) -> QWidget:
    """A row that lines up with those of a form."""
    made = QWidget()
    row(_side_label(title), (control, 1), into=made)
    control.setAccessibleName(control.accessibleName() or title)
    return made


class Form(QWidget):
    """`edited` is given the changed choices, and a description for Undo."""

    def __init__(self, edited: Callable[[Edited, str], object], fields: Sequence[str] = ()) -> None:
        super().__init__()
        self._edited, self._fields = cast(Callable[[Choices, str], object], edited), fields
        self._choices: Choices | None = None
        self.editors: dict[str, SomeEditor] = {}
        self._rows: dict[str, list[QWidget]] = {}
        self._problems: dict[str, QLabel] = {}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(5)
        self._grid.setColumnStretch(1, 1)

    def show_choices(
        self,
        choices: Choices,
        columns: Columns | None = None,
        hidden: Collection[str] = (),
        hints: Mapping[str, str] | None = None,
    ) -> None:
        """`hints` are shown in empty fields."""
        model, columns = type(choices), columns or {}
        if model is not type(self._choices):
            self._build(model)
        fresh, self._choices = choices != self._choices, choices
        for name, editor in self.editors.items():
            extra = hint(model, name)
            editor.show_value(
                getattr(choices, name), columns, editors.profile_of(getattr(choices, extra["of"], None), columns)
            )
            wanted = name not in hidden and all(
                getattr(choices, key) in values for key, values in extra["when"].items()
            )
            wanted &= not (extra["of"] != "column" and not getattr(choices, extra["of"]))
            for widget in self._rows[name]:
                widget.setVisible(wanted)
            if fresh or not wanted:
                self._problems[name].hide()
            if hints and name in hints:
                editor.hint(hints[name])

    def _build(self, model: type[Choices]) -> None:
        for name, widgets in self._rows.items():
            self.editors[name].blockSignals(True)  # losing the focus would commit to the wrong choices
            for widget in (*widgets, self._problems[name]):
                self._grid.removeWidget(widget)
                widget.hide()
                widget.deleteLater()
        self.editors, self._rows, self._problems = {}, {}, {}
        shown = [name for name in model.model_fields if hint(model, name)["pick"] != "hidden"]
        names = [name for name in self._fields if name in model.model_fields] or sorted(
            shown, key=lambda name: name == "note"
        )
        for place, name in enumerate(names):
            self._add(3 * place, name, model.model_fields[name], editor_for(Field.of(model, name)))

    def _add(self, line: int, name: str, field: FieldInfo, editor: SomeEditor) -> None:
        title, problem = (label if editor.wide else _side_label)(field.title or name), label(tone="failed")
        self.editors[name], self._problems[name], self._rows[name] = editor, problem, [editor]
        for widget in (title, editor):
            widget.setToolTip(tip(field.description or ""))
        editor.control.setAccessibleName(field.title or name)
        editor.control.setAccessibleDescription(field.description or "")
        editor.edited.connect(partial(self._change, name))
        editor.refused.connect(partial(self.refuse, name))
        own_title = isinstance(editor, editors.Tick) or bool(getattr(editor, "folder", None))
        if not own_title:
            self._rows[name].append(title)
            self._grid.addWidget(title, line, 0, 1, 2 if editor.wide else 1, Qt.AlignmentFlag.AlignVCenter)
        if editor.wide or own_title:
            self._grid.addWidget(editor, line + 1, 0, 1, 2)
        else:
            self._grid.addWidget(editor, line, 1)
        self._grid.addWidget(problem, line + 2, 0, 1, 2)
        problem.hide()

    def _change(self, name: str, value: object) -> None:
        if self._choices is None or self.isHidden():  # hiding it takes the focus, and what it showed has gone
            return
        model, changes = type(self._choices), {name: value}
        self._problems[name].hide()
        if value == getattr(self._choices, name):
            return
        for other, field in model.model_fields.items():  # levels of one column mean nothing in another
            pick = hint(model, other)["pick"]
            if hint(model, other)["of"] == name and pick in ("levels", "groups", "level_numbers", "bound"):
                changes[other] = ({} if pick != "levels" else ()) if field.is_required() else field.default
        try:
            changed = self._choices.changed(**changes)
        except ValidationError as error:
            reason = error.errors()[0]["msg"].removeprefix("Value error, ").replace("Input", "This")
            self.refuse(name, f"{reason[:1].upper()}{reason[1:].rstrip('.')}.")
            return
        self._edited(changed, f"Change “{model.model_fields[name].title}”")

    def refuse(self, name: str, text: str) -> None:
        """Say beside a field why its new value was not taken."""
        name = name if name in self._problems else next(iter(self._problems))
        self._problems[name].setText(text)
        self._problems[name].show()
