"""The results as a reader may see them: what is withheld, and what everything is called."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from analysis.basics.grouping import Factor
from analysis.basics.names import Names, capital
from analysis.basics.wording import listed
from analysis.errors import InputError
from analysis.exhibits.release.groups import Axis, Basis, Grid, Groups
from analysis.exhibits.release.identities import Identities
from analysis.exhibits.release.rule import Fleet, VesselRule, known_catch
from analysis.exhibits.release.subtraction import Ledger, Split
from analysis.exhibits.release.text import sentences, stated, unmarked, unvouched, verbatim
from analysis.index.series import Index
from analysis.models.design import MOST_LEVELS
from analysis.recipe.common import FigureOptions
from analysis.trips.periods import Periods
from analysis.trips.trips import Trips

TableId = tuple[str, int]  # a table's source and its number of rows


def table_id(trips: Trips) -> TableId:
    return trips.source, trips.length


@dataclass(frozen=True, eq=False)
class View:
    """The analyst's own view withholds nothing. A report's remembers what it has released, so each has its own."""

    names: Names = field(default_factory=Names)
    species: str = ""  # the user's name for it, if any
    headings: Sequence[str] = ()  # of every column
    tables: Mapping[TableId, str] = field(default_factory=dict)  # each table's key in the recipe
    figures: Mapping[str, FigureOptions] = field(default_factory=dict)
    for_report: bool = False  # whose reader needs no advice on using the program
    rule: VesselRule = field(default_factory=VesselRule)
    identities: Identities = field(default_factory=Identities)
    years: frozenset[str] = frozenset()  # the labels of the periods whose result is withheld
    ledgers: Mapping[TableId, Ledger] = field(default_factory=dict)
    harmless: frozenset[str] = frozenset()  # numbers that need no vouching, being in the recipe or the headings
    unvouched: list[str] = field(default_factory=list)  # what was left out for want of a basis: a fault of ours

    @property
    def withholds(self) -> bool:
        return self.rule.withholds

    def protects(self, trips: Trips) -> bool:
        return self.withholds and bool(trips.roles.vessel)

    def fleet(self, trips: Trips, catches: bool = True) -> Fleet:
        """Of trips that it protects. Where a later step makes the vessel column, that is looked ahead to."""
        if trips.has(trips.roles.vessel):
            vessel = trips.vessel.codes
        elif ledger := self.ledgers.get(table_id(trips)):
            vessel = ledger.fleet.vessel[trips.rows]
        else:
            vessel = np.full(len(trips), -1)
        return Fleet(vessel, known_catch(trips) if catches else None)

    # What things are called.

    def name(self, column: str) -> str:
        """A column in a sentence: “angler hours”."""
        return verbatim(self.names.of(column))

    def heading(self, column: str) -> str:
        """A column on an axis or in a table: “Depth (m)”."""
        return verbatim(self.names.heading(column))

    def term(self, term: str) -> str:
        return verbatim(self.names.term(term))

    def target(self, trips: Trips) -> str:
        """The species, for a sentence."""
        roles = trips.roles
        if self.species:
            return verbatim(self.species)
        if roles.target_in_words == roles.target_name or all(map(self.names.given, roles.targets)):
            return listed(map(self.name, roles.targets))
        return roles.target_in_words

    def identifies(self, column: str) -> bool:
        return self.identities.identifies(column)

    def level(self, column: str, label: str) -> str:
        """A level's name, or its alias if it would identify a vessel."""
        return verbatim(self.identities.label(column, label))

    def own(self, text: str) -> str:
        """What the user wrote, with vessels renamed."""
        return verbatim(self.identities.scrub_free(text))

    # What values rest on.

    def whole(self, trips: Trips) -> Basis:
        """For what a model makes of all these trips, such as its AIC. Not for their number or their catch."""
        return self.summaries(trips, _one_group(trips)).basis.at(0)

    def total(self, trips: Trips, catches: bool = True) -> Basis:
        """For the number of these trips and, with `catches`, their positive trips and their catch."""
        return self.groups(trips, _one_group(trips), catches=catches).basis.at(0)

    def single(self, trips: Trips) -> Basis:
        """For values of single trips or single vessels, which only the analyst's own view shows."""
        hidden = np.asarray(self.protects(trips))
        every = np.arange(len(trips))
        return Basis(self.tables.get(table_id(trips), ""), trips.rows, every, every, hidden, hidden)

    def about(self, basis: Basis, text: str) -> str:
        """A sentence with numbers that rest on `basis`; empty if they are withheld."""
        return "" if basis.hidden.any() else stated(text)

    def groups(self, trips: Trips, factor: Factor, name: str = "", catches: bool = True) -> Groups:
        """For counts, sums and means. A group is also withheld if, with what is already shown, it gives another away.

        Without `catches` the groups only count trips, and who caught what does not matter.
        """
        groups = self.summaries(trips, factor, name, catches)
        ledger = self.ledgers.get(table_id(trips))
        if ledger is None or not self.protects(trips):
            return groups
        hidden = ledger.release(split_of(trips, factor, catches), groups.hidden)
        return replace(groups, basis=replace(groups.basis, hidden=hidden))

    def summaries(self, trips: Trips, factor: Factor, name: str = "", catches: bool = True) -> Groups:
        """For what cannot be subtracted from a total: percentiles, coefficients, residuals, the shades of a map."""
        failing = np.zeros(len(factor), bool)
        if self.protects(trips):
            failing = self.rule.fails(self.fleet(trips, catches), factor.codes, len(factor))
        places = np.arange(len(factor))
        basis = Basis(self.tables.get(table_id(trips), ""), trips.rows, factor.codes, places, failing, failing)
        return Groups(name, factor.labels, places, basis, trips=trips, factor=factor)

    def periods(self, trips: Trips, catches: bool = True, sums: bool = True) -> Groups:
        """The trips by year, or by whatever the period is. Without `sums`, as `summaries` gives them."""
        periods = trips.periods
        groups = (self.groups if sums else self.summaries)(trips, trips.year, capital(periods.word), catches)
        return replace(groups, x=periods.times, spacing=periods.spacing)

    def by(self, trips: Trips, column: str, catches: bool = True, sums: bool = True) -> Groups:
        """The trips by a column's levels. Vessels come in the order of their aliases, which hints at nothing."""
        if trips.find(column) == trips.find(trips.roles.year):
            return self.periods(trips, catches, sums)
        return (self.groups if sums else self.summaries)(
            trips, self.factor(trips, column), self.heading(column), catches
        )

    def factor(self, trips: Trips, column: str) -> Factor:
        """A column's levels that have trips, under the names that may be printed."""
        factor = trips.factor(column).present()
        if len(factor) > MOST_LEVELS:
            raise InputError(f"“{column}” has {len(factor):,} levels, too many to show. Bin or group it first.")
        labels = [self.level(column, label) for label in factor.labels]
        order = np.argsort(labels, kind="stable") if self.identifies(column) else np.arange(len(labels))
        return Factor(factor.per_row(np.argsort(order), -1), tuple(labels[place] for place in order))

    def within(self, groups: Groups, chosen: np.ndarray, catches: bool = True, sums: bool = True) -> Groups:
        """The same groups, of only the chosen trips."""
        factor = Factor(np.where(chosen, groups.factor.codes, -1), groups.factor.labels)
        inner = (self.groups if sums else self.summaries)(groups.trips, factor, groups.name, catches)
        return replace(groups, factor=factor, basis=inner.basis)

    def grid(self, rows: Groups, column: str, catches: bool = True) -> Grid:
        """`rows` crossed with a column. The cells of a withheld row are withheld too."""
        trips, levels = rows.trips, self.factor(rows.trips, column)
        shown = ~rows.factor.per_row(rows.hidden, True) & (levels.codes >= 0)
        margin = Factor(np.where(shown, levels.codes, -1), levels.labels)
        columns = self.groups(trips, margin, self.heading(column), catches)
        codes = np.where(shown, rows.factor.codes * len(levels) + levels.codes, -1)
        cells = self.groups(trips, Factor(codes, levels.labels * len(rows)), catches=catches)
        basis = cells.basis.also(rows.basis.at(np.repeat(np.arange(len(rows)), len(levels))))
        return Grid(rows, columns, replace(cells, basis=basis))

    def shown(self, trips: Trips) -> Trips:
        """Without the periods that are withheld, so that a total over periods is a whole. Say so with `skipping`."""
        if not self.protects(trips) or not trips.has(trips.roles.year):
            return trips
        years = self.periods(trips, sums=False)
        hidden = years.factor.per_row(years.hidden, False)
        return trips.keep(~hidden) if hidden.any() and not hidden.all() else trips

    def skipping(self, trips: Trips, subject: str = "It") -> str:
        """The sentence for whatever was made from `shown`."""
        if self.shown(trips) is trips:
            return ""
        labels = trips.year.named(self.periods(trips, sums=False).hidden)
        return stated(f"{subject} leaves out {listed(labels)}, for confidentiality.")

    def series(self, periods: Periods, trips: Trips | None = None) -> Axis:
        """For a result with a value in each period. `trips` are those behind it, if they have the same periods."""
        hidden = np.array([label in self.years for label in periods.labels], bool)
        basis = Basis.for_all(hidden)
        if trips is not None and trips.periods.labels == periods.labels:
            table = self.tables.get(table_id(trips), "")
            basis = Basis(table, trips.rows, trips.year.codes, np.arange(len(periods)), hidden, hidden)
        return Axis(capital(periods.word), periods.labels, periods.times, basis, periods.spacing)

    def index(self, index: Index) -> Index:
        """The index as released: NaN and the status “withheld” in withheld periods, and a mean of 1 over the rest."""
        hidden = self.series(index.periods).hidden
        if not hidden.any():
            return index
        ok = index.ok & ~hidden

        def released(values: np.ndarray, scaled_by: np.ndarray | None = None) -> np.ndarray:
            scale = scaled_by[ok].mean() if scaled_by is not None and ok.any() else 1
            return np.where(hidden, np.nan, values / scale)

        return replace(
            index,
            trips=released(index.trips),
            positives=released(index.positives),
            prop_positive=released(index.prop_positive),
            nominal=released(index.nominal, index.nominal),
            index=released(index.index, index.index),
            cv=released(index.cv),
            lower=released(index.lower, index.index),
            upper=released(index.upper, index.index),
            status=np.where(hidden, "withheld", index.status),
        )

    # The last touches, which Entry.make and the report give to all text.

    def vouched(self, text: str) -> str:
        """Without the sentences whose numbers have no basis."""
        doubtful = unvouched(text, self.harmless) if self.withholds else []
        if not doubtful:
            return text
        self.unvouched.extend(doubtful)
        return " ".join(sentence for sentence in sentences(text) if sentence not in doubtful)

    def worded(self, text: str) -> str:
        """Vessels renamed, display names for raw headings, and the user's word for a row."""
        text = self.identities.scrub(text)
        if self._raw_heading is not None:
            text = self._raw_heading.sub(self._displayed, text)
        return unmarked(self.names.reword(text))

    @cached_property
    def _raw_heading(self) -> re.Pattern[str] | None:
        """Headings in quotes or before a level, terms such as year:area, and headings that cannot be ordinary words."""
        if not self.headings:
            return None
        longest_first = sorted(self.headings, key=len, reverse=True)
        any_one = "|".join(map(re.escape, longest_first))
        odd = [re.escape(name) for name in longest_first if re.search(r"\w[_.]\w|[a-z]{2}[A-Z]|^[A-Z]{4,}$", name)]
        forms = [rf"(?:{any_one})(?::(?:{any_one}))+", rf"(?:{any_one})(?= “)", rf"(?<=“)(?:{any_one})(?=”)", *odd]
        forms.append(rf"(?:(?<=by )|(?<=of )|(?<=× ))(?:{any_one})(?=$| \((?:rate|binomial)\)$)")  # ending a title
        return re.compile(rf"(?<!\w)(?:{'|'.join(forms)})(?!\w)")

    def _displayed(self, found: re.Match[str]) -> str:
        name = self.names.of(found[0]) if found[0] in self.headings else self.names.term(found[0])
        return verbatim(capital(name) if re.search(r"(^|[.?!] )$", found.string[: found.start()]) else name)


def _one_group(trips: Trips) -> Factor:
    return Factor(np.zeros(len(trips), np.intp), ("",))


def split_of(trips: Trips, factor: Factor, catches: bool) -> Split:
    """Groups of some trips, as groups of the rows of their whole table."""
    codes = np.full(trips.length, -1, np.int32)
    codes[trips.rows] = factor.codes
    return Split(codes, len(factor), catches)


OPEN = View(Names(as_written=True))  # everything, under the data's own headings: for tables that programs read
