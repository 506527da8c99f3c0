"""What every step has. A step's fields are its recipe keys and its form; `sentence` is its line in the report."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import ClassVar, Literal, Self

from analysis.basics.choices import Choices, columns_named, option
from analysis.basics.names import Names
from analysis.errors import Notice
from analysis.system.progress import Monitor
from analysis.trips.roles import Roles
from analysis.trips.trips import Trips

HEADINGS = Names(as_written=True)


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a step leaves, and what it has to tell."""

    trips: Trips
    notices: tuple[Notice, ...] = ()
    facts: Mapping[str, float] = field(default_factory=dict)  # written to summary.json
    detail: object = None  # whatever the step's own figures need


class Step(Choices):
    label: ClassVar[str]  # in the Add menu: a short name, and then examples in brackets
    purpose: ClassVar[Literal["filter", "column"]] = "filter"  # whether it stands under Filters or under Factors
    selects: ClassVar[bool] = True  # if not, it only prepares the table, as a join does, and leaves no trips out
    needs_catch: ClassVar[bool] = False  # such steps are offered for an index only
    needs_positions: ClassVar[bool] = False  # uses the longitude and latitude roles

    op: str = option(..., "Step", "", "hidden")
    enabled: bool = option(True, "On", "Switch the step off to see what it does.", "hidden")
    note: str = option("", "Reason", "Why this was done, in your words. It is printed in the report.", "paragraphs")

    def apply(self, trips: Trips, monitor: Monitor) -> Outcome:
        raise NotImplementedError

    def describe(self, names: Names) -> str:
        """What the step does, starting with a verb in the past tense and with no full stop. A row is a “trip”."""
        raise NotImplementedError

    def sentence(self, names: Names = HEADINGS) -> str:
        """The description, with the user's own names for the columns and for a row."""
        return names.reword(self.describe(names), (*self.uses, *self.adds))

    @property
    def title(self) -> str:
        """Its short name, for a heading or a message."""
        return self.label.partition(" (")[0]

    @property
    def uses(self) -> tuple[str, ...]:
        """The columns that it reads."""
        return columns_named(self)

    def roles_used(self, roles: Roles) -> tuple[str, ...]:
        """The columns that it reads by their role, and not by a field of its own."""
        return roles.targets if self.needs_catch else ()

    @property
    def makes(self) -> str:
        """The new column of a column step."""
        return ""

    @property
    def adds(self) -> tuple[str, ...]:
        """Every column that it is known to make, before any file is read."""
        return (self.makes,) if self.makes else ()

    def with_formulas(self, change: Callable[[str], str]) -> Self:
        """With `change` made to each of its formulas and conditions, as when a column in them is renamed."""
        return self


class ColumnStep(Step):
    purpose = "column"
    selects = False

    name: str = option(..., "New column", "The name under which it appears among the terms.")

    @property
    def makes(self) -> str:
        return self.name
