"""The data files that a recipe names, wherever they stand in it: its tables, and the lookup tables of its steps."""

from collections.abc import Callable
from typing import TypeVar

from analysis.basics.choices import Choices
from analysis.readers.options import FileOptions

Part = TypeVar("Part", bound=Choices)


def files_in(choices: Choices) -> tuple[str, ...]:
    """Each once. Those of a step that is switched off count, since it can be switched on again."""
    names = list(choices.files) if isinstance(choices, FileOptions) else []
    for _, value in choices:
        for part in value if isinstance(value, tuple) else (value,):
            if isinstance(part, Choices):
                names += files_in(part)
    return tuple(dict.fromkeys(names))


def with_files_renamed(choices: Part, rename: Callable[[str], str]) -> Part:
    """With every file under the name that `rename` gives it."""
    changes: dict[str, object] = {}
    for key, value in choices:
        if isinstance(value, Choices):
            changes[key] = with_files_renamed(value, rename)
        elif isinstance(value, tuple) and value and isinstance(value[0], Choices):
            changes[key] = tuple(with_files_renamed(part, rename) for part in value)
    if isinstance(choices, FileOptions):
        changes["files"] = tuple(map(rename, choices.files))
    return choices.model_copy(update=changes)
