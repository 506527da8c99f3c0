"""Which editor each field of a recipe gets. To add one, write its class and list it in `EDITORS`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from types import NoneType
from typing import Literal, Never, get_args, get_origin

from pydantic.fields import FieldInfo

from analysis.basics.choices import Choices, hint
from gui.widgets import checklist, conditions, editors, formula, grids
from gui.widgets.editors import Editor

SomeEditor = Editor[Never]  # of whatever kind of value


@dataclass(frozen=True)
class Field:
    """What an editor may want to know of the field that it edits."""

    name: str
    title: str
    pick: str
    labels: Mapping[str, str]  # of its literal values
    info: FieldInfo

    @classmethod
    def of(cls, model: type[Choices], name: str) -> "Field":
        info, extra = model.model_fields[name], hint(model, name)
        return cls(name, info.title or name, extra["pick"], extra["labels"], info)

    @property
    def annotation(self) -> object:
        return self.info.annotation

    @property
    def optional(self) -> bool:
        return NoneType in get_args(self.annotation)


def _column_ticks(field: Field) -> SomeEditor:
    one_or_several = get_origin(field.annotation) is not tuple
    seldom_needed = not (one_or_several or field.info.is_required() or field.name in ("trip", "sum"))
    return checklist.ColumnTicks(field.title, field.pick, seldom_needed, one_or_several)


def _species(field: Field) -> SomeEditor:
    return _column_ticks(field) if get_origin(field.annotation) is tuple else checklist.Target(field.title)


def _rows(field: Field) -> SomeEditor:
    members = get_args(field.annotation)[0].model_fields
    columns = {key: grids.RowField(each.title or key, each.annotation is date) for key, each in members.items()}
    return grids.Rows(columns, named=True)


def _periods(field: Field) -> SomeEditor:
    days = {"first": grids.RowField("First day", dated=True), "last": grids.RowField("Last day", dated=True)}
    return grids.Rows(days, named=False)


EDITORS: dict[str, Callable[[Field], SomeEditor]] = {
    "column": lambda field: editors.ColumnChoice("", field.optional),
    "number_column": lambda field: editors.ColumnChoice("number", field.optional),
    "date_column": lambda field: editors.ColumnChoice("date", field.optional),
    "columns": _column_ticks,
    "number_columns": _column_ticks,
    "species": _species,
    "levels": lambda field: checklist.LevelTicks(field.title, folded=False),
    "groups": lambda field: grids.Groups(),
    "level_numbers": lambda field: grids.LevelValues(field.title),
    "rows": _rows,
    "periods": _periods,
    "bound": lambda field: editors.Bound(),
    "span": lambda field: editors.Span(),
    "formula": lambda field: formula.FormulaEditor(),
    "condition": lambda field: conditions.ConditionEditor(),
    "cases": lambda field: conditions.CasesEditor(),
    "value": lambda field: conditions.ValueEditor(),
    "level": lambda field: editors.Line(conditions.level),
    "numbers": lambda field: editors.Line(editors.numbers, "Separated by commas"),
    "words": lambda field: editors.Line(editors.words, "Separated by commas"),
    "paragraphs": lambda field: editors.Paragraphs(2 if field.name == "note" else 5),
}


def editor_for(field: Field) -> SomeEditor:
    """By its picker's name or, if it has none, by its type."""
    if field.pick in EDITORS:
        return EDITORS[field.pick](field)
    kind = field.annotation
    literal = next((each for each in (kind, *get_args(kind)) if get_origin(each) is Literal), None)
    if literal:
        options: list[tuple[object, str]] = [
            (value, field.labels.get(value, str(value).replace("_", " ").capitalize())) for value in get_args(literal)
        ]
        return editors.Choice([(None, "Detect"), *options] if field.optional else options)
    if kind is bool:
        return editors.Tick(field.title)
    if kind in (int, float):
        return editors.Number(*_limits(field.info), whole=kind is int)
    return editors.Line(editors.optional_number) if field.optional and str not in get_args(kind) else editors.Line()


def _limits(info: FieldInfo) -> tuple[float, float]:
    limits = {
        name: getattr(rule, name) for rule in info.metadata for name in ("ge", "gt", "le", "lt") if hasattr(rule, name)
    }
    return limits.get("ge", limits.get("gt", -1e12) + 1e-9), limits.get("le", limits.get("lt", 1e12) - 1e-9)
