"""Choosing the terms that matter, on the screen: forward, then a look back at each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from analysis.basics.grouping import combine
from analysis.suggest.candidates import Candidate
from analysis.suggest.screening import Screen
from analysis.system.progress import Monitor

CLEAR = 3.0  # a gain in log-likelihood that chance gives a useless term about once in a hundred times
_EXPECTED = 1.5  # enough for a vessel or an area, which nearly always matter
_LEAST_EXPLAINED = 0.01  # of a part's deviance; a term must do this much, or else
_LEAST_SHIFT = 0.025  # move some year by this much
_MOST_BLUR = 3.0  # a term that widens the years' errors more than this cannot be told from the year
_MOST_TERMS = 8
_DRIFT = 1.3  # standard errors by which fixed and random vessels must differ in trend


@dataclass(frozen=True, eq=False)
class Chosen:
    candidate: Candidate
    explained: float  # of the deviance of the part that it helps most, given all the other terms
    shift: float  # the most that it moves a year
    presence_gain: float


@dataclass(frozen=True, eq=False)
class Selection:
    screen: Screen
    chosen: tuple[Chosen, ...]
    gains: dict[str, float]  # of the candidates that were left out
    confounded: tuple[str, ...]  # those that cannot be told from the year


def matters(wider: Screen, narrower: Screen) -> bool:
    """With many trips, a clear effect may still be too small to be worth a term."""
    return wider.explained_beyond(narrower) >= _LEAST_EXPLAINED or wider.shift_from(narrower) >= _LEAST_SHIFT


def select(screen: Screen, candidates: Sequence[Candidate], monitor: Monitor) -> Selection:
    """A term's gain mostly falls as others enter, so only the leader is tried again at each turn."""
    by_name = {candidate.name: candidate for candidate in candidates}
    gains = dict.fromkeys(by_name, np.inf)
    fresh: set[str] = set()  # those whose gain is for the screen as it stands
    entered: list[str] = []
    passed_over: dict[str, float] = {}
    confounded: list[str] = []
    while gains and len(entered) < _MOST_TERMS:
        monitor.check()
        name = max(gains, key=lambda name: gains[name] - _bar(by_name[name]))
        if name in fresh and gains[name] < _bar(by_name[name]):
            name = next((other for other in gains if other not in fresh), "")  # one term may have hidden another
            if not name:
                break
        if name not in fresh:
            gains[name] = sum(screen.gains(by_name[name].block))
            fresh.add(name)
            continue
        gain, wider = gains.pop(name), screen.adding(by_name[name].block)
        if wider.blur_beyond(screen) > _MOST_BLUR and not _is_fleet(by_name[name]):
            confounded.append(name)
        elif matters(wider, screen) or _is_fleet(by_name[name]):
            screen, fresh = wider, set()
            entered.append(name)
        else:
            passed_over[name] = min(gain, CLEAR)
    screen, chosen = _looked_back(screen, [by_name[name] for name in entered], monitor)
    dropped = dict.fromkeys(set(entered) - {each.candidate.name for each in chosen}, 0.0)
    left = {**gains, **passed_over, **dropped}
    return Selection(screen, chosen, {name: left[name] for name in by_name if name in left}, tuple(confounded))


def _is_fleet(candidate: Candidate) -> bool:
    return candidate.look == "vessel" and candidate.block.random


def _bar(candidate: Candidate) -> float:
    return _EXPECTED if candidate.look in ("vessel", "area") else CLEAR


def _looked_back(screen: Screen, entered: list[Candidate], monitor: Monitor) -> tuple[Screen, tuple[Chosen, ...]]:
    """Without the terms that later ones made needless, as months do seasons."""
    chosen = []
    for candidate in entered:
        monitor.check()
        narrower = screen.without(candidate.name)
        gains = narrower.gains(candidate.block)
        others = [other for other in entered if any(block.name == other.name for block in narrower.terms)]
        if sum(gains) < _bar(candidate) or any(_nested(candidate, other) for other in others):
            screen = narrower
        else:
            chosen.append(
                Chosen(candidate, screen.explained_beyond(narrower), screen.shift_from(narrower), sum(gains[1:]))
            )
    return screen, tuple(chosen)


def _nested(coarse: Candidate, fine: Candidate) -> bool:
    """Whether a fixed factor's levels each lie within one level of the other, which then says nothing more."""
    if coarse.levels is None or fine.levels is None or fine.block.random:
        return False
    rows = len(fine.levels.codes)
    return combine([coarse.levels.codes, fine.levels.codes], rows)[1] == combine([fine.levels.codes], rows)[1]


def fleet_drifts(screen: Screen, vessel: Candidate) -> bool:
    """Whether newer vessels differ from older ones, which a random term would partly credit to the years.

    This is Hausman's (1978) test, on the index's trend: fixed effects are right either way, but less precise.
    """
    as_fixed = screen.without(vessel.name).adding(replace(vessel.block, random=False))
    if as_fixed.blur_beyond(screen) > 2:
        return False
    (fixed, fixed_covariance), (random, random_covariance) = as_fixed.log_index(), screen.log_index()
    trend = np.linspace(-1, 1, len(fixed))
    spread = trend @ (fixed_covariance - random_covariance) @ trend
    differs = abs(trend @ (fixed - random)) > _DRIFT * np.sqrt(max(spread, 1e-12))
    return bool(differs and as_fixed.shift_from(screen) > _LEAST_SHIFT)
