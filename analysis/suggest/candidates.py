"""The columns that could be terms, each ready for the screen."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from analysis.basics.grouping import Factor, count_combinations
from analysis.basics.wording import counted, in_quotes, listed
from analysis.recipe.drafts import fresh_name
from analysis.steps import Step
from analysis.steps.dates import DatePart
from analysis.suggest.draft import Draft
from analysis.suggest.screening import MOST_LEVELS, Block
from analysis.trips import contents
from analysis.trips.guess import guess
from analysis.trips.headings import heading_of
from analysis.trips.looks import FACTORS, Look, looks, own_look
from analysis.trips.profile import Profile, profiles, usable_columns
from analysis.trips.trips import Trips

MOST_FIXED_LEVELS = 15  # a factor with more is a random term
_MOST_BLANK = {"factor": 0.4, "curve": 0.12}  # of the trips
_MOST_BLANK_IN_A_PERIOD = 0.9
_FEWEST_TRIPS = 5  # in a period, for its blanks to be more than chance
_MOST_CANDIDATES = 40
_ORDER: tuple[Look, ...] = ("vessel", "area", "season", "day", "effort", "code", "measurement")


@dataclass(frozen=True, eq=False)
class Candidate:
    name: str
    look: Look
    block: Block
    levels: Factor | None = None  # of a factor; a blank is -1
    shape: Literal["", "auto", "cyclic"] = ""  # of a curve
    usual: float = 0.0  # the median, which stands in for a curve's blanks
    blanks: int = 0
    codes: tuple[str, ...] = ()  # such as -9999, which are blanks too
    maker: Step | None = None  # the step that makes the column, if it is not there yet


def candidates(draft: Draft) -> list[Candidate]:
    """Never another catch, a row's id, or anything made from the catch or the year."""
    trips = draft.trips()
    found = _usable_looks(draft, trips)
    maker = _season_from_date(trips, found, draft)
    if maker:
        trips = maker.apply(trips, draft.monitor).trips
        found[maker.makes] = "season" if maker.part == "month" else "day"
    columns, ready, gappy = profiles(trips, draft.monitor), list[Candidate](), []
    for name in sorted(found, key=lambda name: (_ORDER.index(found[name]), heading_of(name).says("summary"))):
        draft.monitor.check()
        is_factor = found[name] in FACTORS or columns[name].kind == "text" or columns[name].distinct < 6
        if trips.blank(name).mean() > _MOST_BLANK["factor" if is_factor else "curve"]:
            gappy.append(name)
            continue
        if reason := _why_not(trips, name, found[name]):
            draft.remark(f"Not tried: “{name}”", reason)
            continue
        made_by = maker if maker and name == maker.makes else None
        if is_factor:
            candidate = _factor(trips, name, found[name], made_by)
            if candidate and any(_is_alias(candidate, other) for other in ready):
                continue
            if candidate and _is_large(candidate) and (first := next(filter(_is_large, ready), None)):
                reason = f"Like “{first.name}”, it has over {MOST_LEVELS} levels, and two such terms are slow to fit."
                draft.remark(f"Not tried: “{name}”", f"{reason} It can be added under Model.")
                continue
        elif _repeats_another(columns[name], [columns[each.name] for each in ready if each.shape], trips, columns):
            continue
        else:
            candidate = curve(trips, name, found[name], made_by)
        if candidate and len(ready) < _MOST_CANDIDATES:
            ready.append(candidate)
    if gappy:
        draft.remark(f"Not tried: {in_quotes(gappy, 6)}", "Too many trips have a blank there.")
    return ready


def _is_large(candidate: Candidate) -> bool:
    return candidate.levels is not None and len(candidate.levels) > MOST_LEVELS


def _is_alias(candidate: Candidate, other: Candidate) -> bool:
    """Whether two random terms are nearly the same one, as a station's name and its code are. Both would fit slowly."""
    if candidate.levels is None or other.levels is None or not (candidate.block.random and other.block.random):
        return False
    pairs = count_combinations([candidate.levels.codes, other.levels.codes], len(other.levels.codes))
    return pairs < 1.3 * min(len(candidate.levels), len(other.levels))


def _why_not(trips: Trips, name: str, look: Look) -> str:
    """Why the column would mislead as a term; "" if it would not."""
    if unrecorded := _periods_without(trips, name):
        return (
            f"It is blank on nearly every trip of {listed(unrecorded, 4)}, and filling it in would bias the index "
            "there. To use it, drop those trips under Filters, and build again."
        )
    if look in ("season", "day") and _restates_the_time_step(trips, name):
        return "It mostly tells which period a trip is in, and as a term would take the trend out of the index."
    if negative := _negative_durations(trips, name):
        return (
            f"It is negative on {counted(negative, 'trip')}, which a duration cannot be. To use it, mend the file or "
            "drop those trips under Filters, and build again."
        )
    return ""


def _negative_durations(trips: Trips, name: str) -> int:
    """A spreadsheet gives -43119 for a soak whose end is missing. A logarithm or a scaled value may be negative."""
    heading = heading_of(name)
    if trips.variable(name).kind != "number" or not heading.says("duration") or heading.says("summary", "elapsed"):
        return 0
    values = trips.numbers(name)
    return int(np.count_nonzero((values < 0) & ~np.isin(values, contents.CODES_FOR_UNKNOWN)))


def _restates_the_time_step(trips: Trips, name: str) -> bool:
    """As the week does in an index by month."""
    if trips.periods.word.endswith("year") and trips.periods.per_year == 1:
        return False
    return trips.variable(name).kind == "number" and contents.share_between(trips.year.codes, trips.numbers(name)) > 0.8


def _periods_without(trips: Trips, name: str) -> tuple[str, ...]:
    """The periods in which a column was hardly recorded. A stand-in for it would be mistaken for their abundance."""
    rows, blanks = trips.year.totals(), trips.year.totals(1.0 * trips.blank(name))
    return trips.year.named((rows >= _FEWEST_TRIPS) & (blanks > _MOST_BLANK_IN_A_PERIOD * rows))


def _usable_looks(draft: Draft, trips: Trips) -> dict[str, Look]:
    found, roles = looks(trips, draft.monitor), trips.roles
    from_catch = {name for name, look in found.items() if look == "catch"}
    for step in draft.recipe.steps:
        if step.enabled and step.makes and from_catch.intersection(map(trips.find, step.uses)):
            from_catch.add(trips.find(step.makes) or "")
    _remark_on_leaks(draft, trips, found)
    vessel = trips.find(roles.vessel or "")
    barred = {*from_catch, trips.find(roles.effort or ""), *(name for name in found if ":" in name)}
    if vessel:  # its permit and its name would only say the same again
        columns = profiles(trips, draft.monitor)
        aliases = (name for name in found if found[name] == "vessel" and name != vessel)
        barred.update(name for name in aliases if contents.determines(columns[vessel], columns[name], 0.9))
    if roles.effort and heading_of(roles.effort).says("gear_units", "gear_unit"):
        barred.update(name for name in found if found[name] not in FACTORS and _counts_gear(name))
    return {name: look for name, look in found.items() if look in _ORDER and name not in barred}


def _remark_on_leaks(draft: Draft, trips: Trips, found: dict[str, Look]) -> None:
    """That another species is no term goes without saying. A column that was judged by its values does not."""
    columns = profiles(trips, draft.monitor)
    catches = {trips.find(name) for name in (*trips.roles.targets, *trips.roles.species)}
    leaks = [name for name, look in found.items() if look == "catch" and name not in catches]
    if leaks := [name for name in leaks if own_look(columns[name]) not in ("catch", "constant")]:
        reason = "Each seems to describe the catch, and as a term would explain it away. If not, add it under Model."
        draft.remark(f"Not tried: {in_quotes(leaks, 6)}", reason)


def _counts_gear(name: str) -> bool:
    """Hooks set, hooks hauled and hooks to a skate are all part of an effort in hooks. Their spacing is not."""
    heading = heading_of(name)
    return heading.says("gear_units", "gear_unit") and not heading.says("measure", "depth", "duration", "time")


def _season_from_date(trips: Trips, found: dict[str, Look], draft: Draft) -> DatePart | None:
    """The month; or the day of the year, for a survey of a few weeks."""
    columns = usable_columns(trips, draft.monitor)
    date = guess("date", columns)
    if not date or guess("month", columns) or "day" in found.values() or trips.periods.per_year != 1:
        return None
    months = len(np.unique(trips.dates(date)[~trips.blank(date)].astype("datetime64[M]").astype(int) % 12))
    part: Literal["month", "day_of_year"] = "month" if months > 3 else "day_of_year"
    return DatePart(name=fresh_name(part, profiles(trips, draft.monitor)), column=date, part=part)


def _factor(trips: Trips, name: str, look: Look, maker: Step | None) -> Candidate | None:
    levels = trips.factor(name).present()
    if not 1 < len(levels) <= len(trips) / 3:
        return None
    thin_months = look == "season" and levels.totals(1.0 * trips.positive).min() < 5
    if look == "season" and trips.variable(name).kind == "number" and len(levels) > (7 if thin_months else 15):
        return curve(trips, name, look, maker)
    block = Block.of_levels(
        name, levels.codes, random=(look == "vessel" and len(levels) > 5) or len(levels) > MOST_FIXED_LEVELS
    )
    return Candidate(name, look, block, levels, blanks=int((levels.codes < 0).sum()), maker=maker)


def curve(trips: Trips, name: str, look: Look, maker: Step | None = None) -> Candidate | None:
    """A number as a smooth term."""
    values = trips.numbers(name)
    codes = _codes_for_unknown(values)
    values = np.where(np.isin(values, codes), np.nan, values)
    known = values[np.isfinite(values)]
    if len(np.unique(known)) < 5 or len(known) < (1 - _MOST_BLANK["curve"]) * len(values):
        return None
    usual = float(f"{np.median(known):.4g}")
    block = Block.of_curve(name, np.where(np.isfinite(values), values, usual))
    year_round = known.min() <= 0.1 * known.max() and round(known.max()) in (12, 52, 53, *range(355, 367))
    shape: Literal["auto", "cyclic"] = "cyclic" if look in ("season", "day") and year_round else "auto"
    return Candidate(name, look, block, None, shape, usual, len(values) - len(known), tuple(map(str, codes)), maker)


def _codes_for_unknown(values: np.ndarray) -> list[int]:
    """Those of the usual codes that lie far outside the other values."""
    rest = values[np.isfinite(values) & ~np.isin(values, contents.CODES_FOR_UNKNOWN)]
    if not len(rest):
        return []
    low, high = rest.min(), rest.max()
    met = [code for code in contents.CODES_FOR_UNKNOWN if (values == code).any()]
    return [code for code in met if code < 0 <= low or not low - (high - low) <= code <= high + (high - low)]


def _repeats_another(column: Profile, earlier: list[Profile], trips: Trips, columns: dict[str, Profile]) -> bool:
    """Whether it is the effort in other units, or a depth again as its logarithm or its square."""
    effort = trips.find(trips.roles.effort or "")
    for other in [*earlier, columns[effort]] if effort else earlier:
        if abs(contents.rank_correlation(column.sample, other.sample)) > 0.93:
            return True
        if other.distinct > 20 and contents.determines(other, column, 1):
            return True
    return False
