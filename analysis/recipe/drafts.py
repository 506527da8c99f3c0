"""Steps with a sensible first guess in every field, so that adding one shows a result at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from analysis.basics.choices import hint
from analysis.readers.table import folded
from analysis.steps import Step, dates, derived, levels, outliers, values, vessels
from analysis.steps.expression import quoted
from analysis.steps.guild import Guild
from analysis.steps.stephens_maccall import StephensMacCall
from analysis.trips.guess import Profiles, guess, named_like
from analysis.trips.roles import Roles

_SEASONS = {str(month): ("Dec-Feb", "Mar-May", "Jun-Aug", "Sep-Nov")[month % 12 // 3] for month in range(1, 13)}
_ROLE_OF = {
    "effort_hours": "trip_type",
    "map_values": "area",
    "keep_values": "area",
    "bin": "anglers",
    "group_stat": "anglers",
    "bag_limit": "date",
}
_NAME_OF = {"effort_hours": "angler_hours", "make_date": "trip_date", "date_part": "month", "formula": "new_column"}


def fresh_name(name: str, columns: Profiles) -> str:
    taken = set(map(folded, columns))
    return next(n for n in (name, *(f"{name}_{i}" for i in range(2, len(taken) + 3))) if folded(n) not in taken)


def _first(columns: Profiles, pick: str) -> str:
    kind = {"number_column": "number", "date_column": "date"}.get(pick)
    fitting = [
        name for name, p in columns.items() if not p.species and (p.kind == kind if kind else 1 < p.distinct <= 50)
    ]
    return (sorted(fitting, key=lambda name: columns[name].kind != "text") or [""])[0]


def draft(kind: type[Step], columns: Profiles, roles: Roles, **given: Any) -> Step:
    op = kind.model_fields["op"].default
    likely: dict[str, Any] = {
        "column": roles.year
        if op == "keep_range"
        else roles.targets[0]
        if op == "trim_upper" and roles.targets
        else guess(_ROLE_OF[op], columns)
        if op in _ROLE_OF
        else "",
        "by": [roles.vessel] if roles.vessel and op == "group_stat" else [],
        "trip": named_like("trip", columns)[:1],
        "sum": [*named_like("discards", columns), *named_like("landed", columns)],
        "quantiles": 4,
        "among": "positive" if roles.targets and "column" not in given else "all",
        "part": "month",
        "expression": quoted(_first(columns, "number_column") or "1"),
        **{role: guess(role, columns) for role in ("anglers", "year", "month")},
    }
    fields: dict[str, Any] = {}
    for name, field in kind.model_fields.items():
        pick = hint(kind, name)["pick"]
        if likely.get(name):
            fields[name] = likely[name]
        elif field.is_required():
            fields[name] = (
                _first(columns, pick)
                if pick.endswith("column")
                else {}
                if pick in ("groups", "level_numbers")
                else ""
                if name == "name"
                else ()
            )
    fields |= given
    if "name" in fields and not fields["name"]:
        fields["name"] = fresh_name(_NAME_OF.get(op) or _derived_name(op, fields["column"]), columns)
    return adjusted(None, kind(**fields), columns)


def _derived_name(op: str, column: str) -> str:
    return f"max_{column}" if op == "group_stat" else f"{column}_{'bin' if op == 'bin' else 'group'}"


def adjusted(old: Step | None, new: Step, columns: Profiles) -> Step:
    """After its column is chosen, a step starts from keeping everything, and a default name follows the column."""
    column, before = getattr(new, "column", ""), getattr(old, "column", None)
    if column == before or column not in columns:
        return new
    if old and before and old.makes == _derived_name(old.op, before):
        new = new.changed(name=fresh_name(_derived_name(new.op, column), columns))
    if isinstance(new, values.KeepValues) and not new.values:
        return new.changed(values=columns[column].levels)
    if isinstance(new, levels.MapValues) and not new.map:
        return new.changed(map={level: level for level in columns[column].levels})
    if isinstance(new, derived.EffortHours) and not new.hours:
        return new.changed(hours={level: hours for level in columns[column].levels if (hours := _usual_hours(level))})
    return new


def _usual_hours(trip_type: str) -> float:
    """The red grouper paper's assumptions."""
    spellings = {7.0: ("three", "3/4", "¾", "0.75"), 5.0: ("half", "1/2", "½", "0.5"), 10.0: ("full",)}
    return next((hours for hours, words in spellings.items() if any(word in trip_type.lower() for word in words)), 0.0)


def placed(steps: Sequence[Step], step: Step) -> tuple[Step, ...]:
    """A filter goes after the last filter, so that bins are cut on the trips that are kept. A new column goes last."""
    filters = [place for place, each in enumerate(steps) if each.purpose == "filter"]
    place = len(steps) if step.purpose == "column" else 0 if step.op == "sum_sets" or not filters else filters[-1] + 1
    return in_working_order((*steps[:place], step, *steps[place:]))


def in_working_order(steps: Sequence[Step]) -> tuple[Step, ...]:
    """A step that makes a column moves ahead of the first step that uses it. One that only replaces a column stays."""
    waiting, ordered = list(steps), list[Step]()

    def take(step: Step) -> None:
        waiting.pop(next(place for place, each in enumerate(waiting) if each is step))
        for name in step.uses:
            maker = next((each for each in waiting if each.makes == name and name not in each.uses), None)
            if maker and not any(done.makes == name for done in ordered):
                take(maker)
        ordered.append(step)

    while waiting:
        take(waiting[0])
    return tuple(ordered)


def _month(columns: Profiles) -> tuple[str, list[Step]]:
    """A column of months, and the step that makes it from a date if there is none."""
    if (month := guess("month", columns)) or not (date := guess("date", columns)):
        return month, []
    name = fresh_name("month", columns)
    return name, [dates.DatePart(name=name, column=date, part="month")]


def ready_factors(columns: Profiles, roles: Roles) -> dict[str, list[Step] | str]:
    """The usual factors of a headboat index: the steps of each, or what it lacks."""
    (month, making), anglers = _month(columns), guess("anglers", columns)
    largest = (
        []
        if "max_anglers" in columns
        else [derived.GroupStat(name="max_anglers", column=anglers, by=(roles.vessel or "",))]
    )
    percent = fresh_name("percent_full", columns)

    def halves(name: str, column: str) -> Step:
        return levels.Bin(name=fresh_name(name, columns), column=column, quantiles=2, labels=("small", "large"))

    crowding = [
        derived.Formula(name=percent, expression=f"100 * {quoted(anglers)} / max_anglers"),
        levels.Bin(name=fresh_name("crowding", columns), column=percent, breaks=(50,), labels=("partial", "full")),
    ]
    seasons = levels.MapValues(name=fresh_name("season", columns), column=month, map=dict(_SEASONS))
    fleet = anglers and roles.vessel
    return {
        "Seasons from months": [*making, seasons] if month else "a month or date",
        "Vessel size": [*largest, halves("vessel_size", "max_anglers")] if fleet else "vessel and anglers",
        "Percent full": [*largest, *crowding] if fleet else "vessel and anglers",
        "Party size": [halves("party_size", anglers)] if anglers else "anglers",
    }


@dataclass(frozen=True)
class Question:
    text: str
    why: str
    answers: dict[str, Sequence[Step]]  # the steps that each answer adds, the filter last


def questions(columns: Profiles, roles: Roles) -> list[Question]:
    """Those of the cobia paper that these columns can answer."""
    (month, making), anglers, catch = _month(columns), guess("anglers", columns), (roles.targets or ("",))[0]

    def keeping(column: str) -> list[Step]:
        return [draft(values.KeepValues, columns, roles, **({"column": column} if column else {}))]

    area = guess("area", columns)
    unasked = {name: profile for name, profile in columns.items() if name not in (area, month, roles.year)}
    months = [*making, values.KeepValues(column=month, values=tuple(range(1, 13)))] if making else keeping(month)
    directed: dict[str, Sequence[Step]] = {}
    if roles.vessel:
        directed |= {
            "Core vessels, by share of the catch": [vessels.CoreVessels()],
            "Core vessels, by proportion positive": [vessels.VesselPositiveShare()],
        }
    if roles.species or any(profile.species for profile in columns.values()):
        directed |= {"Stephens-MacCall": [StephensMacCall()], "A guild of species": [Guild(species=())]}
    dating = [] if guess("date", columns) else [draft(dates.MakeDate, columns, roles)]
    closure = values.DropPeriods(column=guess("date", columns) or dating[0].makes, periods=())
    asked = [
        (
            roles.year,
            "Which years?",
            "Leave out years when the fleet or the logbook form was still changing.",
            {"Keep a range of years": [values.KeepRange(column=roles.year)]},
        ),
        (month, "Which months?", "Leave out months in which the species is seldom met.", {"Keep some months": months}),
        (
            True,
            "Which trip types?",
            "Leave out kinds of trip that are few, or unlike the rest.",
            {"Keep some trip types": keeping(guess("trip_type", columns) or _first(unasked, "column"))},
        ),
        (
            True,
            "Which areas?",
            "Leave out areas beyond the stock, or with few trips.",
            {"Keep some areas": keeping(area)},
        ),
        (
            catch,
            "Trim extreme catches?",
            "In self-reported data the very largest values are often slips.",
            {"Trim the catch": [outliers.TrimUpper(column=catch, among="positive")]},
        ),
        (
            anglers,
            "Trim extreme parties?",
            "A slip in the number of anglers distorts effort and vessel size.",
            {"Trim the anglers": [outliers.TrimUpper(column=anglers)]},
        ),
        (
            anglers,
            "Drop very small parties?",
            "A trip with few anglers may be the crew fishing alone.",
            {"Keep larger parties": [values.KeepRange(column=anglers, min=7)]},
        ),
        (
            roles.vessel,
            "Drop infrequent vessels?",
            "Vessels that seldom report add noise.",
            {"Keep regular vessels": [vessels.MinVesselTrips()]},
        ),
        (
            directed,
            "Which trips could have caught it?",
            "Trips that had no chance of the species only add zeros.",
            directed,
        ),
        (
            month,
            "Were there closures?",
            "A zero during a closed season says nothing of abundance.",
            {"Drop closed seasons": [*dating, closure]},
        ),
    ]
    return [Question(text, why, dict(answers)) for possible, text, why, answers in asked if possible]  # type: ignore[call-overload]
