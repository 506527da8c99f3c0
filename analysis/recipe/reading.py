"""Carries out a remedy that changes how a file is read, wherever the recipe names that file."""

from typing import TypeVar

from analysis.basics.choices import Choices
from analysis.readers.options import FileOptions
from analysis.readers.remedies import mended

Part = TypeVar("Part", bound=Choices)


def read_with(choices: Part, file: str, key: str, value: str) -> Part:
    """`key` is a field of FileOptions, and `value` is JSON."""
    changes: dict[str, object] = {}
    if isinstance(choices, FileOptions):
        changes[key] = getattr(mended(choices, file, key, value), key)
    for name, held in choices:
        if isinstance(held, Choices):
            changes[name] = read_with(held, file, key, value)
        elif isinstance(held, tuple) and held and isinstance(held[0], Choices):
            changes[name] = tuple(read_with(part, file, key, value) for part in held)
    return choices.model_copy(update=changes)
