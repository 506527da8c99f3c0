"""Discards: read and filter two tables, match their trips, estimate."""

from functools import cached_property

import numpy as np

from analysis.discards import matching
from analysis.discards.estimate import Discards, estimate_discards
from analysis.discards.strata import Stratum
from analysis.discards.wording import source_of
from analysis.errors import InputError, Notice
from analysis.pipeline.base import Chain, Run
from analysis.pipeline.cache import key_of
from analysis.recipe.discards import DiscardsRecipe, Logbook, Observer
from analysis.trips.roles import Roles


class DiscardsRun(Run):
    """A discards recipe on its observer and logbook trips."""

    stages = ("observer", "observer_filters", "logbook", "logbook_filters", "matching", "estimate")
    table_name = "discards"
    recipe: DiscardsRecipe

    def _chain(self, table: Observer | Logbook, filtered: bool = True) -> Chain:
        named = table.columns
        catch = table.columns.discards if isinstance(table, Observer) else named.landed or ""
        roles = Roles(
            year=named.year,
            catch=catch,
            effort=named.effort or None,
            vessel=named.vessel,
            identifying=named.identifying,
            time_step="year",
        )
        steps = [step if filtered or not step.selects else step.changed(enabled=False) for step in table.steps]
        return Chain(self, table, roles, steps)

    @cached_property
    def chains(self) -> dict[str, Chain]:
        return {"observer": self._chain(self.recipe.observer), "logbook": self._chain(self.recipe.logbook)}

    @cached_property
    def matching_chains(self) -> tuple[Chain, Chain]:
        filtered = self.recipe.matching.filtered
        return self._chain(self.recipe.observer, filtered), self._chain(self.recipe.logbook, filtered)

    def _key(self, stage: str, chains: tuple[Chain, ...], *more: object) -> str:
        return key_of(
            stage,
            *(chain.keys[-1] for chain in chains),
            self.recipe.observer.columns,
            self.recipe.logbook.columns,
            *more,
        )

    def matches(self) -> matching.Matches:
        """The trips that are in both tables."""
        observer, logbook = self.matching_chains
        observed, reported = self.recipe.observer.columns, self.recipe.logbook.columns
        key = self._key("matches", self.matching_chains)
        return self.cached(key, lambda: matching.match_trips(observer.end(), observed, logbook.end(), reported))

    def comparisons(self) -> tuple[matching.Comparison, ...]:
        """A paired test of each measure of effort."""

        def work() -> tuple[matching.Comparison, ...]:
            logbook = self.matching_chains[1].end()
            return tuple(
                matching.compare(self.matches(), measure, logbook) for measure in self.recipe.matching.measures
            )

        return self.cached(self._key("tests", self.matching_chains, self.recipe.matching), work)

    def discards(self) -> Discards:
        recipe = self.recipe

        def work() -> Discards:
            if recipe.observer.files and recipe.estimate.rate is not None:
                raise InputError("There are both observer trips and a known rate. Remove one of them.")
            observer = self.chains["observer"].end() if recipe.observer.files else None
            logbook = self.chains["logbook"].end()
            return estimate_discards(
                observer, recipe.observer.columns, logbook, recipe.logbook.columns, recipe.estimate, self.monitor
            )

        return self.cached(self._key("discards", tuple(self.chains.values()), recipe.estimate), work, "fit")

    def complete(self, stage: str) -> list[Notice]:
        recipe, name = self.recipe, stage.removesuffix("_filters")
        if name in self.chains:
            if name == "observer" and not recipe.observer.files and recipe.estimate.rate is not None:
                return []
            measures = [getattr(measure, name) for measure in recipe.matching.measures]
            chain = self.chains[name]
            needed = ("year", "effort", "discards") if name == "observer" else ("year", "effort")
            read = chain.read_notices(getattr(recipe, name).columns, needed, [*recipe.estimate.by, *measures])
            return read if name == stage else chain.step_notices()
        if stage == "estimate":
            return list(self.discards().notices)
        if not recipe.matching.measures:
            return []
        tests = self.comparisons()
        if not any(test.usable for test in tests):
            return [Notice(matching.recommendation(self.matches(), tests))]
        used_anyway = [t for t in tests if not t.usable and t.measure.logbook == recipe.logbook.columns.effort]
        return [
            Notice(f"The estimate uses {t.measure.name}, which failed its check. {t.verdict}.") for t in used_anyway
        ]

    def columns(self) -> dict[str, np.ndarray]:
        return self.discards().columns()

    def summary(self) -> dict[str, object]:
        warnings, result = self.notices(), self.discards()
        summary: dict[str, object] = {
            name: {
                "rows_read": len(chain.start()),
                "steps": chain.step_summaries(),
                "rows_used": len(getattr(result, name)),
            }
            for name, chain in self.chains.items()
            if chain.options.files
        }
        if self.recipe.matching.measures:
            matches = self.matches()
            counts = {name: getattr(matches, name) for name in ("unmatched", "ambiguous", "one_to_many", "many_to_one")}
            keys = ("pairs", "difference", "lower", "upper", "t", "p", "usable")
            tests = {test.measure.name: {key: getattr(test, key) for key in keys} for test in self.comparisons()}
            summary["matching"] = {"matched": len(matches.observer), **counts, "measures": tests}
        strata = [_stratum_summary(stratum, result) for stratum in result.strata]
        seconds = {name: self.seconds[name] for name in ("read", "steps", "fit")}
        return {**summary, "strata": strata, "warnings": [notice.text for notice in warnings], "seconds": seconds}


def _stratum_summary(stratum: Stratum, result: Discards) -> dict[str, object]:
    keys = ("name", "trips", "rate", "sd", "error", "spread", "source", "donor_trips", "logbook_trips")
    return {
        **{key: getattr(stratum, key) for key in (*keys, "trip_coverage", "effort_coverage")},
        "rate_from": source_of(stratum, result.strata, result.by),
    }
