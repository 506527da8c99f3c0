"""Steps with a sensible first guess in every field, so that adding one shows a result at once."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date

from analysis.basics.choices import hint
from analysis.readers.table import folded
from analysis.steps import Step, dates, derived, formulas, levels, outliers, values, vessels
from analysis.steps.expression import quoted, quoted_text
from analysis.steps.expression.clauses import Clause
from analysis.steps.guild import Guild
from analysis.steps.stephens_maccall import StephensMacCall
from analysis.steps.targeting import KeepClusters
from analysis.trips.guess import guess, named_like
from analysis.trips.profile import Profile, Profiles
from analysis.trips.roles import Roles

Fields = dict[str, object]

SEASONS = {str(month): ("Dec-Feb", "Mar-May", "Jun-Aug", "Sep-Nov")[month % 12 // 3] for month in range(1, 13)}
_NAME_OF = {
    "effort_hours": "angler_hours",
    "make_date": "trip_date",
    "date_part": "month",
    "formula": "new_column",
    "by_condition": "class",
    "targeting_clusters": "cluster",
    "polygon_factor": "zone",
}
_EMPTY: Fields = {"groups": {}, "level_numbers": {}, "": ""}  # by picker; any other required field is a list


def fresh_name(name: str, columns: Profiles) -> str:
    """The name, with a number after it if a column has it already."""
    taken = set(map(folded, columns))
    return next(n for n in (name, *(f"{name}_{i}" for i in range(2, len(taken) + 3))) if folded(n) not in taken)


def _first(columns: Profiles, pick: str) -> str:
    """The first column that suits a picker. For levels, text with few of them is preferred."""
    kind = {"number_column": "number", "date_column": "date"}.get(pick)
    fitting = [
        name for name, p in columns.items() if not p.species and (p.kind == kind if kind else 1 < p.distinct <= 50)
    ]
    return min(fitting, key=lambda name: columns[name].kind != "text", default="")


def first_clause(column: Profile) -> Clause:
    """A test that suits a column, and that its filled rows pass."""
    if isinstance(column.low, date):
        return Clause(column.name, ">=", (column.low.isoformat(),))
    if column.low is not None:
        return Clause(column.name, ">=", (column.low,))
    return (
        Clause(column.name, "in", column.levels)
        if 0 < len(column.levels) <= 30
        else Clause(column.name, "not is_blank")
    )


def _without_roles(columns: Profiles, roles: Roles) -> Profiles:
    taken = {roles.year, roles.vessel, roles.effort, roles.x, roles.y, *roles.targets, *roles.species}
    return {name: column for name, column in columns.items() if name not in taken and not column.species} or columns


def _condition(columns: Profiles, roles: Roles) -> Fields:
    others = _without_roles(columns, roles)
    name = _first(others, "column") or next(iter(others), "")
    return {"condition": first_clause(columns[name]).text() if name else "1 == 1"}


def _cases(columns: Profiles, roles: Roles) -> Fields:
    """High and low values of a number; or else one level and the rest."""
    others = _without_roles(columns, roles)
    measured = columns.get(_measurement(columns, roles))
    if measured and measured.values is not None and measured.distinct > 1:
        clause = Clause(measured.name, ">", (float(f"{measured.values.median():.3g}"),))
        return {"cases": [{"condition": clause.text(), "value": '"high"'}], "otherwise": '"low"'}
    for column in others.values():
        if column.levels:
            level = column.levels[0]
            case = {"condition": Clause(column.name, "==", (level,)).text(), "value": quoted_text(level)}
            return {"cases": [case], "otherwise": '"other"'}
    return {"cases": [{**_condition(columns, roles), "value": "1"}], "otherwise": "0"}


def _blanks(columns: Profiles, roles: Roles) -> Fields:
    """The catches that have blanks; or else the first number that has."""
    gappy = [name for name, column in columns.items() if column.blanks and column.kind == "number"]
    catches = [name for name in gappy if name in (*roles.targets, *roles.species)]
    return {"columns": catches or [name for name in gappy if name != roles.year][:1] or roles.targets}


def _trimming(columns: Profiles, roles: Roles) -> Fields:
    return {"column": roles.targets[0], "among": "positive"} if roles.targets else {}


def _clustering(columns: Profiles, roles: Roles) -> Fields:
    """By vessel and month where that is possible, since single trips are often put in the wrong cluster."""
    month = guess("date", columns) or guess("month", columns)
    return {"month": month, "unit": "vessel_month" if month and roles.vessel else "trip"}


def _measurement(columns: Profiles, roles: Roles) -> str:
    """A number worth binning: the anglers, or else one that has many values and no other use."""
    numbers = [column for column in _without_roles(columns, roles).values() if column.kind == "number"]
    ranked = sorted(numbers, key=lambda c: ("depth" not in folded(c.name), c.distinct <= 12, c.whole))
    return guess("anglers", columns) or (ranked[0].name if ranked else "")


# What is likely for each kind of step. A field that comes out empty falls back on its default, or on any column.
_LIKELY: dict[str, Callable[[Profiles, Roles], Fields]] = {
    "keep_values": lambda columns, roles: {"column": guess("area", columns)},
    "keep_range": lambda columns, roles: {"column": roles.year},
    "keep_where": _condition,
    "trim_upper": _trimming,
    "bag_limit": lambda columns, roles: {"column": guess("date", columns), "anglers": guess("anglers", columns)},
    "sum_sets": lambda columns, roles: {
        "trip": named_like("trip", columns)[:1],
        "sum": [*named_like("discards", columns), *named_like("landed", columns)],
    },
    "fill_blanks": _blanks,
    "keep_clusters": _clustering,
    "targeting_clusters": _clustering,
    "map_values": lambda columns, roles: {"column": guess("area", columns)},
    "bin": lambda columns, roles: {"column": _measurement(columns, roles), "quantiles": 4},
    "effort_hours": lambda columns, roles: {
        "column": guess("trip_type", columns),
        "anglers": guess("anglers", columns),
    },
    "formula": lambda columns, roles: {"expression": quoted(name) if (name := _measurement(columns, roles)) else "1"},
    "by_condition": _cases,
    "group_stat": lambda columns, roles: {
        "column": _measurement(columns, roles),
        "by": [roles.vessel] if roles.vessel else [],
    },
    "date_part": lambda columns, roles: {"part": "month"},
    "make_date": lambda columns, roles: {part: guess(part, columns) for part in ("year", "month")},
}


def draft(kind: type[Step], columns: Profiles, roles: Roles, **given: object) -> Step:
    """A step of that kind that works on these columns, with the fields that are `given`."""
    op = kind.model_fields["op"].default
    likely = _LIKELY[op](columns, roles) if op in _LIKELY else {}
    if "column" in given:
        likely.pop("among", None)  # which suits the catch alone
    fields = {name: value for name, value in likely.items() if value} | given
    for name, field in kind.model_fields.items():
        pick = hint(kind, name)["pick"]
        if field.is_required() and name not in fields:
            likeliest = _first(_without_roles(columns, roles), pick) or _first(columns, pick)
            fields[name] = likeliest if pick.endswith("column") else _EMPTY.get(pick, ())
    if fields.get("name") == "":
        fields["name"] = fresh_name(_NAME_OF.get(op) or _derived_name(op, str(fields.get("column", "new"))), columns)
    return adjusted(None, kind.model_validate(fields), columns)


def _derived_name(op: str, column: str) -> str:
    return f"max_{column}" if op == "group_stat" else f"{column}_{'bin' if op == 'bin' else 'group'}"


def adjusted(old: Step | None, new: Step, columns: Profiles) -> Step:
    """After its column is chosen, a step starts from keeping everything, and a default name follows the choices."""
    if isinstance(old, dates.DatePart) and isinstance(new, dates.DatePart) and old.part != new.part:
        named_after_part = new.name.rstrip("_0123456789") == old.part
        return new.changed(name=fresh_name(new.part, columns)) if named_after_part else new
    column, before = getattr(new, "column", ""), getattr(old, "column", None)
    if column == before or column not in columns:
        return new
    if old and before and re.sub(r"_\d+$", "", old.makes) == _derived_name(old.op, before):
        new = new.changed(name=fresh_name(_derived_name(new.op, column), columns))
    if isinstance(new, values.KeepValues) and not new.values:
        return new.changed(values=columns[column].levels)
    if isinstance(new, levels.MapValues) and not new.map:
        return new.changed(map={level: level for level in columns[column].levels})
    if isinstance(new, derived.EffortHours) and not new.hours:
        return new.changed(hours={level: hours for level in columns[column].levels if (hours := usual_hours(level))})
    return new


def usual_hours(trip_type: str) -> float:
    """The red grouper paper's assumptions."""
    spellings = {7.0: ("three", "3/4", "¾", "0.75"), 5.0: ("half", "1/2", "½", "0.5"), 10.0: ("full",)}
    return next((hours for hours, words in spellings.items() if any(word in trip_type.lower() for word in words)), 0.0)


def placed(steps: Sequence[Step], step: Step, roles: Roles | None = None) -> tuple[Step, ...]:
    """With a new step where it belongs.

    A filter goes after the last filter, so that bins are cut on the trips that are kept, and a new column goes last.
    What prepares the table, such as a join, goes before the filters.
    """
    if step.purpose == "column" or step.needs_positions:  # positions may come from any earlier step
        place = len(steps)
    else:
        earlier = [
            place
            for place, each in enumerate(steps)
            if each.purpose == "filter" and (step.selects or not (each.selects or each.needs_positions))
        ]
        place = earlier[-1] + 1 if earlier else 0
    return in_working_order((*steps[:place], step, *steps[place:]), roles)


def in_working_order(steps: Sequence[Step], roles: Roles | None = None) -> tuple[Step, ...]:
    """A step that makes a column moves ahead of the first step that uses it. One that only replaces a column stays.

    With `roles`, a step also counts as using the columns of the roles that it needs, such as the catch.
    """
    waiting, ordered = list(steps), list[Step]()

    def take(step: Step) -> None:
        waiting.pop(next(place for place, each in enumerate(waiting) if each is step))
        for name in (*step.uses, *(step.roles_used(roles) if roles else ())):
            maker = next((each for each in waiting if name in each.adds and name not in each.uses), None)
            if maker and not any(name in done.adds for done in ordered):
                take(maker)
        ordered.append(step)

    while waiting:
        take(waiting[0])
    return tuple(ordered)


def _month(columns: Profiles) -> tuple[str, list[Step]]:
    """A column of months, and the step that makes it from a date if there is none."""
    if (month := guess("month", columns)) or not (dated := guess("date", columns)):
        return month, []
    name = fresh_name("month", columns)
    return name, [dates.DatePart(name=name, column=dated, part="month")]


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
        formulas.Formula(name=percent, expression=f"100 * {quoted(anglers)} / max_anglers"),
        levels.Bin(name=fresh_name("crowding", columns), column=percent, breaks=(50,), labels=("partial", "full")),
    ]
    seasons = levels.MapValues(name=fresh_name("season", columns), column=month, map=dict(SEASONS))
    fleet = anglers and roles.vessel
    return {
        "Seasons from months": [*making, seasons] if month else "a month or date",
        "Vessel size": [*largest, halves("vessel_size", "max_anglers")] if fleet else "vessel and anglers",
        "Percent full": [*largest, *crowding] if fleet else "vessel and anglers",
        "Party size": [halves("party_size", anglers)] if anglers else "anglers",
    }


@dataclass(frozen=True)
class Question:
    """One of the guide's questions about filters."""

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
    year_range = values.KeepRange(column=roles.year)
    asked: list[Question] = []

    def ask(text: str, why: str, answers: dict[str, Sequence[Step]]) -> None:
        asked.append(Question(text, why, answers))

    if roles.year:
        why = "Leave out years when the fleet or the logbook form was still changing."
        ask("Which years?", why, {"Keep a range of years": [year_range]})
    if month:
        ask("Which months?", "Leave out months in which the species is seldom met.", {"Keep some months": months})
    trip_types = keeping(guess("trip_type", columns) or _first(unasked, "column"))
    why = "Leave out kinds of trip that are few, or unlike the rest."
    ask("Which trip types?", why, {"Keep some trip types": trip_types})
    ask("Which areas?", "Leave out areas beyond the stock, or with few trips.", {"Keep some areas": keeping(area)})
    if catch:
        why = "In self-reported data the very largest values are often slips."
        ask("Trim extreme catches?", why, {"Trim the catch": [outliers.TrimUpper(column=catch, among="positive")]})
    if anglers:
        why = "A slip in the number of anglers distorts effort and vessel size."
        ask("Trim extreme parties?", why, {"Trim the anglers": [outliers.TrimUpper(column=anglers)]})
        why = "A trip with few anglers may be the crew fishing alone."
        ask("Drop very small parties?", why, {"Keep larger parties": [values.KeepRange(column=anglers, min=7)]})
    if roles.vessel:
        regular: dict[str, Sequence[Step]] = {
            "Keep regular vessels": [vessels.MinVesselTrips()],
            "Keep vessels that fished for some years": [vessels.MinVesselYears()],
        }
        ask("Drop infrequent vessels?", "Vessels that seldom report add noise.", regular)
    if directed := _directed_answers(columns, roles):
        ask("Which trips could have caught it?", "Trips that had no chance of the species only add zeros.", directed)
    if month:
        dating = [] if guess("date", columns) else [draft(dates.MakeDate, columns, roles)]
        closure = values.DropPeriods(column=guess("date", columns) or dating[0].makes, periods=())
        why = "A zero during a closed season says nothing of abundance."
        ask("Were there closures?", why, {"Drop closed seasons": [*dating, closure]})
    return asked


def _directed_answers(columns: Profiles, roles: Roles) -> dict[str, Sequence[Step]]:
    """The ways to find the trips that were after the target."""
    answers: dict[str, Sequence[Step]] = {}
    if roles.vessel:
        answers["Core vessels, by share of the catch"] = [vessels.CoreVessels()]
        answers["Core vessels, by proportion positive"] = [vessels.VesselPositiveShare()]
    if roles.species or any(profile.species for profile in columns.values()):
        answers["Stephens-MacCall"] = [StephensMacCall()]
        answers["A guild of species"] = [Guild(species=())]
        answers["Clusters of catch composition"] = [draft(KeepClusters, columns, roles)]
    return answers
