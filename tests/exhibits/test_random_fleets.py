"""Over random fleets, through every exhibit: nobody is named, and nothing shown or to be worked out rests on few."""

from itertools import combinations

import numpy as np
import pytest

from analysis.drawing import WITHHELD, Chart, TableExhibit
from analysis.exhibits import catalog
from analysis.exhibits.release.gate import value_fields
from analysis.exhibits.release.text import texts_in
from analysis.exhibits.release.view import View
from analysis.exhibits.withholding import report_view
from analysis.report.compose import compose
from analysis.report.last_gate import require_no_identities
from analysis.report.writers import FORMATS, write_report
from tests.exhibits.fleets import (
    discards_of,
    fleet,
    identifying_values,
    index_of,
    proposed_of,
    spatial_of,
    with_every_exhibit,
    words_of,
)

CASES = [(index_of, seed) for seed in range(6)] + [(discards_of, seed) for seed in range(3)]
CASES += [(make, seed) for make in (spatial_of, proposed_of) for seed in range(2)]


class Reported:
    """A report with every exhibit, and each set of rows whose count it gave."""

    def __init__(self, make, seed):
        self.frame = fleet(seed)
        self.run = with_every_exhibit(make(seed, self.frame))
        self.sets = {}
        groups = View.groups

        def noting(view, trips, *more, **named):
            made = groups(view, trips, *more, **named)
            shown = [trips.rows[made.factor.codes == code] for code in np.flatnonzero(~made.hidden)]
            self.sets.setdefault(made.basis.table, {}).update({rows.tobytes(): rows for rows in shown})
            return made

        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(View, "groups", noting)
            self.document = compose(self.run)

    def table(self, key):
        return self.frame.iloc[::3] if key == "observer" else self.frame


@pytest.fixture(scope="module", params=CASES, ids=lambda case: f"{case[0].__name__}-{case[1]}")
def reported(request):
    return Reported(*request.param)


def test_every_exhibit_and_sentence_has_a_basis(reported):
    assert list(reported.document.unvouched) == []
    assert len(reported.document.labels) > 10


def test_nobody_is_named(reported):
    text = " ".join([reported.document.title, *texts_in(reported.document.blocks)]).casefold()
    assert [value for value in identifying_values(reported.frame) if value.casefold() in text] == []
    require_no_identities(reported.document)


def test_every_value_that_is_shown_rests_on_enough_vessels(reported):
    view, checked = report_view(reported.run), 0
    for entry in catalog.all_entries(reported.run):
        built = entry.build(view)
        if isinstance(built, Chart):
            bases = [getattr(mark, "behind", None) for panel in built.panels for mark in panel.marks]
        else:
            bases = built.behind if built else []
        for basis in {id(basis): basis for basis in bases if basis is not None and basis.hidden.ndim}.values():
            vessels = reported.table(basis.table).vessel.to_numpy()
            for point in np.flatnonzero(~basis.hidden):
                behind = len(set(vessels[basis.rows_of(point)]))
                assert behind == 0 or behind >= 3, entry.key
                checked += behind > 0
    assert checked > 30


def test_the_result_has_nothing_in_a_withheld_year(reported):
    years = {int(year) for year in report_view(reported.run).years}
    assert years
    results = (
        "index",
        "index-table",
        "step-plot",
        "retrospective",
        "earlier",
        "discards",
        "discards-table",
        "influence",
        "runners-up",
        *(f"space-{key}" for key in ("overlay", "second-mesh", "totals", "areas", "centre", "centre-table")),
    )
    for block in reported.document.blocks:
        if isinstance(block, TableExhibit) and block.key in results:
            assert all(set(row[1:]) == {WITHHELD} for row in block.rows if row[0] in years)
        elif isinstance(block, Chart) and (block.key in results or block.key.startswith(("implied", "sens", "guard"))):
            for mark in (mark for panel in block.panels for mark in panel.marks if value_fields(mark)):
                withheld = np.isin(mark.x, list(years))
                assert all(np.isnan(getattr(mark, name)[withheld]).all() for name in value_fields(mark)), block.key


def test_the_decisions_count_no_trips_and_move_no_withheld_year():
    frame = fleet(0)
    frame.loc[frame.vessel == frame.vessel[0], "hours"] = 0  # so the rows dropped are one vessel's
    run = proposed_of(0, frame).run()
    count = str((frame.hours == 0).sum())
    decisions = next(block for block in compose(run).blocks if getattr(block, "key", "") == "decisions")
    text = " ".join(texts_in(decisions))
    assert "effort" in text and count not in text and "%" not in text


def test_no_sum_over_two_vessels_can_be_worked_out(reported):
    """If one could, the released sets would lose rank without those vessels' rows."""
    for key, sets in reported.sets.items():
        vessels = reported.table(key).vessel.to_numpy()
        matrix = np.zeros((len(sets), len(vessels)))
        for place, rows in enumerate(sets.values()):
            matrix[place, rows] = 1
        lengths, directions = np.linalg.eigh(matrix.T @ matrix)
        known = directions[:, lengths > 1e-8]  # rows x directions
        for pair in combinations(set(vessels), 2):
            assert np.linalg.norm(known[np.isin(vessels, pair)], 2) < 1 - 1e-6, (key, pair)


@pytest.mark.parametrize("make", [index_of, discards_of, spatial_of, proposed_of])
def test_no_format_holds_a_name(make, tmp_path):
    frame = fleet(8)
    write_report(compose(make(8, frame).run()), {name: tmp_path / f"report.{name}" for name in FORMATS})
    for name in FORMATS:
        text = words_of(tmp_path / f"report.{name}").casefold()
        assert "withheld" in text
        assert [value for value in identifying_values(frame) if value.casefold() in text] == [], name
