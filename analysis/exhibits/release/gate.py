"""Every exhibit passes through here. A value is shown only if the view has vouched for what it rests on."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.drawing import WITHHELD, Chart, Exhibit, Mark, Panel, Rule, TableExhibit
from analysis.drawing.charts import Band, Bars, Boxes, ErrorBars, Line, Points, Tiles
from analysis.exhibits.release.groups import Basis
from analysis.exhibits.release.view import View

# The fields of each kind of mark that hold a value for each point. Any other mark names its own, as `values`.
_VALUES: dict[type, tuple[str, ...]] = {
    Line: ("y",),
    Band: ("lower", "upper"),
    ErrorBars: ("lower", "upper"),
    Bars: ("height",),
    Points: ("y",),
    Boxes: ("quantiles",),
    Tiles: ("counts",),
}


@dataclass
class Tally:
    """The values of one exhibit."""

    shown: int = 0
    failing: int = 0  # withheld since they fail the rule
    secondary: int = 0  # withheld since they would give those away

    @property
    def withheld(self) -> int:
        return self.failing + self.secondary

    def add(self, basis: Basis, present: np.ndarray) -> None:
        hidden, failing = (np.broadcast_to(each, present.shape) for each in (basis.hidden, basis.failing))
        self.shown += int((present & ~hidden).sum())
        self.failing += int((hidden & failing).sum())
        self.secondary += int((hidden & ~failing).sum())


def released(exhibit: Exhibit, view: View, tally: Tally) -> Exhibit | None:
    """None if nothing is left to show. `tally` is filled in."""
    if isinstance(exhibit, TableExhibit):
        if not exhibit.rows:
            return None
        return _table(exhibit, view, tally) if view.withholds else exhibit
    return _chart(exhibit, view, tally)


def _table(table: TableExhibit, view: View, tally: Tally) -> TableExhibit | None:
    bases = [basis for basis in table.behind if isinstance(basis, Basis)]
    if len(bases) != len(table.columns):
        view.unvouched.append(f"The table “{table.title}”")
        return None
    hidden = np.column_stack([np.broadcast_to(basis.hidden, len(table.rows)) for basis in bases])
    for place, basis in enumerate(bases[1:], 1):
        tally.add(basis, np.array([row[place] is not None for row in table.rows]))
    if hidden.any() and not _tells_anything(table, hidden):
        return None
    rows = tuple(
        tuple(WITHHELD if gap else cell for cell, gap in zip(row, gaps, strict=True))
        for row, gaps in zip(table.rows, hidden.tolist(), strict=True)
    )
    note = view.vouched(table.note)
    if hidden.any():
        note = f"{note} * Withheld as confidential.".strip()
    flags = {cell: flag for cell, flag in table.flags.items() if not hidden[cell]}  # a shade can tell of a zero
    return replace(table, caption=view.vouched(table.caption), rows=rows, flags=flags, note=note, behind=())


def _tells_anything(table: TableExhibit, hidden: np.ndarray) -> bool:
    """A table of numbers must have one left that is not zero; a table of words, any cell."""
    numeric = [place for place, column in enumerate(table.columns) if place and column.format]
    places = numeric or range(1, len(table.columns))
    return any(cells[place] and not hidden[row, place] for row, cells in enumerate(table.rows) for place in places)


def _chart(chart: Chart, view: View, tally: Tally) -> Chart | None:
    panels = [_panel(panel, chart, view, tally) for panel in chart.panels] if view.withholds else chart.panels
    panels = [panel for panel in panels if any(map(has_values, panel.marks))]
    if not panels:
        return None
    caption = view.vouched(chart.caption)
    if tally.withheld:
        caption += " Confidential values are left out."
    columns = min(chart.columns, len(panels))
    return replace(chart, panels=panels, columns=columns, caption=caption, alt=view.vouched(chart.alt))


def _panel(panel: Panel, chart: Chart, view: View, tally: Tally) -> Panel:
    marks: list[Mark] = []
    for mark in panel.marks:
        basis = getattr(mark, "behind", None)
        if isinstance(mark, Rule) or not getattr(mark, "holds_data", True):
            marks.append(mark)
        elif not isinstance(basis, Basis) or not value_fields(mark):
            view.unvouched.append(f"{type(mark).__name__} in “{chart.title}”")
        elif has_values(blanked := _blanked(mark, basis, tally)):
            marks.append(blanked)
    return replace(panel, marks=marks)


def _blanked(mark: Mark, basis: Basis, tally: Tally) -> Mark:
    """A point may have several values, as a box has: each field is seen as points x values."""
    changes: dict[str, np.ndarray | None] = {"behind": None}
    for name in value_fields(mark):
        values = np.array(getattr(mark, name), float)
        if not values.size:
            continue
        by_point = values.reshape(basis.hidden.size if basis.hidden.ndim else values.size, -1)
        if name == value_fields(mark)[0]:
            tally.add(basis, np.isfinite(by_point).any(axis=1))
        changes[name] = np.where(basis.hidden[..., None], np.nan, by_point).reshape(values.shape)
    if isinstance(mark, Points):  # these only answer the pointer
        changes["counts"] = None
    return replace(mark, **changes)  # type: ignore[type-var]


def value_fields(mark: Mark) -> tuple[str, ...]:
    return _VALUES.get(type(mark)) or getattr(type(mark), "values", ())


def has_values(mark: Mark) -> bool:
    if isinstance(mark, Rule) or not getattr(mark, "holds_data", True):
        return False
    names = value_fields(mark)
    return not names or any(np.isfinite(np.asarray(getattr(mark, name), float)).any() for name in names)
