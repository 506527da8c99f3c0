"""Recipes as TOML."""

import codecs
import difflib
import tomllib
from collections.abc import Mapping

import tomli_w
from pydantic import ValidationError

from analysis.basics.choices import Choices
from analysis.basics.wording import listed
from analysis.errors import InputError
from analysis.models.families import family_of
from analysis.recipe import KINDS, IndexRecipe, Recipe
from analysis.recipe.common import FORMAT
from analysis.recipe.migration import from_format_1
from analysis.steps import STEPS

# Written even at their default, since a reader looks for them.
_ALWAYS = {"format", "kind", "op", "family", "method"}
_OPS = [step.model_fields["op"].default for step in STEPS]


def from_toml(content: bytes, name: str) -> Recipe:
    """The recipe in a file's bytes. `name` is the file's, for messages."""
    try:
        wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        text = content.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        raise InputError(f"{name} is not UTF-8 text. Save it again with that encoding.") from error
    try:
        return from_dict(tomllib.loads(text), name)
    except (ValueError, RecursionError) as error:
        hint = " Write paths with / and not \\." if "\\" in text else ""
        raise InputError(f"{name} is not a valid recipe: {error}.{hint}") from error


def from_dict(data: Mapping[str, object], name: str) -> Recipe:
    """A validated recipe of the current format. One that states no format is of format 1."""
    version, kind = data.get("format", 1), data.get("kind", "index")
    if isinstance(version, int) and version > FORMAT:
        raise InputError(
            f"{name} is in recipe format {version}, from a newer CPUE Workbench. Update the program to open it."
        )
    if not isinstance(kind, str) or kind not in KINDS:
        raise InputError(f"{name}: the kind must be {listed(KINDS, word='or')}, not “{kind}”.")
    if version == 1:
        data = from_format_1(data)
    try:
        recipe = KINDS[kind].model_validate(data)
        if isinstance(recipe, IndexRecipe):
            family_of(recipe.model)
    except (ValidationError, InputError) as error:
        raise InputError(f"{name}: {explain(error) if isinstance(error, ValidationError) else error}") from error
    return recipe


def explain(error: ValidationError) -> str:
    """The first fault, an unknown key before any other: a misspelt key also shows as a missing one."""
    fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    parts = [p + 1 if isinstance(p, int) else p for p in fault["loc"] if p not in _OPS]
    path = ".".join(
        str(p) for p in parts if isinstance(p, int) or not (p in ("int", "str", "float", "bool") or "[" in p)
    )
    if fault["type"] == "extra_forbidden":
        close = difflib.get_close_matches(str(parts[-1]), _known_keys(), 1, 0.75)
        hint = f" Did you mean “{close[0]}”?" if close and close[0] != parts[-1] else ""
        return f"unknown key “{parts[-1]}” (at {path}).{hint}"
    if fault["type"] == "missing":
        return f"the key {path} is missing."
    if fault["type"].startswith("union_tag"):
        return f"{path} needs an op, and “{fault.get('ctx', {}).get('tag', '')}” is none. Use {listed(_OPS, 30, 'or')}."
    return f"{path} cannot be {str(fault['input'])[:60]}. {fault['msg']}."


def _known_keys(model: type[Choices] = Choices) -> set[str]:
    return set(model.model_fields).union(*map(_known_keys, model.__subclasses__()))


def to_dict(choices: Choices) -> dict[str, object]:
    """Only what differs from the defaults."""
    fields = type(choices).model_fields
    names = sorted(fields, key=lambda name: name in ("enabled", "note", "report", "earlier"))
    changed = [name for name in names if getattr(choices, name) != fields[name].default]
    return {name: _plain(getattr(choices, name)) for name in names if name in changed or name in _ALWAYS}


def _plain(value: object) -> object:
    if isinstance(value, Choices):
        return to_dict(value)
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, tuple) else value


def to_toml(recipe: Recipe) -> str:
    """The text that `from_toml` reads back as the same recipe."""
    return dict_to_toml(to_dict(recipe))


def dict_to_toml(data: Mapping[str, object], path: str = "") -> str:
    """Tables in their given order, and short lists on one line, as a person would write them."""

    text = "".join(_assignment(key, value) for key, value in data.items() if not _tables_in(value))
    for key, value in data.items():
        heading = path + tomli_w.dumps({key: 0}).removesuffix(" = 0\n")
        for table in _tables_in(value):
            text += f"\n[{heading}]\n" if isinstance(value, dict) else f"\n[[{heading}]]\n"
            text += dict_to_toml(table, f"{heading}.")
    return text


def _tables_in(value: object) -> list[dict[str, object]]:
    """A table, or those of a list of tables; none in any other value."""
    items = value if isinstance(value, list) else [value]
    return [item for item in items if isinstance(item, dict)]


def _assignment(key: str, value: object) -> str:
    spread = tomli_w.dumps({key: value})
    if not isinstance(value, list):
        return spread
    line = " ".join(part.strip() for part in spread.strip().split("\n"))
    compact = line.replace("[ ", "[").replace(", ]", "]") + "\n"
    return compact if len(compact) <= 100 and tomllib.loads(compact) == tomllib.loads(spread) else spread
