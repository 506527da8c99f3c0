"""The recipe of a discard estimate."""

from typing import Literal

from analysis.discards.options import Estimate, LogbookRoles, Matching, ObserverRoles
from analysis.recipe.common import BaseRecipe, FilteredFile


class Observer(FilteredFile):
    columns: ObserverRoles = ObserverRoles()


class Logbook(FilteredFile):
    columns: LogbookRoles = LogbookRoles()


class DiscardsRecipe(BaseRecipe):
    kind: Literal["discards"] = "discards"
    observer: Observer = Observer()
    logbook: Logbook = Logbook()
    matching: Matching = Matching()
    estimate: Estimate = Estimate()
