"""Matching the rows of two tables by their key columns."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.basics.grouping import combine
from analysis.readers.table import folded
from analysis.trips.variable import Variable, level_key


@dataclass(frozen=True, eq=False)
class Keys:
    """A code for each row of two tables, the same where the keys are. -1 where any part of the key is blank."""

    own: np.ndarray
    theirs: np.ndarray
    count: int


def match_keys(own: Sequence[Variable], theirs: Sequence[Variable]) -> Keys:
    """The columns go in pairs. All of the files' rows count, filtered or not."""
    columns = [_shared_codes(*pair) for pair in zip(own, theirs, strict=True)]
    key, count = whole_key(columns)
    length = len(own[0].blank)
    return Keys(key[:length], key[length:], count)


def whole_key(columns: Sequence[np.ndarray]) -> tuple[np.ndarray, int]:
    """A code for each combination of some columns' codes, or -1 if any is blank; and how many codes there may be."""
    key, count = combine(columns, len(columns[0]))
    for codes in columns:
        key[codes < 0] = -1
    return key, count


def _without_padding(key: str) -> str:
    """007 and 7.0 as 7. Most keys need no work, and there may be millions."""
    return level_key(key) if key.startswith("0") or "." in key else key


def _shared_codes(own: Variable, theirs: Variable) -> np.ndarray:
    """Codes for one column and then the other. Text matches in any case, and dates match by the day."""
    if own.kind == theirs.kind == "number":
        return pd.factorize(np.concatenate([own.values.to_numpy(), theirs.values.to_numpy()]))[0]
    labels = own.factor.labels, theirs.factor.labels
    keys = [[folded(label) for label in each] for each in labels]
    if not set(keys[1]) <= set(keys[0]):
        # One program may have kept the zeros of 007 and another dropped them. But 007 and 7 may be two things.
        loose = [[_without_padding(key) for key in each] for each in keys]
        if all(len(set(wide)) == len(set(exact)) for wide, exact in zip(loose, keys, strict=True)):
            keys = loose
    known: dict[str, int] = {}
    codes = []
    for variable, each in zip((own, theirs), keys, strict=True):
        places = np.array([known.setdefault(key, len(known)) for key in each], np.intp)
        codes.append(variable.factor.per_row(places, -1))
    return np.concatenate(codes)
