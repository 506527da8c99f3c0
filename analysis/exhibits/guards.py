"""The changes to the model that a reviewer would try, and that moved the index."""

from collections.abc import Sequence

from analysis.drawing import Chart
from analysis.exhibits.entry import chart
from analysis.exhibits.panels import line
from analysis.exhibits.release.view import View
from analysis.exhibits.what_if import Shift, shift_of
from analysis.index.series import Index
from analysis.review.guards import Guard
from analysis.trips.trips import Trips


def guard_shift(guard: Guard, index: Index, view: View) -> Shift | None:
    """Over the periods that are shown. None where it would tell of one vessel or one trip."""
    if guard.kind == "cluster" and view.withholds:
        return None
    label = guard.label.replace(f"“{guard.column}”", view.name(guard.column))
    if guard.kind == "convention" and view.for_report:  # a reader has not met the term “standard fleet”
        label = "With predictions averaged over the trips actually made"
    return shift_of(label, view.index(index), guard.values)


def guards_chart(guards: Sequence[Guard], index: Index, trips: Trips, view: View) -> Chart | None:
    shifts = [shift for guard in guards if (shift := guard_shift(guard, index, view))]
    if not shifts:
        return None
    years = view.series(trips.periods, trips)
    marks = [line(years, view.index(index).index, "This index")]
    marks += [line(years, shift.values, shift.label, place, False) for place, shift in enumerate(shifts, 1)]
    changes = "the change" if len(shifts) == 1 else "each change"
    caption = (
        f"The index beside {'an alternative' if len(shifts) == 1 else 'alternatives'} from which it differs by "
        "more than chance would explain."
    )
    return chart(caption, f"A line for the index, and one for {changes}.", [years.panel(marks, "Relative index")])
