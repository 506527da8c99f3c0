"""What rests on few vessels must be absent from a report, and not to be worked out from it."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from analysis.drawing import WITHHELD, Bars, Panel, TableExhibit, table_from
from analysis.exhibits import catalog, exploration
from analysis.exhibits.entry import Entry, chart
from analysis.exhibits.identifying import guess_identifying
from analysis.exhibits.release.groups import NO_DATA
from analysis.exhibits.withholding import open_view, privacy_of, report_view
from analysis.report.compose import compose
from analysis.report.document import Paragraph
from analysis.report.exports import model_inputs, stamp_for
from analysis.report.last_gate import LeakError
from analysis.report.outline import Outline
from analysis.report.writers import write_report
from tests.exhibits.fleets import discards_of, fleet
from tests.logbooks import VESSELS, index_analysis, logbook
from tests.report.reading import exhibit, prose

PLANTED_TRIPS, PLANTED_CATCH = 373, 4870


def planted_frame():
    """One vessel alone fished in 2017, and did best of all. Another alone fished in the east."""
    alone = logbook(5, PLANTED_TRIPS, [2017]).assign(vessel="Sea Wolf")
    alone.loc[0, "fish"] += PLANTED_CATCH - alone.fish.sum()
    return pd.concat([logbook(), alone, logbook(6, 61).assign(vessel="Lady Jo", area="east", fish=0)])


@pytest.fixture(scope="module")
def planted():
    review = {"sensitivities": True, "retrospective": True, "guards": False}
    earlier = [{"values": {2016: 1, 2017: 9.8765}}]
    return index_analysis(planted_frame(), title="With Blue Heron", review=review, earlier=earlier).run()


def with_report(run, **options):
    return type(run)(run.recipe.changed(report=options), run.sources, run.cache)


def cells(document):
    return [cell for block in document.blocks if isinstance(block, TableExhibit) for row in block.rows for cell in row]


def test_only_the_thin_year_is_withheld_and_nothing_gives_it_back(planted):
    document, index = compose(planted), planted.index()
    assert privacy_of(planted).years == {"2017"}
    assert not {PLANTED_TRIPS, PLANTED_CATCH, index.index[-1], len(planted.modelled()[0])} & set(cells(document))
    shown = [row[5] for row in exhibit(document, "index-table").rows]
    assert shown[-1] is WITHHELD and np.allclose(shown[:-1], index.index[:-1] / index.index[:-1].mean())
    text = prose(document)
    assert "9.8765" not in str(document.blocks) and "area “east”" not in text
    assert f"Among the years that can be shown, the index was highest in {2010 + np.argmax(shown[:-1])}" in text


def test_a_trend_comes_from_the_years_that_are_shown(planted):
    table = exhibit(compose(planted), "sensitivities")
    slope = np.polyfit(range(5), np.log(planted.index().index[2:7]), 1)[0]
    assert table.rows[0][4] == pytest.approx(np.expm1(slope)) and "leaves out 2017" in table.note


def test_a_bar_is_a_whole_or_is_not_drawn(planted):
    figure, frame = exhibit(compose(planted), "trips-by-factor"), planted_frame()
    whole = frame[frame.year < 2017].area.value_counts()[list(figure.panels[0].x_levels)].to_numpy()
    heights = figure.panels[0].marks[0].height
    assert np.isnan(heights).sum() == 2 and (heights == whole)[np.isfinite(heights)].all()
    assert "leaves out 2017" in figure.caption


def test_with_withholding_off_all_is_there_and_marked_but_public_data_are_not(planted):
    for options, stamp in (({"confidential": False}, "CONFIDENTIAL"), ({"public": True}, "")):
        document = compose(with_report(planted, **options))
        assert PLANTED_TRIPS in cells(document) and WITHHELD not in cells(document) and document.stamp[:12] == stamp
        assert "Blue Heron" in document.title and not document.withheld


def test_what_is_withheld_is_listed_with_its_reason(planted):
    listed = {line.what: line.why for line in compose(planted).withheld}
    assert listed["The result for 2017"] == "Those values rest on fewer than 3 vessels"
    assert any("subtraction" in why for why in listed.values())
    assert compose(with_report(planted, species="gag")).warnings == []
    assert "Give its name" in compose(planted).warnings[0].text
    assert "Most of the result is withheld" in compose(with_report(planted, min_vessels=9)).warnings[-1].text


def test_exports_are_marked_if_a_report_would_withhold_from_them(planted):
    made = model_inputs(planted, "ss3")
    assert [name[:12] for name in made.files] == ["CONFIDENTIAL"] and "\n2017" in "".join(made.files.values())
    assert "Blue Heron" not in "".join(made.files.values())
    for run, marked in ((planted, True), (index_analysis().run(), False), (with_report(planted, public=True), False)):
        entry = catalog.index_entries(run)[0]
        assert bool(stamp_for(entry, entry.make(open_view(run)), privacy_of(run))) == marked


def test_an_exhibit_or_a_sentence_that_forgets_shows_nothing(planted):
    counts = planted.modelled()[0].year.totals()
    forgetful = [
        Entry("bars", "Bars", lambda _: chart("Trips.", "Bars.", [Panel([Bars(range(8), counts)], "Year", "Trips")])),
        Entry(
            "table", "Table", lambda _: table_from("", "", "Trips.", [("Year", ""), ("Trips", "")], enumerate(counts))
        ),
    ]
    assert [entry.make(report_view(planted)) for entry in forgetful] == [None, None]
    assert all(entry.make(open_view(planted)) for entry in forgetful)
    out = Outline(planted, report_view(planted))
    out.say(f"The last year had {counts[-1]} trips. That is few.", out.view.about(NO_DATA, "We chose 17 knots."))
    assert out.blocks == [Paragraph(["That is few. We chose 17 knots."])]


@pytest.mark.parametrize("place", ["x_levels", "title", "caption"])
def test_the_last_gate_writes_nothing_if_it_finds_a_name(planted, place, tmp_path):
    document = compose(planted)
    figure = exhibit(document, "index")
    if place == "caption":
        leaky = replace(figure, caption="By SEA_WOLF.")
    else:
        leaky = replace(
            figure, panels=[replace(figure.panels[0], **{place: {"title": "Sea Wolf"}.get(place, ["Sea Wolf"])})]
        )
    blocks = [leaky if block is figure else block for block in document.blocks]
    with pytest.raises(LeakError, match=r"“Sea Wolf” \(column “vessel”\) in Figure 1"):
        write_report(replace(document, blocks=blocks), {"xlsx": tmp_path / "report.xlsx"})
    assert not list(tmp_path.iterdir())


def test_vessels_with_everyday_names_do_not_stop_a_report(tmp_path):
    names = ["Freedom", "Smyth", "North", "The Catch", "Unknown", "Second Chance", "Pearson", "Nominal"]
    frame = logbook().replace({"vessel": dict(zip(VESSELS, names, strict=True))})
    run, target = index_analysis(frame).run(), {"xlsx": tmp_path / "report.xlsx"}
    with pytest.raises(LeakError) as refused:
        write_report(compose(run), target)
    assert refused.value.remedies[0].subject == ("report.allow", '["Nominal"]')
    write_report(compose(with_report(run, allow=["Nominal"])), target)


def test_identifying_columns_are_guessed_through_shared_names_and_transfers():
    frame = fleet(1).assign(Captain_Name="Ann", vessel_length=lambda rows: rows.vessel % 50)
    run = index_analysis(frame).run()
    assert guess_identifying(run.chain.start()) == ("called", "doc", "skipper", "Captain_Name")
    chosen = index_analysis(frame, columns=dict(run.recipe.columns) | {"identifying": ["area"]}).run()
    assert set(privacy_of(chosen).identities.aliases) == {"vessel", "area"}


def test_numbered_vessels_are_renamed_without_touching_other_numbers():
    frame = logbook().replace({"vessel": {name: str(number) for number, name in enumerate(VESSELS, 5)}})
    identities = privacy_of(index_analysis(frame).run()).identities
    assert re.fullmatch(r"vessel “Vessel .” in month “5”", identities.scrub("vessel “5” in month “5”"))
    assert re.fullmatch(r"Vessel . made 7 trips", identities.scrub_free("boat #12 made 7 trips"))


def test_a_dropped_vessel_cannot_be_found_by_subtraction_between_tables():
    steps = [
        {"op": "drop_values", "column": "vessel", "values": ["Osprey II"]},
        {"op": "keep_range", "column": "year", "min": 2012},
    ]
    document = compose(index_analysis(steps=steps).run())
    left = [row[2] for row in exhibit(document, "data-filters").rows]
    assert left[0] is WITHHELD and WITHHELD not in left[1:]
    raw = [row[1] for row in exhibit(document, "raw-and-kept").rows]
    assert raw.count(WITHHELD) == 6, "the five years that were kept, and one of the two that the next count would give"


def test_a_year_in_which_one_vessel_made_the_whole_catch_is_withheld():
    frame = logbook()
    frame.loc[(frame.year == 2013) & (frame.vessel != "Sea Wolf"), "fish"] = 0
    assert privacy_of(index_analysis(frame).run()).years == {"2013"}


def test_the_dominance_rule_withholds_a_year_that_is_mostly_one_vessels():
    frame = logbook()
    frame.loc[(frame.year == 2013) & (frame.vessel == "Sea Wolf"), "fish"] *= 100
    catches = frame[frame.year == 2013].groupby("vessel").fish.sum()
    share = catches.max() / catches.sum()
    for dominance, years in ((None, set()), (share + 0.01, set()), (share - 0.01, {"2013"})):
        assert privacy_of(index_analysis(frame, report={"dominance": dominance}).run()).years == years


def test_a_thin_stratum_is_withheld_and_the_years_totals_are_not():
    frame = fleet(0, 900).assign(year=lambda rows: 2010 + np.arange(len(rows)) // 3 % 3)
    document = compose(discards_of(0, frame).run())
    assert WITHHELD not in [cell for row in exhibit(document, "discards-table").rows for cell in row]
    for name, rate, _, _, coverage, *_, logbook_trips in exhibit(document, "strata").rows:
        assert (rate is WITHHELD) == ("ledge" in name) and logbook_trips is coverage is WITHHELD


def test_a_table_with_no_vessel_column_is_said_to_be_unprotected():
    columns = {"year": "year", "catch": "fish"}
    document = compose(index_analysis(columns=columns, model={"family": "negbin", "rate": ["vessel"]}).run())
    assert "unprotected" in prose(document) and "no vessel column" in document.warnings[0].text
    assert not set(VESSELS) & set(cells(document)), "its heading still shows that the column names vessels"


def test_a_histogram_pools_its_thin_tail():
    frame = logbook().assign(fish=lambda rows: rows.fish.clip(upper=3))
    frame.loc[0, "fish"] = 25
    run = index_analysis(frame).run()
    bars = exploration.catch_distribution(run.chain.end(), privacy_of(run)).panels[0].marks[0]
    assert list(bars.height) == list(np.bincount(frame.fish.clip(upper=3)))


def test_the_window_is_told_which_trips_a_bar_or_a_cell_stands_for_and_a_report_is_not():
    frame, run = logbook(), index_analysis().run()
    entries = {entry.key: entry for entry in catalog.all_entries(run)}
    bars = entries["trips-by-year"].make(open_view(run)).panels[0].marks[0]
    assert list(bars.behind.rows_of(2)) == list(np.flatnonzero(frame.year == 2012))
    south = entries["trips-by-area"].make(open_view(run)).behind[2]
    assert list(south.rows_of(1)) == list(np.flatnonzero((frame.year == 2011) & (frame.area == "south")))
    assert entries["trips-by-year"].make(report_view(run)).panels[0].marks[0].behind is None


def test_the_raw_trips_are_protected_when_a_step_makes_the_vessel_column():
    frame = planted_frame().rename(columns={"vessel": "written"})
    step = {"op": "map_values", "name": "vessel", "column": "written", "map": {name: name.upper() for name in VESSELS}}
    run = index_analysis(frame, steps=[step], review={"guards": False}).run()
    counts = catalog.data_entries(run.chain.start())[0].make(report_view(run)).panels[0].marks[0].height
    assert np.isnan(counts[-1]) and np.isfinite(counts[:-1]).all()
    assert not [name for name in VESSELS if name.casefold() in str(compose(run).blocks).casefold()]


def test_a_name_is_guessed_where_most_vessels_made_one_trip():
    frame = logbook().assign(vessel=lambda rows: np.minimum(np.arange(len(rows)), 900 + np.arange(len(rows)) % 100))
    frame["called"] = [f"Boat{each % 950}" for each in frame.vessel]
    assert guess_identifying(index_analysis(frame).run().chain.start()) == ("called",)
