"""The reviewers' script, without R. tests/reference/run_r_scripts.py runs it."""

import csv
import io
import re

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from analysis.report.r_script import r_files
from analysis.report.r_script.text import plain_names, string
from tests.models.test_against_r import run_named
from tests.reference.run_r_scripts import ODD_LEVELS, ODD_NAMES, ODD_TITLE, odd_run, troubled
from tests.support import model_of, paper_run


def files_of(run, title="A title"):
    files = r_files(run.fit(), run.analytic(), run.recipe.uncertainty, title)
    assert list(files) == ["refit.R", "modelled_rows.csv"]
    rows = list(csv.reader(io.StringIO(files["modelled_rows.csv"].decode("utf-8-sig"), newline="")))
    return files["refit.R"].decode("ascii"), rows


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("poisson", "glm(catch ~ year + area + season + offset(log(effort)), poisson"),
        ("negbin_vessel", "glmmTMB(catch ~ year + area + season + (1 | vessel) + offset(log(effort)), rows, nbinom2"),
        ("zinb", "zeroinfl(catch ~ year + area + season + offset(log(effort)) | year + area"),
        ("hurdle", "truncated_nbinom2"),
        ("tweedie", "rows, tweedie)"),
        ("poisson_spline", "splines::ns("),
        ("poisson_areas", "area_size"),
        ("reml", "lmer(log(catch / effort) ~ year + area + season + (1 | year:area) + (1 | year:vessel)"),
        ("laplace", "glmer(y ~ year + area + (1 | year:area) + (1 | vessel)"),
        ("pseudo_likelihood", "aggregate(cbind(y, n = 1) ~ year + area + vessel"),
        ("delta_gamma", 'Gamma("log")'),
    ],
)
def test_each_model_is_refitted_from_the_exact_rows(name, call):
    run = run_named(name)
    script, rows = files_of(run)
    assert call in script
    assert f"{run.analytic().index[0]:.10g}" in script
    assert "CONFIDENTIAL" in script.splitlines()[0]
    assert "CONFIDENTIAL" in rows[0][0]
    catch = rows[1].index("catch")
    assert_array_equal(
        np.array([row[catch : catch + 2] for row in rows[2:]], float).T, [run.sample().catch, run.sample().effort]
    )


def test_rules_for_awkward_levels_are_in_the_script():
    script, rows = files_of(paper_run(troubled(), model_of("delta_lognormal", ["area", "gear", "port", "bait"])))
    assert len(rows) - 2 == len(troubled())
    assert "half a trip" in script
    assert "independent(rate_rows, ~ 0 + year, ~ 0 + area, ~ 0 + port, ~ 0 + bait)" in script


def test_users_words_stay_text():
    script, rows = files_of(odd_run(), ODD_TITLE)
    code = re.sub(r'"(?:[^"\\\n]|\\.)*"|#.*', "", script)
    for word in ("stop(", "`", "\\", "=1+1", '"'):
        assert word not in code
    assert {cell.removeprefix("'") for cell in rows[1]} >= set(ODD_NAMES.values())
    assert {row[1].removeprefix("'") for row in rows[2:]} == set(ODD_LEVELS.values())
    assert {row[2] for row in rows[2:]} == {"NA", "'-1+1\nx"}
    assert not any(cell.startswith(("=", "+", "@")) for row in rows for cell in row)


def test_names_and_strings():
    assert string('é"\\\n') == r'"\U{e9}\"\\\U{a}"'
    names = plain_names(["Área", "area", "2nd", "漢", "if", "effort", "TRUE"])
    assert list(names.values()) == ["area", "area_2", "x2nd", "x", "if_2", "effort_2", "true"]
