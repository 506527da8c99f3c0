"""Recipes of earlier formats, rewritten so that they keep their numbers."""

from collections.abc import Mapping

from analysis.index.options import PAPER_UNCERTAINTY
from analysis.models.spec import PAPER_CONVENTIONS

# The defaults of an index in format 1 that format 2 changed, by table.
FORMAT_1_DEFAULTS: dict[str, Mapping[str, object]] = {
    "columns": {"time_step": "year"},
    "model": PAPER_CONVENTIONS,
    "uncertainty": PAPER_UNCERTAINTY,
}


def from_format_1(data: Mapping[str, object]) -> dict[str, object]:
    """Format 2, with the old defaults written out wherever the recipe left them unsaid."""
    migrated = {**data, "format": 2}
    for key, table in data.items():
        if isinstance(table, Mapping) and _names_an_r_file(table.get("files")):
            migrated[key] = {"value_labels": False, **table}  # its filters name the codes
    if data.get("kind", "index") == "index":
        for key, defaults in FORMAT_1_DEFAULTS.items():
            table = data.get(key, {})
            if isinstance(table, Mapping):  # anything else is refused, by name, when the recipe is validated
                migrated[key] = {**defaults, **table}
    return migrated


def _names_an_r_file(files: object) -> bool:
    return isinstance(files, list) and any(str(name).lower().endswith((".rds", ".rda", ".rdata")) for name in files)
