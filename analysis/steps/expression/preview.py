"""What a formula gives on a few rows, quickly enough to be shown while it is typed."""

import numpy as np
import pandas as pd

from analysis.basics.grouping import Factor
from analysis.basics.wording import number
from analysis.errors import InputError
from analysis.readers.table import folded
from analysis.steps.expression.editing import columns_in
from analysis.steps.expression.evaluate import evaluate
from analysis.steps.expression.syntax import Call, Node, parse, walk
from analysis.trips.profile import Profiles
from analysis.trips.trips import Trips
from analysis.trips.variable import Variable

_SHOWN, _SEARCHED = 3, 500  # rows


def first_results(formula: str, columns: Profiles) -> str:
    """A line for each of the first few rows that differ; or what is wrong with the formula."""
    if not formula.strip():
        return ""
    try:
        tree = parse(formula)
        by_name = {folded(name): column for name, column in columns.items()}
        used = [by_name[folded(name)] for name in columns_in(formula) if folded(name) in by_name]
        if not columns or _needs_every_row(tree) or any(column.values is None for column in used):
            return "Press Enter to see the results."
        head = pd.DataFrame({c.name: c.values.iloc[:_SEARCHED] for c in used if c.values is not None} or {"": [0]})
        filled = head.dropna()
        rows = (head if filled.empty else filled).drop_duplicates().head(_SHOWN)
        result = evaluate(tree, _as_trips(rows, columns))
    except InputError as error:
        return str(error)
    found = result.column()
    if result.value.kind == "truth":
        found = Factor(result.value.codes, ("no", "yes"))
    inputs = [[f"{column.name}: {text}" for text in cell_texts(rows[column.name])] for column in used]
    lines = [f"{', '.join(given)}  →  {answer}" for answer, *given in zip(cell_texts(found), *inputs, strict=True)]
    return "\n".join(line.strip() for line in lines)


def cell_texts(values: pd.Series | np.ndarray | Factor) -> list[str]:
    """As a person would read them, with the time of day where a date has one."""
    if isinstance(values, Factor):
        return [values.labels[code] if code >= 0 else "blank" for code in values.codes]
    texts = []
    for value in pd.Series(values):
        if pd.isna(value):
            texts.append("blank")
        elif isinstance(value, pd.Timestamp):
            texts.append(f"{value:%Y-%m-%d %H:%M}".removesuffix(" 00:00"))
        elif isinstance(value, float):
            texts.append(f"{value + 0.0:.0f}" if value.is_integer() else number(value))
        else:
            texts.append(str(value))
    return texts


def _needs_every_row(tree: Node) -> bool:
    calls = [node for node in walk(tree) if isinstance(node, Call)]
    whole_column = ("mean", "median", "sd", "quantile", "running_total")
    return any(c.name in whole_column or (c.name in ("min", "max") and len(c.arguments) == 1) for c in calls)


def _as_trips(rows: pd.DataFrame, columns: Profiles) -> Trips:
    """The other columns are there by name, for the message about a misspelt one."""
    variables = {name: Variable(name, pd.Series(dtype=float)) for name in columns}
    for name, values in rows.reset_index(drop=True).items():
        if isinstance(values.dtype, pd.CategoricalDtype) and len(values.cat.categories) > _SEARCHED:
            values = values.cat.remove_unused_categories()
        variables[str(name)] = Variable(str(name), values)
    return Trips(variables, np.arange(len(rows)), len(rows), "The table", lambda row: "one of its first rows")
