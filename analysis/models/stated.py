"""The model and its candidates as a recipe states them, made ready for one table."""

from analysis.errors import InputError, Notice
from analysis.models import prepare
from analysis.models.families import family_of, usable
from analysis.models.spec import TERM_KEYS, Model, Selection
from analysis.trips.trips import Trips


def as_stated(trips: Trips, model: Model, selection: Selection | None) -> tuple[Model, Selection | None, list[Notice]]:
    """In the table's own spelling, with the year first, and without the terms of a part that the family lacks."""
    _ = trips.year
    year = trips.variable(trips.roles.year).name
    spelling: dict[str, object] = {key: prepare.spelled(trips, getattr(model, key)) for key in TERM_KEYS}
    area = trips.variable(model.area).name if model.area else None
    model, notices = usable(model.model_copy(update={**spelling, "area": area}), year)
    if area:
        _require_area_term(trips, model, year, area)
    if selection:
        parts = family_of(model).parts
        candidates: dict[str, object] = {part: prepare.spelled(trips, selection.candidates(part)) for part in parts}
        selection = selection.model_copy(update={"rate": (), "binomial": (), **candidates})
    return model, selection, notices


def _require_area_term(trips: Trips, model: Model, year: str, area: str) -> None:
    """Area weights that the model could not act on would be silently ignored."""
    if model.averaging == "standard":
        if area not in prepare.term_columns(trips, model.terms) or area in (year, *model.continuous, *model.smooth):
            raise InputError(f"Area weights need “{area}” among the terms, as a factor. Add it, or weight by no area.")
    elif {year, area} not in [set(prepare.term_columns(trips, [term])) for term in (*model.rate, *model.binomial)]:
        raise InputError(
            f"Area weights need the fixed interaction {year}:{area} among the terms. Add it, or weight by no area."
        )
