"""The weight of each level, and the value of each continuous term, at which years are compared."""

import numpy as np

from analysis.basics.wording import levels_of
from analysis.errors import InputError
from analysis.models.sample import Sample
from analysis.models.spec import Model
from analysis.trips.variable import level_key


def level_weights(model: Model, sample: Sample, name: str, codes: np.ndarray) -> np.ndarray:
    """For the levels `codes` of a factor; they sum to 1."""
    factor = sample.factors[name]
    if name == model.area:
        sizes = {level_key(level): size for level, size in model.area_weights.items()}
        labels = [factor.labels[code] for code in codes]
        if lacking := [label for label in labels if level_key(label) not in sizes]:
            raise InputError(f"No area weight is given for {levels_of(name, lacking)}. Give every area its size.")
        weights = np.array([sizes[level_key(label)] for label in labels], float)
        if not weights.sum():
            raise InputError(f"Every area weight of “{name}” is zero. Give the areas their sizes.")
    else:
        weights = factor.totals(sample.weight)[codes] if model.averaging == "observed" else np.ones(len(codes))
    return weights / weights.sum()


def covariate_means(sample: Sample) -> dict[str, float]:
    return {name: sample.mean(covariate.values) for name, covariate in sample.covariates.items()}
