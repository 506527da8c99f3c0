"""What the recipes of all three kinds of analysis share."""

from functools import reduce
from operator import or_
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from analysis.basics.choices import Choices, option
from analysis.readers.options import FileOptions
from analysis.steps import STEPS, Step

FORMAT: Literal[2] = 2

if TYPE_CHECKING:
    AnyStep = Step
else:
    AnyStep = Annotated[reduce(or_, STEPS), Field(discriminator="op")]

Section = Literal[
    "abstract", "data", "exploration", "model", "selection", "diagnostics", "review", "literature", "appendix"
]


class ReportOptions(Choices):
    authors: str = option("", "Authors", "As on the title page.")
    affiliation: str = option("", "Affiliation", "As on the title page.")
    number: str = option("", "Document number", "Such as SEDAR58-DW09.")
    date: str = option("", "Date", "Empty: the day on which the report is saved.")
    background: str = option(
        "", "Background", "Your own text, placed before the methods. A blank line starts a paragraph.", "paragraphs"
    )
    discussion: str = option("", "Discussion", "Your own text, placed after the results.", "paragraphs")
    omit: tuple[Section, ...] = option((), "Sections left out", "", "hidden")
    confidential: bool = option(
        True,
        "Withhold confidential values",
        "With a vessel column: hide vessel names, and values that rest on too few vessels.",
    )
    min_vessels: int = option(
        3, "Fewest vessels", "A value that rests on fewer is withheld.", when={"confidential": (True,)}, ge=1, le=100
    )
    simulated: bool = option(False, "The data are simulated", "Says so on the title page and in the abstract.")


class Earlier(Choices):
    """A published or earlier series to draw beside the new one."""

    label: str = option("Earlier", "Name", "As in the figure's legend.")
    values: dict[int, float] = option({}, "Values", "", "hidden")
    splits: tuple[int, ...] = option(
        (), "Split at years", "Each period is rescaled by itself, as when a size limit changed.", "numbers"
    )


class FilteredFile(FileOptions):
    steps: tuple[AnyStep, ...] = option((), "Steps", "", "hidden")


class BaseRecipe(Choices):
    format: Literal[2] = FORMAT
    kind: str
    title: str = ""
    report: ReportOptions = ReportOptions()
    earlier: tuple[Earlier, ...] = ()
    compare: tuple[str, ...] = ()  # titles of a project's other analyses, or paths of other recipes

    @property
    def tables(self) -> dict[str, FileOptions]:
        """The parts that name files, by their key."""
        return {name: value for name, value in self if isinstance(value, FileOptions)}

    @property
    def files(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for table in self.tables.values() for name in table.files))
