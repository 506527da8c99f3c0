import json

import numpy as np
import pandas as pd
import pytest

import main
from analysis.exhibits.withholding import privacy_of
from analysis.project.analysis import open_recipe
from analysis.steps.outliers import TrimUpper
from analysis.suggest.species import each_species, for_target
from tests.suggest.fisheries import opened, proposed, survey, with_recipe


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "data").mkdir()
    survey()[:450].to_csv(tmp_path / "data" / "sets_1.csv", index=False)
    survey()[450:].to_csv(tmp_path / "data" / "sets_2.csv", index=False)
    return tmp_path


def suggest(folder, *more):
    return main.main(["suggest", str(folder / "data" / "sets_*.csv"), "--out", str(folder / "r" / "index.toml"), *more])


def test_suggest_writes_the_windows_recipe_and_run_replays_it_for_each_species(folder, capsys):
    assert suggest(folder, "--target", "Sablefish", "--also", "halibut", "--also", "rockfish") == 0
    assert "(4 rows dropped)" in capsys.readouterr().out
    recipe = open_recipe(folder / "r" / "index.toml").recipe
    assert recipe.data.files == ("../data/sets_1.csv", "../data/sets_2.csv")
    assert recipe.model == proposed(survey(), catch="sablefish").recipe.model

    assert main.main(["run", str(folder / "r" / "index.toml"), "--out", str(folder / "out")]) == 0
    assert "There is no index for “rockfish”" in capsys.readouterr().err
    species = folder / "out" / "species"
    halibut = pd.read_csv(species / "02-halibut" / "index.csv")["index"]
    assert halibut.to_numpy() == pytest.approx(
        np.exp(0.15 * np.arange(6)) / np.exp(0.15 * np.arange(6)).mean(), rel=0.25
    )
    assert json.loads((species / "01-sablefish" / "summary.json").read_text())["rows_modelled"] == 896
    assert pd.read_csv(species / "species.csv")["Result"].tolist() == ["Fitted", "Fitted", "Failed"]
    assert (species / "indices.png").exists()


def test_with_no_target_the_commonest_species_is_taken_and_that_is_said(folder, capsys):
    assert suggest(folder, "--no-vessel") == 0
    assert "Which species?" in capsys.readouterr().err
    roles = open_recipe(folder / "r" / "index.toml").recipe.columns
    assert (roles.catch, roles.vessel) == ("sablefish", None)


@pytest.mark.parametrize(
    ("more", "words"), [(("--target", "sablefsh"), "Did you mean “sablefish”"), (("--year", ""), "needs a year")]
)
def test_a_problem_is_one_message_and_no_recipe(folder, capsys, more, words):
    assert suggest(folder, *more) == 2
    assert words in capsys.readouterr().err and not (folder / "r").exists()


def test_the_recipe_never_replaces_a_data_file(folder):
    data = folder / "data" / "sets_1.csv"
    before = data.read_bytes()
    assert main.main(["suggest", str(data), "--out", str(data)]) == 2 and data.read_bytes() == before


def test_steps_follow_each_species():
    run = opened(survey(), catch="sablefish")
    recipe = run.recipe.changed(steps=[TrimUpper(column="sablefish")], report={"species": "sablefish"})
    other = for_target(with_recipe(run, recipe), "halibut").recipe
    assert other.steps[0].column == "halibut" and not other.report.species


def test_blanks_are_judged_anew_for_each_species():
    table = survey()
    table["sablefish"] = table["sablefish"].replace(0, np.nan)
    table.loc[:49, "halibut"] = np.nan
    run = proposed(table, catch="sablefish")
    assert (len(run.modelled()[0]), len(for_target(run, "halibut").modelled()[0])) == (896, 847)


def test_the_panel_for_release_withholds_each_species_own_years():
    table = survey()
    table.loc[(table["year"] == 2013) & (table["vessel"] != "Cora"), "halibut"] = 0
    run = opened(table, catch="sablefish")
    run = with_recipe(run, run.recipe.changed(targets=["halibut"], review={"guards": False}))
    (halibut,) = each_species(run)
    assert not privacy_of(run).years and np.isfinite(halibut.panel.marks[0].y).all()
    assert np.isnan(halibut.released.marks[0].y).tolist() == [False, False, True, False, False, False]
