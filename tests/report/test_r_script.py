"""The reviewers' script. A few run here if R is installed; tests/reference/run_r_scripts.py runs them all."""

import csv
import io
import re
import shutil

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from analysis.pipeline import space
from analysis.report.r_script import script_files
from analysis.report.r_script.text import plain_names, string
from tests.models.test_against_r import run_named
from tests.reference.run_r_scripts import ODD_LEVELS, ODD_NAMES, curved, in_r, odd_run, skewed, troubled
from tests.reference.without_sdmtmb import spatial_run
from tests.support import fishery, index_run, model_of, paper_run


def files_of(run):
    files = script_files(run)
    assert list(files) == ["refit.R", "functions.R", "modelled_rows.csv"]
    assert files["functions.R"].isascii()
    rows = list(csv.reader(io.StringIO(files["modelled_rows.csv"].decode("utf-8-sig"), newline="")))
    return files["refit.R"].decode("ascii"), rows


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("poisson", "glm(catch ~ year + area + season + offset(log_effort), poisson"),
        ("negbin_vessel", "glmmTMB(catch ~ year + area + season + (1 | vessel) + offset(log_effort), rate_rows"),
        ("zinb", "zeroinfl(catch ~ year + area + season + offset(log_effort) | year + area"),
        ("hurdle", "truncated_nbinom2"),
        ("tweedie", "glmmTMB::tweedie"),
        ("poisson_spline", "splines::ns("),
        ("poisson_areas", "area_size"),
        ("reml", "lmer(log(catch / effort) ~ year + area + season + (1 | year:area) + (1 | year:vessel)"),
        ("laplace", "glmer(y ~ year + area + (1 | year:area) + (1 | vessel)"),
        ("pseudo_likelihood", "strata_of(binomial_rows"),
        ("delta_gamma", "gamma_glm("),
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
    assert "softened(binomial_rows" in script
    assert "independent(rate_rows, ~ 0 + year, ~ 0 + area, ~ 0 + port, ~ 0 + bait)" in script


def test_users_words_stay_text():
    script, rows = files_of(odd_run())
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


def test_the_script_follows_the_conventions():
    standard, papers = (files_of(run_named("zinb", make_run))[0] for make_run in (index_run, paper_run))
    assert "collapsed(standard" in standard
    assert "robust(estimate" in standard
    assert "grid_of(" in papers
    assert "robust(" not in papers


@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R")
def test_r_agrees_on_skewed_gamma_rates_and_a_failed_fit_voids_the_comparison():
    good = script_files(index_run(skewed(), model_of("delta_gamma", ["depth"], smooth={"depth": 3})))
    poisson = script_files(index_run(fishery(), model_of("poisson", ["area"])))
    unconverged = poisson | {"refit.R": poisson["refit.R"].replace(b"maxit = 100", b"maxit = 1")}
    broken = poisson | {"refit.R": poisson["refit.R"].replace(b"checked(glm(", b"checked(absent::glm(")}
    agreed, *failed = in_r([good, unconverged, broken])
    assert max(map(float, re.search(r"index (\S+), CV (\S+)", agreed).groups())) < 1e-4
    for printed in failed:
        assert "comparison is VOID" in printed
        assert "difference" not in printed


@pytest.mark.parametrize(
    ("family", "terms", "random", "calls"),
    [
        ("tweedie", ["depth", "month"], [], ['s(depth, bs = "cr", k = 10) + s(month, bs = "cc", k = 10)', "tw()"]),
        ("negbin", ["area", "area:depth"], ["vessel"], ['k = 10, by = area) + s(vessel, bs = "re")', "nb()"]),
        ("negbin1", ["depth"], [], ['as_random("depth", "cr"', "glmmTMB::nbinom1"]),
        ("zip", ["area"], ["vessel"], ["ziformula = ~ year + area + (1 | vessel)"]),
    ],
)
def test_smooths_go_to_mgcv_if_it_has_the_family_and_otherwise_to_glmmtmb(family, terms, random, calls):
    model = model_of(family, terms, random, smooth={"depth": "auto", "month": "cyclic"})
    script = files_of(index_run(curved("zip"), model))[0]
    assert [call for call in calls if call not in script] == []


def test_the_spatial_script_has_our_mesh_and_grid():
    run = spatial_run("negbin", ["area"], ["vessel"], by_year="ar1")
    files, result = script_files(run), space.spatial(run)
    script = files["refit.R"].decode("ascii")
    for words in ('spatiotemporal = "ar1"', "extra_time", "c(1, 2, 4, 5)", "re_form_iid = NA", "do not run it"):
        assert words in script
    vertices, triangles, grid = (
        pd.read_csv(io.BytesIO(files[f"{name}.csv"]), skiprows=1) for name in ("vertices", "triangles", "grid")
    )
    assert_allclose(vertices, result.layout.mesh.vertices)
    assert_array_equal(np.sort(triangles - 1), np.sort(result.layout.mesh.triangles))
    corners = vertices.to_numpy()[triangles - 1]
    assert (np.linalg.det(corners[:, 1:] - corners[:, :1]) > 0).all()
    assert grid.cell_area.sum() == pytest.approx(result.layout.grid.area.sum())
