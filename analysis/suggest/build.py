"""Build my index: from a table with its roles to a recipe that can be defended, with the reason for each choice."""

import json

from analysis.basics.wording import listed
from analysis.errors import InputError, Remedy
from analysis.models.families import FAMILIES
from analysis.pipeline import IndexRun
from analysis.recipe import IndexRecipe
from analysis.recipe.decisions import Decision
from analysis.suggest.acting import act_on_guards
from analysis.suggest.candidates import candidates
from analysis.suggest.decisions import FAMILY, undone, without_suggestion
from analysis.suggest.draft import Draft
from analysis.suggest.family import Ranking, rank_families
from analysis.suggest.rows import propose_rows
from analysis.suggest.screening import Screen
from analysis.suggest.selection import select
from analysis.suggest.terms import crossing_with_year, propose_crossing, propose_terms
from analysis.system.progress import Monitor

_FEWEST_POSITIVES = 10
_MOST_RUNNERS_UP = 3


def build_index(run: IndexRun) -> IndexRecipe:
    """The run's files, roles and steps are kept, and its model is replaced. The same data give the same recipe.

    Progress goes to the run's monitor, and the proposed model's fit is left in its cache.
    """
    monitor = run.monitor
    draft = Draft(without_suggestion(run.recipe), run.sources, run.cache, monitor.quiet())
    monitor.report("Checking the rows", 0.0)
    propose_rows(draft)
    trips = draft.trips()
    if trips.positive.sum() < _FEWEST_POSITIVES:
        raise InputError(
            f"Only {trips.positive.sum()} of the trips caught “{trips.roles.target_name}”, which is too few for an "
            "index. Choose another target.",
            Remedy("Choose it", "go", ("data",)),
        )

    monitor.report("Trying each column as a term", 0.1)
    tried = candidates(draft)
    selection = select(Screen.of(trips.catch, trips.effort, trips.year), tried, draft.monitor)
    crossing = crossing_with_year(selection, tried, trips)

    monitor.report("Cross-validating the families", 0.4)
    ranking = rank_families(trips, selection.screen, draft.monitor)

    def in_family(place: int) -> Draft:
        attempt = draft.copy()
        _propose_family(attempt, ranking, place)
        propose_terms(attempt, selection, tried, crossing[0].name if crossing else "")
        if crossing:
            propose_crossing(attempt, *crossing)
        return attempt

    monitor.report("Fitting the model", 0.55)
    draft = _first_that_fits([in_family(place) for place in range(min(len(ranking.families), 3))], monitor)

    monitor.report("Trying what a reviewer would", 0.75)
    draft = act_on_guards(draft)
    del draft.runners_up[_MOST_RUNNERS_UP:]
    return _titled(draft.finished())


def _propose_family(draft: Draft, ranking: Ranking, place: int) -> None:
    name, others = ranking.families[place], ranking.families[place + 1 :]
    reason = f"The catch {ranking.kind.words}."
    if place:
        failed = listed((FAMILIES[each].label for each in ranking.families[:place]), word="or")
        reason += f" The model could not be fitted as {failed}, and this came next in cross-validation."
    elif name == ranking.best and others:
        reason += f" Of {len(ranking.families)} families, this best predicted trips that were left out of the fit."
    elif ranking.best and others:
        reason += (
            f" Of {len(ranking.families)} families, none was clearly better at predicting trips left out of the fit."
        )
    before = others[0] if others else draft.recipe.model.family
    decision = Decision(
        text=_family_words(name),
        reason=reason,
        setting=FAMILY,
        chosen=json.dumps(name),
        otherwise=json.dumps(before),
    )
    draft.take(decision)
    if others:
        second = {"chosen": decision.otherwise, "otherwise": decision.chosen}
        text, reason = _family_words(before), "It came next in cross-validation."
        draft.runners_up.append(decision.changed(text=text, reason=reason, **second))


def _family_words(name: str) -> str:
    return f"{FAMILIES[name].label.split(' (')[0]} family"


def _first_that_fits(drafts: list[Draft], monitor: Monitor) -> Draft:
    """The best family that can be fitted with all the terms; failing that, the best with fewer."""
    for draft in drafts:
        monitor.check()
        if _failure(draft) is None:
            return draft
    draft = drafts[0]
    while failure := _failure(draft):
        terms = [decision for decision in draft.decisions if decision.term]
        if not terms:
            raise failure
        draft.recipe = undone(draft.recipe, terms[-1])
        draft.decisions.remove(terms[-1])
        draft.remark(f"Left out: {terms[-1].text}", "It matters to the catch, but the model cannot be fitted with it.")
    return draft


def _failure(draft: Draft) -> InputError | None:
    try:
        draft.run().estimate()
    except InputError as error:
        return error
    return None


def _titled(recipe: IndexRecipe) -> IndexRecipe:
    roles = recipe.columns
    if recipe.title or roles.target_in_words != roles.target_name:
        return recipe
    return recipe.changed(title=f"Index of {roles.target_name}")
