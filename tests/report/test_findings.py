"""What an abstract says is true, leads with what matters, and uses the reader's words."""

import numpy as np
import pytest
from scipy.stats import linregress, t

from analysis.basics.names import Names, tidy
from analysis.drawing import Chart, TableExhibit
from analysis.exhibits.release.text import texts_in
from analysis.report.compose import compose
from analysis.report.document import Heading, Paragraph
from analysis.report.findings import fitted_trend
from tests.logbooks import index_analysis, logbook
from tests.report.reading import exhibit, prose


def test_a_trend_has_the_interval_of_its_regression_or_of_its_cvs():
    years, values = np.arange(2010.0, 2018), np.array([1.0, 1.3, 0.9, 1.5, 1.4, 1.9, 1.6, 2.2])
    line = linregress(years, np.log(values))
    found = fitted_trend(years, values, np.full(8, 0.01))
    assert np.log1p([found.change, found.upper]) == pytest.approx(
        line.slope + np.array([0, t.ppf(0.975, 6)]) * line.stderr
    )
    vague = fitted_trend(years, values, np.full(8, np.sqrt(np.e - 1)))  # a variance of 1 on the log scale
    assert np.log1p(vague.upper) - line.slope == pytest.approx(1.96 / np.sqrt(42))


def test_the_abstract_leads_with_years_that_caught_nothing_and_gives_no_trend_across_them():
    frame = logbook(years=range(2005, 2017)).assign(fish=lambda rows: rows.fish * (rows.year < 2014))
    abstract = prose(compose(index_analysis(frame, report={"species": "cobia"}).run())).split("\n")[0]
    empty = (frame.year >= 2014).sum()
    assert abstract.startswith(
        f"None of the {empty} trips in the last three years of the series (2014 to 2016) caught cobia"
    )
    assert "a year" not in abstract and "Among the years that had a catch" in abstract


def test_the_text_comes_first_with_the_index_beside_the_abstract():
    blocks = compose(index_analysis().run()).blocks
    assert [type(block) for block in blocks[:3]] == [Heading, Paragraph, Chart] and blocks[2].key == "index"
    titles = [block.text for block in blocks if isinstance(block, Heading) and block.level == 1]
    assert titles[:6] == ["Abstract", "Introduction", "Data", "Methods", "Results", "Discussion"]
    assert titles[-3:] == ["Tables", "Figures", "Appendix"]
    text = blocks[3 : blocks.index(Heading("Tables"))]
    assert not any(isinstance(block, Chart | TableExhibit) for block in text)


@pytest.mark.parametrize(
    ("heading", "words"),
    [("ANGLER_HOURS", "angler hours"), ("TripType", "trip type"), ("depth_m", "depth"), ("sst.mean", "SST mean")],
)
def test_headings_are_tidied(heading, words):
    assert tidy(heading) == words


def test_the_word_for_a_row_leaves_the_users_own_words():
    sentence = Names(record="operation").reword("Trips: a trip of trip type “long trip”", ["trip_type"])
    assert sentence == "Operations: an operation of trip type “long trip”"


def test_no_raw_heading_and_no_trip_stands_before_the_appendix():
    frame = logbook().rename(columns={"hours": "SOAK_HRS", "trip_type": "gear_kind", "depth": "depth_m", "area": "st"})
    run = index_analysis(
        frame,
        columns={"year": "year", "catch": "fish", "effort": "SOAK_HRS", "vessel": "vessel"},
        steps=[{"op": "keep_range", "column": "depth_m", "min": 12}],
        model={
            "family": "delta_gamma",
            "rate": ["st", "gear_kind", "depth_m", "st:gear_kind"],
            "continuous": ["depth_m"],
        },
        labels={"st": "state", "fish": "sablefish"},
        units={"fish": "kg"},
        report={"record": "set"},
        review={"sensitivities": True},
    ).run()
    document = compose(run)
    text = " ".join(texts_in(document.blocks[:-1]))
    assert [
        word
        for word in ("SOAK_HRS", "gear_kind", "depth_m", " st ", "st:", " trip ", " trips ", "Trip")
        if word in text
    ] == []
    assert all(words in text for words in ("state × gear kind", "Depth (m)", "sablefish (kg)", "Positive sets"))


def test_any_exhibit_can_be_put_in_left_out_and_relabelled():
    figures = {"index": {"title": "Ours", "y_label": "Abundance", "y_max": 3}}
    options = {"include": ["bubbles-by-area"], "exclude": ["step-plot", "catches"], "figures": figures}
    document = compose(index_analysis(report=options).run())
    assert f"Further results are given in {document.labels['bubbles-by-area']}" in prose(document)
    assert not {"step-plot", "catches"} & set(document.labels) and "as each term joins" not in prose(document)
    figure = exhibit(document, "index")
    assert (figure.heading, figure.panels[0].y_label, figure.panels[0].y_limits) == ("Ours", "Abundance", (None, 3))


def test_the_methods_say_how_the_index_and_its_limits_were_made():
    standard = prose(compose(index_analysis(format=2).run()))
    papers = prose(compose(index_analysis(format=1).run()))
    for words in ("same standard fleet", "jackknife that left out each vessel's trips in one year", "geometric mean"):
        assert words in standard and words not in papers
    for words in ("weighted equally", "by the delta method"):
        assert words in papers and words not in standard


def test_a_trend_that_hides_a_turn_says_so():
    frame = logbook(years=range(2005, 2017))
    frame["fish"] *= frame.year.map({2011: 3, 2012: 4, 2013: 6, 2014: 6, 2015: 4, 2016: 2}).fillna(1).astype(int)
    run = index_analysis(frame, review={"guards": False}).run()
    values = run.index().index
    turn = f"but by 2016 it had fallen {1 - values[-1] / values.max():.0%} from its peak in {2005 + values.argmax()}"
    assert turn in prose(compose(run)).split("\n")[0]
