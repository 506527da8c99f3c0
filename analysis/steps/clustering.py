"""Partitions of catch compositions, by k-means or by Ward's method. Neither depends on the order of the rows."""

from dataclasses import dataclass

import numpy as np

from analysis.basics.grouping import combine, first_rows, ranks
from analysis.system.progress import Monitor

_STARTS = 10
_MOST_ROUNDS = 300
_MOST_SEARCHED = 10_000  # compositions among which the starts are tried
_MOST_LINKED = 3000  # Ward's method keeps the distance between every pair


@dataclass(frozen=True, eq=False)
class Compositions:
    """Each distinct composition once. Square roots keep the commonest species from deciding everything."""

    points: np.ndarray  # compositions x species: the square roots of the shares of the catch
    weights: np.ndarray  # the units that have each
    of_unit: np.ndarray  # each unit's place in `points`; -1 if it caught nothing

    @classmethod
    def of(cls, catches: np.ndarray) -> "Compositions":
        """`catches` is units x species."""
        totals = catches.sum(axis=1)
        caught = totals > 0
        shares = np.round(catches[caught] / totals[caught, None], 12)
        codes, count = combine((ranks(column) for column in shares.T), len(shares)) if len(shares) else (totals[:0], 0)
        of_unit = np.full(len(catches), -1)
        of_unit[caught] = codes
        codes = of_unit[caught]
        return cls(np.sqrt(shares[first_rows(codes, count)]), np.bincount(codes, minlength=count), of_unit)

    def spread(self, cluster: np.ndarray) -> float:
        """The sum of squares within the clusters."""
        centres = _centres(self.points, self.weights, cluster, int(cluster.max()) + 1)
        return float(self.weights @ ((self.points - centres[cluster]) ** 2).sum(axis=1))


def kmeans(compositions: Compositions, clusters: int, monitor: Monitor) -> np.ndarray:
    """The cluster of each composition: the best of several seeded starts, by the sum of squares within clusters."""
    random = np.random.default_rng(1)
    sample = _sample(compositions, random)
    trials = [_settle(sample, _spread_out(sample, clusters, random), monitor) for _ in range(_STARTS)]
    best = min(trials, key=sample.spread)
    return _settle(compositions, _centres(sample.points, sample.weights, best, clusters), monitor)


def ward(compositions: Compositions, clusters: int, monitor: Monitor) -> np.ndarray:
    """As R's hclust with ward.D2. Of many units an even sample is linked, and all then go to the nearest centre."""
    from scipy.cluster.hierarchy import fcluster, linkage  # slow to import, and seldom needed

    every = np.repeat(np.arange(len(compositions.points)), compositions.weights)
    linked = every[np.linspace(0, len(every) - 1, min(len(every), _MOST_LINKED)).round().astype(int)]
    monitor.check()
    found = fcluster(linkage(compositions.points[linked], "ward"), clusters, "maxclust") - 1
    if len(linked) == len(every):
        return found[first_rows(linked, len(compositions.points))]
    centres = _centres(compositions.points[linked], np.ones(len(linked)), found, int(found.max()) + 1)
    return _nearest(compositions.points, centres)


def explained(compositions: Compositions, most: int, monitor: Monitor) -> np.ndarray:
    """The share of the sum of squares that lies between k-means clusters, for 1 to `most` of them."""
    compositions = _sample(compositions, np.random.default_rng(1))
    total = compositions.spread(np.zeros(len(compositions.points), np.intp))
    counts = range(2, min(most, len(compositions.points)) + 1)
    return np.array([0, *(1 - compositions.spread(kmeans(compositions, k, monitor)) / total for k in counts)])


def _sample(compositions: Compositions, random: np.random.Generator) -> Compositions:
    """Few enough to be clustered many times over."""
    if len(compositions.points) <= _MOST_SEARCHED:
        return compositions
    chosen = random.choice(len(compositions.points), _MOST_SEARCHED, replace=False)
    return Compositions(compositions.points[chosen], compositions.weights[chosen], np.arange(_MOST_SEARCHED))


def _spread_out(compositions: Compositions, clusters: int, random: np.random.Generator) -> np.ndarray:
    """Starting centres by k-means++: each is drawn in proportion to its squared distance from those before."""
    points, weights = compositions.points, compositions.weights
    centres, distance = [], np.ones(len(points))
    for _ in range(clusters):
        chances = weights * distance + 1e-300
        centres.append(points[random.choice(len(points), p=chances / chances.sum())])
        to_new = ((points - centres[-1]) ** 2).sum(axis=1)
        distance = to_new if len(centres) == 1 else np.minimum(distance, to_new)
    return np.array(centres)


def _settle(compositions: Compositions, centres: np.ndarray, monitor: Monitor) -> np.ndarray:
    """Lloyd's rounds: each composition goes to the nearest centre, and each centre to the mean of its own."""
    cluster = _nearest(compositions.points, centres)
    for _ in range(_MOST_ROUNDS):
        monitor.check()
        before = cluster
        cluster = _nearest(
            compositions.points, _centres(compositions.points, compositions.weights, before, len(centres))
        )
        if np.count_nonzero(cluster != before) <= len(cluster) // 20_000:  # none moved, or next to none of very many
            break
    return cluster


def _nearest(points: np.ndarray, centres: np.ndarray) -> np.ndarray:
    return ((centres**2).sum(axis=1) - 2 * points @ centres.T).argmin(axis=1)


def _centres(points: np.ndarray, weights: np.ndarray, cluster: np.ndarray, clusters: int) -> np.ndarray:
    """Clusters x species. An empty cluster's centre is the origin."""
    members = np.zeros((clusters, len(points)))
    members[cluster, np.arange(len(points))] = weights
    return members @ points / np.maximum(members.sum(axis=1), 1)[:, None]
