"""A short random walk over the window. `walk.py` says how to take a long one."""

import pytest

from tests.gui.walk import Walk


@pytest.mark.parametrize("seed", [1, 2])
def test_a_random_walk_meets_no_fault_and_rests_on_the_result_of_run(robot, tmp_path, seed):
    with pytest.MonkeyPatch.context() as patch:
        walk = Walk(robot.window, tmp_path, seed, patch)
        robot.window.files.open([tmp_path / "trips.csv"])
        robot.settle()
        robot.window.document.edit("Target", columns=robot.recipe.columns.changed(catch="fish"))
        walk.rest()
        walk.take(40)
        walk.rest()
    assert not walk.faults, "\n".join([walk.faults[0][0], *walk.faults[0][1]])
    assert walk.compared
