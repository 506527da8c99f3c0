"""Continuous terms: a straight line, a natural cubic spline, or a line with penalised wiggles."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.models.latent import SmoothBasis, natural_period
from analysis.models.latent.smooths import BASIS_SIZE


@dataclass(frozen=True, eq=False)
class Covariate:
    """Its columns are centred and of unit variance, so that the unit of measurement cannot matter to a solver."""

    values: np.ndarray
    centre: float
    spread: float
    knots: np.ndarray  # standardized, with the two boundary knots; empty for a straight line
    shift: np.ndarray
    rotation: np.ndarray
    wiggles: SmoothBasis | None = None  # of a penalised smooth

    @classmethod
    def smooth(cls, values: np.ndarray, size: int = BASIS_SIZE) -> "Covariate":
        """A straight line, and wiggles about it whose size is estimated."""
        return replace(cls.of(values), wiggles=SmoothBasis.of(values, size))

    @classmethod
    def cyclic(cls, name: str, values: np.ndarray, size: int = BASIS_SIZE, period: float | None = None) -> "Covariate":
        """Wiggles alone, joined after `period`; or else where such a column comes round, or at the values' ends."""
        ends = (float(values.min()), float(values.min()) + period) if period else natural_period(name, values)
        wiggles = SmoothBasis.of(values, size, cyclic=True, period=ends)
        if not wiggles.width:  # too few values to bend
            return cls.of(values)
        return replace(cls.of(values), rotation=np.zeros((1, 0)), wiggles=wiggles)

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

    @property
    def is_penalised(self) -> bool:
        return self.wiggles is not None and self.wiggles.width > 0

    def basis(self, values: np.ndarray) -> np.ndarray:
        """The fixed columns, of which a cyclic smooth has none."""
        x = (values - self.centre) / self.spread
        if len(self.knots):
            return (_natural_basis(x, self.knots) - self.shift) @ self.rotation
        return x[:, None][:, : self.width]

    def take(self, rows: np.ndarray) -> "Covariate":
        return replace(self, values=self.values[rows])


def _natural_basis(x: np.ndarray, knots: np.ndarray) -> np.ndarray:
    """Truncated cubics, combined so that the curve is straight beyond the outer knots."""
    cubes = np.maximum(x[:, None] - knots, 0) ** 3
    slopes = (cubes[:, :-1] - cubes[:, -1:]) / (knots[-1] - knots[:-1])
    return np.column_stack([x, slopes[:, :-1] - slopes[:, -1:]])
