"""Which exhibits belong to which stage. To add one, write its function and list it in the file of its stage."""

from analysis.exhibits.catalog.discards import error_sentence, estimate_entries, matching_entries
from analysis.exhibits.catalog.everything import all_entries, full_title
from analysis.exhibits.catalog.historical import landings_entries, modern_entries, survey_entries
from analysis.exhibits.catalog.index import (
    diagnostic_entries,
    guard_entries,
    index_entries,
    influence_entries,
    model_entries,
    what_if_entries,
)
from analysis.exhibits.catalog.trips import (
    data_entries,
    factor_entries,
    factor_names,
    filter_entries,
    overview_entries,
    sample_size_entries,
)

__all__ = [
    "all_entries",
    "data_entries",
    "diagnostic_entries",
    "error_sentence",
    "estimate_entries",
    "factor_entries",
    "factor_names",
    "filter_entries",
    "full_title",
    "guard_entries",
    "index_entries",
    "influence_entries",
    "landings_entries",
    "matching_entries",
    "model_entries",
    "modern_entries",
    "overview_entries",
    "sample_size_entries",
    "survey_entries",
    "what_if_entries",
]
