"""Acting on the guards: what a reviewer's change would move, the proposal changes itself."""

from analysis.errors import InputError
from analysis.models.spec import TERM_KEYS
from analysis.recipe.decisions import Decision
from analysis.recipe.remedies import apply_remedy
from analysis.review.guards import Guard
from analysis.suggest.decisions import setting_of
from analysis.suggest.draft import Draft

_MOST_CHANGES = 2


def act_on_guards(draft: Draft) -> Draft:
    """The largest shift first. A guard that asks for trips to be dropped stays a warning, for the user to judge."""
    for _ in range(_MOST_CHANGES if draft.recipe.review.guards else 0):
        changed = next(filter(None, (_acted_on(draft, guard) for guard in draft.run().guards())), None)
        if changed is None:
            break
        draft = changed
    return draft


def _acted_on(draft: Draft, guard: Guard) -> Draft | None:
    """None if the change would cost trips, or cannot be fitted."""
    decision = _as_decision(draft, guard)
    if decision is None:
        return None
    attempt = draft.copy()
    attempt.take(decision)
    attempt.runners_up = [each for each in attempt.runners_up if not each.term or each.term != decision.term]
    try:
        if len(attempt.run().modelled()[0]) < len(draft.run().modelled()[0]):
            return None
        attempt.run().estimate()
    except InputError:
        return None
    return attempt


def _as_decision(draft: Draft, guard: Guard) -> Decision | None:
    remedy = guard.remedy
    if remedy.action == "set":
        key, value = remedy.subject
        before = setting_of(draft.recipe, key)
        return Decision(text=remedy.label, reason=guard.text, setting=key, chosen=value, otherwise=before)
    if remedy.action != "add_term":
        return None
    term, model = remedy.subject[0], apply_remedy(draft.recipe, remedy).model
    keys = [key for key in TERM_KEYS if term in getattr(model, key)]
    shape = "auto" if term in model.smooth else ""
    return Decision.model_validate(
        {"text": remedy.label, "reason": guard.text, "term": term, "lists": keys, "shape": shape}
    )
