"""What the recipes of all three kinds of analysis share."""

from functools import reduce
from operator import or_
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from analysis.basics.choices import Choices, option
from analysis.basics.names import Names
from analysis.readers.options import FileOptions
from analysis.recipe.files import files_in
from analysis.recipe.inputs import Inputs
from analysis.steps import STEPS, Step

FORMAT: Literal[2] = 2

if TYPE_CHECKING:
    AnyStep = Step
else:
    AnyStep = Annotated[reduce(or_, STEPS), Field(discriminator="op")]

Section = Literal[
    "abstract", "data", "exploration", "model", "selection", "diagnostics", "review", "literature", "appendix"
]

_WITHHOLDING: dict[str, tuple[object, ...]] = {"public": (False,), "confidential": (True,)}


class FigureOptions(Choices):
    """What the user has set for one figure, in the window and the report alike. Empty: as it is drawn."""

    title: str = option("", "Title", "Drawn above the figure.")
    x_label: str = option("", "Horizontal axis", "Its label.")
    y_label: str = option("", "Vertical axis", "Its label.")
    x_min: float | None = option(None, "Horizontal axis from", "Empty: to fit the data.")
    x_max: float | None = option(None, "Horizontal axis to", "Empty: to fit the data.")
    y_min: float | None = option(None, "Vertical axis from", "Empty: to fit the data.")
    y_max: float | None = option(None, "Vertical axis to", "Empty: to fit the data.")


class ReportOptions(Choices):
    authors: str = option("", "Authors", "As under the title.")
    affiliation: str = option("", "Affiliation", "As under the title.")
    number: str = option("", "Document number", "Such as SEDAR58-DW09.")
    date: str = option("", "Date", "Empty: the day on which the report is saved.")
    background: str = option(
        "", "Background", "Your own text, placed before the methods. A blank line starts a paragraph.", "paragraphs"
    )
    discussion: str = option("", "Discussion", "Your own text, placed after the results.", "paragraphs")
    omit: tuple[Section, ...] = option((), "Sections left out", "", "hidden")
    include: tuple[str, ...] = option((), "Figures and tables put in", "", "hidden")  # by their keys
    exclude: tuple[str, ...] = option((), "Figures and tables left out", "", "hidden")
    figures: dict[str, FigureOptions] = option({}, "Titles, labels and limits of figures", "", "hidden")
    template: str = option("", "Word template", "A .docx or .dotx whose styles the Word report takes.", "hidden")
    record: str = option("trip", "One row is a", "Trip, set, haul or tow: the word used in the window and the report.")
    species: str = option("", "Species", "As the report names it. Empty: from the name of the catch column.")
    public: bool = option(
        False, "These data are public", "As a survey's are. Nothing is withheld, and nothing is marked confidential."
    )
    confidential: bool = option(
        True,
        "Withhold confidential values",
        "Hide vessels' names, and values that rest on too few vessels. If not, every page is marked confidential.",
        when={"public": (False,)},
    )
    min_vessels: int = option(
        3, "Fewest vessels", "A value that rests on fewer is withheld.", when=_WITHHOLDING, ge=1, le=100
    )
    dominance: float | None = option(
        None,
        "Largest share of one vessel",
        "Such as 0.9: a value is also withheld if one vessel has more than this share of its catch. Empty: no limit.",
        when=_WITHHOLDING,
        gt=0,
        lt=1,
    )
    allow: tuple[str, ...] = option(
        (),
        "Words that identify nobody",
        "A report is not saved if it holds a vessel's name. List here any name that is also an ordinary word in it.",
        "words",
        when=_WITHHOLDING,
    )
    simulated: bool = option(False, "The data are simulated", "Says so under the title and in the abstract.")

    def with_exhibit(self, key: str, wanted: bool) -> "ReportOptions":
        """With a table or figure put in the report, or left out of it."""
        include, exclude = ([each for each in keys if each != key] for keys in (self.include, self.exclude))
        (include if wanted else exclude).append(key)
        return self.changed(include=include, exclude=exclude)


class Earlier(Choices):
    """A published or earlier series to draw beside the new one."""

    label: str = option("Earlier", "Name", "As in the figure's legend.")
    values: dict[int | float, float] = option({}, "Values", "", "hidden")  # by when each period starts
    splits: tuple[int, ...] = option(
        (), "Split at years", "Each period is rescaled by itself, as when a size limit changed.", "numbers"
    )


class FilteredFile(FileOptions):
    steps: tuple[AnyStep, ...] = option((), "Steps", "", "hidden")


class BaseRecipe(Choices):
    format: Literal[2] = FORMAT
    kind: str
    title: str = ""
    labels: dict[str, str] = Field(default={})  # display names, by column
    units: dict[str, str] = Field(default={})  # by column
    report: ReportOptions = ReportOptions()
    inputs: Inputs = Inputs()
    earlier: tuple[Earlier, ...] = ()
    compare: tuple[str, ...] = ()  # titles of a project's other analyses, or paths of other recipes

    @property
    def names(self) -> Names:
        """What to call the columns and the rows, in the window and the report."""
        return Names(self.labels, self.units, self.report.record.strip() or "trip")

    @property
    def tables(self) -> dict[str, FileOptions]:
        """The parts that name files, by their key."""
        return {name: value for name, value in self if isinstance(value, FileOptions)}

    @property
    def files(self) -> tuple[str, ...]:
        return files_in(self)
