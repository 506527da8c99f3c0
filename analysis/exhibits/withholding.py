"""The two views of a run: the analyst's own, and the one that may be released."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from analysis.basics.grouping import Factor
from analysis.errors import InputError
from analysis.exhibits.identifying import identifying_columns, is_identifying
from analysis.exhibits.release.identities import Identities, NamedTable, identities_of
from analysis.exhibits.release.rule import Fleet, VesselRule, known_catch
from analysis.exhibits.release.subtraction import Ledger
from analysis.exhibits.release.view import TableId, View, split_of, table_id
from analysis.pipeline import DiscardsRun, HistoricalRun, IndexRun, Run
from analysis.pipeline.base import Chain
from analysis.pipeline.cache import key_of
from analysis.recipe.text import dict_to_toml, to_dict
from analysis.trips.trips import Trips

_CONSTANTS = frozenset({"0", "1", "95"})  # as in “a mean of 1” and “95% limits”


def has_vessels(run: Run) -> bool:
    """Whether the run has confidential data whose vessels are known."""
    return not run.recipe.report.public and any(chain.roles.vessel for chain in _chains(run).values())


def unprotected_tables(run: Run) -> list[str]:
    """The keys of the tables of trips that are not public, and to which the rule cannot be applied."""
    if run.recipe.report.public or isinstance(run, HistoricalRun):
        return []
    return [key for key, chain in _chains(run).items() if not chain.roles.vessel]


def open_view(run: Run) -> View:
    """The analyst's own: everything is shown, under its display name."""
    recipe, tables, headings = run.recipe, {}, list(run.recipe.labels)
    time_steps: dict[str, str] = {}
    for key, chain in _chains(run).items():
        headings += [step.makes for step in chain.steps if step.makes]
        with suppress(InputError):
            tables[table_id(chain.start())] = key
            end = _furthest(chain)
            headings += end.variables
            time_steps[end.variable(chain.roles.year).name] = end.periods.word
    species = recipe.report.species.strip()
    names = replace(recipe.names, time_steps=time_steps)
    return View(names, species, tuple(dict.fromkeys(headings)), tables, recipe.report.figures)


def privacy_of(run: Run, others: Sequence[Run] = ()) -> View:
    """What a report would withhold, whether or not withholding is switched on. `others` are shown beside the run."""
    view = open_view(run)
    runs = [each for each in (run, *others) if not each.recipe.report.public]
    if not runs:
        return view
    options = [each.recipe.report for each in runs if has_vessels(each)]
    shares = [each.dominance for each in options if each.dominance is not None]
    rule = VesselRule(max((each.min_vessels for each in options), default=0), min(shares, default=None))
    found = run.cached(key_of("privacy", repr(rule), *map(_key, runs)), lambda: _protection(runs, rule))
    allowed = run.recipe.report.allow
    identities = replace(found.identities.excepting([*allowed, view.species]), allowed=allowed)
    numbers = re.findall(r"\d+(?:\.\d+)?", " ".join([_choices(run), *view.headings]))
    return replace(
        view,
        rule=rule,
        identities=identities,
        years=found.years,
        ledgers={table: ledger.copy() for table, ledger in found.ledgers.items()},
        harmless=_CONSTANTS | {form for number in numbers for form in (number, number.removesuffix(".0"))},
    )


def report_view(run: Run, others: Sequence[Run] = ()) -> View:
    """The view from which the run's report is written."""
    view = privacy_of(run, others) if run.recipe.report.confidential else open_view(run)
    return replace(view, for_report=True)


@dataclass(frozen=True, eq=False)
class _Protection:
    identities: Identities
    years: frozenset[str]
    ledgers: dict[TableId, Ledger]


def _chains(run: Run) -> dict[str, Chain]:
    return {key: chain for key, chain in run.chains.items() if chain.options.files}


def _choices(run: Run) -> str:
    """Those that bear on the numbers."""
    unused = ("title", "report", "earlier", "labels", "units", "suggestion")
    return dict_to_toml({key: value for key, value in to_dict(run.recipe).items() if key not in unused})


def _key(run: Run) -> str:
    return key_of("choices", _choices(run), *(chain.keys[-1] for chain in _chains(run).values()))


def _stages(chain: Chain) -> list[Trips]:
    """The trips as read, and after each step, as far as the steps can be carried out."""
    stages = [chain.start()]
    with suppress(InputError):
        for place in range(len(chain.steps)):
            stages.append(chain.outcome(place).trips)
    return stages


def _furthest(chain: Chain) -> Trips:
    return _stages(chain)[-1]


def _protection(runs: Sequence[Run], rule: VesselRule) -> _Protection:
    tables: list[NamedTable] = []
    ledgers: dict[TableId, Ledger] = {}
    years: set[str] = set()
    for run in runs:
        for key, chain in _chains(run).items():
            with suppress(InputError):  # a table that cannot be read has nothing to show
                tables += _named(chain)
                stages = [*_stages(chain), *_used(run, key)]
                if rule.withholds and stages[-1].has(chain.roles.vessel) and table_id(stages[0]) not in ledgers:
                    ledgers[table_id(stages[0])] = _ledger(rule, stages)
        with suppress(InputError):  # until there is a result, none of it is withheld
            years |= _hidden_years(run, View(rule=rule))
    return _Protection(identities_of(tables), frozenset(years), ledgers)


def _named(chain: Chain) -> list[NamedTable]:
    """The identifying columns of the table as read, and those that steps make or join, which are always guessed."""
    start, end = chain.start(), _furthest(chain)
    made = [name for name, variable in end.variables.items() if start.variables.get(name) is not variable]
    roles = chain.roles
    measured = {end.find(name) for name in (roles.year, roles.effort or "", *roles.targets)}
    vessel = end.find(roles.vessel or "")
    naming = [name for name in made if name == vessel or (name not in measured and is_identifying(end, name))]
    whole = replace(end, rows=np.arange(end.length))
    return [NamedTable(start, identifying_columns(start)), NamedTable(whole, naming)]


def _used(run: Run, key: str) -> list[Trips]:
    """The trips that reach the result, once there is one."""
    with suppress(InputError):
        if isinstance(run, IndexRun):
            return [run.modelled()[0]]
        if isinstance(run, DiscardsRun):
            return [getattr(run.discards(), key)]
    return []


def _ledger(rule: VesselRule, stages: Sequence[Trips]) -> Ledger:
    """With the counts that matter most released first: the result's own, the filters', and the raw ones by period."""
    first, last = stages[0], stages[-1]
    whole = replace(last, rows=np.arange(last.length))
    catch, raw_catch = known_catch(whole), known_catch(first)
    if catch is not None and raw_catch is not None:  # a catch that a step makes is blank on rows gone before it
        catch = np.maximum(catch, raw_catch)
    ledger = Ledger(rule, Fleet(whole.vessel.codes, catch))
    view = View(rule=rule, ledgers={table_id(first): ledger})

    def release(trips: Trips, factor: Factor, catches: bool) -> None:
        failing = view.summaries(trips, factor, catches=catches).hidden
        ledger.release(split_of(trips, factor, catches), failing, main=True)

    with suppress(InputError):
        release(last, last.year, catches=True)
    distinct = list({len(trips): trips for trips in stages}.values())
    for catches in (False, True):
        for trips in reversed(distinct):
            release(trips, Factor(np.zeros(len(trips), np.intp), ("",)), catches)
    with suppress(InputError):
        release(first, first.year, catches=True)
    return ledger


def _hidden_years(run: Run, view: View) -> set[str]:
    if isinstance(run, IndexRun):
        trips = run.modelled()[0]
        return set(trips.year.named(view.periods(trips, sums=False).hidden))
    if not isinstance(run, DiscardsRun):
        return set()
    result = run.discards()
    logbook, observer = result.logbook, result.observer
    years = set(logbook.year.named(view.periods(logbook, sums=False).hidden))
    if observer is None:
        return years
    # A year's discards over its effort give the rate of the observer trips from which its strata took theirs.
    for code, label in enumerate(logbook.year.labels):
        fished = np.unique(result.stratum_of_logbook[logbook.year.codes == code])
        donors = [donor for place in fished for donor in result.strata[place].donors]
        if donors and view.whole(observer.keep(np.isin(result.stratum_of_observer, donors))).hidden:
            years.add(label)
    return years
