import numpy as np
import pytest

from analysis.examples import headboat, template
from analysis.pipeline import IndexRun
from analysis.recipe import IndexRecipe
from analysis.recipe.text import to_toml
from analysis.suggest.answers import answered
from analysis.suggest.facts import first_facts
from analysis.suggest.templates import TEMPLATES, starting_index
from analysis.system.progress import UNWATCHED
from analysis.trips.profile import profiles
from tests.suggest.fisheries import survey, with_recipe
from tests.support import source


def applied(name, table, target, **facts):
    sources = {"own.csv": source("own.csv", table)}
    run = IndexRun(starting_index(sources), sources)
    run = with_recipe(run, answered(run, {"catch": target}))
    given = first_facts(profiles(run.chain.end(), UNWATCHED), run.recipe.columns.year).changed(**facts)
    result = TEMPLATES[name].apply(run, {"data": given})
    return with_recipe(run, result.recipe), " ".join(result.left_out)


@pytest.mark.parametrize("name", ["cobia", "grouper"])
def test_a_template_brings_no_fact_of_its_papers_stock(name):
    run, _ = applied(name, survey().assign(rockfish=np.arange(900) % 2), "sablefish")
    recipe, text = run.recipe, to_toml(run.recipe)
    assert not any(word in text for word in ("cobia", "grouper", "anglers", "note", "rename", "keep_", "drop_"))
    assert recipe.columns.effort == "hooks" and run.estimate().ok.all()
    assert (recipe.model.averaging, recipe.uncertainty.cv) == (IndexRecipe().model.averaging, "centred")


def test_it_says_what_the_columns_cannot_support():
    run, left_out = applied(
        "cobia", survey().drop(columns="vessel").assign(sablefish=np.arange(900) % 4 / 3), "sablefish"
    )
    assert all(words in left_out for words in ("needs the anglers", "needs a vessel", "needs whole numbers"))
    assert run.estimate().ok.all()


def test_the_answers_become_steps_under_the_users_own_names():
    logbook = headboat.logbook()[::12].rename(columns={"cobia": "mero", "anglers": "pescadores", "inlet": "puerto"})
    closure = [("2005-06-01", "2005-06-30")]
    run, left_out = applied("cobia", logbook, "mero", first=1995, last=2010, months=[5, 6, 7], closures=closure)
    trips = run.chain.end()
    assert not left_out and trips.periods.labels[0] == "1995" and trips.periods.labels[-1] == "2010"
    assert set(trips.numbers("month")) == {5, 6, 7}
    assert "2005-06" not in trips.dates("date").astype("datetime64[M]").astype(str)
    assert {"season", "crowding", "vessel_size", "party_size", "puerto"} <= set(run.recipe.selection.rate)


def test_the_examples_keep_their_papers_conventions():
    assert {template(name).model.averaging for name in ("cobia", "grouper")} == {"equal"}
