"""Collects one column of a text file. Fields are packed into 64-bit integers, which are quick to tell apart."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.readers.cells import COMMA, Cells, spans
from analysis.system.progress import Monitor

LONGEST = 64  # a longer field is kept aside, and packed as a reference
_ASIDE = 0xFF  # opens a reference; UTF-8 never has this byte
_MASKS = [  # by the number of integers in a field, then by its size: the bytes that belong to it
    (np.tri(8 * parts + 1, 8 * parts, -1, np.uint8) * np.uint8(255)).view("<u8") for parts in range(LONGEST // 8 + 1)
]
_ZERO, _MINUS, _POINT, _COMMA = np.frombuffer(b"0-.,", np.uint8)  # as bytes wrap, x - _ZERO < 10 finds digits
_POWERS = np.array([float(10**power) for power in range(LONGEST + 1)])


class Packer:
    """Takes a column's fields block by block, and keeps each distinct field once, with a code for each row."""

    def __init__(self, rows_before: int) -> None:
        self._codes: list[np.ndarray] = [np.zeros(rows_before, np.uint8)]
        self._keys: list[list[np.ndarray]] = [[np.zeros(1, np.uint64)]]
        self._aside: dict[bytes, int] = {}

    def add(self, block: bytes, starts: np.ndarray, sizes: np.ndarray) -> None:
        """Take in this column's fields from a block that is followed by LONGEST spare bytes."""
        longest = int(sizes.max())
        if longest <= 2:
            codes, keys = _distinct_short(block, starts, sizes, longest)
        else:
            keys = list(self._packed(block, starts, sizes, longest).T)
            codes, keys = _runs(keys) or _distinct(keys)
        self._codes.append(codes.astype(np.min_scalar_type(len(keys[0])), copy=False))
        self._keys.append(keys)

    def _packed(self, block: bytes, starts: np.ndarray, sizes: np.ndarray, longest: int) -> np.ndarray:
        """Fields x parts: each field's bytes, eight to an integer, with zeros after its end."""
        references = {}
        if longest > LONGEST:
            for row in np.flatnonzero(sizes > LONGEST).tolist():
                field = block[starts[row] : starts[row] + sizes[row]]
                references[row] = self._aside.setdefault(field, len(self._aside)) << 8 | _ASIDE
            sizes = np.where(sizes > LONGEST, 0, sizes)
        parts = max(1, (int(sizes.max()) + 7) // 8)
        windows = np.ndarray(len(block) - LONGEST, f"V{8 * parts}", block, strides=(1,))
        packed = windows[starts].view("<u8").reshape(-1, parts)
        packed &= _MASKS[parts].take(sizes, axis=0, mode="clip")
        if references:
            packed[list(references), 0] = list(references.values())
        return packed

    def cells(self, monitor: Monitor) -> Cells:
        """The whole column, once every block has been added."""
        codes, keys = self._merged(monitor)
        cells, aside = Cells.blank(codes, len(keys[0])), list(self._aside)
        entries = np.arange(len(keys[0]))
        for span in spans(len(entries), monitor):
            letters = np.stack([part[span] for part in keys], axis=1).astype("<u8", copy=False).view(np.uint8)
            plain = _plain_numbers(letters)
            found = entries[span][plain.places]
            cells.numbers[found], cells.forms[found] = plain.values, plain.forms
            if len(found) < len(letters):
                rest = np.delete(np.arange(len(letters)), plain.places)
                cells.set_words(entries[span][rest], _words(letters[rest], aside))
        return cells

    def _merged(self, monitor: Monitor) -> tuple[np.ndarray, list[np.ndarray]]:
        """Each block was coded by itself; now they get codes in common."""
        parts = [
            np.concatenate([keys[part] if part < len(keys) else np.zeros_like(keys[0]) for keys in self._keys])
            for part in range(max(map(len, self._keys)))
        ]
        common, distinct = _distinct(parts)
        common = common.astype(np.int32, copy=False)
        codes, row, entry = np.empty(sum(map(len, self._codes)), np.int32), 0, 0
        for local, keys in zip(self._codes, self._keys, strict=True):
            monitor.check()
            common[entry : entry + len(keys[0])].take(local, out=codes[row : row + len(local)], mode="clip")
            row, entry = row + len(local), entry + len(keys[0])
        return codes, distinct


def _distinct_short(
    block: bytes, starts: np.ndarray, sizes: np.ndarray, longest: int
) -> tuple[np.ndarray, list[np.ndarray]]:
    """Fields of one or two bytes, as most counts are, need no hash table."""
    data = np.frombuffer(block, np.uint8)
    keys: np.ndarray = data.take(starts) * (sizes > 0)  # an empty field is 0
    if longest == 2:
        keys = (data[1:].take(starts) * (sizes > 1)).astype(np.uint16) << 8 | keys
    keys = keys.astype(np.intp)
    seen = np.zeros(int(keys.max()) + 1, bool)
    seen[keys] = True
    found = np.flatnonzero(seen)
    places = np.empty(len(seen), np.min_scalar_type(len(found)))
    places[found] = np.arange(len(found))
    return places.take(keys), [found.astype(np.uint64)]


def _runs(keys: list[np.ndarray]) -> tuple[np.ndarray, list[np.ndarray]] | None:
    """A trip's rows lie together and repeat its id, year and vessel. Then one key for each run will do."""
    if np.count_nonzero(keys[0][1:200] != keys[0][:-1][:199]) > 100:
        return None
    changes = np.zeros(len(keys[0]), bool)
    changes[0] = True
    for part in keys:
        changes[1:] |= part[1:] != part[:-1]
    if 2 * np.count_nonzero(changes) > len(changes):
        return None
    firsts = np.flatnonzero(changes)
    run, heads = np.cumsum(changes, dtype=np.int32) - 1, [part[firsts] for part in keys]
    if len(np.unique(heads[0][:64])) == len(heads[0][:64]):  # ids, probably
        return run, heads
    codes, distinct = _distinct(heads)
    return codes.take(run), distinct


def _distinct(keys: list[np.ndarray]) -> tuple[np.ndarray, list[np.ndarray]]:
    """A code for each field, and the distinct fields. `keys` has an array for each eight bytes."""
    mixed = _stirred(keys[0])
    for part in keys[1:]:
        mixed = _stirred(mixed ^ part)
    codes, example = _coded(mixed)
    distinct = [part[example] for part in keys]
    # Stirring can be undone, so fields with one hash and the same later parts have the same first part too.
    if all((few.take(codes) == part).all() for few, part in zip(distinct[1:], keys[1:], strict=True)):
        return codes, distinct
    exact, codes = np.unique(np.stack(keys, axis=1), axis=0, return_inverse=True)
    return codes.ravel(), list(exact.T)


def _coded(hashes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A code for each hash, and a position for each code. The top bits pick a slot; pandas sorts out the clashes."""
    bits = min(len(hashes).bit_length() + 1, 22) if len(np.unique(hashes[:256])) > 220 else 13
    slots = (hashes >> np.uint64(64 - bits)).view(np.int64)
    owners = np.full(1 << bits, -1, np.int32)
    owners[slots] = np.arange(len(hashes), dtype=np.int32)
    owner = owners.take(slots)
    clashing = np.flatnonzero(hashes.take(owner) != hashes)
    if len(clashing):
        codes, found = pd.factorize(hashes[clashing])
        others = np.empty(len(found), np.int32)
        others[codes] = clashing
        owner[clashing] = others[codes]
    owning = np.zeros(len(hashes), bool)
    owning[owner] = True
    example = np.flatnonzero(owning)
    places = np.empty(len(hashes), np.int32)
    places[example] = np.arange(len(example), dtype=np.int32)
    return places.take(owner), example


def _stirred(keys: np.ndarray) -> np.ndarray:
    """A hash in which every bit of the key bears on the top bits."""
    keys = keys * np.uint64(0x9E3779B97F4A7C15)
    keys ^= keys >> np.uint64(32)
    return keys


@dataclass(frozen=True, eq=False)
class _PlainNumbers:
    places: np.ndarray  # among the fields
    values: np.ndarray
    forms: np.ndarray  # see cells.py


def _plain_numbers(letters: np.ndarray) -> _PlainNumbers:
    """The fields that are digits with at most a minus and one decimal mark. `letters` is fields x bytes."""
    first = letters[:, 0]
    rows = np.flatnonzero((first - _ZERO < 10) | (first == _MINUS))
    if letters.shape[1] >= 16:  # long ids are many, and are ruled out quickly
        rows = rows[(letters[rows, 15] == 0) | (letters[rows, :16].min(axis=1, initial=255) < _ZERO)]
    text = np.ascontiguousarray(letters[rows].T)  # bytes x fields
    digit, mark, minus = text - _ZERO < 10, (text == _POINT) | (text == _COMMA), text[0] == _MINUS
    digits, marks, size = (found.sum(axis=0, dtype=np.int8) for found in (digit, mark, text != 0))

    # Read the digits from left to right as one whole number, and count those after the mark.
    value, decimals, after = np.zeros(len(rows)), np.zeros(len(rows), np.int8), np.zeros(len(rows), bool)
    for place in range(int(size.max(initial=0))):
        value = np.where(digit[place], value * 10 + (text[place] - _ZERO), value)
        decimals += after & digit[place]
        after |= mark[place]
    value = np.where(minus, -value, value) / _POWERS[decimals]  # exact up to 15 digits

    whole = digits - decimals
    plain = (digits + marks + minus == size) & (marks == (decimals > 0)) & (whole >= 1) & (whole <= 15)
    plain &= (whole == 1) | (np.where(minus, text[1], text[0]) != _ZERO)  # 007 is an id
    plain &= ~((text[:-1] == 0) & (text[1:] != 0)).any(axis=0)  # no zero byte within it
    long = np.flatnonzero(plain & (digits > 15))
    if len(long):
        spelled = letters[rows[long]]
        spelled[spelled == _COMMA] = _POINT
        value[long] = spelled.view(f"S{letters.shape[1]}").ravel().astype(np.float64)
    forms = np.where((text == _COMMA).any(axis=0), decimals + COMMA, decimals)
    return _PlainNumbers(rows[plain], value[plain], forms[plain])


def _words(letters: np.ndarray, aside: list[bytes]) -> list[str]:
    """The text of fields that are no plain numbers. `letters` is fields x bytes."""
    fields = letters.view(f"S{letters.shape[1]}").ravel().tolist()
    for row in np.flatnonzero(letters[:, 0] == _ASIDE).tolist():
        fields[row] = aside[int.from_bytes(fields[row][1:], "little")]
    # No carriage return is left in the text, so it can part the fields while all are decoded at once.
    return b"\r".join(fields).decode("utf-8", "replace").replace('""', '"').split("\r")
