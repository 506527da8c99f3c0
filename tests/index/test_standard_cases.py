"""The shared cases of the standard-fleet index."""

from tests.cases import assert_case_agrees, each_case


@each_case("more-cases/standard-*")
def test_a_case_agrees(shared, case, tmp_path, capsys):
    assert_case_agrees(case, tmp_path, capsys)
