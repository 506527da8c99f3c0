"""An exhibit that can be made on demand, for the window or for a report."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from analysis.drawing import Chart, Exhibit, Panel, TableExhibit, table_from
from analysis.drawing.tables import Flag
from analysis.exhibits.release.gate import Tally, released
from analysis.exhibits.release.groups import NO_DATA, Basis
from analysis.exhibits.release.text import with_text
from analysis.exhibits.release.view import View
from analysis.recipe.common import FigureOptions


@dataclass(frozen=True)
class Entry:
    key: str
    title: str
    build: Callable[[View], Exhibit | None]

    def make(self, view: View, tally: Tally | None = None) -> Exhibit | None:
        """None if nothing is left to show. `tally` is told how many values were shown and withheld."""
        built = self.build(view)
        exhibit = built and released(replace(built, key=self.key, title=self.title), view, tally or Tally())
        if exhibit is None:
            return None
        exhibit = with_text(exhibit, view.worded)
        if isinstance(exhibit, Chart) and self.key in view.figures:
            return _as_asked(exhibit, view.figures[self.key], view)
        return exhibit


def _as_asked(figure: Chart, options: FigureOptions, view: View) -> Chart:
    """With the user's own title, axis labels and limits, on every panel that has the axes of the first."""
    title, x_label, y_label = map(view.identities.scrub_free, (options.title, options.x_label, options.y_label))
    first, panels = figure.panels[0], []
    for panel in figure.panels:
        changed = panel
        if panel.x_label == first.x_label:
            limits = _limits((options.x_min, options.x_max), panel.x_limits)
            changed = replace(changed, x_label=x_label or panel.x_label, x_limits=limits)
        if panel.y_label == first.y_label:
            limits = _limits((options.y_min, options.y_max), panel.y_limits)
            changed = replace(changed, y_label=y_label or panel.y_label, y_limits=limits)
        panels.append(changed)
    return replace(figure, heading=title, panels=panels)


def _limits(asked: Sequence[float | None], own: Sequence[float | None]) -> tuple[float | None, float | None]:
    low, high = (usual if wanted is None else wanted for wanted, usual in zip(asked, own, strict=True))
    return low, high


def joined(*sentences: str) -> str:
    """Sentences as one text, without those that are empty."""
    return " ".join(filter(None, sentences))


def chart(caption: str, alt: str, panels: Sequence[Panel], columns: int = 0, height: float = 0) -> Chart:
    if not columns:
        columns = {1: 1, 2: 2, 4: 2}.get(len(panels), 3)
    return Chart("", "", caption.strip(), alt.strip(), panels, columns, height)


def table(
    caption: str,
    columns: Iterable[tuple[str, str]],
    rows: Iterable[Iterable[object]],
    rests_on: Basis | Sequence[Basis],
    flags: Mapping[tuple[int, int], Flag] | None = None,
    note: str = "",
    labels: int = 1,
) -> TableExhibit:
    """`columns` are pairs of heading and format. The first `labels` of them name the rows, and are always shown.

    `rests_on` is for the others: one basis for them all, or one for each.
    """
    made = table_from("", "", caption.strip(), columns, rows, flags, note.strip())
    bases = [rests_on] * (len(made.columns) - labels) if isinstance(rests_on, Basis) else rests_on
    return replace(made, behind=(*[NO_DATA] * labels, *bases))


def whole_rows(rows: Iterable[int], width: int, flag: Flag) -> dict[tuple[int, int], Flag]:
    return {(row, column): flag for row in rows for column in range(width)}
