"""How Build my index arrived at the model, for a recipe that it proposed."""

from functools import partial

from analysis.drawing import TableExhibit
from analysis.exhibits.entry import Entry, table
from analysis.exhibits.notices import finding
from analysis.exhibits.release.groups import NO_DATA
from analysis.exhibits.release.text import sentences, stated
from analysis.exhibits.release.view import View
from analysis.pipeline import IndexRun
from analysis.recipe import IndexRecipe
from analysis.recipe.decisions import Suggestion
from analysis.report.outline import HERE, Detail, Outline
from analysis.suggest.decisions import holds
from analysis.suggest.runners_up import current_suggestion, runner_up_entries, runners_up


def proposal(out: Outline, run: IndexRun) -> None:
    """For the methods."""
    suggestion = current_suggestion(run.recipe)
    if suggestion is None or not out.wants("selection"):
        return
    kept = all(holds(run.recipe, decision) for decision in suggestion.decisions)
    out.say(
        "The model was first proposed by a fixed procedure. Each variable was tested as a predictor of presence and of "
        "the positive catch rate, and was kept if it clearly improved the fit and either explained some of the "
        "variation or moved the index. The family was chosen by cross-validation among those that suit the catch.",
        f"{HERE} lists the decisions and their reasons{'' if kept else ', and marks those that we reversed'}.",
        Detail(Entry("decisions", "The proposal's decisions", partial(_decisions, run.recipe, suggestion))),
    )


def nearest_models(out: Outline, run: IndexRun) -> None:
    """For the results."""
    if out.wants("review") and runners_up(run):
        text = f"{HERE} sets the index beside those of the models that came nearest to being chosen."
        out.say(text, *runner_up_entries(run))


def _decisions(recipe: IndexRecipe, suggestion: Suggestion, view: View) -> TableExhibit:
    rows = []
    for decision in suggestion.decisions:
        reason = finding(decision.reason, view)
        if view.years:  # how far a term moved the index may be a withheld year's figure
            reason = " ".join(part for part in sentences(reason) if not any(c.isdigit() for c in part))
        text = decision.text if holds(recipe, decision) else f"{decision.text} (reversed)"
        rows.append([stated(text), stated(reason)])
    columns = [("Decision", ""), ("Reason", "")]
    note = "The figures for a term come from a simpler model that was used for screening, given the other terms."
    return table("The decisions of the procedure that proposed the model.", columns, rows, NO_DATA, note=note)
