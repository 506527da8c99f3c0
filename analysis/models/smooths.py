"""The penalised part of a smooth term. Its straight line is among the fixed columns."""

from dataclasses import dataclass

import numpy as np

from analysis.models.latent import SmoothBasis
from analysis.models.sample import Sample
from analysis.models.slots import Slots


def level_keys(sample: Sample, term: str) -> np.ndarray:
    """A number for each row's combination of the term's factors, as in `RandomEffect.keys`; 0 if it has none."""
    key = np.zeros(len(sample), np.int64)
    for name in sample.factor_names([term]):
        key = key * len(sample.factors[name]) + sample.factors[name].codes
    return key


def places_among(keys: np.ndarray, fitted: np.ndarray) -> np.ndarray:
    """Where each key stands among the sorted `fitted` ones; -1 if it is not there."""
    if not len(fitted):
        return np.full(len(keys), -1)
    places = np.minimum(np.searchsorted(fitted, keys), len(fitted) - 1)
    return np.where(fitted[places] == keys, places, -1)


@dataclass(frozen=True, eq=False)
class Smooth:
    """One curve, or one for each level of the factors that the term crosses it with."""

    term: str
    column: str
    basis: SmoothBasis
    keys: np.ndarray  # of each curve's level
    effects: np.ndarray  # the coefficients of one curve after another
    variances: np.ndarray  # of each curve; 0 leaves the straight line
    effective_df: np.ndarray  # of each curve, with its straight line

    def columns(self, sample: Sample) -> Slots:
        curve = places_among(level_keys(sample, self.term), self.keys).astype(np.int32)[:, None]
        columns = np.where(curve < 0, -1, curve * self.basis.width + np.arange(self.basis.width, dtype=np.int32))
        return Slots(columns, self.basis.at(sample.covariates[self.column].values), len(self.effects))

    def predict(self, sample: Sample) -> np.ndarray:
        columns = self.columns(sample)
        return np.einsum("ij,ij->i", columns.values, np.append(self.effects, 0)[columns.columns])
