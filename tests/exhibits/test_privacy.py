"""What rests on few vessels must be absent from a report, and not to be worked out from it."""

import io
import re
import zipfile

import numpy as np
import pandas as pd
import pypdf
import pytest

from analysis.drawing import WITHHELD, Chart, TableExhibit
from analysis.exhibits import catalog, exploration
from analysis.exhibits.privacy import OPEN
from analysis.exhibits.withholding import privacy_of
from analysis.report.compose import compose
from analysis.report.exports import model_inputs
from analysis.report.writers import FORMATS, write_report
from tests.logbooks import VESSELS, index_analysis, logbook

PLANTED_TRIPS, PLANTED_CATCH = 173, 487


@pytest.fixture(scope="module")
def planted():
    """One vessel alone fished in 2017, and another alone in the east. Names are in steps, notes and a second column."""
    alone = logbook(5, PLANTED_TRIPS, [2017]).assign(vessel="Sea Wolf")
    alone.loc[0, "fish"] += PLANTED_CATCH - alone.fish.sum()
    frame = pd.concat([logbook(), alone, logbook(6, 61).assign(vessel="Lady Jo", area="east", fish=0)])
    frame = frame.assign(permit=frame.vessel.map({name: f"NC{7100 + i}" for i, name in enumerate(VESSELS)}))
    frame.iloc[0, frame.columns.get_loc("vessel")] = frame.vessel.iloc[0].upper()
    steps = [
        {
            "op": "drop_values",
            "column": "vessel",
            "values": ["Reel Deal"],
            "note": "REEL DEAL fished as a charter, like Gulf Star.",
        },
        {"op": "drop_values", "column": "permit", "values": ["NC7106"]},
        {"op": "core_vessels", "share": 1.0},
        {
            "op": "map_values",
            "name": "fleet",
            "column": "vessel",
            "map": {name: "AB"[i % 2] for i, name in enumerate(VESSELS)},
        },
    ]
    model = {"family": "negbin", "rate": ["area", "vessel"]}
    text = {"background": "Miss Ashley's captain helped."}
    review = {"sensitivities": True, "retrospective": True}
    return index_analysis(
        frame,
        title="With Blue Heron",
        steps=steps,
        model=model,
        report=text,
        review=review,
        earlier=[{"values": {2016: 1, 2017: 9.8765}}],
    )


def words_of(path):
    content = path.read_bytes()
    if path.suffix == ".pdf":
        return " ".join(page.extract_text() for page in pypdf.PdfReader(path).pages) + content.decode("latin-1")
    if path.suffix == ".html":
        return re.sub(r"base64,[^\"]*", "", content.decode())
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return " ".join(archive.read(name).decode() for name in archive.namelist() if name.endswith(".xml"))


def secrets(run):
    index = run.index()
    return [*VESSELS, "NC7106", "9.8765", f"{index.index[-1]:.3f}", repr(float(index.index[-1]))[:9]]


def cells(document):
    return [cell for block in document.blocks if isinstance(block, TableExhibit) for row in block.rows for cell in row]


def test_planted_values_and_names_are_in_no_format(planted, tmp_path):
    run = planted.run()
    document = compose(run)
    write_report(document, {name: tmp_path / f"report.{name}" for name in FORMATS})
    for name in FORMATS:
        text = words_of(tmp_path / f"report.{name}").lower()
        assert [
            secret for secret in secrets(run) if re.search(rf"(?<![\d.]){re.escape(secret.lower())}(?!\d)", text)
        ] == []
        assert "vessel " in text
    assert not {PLANTED_TRIPS, PLANTED_CATCH, run.index().index[-1]} & set(cells(document))
    said = " ".join(str(block) for block in document.blocks if not isinstance(block, TableExhibit | Chart))
    assert "area “withheld”" in said and "area “east”" not in said


def test_with_withholding_off_they_are_there_and_the_report_is_marked(planted):
    document = compose(type(planted)(planted.recipe.changed(report={"confidential": False}), planted.sources).run())
    assert {PLANTED_TRIPS, PLANTED_CATCH, "Sea Wolf"} <= set(cells(document)) and document.stamp.startswith(
        "CONFIDENTIAL"
    )


def test_no_figure_has_a_point_in_a_withheld_year(planted):
    run = planted.run()
    years = privacy_of(run).years
    assert "2017" in years and len(years) == 2, "a second year goes, or the mean of 1 would give the first away"
    panels = [
        panel
        for block in compose(run).blocks
        if isinstance(block, Chart)
        for panel in block.panels
        if panel.x_label == "Year"
    ]
    assert len(panels) > 10
    for mark in (mark for panel in panels for mark in panel.marks if np.ndim(getattr(mark, "x", None))):
        for name in ("y", "height", "lower", "quantiles"):
            if hasattr(mark, name):
                assert np.isnan(np.asarray(getattr(mark, name), float)[np.asarray(mark.x) == 2017]).all()


def test_a_step_that_drops_one_vessel_does_not_show_its_trips(planted):
    run = planted.run()
    counts = [row[2] for row in catalog.filter_entries(run, "data")[0].make(privacy_of(run)).rows]
    assert counts[:2] == [WITHHELD, WITHHELD] and WITHHELD not in counts[2:]
    by_year = catalog.filter_entries(run, "data")[1].make(privacy_of(run))
    assert sum(row[1] is WITHHELD for row in by_year.rows) >= 2


def test_assessment_inputs_hold_every_year_and_are_marked(planted):
    made = model_inputs(planted.run(), "ss3")
    assert [name[:12] for name in made.files] == ["CONFIDENTIAL"] and "\n2017" in "".join(made.files.values())
    assert "Blue Heron" not in "".join(made.files.values())


@pytest.mark.parametrize("seed", range(15))
def test_no_cell_or_remainder_of_a_row_rests_on_too_few_vessels(seed):
    frame = logbook(seed, 70 + 10 * seed)
    run = index_analysis(frame, report={"min_vessels": 3 + seed % 2}).run()
    privacy = privacy_of(run)
    table = exploration.year_by_factors(run.chain.end(), ["area"], "trips", privacy)
    for year, *shown, total in table.rows[:-1] if table else ():
        rows = frame[frame.year == year]
        hidden = [area for area, cell in zip(("north", "south", "west"), shown, strict=True) if cell is WITHHELD]
        groups = [rows[rows.area == area] for area in ("north", "south", "west") if area not in hidden]
        groups += [] if total is WITHHELD else [rows, rows[rows.area.isin(hidden)]]
        groups += [group[group.fish > 0] for group in groups]
        assert all(group.empty or group.vessel.nunique() >= privacy.least for group in groups)
    assert WITHHELD not in [
        cell for row in exploration.year_by_factors(run.chain.end(), ["area"], "trips", OPEN).rows for cell in row
    ]


def test_numbered_vessels_are_renamed_without_touching_other_numbers():
    frame = logbook()
    frame["vessel"] = frame.vessel.map({name: number for number, name in enumerate(VESSELS, 5)})
    privacy = privacy_of(index_analysis(frame).run())
    assert re.fullmatch(r"vessel “Vessel .” in month “5”", privacy.scrub("vessel “5” in month “5”"))
    assert re.fullmatch(r"Vessel . made 7 trips", privacy.scrub_free("boat #12 made 7 trips"))


def test_a_year_in_which_one_vessel_made_the_whole_catch_is_withheld():
    frame = logbook()
    frame.loc[(frame.year == 2013) & (frame.vessel != "Sea Wolf"), "fish"] = 0
    document = compose(index_analysis(frame).run())
    for key in ("index-table", "raw-and-kept"):
        rows = next(block for block in document.blocks if getattr(block, "key", "") == key).rows
        assert set(rows[3]) == {2013, WITHHELD}


def test_a_histogram_pools_its_thin_tail():
    frame = logbook().assign(fish=lambda rows: rows.fish.clip(upper=3))
    frame.loc[0, "fish"] = 25
    run = index_analysis(frame).run()
    bars = exploration.catch_distribution(run.chain.end(), privacy_of(run)).panels[0].marks[0]
    assert list(bars.height[:4]) == list(np.bincount(frame.fish.clip(upper=3))) and np.isnan(bars.height[4:]).all()
