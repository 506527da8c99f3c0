"""The working papers' methods, for the user's own data. A template holds no year, level, closure or note of its own."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from analysis.basics.choices import Level
from analysis.errors import InputError
from analysis.pipeline import Cache, Run, Sources, start_run
from analysis.recipe import DiscardsRecipe, IndexRecipe, Recipe
from analysis.recipe.drafts import fresh_name
from analysis.recipe.guesses import guessed
from analysis.steps import Step
from analysis.steps.dates import DatePart
from analysis.steps.derived import EffortHours, GroupStat
from analysis.steps.expression import quoted
from analysis.steps.formulas import Formula
from analysis.steps.levels import Bin, MapValues
from analysis.steps.outliers import TrimUpper
from analysis.steps.sets import SumSets
from analysis.steps.stephens_maccall import StephensMacCall
from analysis.steps.values import DropPeriods, KeepRange, KeepValues
from analysis.steps.vessels import CoreVessels, MinVesselTrips
from analysis.suggest.facts import Facts
from analysis.suggest.opening import first_recipe
from analysis.system.progress import UNWATCHED, Monitor
from analysis.trips import contents
from analysis.trips.catches import catch_rank
from analysis.trips.efforts import effort_rank
from analysis.trips.guess import guess, named_like
from analysis.trips.headings import heading_of
from analysis.trips.profile import Profiles, profiles
from analysis.trips.trips import Trips

_MOST_LEVELS = 30  # of a factor that the papers' selection is offered


@dataclass(frozen=True)
class Applied:
    recipe: Recipe
    left_out: tuple[str, ...]  # what the data could not support, in sentences for the user


@dataclass(frozen=True)
class Template:
    title: str
    asks: Mapping[str, tuple[str, ...]]  # for each of the recipe's tables, the fields of Facts to ask for
    apply: Callable[[Run, Mapping[str, Facts]], Applied]  # to a run of the starting recipe


def starting_index(sources: Sources, cache: Cache | None = None, monitor: Monitor = UNWATCHED) -> IndexRecipe:
    """The files with their guessed roles, and a month, so that there are months to ask about."""
    recipe = first_recipe(sources, cache, monitor)
    columns = profiles(start_run(recipe, sources, cache, monitor).chains["data"].end(), monitor)
    if guess("month", columns) or not guess("date", columns):
        return recipe
    month = DatePart(name=fresh_name("month", columns), column=guess("date", columns), part="month")
    return recipe.changed(steps=(*recipe.steps, month))


def starting_discards(run: Run) -> Recipe:
    """`run` is of a discards recipe that names its files and nothing else."""
    recipe = run.recipe
    assert isinstance(recipe, DiscardsRecipe)
    for table, options in recipe.tables.items():
        recipe = recipe.changed(**guessed(recipe, table, profiles(run.read(options)[1], run.monitor), {}))
    return recipe


class _Steps:
    """One table's steps as they are added. One that cannot work on these data is left out, and that is said."""

    def __init__(self, run: Run, table: str, facts: Facts) -> None:
        self.facts, self.monitor = facts, run.monitor
        self.steps: list[Step] = list(run.chains[table].steps)
        self.trips: Trips = run.chains[table].end()
        self.left_out: list[str] = []

    @property
    def columns(self) -> Profiles:
        return profiles(self.trips, self.monitor)

    def named(self, name: str) -> str:
        """A name for a new column, which never replaces one of the user's."""
        return fresh_name(name, self.columns)

    def lacks(self, what: str, needs: str) -> None:
        self.left_out.append(f"{what}: it needs {needs}.")

    def add(self, step: Step) -> str | None:
        """Gives the column that the step made, if it could be added."""
        try:
            trips = step.apply(self.trips, self.monitor).trips
        except InputError as error:
            self.left_out.append(f"{step.label.split(' (')[0]}: {error}")
            return None
        if not len(trips):
            self.left_out.append(f"{step.label.split(' (')[0]}: it would leave no trips.")
            return None
        self.steps.append(step)
        self.trips = trips
        return step.makes

    def keep(self, column: str | None, levels: tuple[Level, ...]) -> None:
        if column and levels and not (self.trips.among(column, levels)[0] | self.trips.blank(column)).all():
            self.add(KeepValues(column=column, values=levels))

    def keep_years(self) -> None:
        if self.facts.year and (self.facts.first, self.facts.last) != (None, None):
            self.add(KeepRange(column=self.facts.year, min=self.facts.first, max=self.facts.last))

    def drop_closures(self) -> None:
        if self.facts.day and self.facts.closures:
            self.add(DropPeriods(column=self.facts.day, periods=self.facts.closures))

    def grouped(self, name: str, column: str | None, groups: Mapping[str, str]) -> str | None:
        """The column of groups; or the column itself, if no levels were grouped."""
        if not column or all(level == group for level, group in groups.items()):
            return column
        return self.add(MapValues(name=self.named(name), column=column, map=dict(groups), others="keep"))

    def halves(self, name: str, column: str | None) -> str | None:
        if column is None:
            return None
        return self.add(Bin(name=self.named(name), column=column, quantiles=2, labels=("small", "large")))

    def factors(self, *names: str | None) -> list[str]:
        """Those that can be terms: they exist, and have a few levels among the trips that are left."""
        present = (name for name in dict.fromkeys(names) if name)
        return [name for name in present if 1 < len(self.trips.factor(name).present()) <= _MOST_LEVELS]


def _index_steps(run: Run, facts: Mapping[str, Facts]) -> tuple[IndexRecipe, _Steps]:
    assert isinstance(run.recipe, IndexRecipe)
    steps = _Steps(run, "data", facts["data"])
    _ = steps.trips.catch, steps.trips.year  # without these nothing can be done, and their errors say so
    return run.recipe, steps


def _cobia(run: Run, facts: Mapping[str, Facts]) -> Applied:
    """SEDAR58-DW09: trimmed logbooks of core vessels, a zero-inflated negative binomial, forward by AIC."""
    recipe, steps = _index_steps(run, facts)
    given, roles = steps.facts, recipe.columns
    region = steps.grouped("region", given.area, given.regions)
    for target in roles.targets:
        steps.add(TrimUpper(column=target, percentile=99.5, among="positive"))
    if given.anglers:
        steps.add(TrimUpper(column=given.anglers, percentile=99.5, by=tuple(steps.factors(region))))
    else:
        steps.lacks("Trimming large parties, and the factors for party size, vessel size and crowding", "the anglers")
    if roles.vessel:
        steps.add(MinVesselTrips(trips=30))
        steps.add(CoreVessels(share=0.9))
    else:
        steps.lacks("Keeping the regular and core vessels", "a vessel column")
    steps.drop_closures()
    steps.keep_years()
    steps.keep(given.area, given.areas)
    steps.keep(given.month, given.months)
    steps.keep(given.trip_type, given.trip_types)
    season = steps.grouped("season", given.month, given.seasons)
    factors = steps.factors(region, given.trip_type, season, *_headboat_factors(steps, roles.vessel))
    family = "zinb"
    if (steps.trips.catch % 1 > 0).any():
        family = "delta_lognormal"
        steps.left_out.append("The zero-inflated model: it needs whole numbers, so the family is delta-lognormal.")
    recipe = recipe.changed(
        steps=steps.steps,
        explore={"by": next(iter(steps.factors(region)), None)},
        model={"family": family, "rate": [roles.year], "binomial": [roles.year]},
        selection={"method": "forward_aic", "rate": factors, "binomial": factors} if factors else None,
        uncertainty={"method": "bootstrap"},
    )
    return Applied(recipe, tuple(steps.left_out))


def _headboat_factors(steps: _Steps, vessel: str | None) -> list[str | None]:
    """Crowding, vessel size and party size, as far as the columns allow."""
    anglers = steps.facts.anglers
    if not anglers:
        return []
    if not vessel:
        return [steps.halves("party_size", anglers)]
    largest = steps.add(GroupStat(name=steps.named("max_anglers"), column=anglers, by=(vessel,)))
    size, crowding = steps.halves("vessel_size", largest), None
    if largest:
        share = f"100 * {quoted(anglers)} / {quoted(largest)}"
        if percent := steps.add(Formula(name=steps.named("percent_full"), expression=share)):
            crowding = steps.add(
                Bin(name=steps.named("crowding"), column=percent, breaks=(50,), labels=("partial", "full"))
            )
    return [crowding, size, steps.halves("party_size", anglers)]


def _grouper(run: Run, facts: Mapping[str, Facts]) -> Applied:
    """SEDAR 42: trips chosen by Stephens-MacCall, a delta-lognormal with repeated measures, forward by deviance."""
    recipe, steps = _index_steps(run, facts)
    given, roles = steps.facts, recipe.columns
    steps.keep_years()
    steps.keep(given.area, given.areas)
    steps.keep(given.trip_type, given.trip_types)
    steps.drop_closures()
    if len(steps.trips.other_species) >= 2:
        steps.add(StephensMacCall())
    else:
        steps.lacks("Stephens-MacCall", "the catches of other species")
    if not roles.effort and given.trip_type and given.hours:
        name = steps.named("angler_hours" if given.anglers else "hours")
        effort = steps.add(EffortHours(name=name, column=given.trip_type, hours=given.hours, anglers=given.anglers))
        roles = roles.changed(effort=effort)
    area = steps.grouped("region", given.area, given.regions)
    season = steps.grouped("season", given.month, given.seasons)
    party = steps.add(Bin(name=steps.named("party"), column=given.anglers, quantiles=4)) if given.anglers else None
    if not roles.vessel:
        steps.lacks("The repeated measures on each vessel's year", "a vessel column")
    model = {
        "family": "delta_lognormal",
        "rate": [roles.year],
        "binomial": [roles.year],
        "rate_random": [f"{roles.year}:{roles.vessel}"] if roles.vessel else [],
        "binomial_fit": "pseudo_likelihood",
    }
    rate, binomial = steps.factors(area, season), steps.factors(area, season, given.trip_type, party)
    selection = {"method": "forward_deviance", "rate": rate, "binomial": binomial, "interactions": True}
    recipe = recipe.changed(columns=roles, steps=steps.steps, model=model, selection=selection if binomial else None)
    return Applied(recipe, tuple(steps.left_out))


def _discards(run: Run, facts: Mapping[str, Facts]) -> Applied:
    """SEDAR107-DW-03: the mean discard rate of observed trips that landed the species, raised by such logbook trips."""
    recipe = run.recipe
    assert isinstance(recipe, DiscardsRecipe)
    observer, logbook = (_Steps(run, table, facts[table]) for table in ("observer", "logbook"))
    _sum_sets(observer, recipe)
    landed = (recipe.observer.columns.landed, recipe.logbook.columns.landed)
    for steps, column in zip((observer, logbook), landed, strict=True):
        steps.keep_years()
        steps.keep(steps.facts.gear, steps.facts.gears)
        steps.keep(steps.facts.area, steps.facts.areas)
        if column and all(landed):
            catch = steps.trips.numbers(column)
            steps.add(KeepRange(column=column, min=float(catch[catch > 0].min(initial=1))))
    if not all(landed):
        observer.lacks("Keeping the trips that landed the species", "the landed catch in both tables")
    shared = [name for name in named_like("effort", observer.columns) if logbook.trips.has(name)]
    matchable = all(
        roles.vessel and roles.departure and roles.landing
        for roles in (recipe.observer.columns, recipe.logbook.columns)
    )
    if not matchable:
        observer.lacks("Comparing measures of effort", "the vessel and both dates of each trip in both tables")
    measures = [{"name": name, "observer": name, "logbook": logbook.trips.find(name)} for name in shared]
    recipe = recipe.changed(
        observer=recipe.observer.changed(steps=observer.steps),
        logbook=recipe.logbook.changed(steps=logbook.steps),
        matching={"measures": measures if matchable else []},
        estimate={"method": "mean_rate", "error": "trip_sd"},
    )
    return Applied(recipe, (*observer.left_out, *logbook.left_out))


def _sum_sets(observer: _Steps, recipe: DiscardsRecipe) -> None:
    """Observers often record each set. Catches are summed, and so is any effort that differs between a trip's sets."""
    columns = observer.columns
    trip = next((name for name in named_like("trip", columns) if "trip" in heading_of(name).words), None)
    if not trip or columns[trip].distinct == columns[trip].rows:
        return
    roles, summed, averaged = recipe.observer.columns, list[str](), list[str]()
    catches = {roles.landed, *([roles.discards] if isinstance(roles.discards, str) else roles.discards)}
    for name, column in columns.items():
        of_trip = contents.determines(columns[trip], column, 1)
        counts_sets = heading_of(name).says("operations") and column.high == 1
        if name in catches or catch_rank(column) or counts_sets:
            summed.append(name)
        elif effort_rank(column) and not of_trip:
            (averaged if heading_of(name).says("length") else summed).append(name)
    observer.add(SumSets(trip=(trip,), sum=tuple(summed), mean=tuple(averaged)))


_YEARS, _AREAS = ("first", "last"), ("area", "areas")
_SEASONS, _CLOSURES = ("month", "months", "seasons"), ("day", "closures")
TEMPLATES = {
    "cobia": Template(
        "Count index of core vessels",
        {"data": (*_YEARS, *_CLOSURES, *_AREAS, "regions", *_SEASONS, "trip_type", "trip_types", "anglers")},
        _cobia,
    ),
    "grouper": Template(
        "Delta-lognormal index of directed trips",
        {
            "data": (
                *_YEARS,
                *_CLOSURES,
                *_AREAS,
                "regions",
                "month",
                "seasons",
                "trip_type",
                "trip_types",
                "hours",
                "anglers",
            )
        },
        _grouper,
    ),
    "discards": Template(
        "Discards from observer trips",
        dict.fromkeys(("observer", "logbook"), (*_YEARS, "gear", "gears", *_AREAS)),
        _discards,
    ),
}
