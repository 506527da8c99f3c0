"""Finding and replacing the names and values in a formula, with the rest of its text left as it was typed."""

from collections.abc import Callable, Mapping

from analysis.errors import InputError
from analysis.readers.table import folded
from analysis.steps.expression.evaluate import CONSTANTS
from analysis.steps.expression.syntax import (
    COMPARISONS,
    Call,
    Column,
    Node,
    Number,
    Span,
    Text,
    parse,
    quoted,
    quoted_text,
    walk,
)
from analysis.trips.variable import label_of

_TESTS = (*COMPARISONS, "in", "contains", "starts_with", "ends_with")


def _nodes(text: str) -> list[Node]:
    """None of a formula that does not parse: the step that holds it says why."""
    try:
        return list(walk(parse(text)))
    except InputError:
        return []


def _replaced(text: str, changes: Mapping[Span, str]) -> str:
    for span in sorted(changes, key=lambda span: -span.start):
        text = text[: span.start] + changes[span] + text[span.end :]
    return text


def columns_in(text: str) -> tuple[str, ...]:
    """Each once, in the order in which they are written."""
    names = (node.name for node in _nodes(text) if isinstance(node, Column))
    return tuple(dict.fromkeys(name for name in names if name.lower() not in CONSTANTS))


def renamed(text: str, old: str, new: str) -> str:
    """With one column under another name."""
    columns = [node for node in _nodes(text) if isinstance(node, Column)]
    return _replaced(text, {node.span: quoted(new) for node in columns if folded(node.name) == folded(old)})


def with_levels_hidden(text: str, identifies: Callable[[str], bool], alias: Callable[[str, str], str]) -> str:
    """For a confidential report. `alias` gives the stand-in for a level of a column that `identifies` vessels."""
    nodes = _nodes(text)
    if text.strip() and not nodes:
        return "withheld"
    changes: dict[Span, str] = {}
    for node in nodes:
        # In if(boat == "Ann B", "Ann Belle", boat), the second name is a vessel's too.
        outcomes = _outcomes(node)
        if any(isinstance(each, Column) and identifies(each.name) for each in outcomes):
            changes |= {each.span: '"withheld"' for each in outcomes if isinstance(each, Text | Number)}
    for call in (node for node in nodes if isinstance(node, Call) and node.name in _TESTS):
        inside = list(walk(call))
        columns = [node for node in inside if isinstance(node, Column) and identifies(node.name)]
        if not columns:
            continue
        whole_levels = call.name in ("==", "!=", "in") and columns[0] in call.arguments
        for node in inside:
            if isinstance(node, Text | Number):
                shown = alias(columns[0].name, label_of(node.value)) if whole_levels else "withheld"
                changes[node.span] = quoted_text(shown)
    return _replaced(text, changes)


def _outcomes(node: Node) -> list[Node]:
    """The parts that a choice between values can give."""
    if isinstance(node, Call) and node.name in ("if", "ifelse", "if_else"):
        return [outcome for argument in node.arguments[1:] for outcome in _outcomes(argument)]
    if isinstance(node, Call) and node.name in ("if_blank", "coalesce"):
        return [outcome for argument in node.arguments for outcome in _outcomes(argument)]
    return [node]
