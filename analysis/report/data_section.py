"""The Data section of an index's paper: the source, the exclusions and the explanatory variables."""

from collections.abc import Sequence
from functools import partial

from analysis.basics.names import capital
from analysis.basics.wording import counted, listed
from analysis.errors import InputError
from analysis.exhibits import catalog
from analysis.exhibits.anonymous import anonymous_formula
from analysis.exhibits.catalog.trips import tabulated_factors
from analysis.exhibits.entry import Entry
from analysis.exhibits.panels import splits
from analysis.exhibits.release.text import stated, unmarked, verbatim
from analysis.exhibits.release.view import View
from analysis.exhibits.steps import step_entries
from analysis.pipeline import IndexRun
from analysis.report import findings
from analysis.report.outline import HERE, Detail, Outline, Piece, by_key, in_words
from analysis.report.shared_sections import has_steps, steps_in_prose
from analysis.steps.bag_limit import AtLimit, BagLimit
from analysis.steps.derived import GroupStat
from analysis.steps.expression import in_words as formula_in_words
from analysis.steps.levels import Bin, MapValues
from analysis.steps.stephens_maccall import Association
from analysis.trips.calendars import MONTHS
from analysis.trips.variable import label_of

_STATISTICS = {"max": "highest", "mean": "mean", "sum": "total"}
_NEARLY_ALL = 0.98  # with more of the trips kept, a table of both would say the same thing twice


def source(out: Outline, run: IndexRun) -> None:
    view, start, trips = out.view, run.chain.start(), run.modelled()[0]
    roles, formula = trips.roles, run.recipe.catch.formula if run.recipe.catch else ""
    formula = anonymous_formula(formula, view)
    count = view.about(view.total(start, catches=False), f"{len(start):,} ")
    when = f" from {findings.span(start.periods)}" if start.has(roles.year) and _has_periods(run) else ""
    fleet = ""
    if start.has(roles.vessel) and len(start.vessel.present()) > 1:
        fleet = view.about(view.whole(start), f", made by {len(start.vessel.present()):,} vessels")
    units = {view.names.unit(name) for name in roles.targets} - {""}
    catch = f"the catch of {view.target(trips)}" + (f" ({verbatim(units.pop())})" if len(units) == 1 else "")
    if len(roles.targets) > 1:
        catch = f"the summed catch of {listed(map(view.name, roles.targets))}"
    if roles.effort:
        unit = view.names.unit(roles.effort)
        named = unit and unit.casefold() != view.names.of(roles.effort).casefold()
        effort = view.name(roles.effort) + (f" ({verbatim(unit)})" if named else "")
        measure = "" if unmarked(effort) == "effort" else f", measured as {effort}"
        rate = f"The catch per unit of effort (CPUE) of a trip is {catch} divided by its effort{measure}."
    else:
        rate = f"Each trip counts as one unit of effort, so the catch rate is {catch} per trip."
    out.say(
        f"The data are records of {count}trips{when}{fleet}.",
        "Catches were recorded species by species, and a trip with no record of a species was taken to have "
        "caught none."
        if run.recipe.catch is not None
        else "",
        f"The catch of each record was taken as {stated(formula_in_words(formula, view.name))}." if formula else "",
        rate,
        f"A trip is called positive if it caught {view.target(trips)}.",
        "No trips were excluded." if len(trips) == len(start) and not has_steps(run, "data", "filter") else "",
    )
    steps_in_prose(out, "data", "preparation", partial(_about_preparation, out, run))


def _has_periods(run: IndexRun) -> bool:
    """Whether the raw rows have readable periods: a filter may be there to drop those that do not."""
    try:
        return len(run.chain.start().periods) > 0
    except InputError:
        return False


def exclusions(out: Outline, run: IndexRun) -> None:
    view, start, trips = out.view, run.chain.start(), run.modelled()[0]
    exhibits = by_key(catalog.filter_entries(run, "data"))
    incomplete = len(run.chain.end()) - len(trips)
    if not has_steps(run, "data", "filter") and not incomplete:
        return
    out.heading("Exclusions", 2)
    steps_in_prose(out, "data", "filter", partial(_about_filter, out, run))
    left = view.about(
        view.total(trips), f"This left {len(trips):,} trips, of which {trips.positive.sum():,} were positive."
    )
    if left and not view.total(start, catches=False).hidden:
        left = stated(
            f"This left {len(trips):,} of the {len(start):,} trips, of which {trips.positive.sum():,} "
            f"({trips.positive.mean():.1%}) were positive."
        )
    set_aside = ""
    if incomplete:
        known = view.total(run.chain.end(), catches=False).also(view.total(trips, catches=False))
        count = view.about(known, counted(incomplete, "trip")) or "any trip"
        lacking = "a record of the effort, the catch" if trips.roles.effort else "a record of the catch"
        set_aside = f"We dropped {count} that lacked {lacking} or a variable of the model{_periods_lost(out, run)}."
    out.say(
        set_aside,
        left,
        f"The counts after each step are in {HERE}.",
        exhibits["data-filters"],
        f"{HERE} compares the raw and the kept trips by {trips.periods.word}.",
        exhibits.get("raw-and-kept") if len(trips) < _NEARLY_ALL * len(start) else None,
    )


def _periods_lost(out: Outline, run: IndexRun) -> str:
    """“, which left none in 1995”."""
    before, after = run.chain.end(), run.modelled()[0]
    if not _has_periods(run):
        return ""
    kept = set(after.year.present().labels)
    lost = [label for label in before.year.present().labels if label not in kept and label not in out.view.years]
    return stated(f", which left none in {listed(lost, word='or')}") if lost else ""


def _figures(out: Outline, run: IndexRun, place: int) -> dict[str, Entry]:
    if not out.wants("exploration"):
        return {}
    entries = step_entries(run.chain, place, run.recipe.explore.by)
    return {entry.key.partition("-")[2]: entry for entry in entries}


def _about_filter(out: Outline, run: IndexRun, place: int) -> Sequence[Piece]:
    """The figures that a reader needs (the window has more), and what the step found."""
    step, outcome, figures = run.recipe.steps[place], run.chain.outcome(place), _figures(out, run, place)
    before, view, facts = run.chain.before(place), out.view, outcome.facts
    if isinstance(outcome.detail, Association):
        return _stephens_maccall(out, run, place, figures)
    if isinstance(outcome.detail, AtLimit):
        assert isinstance(step, BagLimit)
        return [_limits_in_force(step, view), _bag_limits(out, run, place, outcome.detail), figures.get("limits")]
    if pieces := _about_preparation(out, run, place):
        return pieces
    if step.op in ("core_vessels", "vessel_positive_share"):
        kept = f"That left {facts['vessels']:,} of the {facts['vessels_before']:,} vessels."
        shown = [figures.get(key) for key in ("fleet", "success", "participation")]
        return [view.about(view.whole(outcome.trips), kept), *shown]
    if "means" in figures and splits(before, run.recipe.explore.by):
        # A pattern over months or other ordered levels is one of catch rates; among kinds of trip, one of numbers.
        ordered = before.variable(step.uses[0]).kind == "number"
        is_list = step.op != "keep_range" and not view.identifies(step.uses[0])
        return [figures["means" if ordered else "positives"]] if is_list else []
    return [figures.get("outliers"), figures.get("rates")]


def _stephens_maccall(out: Outline, run: IndexRun, place: int, figures: dict[str, Entry]) -> Sequence[Piece]:
    view, before, outcome = out.view, run.chain.before(place), run.chain.outcome(place)
    after, threshold = outcome.trips, outcome.facts["threshold"]
    if getattr(run.recipe.steps[place], "threshold", None):
        chosen = f"The threshold was set at {threshold:g}."
    else:
        chosen = f"The predicted number of positive trips came nearest to the observed at a threshold of {threshold:g}."
    shares = (
        f"The selection kept {len(after) / len(before):.1%} of the trips and "
        f"{after.positive.sum() / before.positive.sum():.1%} of the positive ones."
    )
    return [
        f"The method{out.cite('stephens')} predicts the presence of {view.target(before)} from the other species "
        "caught on a trip, by logistic regression.",
        Detail(figures.get("species")),
        stated(chosen),
        figures.get("threshold"),
        view.about(view.total(before).also(view.total(after)), shares),
        Detail(figures.get("share")),
    ]


def _limits_in_force(step: BagLimit, view: View) -> str:
    spells = []
    for limit in sorted(step.limits, key=lambda limit: limit.start):
        bags = {"of the species": limit.species, "in aggregate": limit.aggregate}
        fish = " and ".join(f"{bag:g} {of}" for of, bag in bags.items() if bag is not None) or "none"
        spells.append(f"{fish} from {limit.start.day} {MONTHS[limit.start.month - 1]} {limit.start.year}")
    group = listed(map(view.name, step.aggregate), 12)
    also = f" The aggregate also counts {group}." if group else ""
    return stated(f"The limits for each angler were {', then '.join(spells)}.{also}")


def _bag_limits(out: Outline, run: IndexRun, place: int, at: AtLimit) -> str:
    view, trips = out.view, run.chain.before(place)
    hits, parts = int(trips.positive.sum()), []
    for name, reached in (("species", at.species), ("aggregate", at.aggregate)):
        count = f"{reached.sum():,} ({reached.sum() / max(hits, 1):.1%})" if reached.any() else "none"
        parts.append(view.about(view.total(trips.keep(reached)), f"{count} reached the {name} limit"))
    if not any(parts) or view.total(trips).hidden:
        return f"They are counted in {HERE}."
    return stated(f"Of the {hits:,} positive trips, {' and '.join(filter(None, parts))}.")


def variables(out: Outline, run: IndexRun) -> None:
    view, fit, trips = out.view, run.fit(), run.modelled()[0]
    names = [name for name in run.model_columns() if name != fit.sample.year_name]
    factors = [name for name in catalog.factor_names(run) if name in names and not view.identifies(name)]
    if names or has_steps(run, "data", "column"):
        out.heading("Explanatory variables", 2)
    if names:
        kind = "explanatory variable was" if len(names) == 1 else "explanatory variables were"
        out.say(
            f"Besides the {trips.periods.word}, the {'candidate ' if run.recipe.selection else ''}{kind} "
            f"{listed(map(view.name, names), 30)}.",
            by_key(catalog.model_entries(run))["factors"],
        )
    steps_in_prose(out, "data", "column", partial(_about_column, out, run), partial(_definition, out, run))
    if not out.wants("exploration"):
        return
    overview, by = by_key(catalog.overview_entries(trips, factors)), run.recipe.explore.by
    tabulated = [name for name in tabulated_factors(run) if name in factors]
    split = [name for name in tabulated if name != trips.find(by or "")] if splits(trips, by) else []
    sizes = catalog.sample_size_entries(trips, tabulated)
    out.say(
        f"The modelled trips and their catches are summarized in {HERE}.",
        *(overview.get(key) for key in ("trips-by-year", "trips-by-factor", "catches")),
        *(by_key(catalog.factor_entries(trips, name, by))[f"positive-bars-{name}"] for name in split[:1]),
        f"Sample sizes by {trips.periods.word} and level are in {HERE}.",
        *map(Detail, sizes[:1] if trips.positive.all() else sizes),
    )


def _definition(out: Outline, run: IndexRun, place: int) -> str:
    """A better sentence than the step's own, such as one that names a factor's levels; or else empty."""
    step, view = run.recipe.steps[place], out.view
    if isinstance(step, GroupStat) and step.by and step.stat in _STATISTICS:
        groups, statistic = listed(map(view.name, step.by)), f"{_STATISTICS[step.stat]} {view.name(step.column)}"
        return f"For each {groups}, we took the {statistic} as {view.name(step.name)}."
    if not isinstance(step, MapValues | Bin) or view.identifies(step.name) or view.identifies(step.column):
        return ""
    trips = run.chain.outcome(place).trips
    if trips.find(step.name) == trips.find(step.column):
        return ""
    labels = view.factor(trips, step.name).labels
    name, source = capital(view.name(step.name)), view.name(step.column)
    if not unmarked(source).startswith("the "):
        source = f"the {source}"
    levels = in_words(len(labels), "level")
    if len(labels) <= 6 and (isinstance(step, MapValues) or step.labels):
        levels += f" ({listed(labels)})"
    if isinstance(step, MapValues):
        return f"{name} has {levels}, which depend on {source}."
    if step.breaks:
        cuts = stated(f"{listed(map(label_of, step.breaks))} {view.names.unit(step.column)}".strip())
        breaks = f"{'breaks' if step.breaks[1:] else 'a break'} at {cuts}"
        tie = f"a value on a break is in the {step.on_cut} level"
        return f"{name} has {levels}, formed from {source} with {breaks}; {tie}."
    cuts = {2: "median", 4: "quartiles"}.get(step.quantiles or 0, "")
    return f"{name} has {levels}, divided at the {cuts} of {source}." if cuts else ""


def _about_column(out: Outline, run: IndexRun, place: int) -> Sequence[Piece]:
    step = run.recipe.steps[place]
    used = run.chain.end().find(step.makes) in run.model_columns()
    if isinstance(step, Bin):
        return [_figures(out, run, place).get("bins")] if used else []
    return _about_preparation(out, run, place)


def _about_preparation(out: Outline, run: IndexRun, place: int) -> list[Piece]:
    """For clusters, filled blanks, lookups and the years that vessels fished."""
    figures = _figures(out, run, place)
    main: list[Piece] = [figures[key] for key in ("composition", "clusters", "fished", "effect") if key in figures]
    return main + [Detail(figures[key]) for key in ("elbow", "filled", "matched", "condition") if key in figures]
