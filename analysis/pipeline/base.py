"""What the runs of all kinds share: files in, a table through its steps, and timing."""

import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, ClassVar, TypeVar

import numpy as np

from analysis.basics.choices import Choices, columns_named
from analysis.basics.wording import listed
from analysis.errors import InputError, Notice
from analysis.pipeline.cache import Cache, key_of
from analysis.readers import read_table
from analysis.readers.limits import MAX_BYTES
from analysis.readers.options import FileOptions
from analysis.readers.table import Source, Table
from analysis.recipe.common import BaseRecipe
from analysis.steps import Step
from analysis.steps.base import Outcome
from analysis.steps.formulas import with_catch_formula
from analysis.steps.lookup import Join
from analysis.steps.warnings import blank_catches, heavy_losses, period_notices
from analysis.system.progress import UNWATCHED, Monitor
from analysis.trips.catch_table import collapse_catch, join_catch
from analysis.trips.roles import CatchTable, Roles
from analysis.trips.trips import Trips

_LONGEST_WINDOWS_PATH = 260

Result = TypeVar("Result")
Sources = Mapping[str, Source]  # by the name that the recipe uses
StepSummary = dict[str, str | float | None]


def load_source(path: Path) -> Source:
    """A file's bytes, or a plain message."""
    try:
        if (size := path.stat().st_size) > MAX_BYTES:
            raise InputError(
                f"{path.name} has {size / 1e9:.1f} GB, and the limit is {MAX_BYTES / 1e9:.1f} GB. "
                "Leave out years or columns."
            )
        source = Source(path.name, path.read_bytes())
        _ = source.checksum  # now, in whichever thread is waiting for the disk anyway
        return source
    except FileNotFoundError as error:
        text = f"The file {path} was not found. Paths in a recipe are relative to the recipe."
        if sys.platform == "win32" and len(str(path.absolute())) >= _LONGEST_WINDOWS_PATH:
            text += " Its path is also longer than Windows allows: move it nearer the top of the drive."
        raise InputError(text) from error
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(
            f"{path.name} could not be read ({reason}). If it is open in another program, close it there."
        ) from error


class Run:
    """One recipe on its data. Each method works out one stage from those before it, or finds it in the cache."""

    stages: ClassVar[tuple[str, ...]]
    table_name: ClassVar[str]  # the main output
    recipe: BaseRecipe

    def __init__(
        self, recipe: BaseRecipe, sources: Sources, cache: Cache | None = None, monitor: Monitor = UNWATCHED
    ) -> None:
        self.recipe, self.sources, self.cache, self.monitor = recipe, sources, cache or Cache(), monitor
        self.seconds: defaultdict[str, float] = defaultdict(float)
        self._inner = 0.0

    def cached(self, key: str, work: Callable[[], Result], clock: str = "") -> Result:
        """The result under `key`, worked out if need be. Its time is added to `seconds[clock]`."""

        def timed() -> Result:
            began, outer, self._inner = time.perf_counter(), self._inner, 0.0
            try:
                return work()
            finally:
                spent = time.perf_counter() - began
                self.seconds[clock] += spent - self._inner  # earlier stages have their own clocks
                self._inner = outer + spent

        return self.cache.get(key, timed, self.monitor)

    def source(self, name: str) -> Source:
        if name not in self.sources:
            raise InputError(f"The data file “{name}” is not open. Open it, or another file with the same columns.")
        return self.sources[name]

    def read_key(self, options: FileOptions) -> str:
        """The cache key of a table: how it is read, and what its files hold."""
        settings = FileOptions(**{name: getattr(options, name) for name in FileOptions.model_fields if name != "files"})
        held = [self.sources[name] for name in options.files if name in self.sources]
        return key_of("read", settings, len(options.files), *(source.name + source.checksum for source in held))

    def read(self, options: FileOptions) -> tuple[Table, Trips]:
        """A table as it was read, and the same as trips with no roles."""
        if not options.files:
            raise InputError("Open a data file.")
        sources = [self.source(name) for name in options.files]

        def work() -> tuple[Table, Trips]:
            table = read_table(sources, options, self.monitor)
            return table, Trips.of(table)

        return self.cached(self.read_key(options), work, "read")

    @property
    def chains(self) -> dict[str, "Chain"]:
        """Each table that goes through steps, by its key in the recipe."""
        raise NotImplementedError

    def complete(self, stage: str) -> list[Notice]:
        """Work one stage out, and give its own warnings."""
        raise NotImplementedError

    def notices(self) -> list[Notice]:
        """Work everything out."""
        return list({notice.text: notice for stage in self.stages for notice in self.complete(stage)}.values())

    def columns(self) -> dict[str, np.ndarray]:
        """The main output."""
        raise NotImplementedError

    def point_estimates(self) -> dict[str, np.ndarray]:
        """The same, without waiting for a bootstrap."""
        return self.columns()

    def summary(self) -> dict[str, Any]:
        """The contents of summary.json."""
        raise NotImplementedError

    def kept_keys(self) -> list[str]:
        """Of the results that are slow to work out, and so are saved with a project."""
        return []


class Chain:
    """A table, and what each of its steps leaves."""

    def __init__(
        self, run: Run, options: FileOptions, roles: Roles, steps: Sequence[Step], catch: CatchTable | None = None
    ) -> None:
        self.run, self.options, self.roles, self.steps, self.catch = run, options, roles, steps, catch
        self._start_key = key_of("join", run.read_key(options), catch, catch and run.read_key(catch))
        self.keys = [key_of("step", self._start_key, roles)]  # of the start, and then of each step's result
        for step in steps:
            self.keys.append(self._key_after(step) if step.enabled else self.keys[-1])

    def _key_after(self, step: Step) -> str:
        choices = step.model_copy(update={"note": ""})
        if isinstance(step, Join):  # its files count by what they hold
            return key_of("step", self.keys[-1], step.op, choices, self.run.read_key(step))
        return key_of("step", self.keys[-1], step.op, choices)

    def start(self) -> Trips:
        """The trips before any step."""

        def with_roles() -> Outcome:
            return Outcome(replace(self.run.cached(self._start_key, self._with_catches, "read"), roles=self.roles))

        return self.run.cached(self.keys[0], with_roles, "read").trips

    def _with_catches(self) -> Trips:
        trips, catch, monitor = self.run.read(self.options)[1], self.catch, self.run.monitor
        if catch is None:
            return trips
        long = self.run.read(catch)[1] if catch.files else trips
        if catch.formula.strip():
            long, catch = with_catch_formula(long, catch)
        return join_catch(trips, long, catch, monitor) if catch.files else collapse_catch(long, catch, monitor)

    def before(self, place: int) -> Trips:
        """The trips that reach a step."""
        done = [earlier for earlier in range(place) if self.steps[earlier].enabled]
        return self.outcome(done[-1]).trips if done else self.start()

    def outcome(self, place: int) -> Outcome:
        """What a step leaves. An error names the step."""
        step = self.steps[place]
        if not step.enabled:
            return Outcome(self.before(place))

        def work() -> Outcome:
            trips = self.before(place)
            self.run.monitor.check()
            called = f"Step {place + 1} ({step.title})"
            try:
                outcome = self._apply(step, trips)
            except InputError as error:
                raise type(error)(f"{called}: {error}", *error.remedies) from error
            if not len(outcome.trips):
                raise InputError(f"{called} leaves no trips. {step.sentence()}: change it or switch it off.")
            return outcome

        return self.run.cached(self.keys[place + 1], work, "steps")

    def _apply(self, step: Step, trips: Trips) -> Outcome:
        if not isinstance(step, Join):
            return step.apply(trips, self.run.monitor)
        if not step.files:
            raise InputError("Open the file that holds the lookup table.")
        return step.join(trips, self.run.read(step)[1])

    def end(self) -> Trips:
        """The trips after every step."""
        for place in range(len(self.steps)):  # in order, so that a long list does not nest deeply
            self.outcome(place)
        return self.before(len(self.steps))

    def read_notices(self, roles: Choices, needed: Sequence[str], more: Iterable[str] = ()) -> list[Notice]:
        """`needed` are the roles that must be filled; `more` the other columns that the analysis uses."""
        start = self.start()
        if unfilled := [name for name in needed if not getattr(roles, name)]:
            titles = listed(str(type(roles).model_fields[name].title).lower() for name in unfilled)
            raise InputError(f"Choose the {titles} for {start.source}.")
        used = [*columns_named(roles), *more, *(name for step in self.steps if step.enabled for name in step.uses)]
        return [*start.notices, *start.notices_for(used), *self._blank_catches(start), *period_notices(start)]

    def _blank_catches(self, start: Trips) -> list[Notice]:
        table = next((key for key, chain in self.run.chains.items() if chain.options is self.options), "data")
        return blank_catches(start, self.steps, "steps" if table == "data" else f"{table}.steps")

    def step_notices(self, purpose: str = "") -> list[Notice]:
        """Of the filters, of the column steps, or of all. A later step's problem does not hold back the filters."""
        notices: list[Notice] = []
        for place, step in enumerate(self.steps):
            if purpose in ("", step.purpose) and step.enabled:
                outcome = self.outcome(place)
                notices += outcome.notices
                if step.selects:
                    notices += heavy_losses(step, place, self.before(place), outcome.trips)
                if step.makes and outcome.trips.find(step.makes) == outcome.trips.find(self.roles.year):
                    notices += period_notices(outcome.trips)
        return notices

    def step_summaries(self) -> list[StepSummary]:
        """For summary.json."""
        summaries = []
        for place, step in enumerate(self.steps):
            outcome = self.outcome(place)
            summaries.append({**counts_left(step.op, outcome.trips), **outcome.facts})
            if not step.enabled:
                summaries[-1]["enabled"] = False
        return summaries


def counts_left(op: str, trips: Trips) -> StepSummary:
    """What every step reports in summary.json."""
    return {"op": op, "rows": len(trips), "positives": positives(trips)}


def positives(trips: Trips) -> int | None:
    """None while the catch is yet to be chosen, or to be made by a later step."""
    try:
        return int(trips.positive.sum())
    except InputError:
        return None
