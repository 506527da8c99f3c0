"""The base of everything that a user chooses. A field's title, tip and picker become its row in the window's form."""

from collections.abc import Mapping
from datetime import date
from typing import Any, ClassVar, Literal, Self, TypedDict, cast

from pydantic import BaseModel, ConfigDict, Field
from pydantic.config import JsonDict

Level = bool | int | float | str | date

Picker = Literal[
    "",  # follows from the type: a tick box, a number, a line of text or a list of literals
    "hidden",  # has a widget of its own
    "column",
    "number_column",
    "date_column",
    "columns",
    "number_columns",
    "levels",  # of the column named by the field `of`
    "bound",  # a number or date within the column named by `of`
    "groups",  # level -> new label
    "level_numbers",  # level -> number
    "species",
    "numbers",
    "words",
    "periods",
    "rows",  # a table, one row for each item of a tuple of Choices
    "paragraphs",
    "formula",
    "condition",  # a formula that is true or false
    "cases",  # conditions, each with a value
    "value",  # a formula that is usually just a number, a column or a word
    "level",  # a number or a word
    "span",  # a first and a last year
]


class Choices(BaseModel):
    """Frozen and strict about keys, so that a typing slip in a recipe is an error and not a default."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)
    not_in_form: ClassVar[tuple[str, ...]] = ()  # fields that have a picker, but are edited by other controls

    def changed(self, **changes: object) -> Self:
        """A validated copy with some fields replaced."""
        return self.model_validate({**dict(self), **changes})


class Hint(TypedDict):
    """What a form needs to know of a field, besides its type, title and tip."""

    pick: Picker
    of: str  # the field that names the column whose levels or limits this one holds
    labels: dict[str, str]  # the words for each literal
    when: dict[str, tuple[object, ...]]  # it is shown only while these other fields hold one of these values


def option(
    default: object,
    title: str,
    tip: str,
    pick: Picker = "",
    *,
    of: str = "column",
    labels: Mapping[str, str] | None = None,
    when: Mapping[str, tuple[object, ...]] | None = None,
    **limits: Any,
) -> Any:
    """A field with its wording. `labels` names each literal; `when` shows it only while other fields hold given values.

    A default of `...` makes the key required in a recipe. The result is typed as `Any`, as pydantic's `Field` is.
    """
    extra = Hint(pick=pick, of=of, labels=dict(labels or {}), when=dict(when or {}))
    return Field(default, title=title, description=tip, json_schema_extra=cast(JsonDict, extra), **limits)


def hint(model: type[Choices], name: str) -> Hint:
    """The `pick`, `of`, `labels` and `when` that `option` recorded for a field."""
    extra = model.model_fields[name].json_schema_extra
    if not isinstance(extra, dict):
        return Hint(pick="hidden", of="", labels={}, when={})
    if name in model.not_in_form:
        return cast(Hint, {**extra, "when": {name: ()}})  # there is no value for which it is shown
    return cast(Hint, extra)


def columns_named(choices: Choices) -> tuple[str, ...]:
    """Every column that the fields point at."""
    names: list[str] = []
    for name, value in choices:
        pick = hint(type(choices), name)["pick"]
        if value and (pick.endswith(("column", "columns")) or pick == "species"):
            names += [value] if isinstance(value, str) else value
    return tuple(dict.fromkeys(names))
