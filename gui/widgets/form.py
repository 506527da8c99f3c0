"""A form for any part of a recipe, made from its fields' titles, tips and pickers."""

from collections.abc import Callable, Collection, Mapping, Sequence
from datetime import date
from functools import partial
from types import NoneType
from typing import Any, Literal, get_args, get_origin

from pydantic import ValidationError
from pydantic.fields import FieldInfo
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from analysis.basics.choices import Choices, hint
from gui.widgets import checklist, editors, grids
from gui.widgets.basics import label, row, tip
from gui.widgets.editors import Columns, Editor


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


def _limits(field: FieldInfo) -> tuple[float, float]:
    limits = {
        name: getattr(rule, name) for rule in field.metadata for name in ("ge", "gt", "le", "lt") if hasattr(rule, name)
    }
    return limits.get("ge", limits.get("gt", -1e12) + 1e-9), limits.get("le", limits.get("lt", 1e12) - 1e-9)


def _editor(model: type[Choices], name: str) -> Editor:
    field, extra = model.model_fields[name], hint(model, name)
    kind, pick, title = field.annotation, extra["pick"], field.title or name
    members, optional = get_args(kind), NoneType in get_args(kind)
    literal = next((each for each in (kind, *members) if get_origin(each) is Literal), None)
    if pick.endswith("column"):
        return editors.ColumnChoice(pick.removesuffix("column").rstrip("_"), optional)
    if pick.endswith("columns") or pick == "species":
        either = get_origin(kind) is not tuple  # one name, or several
        return checklist.ColumnTicks(
            title, pick, not (either or field.is_required() or name in ("trip", "sum")), either
        )
    if pick == "rows":
        columns = {key: (each.title or key, each.annotation is date) for key, each in members[0].model_fields.items()}
        return grids.Rows(columns, named=True)
    makers: dict[str, Callable[[], Editor]] = {
        "levels": lambda: checklist.LevelTicks(title, False),
        "groups": grids.Groups,
        "level_numbers": lambda: grids.LevelValues(title),
        "periods": lambda: grids.Rows({"first": ("First day", True), "last": ("Last day", True)}, named=False),
        "bound": editors.Bound,
        "span": editors.Span,
        "formula": editors.Formula,
        "numbers": lambda: editors.Line(editors.numbers, "Separated by commas"),
        "words": lambda: editors.Line(editors.words, "Separated by commas"),
        "paragraphs": lambda: editors.Paragraphs(2 if name == "note" else 5),
    }
    if pick in makers:
        return makers[pick]()
    if literal:
        options = [
            (value, extra["labels"].get(value, value.replace("_", " ").capitalize())) for value in get_args(literal)
        ]
        return editors.Choice([(None, "Detect")] * optional + options)
    if kind is bool:
        return editors.Tick(title)
    if kind in (int, float):
        return editors.Number(*_limits(field), whole=kind is int)
    return editors.Line(editors.optional_number) if optional else editors.Line()


class Form(QWidget):
    """`edited` is given the changed choices, and a description for Undo."""

    def __init__(self, edited: Callable[[Any, str], object], fields: Sequence[str] = ()) -> None:
        super().__init__()
        self._edited, self._fields = edited, fields
        self._choices: Choices | None = None
        self.editors: dict[str, Editor] = {}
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
            self._add(3 * place, name, model.model_fields[name], _editor(model, name))

    def _add(self, line: int, name: str, field: FieldInfo, editor: Editor) -> None:
        title, problem = (label if editor.wide else _side_label)(field.title or name), label(tone="failed")
        self.editors[name], self._problems[name], self._rows[name] = editor, problem, [editor]
        for widget in (title, editor):
            widget.setToolTip(tip(field.description or ""))
        editor.control.setAccessibleName(field.title or name)
        editor.control.setAccessibleDescription(field.description or "")
        editor.edited.connect(partial(self._change, name))
        editor.refused.connect(partial(self._refuse, name))
        own_title = isinstance(editor, editors.Tick) or bool(getattr(editor, "folder", None))
        if not own_title:
            self._rows[name].append(title)
            self._grid.addWidget(title, line, 0, 1, 1 + editor.wide, Qt.AlignmentFlag.AlignVCenter)
        if editor.wide or own_title:
            self._grid.addWidget(editor, line + 1, 0, 1, 2)
        else:
            self._grid.addWidget(editor, line, 1)
        self._grid.addWidget(problem, line + 2, 0, 1, 2)
        problem.hide()

    def _change(self, name: str, value: object) -> None:
        assert self._choices is not None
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
            self._refuse(name, f"{error.errors()[0]['msg'].replace('Input', 'This')}.")
            return
        self._edited(changed, f"Change “{model.model_fields[name].title}”")

    def _refuse(self, name: str, text: str) -> None:
        self._problems[name].setText(text)
        self._problems[name].show()
