"""The stages of each kind of analysis, in order."""

from gui.stages.data import DataPage, IndexDataPage
from gui.stages.discards import EstimatePage, MatchingPage
from gui.stages.factors import FactorsPage
from gui.stages.filters import FiltersPage
from gui.stages.historical import LandingsPage, SurveyPage
from gui.stages.index import DiagnosticsPage, IndexPage
from gui.stages.model import ModelPage
from gui.stages.page import Stage
from gui.stages.report import ReportPage
from gui.stages.what_if import WhatIfPage

_FILTERS = "Each runs on the rows that the one before left."
_MATCHING = "Which measure do observers and logbooks agree on?"
_REPORT = "A working paper, and inputs for the assessment."
_WHAT_IF = "Does the result depend on the choices that were made?"

STAGES: dict[str, tuple[Stage, ...]] = {
    "index": (
        Stage("data", "Data", IndexDataPage, "Check the columns' roles, which were guessed, and press Next.", "data"),
        Stage("filters", "Filters", FiltersPage, _FILTERS, "data"),
        Stage("factors", "Factors", FactorsPage, "Make the model's factors, and look for thin cells.", "data"),
        Stage("model", "Model", ModelPage, "Choose a family and tick its terms. It is fitted at once."),
        Stage("diagnostics", "Diagnostics", DiagnosticsPage, "Does the model describe the catches?"),
        Stage("index", "Index", IndexPage, "The standardized index, and how sure it is.", result=True),
        Stage(
            "what_if",
            "What if",
            WhatIfPage,
            _WHAT_IF,
            optional=lambda r: not (r.compare or any(dict(r.review).values())),
        ),
        Stage("report", "Report", ReportPage, _REPORT, follows="index"),
    ),
    "discards": (
        Stage(
            "observer",
            "Observer trips",
            DataPage,
            "The trips, or sets, on which discards were counted. Check the roles, which are guessed.",
            "observer",
        ),
        Stage("observer_filters", "Observer filters", FiltersPage, _FILTERS, "observer"),
        Stage(
            "logbook", "Logbook trips", DataPage, "The whole fleet's trips, whose effort raises the rate.", "logbook"
        ),
        Stage("logbook_filters", "Logbook filters", FiltersPage, _FILTERS, "logbook"),
        Stage("matching", "Effort measure", MatchingPage, _MATCHING, unused=lambda r: not r.matching.measures),
        Stage("estimate", "Estimate", EstimatePage, "A discard rate, times each year's effort.", result=True),
        Stage("what_if", "What if", WhatIfPage, _WHAT_IF, follows="estimate", optional=lambda r: not r.compare),
        Stage("report", "Report", ReportPage, _REPORT, follows="estimate"),
    ),
    "historical": (
        Stage("survey", "Survey", SurveyPage, "The FHWAR survey's figures, and the divisions that border the stock."),
        Stage(
            "modern",
            "Modern landings",
            DataPage,
            "Optional: the series to append, and to derive CPUE from. "
            "All its rows are summed by year, so filter out other species and areas.",
            "modern",
        ),
        Stage(
            "modern_filters", "Landings filters", FiltersPage, _FILTERS, "modern", optional=lambda r: not r.modern.steps
        ),
        Stage(
            "effort",
            "Modern effort",
            DataPage,
            "Optional: angler trips, to derive the share, recall and CPUE.",
            "effort",
        ),
        Stage(
            "effort_filters", "Effort filters", FiltersPage, _FILTERS, "effort", optional=lambda r: not r.effort.steps
        ),
        Stage("landings", "Landings", LandingsPage, "Type each constant, or leave it empty to derive it.", result=True),
        Stage("what_if", "What if", WhatIfPage, _WHAT_IF, follows="landings", optional=lambda r: not r.compare),
        Stage("report", "Report", ReportPage, _REPORT, follows="landings"),
    ),
}
