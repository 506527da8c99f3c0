"""How well a column suits each role by itself: 0 for not at all, up to about 10."""

from collections.abc import Callable, Mapping

from analysis.trips import contents
from analysis.trips.catches import catch_rank
from analysis.trips.efforts import effort_rank, numbers_operations
from analysis.trips.headings import heading_of
from analysis.trips.looks import own_look
from analysis.trips.profile import Profile
from analysis.trips.species_names import species_rank
from analysis.trips.vessels import vessel_rank
from analysis.trips.years import year_rank


def best_first(scores: Mapping[str, float]) -> list[str]:
    """The names with a score, the best first; of equals, the one further left in the file."""
    return sorted((name for name in scores if scores[name] > 0), key=lambda name: -scores[name])


def less_for_blanks(score: float, column: Profile) -> float:
    """Of two like columns, the one with fewer blanks is the better."""
    return score * (1 - 0.6 * column.blanks / max(column.rows, 1)) if column.filled else 0


def _named(
    kinds: tuple[str, ...], meaning: str, *beside: str, never: tuple[str, ...] = ()
) -> Callable[[Profile], float]:
    """A rank for a role that the heading settles: higher where it says nothing else, but for the words `beside`."""

    def rank(column: Profile) -> float:
        heading = heading_of(column.name)
        if column.kind not in kinds or not heading.says(meaning) or heading.says(*never):
            return 0
        return 10 if heading.says_only(meaning, *beside) else 5

    return rank


def _date_rank(column: Profile) -> float:
    heading = heading_of(column.name)
    if column.kind != "date" or year_rank(column) <= 1:
        return 0
    return 5 + 4 * heading.says_only("date") + 2 * heading.says("start")


def _month_rank(column: Profile) -> float:
    months = column.within(1, 12) or (column.kind == "text" and column.distinct <= 12)
    return _named(("number", "text"), "month", never=("measure", "length"))(column) if months else 0


def _area_rank(column: Profile) -> float:
    return _named(("number", "text"), "area", "id")(column) if own_look(column) == "area" else 0


def _trip_type_rank(column: Profile) -> float:
    heading = heading_of(column.name)
    if column.kind == "date" or column.distinct > 30:
        return 0
    if heading.text.removeprefix("trip ") in ("type", "duration", "length"):
        return 10
    return 5 if "mode" in heading.words or (heading.says("kind") and heading.says("trip")) else 0


def _gear_rank(column: Profile) -> float:
    named = {"gear", "metier", "arte", "engin", "petrecho"} & set(heading_of(column.name).words)
    return 10 if named and own_look(column) == "code" else 0


def _trip_rank(column: Profile) -> float:
    heading = heading_of(column.name)
    if not contents.is_label(column):
        return 0
    if numbers_operations(heading):
        return 10
    if heading.says("id") and (heading.says("trip") or heading.has("survey", "log", "logbook", "doc", "ticket")):
        return 6
    bare_id = heading.says("id") and heading.says_only("id", "count") and not heading.has("name")
    return 5 if bare_id and not contents.is_flag(column) else 0


def _worded(kind: str, *words: str) -> Callable[[Profile], float]:
    """A rank for a role whose heading has a word that starts with one of these."""
    return lambda column: float(column.kind == kind and any(w.startswith(words) for w in heading_of(column.name).words))


RANKS: dict[str, Callable[[Profile], float]] = {
    "year": year_rank,
    "month": _month_rank,
    "date": _date_rank,
    "vessel": vessel_rank,
    "effort": effort_rank,
    "anglers": _named(("number",), "people", "count", "other", never=("duration", "time", "days", "id", "operations")),
    "catch": catch_rank,
    "species": species_rank,
    "trip": _trip_rank,
    "area": _area_rank,
    "trip_type": _trip_type_rank,
    "gear": _gear_rank,
    "discards": _worded("number", "discard", "releas", "bait", "bycatch", "descart", "rejet", "rejei"),
    "landed": _worded("number", "kept", "landed", "landings", "retained", "lb", "desembar", "debarq"),
    "departure": _named(("date",), "start", "date"),
    "landing": _worded("date", "land", "end", "return", "unload", "arriv", "arrib", "llegada", "retour", "chegada"),
}
