from functools import cache

import numpy as np
import pandas as pd
import pytest

from analysis.errors import CancelledError, InputError
from analysis.index.series import Index
from analysis.pipeline import IndexRun
from analysis.recipe.changes import change_in_words
from analysis.recipe.text import from_toml, to_toml
from analysis.report.compose import compose
from analysis.steps.values import KeepRange
from analysis.suggest import decisions, selection
from analysis.suggest.build import build_index
from analysis.suggest.runners_up import runners_up
from analysis.system.progress import Monitor
from tests.suggest.fisheries import TRUTH, opened, proposed, survey, with_recipe
from tests.support import fishery
from tests.validation import suggested
from tests.validation.fisheries import SCENARIOS, simulate


@cache
def sablefish():
    return proposed(survey(), catch="sablefish")


def texts(run):
    return " | ".join(decision.text for decision in run.recipe.suggestion.decisions)


def test_it_finds_the_terms_that_matter_and_the_true_trend():
    run = sablefish()
    model, index = run.recipe.model, run.index()
    assert set(model.terms) == {"depth", "month", "vessel"} and model.smooth["depth"] == "auto"
    assert model.family.startswith("negbin")
    assert np.abs(index.index / TRUTH - 1).max() < 0.15 < 0.3 < np.abs(index.nominal / TRUTH - 1).max()
    assert not run.guards()


def test_it_is_an_ordinary_recipe_and_building_again_gives_the_same():
    run = sablefish()
    assert from_toml(to_toml(run.recipe).encode(), "proposed.toml") == run.recipe
    assert build_index(run) == run.recipe


def test_every_decision_has_a_reason_and_can_be_undone():
    run = sablefish()
    recipe = run.recipe
    for decision in recipe.suggestion.decisions:
        assert decision.reason and decisions.holds(recipe, decision)
        if decisions.can_change(recipe, decision):
            without = decisions.undone(recipe, decision)
            assert not decisions.holds(without, decision) and with_recipe(run, without).index().ok.all()
            assert decisions.holds(decisions.taken(without, decision), decision)


def test_runners_up_are_other_models_of_the_same_stock():
    others = runners_up(sablefish())
    assert others and all(0 < np.abs(each.values / sablefish().index().index - 1).max() < 0.15 for each in others)


def test_the_report_lists_the_decisions_and_marks_those_reversed():
    run = sablefish()
    depth = next(each for each in run.recipe.suggestion.decisions if each.term == "depth")
    recipe = decisions.undone(run.recipe, depth).changed(
        review={"guards": False}, report={"omit": ["exploration", "diagnostics"]}
    )
    document = compose(with_recipe(run, recipe))
    blocks = {block.key: block for block in document.blocks if hasattr(block, "key")}
    assert sum(row[0].endswith("(reversed)") for row in blocks["decisions"].rows) == 1
    assert "runners-up" in blocks and not document.unvouched


def test_the_users_own_steps_stay():
    run = opened(survey(), catch="halibut")
    own = KeepRange(column="year", min=2012)
    assert build_index(with_recipe(run, run.recipe.changed(steps=[own]))).steps[0] == own


def test_no_row_goes_without_a_decision_that_counts_it():
    table = survey().drop(columns=["halibut", "rockfish", "hooks_broken"]).assign(usable="Y", set_id=np.arange(900))
    table["hooks"] = table["hooks"].astype(object)
    table.loc[10, "hooks"], table.loc[11, "hooks"], table.loc[12, "hooks"] = 500_000, None, "?"
    table.loc[20, "sablefish"], table.loc[21, "sablefish"] = -999, 9999
    table.loc[30, "year"], table.loc[40:42, "usable"] = 2103, "N"
    table.loc[50:70, "depth"], table.loc[71, "depth"] = np.nan, -9999
    run = proposed(pd.concat([table, table[100:102]]))
    counts = [decisions.rows_changed(run, decision) for decision in run.recipe.suggestion.decisions]
    dropped = sum(int(count.split()[0]) for count in counts if count)
    assert dropped == 4 + 3 + 2 + 1 + 3 + 2 == len(run.chain.start()) - len(run.modelled()[0])
    assert "depth" in run.recipe.model.terms and run.modelled()[0].numbers("depth").min() > 0


def test_blanks_are_zeros_only_where_there_are_no_zeros():
    trips = fishery("negbin")
    blanked = proposed(trips.assign(catch=trips["catch"].replace(0, np.nan)))
    assert "Count a blank catch as zero" in texts(blanked) and (blanked.modelled()[0].catch == trips["catch"]).all()
    unknown = proposed(trips.assign(catch=trips["catch"].where(trips.index % 5 > 0)))
    assert "Drop trips with a blank catch" in texts(unknown) and len(unknown.modelled()[0]) == 480


def test_two_dates_give_a_missing_effort():
    trips = fishery("negbin")
    start = pd.to_datetime(trips["year"].astype(str) + "-06-01 06:00")
    trips = trips.assign(set=start, hauled=start + pd.to_timedelta(2 * trips["effort"], "h"))
    run = proposed(trips.drop(columns="effort"))
    assert run.modelled()[0].effort == pytest.approx(2 * trips["effort"].to_numpy())
    step = next(each for each in run.recipe.suggestion.decisions if each.step == "formula")
    assert with_recipe(run, decisions.undone(run.recipe, step)).index().ok.all()


def test_a_duration_written_with_a_colon_gives_a_missing_effort():
    trips = fishery("negbin")
    soak = trips.pop("effort")
    run = proposed(trips.assign(soak_time=soak.map({1.0: "1:00", 2.0: "2:00", 3.5: "3:30"})))
    assert run.modelled()[0].effort == pytest.approx(soak.to_numpy())


def test_one_year_is_split_into_months():
    run = proposed(
        survey().query("year == 2012").drop(columns="date").assign(month=np.arange(150) % 4 + 5), catch="sablefish"
    )
    assert run.recipe.columns.year == "month" and run.index().ok.sum() == 4


@pytest.mark.parametrize(
    ("truth", "families"),
    [("poisson", {"poisson"}), ("zinb", {"zinb", "hurdle"}), ("delta_lognormal", {"delta_lognormal"})],
)
def test_cross_validation_finds_the_family(truth, families):
    assert proposed(fishery(truth, trips=1500)).recipe.model.family in families


def test_areas_that_diverge_get_their_interaction():
    trips, _ = simulate(np.random.default_rng(1), SCENARIOS["Areas diverge"], "negbin")
    assert "year:area" in proposed(trips).recipe.model.rate_random


def test_a_guard_is_acted_on():
    random = np.random.default_rng(2)
    year = np.repeat(np.arange(6), 200)
    hooks = random.uniform(50, 150, 1200).round() * (1 + year)
    run = proposed(pd.DataFrame({"year": 2001 + year, "hooks": hooks, "catch": random.poisson(hooks**0.4)}))
    assert run.recipe.model.effort_slope == "estimated" and np.ptp(run.index().index) < 0.2


def test_a_fleet_that_follows_its_fish_gets_a_spatial_model():
    random = np.random.default_rng(4)
    year = np.repeat(np.arange(4), 200)
    x = np.where(random.random(800) < year / 4, random.uniform(70, 100, 800), random.uniform(0, 100, 800))
    y = random.uniform(0, 100, 800)
    catch = random.poisson(np.exp(2 * np.exp(-(((x - 85) / 20) ** 2)) + 0.5 * np.sin(y / 15)))
    run = proposed(pd.DataFrame({"year": 2001 + year, "X": x + 300, "Y": y + 5000, "catch": catch}))
    index = run.index()
    assert run.recipe.space and np.ptp(index.index) < 0.2 < 0.5 < np.ptp(index.nominal)


def test_fixed_stations_get_a_term_and_no_spatial_model():
    random = np.random.default_rng(4)
    year, station = np.divmod(np.arange(4 * 150), 150)
    x, y = random.uniform(0, 100, (2, 150))[:, station]
    drift = np.sin(x / 20 + 1.5 * year)  # so that the residuals cluster
    catch = random.poisson(np.exp(1.5 + random.normal(0, 0.8, 150)[station] + 0.6 * drift))
    table = {"year": 2001 + year, "station": 1000 + 7 * station, "X": x + 300, "Y": y + 5000, "catch": catch}
    gear = np.where(random.random(len(year)) < 0.05, "torn", "whole")  # its trips are dropped along the way
    run = proposed(pd.DataFrame(table).assign(gear=gear, catch=np.where(gear == "torn", 0, catch)))
    assert len(run.sample()) < len(year)
    assert not run.recipe.space and "same places were fished" in decided(run)["No spatial model"]


def saturating(sets, rate):
    """A steady stock. The hooks rise sixfold over the years, and the catch less than in proportion."""
    random, year = np.random.default_rng(2), np.repeat(np.arange(6), sets)
    hooks = random.uniform(75, 125, len(year)).round() * (1 + year)
    return proposed(pd.DataFrame({"year": 2001 + year, "hooks": hooks, "catch": random.poisson(rate * hooks**0.4)}))


def test_a_slope_on_effort_is_estimated_where_the_years_stay_sharp():
    run = saturating(200, 3)
    assert run.recipe.model.effort_slope == "estimated" and np.abs(run.index().index - 1).max() < 0.1


def test_a_slope_on_effort_stays_a_warning_where_it_would_blur_the_years():
    run = saturating(100, 0.1)
    assert run.recipe.model.effort_slope == "proportional"
    assert any(guard.kind == "effort_slope" for guard in run.guards())


def test_a_change_that_sends_a_year_off_towards_zero_is_not_made(monkeypatch):
    monkeypatch.setattr(Index, "lost", property(lambda index: index.index < index.nominal / 1.5))
    assert saturating(200, 3).recipe.model.effort_slope == "proportional"


def test_a_term_that_a_guard_adds_is_not_also_said_to_be_left_out(monkeypatch):
    monkeypatch.setattr(selection, "matters", lambda wider, narrower: False)
    run = proposed(survey(), catch="sablefish")
    left_out = next(text for text in texts(run).split(" | ") if text.startswith("Left out"))
    assert "depth" in run.recipe.model.terms and "wind" in left_out and "depth" not in left_out


def test_a_target_that_is_hardly_caught_is_refused_plainly():
    with pytest.raises(InputError, match="Only 0 of the trips caught “rockfish”"):
        proposed(survey(), catch="rockfish")


def test_it_reports_progress_and_stops_when_cancelled():
    run, said = opened(survey(), catch="sablefish"), []

    def listen(text, fraction, _):
        said.append(fraction)
        if fraction:
            monitor.cancel()

    monitor = Monitor(listen)
    with pytest.raises(CancelledError):
        build_index(IndexRun(run.recipe, run.sources, monitor=monitor))
    assert said == [0.0, 0.1]


def test_the_study_of_proposals_runs():
    result = suggested.one_fishery("negbin", "Deeper fishing", 0)
    assert "depth" in result["terms"] and result["error"] < 2 * result["right_error"]


def decided(run):
    return {decision.text: decision.reason for decision in run.recipe.suggestion.decisions}


def on_the_first_of_the_month(table, pattern):
    """With dates whose day and month cannot be told apart, and no year beside them."""
    return table.drop(columns="year").assign(date=table["date"].dt.strftime(pattern))


@pytest.mark.parametrize("pattern", ["01/%m/%Y", "%m/01/%y"])
def test_dates_of_unknown_order_still_give_the_year(pattern):
    run = proposed(on_the_first_of_the_month(survey(), pattern), catch="sablefish")
    assert run.chain.end().periods.labels == tuple(map(str, range(2011, 2017)))
    assert "date order" in decided(run)["Read “date” as text"]


def test_dates_of_unknown_order_within_one_year_ask_for_the_order():
    with pytest.raises(InputError, match="Set the date order"):
        proposed(on_the_first_of_the_month(survey(), "01/%m/2019"), catch="sablefish")


def test_dates_that_were_read_as_numbers_give_the_year():
    table = survey().drop(columns="year")
    table["when"] = table.pop("date").dt.strftime("%Y%m%d")
    assert len(proposed(table, catch="sablefish").chain.end().periods.labels) == 6


def test_a_spreadsheets_count_of_days_gives_the_year():
    table = survey().drop(columns="year")
    table["data_pesca"] = (table.pop("date") - pd.Timestamp("1899-12-30")).dt.days
    assert list(proposed(table, catch="sablefish").chain.end().periods.labels) == list(map(str, range(2011, 2017)))


def test_a_month_day_and_year_run_together_are_no_count_of_days():
    table = survey().drop(columns="year")
    table["date"] = 40000 + 100 * table["date"].dt.day + table["date"].dt.year % 100
    assert opened(table, catch="sablefish").recipe.columns.year == ""


def test_a_mistyped_date_is_dropped_with_a_reason():
    table = survey().drop(columns="year")
    table.loc[7, "date"] = pd.Timestamp("1913-06-01")
    run = proposed(table, catch="sablefish")
    assert len(run.chain.end().periods.labels) == 6 and "Drop stray values of “date”" in decided(run)
    assert from_toml(to_toml(run.recipe).encode(), "proposed.toml") == run.recipe


def test_a_few_dates_of_other_years_do_not_make_one_year_into_a_series_of_years():
    table = survey().drop(columns="year")
    table["date"] = table["date"].dt.strftime("2019-%m-%d")
    table.loc[[7, 8], "date"] = ["2009-06-01", "2020-06-01"]
    run = proposed(table, catch="sablefish")
    assert run.recipe.columns.time_step == "month" and "Drop stray values of “date”" in decided(run)


@pytest.mark.parametrize("time", [["date"], ["year", "month"]])
def test_the_day_of_the_year_does_not_take_the_run_out_of_an_index_by_month(time):
    random = np.random.default_rng(2)
    day = random.integers(152, 244, 3000)
    pulses = random.lognormal(0, 0.6, 53)[day // 7]
    fish = (1 + 12 * np.exp(-(((day - 190) / 25) ** 2))) * pulses
    dates = pd.Timestamp("2018-12-31") + pd.to_timedelta(day, "D")
    table = pd.DataFrame({"date": dates, "year": 2019, "month": dates.month, "yday": day})
    truth = pd.Series(fish).groupby(table["month"]).mean().to_numpy()
    index = proposed(table[[*time, "yday"]].assign(catch=random.poisson(random.gamma(2, fish / 2)))).index()
    assert index.index == pytest.approx(truth / truth.mean(), rel=0.1)


def test_a_soak_time_with_negative_values_is_not_tried():
    table = survey()
    soak = np.where(table.index < 100, -43119, np.random.default_rng(1).gamma(4, 2, len(table)).round(1))
    run = proposed(table.assign(soak_hours=soak), catch="sablefish", effort="hooks")
    assert "Not tried: “soak_hours”" in decided(run) and "soak_hours" not in run.recipe.model.terms


def test_what_the_proposal_changed_is_not_put_down_to_its_family():
    before, after = opened(survey(), catch="sablefish").recipe, sablefish().recipe
    assert change_in_words(before, after) == "The proposal"
    assert change_in_words(after, before) == "Doing without the proposal"


def test_a_duration_in_hours_and_minutes_is_the_effort():
    table = survey().query("hooks > 0")
    table["soak"] = [f"{hooks // 60}:{hooks % 60:02}" for hooks in table.pop("hooks")]
    run = proposed(table, catch="sablefish")
    assert run.recipe.columns.effort == "soak" and "Read “soak” as hours" in decided(run)


def test_a_measurement_that_one_year_lacks_is_not_filled_in():
    table = survey()
    table = table[(table["year"] > 2011) | (table.index % 2 == 0)]
    run = proposed(table.assign(depth=table["depth"].where(table["year"] > 2011)), catch="sablefish")
    assert "2011" in decided(run)["Not tried: “depth”"] and "Blanks in “depth”" not in str(decided(run))


def test_one_time_under_two_headings_gives_no_effort():
    table = survey().drop(columns=["hooks", "hooks_broken", "halibut", "rockfish"])
    visit = table.pop("date") + pd.Timedelta(hours=10, minutes=30)
    table["visit_time"], table["trap_end_date"] = visit, visit + pd.to_timedelta(1.0 * (table["sablefish"] > 15), "h")
    assert proposed(table).recipe.columns.effort is None
