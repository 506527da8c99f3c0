import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import main
from analysis.examples import load_example
from analysis.models import newton
from analysis.pipeline import start_run
from analysis.project.file import Project, save_project
from analysis.recipe.text import to_toml
from tests.logbooks import index_analysis


@pytest.fixture
def recipe(tmp_path):
    analysis = index_analysis()
    (tmp_path / "trips.csv").write_bytes(analysis.sources["trips.csv"].content)
    (tmp_path / "recipe.toml").write_text(to_toml(analysis.recipe), encoding="utf-8")
    return tmp_path / "recipe.toml"


def run(target, *more):
    return main.main(["run", str(target), "--out", str(target.parent / "out"), *more])


def test_run_never_imports_qt_or_opens_a_socket(recipe):
    code = (
        "import sys, main\n"
        "def watch(event, _):\n    assert not event.startswith(('socket.connect', "
        "'socket.getaddrinfo', 'socket.bind'))\n"
        "sys.addaudithook(watch)\n"
        "status = main.main(sys.argv[1:])\n"
        "sys.exit(status or any(name.startswith('PySide6') for name in sys.modules))"
    )
    arguments = [
        "run",
        str(recipe),
        "--out",
        str(recipe.parent / "out"),
        "--report",
        "docx,pdf,html,xlsx",
        "--inputs",
        "ss3,jabba",
        "--r-script",
    ]
    subprocess.run([sys.executable, "-c", code, *arguments], check=True, cwd=Path(main.__file__).parent)
    names = {path.name for path in (recipe.parent / "out").iterdir()}
    assert {"index.csv", "summary.json", "ss3_index.dat", "jabba_cpue.csv", "refit.R"} <= names
    assert {f"report.{format}" for format in ("docx", "pdf", "html", "xlsx")} <= names


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("family", "famly", "unknown key “famly” (at model.famly). Did you mean “family”?"),
        ('"negbin"', '"normal"', "There is no family “normal”"),
        ('"area"', '"arae"', "no column “arae”, and no earlier step makes one. Did you mean “area”"),
        ("trips.csv", "gone.csv", "gone.csv was not found"),
        ("format = 2", "format = 3", "from a newer CPUE Workbench"),
        ("format = 2", "format = ", "not a valid recipe"),
        ("[model]", '[[steps]]\nop = "keep"\n[model]', "steps.1 needs an op"),
        ("[model]", '[[steps]]\nop = "keep_range"\n[model]', "the key steps.1.column is missing"),
        (
            "[model]",
            '[[steps]]\nop = "keep_range"\ncolumn = "year"\nmin = 3000\n[model]',
            "Step 1 (Keep a range) leaves no trips",
        ),
        ("[uncertainty]", "[uncertainty]\nreplicates = -1", "uncertainty.replicates cannot be -1"),
    ],
)
def test_a_problem_is_one_plain_message_and_writes_nothing(recipe, capsys, old, new, words):
    recipe.write_text(recipe.read_text(encoding="utf-8").replace(old, new))
    assert run(recipe) == 2
    said = capsys.readouterr().err
    assert words in said and said.count("\n") == 1 and not (recipe.parent / "out").exists()


def test_a_fit_that_does_not_converge_exits_with_3(recipe, capsys, monkeypatch):
    monkeypatch.setattr(newton, "MOST_ITERATIONS", 1)
    assert run(recipe) == 3
    assert "did not converge" in capsys.readouterr().err


def test_headings_match_whatever_their_case(recipe):
    run(recipe)
    before = (recipe.parent / "out/index.csv").read_bytes()
    pd.read_csv(recipe.parent / "trips.csv").rename(columns=lambda name: f" {name.upper()}").to_csv(
        recipe.parent / "trips.csv", index=False
    )
    assert run(recipe) == 0 and (recipe.parent / "out/index.csv").read_bytes() == before


def test_a_project_gets_a_folder_for_each_analysis_and_one_failure_spares_the_rest(tmp_path, capsys):
    broken = index_analysis(title="Broken", model={"family": "negbin", "rate": ["nothing"]})
    save_project(Project([broken, index_analysis()]), tmp_path / "two.cpue")
    assert run(tmp_path / "two.cpue") == 2 and "01-broken" in capsys.readouterr().err
    assert json.loads((tmp_path / "out/02-a-test-index/summary.json").read_bytes())["rows_modelled"] == 1200


def test_a_recipe_is_compared_with_another(recipe):
    other = index_analysis(title="No area", model={"family": "negbin"}).recipe
    (recipe.parent / "other.toml").write_text(to_toml(other))
    recipe.write_text('compare = ["other.toml"]\n' + recipe.read_text(encoding="utf-8"))
    assert run(recipe, "--report", "xlsx") == 0
    sheets = pd.read_excel(recipe.parent / "out/report.xlsx", None, header=None, engine="openpyxl")
    assert any({"No area", "AIC against the first"} <= set(sheet.to_numpy().ravel()) for sheet in sheets.values())


def test_the_cobia_example_has_the_papers_shape_and_finds_its_truth():
    example = load_example("cobia")
    run = start_run(example.recipe, example.sources)
    summary, index, truth = run.summary(), run.index(), np.array(list(example.recipe.earlier[0].values.values()))
    counts = [summary["rows_read"], *(step["rows"] for step in summary["steps"])]
    assert all(
        after < before
        for step, before, after in zip(example.recipe.steps, counts, counts[1:], strict=False)
        if step.purpose == "filter"
    )
    assert 26_000 < summary["rows_modelled"] < 28_000 and 0.055 < index.positives.sum() / index.trips.sum() < 0.065
    assert summary["bootstrap"]["converged"] >= 995 and len(index.year) == 25
    assert ((index.lower < truth) & (truth < index.upper)).sum() >= 22


def test_the_grouper_example_recovers_the_model_that_made_it():
    example = load_example("grouper")
    run = start_run(example.recipe, example.sources)
    model, variances = run.fit().model, run.summary()["variances"]["rate"]
    assert (set(model.rate), set(model.binomial)) == ({"year", "area", "season"}, {"year", "duration", "area"})
    assert (set(model.rate_random), model.binomial_random) == (
        {"year:area", "year:season", "year:vessel"},
        ("year:area",),
    )
    assert variances["year:vessel"] == pytest.approx(0.3**2, rel=0.15) and variances["residual"] == pytest.approx(
        0.7**2, rel=0.05
    )
    assert len(run.chain.start()) == 139_000 and len(run.chain.start().listed_species) == 40
