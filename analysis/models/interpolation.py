"""A smooth function that is costly, at many values, from its values at a few evenly spaced nodes."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

_ORDER = 6  # nodes for each value, so the pieces are quintics


@dataclass(frozen=True, eq=False)
class Interpolation:
    """f(values) is about weights @ f(nodes)."""

    nodes: np.ndarray
    weights: sparse.csr_array

    @classmethod
    def of(cls, values: np.ndarray, spacing: float) -> "Interpolation":
        """Lagrange's polynomial through the nearest nodes."""
        steps = (values - values.min()) / spacing
        first = steps.astype(np.int32)
        offset = steps - first + (_ORDER // 2 - 1)  # from the first of each value's nodes
        weights = np.ones((_ORDER, len(values)))
        for node in range(_ORDER):
            for other in range(_ORDER):
                if other != node:
                    weights[node] *= (offset - other) / (node - other)
        nodes = values.min() + spacing * (np.arange(first.max() + _ORDER) - (_ORDER // 2 - 1))
        columns = first[:, None] + np.arange(_ORDER, dtype=np.int32)
        entries = weights.T.ravel(), columns.ravel(), np.arange(len(values) + 1, dtype=np.int32) * _ORDER
        return cls(nodes, sparse.csr_array(entries, shape=(len(values), len(nodes))))

    @staticmethod
    def error(at_nodes: np.ndarray) -> float:
        """About the largest error, from the sixth differences of the function."""
        return float(np.abs(np.diff(at_nodes, _ORDER, axis=0)).max() / 200)
