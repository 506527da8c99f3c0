"""The kinds of step that have controls besides their form."""

from collections.abc import Callable

from analysis.steps import Step
from gui.boxes.box import StageInfo, StepBox
from gui.context import Context

STEP_BOXES: dict[str, Callable[[Context, StageInfo], StepBox[Step]]] = {}  # by the step's op
