"""The record that Build my index leaves in a recipe. It changes no number: the steps and the model do the work."""

from typing import Literal

from analysis.basics.choices import Choices

TermKey = Literal["rate", "binomial", "rate_random", "binomial_random"]


class Decision(Choices):
    """One choice and its reason. It is about a step, a term or a setting; about none, it is only a remark."""

    text: str
    reason: str = ""
    step: str = ""  # the op of the step that it added, whose note is the reason
    for_target: bool = False  # the step suits this species only
    term: str = ""
    lists: tuple[TermKey, ...] = ()  # those of the model that hold the term
    shape: Literal["", "line", "auto", "cyclic"] = ""  # of a term that is a number
    setting: str = ""  # a recipe key, such as model.family
    chosen: str = "null"  # its value, as JSON
    otherwise: str = "null"  # and its value if the decision is undone


class Suggestion(Choices):
    target: str = ""  # the reasons hold for this catch only
    decisions: tuple[Decision, ...] = ()
    runners_up: tuple[Decision, ...] = ()  # not taken, but close: their indices are drawn beside the index
