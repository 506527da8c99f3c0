"""What the runs of all kinds share: files in, a table through its steps, and timing."""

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
from analysis.system.progress import UNWATCHED, Monitor
from analysis.trips.catch_table import collapse_catch, join_catch
from analysis.trips.roles import CatchTable, Roles
from analysis.trips.trips import Trips

Result = TypeVar("Result")
Sources = Mapping[str, Source]  # by the name that the recipe uses


def load_source(path: Path) -> Source:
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
        raise InputError(f"The file {path} was not found. Paths in a recipe are relative to the recipe.") from error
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
        settings = FileOptions(**{name: getattr(options, name) for name in FileOptions.model_fields if name != "files"})
        held = [self.sources[name] for name in options.files if name in self.sources]
        return key_of("read", settings, len(options.files), *(source.name + source.checksum for source in held))

    def read(self, options: FileOptions) -> tuple[Table, Trips]:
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
        self.keys = [key_of("step", self._start_key, roles)]
        for step in steps:
            choices = step.model_copy(update={"note": ""})
            self.keys.append(key_of("step", self.keys[-1], step.op, choices) if step.enabled else self.keys[-1])

    def start(self) -> Trips:
        """The trips before any step."""

        def joined() -> Trips:
            trips = self.run.read(self.options)[1]
            if self.catch is None:
                return trips
            if self.catch.files:
                return join_catch(trips, self.run.read(self.catch)[1], self.catch, self.run.monitor)
            return collapse_catch(trips, self.catch, self.run.monitor)

        def with_roles() -> Outcome:
            return Outcome(replace(self.run.cached(self._start_key, joined, "read"), roles=self.roles))

        return self.run.cached(self.keys[0], with_roles, "read").trips

    def before(self, place: int) -> Trips:
        done = [earlier for earlier in range(place) if self.steps[earlier].enabled]
        return self.outcome(done[-1]).trips if done else self.start()

    def outcome(self, place: int) -> Outcome:
        step = self.steps[place]
        if not step.enabled:
            return Outcome(self.before(place))

        def work() -> Outcome:
            trips = self.before(place)
            self.run.monitor.check()
            try:
                outcome = step.apply(trips, self.run.monitor)
            except InputError as error:
                raise type(error)(f"Step {place + 1} ({step.op}): {error}", *error.remedies) from error
            if not len(outcome.trips):
                raise InputError(
                    f"Step {place + 1} ({step.op}) leaves no trips. {step.sentence()}: change it or switch it off."
                )
            return outcome

        return self.run.cached(self.keys[place + 1], work, "steps")

    def end(self) -> Trips:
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
        return [*start.notices, *start.notices_for(used)]

    def step_notices(self, purpose: str = "") -> list[Notice]:
        places = [place for place, step in enumerate(self.steps) if purpose in ("", step.purpose)]
        return [notice for place in places for notice in self.outcome(place).notices]

    def step_summaries(self) -> list[dict[str, Any]]:
        return [
            {**counts_left(step.op, self.outcome(place).trips), **self.outcome(place).facts}
            | ({} if step.enabled else {"enabled": False})
            for place, step in enumerate(self.steps)
        ]


def counts_left(op: str, trips: Trips) -> dict[str, Any]:
    return {"op": op, "rows": len(trips), "positives": positives(trips)}


def positives(trips: Trips) -> int | None:
    """None while the catch is yet to be chosen, or to be made by a later step."""
    try:
        return int(trips.positive.sum())
    except InputError:
        return None
