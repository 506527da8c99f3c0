"""Keeps the current analysis worked out, and knows the state of each of its stages."""

from dataclasses import dataclass
from typing import Literal

from PySide6.QtCore import QObject, Signal

from analysis.errors import InputError, Notice
from analysis.pipeline import RUNS, Run
from analysis.project.analysis import Analysis
from analysis.system.progress import Monitor
from gui.document import Document
from gui.jobs import Jobs

Status = Literal["done", "attention", "failed", "waiting", "stale", "stopped"]


@dataclass(frozen=True)
class StageState:
    status: Status = "stale"
    notices: tuple[Notice, ...] = ()  # the problem itself, if it failed or is waiting
    blocker: str = ""  # the stage that it is waiting for

    @property
    def ready(self) -> bool:
        return self.status in ("done", "attention")


def _work_out(run: Run) -> None:
    """One stage's problem does not stop the others: two tables can be mended in either order."""
    owners: dict[str, str] = {}
    told: set[str] = set()
    blocker = ""
    for stage in run.stages:
        try:
            notices = tuple({notice.text: notice for notice in run.complete(stage) if notice.text not in told}.values())
            told |= {notice.text for notice in notices}
            state = StageState("attention" if notices else "done", notices)
        except InputError as error:
            # A stage with a table of its own answers for itself. The rest follow from whatever failed before.
            owner = owners.setdefault(str(error), stage if stage in run.chains or not blocker else blocker)
            blocker = blocker or owner
            state = StageState("failed" if owner == stage else "waiting", (Notice(str(error), error.remedies),), owner)
        run.monitor.report("", partial=(stage, state))


def _what_counts(analysis: Analysis) -> object:
    """Everything that can change a number. A new title or note must not restart a bootstrap."""
    run = analysis.run()
    wording = {"title", "report", "earlier", "compare", "explore", "steps", *run.chains}
    chains = [(chain.keys, getattr(chain.options, "columns", None)) for chain in run.chains.values()]
    return chains, [value for name, value in analysis.recipe if name not in wording]


class Runner(QObject):
    changed = Signal(str)  # the stage; empty for all
    partial = Signal(object)  # something to show before its stage is done

    def __init__(self, document: Document, jobs: Jobs) -> None:
        super().__init__(document)
        self.document, self.jobs = document, jobs
        self.states: dict[str, StageState] = {}
        self._counted: object = None
        document.changed.connect(self.follow)
        jobs.stopped.connect(self._stopped)

    def state(self, stage: str) -> StageState:
        return self.states.get(stage, StageState())

    def follow(self) -> None:
        counted = _what_counts(self.document.analysis)
        if counted != self._counted:
            self._counted = counted
            self.restart()

    def restart(self) -> None:
        analysis, cache = self.document.analysis, self.document.cache
        self.states = dict.fromkeys(RUNS[analysis.recipe.kind].stages, StageState())

        def work(monitor: Monitor) -> None:
            _work_out(analysis.run(cache, monitor))

        self.jobs.start("analysis", work, failed=self._crashed, partial=self._arrived)
        self.changed.emit("")

    def _arrived(self, shown: object) -> None:
        if isinstance(shown, tuple):
            self.states[shown[0]] = shown[1]
            self.changed.emit(shown[0])
        else:
            self.partial.emit(shown)

    def _unfinished(self, state: StageState) -> None:
        self.states = {stage: state if old.status == "stale" else old for stage, old in self.states.items()}
        self.changed.emit("")

    def _stopped(self) -> None:
        self._unfinished(StageState("stopped"))

    def _crashed(self, error: InputError) -> None:
        self._unfinished(StageState("failed", (Notice(str(error)),)))
