"""The shared cases on reports and confidentiality."""

from tests.cases import assert_case_agrees, each_case


@each_case("more-cases/report-*")
def test_case(case, shared, tmp_path, capsys):
    assert_case_agrees(case, tmp_path, capsys)
