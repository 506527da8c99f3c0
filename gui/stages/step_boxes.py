"""The kinds of step that have controls besides their form."""

from collections.abc import Callable

from analysis.steps import Step
from gui.boxes.box import StageInfo, StepBox
from gui.boxes.lookup import LookupBox
from gui.boxes.polygons import PolygonBox
from gui.context import Context

# By the step's op.
STEP_BOXES: dict[str, Callable[[Context, StageInfo], StepBox[Step]]] = {
    "join": LookupBox,
    "keep_polygon": PolygonBox,
    "polygon_factor": PolygonBox,
}
