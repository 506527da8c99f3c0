"""What every step has. A step's fields are its recipe keys and its form; `sentence` is its line in the report."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar, Literal

from analysis.basics.choices import Choices, columns_named, option
from analysis.errors import Notice
from analysis.system.progress import Monitor
from analysis.trips.trips import Trips


@dataclass(frozen=True, eq=False)
class Outcome:
    trips: Trips
    notices: tuple[Notice, ...] = ()
    facts: Mapping[str, float] = field(default_factory=dict)  # written to summary.json
    detail: object = None  # whatever the step's own figures need


class Step(Choices):
    label: ClassVar[str]  # in the Add menu
    purpose: ClassVar[Literal["filter", "column"]] = "filter"
    needs_catch: ClassVar[bool] = False  # such steps are offered for an index only

    op: str = option(..., "Step", "", "hidden")
    enabled: bool = option(True, "On", "Switch the step off to see what it does.", "hidden")
    note: str = option("", "Reason", "Why this was done, in your words. It is printed in the report.", "paragraphs")

    def apply(self, trips: Trips, monitor: Monitor) -> Outcome:
        raise NotImplementedError

    def sentence(self) -> str:
        """What the step does, starting with a verb in the past tense and with no full stop."""
        raise NotImplementedError

    @property
    def uses(self) -> tuple[str, ...]:
        return columns_named(self)

    @property
    def makes(self) -> str:
        return ""


class ColumnStep(Step):
    purpose = "column"

    name: str = option(..., "New column", "The name under which it appears among the terms.")

    @property
    def makes(self) -> str:
        return self.name
