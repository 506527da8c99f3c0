"""Interactions, area weights and the grid."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from analysis.errors import InputError
from analysis.index import paper_averages
from tests.support import COUNTS, EVERY_FAMILY, fishery, model_of, paper_run

SIZES = {"east": 1, "north": 2, "south": 5}


@pytest.mark.parametrize("family", COUNTS)
def test_a_grid_in_chunks_equals_the_whole(family, monkeypatch):
    model = {"family": family, "rate": ["area", "season", "vessel", "year:season"], "binomial": ["area", "noise"]}
    whole = paper_run(fishery(), model).index()
    monkeypatch.setattr(paper_averages, "CHUNK", 5)
    chunked = paper_run(fishery(), model).index()
    assert_allclose([chunked.index, chunked.cv], [whole.index, whole.cv], rtol=1e-10)


@pytest.mark.parametrize("family", ["poisson", "negbin", "zip", "hurdle", "tweedie", "delta_gamma", "binomial"])
def test_area_weights_sum_the_cell_means_of_a_saturated_model(family):
    trips = fishery(trips=2000).assign(effort=1)
    model = model_of(family, ["area", "year:area"], area="area", area_weights=SIZES)
    seen = trips.catch > 0 if family == "binomial" else trips.catch
    expected = seen.groupby([trips.year, trips.area]).mean().unstack() @ np.array([1, 2, 5])
    assert_allclose(paper_run(trips, model).index().index, expected / expected.mean(), rtol=1e-4)


def test_the_cv_of_weighted_areas_is_that_of_a_stratified_proportion():
    trips, weights = fishery(trips=2000), np.array([1, 2, 5])
    cells = (trips.catch > 0).groupby([trips.year, trips.area])
    p, n = cells.mean().unstack(), cells.size().unstack()
    index = paper_run(trips, model_of("binomial", ["year:area"], area="area", area_weights=SIZES)).index()
    assert_allclose(index.cv, np.sqrt((p * (1 - p) / n) @ weights**2) / (p @ weights), rtol=1e-4)


@pytest.mark.parametrize("family", EVERY_FAMILY)
def test_an_empty_cell_is_named_with_remedies(family):
    trips = fishery().query("year != 2003 or area != 'north'")
    with pytest.raises(InputError, match="year “2003”, area “north”") as caught:
        paper_run(trips, model_of(family, ["area", "year:area"])).index()
    assert {"merge", "make_random"} <= {remedy.action for remedy in caught.value.remedies}


def test_an_empty_cell_that_multiplies_every_year_alike_does_no_harm():
    trips = fishery().query("season != 'spring' or area != 'north'").assign(cell=lambda t: t.area + t.season)
    crossed = paper_run(trips, model_of("poisson", ["area", "season", "area:season"])).index()
    assert_allclose(crossed.index, paper_run(trips, model_of("poisson", ["cell"])).index().index, rtol=1e-5)


@pytest.mark.parametrize(
    ("terms", "sizes", "message"),
    [
        (["area"], SIZES, "need the fixed interaction"),
        (["year:area"], {"east": 1}, "“north” and “south”"),
        (["year:area"], dict.fromkeys(SIZES, 0), "is zero"),
    ],
)
def test_area_weights_that_cannot_be_used(terms, sizes, message):
    with pytest.raises(InputError, match=message):
        paper_run(fishery(), model_of("poisson", terms, area="area", area_weights=sizes)).index()
