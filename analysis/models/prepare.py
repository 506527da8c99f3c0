"""The last step, `incomplete`, and the checks that trips must pass before any fit."""

from collections.abc import Iterable

import numpy as np

from analysis.basics.wording import counted, listed
from analysis.errors import InputError, Notice, Remedy
from analysis.models.covariate import Covariate
from analysis.models.latent.smooths import BASIS_SIZE
from analysis.models.sample import Sample, split_term
from analysis.models.spec import Curve, Model
from analysis.trips.trips import Trips
from analysis.trips.variable import label_of


def term_columns(trips: Trips, terms: Iterable[str]) -> tuple[str, ...]:
    """The columns that the terms name, in the table's own spelling."""
    names = (trips.variable(name).name for term in terms for name in split_term(term, trips.find))
    return tuple(dict.fromkeys(_year_for_its_copy(trips, name) for name in names))


def _year_for_its_copy(trips: Trips, name: str) -> str:
    """A file may hold the year twice, as yr and year. A term that names either is the year."""
    year = trips.find(trips.roles.year)
    if year and name != year and trips.variables[name].values.equals(trips.variables[year].values):
        return year
    return name


def spelled(trips: Trips, terms: Iterable[str]) -> tuple[str, ...]:
    """Terms in the table's own spelling, each once whatever the order of its columns."""
    distinct: dict[frozenset[str], str] = {}
    for term in terms:
        names = term_columns(trips, [term])
        distinct.setdefault(frozenset(names), ":".join(names))
    return tuple(distinct.values())


def set_aside_incomplete(trips: Trips, columns: Iterable[str]) -> tuple[Trips, tuple[Notice, ...]]:
    """The trips with no blank in a role or in `columns`, and a warning that counts the rest."""
    roles = trips.roles
    if (trips.catch < 0).any():
        row = int(np.argmax(trips.catch < 0))
        name = next(name for name in roles.targets if trips.numbers(name)[row] < 0)
        raise InputError(
            f"Column “{name}” has a negative catch, {label_of(float(trips.catch[row]))}, in {trips.locate(row)} "
            f"({counted((trips.catch < 0).sum(), 'trip')} in all). If it is a code for “unknown”, filter it out.",
            Remedy("Drop trips with a negative catch", "drop_negative", (name,)),
        )
    reasons = {f"a blank in “{roles.year}”": trips.year.codes < 0}
    for name in dict.fromkeys([*roles.targets, *filter(None, [roles.effort]), *columns]):
        if trips.find(name) != trips.find(roles.year):
            reasons[f"a blank in “{name}”"] = trips.blank(name)
    reasons[f"“{roles.effort}” of zero or less"] = trips.effort <= 0
    gone = np.any(list(reasons.values()), axis=0)
    if not gone.any():
        return trips, ()
    causes = listed(f"{rows.sum():,} with {reason}" for reason, rows in reasons.items() if rows.any())
    if gone.all():
        raise InputError(
            f"No trip of {trips.source} is complete: {causes}. Leave that column out, or correct the file."
        )
    return trips.keep(~gone), (Notice(f"Set aside {counted(gone.sum(), 'incomplete trip')}: {causes}."),)


def require_whole_numbers(trips: Trips) -> None:
    """Refuse weights or rates, which a count family cannot take."""
    fractional = trips.catch != np.round(trips.catch)
    if fractional.any():
        row = int(fractional.argmax())
        raise InputError(
            f"A count family needs whole numbers, but “{trips.roles.target_name}” has {trips.catch[row]:g} in "
            f"{trips.locate(row)}. For weights or rates use a delta family or Tweedie.",
            Remedy("Use delta-lognormal", "family", ("delta_lognormal",)),
            Remedy("Use Tweedie", "family", ("tweedie",)),
        )


def _covariate(trips: Trips, name: str, curve: Curve, model: Model) -> Covariate:
    values = trips.numbers(name)
    size = {trips.find(each): size for each, size in model.basis_size.items()}.get(name, BASIS_SIZE)
    if curve == "auto":
        return Covariate.smooth(values, size)
    if curve == "cyclic":
        period = {trips.find(each): period for each, period in model.period.items()}.get(name)
        return Covariate.cyclic(name, values, size, period)
    return Covariate.of(values, curve)


def make_sample(trips: Trips, columns: Iterable[str], model: Model) -> Sample:
    """`trips` are complete in `columns`."""
    roles = trips.roles
    if not trips.positive.any():
        raise InputError(f"No trip that is left caught “{roles.target_name}”. Check the target and the filters.")
    year = trips.variable(roles.year).name
    curves: dict[str | None, Curve] = dict.fromkeys(map(trips.find, model.continuous), 1)
    curves |= {trips.find(name): curve for name, curve in model.smooth.items()}
    if year in curves:
        raise InputError(f"“{year}” is always a factor. Take it out of the continuous terms.")
    factors, covariates = {year: trips.year}, {}
    for name in columns:
        if name in map(trips.find, roles.targets):
            raise InputError(
                f"“{name}” is the catch, so it cannot be a term.", Remedy("Leave it out", "drop_term", (name,))
            )
        if name in curves:
            covariates[name] = _covariate(trips, name, curves[name], model)
        elif name != year:
            factors[name] = trips.factor(name).present()
    vessel_name, vessel = "", None
    if roles.vessel:
        vessel_name, vessel = trips.variable(roles.vessel).name, trips.vessel.present()
    weight, rows = np.ones(len(trips)), np.arange(len(trips))
    return Sample(
        year, factors, covariates, trips.catch, trips.effort, weight, rows, trips.periods, vessel_name, vessel
    )
