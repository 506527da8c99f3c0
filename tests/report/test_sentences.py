"""The paper's sentences read as an author's, and claim no more than was done."""

import numpy as np
import pytest

from analysis.basics.names import Names
from analysis.project.analysis import Analysis
from analysis.report.compose import compose
from analysis.suggest.build import build_index
from tests.logbooks import index_analysis, logbook
from tests.report.reading import exhibit, prose


def paper(frame=None, **changes):
    return compose(index_analysis(logbook() if frame is None else frame, **changes).run())


def with_flags():
    frame = logbook()
    turn = np.arange(len(frame))
    return frame.assign(
        usable=np.where(turn % 9, "Y", "N"),
        side=np.array(["N", "S", "E"])[turn % 3],
        month=turn % 12 + 1,
        soak_time_min=60 + turn % 50,
    )


@pytest.mark.parametrize(
    ("step", "words"),
    [
        ({"op": "keep_values", "column": "usable", "values": ["Y"]}, "kept only trips marked “usable”"),
        ({"op": "drop_values", "column": "usable", "values": ["N"]}, "dropped trips marked as not “usable”"),
        ({"op": "drop_values", "column": "side", "values": ["N"]}, "dropped trips whose side was “N”"),
        ({"op": "keep_values", "column": "month", "values": [1, 4, 5, 6]}, "made in January or April to June"),
        ({"op": "keep_range", "column": "soak_time_min", "max": 100}, "whose soak time was at most 100 min"),
        ({"op": "keep_range", "column": "year", "min": 2011}, "trips from 2011 on"),
    ],
)
def test_a_filter_reads_alike_in_the_text_and_the_table(step, words):
    document = paper(with_flags(), steps=[step], review={"guards": False})
    assert words in prose(document)
    assert words.partition("trips ")[2] in exhibit(document, "data-filters").rows[1][0]


def test_a_reason_is_not_given_twice_running():
    steps = [
        {"op": "drop_values", "column": column, "values": ["N"], "note": f"Its {column} is doubtful."}
        for column in ("usable", "side")
    ]
    text = prose(paper(with_flags(), steps=steps, review={"guards": False}))
    assert "Its usable is doubtful. We likewise dropped trips whose side was “N”. This left" in text


def test_a_year_that_incomplete_trips_take_with_them_is_named():
    frame = logbook()
    frame.loc[frame.year == 2010, "depth"] = np.nan
    document = paper(frame, model={"rate": ["depth"], "continuous": ["depth"]}, review={"guards": False})
    assert "which left none in 2010" in prose(document)


def test_the_proposals_decisions_give_a_reader_no_advice():
    frame = logbook()
    frame.loc[frame.year == 2010, "depth"] = np.nan
    analysis = index_analysis(frame.drop(frame.index[frame.year == 2010][::2]))
    recipe = build_index(analysis.run())
    assert any("build again" in decision.reason for decision in recipe.suggestion.decisions)
    reasons = str(exhibit(compose(Analysis(recipe, analysis.sources).run()), "decisions").rows)
    assert "would bias" in reasons and "build again" not in reasons


def test_a_term_that_raises_the_aic_is_not_said_to_lower_it():
    document = paper(with_flags(), selection={"method": "forward_aic", "rate": ["side", "usable", "month"]})
    rows = [row for row in exhibit(document, "selection").rows if row[-2] is not None and row[-2] > 0]
    assert rows and {row[-1] for row in rows} == {"Does not lower AIC"}


def test_a_guards_reason_is_a_whole_sentence():
    frame = logbook()
    shallow = np.random.default_rng(1).random(len(frame)) < (frame.year - 2009) / 8
    frame = frame.assign(ground=np.where(shallow, "reef", "sand"), fish=frame.fish * np.where(shallow, 6, 1))
    assert "leaves out ground, although it bears on the catch and its mix changed over the years." in prose(
        paper(frame)
    )


def test_limits_are_said_to_allow_for_vessels_only_in_the_part_that_does():
    model = {"family": "delta_lognormal", "rate_random": ["year:vessel"]}
    text = prose(paper(model=model, uncertainty={"method": "analytic"}, review={"guards": False}))
    assert "being alike in the rate part, but not in the other" in text


def test_the_influence_in_the_text_is_in_the_table():
    document = paper(model={"rate": ["area", "trip_type"]}, review={"guards": False})
    largest = max(row[-1] for row in exhibit(document, "influence-table").rows)
    assert f"by {largest:.1%} in the average year" in prose(document)


@pytest.mark.parametrize(
    ("heading", "shown"),
    [("PROFUNDIDAD", "Depth"), ("Durée", "Duration"), ("soak_time_min", "Soak time (min)"), ("depth_min", "Depth min")],
)
def test_headings_are_tidied_into_english(heading, shown):
    assert Names().heading(heading) == shown
