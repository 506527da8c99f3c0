"""Clusters of catch composition, on a simulated fleet whose aims are known."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from analysis.errors import InputError
from tests.support import index_run

SPECIES = ["albacore", "swordfish", "marlin", "shark"]
#                 target, and then the species
RATES = np.array([[8.0, 1, 1, 9, 1], [2.0, 14, 1, 1, 1], [0.5, 1, 9, 1, 5]])
STOCK = np.linspace(1.4, 0.6, 6)
FACTOR = {"op": "targeting_clusters", "name": "cluster", "clusters": 3, "month": "month"}


def fleet(seed=1, trips=3000, rates=RATES):
    """The stock falls while ever more vessels turn to it, so the nominal catch rate rises."""
    random = np.random.default_rng(seed)
    year, month, vessel = (random.integers(size, size=trips) for size in (6, 4, 15))
    turned = random.random((6, 4, 15)) < np.linspace(0.1, 0.8, 6)[:, None, None]
    aim = np.where(turned, 0, random.integers(1, 3, turned.shape))[year, month, vessel]
    catches = random.poisson(rates[aim] * np.column_stack([STOCK[year], np.ones((trips, 4))]))
    table = pd.DataFrame(catches, columns=["catch", *SPECIES])
    return table.assign(year=2001 + year, month=1 + month, vessel=vessel, aim=aim)


def run_with(table, step, terms=()):
    return index_run(table, {"family": "poisson", "rate": ["year", *terms]}, {"species": SPECIES}, steps=[step])


@pytest.mark.parametrize("method", ["kmeans", "ward"])
@pytest.mark.parametrize("unit", ["trip", "vessel_month"])
def test_clusters_find_the_aims_and_the_index_finds_the_stock(unit, method):
    table = fleet()
    run = run_with(table, {**FACTOR, "unit": unit, "method": method}, ["cluster"])
    cluster = run.chain.end().factor("cluster")
    assert cluster.labels[:3] == ("1: marlin", "2: albacore", "3: swordfish")
    assert (cluster.codes == table.aim).mean() > 0.97
    assert run.index().nominal[-1] > run.index().nominal[0]
    assert_allclose(run.index().index, STOCK, rtol=0.08)


def test_a_filter_keeps_the_clusters_that_catch_the_target_best():
    table = fleet()
    step = {"op": "keep_clusters", "clusters": 3, "unit": "vessel_month", "month": "month"}
    for keep, aims in (([], [0]), ([2, 3], [1, 2])):
        kept = run_with(table, {**step, "keep": keep}).chain.end()
        assert (np.isin(table.index, kept.rows) == table.aim.isin(aims)).mean() > 0.99
    with pytest.raises(InputError, match="no cluster 7"):
        run_with(table, {**step, "keep": [7]}).chain.end()


@pytest.mark.parametrize("method", ["kmeans", "ward"])
def test_the_order_of_the_rows_does_not_matter(method):
    table = fleet(trips=500)
    shuffled = table.sample(frac=1, random_state=1)
    step = {**FACTOR, "clusters": 6, "method": method}
    first, second = (run_with(each, step).chain.end().factor("cluster").codes for each in (table, shuffled))
    assert (first[shuffled.index] == second).all()


def test_trips_with_none_of_the_species_stay_as_a_group_of_their_own():
    table = fleet(trips=300)
    table.loc[:9, SPECIES] = 0
    cluster = run_with(table, FACTOR).chain.end().factor("cluster")
    assert cluster.labels[-1] == "4: none of these"
    assert cluster.totals()[-1] == 10


def test_clustering_trips_on_the_target_itself_hides_a_decline_and_is_warned_of():
    steady = fleet(rates=np.array([[2.0, 9, 9, 9, 9]] * 3))
    without, including = (run_with(steady, {**FACTOR, "with_target": flag}, ["cluster"]) for flag in (False, True))
    falls = [run.index().index[-1] / run.index().index[0] for run in (without, including)]
    assert falls[0] == pytest.approx(STOCK[-1] / STOCK[0], rel=0.1)
    assert falls[1] > 1.1 * falls[0]
    assert "can hide a decline" in including.chain.step_notices()[0].text
