"""How far the years would move without each cluster of trips, by one Newton step from the fit.

Without cluster g the parameters move by -(H - H_g)^-1 s_g, with s_g and H_g its score and information. That equals
-H^-1 t_g with t_g = (I - H_g H^-1)^-1 s_g, and t_g is zero outside the few parameters that the cluster touches. So each
cluster needs one small solve, and no refit.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy import sparse

from analysis.basics.grouping import combine, first_rows
from analysis.index.information import Information, sums_by
from analysis.models.sample import Sample
from analysis.models.slots import Slots
from analysis.system.progress import Monitor

FEWEST_VESSELS = 5  # in a year with fewer, each trip is a cluster
_HIGH_LEVERAGE = 0.8  # beyond this a plain solve is not trusted
_SOLE_SOURCE = 0.98  # a cluster with this share of a direction's information is its only source
_BATCH_ENTRIES = 1_000_000


@dataclass(frozen=True, eq=False)
class Clusters:
    """A cluster is a vessel's year, or one trip."""

    codes: np.ndarray  # by position among the modelled trips, as in `Sample.rows`
    count: int
    vessel_years: int  # the clusters below this number are vessels' years

    @classmethod
    def of(cls, sample: Sample) -> "Clusters":
        together = np.zeros(len(sample), bool)
        own, count = np.zeros(len(sample), np.intp), 0
        if sample.vessel is not None:
            pair, pairs = combine([sample.year.codes, sample.vessel.codes], len(sample))
            first = first_rows(pair, pairs)
            vessels = sample.year.take(first).totals(sample.vessel.codes[first] >= 0)
            together = (vessels >= FEWEST_VESSELS)[sample.year.codes] & (sample.vessel.codes >= 0)
            own[together], count = combine([pair[together]], int(together.sum()))
        alone = int((~together).sum())
        own[~together] = count + np.arange(alone)
        codes = np.full(int(sample.rows.max()) + 1, -1)
        codes[sample.rows] = own
        return cls(codes, count + alone, count)


@dataclass(frozen=True, eq=False)
class Shifts:
    """Clusters x years: the change in each year's log value without each cluster, held as a product."""

    steps: sparse.csr_array  # clusters x parameters: t_g
    response: np.ndarray  # parameters x years

    @classmethod
    def joined(cls, pieces: Sequence["Shifts"]) -> "Shifts":
        """Their sum, cluster by cluster."""
        steps = sparse.hstack([piece.steps for piece in pieces], format="csr")
        return cls(steps, np.vstack([piece.response for piece in pieces]))

    def mapped(self, matrix: np.ndarray) -> "Shifts":
        """The shifts in `matrix` @ the years' logs."""
        return Shifts(self.steps, self.response @ matrix.T)

    def in_pieces(self) -> Iterator[np.ndarray]:
        size = max(1, _BATCH_ENTRIES // self.response.shape[1])
        for start in range(0, self.steps.shape[0], size):
            yield self.steps[start : start + size] @ self.response

    def covariance(self) -> np.ndarray:
        return np.sum([piece.T @ piece for piece in self.in_pieces()], axis=0)


@dataclass(frozen=True, eq=False)
class _Units:
    """The trips of one cluster that are alike in every term, summed. Sorted by cluster."""

    cluster: np.ndarray
    pattern: np.ndarray
    score: np.ndarray  # units x predictors
    curvature: np.ndarray  # units x predictors x predictors


def cluster_steps(information: Information, clusters: Clusters, monitor: Monitor) -> sparse.csr_array:
    """Clusters x parameters: t_g for each."""
    scores, cluster = information.scores, clusters.codes[information.scores.rows.rows]
    unit, count = combine([cluster, information.pattern], len(cluster))
    first = first_rows(unit, count)
    sums = (sums_by(unit, count, values) for values in (scores.score, scores.curvature))
    units = _Units(cluster[first], information.pattern[first], *sums)
    sizes = np.bincount(units.cluster, minlength=clusters.count)
    starts = np.cumsum(sizes) - sizes
    found: list[tuple[np.ndarray, Slots]] = []
    waiting = sizes > 1
    slots = sum(design.columns.shape[1] for design in information.designs)
    singles = np.flatnonzero(sizes == 1)
    for batch in _split(singles, _BATCH_ENTRIES // information.entries_read(slots)):
        monitor.check()
        steps, trusted = _steps_of_single_units(information, units, starts[batch])
        found.append((batch, steps))
        waiting[batch[~trusted]] = True
    # Clusters of a like size are padded to one size, and solved together.
    size_class = np.ceil(np.log2(np.maximum(sizes, 1)) * 2)
    for alike in np.unique(size_class[waiting]):
        members = np.flatnonzero(waiting & (size_class == alike))
        longest = int(sizes[members].max())
        widest = min(information.width, longest * slots)
        for batch in _split(members, 4 * _BATCH_ENTRIES // (longest * widest + information.entries_read(widest))):
            monitor.check()
            found.append((batch, _steps_of_clusters(information, units, starts[batch], sizes[batch])))
    stacked = sparse.vstack([steps.matrix for _, steps in found], format="csr")
    owners = np.concatenate([batch for batch, _ in found])
    placing = sparse.csr_array((np.ones(len(owners)), (owners, np.arange(len(owners)))), (clusters.count, len(owners)))
    return sparse.csr_array(placing @ stacked)


def _split(items: np.ndarray, size: int) -> list[np.ndarray]:
    return [items[start : start + max(size, 1)] for start in range(0, len(items), max(size, 1))]


def _moderate(leverage: np.ndarray) -> np.ndarray:
    """The eigenvalues of each matrix are real, so the trace of its square bounds them."""
    return np.einsum("gij,gji->g", leverage, leverage) < _HIGH_LEVERAGE**2


def _steps_of_single_units(information: Information, units: _Units, which: np.ndarray) -> tuple[Slots, np.ndarray]:
    """With one row A, t = A'(I - W A H^-1 A')^-1 s, a solve no larger than the predictors. Untrusted rows are zero."""
    patterns, place = np.unique(units.pattern[which], return_inverse=True)
    columns = np.hstack([design.columns[patterns] for design in information.designs])
    values = np.hstack([design.values[patterns] for design in information.designs])
    count = len(information.designs)
    predictor = np.repeat(np.arange(count), [design.columns.shape[1] for design in information.designs])
    rows = values[:, None, :] * (predictor == np.arange(count)[:, None])  # patterns x predictors x slots
    spread = rows @ information.inverse_at(columns) @ rows.transpose(0, 2, 1)
    leverage = units.curvature[which] @ spread[place]
    trusted = _moderate(leverage)
    leverage[~trusted] = 0
    if count == 1:
        pulls = units.score[which] / (1 - leverage[:, 0])
    else:
        pulls = np.linalg.solve(np.eye(count) - leverage, units.score[which][:, :, None])[:, :, 0]
    pulls[~trusted] = 0
    return Slots(columns[place], values[place] * pulls[:, predictor], information.width), trusted


def _steps_of_clusters(information: Information, units: _Units, starts: np.ndarray, sizes: np.ndarray) -> Slots:
    """Arrays are clusters x units x the parameters that a cluster touches."""
    real = np.arange(sizes.max()) < sizes[:, None]
    which = np.where(real, starts[:, None] + np.arange(sizes.max()), starts[:, None])
    score, curvature = units.score[which] * real[:, :, None], units.curvature[which] * real[:, :, None, None]
    touched, designs = zip(*(_own_columns(d, units.pattern[which]) for d in information.designs), strict=True)
    ends = np.cumsum([0, *(columns.shape[1] for columns in touched)])
    spans = [slice(ends[i], ends[i + 1]) for i in range(len(designs))]
    own = np.empty((len(sizes), ends[-1], ends[-1]))
    for i, j in product(range(len(designs)), repeat=2):
        if i <= j:
            own[:, spans[i], spans[j]] = designs[i].transpose(0, 2, 1) @ (designs[j] * curvature[:, :, i, j, None])
        else:
            own[:, spans[i], spans[j]] = own[:, spans[j], spans[i]].transpose(0, 2, 1)
    scores = np.hstack([np.einsum("gu,guk->gk", score[:, :, i], design) for i, design in enumerate(designs)])
    columns = np.hstack(touched)
    inverse = information.inverse_at(columns)
    leverage = own @ inverse
    plain, steps = _moderate(leverage), np.zeros_like(scores)
    steps[plain] = np.linalg.solve(np.eye(ends[-1]) - leverage[plain], scores[plain][:, :, None])[:, :, 0]
    doubtful = ~plain & np.isfinite(leverage).all(axis=(1, 2))
    if doubtful.any():
        steps[doubtful] = _careful_steps(own[doubtful], inverse[doubtful], scores[doubtful][:, :, None])[:, :, 0]
    return Slots(columns, steps, information.width)


def _own_columns(design: Slots, patterns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The columns that each cluster touches (-1 pads), and its rows as a dense matrix on those alone."""
    columns, count = design.columns[patterns], len(patterns)
    cluster = np.repeat(np.arange(count), columns[0].size)
    pair, pairs = combine([cluster, columns.ravel()], len(cluster))
    first = first_rows(pair, pairs)
    place = np.arange(pairs) - np.searchsorted(cluster[first], cluster[first])
    touched = np.full((count, place.max() + 1), -1)
    touched[cluster[first], place] = columns.ravel()[first]
    dense = np.zeros((*patterns.shape, touched.shape[1]))
    np.put_along_axis(dense, place[pair].reshape(columns.shape), design.values[patterns] * (columns >= 0), axis=2)
    return touched, dense


def _careful_steps(own: np.ndarray, inverse: np.ndarray, scores: np.ndarray) -> np.ndarray:
    """By eigenvectors. Where a cluster is the only source, as for a vessel that fished one year, no step is taken."""
    variances, axes = np.linalg.eigh(inverse)
    root = axes * np.sqrt(np.maximum(variances, 0))[:, None, :]
    leverages, directions = np.linalg.eigh(root.transpose(0, 2, 1) @ own @ root)
    root = root @ directions
    sole = leverages > _SOLE_SOURCE
    gain = 1 / np.where(sole, -leverages, 1 - leverages)
    return scores + own @ root @ (gain[:, :, None] * (root.transpose(0, 2, 1) @ scores))
