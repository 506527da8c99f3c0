"""How the index's uncertainty is worked out."""

from typing import Literal

from analysis.basics.choices import Choices, option

_BOOTSTRAP = {"method": ("bootstrap",)}


class Uncertainty(Choices):
    method: Literal["analytic", "bootstrap"] = option(
        "analytic",
        "Limits from",
        "Analytic limits trust the model. The bootstrap refits it to resampled data.",
        labels={"analytic": "The fit (analytic)", "bootstrap": "A bootstrap"},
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
        1.96, "z for the limits", "1.96 gives 95%. Some papers use 2.", when={"method": ("analytic",)}, gt=0, le=6
    )
    variance: Literal["independent", "goodman", "correlated"] = option(
        "independent",
        "Variance of the product",
        "How the errors of a delta model's two parts combine.",
        labels={"independent": "Independent parts", "goodman": "Goodman's estimator", "correlated": "Correlated parts"},
        when={"method": ("analytic",)},
    )
