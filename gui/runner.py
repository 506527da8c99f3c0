"""Keeps the current analysis worked out, and knows the state of each of its stages."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from PySide6.QtCore import QObject, Signal

from analysis.errors import InputError, Notice
from analysis.models.selection import Selected
from analysis.models.spec import Model
from analysis.pipeline import RUNS, IndexRun, Run
from analysis.pipeline.answer import Answer, answer_of, first_look
from analysis.project.analysis import Analysis
from analysis.recipe import IndexRecipe, Recipe
from analysis.recipe.changes import change_in_words
from analysis.review.guards import Guard
from analysis.system.progress import Monitor
from gui.document import Document
from gui.jobs import Jobs

Status = Literal["done", "attention", "failed", "waiting", "stale", "stopped"]
_WORDING = {"title", "report", "earlier", "compare", "explore", "labels", "units", "inputs", "steps"}


def answering_stage(recipe: Recipe) -> str:
    """The first stage that has the result."""
    if isinstance(recipe, IndexRecipe):
        return "index" if recipe.space else "model"
    return "estimate" if recipe.kind == "discards" else "landings"


@dataclass(frozen=True)
class StageState:
    """How far a stage has got, and what it has to say."""

    status: Status = "stale"
    notices: tuple[Notice, ...] = ()  # the problem itself, if it failed or is waiting
    blocker: str = ""  # the stage that it is waiting for

    @property
    def ready(self) -> bool:
        return self.status in ("done", "attention")


@dataclass(frozen=True)
class _Reached:
    stage: str
    state: StageState


@dataclass(frozen=True, eq=False)
class Version:
    """An analysis as it stood at some time, and its result then."""

    analysis: Analysis
    answer: Answer
    final: bool = True  # if not, the limits are yet to come, and a selection may yet choose other terms
    chosen: Model | None = None  # the terms that a selection arrived at


@dataclass(frozen=True)
class Trail:
    """An analysis's latest result, and the one before its last change."""

    latest: Version | None = None
    before: Version | None = None

    def then(self, version: Version) -> "Trail":
        latest = self.latest
        if latest and latest.final and _differ(latest.analysis, version.analysis):
            return Trail(version, latest)
        before = self.before if self.before and _differ(self.before.analysis, version.analysis) else None
        return Trail(version, before)


@dataclass(frozen=True, eq=False)
class Cautions:
    """What the guards found."""

    base: Answer  # the index that they changed, which has no spatial fields
    guards: tuple[Guard, ...]
    offers: tuple[Notice, ...]  # changes too large to try unasked

    def __len__(self) -> int:
        return len(self.guards) + len(self.offers)


def _differ(first: Analysis, second: Analysis) -> bool:
    """In anything that could move the result."""
    checksums = [{source.checksum for source in each.sources.values()} for each in (first, second)]
    return checksums[0] != checksums[1] or bool(change_in_words(first.recipe, second.recipe))


def _work_out(analysis: Analysis, run: Run, last: Version | None) -> None:
    """One stage's problem does not stop the others: two tables can be mended in either order."""
    owners: dict[str, str] = {}
    told: set[str] = set()
    blocker, problem = "", Notice("")
    for stage in run.stages:
        if blocker and isinstance(run, IndexRun) and stage not in ("filters", "factors"):
            run.monitor.report("", partial=_Reached(stage, StageState("waiting", (problem,), blocker)))
            continue  # an index is one chain: nothing after a problem may look sound
        answers = stage == answering_stage(analysis.recipe)
        if answers and isinstance(run, IndexRun):
            _look_ahead(analysis, run, last)
        try:
            notices = tuple({notice.text: notice for notice in run.complete(stage) if notice.text not in told}.values())
            told |= {notice.text for notice in notices}
            state = StageState("attention" if notices else "done", notices)
            if answers:
                chosen = run.selected().model if isinstance(run, IndexRun) else None
                run.monitor.report("", partial=Version(analysis, answer_of(run), chosen=chosen))
        except InputError as error:
            # A stage with a table of its own answers for itself. The rest follow from whatever failed before.
            owner = owners.setdefault(str(error), stage if stage in run.chains or not blocker else blocker)
            state = StageState("failed" if owner == stage else "waiting", (Notice(str(error), error.remedies),), owner)
            if not blocker and stage != "diagnostics":  # the index does not rest on the residuals
                blocker, problem = owner, state.notices[0]
        run.monitor.report("", partial=_Reached(stage, state))


def _look_ahead(analysis: Analysis, run: IndexRun, last: Version | None) -> None:
    """Report the index before its limits. If only the trips have changed, a selection's last terms stand in."""
    recipe, chosen = run.recipe, None
    if last is None or recipe.space or not _differ(last.analysis, analysis):
        return
    if recipe.selection and not isinstance(run.cache.peek(run.key("selection")), Selected):
        old = last.analysis.recipe
        if not (isinstance(old, IndexRecipe) and (old.model, old.selection) == (recipe.model, recipe.selection)):
            return
        chosen = last.chosen
    with suppress(InputError):  # the stage itself will say what is wrong
        run.monitor.report("", partial=Version(analysis, first_look(run, chosen), False, chosen))


def _what_counts(analysis: Analysis) -> object:
    """Everything that can change a number. A new title or note must not restart a bootstrap."""
    run = analysis.run()
    chains = [(chain.keys, getattr(chain.options, "columns", None)) for chain in run.chains.values()]
    return analysis.identity, chains, [value for name, value in analysis.recipe if name not in {*_WORDING, *run.chains}]


class Runner(QObject):
    """Starts the work again after each edit that could change a number."""

    changed = Signal(str)  # the stage, or "guards"; empty for all
    answered = Signal()  # the trail has a new result
    partial = Signal(object)  # something to show before its stage is done

    def __init__(self, document: Document, jobs: Jobs) -> None:
        super().__init__(document)
        self.document, self.jobs = document, jobs
        self.states: dict[str, StageState] = {}
        self.trails: dict[str, Trail] = {}  # by the identity of the analysis
        self.up_to_date = False  # whether the latest result is that of the recipe as it stands
        self.cautions: Cautions | None = None  # None until the guards have been tried
        self._counted: object = None
        document.changed.connect(self.follow)
        jobs.stopped.connect(self._stopped)

    def state(self, stage: str) -> StageState:
        return self.states.get(stage, StageState())

    @property
    def trail(self) -> Trail:
        return self.trails.get(self.document.analysis.identity, Trail())

    def follow(self) -> None:
        counted = _what_counts(self.document.analysis)
        if counted != self._counted:
            self._counted = counted
            self.restart()

    def restart(self) -> None:
        analysis, cache, last = self.document.analysis, self.document.cache, self.trail.latest
        self.states = dict.fromkeys(RUNS[analysis.recipe.kind].stages, StageState())
        self.up_to_date, self.cautions = False, None

        def work(monitor: Monitor) -> None:
            _work_out(analysis, analysis.run(cache, monitor), last)

        self.jobs.cancel("guards")
        self.jobs.answer_first(last is not None)
        self.jobs.start("analysis", work, self._start_guards, self._crashed, self._arrived)
        self.changed.emit("")

    def _start_guards(self, _: None) -> None:
        self.jobs.answer_first(False)
        analysis, cache = self.document.analysis, self.document.cache

        def work(monitor: Monitor) -> Cautions:
            run = analysis.run(cache, monitor)
            assert isinstance(run, IndexRun)
            return Cautions(Answer.of_index(run.estimate()), run.guards(), tuple(run.spatial_offer()))

        if self.state("model").ready:
            self.jobs.start("guards", work, self._guarded, lambda _: self.changed.emit("guards"))
            self.changed.emit("guards")

    def _guarded(self, cautions: Cautions) -> None:
        self.cautions = cautions
        self.changed.emit("guards")

    def _arrived(self, shown: object) -> None:
        if isinstance(shown, _Reached):
            self.states[shown.stage] = shown.state
            self.changed.emit(shown.stage)
        elif isinstance(shown, Version):
            self.trails[shown.analysis.identity], self.up_to_date = self.trail.then(shown), True
            self.jobs.answer_first(False)
            self.answered.emit()
        else:
            self.partial.emit(shown)

    def keep_earlier(self, title: str) -> None:
        """The analysis as it was before the last change joins the project, and is compared with this one."""
        if before := self.trail.before:
            kept = self.document.add_comparison(before.analysis, title)
            self.trails[kept.identity] = Trail(replace(before, analysis=kept))
            self.answered.emit()

    def _unfinished(self, state: StageState) -> None:
        self.jobs.answer_first(False)
        self.states = {stage: state if old.status == "stale" else old for stage, old in self.states.items()}
        self.changed.emit("")

    def _stopped(self, lanes: set[str]) -> None:
        if "analysis" in lanes:
            self._unfinished(StageState("stopped"))
        elif "guards" in lanes:
            self.changed.emit("guards")

    def _crashed(self, error: InputError) -> None:
        self._unfinished(StageState("failed", (Notice(str(error)),)))
