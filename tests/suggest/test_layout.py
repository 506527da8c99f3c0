"""Simulated tables of one species whose rows are parts of a haul."""

import numpy as np
import pandas as pd
import pytest

from tests.suggest.fisheries import proposed, survey


def by_length():
    random, haul = np.random.default_rng(1), np.repeat(np.arange(200), 4)
    hours = random.gamma(4, 1, 200).round(1)[haul] + 0.2
    table = pd.DataFrame({"year": 2001 + haul // 40, "haul_id": haul + 1, "hours": hours})
    return table.assign(length=np.tile([20, 30, 40, 50], 200) + haul % 5, number=random.poisson(2 * hours))


def test_the_size_classes_of_a_haul_are_summed():
    table = by_length()
    run = proposed(table)
    assert list(run.chain.end().catch) == list(table.groupby("haul_id")["number"].sum())
    assert list(run.chain.end().effort) == list(table["hours"][::4])


def test_a_hauls_total_beside_each_size_is_taken_once():
    table = by_length()
    totals = table.groupby("haul_id")["number"].transform("sum")
    assert list(proposed(table.assign(number=totals)).chain.end().catch) == list(totals[::4])


def test_hauls_with_a_mean_length_each_are_left_alone():
    table = by_length()[::4]
    assert len(proposed(table).chain.end()) == len(table)


def test_a_sets_catch_that_is_written_beside_each_measured_fish_counts_once():
    sets = survey().drop(columns=["halibut", "rockfish"]).query("sablefish > 0 and hooks > 0")
    fish = sets.loc[sets.index.repeat(2 + sets["sablefish"])]
    run = proposed(fish.assign(lf=np.random.default_rng(1).integers(40, 90, len(fish))))
    assert sorted(run.chain.end().catch) == sorted(sets["sablefish"])


@pytest.mark.parametrize("dropped", [[], ["date", "vessel", "hooks", "effort_no"]])
def test_trips_that_are_sorted_by_their_catch_stay_trips(dropped):
    sets = (
        survey().query("hooks > 0").drop(columns=["halibut", "rockfish", *dropped]).sort_values(["year", "sablefish"])
    )
    assert len(proposed(sets).chain.end()) == len(sets)
