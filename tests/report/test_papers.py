"""A report says what was run, for every family and kind, and the user's text stays text."""

import html
import re
import zipfile
from itertools import pairwise

import openpyxl
import pypdf
import pytest

from analysis.drawing import Chart, TableExhibit, draw
from analysis.examples import load_example
from analysis.exhibits import catalog, steps
from analysis.exhibits.release.view import OPEN
from analysis.models.families import FAMILIES
from analysis.pipeline import start_run
from analysis.recipe.text import from_toml
from analysis.report.compose import SECTIONS, compose
from analysis.report.document import Heading, Listing
from analysis.report.writers import FORMATS, write_report
from tests.logbooks import index_analysis, logbook
from tests.report.reading import exhibit, prose

NASTY = ["=1+1", "<b>x</b>", "#let x", "$a_b$", 'say "hi"', "back\\slash", "Mérou"]


def check_structure(document):
    exhibits = [block for block in document.blocks if isinstance(block, Chart | TableExhibit)]
    assert all(block.caption and (isinstance(block, TableExhibit) or block.alt) for block in exhibits)
    assert len({block.key for block in exhibits}) == len(exhibits)
    for block, following in pairwise([*document.blocks, Heading("The end")]):
        assert not (isinstance(block, Heading) and isinstance(following, Heading) and following.level <= block.level), (
            "an empty section"
        )
    assert not document.unvouched
    assert not re.search(r"\{\w+\}", prose(document)), "a sentence was left unfilled"
    assert not re.search(r"\b(nan|inf|None(?! of))\b", prose(document))


@pytest.mark.parametrize("family", FAMILIES)
def test_every_family_has_its_equation_and_every_exhibit(family):
    frame = logbook()
    frame = frame[frame.year != 2012].assign(fish=lambda rows: rows.fish * (rows.year != 2014))
    terms = ["area", "trip_type", "depth", "area:trip_type"]
    model = {"family": family, **dict.fromkeys(FAMILIES[family].parts, terms), "smooth": {"depth": 3}}
    run = index_analysis(frame, model=model, review={"retrospective": True}).run()
    document = compose(run)
    check_structure(document)
    text = prose(document)
    assert "year + area + trip type + ns(depth) + area × trip type" in text
    assert "no trips in 2012" in text and "trips in 2014 caught" in text and "Mohn's rho" in text
    for entry in (*catalog.model_entries(run), *catalog.diagnostic_entries(run), *catalog.influence_entries(run)):
        made = entry.make(OPEN)
        assert made is not None, entry.key
        if family in ("zinb", "delta_gamma") and isinstance(made, Chart):
            assert len(draw.picture(made, 500, 400, 1, False, {}).frames) == len(made.panels)


def test_the_sentences_follow_the_recipe():
    filters = [
        {"op": "keep_range", "column": "anglers", "min": 7, "note": "Crew trips."},
        {"op": "core_vessels", "enabled": False},
    ]
    plain = prose(compose(index_analysis(steps=filters).run()))
    left = (logbook().anglers >= 7).sum()
    assert (
        "We kept only trips on which anglers came to at least 7. Crew trips." in plain
        and f"from {left:,} trips" in plain
    )
    assert not any(
        word in plain for word in ("core vessels", "bootstrap", "simulated, and", "Stephens", "added one at a time")
    )
    model = {
        "family": "delta_lognormal",
        "rate_random": ["year:vessel"],
        "binomial": ["area"],
        "binomial_fit": "pseudo_likelihood",
    }
    other = index_analysis(
        model=model,
        selection={"method": "forward_deviance", "rate": ["area"]},
        uncertainty={"method": "bootstrap", "replicates": 5},
    )
    text = prose(compose(other.run()))
    assert all(
        words in text
        for words in (
            "restricted maximum likelihood",
            "pseudo-likelihood",
            "random(year × vessel)",
            "5 samples of trips within each year",
            "deviance per degree",
        )
    )


def test_the_appendix_repeats_the_analysis():
    analysis = index_analysis(steps=[{"op": "bin", "name": "deep", "column": "depth", "quantiles": 3}])
    document = compose(analysis.run())
    assert (
        from_toml(next(b.text for b in document.blocks if isinstance(b, Listing)).encode(), "appendix")
        == analysis.recipe
    )
    assert (
        next(b for b in document.blocks if getattr(b, "key", "") == "checksums").rows[0][2]
        == analysis.sources["trips.csv"].checksum
    )


@pytest.mark.parametrize("kind", SECTIONS)
def test_each_section_can_be_switched_off(kind):
    analysis = index_analysis() if kind == "index" else load_example(kind)
    whole = start_run(analysis.recipe, analysis.sources)
    sizes = {}
    for omit in ((), *((section,) for section in SECTIONS[kind]), tuple(SECTIONS[kind])):
        document = compose(start_run(analysis.recipe.changed(report={"omit": omit}), analysis.sources, whole.cache))
        check_structure(document)
        sizes[omit] = len(document.blocks)
    idle = {"discards": ("review",), "historical": ("exploration",)}.get(kind)  # nothing of theirs is in these examples
    assert [omit for omit, size in sizes.items() if omit and size >= sizes[()]] == [idle] * bool(idle)


def test_every_step_of_the_examples_has_a_figure():
    for name in ("cobia", "grouper"):
        example = load_example(name)
        chain = start_run(example.recipe, example.sources).chain
        for place in range(len(chain.steps)):
            exhibits = [entry.make(OPEN) for entry in steps.step_entries(chain, place, example.recipe.explore.by)]
            assert exhibits and None not in exhibits


def test_users_text_stays_text_in_every_format_and_figure(tmp_path):
    frame, column = logbook(), " ".join(NASTY[:4])
    frame[column] = [NASTY[row % len(NASTY)] for row in range(len(frame))]
    note = " ".join(NASTY)
    step = {"op": "keep_values", "column": column, "values": NASTY, "note": note}
    report = {"authors": note, "discussion": note, "omit": ["diagnostics", "review", "selection", "exploration"]}
    run = index_analysis(
        frame, title=note, steps=[step], model={"family": "negbin", "rate": [column]}, report=report
    ).run()
    write_report(compose(run), {name: tmp_path / f"report.{name}" for name in FORMATS})
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "<b>x</b>" not in page and note in html.unescape(page)
    assert note in html.unescape(zipfile.ZipFile(tmp_path / "report.docx").read("word/document.xml").decode())
    assert note in " ".join(
        " ".join(page.extract_text() for page in pypdf.PdfReader(tmp_path / "report.pdf").pages).split()
    )
    written = [cell for sheet in openpyxl.load_workbook(tmp_path / "report.xlsx") for row in sheet for cell in row]
    assert set(NASTY) <= {cell.value for cell in written} and all(cell.data_type != "f" for cell in written)
    effects = next(entry for entry in catalog.model_entries(run) if entry.key == "effects").make(OPEN)
    assert "<!-- $a_b$ -->" in draw.render(effects, "svg").decode() and b"Oblique" not in draw.render(effects, "svg")


def test_a_histogram_that_is_mostly_withheld_is_left_out():
    trips = logbook()
    trips["length"] = 10 * trips.vessel.factorize()[0] + 30
    bins = [{"op": "bin", "name": f"{name}_bin", "column": name, "quantiles": 2} for name in ("length", "depth")]
    model = {"family": "negbin", "rate": ["length_bin", "depth_bin"]}
    document = compose(index_analysis(trips, steps=bins, model=model).run())
    assert [panel.x_label for panel in exhibit(document, "step1-bins").panels] == ["Length bin", "Length bin"]
    assert exhibit(document, "step2-bins").panels[0].x_label == "Depth"


def test_a_model_with_no_part_to_fit_and_one_with_a_cyclic_smooth_have_reports():
    always = index_analysis(logbook().assign(fish=1), format=1, model={"family": "binomial"})
    cyclic = index_analysis(model={"family": "negbin", "rate": ["month"], "smooth": {"month": "cyclic"}})
    for analysis in (always, cyclic):
        run = analysis.run()
        check_structure(compose(run))
        for entry in catalog.all_entries(run):
            entry.make(OPEN)
