"""The stages of each kind of analysis, in order, and the boxes that each holds."""

from analysis.recipe import DiscardsRecipe, HistoricalRecipe, IndexRecipe, Recipe
from gui.boxes.naming import IdentifyingBox, NamingBox
from gui.stages.data import DataPage, IndexDataPage
from gui.stages.discards import EstimatePage, MatchingPage
from gui.stages.factors import FactorsPage
from gui.stages.filters import FiltersPage
from gui.stages.historical import LandingsPage, SurveyPage
from gui.stages.index import DiagnosticsPage, IndexPage
from gui.stages.maps import MapsPage, without_positions
from gui.stages.model import ModelPage
from gui.stages.page import Stage
from gui.stages.proposal import ProposalPage, no_proposal
from gui.stages.report import ReportPage
from gui.stages.species import SpeciesPage, no_species
from gui.stages.what_if import WhatIfPage

_NAMING = (NamingBox, IdentifyingBox)
_FILTERS = "Each runs on the rows that the one before left."
_REPORT = "A working paper, and inputs for the assessment."
_PROPOSAL = "What Build my index decided, and why. Untick a decision to undo it."
_SPECIES = "The same analysis for each species that you tick."
_WHAT_IF = "Does the result depend on the choices that were made?"


def _nothing_asked(recipe: Recipe) -> bool:
    reviewed = isinstance(recipe, IndexRecipe) and any(asked for key, asked in recipe.review if key != "guards")
    return not (recipe.compare or reviewed)


def _no_measures(recipe: Recipe) -> bool:
    return isinstance(recipe, DiscardsRecipe) and not recipe.matching.measures


def _no_landings_filters(recipe: Recipe) -> bool:
    return isinstance(recipe, HistoricalRecipe) and not recipe.modern.steps


def _no_effort_filters(recipe: Recipe) -> bool:
    return isinstance(recipe, HistoricalRecipe) and not recipe.effort.steps


_INDEX = (
    Stage(
        "data",
        "Data",
        "Check the guessed roles. Then build the index, or press Next.",
        "data",
        page=IndexDataPage,
        boxes=_NAMING,
    ),
    Stage(
        "proposal", "Proposal", _PROPOSAL, follows="index", page=ProposalPage, optional=no_proposal, unused=no_proposal
    ),
    Stage("filters", "Filters", _FILTERS, "data", page=FiltersPage),
    Stage("factors", "Factors", "Make the model's factors, and look for thin cells.", "data", page=FactorsPage),
    Stage(
        "maps",
        "Maps",
        "Where the trips fished, and what they caught there.",
        "data",
        follows="factors",
        page=MapsPage,
        optional=without_positions,
    ),
    Stage("model", "Model", "Choose a family and tick its terms. It is fitted at once.", page=ModelPage),
    Stage("diagnostics", "Diagnostics", "Does the model describe the catches?", page=DiagnosticsPage),
    Stage("index", "Index", "The standardized index, and how sure it is.", page=IndexPage, result=True),
    Stage("what_if", "What if", _WHAT_IF, page=WhatIfPage, optional=_nothing_asked),
    Stage(
        "species", "Many species", _SPECIES, follows="data", page=SpeciesPage, optional=no_species, unused=no_species
    ),
    Stage("report", "Report", _REPORT, follows="index", page=ReportPage),
)
_DISCARDS = (
    Stage(
        "observer",
        "Observer trips",
        "The trips, or sets, on which discards were counted. Check the roles, which are guessed.",
        "observer",
        page=DataPage,
        boxes=_NAMING,
    ),
    Stage("observer_filters", "Observer filters", _FILTERS, "observer", page=FiltersPage),
    Stage(
        "logbook",
        "Logbook trips",
        "The whole fleet's trips, whose effort raises the rate.",
        "logbook",
        page=DataPage,
        boxes=_NAMING,
    ),
    Stage("logbook_filters", "Logbook filters", _FILTERS, "logbook", page=FiltersPage),
    Stage(
        "matching",
        "Effort measure",
        "Which measure do observers and logbooks agree on?",
        page=MatchingPage,
        unused=_no_measures,
    ),
    Stage("estimate", "Estimate", "A discard rate, times each year's effort.", page=EstimatePage, result=True),
    Stage("what_if", "What if", _WHAT_IF, follows="estimate", page=WhatIfPage, optional=_nothing_asked),
    Stage("report", "Report", _REPORT, follows="estimate", page=ReportPage),
)
_HISTORICAL = (
    Stage("survey", "Survey", "The FHWAR survey's figures, and the divisions that border the stock.", page=SurveyPage),
    Stage(
        "modern",
        "Modern landings",
        "Optional: the series to append, and to derive CPUE from. "
        "All its rows are summed by year, so filter out other species and areas.",
        "modern",
        page=DataPage,
        boxes=(NamingBox,),
    ),
    Stage("modern_filters", "Landings filters", _FILTERS, "modern", page=FiltersPage, optional=_no_landings_filters),
    Stage(
        "effort",
        "Modern effort",
        "Optional: angler trips, to derive the share, recall and CPUE.",
        "effort",
        page=DataPage,
    ),
    Stage("effort_filters", "Effort filters", _FILTERS, "effort", page=FiltersPage, optional=_no_effort_filters),
    Stage(
        "landings", "Landings", "Type each constant, or leave it empty to derive it.", page=LandingsPage, result=True
    ),
    Stage("what_if", "What if", _WHAT_IF, follows="landings", page=WhatIfPage, optional=_nothing_asked),
    Stage("report", "Report", _REPORT, follows="landings", page=ReportPage),
)
STAGES: dict[str, tuple[Stage, ...]] = {"index": _INDEX, "discards": _DISCARDS, "historical": _HISTORICAL}
