"""Which vessels and years of a run are confidential."""

from contextlib import suppress

import numpy as np

from analysis.basics.grouping import Factor
from analysis.errors import InputError
from analysis.exhibits.privacy import OPEN, Privacy, privacy_for
from analysis.pipeline import DiscardsRun, IndexRun, Run
from analysis.pipeline.cache import key_of


def has_vessels(run: Run) -> bool:
    return any(chain.roles.vessel and chain.options.files for chain in run.chains.values())


def privacy_of(run: Run) -> Privacy:
    """What a report would withhold, whether or not withholding is switched on."""
    if not has_vessels(run):
        return OPEN
    chains = [chain for chain in run.chains.values() if chain.roles.vessel and chain.options.files]
    least = run.recipe.report.min_vessels

    def work() -> Privacy:
        tables = [chain.start() if chain.start().has(chain.roles.vessel) else chain.end() for chain in chains]
        used = {name for chain in chains for step in chain.steps for name in step.uses}
        used |= (
            {name for term in run.recipe.model.terms for name in term.split(":")}
            if isinstance(run, IndexRun)
            else set()
        )
        years: set[str] = set()
        with suppress(InputError):  # until there is a result, there are no years to keep in step with it
            years = _hidden_years(run, Privacy(least))
        return privacy_for(least, tables, {table.find(name) or name for table in tables for name in used}, years)

    choices = run.recipe.model_copy(update={"title": "", "report": None, "earlier": ()})
    return run.cached(key_of("privacy", least, repr(choices), *(chain.keys[-1] for chain in chains)), work)


def _hidden_years(run: Run, privacy: Privacy) -> set[str]:
    if isinstance(run, IndexRun):
        trips = run.modelled()[0]
        hidden = privacy.hidden(trips, trips.year)
        # The index has a mean of 1 over the years with a catch, so one of those must not be withheld alone.
        caught = trips.year.totals(trips.positive) > 0
        if (hidden & caught).sum() == 1 and (caught & ~hidden).any():
            hidden[np.where(caught & ~hidden, trips.year.totals(), np.inf).argmin()] = True
        return set(trips.year.named(hidden))
    assert isinstance(run, DiscardsRun)
    result = run.discards()
    years = set(result.logbook.year.named(privacy.hidden(result.logbook, result.logbook.year)))
    if result.observer is not None:  # a year's discards over its effort would give away a rate that rests on few
        few = privacy.hidden(result.observer, Factor(result.stratum_of_observer, ("",) * len(result.strata)))
        years |= {result.strata[i].name.partition(",")[0] for i in np.flatnonzero(few)}
        years |= set(result.logbook.year.labels) if privacy.too_few(result.observer) else set()
    return years
