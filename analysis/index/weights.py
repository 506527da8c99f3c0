"""The weight of each level of a factor, when years are compared."""

import numpy as np

from analysis.basics.grouping import Factor
from analysis.basics.wording import levels_of
from analysis.errors import InputError
from analysis.models.sample import Sample
from analysis.models.spec import Model
from analysis.trips.variable import level_key


def area_weights(model: Model, area: Factor, codes: np.ndarray) -> np.ndarray:
    """The stated sizes of the areas `codes`; they sum to 1."""
    sizes = {level_key(level): size for level, size in model.area_weights.items()}
    labels = [area.labels[code] for code in codes]
    if lacking := [label for label in labels if level_key(label) not in sizes]:
        raise InputError(
            f"No area weight is given for {levels_of(model.area or '', lacking)}. Give every area its size."
        )
    weights = np.array([sizes[level_key(label)] for label in labels], float)
    if not weights.sum():
        raise InputError(f"Every area weight of “{model.area}” is zero. Give the areas their sizes.")
    return weights / weights.sum()


def level_weights(model: Model, sample: Sample, name: str, codes: np.ndarray) -> np.ndarray:
    """Under the papers' conventions, for the levels `codes` of a factor; they sum to 1."""
    factor = sample.factors[name]
    if name == model.area:
        return area_weights(model, factor, codes)
    weights = factor.totals(sample.weight)[codes] if model.averaging == "observed" else np.ones(len(codes))
    return weights / weights.sum()


def covariate_means(sample: Sample) -> dict[str, float]:
    """Where the papers' conventions hold each continuous term."""
    return {name: sample.mean(covariate.values) for name, covariate in sample.covariates.items()}
