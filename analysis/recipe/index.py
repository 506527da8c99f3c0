"""The recipe of a standardized index."""

from typing import Literal

from pydantic import model_validator

from analysis.basics.choices import Choices, option
from analysis.index.options import Uncertainty
from analysis.models.spec import Model, Selection
from analysis.readers.options import FileOptions
from analysis.recipe.common import AnyStep, BaseRecipe
from analysis.recipe.decisions import Suggestion
from analysis.space.options import Space, with_positions_as_roles
from analysis.trips.roles import CatchTable, Roles


class Review(Choices):
    """The slower answers to a panel's questions. Each is worked out, and reported, once it is switched on."""

    guards: bool = option(
        True,
        "Try what a reviewer would",
        "Unused columns, the slope on effort, year × area and each vessel's year. Only large shifts are reported.",
    )
    sensitivities: bool = option(
        False,
        "Standard sensitivities",
        "Each filter off, each term dropped, each other family, each large vessel left out.",
    )
    retrospective: bool = option(False, "Retrospective", "Refit without the last one to five years.")
    cross_validation: bool = option(
        False, "Cross-validate the families", "How well each predicts trips that it has not seen."
    )
    bootstraps: bool = option(False, "Bootstrap by trip and by vessel", "Both CVs beside the analytic one.")


class Explore(Choices):
    """How the trips are shown before any model."""

    by: str | None = option(
        None, "Split figures by", "A region, say: exploratory figures get a panel for each level.", "column"
    )
    map_cell: float | None = option(
        None, "Size of map cells", "In degrees or km. Empty: to suit the trips.", "hidden", gt=0
    )


class IndexRecipe(BaseRecipe):
    """Every choice from the files to the review."""

    kind: Literal["index"] = "index"
    data: FileOptions = FileOptions()
    catch: CatchTable | None = None
    columns: Roles = Roles()
    steps: tuple[AnyStep, ...] = ()
    explore: Explore = Explore()
    model: Model = Model()
    selection: Selection | None = None
    space: Space | None = None
    uncertainty: Uncertainty = Uncertainty()
    review: Review = Review()
    targets: tuple[str, ...] = ()  # more species to run the same analysis for, one at a time
    suggestion: Suggestion | None = None  # what Build my index decided, and why

    @model_validator(mode="before")
    @classmethod
    def _positions_are_roles(cls, data: object) -> object:
        return with_positions_as_roles(data)
