"""Columns that describe the catch must never become terms, nor tell trips apart. The tables are simulated."""

import numpy as np
import pandas as pd
import pytest

from analysis.suggest.answers import open_questions
from analysis.trips.looks import looks
from tests.suggest.fisheries import opened, proposed
from tests.suggest.invented import table_under

SPECIES = [f"{colour} {fish}" for colour in ("red", "blue", "grey") for fish in ("cod", "ling", "hake", "sole")]


def looks_in(table, catch="catch"):
    return looks(opened(table, catch=catch).chain.end())


def remarks(run):
    return " | ".join(decision.text for decision in run.recipe.suggestion.decisions)


@pytest.mark.parametrize("heading", ["6mm", "Age_1", "num_mon_his", "vent count"])
def test_counts_of_fish_are_catches_though_the_heading_names_a_month_or_a_measure(heading):
    assert looks_in(table_under(f"year=year | catch=count | depth=depth | {heading}=species"))[heading] == "catch"


def test_size_classes_are_no_species():
    roles = opened(table_under("year=year | catch=count | 5mm=species | 6mm=species | 7mm=species")).recipe.columns
    assert roles.catch == "catch" and not roles.species


def test_a_count_between_two_catches_is_one_too():
    assert looks_in(table_under("year=year | catch=count | pH=species | ling=species"))["pH"] == "catch"
    assert looks_in(table_under("year=year | catch=count | pH=measure | ling=species"))["pH"] == "measurement"


@pytest.mark.parametrize("column", ["fish_retained=flag", "VAPUE=measure", "hooked=depth"])
def test_other_words_for_what_was_caught(column):
    assert looks_in(table_under(f"year=year | catch=count | {column}"))[column.split("=")[0]] == "catch"


def test_a_nutrient_in_the_catch_is_not_tried_and_a_line_says_so():
    table = table_under("year=year | hooks=gear_count | catch=tally")
    selenium = table["catch"] * np.random.default_rng(1).lognormal(0, 0.6, len(table))
    run = proposed(table.assign(TotalSe_ug=selenium), catch="catch")
    assert not run.recipe.model.terms and "Not tried: “TotalSe_ug”" in remarks(run)


def test_a_depth_that_tells_as_much_is_tried():
    table = table_under("year=year | hooks=gear_count | catch=tally")
    depth = 30 * table["catch"] * np.random.default_rng(1).lognormal(0, 0.6, len(table))
    assert "depth" in proposed(table.assign(depth=depth), catch="catch").recipe.model.terms


def hauls(lots=4):
    """Some of a dozen species in each of 240 hauls, on 60 days, in no order."""
    random, haul = np.random.default_rng(3), np.repeat(np.arange(240), lots)
    kind = np.concatenate([random.choice(len(SPECIES), lots, replace=False) for _ in range(240)])
    table = pd.DataFrame(
        {
            "date": [f"{2011 + each // 40}-06-{1 + each % 40 // 4:02}" for each in haul],
            "site": np.array(list("abcd"))[haul % 4],
            "minutes": random.uniform(20, 200, 240).round(1)[haul],
            "species": np.array(SPECIES)[kind],
            "number": 1 + random.poisson(random.gamma(1, 4, len(haul))),
        }
    )
    return table.assign(kind=kind).sample(frac=1, random_state=1, ignore_index=True)


def trips_in(table):
    return len(opened(table.drop(columns="kind"), catch="red cod").chain.end())


def test_a_fishs_own_mark_does_not_split_a_haul():
    table = pd.concat([hauls()] * 2, ignore_index=True)
    assert trips_in(table.assign(xq=table.index % 7 % 3, length=10 + table.index % 37)) == 240


def test_local_names_do_not_split_a_haul():
    table = hauls().drop(columns="minutes")
    assert trips_in(table.assign(label=[f"ika{kind}-{row % 3}" for row, kind in enumerate(table["kind"])])) == 240


def test_the_id_of_a_lot_of_fish_is_no_key():
    table = hauls()
    table = pd.concat([table.assign(**{"Catch ID": 5000 + table.index})] * 2, ignore_index=True)
    assert trips_in(table.assign(length=10 + table.index % 37)) == 240


def test_the_family_of_the_fish_is_no_term():
    table = hauls(lots=1)
    table["family"] = np.array(["Gadidae", "Lotidae", "Merlucciidae", "Soleidae"])[table.pop("kind") % 4]
    assert looks_in(table, "red cod")["family"] == "catch"


def test_a_stations_name_and_its_code_are_one_term():
    random = np.random.default_rng(2)
    station = random.integers(60, size=900)
    catch = random.poisson(np.exp(1 + random.normal(0, 1, 60)[station]))
    names = [f"Reef {each}{'b' if each < 5 and row % 2 else ''}" for row, each in enumerate(station)]
    run = proposed(pd.DataFrame({"year": 2001 + np.arange(900) // 150, "site": names, "stn": station, "catch": catch}))
    assert run.recipe.model.terms == ("site",) and "stn" not in remarks(run)


def test_a_label_that_lasts_one_year_is_no_species():
    random, event = np.random.default_rng(1), np.repeat(np.arange(30), 40)
    table = pd.DataFrame({"tournament": [f"Cup {each}" for each in event], "year": 2001 + event // 5})
    weight = random.lognormal(random.normal(3, 1, 30)[event], 0.4).round(1)
    assert opened(table.assign(boat=np.tile(100 + 7 * np.arange(40), 30), weight=weight)).recipe.catch is None


@pytest.mark.parametrize(
    "heading", ["MeanTrophLevel", "richness", "mean BW g", "avg_weight", "mean length", "profits_mxn"]
)
def test_a_summary_of_the_catch_is_no_term(heading):
    assert looks_in(table_under(f"year=year | catch=count | depth=depth | {heading}=measure"))[heading] == "catch"


@pytest.mark.parametrize("heading", ["mean depth", "avg vessel length", "mean sinker weight"])
def test_other_means_are_measurements(heading):
    assert looks_in(table_under(f"year=year | catch=count | depth=depth | {heading}=measure"))[heading] != "catch"


def test_amounts_under_bare_numbers_are_size_classes():
    assert looks_in(table_under("year=year | catch=count | 13=depth | 18=depth | 23=depth"))["18"] == "catch"


def test_a_rare_count_between_two_catches_is_one_too():
    table = table_under("year=year | catch=count | h_smb=count | ling=species")
    rare = np.where(table.index % 15, 0, 2 + table.index // 15 % 3)
    assert looks_in(table.assign(h_smb=rare))["h_smb"] == "catch"


@pytest.mark.parametrize("conflict", [True, False])
def test_a_vessel_that_differs_within_a_haul_is_not_dropped_without_a_word(conflict):
    table = hauls().drop(columns="kind")
    haul = table.groupby(["date", "site"]).ngroup()
    table = table.assign(haul_id=haul + 1, vessel=("Boat " + (haul % 9).astype(str)).mask(haul % 10 == 0))
    if conflict:
        table.loc[table["vessel"].first_valid_index(), "vessel"] = "Dawn"
    run = opened(table)
    assert (run.recipe.columns.vessel is None) == conflict
    assert ("“vessel” differs" in open_questions(run)[0].reason) == conflict


def test_whether_another_species_was_caught_is_no_term():
    table = table_under("year=year | catch=weight | DBRK=species | day_night=flag")
    found = looks_in(table.assign(DBRK_01=np.where(table["DBRK"] > 0, "1", "0")))
    assert (found["DBRK_01"], found["day_night"]) == ("catch", "code")


def test_a_value_a_check_on_the_weight_and_the_minute_of_the_clock_are_no_terms():
    table = table_under("year=year | catch=weight | dollar_all=measure | weight_checked=flag")
    found = looks_in(table.assign(minuto=np.arange(len(table)) * 7 % 60))
    assert (found["dollar_all"], found["weight_checked"], found["minuto"]) == ("catch", "catch", "id")


def test_only_one_factor_of_very_many_levels_is_tried_and_a_line_says_so():
    random = np.random.default_rng(8)
    table = pd.DataFrame({"year": 2010 + np.arange(2400) // 600, "catch": random.poisson(3, 2400)})
    table[["vessel", "tag_crew"]] = np.char.add("x", random.integers(650, size=(2400, 2)).astype(str))
    texts = [each.text for each in proposed(table).recipe.suggestion.decisions]
    assert "Not tried: “tag_crew”" in texts and "Not tried: “vessel”" not in texts


def test_in_a_long_table_what_is_written_only_beside_a_catch_is_no_term():
    table = table_under("year=year | trip_id=id | hours=effort | catch=count | outcome=word")
    caught = table["catch"] > 0
    table["catch"] = table["catch"].where(caught)
    table = table.assign(species=np.where(caught, "salmon", "none"), outcome=table["outcome"].where(caught, "n/a"))
    run = proposed(table, catch="salmon")
    assert run.recipe.catch and len(run.chain.end()) == len(table) and "Not tried: “outcome”" in str(remarks(run))
