"""The spatial example, from its simulated logbook to its report and assessment inputs."""

from functools import cache

import numpy as np
import pytest

from analysis.drawing import TableExhibit
from analysis.examples import fleet, load_example
from analysis.maps.coast import on_land
from analysis.pipeline import start_run
from analysis.report.assessment import series_of
from analysis.report.compose import compose


@cache
def example():
    loaded = load_example("fleet")
    recipe = loaded.recipe.changed(review={"guards": False}, space=loaded.recipe.space.changed(knots=40))
    return start_run(recipe, loaded.sources)


def test_the_fleet_fishes_at_sea_and_gathers_on_the_best_ground():
    simulated = fleet.fishery(3)
    logbook = simulated.logbook
    assert not on_land(logbook["longitude"].to_numpy(), logbook["latitude"].to_numpy()).any()
    nominal = (logbook["catch_kg"] / logbook["thousand_hooks"]).groupby(logbook["year"]).mean().to_numpy()
    advantage = nominal / simulated.density.mean(axis=1)
    assert advantage[0] == pytest.approx(1, abs=0.2) and advantage[-1] > 1.5


def test_the_spatial_index_sees_the_fall_that_the_other_misses():
    run, truth = example(), fleet.example()[1]
    assert run.index().index == pytest.approx(truth, rel=0.12)
    assert np.abs(run.estimate().index / truth - 1).max() > 0.4


def test_the_assessment_is_given_the_spatial_index():
    series = series_of(example(), "Longline")
    assert series.values == pytest.approx(example().index().index)
    assert series.cvs == pytest.approx(example().index().cv)


def test_its_report_gives_the_spatial_index_with_maps_and_no_single_position():
    run = example()
    document = compose(run)
    exhibits = {block.key: block for block in document.blocks if hasattr(block, "caption")}
    assert {"map-effort", "map-rate-by-period", "map-residuals", "space-mesh", "space-density"} <= set(exhibits)
    assert not any("doubtful" in key for key in exhibits) and not document.unvouched

    table = exhibits["index-table"]
    assert isinstance(table, TableExhibit)
    place = [column.heading for column in table.columns].index("Index")
    assert [row[place] for row in table.rows] == pytest.approx(run.index().index)
    assert exhibits["earlier"].panels[0].marks[0].y == pytest.approx(run.index().index)
