"""Conditions built from pickers. They edit the same text that can be typed, so either way can be used at any time."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QBoxLayout, QLineEdit, QWidget

from analysis.basics.choices import Level
from analysis.recipe.drafts import first_clause
from analysis.steps.expression import columns_in, quoted, quoted_text
from analysis.steps.expression.clauses import TESTS, Clause, Clauses, clauses_of, value_for
from analysis.steps.formulas import Case
from analysis.trips.profile import Profile
from analysis.trips.variable import label_of
from gui.widgets.basics import Combo, button, column, group, icon_button, label, row
from gui.widgets.checklist import LevelTicks
from gui.widgets.editors import Columns, Editor, Line, parse_date, parse_number, profile_of
from gui.widgets.formula import FormulaEditor

Row = TypeVar("Row", bound=QWidget)


class Offering(Line):
    """Text that is typed, or picked from `options`."""

    def __init__(self, name: str, parse: Callable[[str], object], placeholder: str = "") -> None:
        super().__init__(parse, placeholder)
        self.combo.setAccessibleName(name)

    def _build(self) -> None:
        self.combo = Combo[str](picked=lambda _: self.commit())
        self.combo.setEditable(True)
        self.combo.setInsertPolicy(Combo.InsertPolicy.NoInsert)
        self.combo.setCompleter(None)  # type: ignore[arg-type]
        self.line = self.combo.lineEdit() or QLineEdit()
        self._options: Sequence[str] = ()
        self.hold(self.combo)

    def offer(self, options: Sequence[str], text: str) -> None:
        if options != self._options:
            self._options = options
            self.combo.offer([(option, option) for option in options], None)
        Line.show_value(self, text, {}, None)


class ClauseRow(QWidget):
    """A column, a test, and a value or a list of levels."""

    edited = Signal(object)  # the Clause, or None to remove it
    refused = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._clause = Clause("", "==")
        self._columns: Columns = {}
        self.column, self.test = Combo[str]("Column", self._pick_column), Combo[str]("Test", self._pick_test)
        self.value, self.levels = Offering("Value", self._read), LevelTicks("Levels", folded=False, lines=5)
        self.remove = icon_button("remove", "Remove this condition", lambda: self.edited.emit(None))
        self.value.edited.connect(lambda value: self._change(values=(value,)))
        self.value.refused.connect(self.refused)
        self.levels.edited.connect(self._tick)
        top = row((self.column, 8), (self.test, 6), (self.value, 5), self.remove, spacing=3)
        column(top, self.levels, into=self, spacing=3)

    @property
    def _source(self) -> Profile | None:
        return profile_of(self._clause.column, self._columns)

    def show_clause(self, clause: Clause, columns: Columns) -> None:
        self._clause, self._columns = clause, columns
        source = self._source
        names = list(columns) if source else [clause.column, *columns]
        self.column.offer([(name, name) for name in names], source.name if source else clause.column)
        tests = dict(TESTS[source.kind if source else "text"])
        if not (source and source.levels):  # there would be nothing to tick
            tests = {test: words for test, words in tests.items() if not Clause("", test).takes_list}
        own_words = next(each[clause.test] for each in TESTS.values() if clause.test in each)
        self.test.offer((tests if clause.test in tests else {clause.test: own_words, **tests}).items(), clause.test)
        self.value.setVisible(clause.takes_value and not clause.takes_list)
        self.levels.setVisible(clause.takes_list)
        if clause.takes_list:
            self.levels.show_value(clause.values, columns, source)
        elif clause.takes_value:
            self.value.offer(source.levels if source else (), label_of(clause.values[0]))

    def _change(self, test: str = "", values: tuple[float | str, ...] = ()) -> None:
        self.edited.emit(Clause(self._clause.column, test or self._clause.test, values))

    def _pick_column(self, name: str) -> None:
        if name in self._columns and self._columns[name] is not self._source:
            self.edited.emit(first_clause(self._columns[name]))

    def _pick_test(self, test: str) -> None:
        """The values carry over as far as the new test takes them."""
        new, source = Clause("", test), self._source
        values = self._clause.values or (first_clause(source).values if source else ()) or ("?",)
        if not new.takes_value:
            values = ()
        self._change(test, values if new.takes_list else values[:1])

    def _tick(self, labels: list[str]) -> None:
        kind = self._source.kind if self._source else "text"
        self._change(values=tuple(value_for(kind, each) for each in labels))

    def _read(self, text: str) -> float | str:
        kind = self._source.kind if self._source else "text"
        if not text.strip():
            raise ValueError("Give a value. To find blanks, choose the test “is blank”.")
        if kind == "number":
            return float(parse_number(text))
        if kind == "date" and ":" not in text:
            return parse_date(text).isoformat()
        return text.strip()


def _resize(rows: list[Row], layout: QBoxLayout, count: int, make: Callable[[int], Row]) -> None:
    """Rows are reused, so that the one under the pointer stays where it is."""
    while len(rows) < count:
        rows.append(make(len(rows)))
        layout.addWidget(rows[-1])
    for place, each in enumerate(rows):
        each.setVisible(place < count)


class ConditionEditor(Editor[str]):
    wide = True

    def __init__(self) -> None:
        super().__init__()
        self._text, self._typing = "", False
        self._clauses: Clauses | None = None
        self._columns: Columns = {}
        self.rows: list[ClauseRow] = []
        self._rows = column(spacing=4)
        self.joined_by = Combo[str]("All or any", self._join)
        self.add = button("Add a condition", self._add)
        self.switch = button("Type it", self._switch, "Pickers and typing edit the same condition")
        self.typed = FormulaEditor()
        self.typed.edited.connect(self.edited)
        self._pickers = group(self._rows)
        self.hold(group(self._pickers, self.typed, row(self.add, (self.joined_by, 100), None, self.switch, spacing=4)))

    def show_value(self, value: str, columns: Columns, source: Profile | None) -> None:
        self._text, self._columns, self._clauses = value, columns, clauses_of(value)
        clauses = None if self._typing else self._clauses
        for widget in (self._pickers, self.add):
            widget.setVisible(clauses is not None)
        self.typed.setVisible(clauses is None)
        self.joined_by.setVisible(clauses is not None and len(clauses.each) > 1)
        if clauses is None:
            self.switch.setText("Use pickers" if self._clauses else "Start again with pickers")
            self.typed.show_value(value, columns, source)
            return
        self.switch.setText("Type it")
        self.joined_by.offer([("and", "All must hold"), ("or", "Any may hold")], clauses.joined_by)
        _resize(self.rows, self._rows, len(clauses.each), self._new_row)
        for clause_row, clause in zip(self.rows, clauses.each, strict=False):
            clause_row.show_clause(clause, columns)
            clause_row.remove.setVisible(len(clauses.each) > 1)

    def _new_row(self, place: int) -> ClauseRow:
        made = ClauseRow()
        made.edited.connect(partial(self._replace, place))
        made.refused.connect(self.refused)
        return made

    def _replace(self, place: int, clause: Clause | None) -> None:
        if self._clauses and place < len(self._clauses.each):
            each = list(self._clauses.each)
            each[place : place + 1] = [clause] if clause else []
            self.edited.emit(replace(self._clauses, each=tuple(each)).text())

    def _join(self, word: str) -> None:
        if self._clauses:
            self.edited.emit(replace(self._clauses, joined_by=word).text())

    def _another_clause(self) -> Clause | None:
        """On a column that the condition does not use yet, if there is one."""
        used = columns_in(self._text) if self._clauses else ()
        ranked = sorted(
            self._columns.values(), key=lambda c: (c.name in used, c.blanks > 0, c.species, c.kind != "text")
        )
        return first_clause(ranked[0]) if ranked else None

    def _add(self) -> None:
        if self._clauses and (clause := self._another_clause()):
            self.edited.emit(replace(self._clauses, each=(*self._clauses.each, clause)).text())

    def _switch(self) -> None:
        self._typing = not self.typed.isVisible()
        if self._clauses:
            self.show_value(self._text, self._columns, None)
        elif clause := self._another_clause():
            self.edited.emit(clause.text())
        if self._typing:
            self.typed.setFocus()


class ValueEditor(Offering):
    """A word, a number, a column or a formula. The recipe holds it as a formula, but a word needs no quotes here."""

    def __init__(self) -> None:
        self._columns: Columns = {}
        super().__init__("Value", self._as_formula, "Blank")

    def _as_formula(self, text: str) -> str:
        text = text.strip()
        if not text or text.startswith('"'):
            return text
        if text in self._columns:
            return quoted(text)
        try:
            return label_of(parse_number(text))
        except ValueError:
            used = columns_in(text)
            return text if used and all(name in self._columns for name in used) else quoted_text(text)

    def show_value(self, value: object, columns: Columns, source: Profile | None) -> None:
        self._columns, text = columns, str(value)
        word = text[1:-1].replace('""', '"')
        self.offer(tuple(columns), word if self._as_formula(word) == text else text)


class CaseRow(QWidget):
    edited = Signal(object)  # the Case, or None to remove it

    def __init__(self) -> None:
        super().__init__()
        self._case = Case(condition="", value="")
        self.value, self.condition = ValueEditor(), ConditionEditor()
        self.remove = icon_button("remove", "Remove this case", lambda: self.edited.emit(None))
        self.value.edited.connect(lambda value: self.edited.emit(self._case.changed(value=value)))
        self.condition.edited.connect(lambda text: self.edited.emit(self._case.changed(condition=text)))
        top = row(label("It is", wrap=False), (self.value, 1), label("where", wrap=False), self.remove)
        column(top, self.condition, 6, into=self, spacing=3)

    def show_case(self, case: Case, columns: Columns) -> None:
        self._case = case
        self.value.show_value(case.value, columns, None)
        self.condition.show_value(case.condition, columns, None)


class CasesEditor(Editor[Sequence[Case]]):
    wide = True

    def __init__(self) -> None:
        super().__init__()
        self._cases: Sequence[Case] = ()
        self.rows: list[CaseRow] = []
        self._rows = column()
        self.add = button("Add a case", self._add, "It applies where no earlier case does")
        self.hold(group(self._rows, row(self.add, None)))

    def show_value(self, value: Sequence[Case], columns: Columns, source: Profile | None) -> None:
        self._cases = value
        _resize(self.rows, self._rows, len(value), self._new_row)
        for case_row, case in zip(self.rows, value, strict=False):
            case_row.show_case(case, columns)
            case_row.remove.setVisible(len(value) > 1)

    def _new_row(self, place: int) -> CaseRow:
        made = CaseRow()
        made.edited.connect(partial(self._replace, place))
        made.condition.refused.connect(self.refused)
        return made

    def _replace(self, place: int, case: Case | None) -> None:
        cases = list(self._cases)
        cases[place : place + 1] = [case] if case else []
        self.edited.emit(cases)

    def _add(self) -> None:
        """The next case usually tests the same column as the last."""
        last = self._cases[-1] if self._cases else Case(condition="", value="")
        value = quoted_text(f"case {len(self._cases) + 1}") if last.value.startswith('"') else last.value
        self.edited.emit([*self._cases, last.changed(value=value)])


def level(text: str) -> Level:
    """A number if it is one, and otherwise the word."""
    try:
        return parse_number(text)
    except ValueError:
        return text.strip()
