"""The choices for the input of an assessment model."""

from analysis.basics.choices import Choices, option


class Inputs(Choices):
    """Where the series goes in the model, and changes to its CVs, which are made in the order of these fields."""

    fleet: int = option(1, "Fleet number", "The fleet's place in the Stock Synthesis data file.", ge=1, le=999)
    month: float = option(
        7, "Month", "When in the year the value applies: 1 is the start of the year, and 7 its middle.", ge=1, lt=13
    )
    added_cv: float | None = option(
        None,
        "Added CV",
        "Error that the data cannot show, such as changes in catchability. Its square is added to that of each CV.",
        gt=0,
        le=10,
    )
    mean_cv: float | None = option(
        None, "Rescale to a mean CV", "Such as 0.2. Years keep their weights relative to each other.", gt=0, le=10
    )
    min_cv: float | None = option(None, "Smallest CV", "A floor: any smaller CV is raised to it.", gt=0, le=10)
