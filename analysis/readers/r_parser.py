"""Parses what R's saveRDS and save write (“Serialization Formats” in the manual R Internals).

Vectors and lists are kept. Functions, environments and compiled code, which a fitted model brings along, are stepped
over: nothing in a file is ever constructed or run.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntEnum
from functools import partial

import numpy as np

from analysis.readers import limits
from analysis.readers.r_stream import Strings, open_stream
from analysis.system.progress import Monitor


class Type(IntEnum):
    """R's own numbers for the kinds of item."""

    SYMBOL = 1
    PAIRS = 2
    FUNCTION = 3
    ENVIRONMENT = 4
    PROMISE = 5
    CALL = 6
    SPECIAL = 7
    BUILTIN = 8
    STRING = 9
    LOGICAL = 10
    INTEGER = 13
    REAL = 14
    COMPLEX = 15
    CHARACTER = 16
    DOTS = 17
    LIST = 19
    EXPRESSION = 20
    BYTECODE = 21
    POINTER = 22
    WEAK_REFERENCE = 23
    RAW = 24
    S4 = 25
    COMPACT = 238  # ALTREP: a vector stored in some shorter way
    PAIRS_WITH_ATTRIBUTES = 239
    CALL_WITH_ATTRIBUTES = 240
    BASE_ENVIRONMENT = 241
    EMPTY_ENVIRONMENT = 242
    REPEATED_CODE = 243
    SHARED_CODE = 244
    PERSISTENT = 247
    PACKAGE = 248
    NAMESPACE = 249
    BASE_NAMESPACE = 250
    MISSING_ARGUMENT = 251
    UNBOUND = 252
    GLOBAL_ENVIRONMENT = 253
    NULL = 254
    REFERENCE = 255


_HAS_ATTRIBUTES, _HAS_TAG = 1 << 9, 1 << 10
_CHAINS = (Type.PAIRS, Type.FUNCTION, Type.PROMISE, Type.CALL, Type.DOTS)
_CODE_WITH_ATTRIBUTES = (Type.PAIRS_WITH_ATTRIBUTES, Type.CALL_WITH_ATTRIBUTES)
_CODE_CHAINS = (Type.PAIRS, Type.CALL, Type.SHARED_CODE, *_CODE_WITH_ATTRIBUTES)
_INTEGER_NA = -(2**31)


@dataclass(eq=False, slots=True)
class RObject:
    """A vector has `stored` numbers or `strings`; a list has `items`; a chain of pairs has `items` and their `tags`."""

    type: Type
    stored: np.ndarray | range = range(0)
    strings: Strings | None = None
    items: list["RObject"] = field(default_factory=list)
    tags: list["RObject"] = field(default_factory=list)
    attached: list["RObject"] = field(default_factory=list)  # the chain of its attributes, if it has any

    @property
    def length(self) -> int:
        if self.strings:
            return len(self.strings.codes)
        return len(self.stored) or len(self.items)

    def numbers(self) -> np.ndarray:
        """As floats, with NaN for NA."""
        if isinstance(self.stored, range):
            return np.arange(self.stored.start, self.stored.stop, self.stored.step, dtype=np.float64)
        with np.errstate(invalid="ignore"):  # R's NA is a signalling NaN, which would make arithmetic warn
            numbers = self.stored.astype(np.float64)
            blank = np.isnan(numbers) if self.stored.dtype.kind == "f" else self.stored == _INTEGER_NA
        numbers[blank] = np.nan
        return numbers

    def texts(self) -> list[str]:
        """The strings of a character vector or a symbol, with "" for NA. Any other object has none."""
        if not self.strings:
            return []
        return [self.strings.words[code] for code in self.strings.codes.tolist()]

    def by_tag(self) -> dict[str, "RObject"]:
        """The items of a chain of pairs."""
        return {"".join(tag.texts()): item for tag, item in zip(self.tags, self.items, strict=False)}

    def attribute(self, name: str) -> "RObject":
        """NULL if there is none of that name."""
        return self.attached[0].by_tag().get(name, NULL) if self.attached else NULL

    def by_name(self) -> dict[str, "RObject"]:
        """The items of a named list."""
        return dict(zip(self.attribute("names").texts(), self.items, strict=False))

    @property
    def classes(self) -> list[str]:
        return self.attribute("class").texts()


NULL = RObject(Type.NULL)


def parse(content: bytes, encoding: str | None, monitor: Monitor) -> RObject:
    """The one object in an unpacked file. That of a workspace is a chain of pairs, tagged with the objects' names."""
    return _Parser(content, encoding, monitor).parse()


class _Parser:
    """Items nest deeper than Python may recurse, as in a long formula. So what is left to read is kept on a stack.

    Each method that reads an item adds it to the list `into`.
    """

    def __init__(self, content: bytes, encoding: str | None, monitor: Monitor) -> None:
        self._stream, self._monitor = open_stream(content, encoding, monitor), monitor
        self._steps: list[Callable[[], object]] = []
        self._referable: list[RObject] = []  # symbols and environments are written once, and later by their number

    def parse(self) -> RObject:
        found: list[RObject] = []
        self._item(found)
        while self._steps:
            self._monitor.check()
            self._steps.pop()()
        return found[0]

    def _next(self, *steps: Callable[[], object]) -> None:
        """Have these done, in order, before anything that is already waiting."""
        self._steps.extend(reversed(steps))

    def _repeat(self, step: Callable[[], object], times: int) -> None:
        if times > 0:
            self._next(step, partial(self._repeat, step, times - 1))

    def _skip(self) -> None:
        self._item([])

    def _item(self, into: list[RObject], flags: int | None = None) -> None:
        if flags is None:
            flags = self._stream.integer()
        kind = Type(flags & 0xFF)
        if kind == Type.REFERENCE:
            into.append(self._referable[(flags >> 8 or self._stream.integer()) - 1])
            return
        item = RObject(kind)
        into.append(item)
        if kind in _CHAINS:
            self._pair(item, flags)
        elif kind == Type.COMPACT:
            self._next(partial(self._repeat, partial(self._item, item.items), 3), partial(_expand, item, self._monitor))
        elif kind == Type.ENVIRONMENT:
            self._referable.append(item)
            self._stream.integer()  # whether it is locked
            self._repeat(self._skip, 4)  # its parent, its frame, its table and its attributes
        else:
            if flags & _HAS_ATTRIBUTES:  # they follow the contents, which go on the stack above them
                self._next(partial(self._item, item.attached))
            self._contents(item)

    def _contents(self, item: RObject) -> None:
        stream = self._stream
        match item.type:
            case Type.LOGICAL | Type.INTEGER:
                item.stored = stream.integers(stream.length())
            case Type.REAL:
                item.stored = stream.reals(stream.length())
            case Type.CHARACTER:
                item.strings = stream.strings(stream.length())
            case Type.LIST | Type.EXPRESSION:
                self._repeat(partial(self._item, item.items), stream.length())
            case Type.SYMBOL:
                item.strings = stream.strings(1)
                self._referable.append(item)
            case Type.COMPLEX:
                stream.reals(2 * stream.length())
            case Type.RAW:
                stream.skip_raw(stream.length())
            case Type.STRING | Type.SPECIAL | Type.BUILTIN:
                stream.string_bytes()
            case Type.PERSISTENT | Type.PACKAGE | Type.NAMESPACE:
                stream.integer()
                stream.strings(stream.integer())
                self._referable.append(item)
            case Type.POINTER:
                self._referable.append(item)
                self._repeat(self._skip, 2)
            case Type.WEAK_REFERENCE:
                self._referable.append(item)
            case Type.BYTECODE:
                stream.integer()  # how many pieces of code are shared
                self._bytecode()

    def _pair(self, chain: RObject, flags: int) -> None:
        """One link of a chain: its attributes and its tag, if it has them, then its value, then the next link."""
        steps: list[Callable[[], object]] = []
        if flags & _HAS_ATTRIBUTES:
            steps.append(partial(self._item, chain.attached))
        if flags & _HAS_TAG:
            steps.append(partial(self._item, chain.tags))
        else:
            chain.tags.append(NULL)
        self._next(*steps, partial(self._item, chain.items), partial(self._next_pair, chain))

    def _next_pair(self, chain: RObject) -> None:
        flags = self._stream.integer()
        if flags & 0xFF == Type.PAIRS:
            self._pair(chain, flags)
        elif flags & 0xFF != Type.NULL:
            self._item(chain.items, flags)

    def _bytecode(self) -> None:
        """A compiled function: its instructions, and then its constants."""
        self._next(self._skip, lambda: self._repeat(self._constant, self._stream.integer()))

    def _constant(self) -> None:
        kind = self._stream.integer()
        if kind == Type.BYTECODE:
            self._bytecode()
        elif kind == Type.REPEATED_CODE:
            self._stream.integer()
        elif kind in _CODE_CHAINS:
            if kind == Type.SHARED_CODE:
                self._stream.integer()
                kind = self._stream.integer()
            self._next(self._skip, self._constant, self._constant)  # the tag, the value and the rest
            if kind in _CODE_WITH_ATTRIBUTES:
                self._next(self._skip)
        else:
            self._skip()


def _expand(item: RObject, monitor: Monitor) -> None:
    """Make an ordinary vector of one of base R's compact ones. Any other stays COMPACT, and is no column."""
    about, state, attributes = item.items
    method = "".join(about.items[0].texts())
    item.items, item.attached = [], [attributes]
    if method in ("compact_intseq", "compact_realseq"):  # such as 1:1000
        count, start, step = map(int, state.numbers())
        if count > limits.MAX_ROWS:
            return
        item.type = Type.INTEGER if method == "compact_intseq" else Type.REAL
        item.stored = range(start, start + count * step, step)
    elif method.startswith("wrap_"):  # such as a vector that is known to be sorted
        inner = state.items[0]
        item.type, item.stored, item.strings, item.items = inner.type, inner.stored, inner.strings, inner.items
    elif method == "deferred_string":  # as.character() of numbers
        item.type, item.strings = Type.CHARACTER, Strings.of_numbers(state.items[0].numbers(), monitor)
