import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from analysis.errors import InputError
from analysis.suggest.answers import open_questions
from analysis.trips.headings import heading_of
from analysis.trips.looks import looks
from tests.suggest.fisheries import opened, survey
from tests.suggest.invented import table_under

FILES = tomllib.loads((Path(__file__).parent / "headings.toml").read_text(encoding="utf-8"))


def asked(run):
    return {doubt.role: doubt for doubt in open_questions(run)}


@pytest.mark.parametrize("name", FILES)
def test_roles_under_real_headings(name):
    run = opened(table_under(FILES[name]["columns"]))
    roles = run.recipe.columns
    found = [roles.year, "*" if roles.species else roles.catch, roles.effort, roles.vessel, roles.x, roles.y]
    assert [role or "" for role in found] == FILES[name]["roles"]
    assert roles.effort or "effort" in asked(run)
    table = run.recipe.catch
    assert ([table.species, table.value] if table else None) == FILES[name].get("long")


@pytest.mark.parametrize(
    ("heading", "words"),
    [
        ("HOOKnr", "hook nr"),
        ("Nº_Anzóis", "no anzois"),
        ("nhooks", "n hooks"),
        ("TowID", "tow id"),
        ("kg/h", "kg per h"),
    ],
)
def test_headings_are_taken_apart(heading, words):
    assert heading_of(heading).text == words


def test_each_column_has_a_look():
    layout = (
        "year=year | set=serial | ref=id | boat=vessel | permit=vessel_no | month=month | site=station | bait=code | "
        "temp=measure | lon=lon | lat=lat | hooks=gear_count | catch=count | z=present | q=count_rate | broken=spoilt"
    )
    table = table_under(layout).assign(era=lambda table: table["year"] > 2008)
    found = looks(opened(table).chain.end())
    assert list(found.values()) == [
        *("year", "id", "id", "vessel", "vessel", "season", "area", "code", "measurement", "position", "position"),
        *("effort", "catch", "catch", "catch", "catch", "year"),
    ]


def test_an_effort_under_an_unknown_heading_is_found_by_the_catch_and_asked_about():
    run = opened(table_under("year=year | aaa=measure | bbb=gear_count | catch=count"))
    assert run.recipe.columns.effort == "bbb" and "rises in step" in asked(run)["effort"].reason


def test_an_effort_that_most_trips_lack_is_offered_and_not_set():
    run = opened(table_under("year=year | effort=mostly_blank | catch=count"))
    assert run.recipe.columns.effort is None and asked(run)["effort"].candidates[0] == "effort"


def test_a_stray_word_does_not_hide_the_effort():
    table = table_under("year=year | hooks=gear_count | catch=count").astype(str)
    table.loc[3, "hooks"] = "lost"
    assert opened(table).recipe.columns.effort == "hooks"


def test_choosing_a_rate_as_the_catch_lets_go_of_the_effort():
    table = table_under("year=year | hours=effort | kg=weight | cpue=rate")
    assert opened(table).recipe.columns.effort == "hours"
    assert opened(table, catch="CPUE").recipe.columns.effort is None


@pytest.mark.parametrize(("x", "y", "units"), [("lon", "lat", "degrees"), ("east", "north", "km")])
def test_the_units_of_positions_follow_from_their_range(x, y, units):
    roles = opened(table_under(f"year=year | X={x} | Y={y} | catch=count")).recipe.columns
    assert (roles.x, roles.y, roles.position_units) == ("X", "Y", units)


def sets_and_catch():
    """Sets are numbered within trips, and trips within years."""
    row = np.arange(240)
    sets = pd.DataFrame({"year": 2010 + row // 60, "trip_no": row // 20 % 3 + 1, "effort_no": row % 20 + 1})
    sets = sets.assign(area=np.where(row % 2, "a", "b"), pots=20 + 3 * (row % 7))
    rows = [sets.iloc[::step].assign(species=name, number=step) for name, step in (("cod", 2), ("ling", 3))]
    return sets, pd.concat(rows).drop(columns="pots")


def test_a_key_is_the_fewest_shared_columns_that_make_trips_unique():
    sets, catch = sets_and_catch()
    run = opened({"catch.csv": catch, "sets.csv": sets}, catch="cod")
    assert (run.recipe.data.files, run.recipe.catch.files) == (("sets.csv",), ("catch.csv",))
    assert run.recipe.catch.trip == ("year", "trip_no", "effort_no") and run.recipe.columns.effort == "pots"
    assert run.chain.end().catch.sum() == 240


def test_a_key_keeps_the_trip_number_that_the_catch_table_needs():
    sets, catch = sets_and_catch()
    run = opened({"sets.csv": sets[sets["trip_no"] == 1], "catch.csv": catch}, catch="cod")
    assert run.recipe.catch.trip == ("year", "trip_no", "effort_no") and run.chain.end().catch.sum() == 80


def test_a_key_may_be_spelled_differently_in_the_two_files():
    sets, catch = sets_and_catch()
    catch.columns = ["Year", "Trip No", "Effort No", "Area", "Species", "Number"]
    run = opened({"sets.csv": sets.drop(columns="pots"), "catch.csv": catch}, catch="cod")
    assert run.recipe.catch.trip == ("year", "trip_no", "effort_no") and run.chain.end().catch.sum() == 240


def test_a_catch_table_that_repeats_the_trips_columns_is_not_stacked():
    sets, catch = (table.assign(a=1, b=2, c=3) for table in sets_and_catch())
    run = opened({"sets.csv": sets.drop(columns="pots"), "catch.csv": catch})
    assert run.recipe.catch.files == ("catch.csv",)


def test_a_long_table_is_collapsed_by_its_whole_key():
    run = opened(sets_and_catch()[1], catch="ling")
    assert run.recipe.catch.trip == ("year", "trip_no", "effort_no") and len(run.chain.end()) == 160


def test_like_files_are_stacked_and_unlike_ones_joined():
    trips = survey()
    boats = pd.DataFrame({"vessel": sorted(set(trips["vessel"])), "length": np.arange(8) + 12.5})
    run = opened({"a.csv": trips[:400], "boats.csv": boats, "b.csv": trips[400:].drop(columns="wind")})
    assert run.recipe.data.files == ("a.csv", "b.csv") and run.recipe.steps[0].on == ("vessel",)
    assert len(run.chain.end()) == len(trips) and not run.chain.end().blank("length").any()


def test_files_that_do_not_fit_together_are_refused():
    with pytest.raises(InputError, match="cannot be stacked"):
        opened({"a.csv": survey(), "b.csv": pd.DataFrame({"port": ["x", "y"], "rain": [3, 4]})})


def test_a_count_of_sets_is_asked_about_and_a_rate_under_any_prefix_is_no_effort():
    assert "counts sets" in asked(opened(table_under("year=year | net_sets=gear_count | catch=count")))["effort"].reason
    assert opened(table_under("year=year | mcpue=gear_count | catch=count")).recipe.columns.effort is None


def test_days_without_fishing_do_not_hide_the_effort():
    table = table_under("year=year | boat_days=days | catch=count")
    table.loc[table.index % 3 > 0, ["boat_days", "catch"]] = 0
    assert opened(table).recipe.columns.effort == "boat_days"


def test_cod_is_a_code_unless_it_is_counted():
    table = table_under("year=year | COD_PESQUERIA=code | merluza=count | congrio=count")
    table["COD_PESQUERIA"] = 1 + table.index % 3
    assert opened(table).recipe.columns.species == ("merluza", "congrio")


def test_a_bare_time_is_an_effort_unless_it_is_read_off_a_clock():
    assert opened(table_under("year=year | time=effort | catch=count")).recipe.columns.effort == "time"
    assert opened(table_under("year=year | time=clock | catch=count")).recipe.columns.effort is None


def test_a_count_of_sets_is_no_effort_where_each_row_is_one_of_them():
    run = opened(table_under("year=year | net_sets=code | set_number=serial | catch=count"))
    assert run.recipe.columns.effort is None and asked(run)["effort"].candidates[0] == "net_sets"


def test_a_crew_is_an_effort_only_if_the_catch_rises_with_it():
    assert opened(table_under("year=year | crew=code | catch=count")).recipe.columns.effort is None
    assert opened(table_under("year=year | crew=days | catch=count")).recipe.columns.effort == "crew"


def test_an_efficiency_is_no_effort_and_a_brood_year_is_not_the_year():
    table = table_under("BroodYear=year | SampleDate=date | TrapEff=measure | Catch=count")
    roles = opened(table.assign(TrapEff=table["TrapEff"] / 100)).recipe.columns
    assert (roles.year, roles.effort) == ("SampleDate", None)


def test_a_density_under_a_species_name_takes_no_effort():
    assert opened(table_under("year=year | tow_km=effort | cod=count_rate")).recipe.columns.effort is None


def test_a_catch_per_set_still_takes_the_sets_effort():
    assert opened(table_under("year=year | hooks=gear_count | lbs_per_set=weight")).recipe.columns.effort == "hooks"


def test_kinds_of_boat_are_not_vessels():
    table = table_under("year=year | catch=count").assign(vessel=["bote", "canoa", "bote", "lancha"] * 100)
    assert opened(table).recipe.columns.vessel is None


def test_species_that_are_named_alike_stay_together():
    layout = "year=year | so_total=count | pi_total=species | depth=depth | cu_total=species | he_total=species"
    assert opened(table_under(layout)).recipe.columns.species == ("so_total", "pi_total", "cu_total", "he_total")


def test_the_commonest_species_may_have_no_zeros():
    table = table_under("year=year | JAV=count | RAT=species | SQU=species | ETB=species")
    assert opened(table.assign(JAV=table["JAV"] + 1)).recipe.columns.species == ("JAV", "RAT", "SQU", "ETB")


def test_a_measure_of_the_sea_is_no_species():
    table = table_under("year=year | sumKG=weight | xyz=measure")
    table["xyz"] = np.exp(table["xyz"] / 4).where(table.index % 6 > 0)
    roles = opened(table).recipe.columns
    assert (roles.catch, roles.species) == ("sumKG", ())


def measured_fish():
    """Six fish from each of 60 hauls, of which four are cod."""
    row = np.arange(360)
    fish = pd.DataFrame({"year": 2010 + row // 60, "site": np.array(list("abcdefghij"))[row // 6 % 10]})
    species, sex = np.where(row % 3, "cod", "ling"), np.where(row % 2, "F", "M")
    return fish.assign(species=species, sex=sex, length=20 + row * 7 % 41)


def test_rows_of_single_fish_are_counted():
    run = opened(measured_fish(), catch="cod")
    assert run.recipe.catch.trip == ("year", "site") and set(run.chain.end().catch) == {4}


def test_rows_of_single_fish_with_no_species_come_with_what_to_do():
    assert "Sum sets to trips" in asked(opened(measured_fish().drop(columns="species")))["catch"].reason


def test_a_key_has_nothing_that_describes_the_fish():
    run = opened(measured_fish().assign(number=2), catch="cod")
    assert run.recipe.catch.trip == ("year", "site") and set(run.chain.end().catch) == {8}


def test_a_key_tells_apart_trips_whose_efforts_differ():
    table = sets_and_catch()[1].drop(columns="effort_no").assign(hours=lambda table: 1.5 + table.index % 20)
    run = opened(table.assign(hours=table["hours"].mask(table.index == 6)), catch="cod")
    assert run.recipe.columns.effort == "hours" and "hours" in run.recipe.catch.trip


MADE_FROM_CATCH = {
    "rate in other units": lambda table: table["catch"] / table["temp"],
    "total": lambda table: table["catch"] + table["broken"],
    "share": lambda table: table["catch"] / (table["catch"] + table["temp"]),
    "class": lambda table: pd.cut(table["catch"], [-1, 2, 6, 999], labels=list("abc")),
    "inverse": lambda table: 1 / (1 + table["catch"]),
}


@pytest.mark.parametrize("kind", MADE_FROM_CATCH)
def test_a_column_made_from_the_catch_is_known_under_any_heading(kind):
    table = table_under("year=year | hooks=gear_count | temp=measure | broken=spoilt | catch=count")
    table["catch"] += 1  # so that no pattern of zeros gives it away
    found = looks(opened(table.assign(v7=MADE_FROM_CATCH[kind]), catch="catch").chain.end())
    assert (found["v7"], found["temp"]) == ("catch", "measurement")


def test_blank_rows_do_not_hide_a_long_table():
    table = measured_fish().assign(number=2)
    table = pd.concat([table, pd.DataFrame({"density": [0] * 40})], ignore_index=True)
    assert opened(table).recipe.catch.trip == ("year", "site")


def test_a_long_tables_unnamed_amount_is_its_catch_and_its_rows_are_not_counted():
    table = sets_and_catch()[1].drop(columns="number").assign(value=lambda table: 1.5 ** (table.index % 11))
    assert opened(table).recipe.catch.value == "value"


def test_species_that_share_no_trips_are_not_summed_without_a_word():
    table = table_under("year=year | hours=effort | catch=count").assign(species=["cod", "ling"] * 200)
    run = opened(table)
    assert run.recipe.catch is None and "keep only its rows" in asked(run)["catch"].reason


def test_months_written_with_their_year_are_the_time_step():
    random = np.random.default_rng(4)
    frame = pd.DataFrame({"mes": [f"2025-{7 + row % 6:02}" for row in range(120)], "captura": random.gamma(2, 50, 120)})
    assert opened(frame).recipe.columns.year == "mes"


def test_years_under_the_heading_date_are_the_year():
    random = np.random.default_rng(5)
    frame = pd.DataFrame({"date": 2000 + np.arange(120) % 6, "biomass": random.gamma(2, 50, 120)})
    assert opened(frame).recipe.columns.year == "date"


def test_a_catch_of_unknown_units_that_ignores_the_effort_is_a_density():
    table = table_under("year=year | tow_km=effort")
    density = np.random.default_rng(1).lognormal(0, 0.6, len(table))
    assert opened(table.assign(lingcod=density)).recipe.columns.effort is None


def test_a_traps_own_number_is_no_effort_unless_the_catch_follows_it():
    assert opened(table_under("year=year | trap_number=gear_count | catch=count")).recipe.columns.effort
    table = table_under("year=year | catch=count")
    assert opened(table.assign(trap_number=1 + 3 * (table.index * 37 % 150))).recipe.columns.effort is None


def test_a_price_is_no_effort_though_it_is_the_ratio_of_two_columns():
    table = table_under("year=year | kg=weight | xx=measure | hours=effort")
    roles = opened(table.assign(yy=table["kg"] * table["xx"])).recipe.columns
    assert (roles.catch, roles.effort) == ("kg", "hours")


def test_a_vessel_is_known_by_having_one_length_and_is_asked_about():
    run = opened(table_under("year=year | xyz=vessel_no | eslora=vessel_size | catch=count"))
    assert run.recipe.columns.vessel == "xyz" and "vessel" in asked(run)


def test_a_vessel_is_known_by_its_numbered_names():
    names = [f"{name}{number}" for name in ("Maria", "Gaviota", "Estrella") for number in ("", " II")]
    table = table_under("year=year | catch=count")
    assert opened(table.assign(xyz=np.resize(names, len(table)))).recipe.columns.vessel == "xyz"


def test_the_females_of_a_species_are_no_other_species():
    layout = "year=year | cod=count | cod_female=species | haddock=species | ling=species"
    assert opened(table_under(layout)).recipe.columns.species == ("cod", "haddock", "ling")


def test_the_weights_of_single_fish_are_not_a_trips_catch():
    fish = measured_fish()
    run = opened(fish.assign(weight=(fish["length"] ** 3 / 100).round()), catch="cod")
    assert set(run.chain.end().catch) == {4}


def test_a_column_that_follows_the_catch_closely_under_an_unknown_heading_is_made_from_it():
    table = table_under("year=year | hooks=gear_count | catch=tally")
    value = table["catch"] * np.random.default_rng(1).lognormal(0, 0.45, len(table))
    assert looks(opened(table.assign(v7=value), catch="catch").chain.end())["v7"] == "catch"


@pytest.mark.parametrize("empty", ["Unknown", "***No Fish***", "sin captura"])
def test_the_rows_of_empty_trips_come_last_among_the_species(empty):
    table = measured_fish().assign(number=2)
    table["species"] = table["species"].replace("cod", empty)
    assert asked(opened(table))["catch"].candidates == ("ling", empty)


@pytest.mark.parametrize("amount", ["group_count", "ClassTotal", "lot qty"])
def test_the_count_of_a_lot_of_fish_is_the_catch_and_their_fate_is_not(amount):
    fish = measured_fish()
    fish = fish.assign(keep_release=fish.index % 2, **{amount: 1 + (fish.index % 7 == 0)})
    assert opened(fish).recipe.catch.value == amount


def test_a_calculated_surface_of_an_operation_is_an_effort():
    run = opened(table_under("annee=year | lop_effectif=count | ope_surface_calculee=effort"))
    assert run.recipe.columns.effort == "ope_surface_calculee"


@pytest.mark.parametrize("ending", ["丸", " Maru"])
def test_a_vessel_is_known_by_its_japanese_names(ending):
    table = table_under("year=year | catch=count")
    names = np.resize([f"{name}{ending}" for name in ("Asahi", "Kaze", "Nami", "Umi")], len(table))
    assert opened(table.assign(**{"No.": names})).recipe.columns.vessel == "No."


def test_a_length_in_cm_is_no_catch():
    assert opened(measured_fish().rename(columns={"length": "l_cm"})).recipe.catch.formula == "1"


@pytest.mark.parametrize("heading", ["day", "diaRec"])
def test_the_day_of_the_month_is_no_term(heading):
    table = table_under(f"year=year | catch=count | {heading}=day")
    if heading == "day":
        table["day"] = table["day"].map("d{:02}".format)
    assert looks(opened(table).chain.end())[heading] == "id"


def test_a_days_totals_beside_each_trip_are_neither_its_catch_nor_its_effort():
    table = table_under("hours=effort | sockeye=count | coho=species")
    table.insert(0, "date", [f"2020-08-{1 + row % 25:02}" for row in table.index])
    daily = table.groupby("date")[["hours", "sockeye"]].transform("sum")
    table = table.assign(daily_catch=daily["sockeye"], daily_eff=daily["hours"], cpue=daily["sockeye"] / daily["hours"])
    roles = opened(table).recipe.columns
    assert (roles.effort, roles.species) == ("hours", ("sockeye", "coho"))


def test_a_distance_to_a_catch_is_no_catch():
    table = table_under("year=year | dist_to_catch=weight | fish_weight=weight")
    assert opened(table).recipe.columns.catch == "fish_weight"


def test_numbered_areas_and_whole_waters_are_no_effort():
    table = table_under("year=year | catch=count | site_water_area_km2=measure")
    table["area"] = np.concatenate([np.arange(1, 61), np.resize([2, 3, 5, 9], len(table) - 60)])
    assert opened(table).recipe.columns.effort is None


def test_a_count_of_boats_is_no_vessel():
    assert opened(table_under("year=year | catch=weight | boat=species")).recipe.columns.vessel is None


@pytest.mark.parametrize(("unit", "effort", "vessel"), [("transect", "Area", None), ("dive_no", None, "diver")])
def test_in_a_survey_of_transects_an_area_is_a_size_and_a_diver_no_fisher(unit, effort, vessel):
    table = table_under(f"year=year | {unit}=code | diver=vessel | catch=count")
    roles = opened(table.assign(Area=np.resize([30, 30, 250, 10], len(table)))).recipe.columns
    assert (roles.effort, roles.vessel) == (effort, vessel)


def test_a_fishers_name_comes_before_a_fact_about_the_fisher():
    table = table_under("year=year | fisher_gender=word | fisher_name=vessel | catch=count")
    table.loc[3, "fisher_name"] = None
    assert opened(table).recipe.columns.vessel == "fisher_name"


def test_many_codes_for_unknown_do_not_hide_a_catch():
    table = table_under("year=year | SID=station | NUMCPUE=rate")
    table.loc[::5, "NUMCPUE"] = -9999
    assert opened(table).recipe.columns.catch == "NUMCPUE"


@pytest.mark.parametrize(
    ("names", "vessel"),
    [
        (["Ann Lee", "Bo J Marsden", "Cy Nolan", "Di Okafor"], "Name"),
        (["Long Lake", "Mill Creek", "Gull Island", "Ann Harbor"], None),
    ],
)
def test_a_bare_name_is_a_fisher_if_it_holds_peoples_names(names, vessel):
    table = table_under("year=year | catch=count")
    assert opened(table.assign(Name=np.resize(names, len(table)))).recipe.columns.vessel == vessel


def test_the_date_on_which_a_sample_was_analysed_is_not_the_date_of_fishing():
    table = table_under("analysis_complete_date=date | catch=count")
    table["date"] = pd.to_datetime(table["analysis_complete_date"]).dt.strftime("%d%m%Y")
    assert opened(table).recipe.columns.year == "date"
