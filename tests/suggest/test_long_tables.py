"""The same catches, laid out and headed in the many ways that real files are."""

import numpy as np
import pandas as pd
import pytest

from analysis.suggest.answers import open_questions
from tests.suggest.fisheries import opened, proposed
from tests.suggest.invented import table_under

HAULS = 240
NAMES = {
    "common": ["cod", "haddock", "Atlantic wolffish", "plaice", "dab", "witch"],
    "latin": [
        *("Fundulus heteroclitus", "Menidia menidia", "Leiostomus xanthurus"),
        *("Anchoa mitchilli", "Lagodon rhomboides", "Cyprinodon variegatus"),
    ],
    "fao": ["HAD", "SOL", "TUR", "MAC", "HER", "LEM"],
    "unknown": ["changu", "tafi", "pono", "mkundaji", "kolekole", "tewa"],
    "codes": [21740, 21720, 10110, 10210, 30060, 20510],
    "numbered": [f"sp{place}" for place in range(6)],
}


def hauls_and_counts():
    random, haul = np.random.default_rng(1), np.arange(HAULS)
    hours = random.gamma(4, 1, HAULS).round(1) + 0.2
    dates = pd.Timestamp("2005-01-01") + pd.to_timedelta(12 * haul, "D")
    hauls = pd.DataFrame({"year": dates.year, "date": dates, "site": random.choice(list("ABCDEFG"), HAULS)})
    means = np.outer(hours / 4, [20, 8, 3, 2, 1, 0.5])
    return hauls.assign(hours=hours), random.poisson(random.gamma(0.7, 1, means.shape) * means)


def long(species="species", names="common", amount="count"):
    hauls, counts = hauls_and_counts()
    haul, kind = np.nonzero(counts)
    rows = hauls.iloc[haul].reset_index(drop=True)
    return rows.assign(**{species: np.array(NAMES[names])[kind], amount: counts[haul, kind]})


def wide(pattern, names):
    hauls, counts = hauls_and_counts()
    return hauls.join(pd.DataFrame(counts, columns=[pattern.format(name) for name in NAMES[names]]))


def about_the_catch(run):
    return next(doubt.reason for doubt in open_questions(run) if doubt.role == "catch")


@pytest.mark.parametrize(
    ("heading", "names"),
    [
        *[(heading, "unknown") for heading in ("SPECIES_DESC", "Fish type", "ikan", "local_name", "query")],
        *[("item", names) for names in ("common", "latin", "fao")],
        *[(heading, "codes") for heading in ("spp", "COD_ESP", "fish_code", "CLspeciesCode", "CODE")],
    ],
)
def test_the_species_is_found_by_its_heading_its_names_or_its_place_in_the_trips(heading, names):
    run = opened(long(heading, names), catch=str(NAMES[names][1]))
    counts = hauls_and_counts()[1]
    assert run.recipe.catch.species == heading
    assert list(run.chain.end().catch) == list(counts[counts.any(axis=1), 1])


def test_a_species_that_is_known_only_by_its_place_is_said_to_be():
    assert "“query” is taken to name the species" in about_the_catch(opened(long("query", "unknown")))


def test_stations_under_an_unknown_heading_are_no_species():
    assert opened(long("lokalitet", "unknown").drop(columns=["site", "hours"])).recipe.catch is None


@pytest.mark.parametrize("heading", ["N", "amt", "ColNum", "y", "obs", "species_count", "zzz"])
def test_the_amount_may_have_a_terse_heading(heading):
    assert opened(long(amount=heading)).recipe.catch.value == heading


def test_a_trips_total_beside_each_species_is_not_the_amount():
    table = long(amount="n")
    assert opened(table.assign(total_catch=table.groupby("date")["n"].transform("sum"))).recipe.catch.value == "n"


def test_a_species_total_beside_each_length_is_not_summed_without_a_word():
    table = long(amount="total_catch")
    table = pd.concat([table.assign(length=20 + 9 * step + table.index % 9) for step in range(3)], ignore_index=True)
    assert "cannot be summed" in about_the_catch(opened(table))
    assert opened(table.assign(number=1 + table.index * 7 % 11)).recipe.catch.value == "number"


def test_a_tally_of_measured_fish_is_summed_and_their_rows_are_not_counted():
    table = long(amount="multiplier")
    assert opened(table.assign(length=20 + table.index % 40)).recipe.catch.value == "multiplier"


def test_what_tells_lots_of_one_haul_apart_is_no_part_of_the_key():
    table = long().assign(zzz=lambda table: np.where(table.index % 3, "a", "b")).sample(frac=1, random_state=0)
    assert opened(table).recipe.catch.trip == ("date",)


def test_trips_that_landed_only_another_species_are_zeros_and_that_is_said():
    table = table_under("id=row | year=year | boat=vessel | species=fish_name | hours=effort | kg=tally")
    run = opened(table, catch="cod")
    assert (run.chain.end().catch == 0).sum() == (table["species"] != "cod").sum()
    assert "Hardly a trip has two species" in about_the_catch(opened(table))
    assert any("Hardly a trip" in each.reason for each in proposed(table, catch="cod").recipe.suggestion.decisions)


def test_a_coarse_key_is_used_and_said_to_be():
    run = opened(long().drop(columns=["date", "hours"]).assign(year=lambda table: 1990 + table.index // 30))
    assert run.recipe.catch.trip == ("year", "site") and "may be several" in about_the_catch(run)


def test_a_key_that_would_lump_most_trips_is_not_used():
    run = opened(long().drop(columns=["date", "hours", "site"]))
    assert run.recipe.catch is None and "keep only its rows" in about_the_catch(run)


def test_half_a_latin_name_is_said_to_be():
    table = long(names="unknown").rename(columns={"species": "genus"})
    table["species"] = table["genus"].map(dict(zip(NAMES["unknown"], ["alba", "minor", "major"] * 2, strict=True)))
    assert "only half a name" in about_the_catch(opened(table))


def test_a_summary_with_an_effort_for_each_species_gets_no_zeros():
    row = np.arange(240)
    table = pd.DataFrame({"year": 2000 + row // 24, "port": np.where(row // 12 % 2, "north", "south")})
    table = table.assign(species=[f"kind {each % 12}" for each in row], boat_days=10 + row * row % 97)
    table["kg"] = 1.1 ** (row % 50)
    assert "effort of its own" in about_the_catch(opened(table))
    catch = proposed(table, catch="kind 3").chain.end().catch
    assert len(catch) == 20 and catch.all()


@pytest.mark.parametrize(
    ("pattern", "names"),
    [
        ("CPUE_{}", "latin"),
        ("{}", "fao"),
        ("X{}", "codes"),
        ("n_{}", "codes"),
        ("{}", "numbered"),
        ("{}_kg", "numbered"),
    ],
)
def test_a_wide_table_may_name_its_species_in_latin_or_by_codes(pattern, names):
    table = wide(pattern, names)
    recipe = opened(table).recipe
    assert recipe.catch is None and recipe.columns.species == tuple(table.columns[4:])


@pytest.mark.parametrize("heading", ["main_species", "other species", "species"])
def test_a_wide_table_stays_wide_beside_a_column_of_names(heading):
    table = wide("{}", "common")
    recipe = opened(table.assign(**{heading: np.array(NAMES["common"])[table.index % 6]})).recipe
    assert recipe.catch is None and len(recipe.columns.species) == 6


def test_a_number_of_species_is_no_catch():
    table = wide("{}", "unknown")
    roles = opened(table.assign(n_species=(table.iloc[:, 4:] > 0).sum(axis=1))).recipe.columns
    assert roles.species == tuple(NAMES["unknown"])


def test_a_species_whose_code_is_a_word_does_not_part_the_others():
    table = wide("{}", "unknown").rename(columns={"tafi": "MED"})
    assert opened(table).recipe.columns.species == tuple(table.columns[4:])


def test_an_area_that_is_often_zero_where_fish_were_caught_is_only_offered():
    table = table_under("year=year | acres=effort | catch=count")
    run = opened(table.assign(acres=table["acres"].where(table.index % 4 > 0, 0)))
    assert run.recipe.columns.effort is None and open_questions(run)[0].candidates[0] == "acres"


def test_nothing_is_asked_of_a_copy_of_the_catch_or_of_an_effort_that_never_varies():
    assert not open_questions(opened(table_under("year=year | effort=same | n=count | number=count")))


def test_the_fish_that_were_taken_from_a_catch_are_not_another_species():
    table = table_under("year=year | so_total=species | pi_total=species | cu_total=species")
    for code in ("so", "pi", "cu"):
        table.insert(table.columns.get_loc(f"{code}_total"), f"{code}_taken", np.minimum(table[f"{code}_total"], 3))
    assert opened(table).recipe.columns.species == ("so_total", "pi_total", "cu_total")


def test_the_sum_of_the_species_is_not_one_of_them():
    table = table_under("year=year | cod=species | ling=species | hake=species")
    table["total_gadids"] = table[["cod", "ling", "hake"]].sum(axis=1)
    assert opened(table).recipe.columns.species == ("cod", "ling", "hake")


def test_whole_numbers_per_some_local_haul_are_counts():
    roles = opened(
        table_under("year=year | effort=effort | cod_per_trossa=species | ling=species | eel=species")
    ).recipe.columns
    assert roles.species == ("cod_per_trossa", "ling", "eel") and roles.effort == "effort"


@pytest.mark.parametrize("heading", ["trout_per_mile", "trout_per_100_brazadas"])
def test_a_rate_that_was_rounded_is_still_a_rate(heading):
    assert opened(table_under(f"year=year | effort=effort | {heading}=count")).recipe.columns.effort is None


def test_what_became_of_a_catch_makes_no_species():
    columns = "capture_poids=weight | crabe_consomme_poids=species | marche_poids=species | crabe_taille=tally"
    layout = " | ".join(f"fiche_enquete.{column.strip()}" for column in f"annee=year | {columns}".split("|"))
    assert opened(table_under(layout)).recipe.columns.catch == "fiche_enquete.capture_poids"


def test_latin_names_may_be_cut_short():
    table = table_under("year=year | trip_id=id | boat=vessel | catch_kg=tally")
    table["species_short"] = np.resize(["H. fulgens", "P. interruptus", "H. corrugata"], len(table))
    assert opened(table).recipe.catch.species == "species_short"


def test_a_length_sample_beside_the_catch_is_no_list_of_species():
    classes = " | ".join(f"{size}=species" for size in range(30, 45))
    roles = opened(table_under(f"year=year | captura=weight | {classes}")).recipe.columns
    assert (roles.catch, roles.species) == ("captura", ())


def test_species_under_local_names_are_found_though_pooled_trips_have_no_zeros():
    table, random = table_under("ANO=year | EFF=gear_count"), np.random.default_rng(3)
    table[["LAGE", "BRANCA", "BANDOLIM"]] = random.lognormal(7, 1.3, (len(table), 3)).round(1)
    assert opened(table).recipe.columns.species == ("LAGE", "BRANCA", "BANDOLIM")


def test_in_a_long_list_of_species_one_whose_name_is_a_place_is_one_too():
    names = [
        *(f"{colour} wrasse" for colour in "abcdefghijklm"),
        "reef rectangle",
        *(f"{c} tang" for c in "abcdefghij"),
    ]
    table = table_under(" | ".join(["year=year", *(f"{name}=species" for name in names)]))
    table["reef rectangle"] = np.resize([0, 1, 2, 2, 3, 1], len(table))
    assert list(opened(table).recipe.columns.species) == names


def test_a_measured_fish_is_no_second_species():
    layout = "year=year | herring_fork_cm=measure | herring_wt_g=weight | total_catch=count"
    assert opened(table_under(layout)).recipe.columns.catch == "total_catch"


def test_an_id_that_was_used_on_two_dates_is_two_trips():
    table = table_under("date=date | station_code=id | species=fish_name | catch=tally")
    table["date"] = table["date"].iloc[::50].repeat(50).to_numpy()
    table["station_code"] = table.pop("station_code").replace("T00399", "T00000")
    trips = opened(table).chain.end()
    assert len(trips) == len(table) and len(trips.dates("date")) == len(table)


def test_a_few_animals_that_were_only_seen_do_not_displace_the_whole_catch():
    table, random = table_under("year=year | Total Fishes Caught=count"), np.random.default_rng(4)
    table[["# Seals", "# Sea Lions", "Lingcod Bar Weight (oz)"]] = random.negative_binomial(0.5, 0.3, (len(table), 3))
    assert opened(table).recipe.columns.catch == "Total Fishes Caught"


def test_an_unnamed_amount_that_differs_between_a_trips_species_is_not_its_effort():
    table, random = long(), np.random.default_rng(6)
    table["frecuencia"] = random.gamma(3, 4, len(table)).round(1) + 1
    table["count"] = random.poisson(table["frecuencia"] * random.gamma(2, 1, len(table))) + 1
    run = opened(table.drop(columns="hours"))
    assert run.recipe.columns.effort is None and "effort" in [doubt.role for doubt in open_questions(run)]
