"""A recipe's choices without the vessels' names."""

from collections.abc import Mapping
from typing import Any

from analysis.exhibits.privacy import Privacy
from analysis.steps import Step
from analysis.trips.variable import label_of


def anonymous_keys(privacy: Privacy, column: str, mapping: Mapping[str, Any]) -> dict[str, Any]:
    renamed = {privacy.label(column, key): value for key, value in mapping.items()}
    return dict(sorted(renamed.items())) if privacy.identifies(column) else renamed


def anonymous_step(step: Step, privacy: Privacy) -> Step:
    """For its sentence and its lines in the recipe. It is no longer valid to run."""
    changes: dict[str, Any] = {"note": privacy.scrub_free(step.note)}
    column = getattr(step, "column", "")
    for name, value in step if privacy.identifies(column) else ():
        if name == "values":
            changes[name] = tuple(sorted(privacy.label(column, label_of(level)) for level in value))
        elif isinstance(value, dict):
            renamed = anonymous_keys(privacy, column, value)
            changes[name] = {
                key: privacy.scrub_free(item) if isinstance(item, str) else item for key, item in renamed.items()
            }
        elif name in ("min", "max") and value is not None:
            changes[name] = "withheld"
        elif name == "breaks":
            changes[name] = ("withheld",) * len(value)
    return step.model_copy(update=changes)
