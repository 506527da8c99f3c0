"""Formulas and conditions on columns. The text is parsed into a tree; it is never run as Python."""

from analysis.steps.expression.editing import columns_in, renamed, with_levels_hidden
from analysis.steps.expression.evaluate import Result, evaluate
from analysis.steps.expression.syntax import parse, quoted, quoted_text
from analysis.steps.expression.words import in_words

__all__ = [
    "Result",
    "columns_in",
    "evaluate",
    "in_words",
    "parse",
    "quoted",
    "quoted_text",
    "renamed",
    "with_levels_hidden",
]
