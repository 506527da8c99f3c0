"""How the index's uncertainty is worked out."""

from typing import Literal

from analysis.basics.choices import Choices, option

_BOOTSTRAP = {"method": ("bootstrap",)}
# What recipe format 1 took when it said nothing.
PAPER_UNCERTAINTY = {"method": "analytic", "cv": "papers"}


class Uncertainty(Choices):
    """Where the CVs and limits come from, and what they are relative to."""

    method: Literal["robust", "analytic", "bootstrap"] = option(
        "robust",
        "Limits from",
        "Robust limits leave out each vessel's year in turn, so they allow for good and bad years and for a family "
        "that does not quite fit. Analytic limits trust the model. The bootstrap refits it to resampled data.",
        labels={"robust": "Robust errors", "analytic": "The fit (analytic)", "bootstrap": "A bootstrap"},
    )
    cv: Literal["centred", "papers"] = option(
        "centred",
        "CV of a year",
        "An assessment estimates catchability, so error that all years share should not count. The working papers "
        "give Lo's CV of the unscaled index for delta models, and otherwise that of the index over its plain mean.",
        labels={"centred": "Relative to all years", "papers": "As in the working papers"},
    )
    replicates: int = option(1000, "Replicates", "1,000 settle a CV to about 2%.", when=_BOOTSTRAP, ge=2, le=100_000)
    unit: Literal["trip", "vessel"] = option(
        "trip",
        "Resample",
        "Resampling whole vessels allows for trips of one vessel being alike.",
        labels={"trip": "Trips within years", "vessel": "Whole vessels"},
        when=_BOOTSTRAP,
    )
    seed: int = option(1, "Seed", "The same seed gives the same replicates.", when=_BOOTSTRAP, ge=0, le=2**31 - 1)
    z: float = option(
        1.96,
        "z for the limits",
        "1.96 gives 95%. Some papers use 2.",
        when={"method": ("robust", "analytic")},
        gt=0,
        le=6,
    )
    variance: Literal["independent", "goodman", "correlated"] = option(
        "independent",
        "Variance of the product",
        "How the errors of a delta model's two parts combine.",
        labels={"independent": "Independent parts", "goodman": "Goodman's estimator", "correlated": "Correlated parts"},
        when={"method": ("analytic",), "cv": ("papers",)},
    )
