"""The spatial index against sdmTMB, on a real survey and a simulated fleet."""

from tests.cases import assert_case_agrees, each_case


@each_case("more-cases/space-*")
def test_agrees_with_sdmtmb(shared, case, tmp_path, capsys):
    assert_case_agrees(case, tmp_path, capsys)
