"""Continuous terms: a straight line, or a natural cubic spline."""

from dataclasses import dataclass, replace

import numpy as np


@dataclass(frozen=True, eq=False)
class Covariate:
    """Its columns are centred and of unit variance, so that the unit of measurement cannot matter to a solver."""

    values: np.ndarray
    centre: float
    spread: float
    knots: np.ndarray  # standardized, with the two boundary knots; empty for a straight line
    shift: np.ndarray
    rotation: np.ndarray

    @classmethod
    def of(cls, values: np.ndarray, df: int = 1) -> "Covariate":
        """Knots lie at equally spaced quantiles, so the span is that of R's splines::ns(x, df)."""
        centre, spread = float(values.mean()), float(values.std()) if np.ptp(values) else 1.0
        line = cls(values, centre if np.ptp(values) else float(values[0]), spread, np.array([]), np.zeros(1), np.eye(1))
        knots = np.unique(np.quantile((values - centre) / spread, np.linspace(0, 1, df + 1))) if df > 1 else line.knots
        if len(knots) < 3:
            return line
        raw = _natural_basis((values - centre) / spread, knots)
        shift = raw.mean(axis=0)
        _, sizes, directions = np.linalg.svd(np.linalg.qr(raw - shift, mode="r"))
        kept = sizes > 1e-9 * sizes[0]
        return replace(line, knots=knots, shift=shift, rotation=directions[kept].T / sizes[kept] * np.sqrt(len(values)))

    @property
    def width(self) -> int:
        return self.rotation.shape[1]

    def basis(self, values: np.ndarray) -> np.ndarray:
        x = (values - self.centre) / self.spread
        return (_natural_basis(x, self.knots) - self.shift) @ self.rotation if len(self.knots) else x[:, None]

    def take(self, rows: np.ndarray) -> "Covariate":
        return replace(self, values=self.values[rows])


def _natural_basis(x: np.ndarray, knots: np.ndarray) -> np.ndarray:
    """Truncated cubics, combined so that the curve is straight beyond the outer knots."""
    cubes = np.maximum(x[:, None] - knots, 0) ** 3
    slopes = (cubes[:, :-1] - cubes[:, -1:]) / (knots[-1] - knots[:-1])
    return np.column_stack([x, slopes[:, :-1] - slopes[:, -1:]])
