"""The buttons that go with the readers' messages. Each changes how the table that holds some file is read."""

import json
from pathlib import PurePosixPath

from analysis.errors import Remedy
from analysis.readers.options import FileOptions
from analysis.readers.table import Kind, folded

ACTION = "read_with"


def setting(label: str, file: str, key: str, value: str | int) -> Remedy:
    """Sets an option that was left to be detected, such as date_order."""
    return Remedy(label, ACTION, (file, key, json.dumps(value)))


def retyping(label: str, file: str, column: str, kind: Kind | None) -> Remedy:
    """Sets a column's type, or with None leaves it to be detected."""
    return Remedy(label, ACTION, (file, "types", json.dumps({column: kind})))


def mended(options: FileOptions, file: str, key: str, value: str) -> FileOptions:
    """The options after one of these remedies. They stay as they are unless they name that file."""
    if file not in (PurePosixPath(name.replace("\\", "/")).name for name in options.files):
        return options
    if key == "types":
        [(column, kind)] = json.loads(value).items()
        types = {name: old for name, old in options.types.items() if folded(name) != folded(column)}
        return options.changed(types={**types, column: kind} if kind else types)
    if getattr(options, key) is not None:  # the same file in a second table, where the choice is made already
        return options
    return options.changed(**{key: json.loads(value)})
