"""What the current analysis's tables hold, kept up to date for the forms; and putting new files into them."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QWidget

from analysis.basics.choices import Choices
from analysis.errors import InputError
from analysis.pipeline import Cache, IndexRun, Run
from analysis.project import update
from analysis.project.analysis import Analysis, gathered
from analysis.readers import Peek, peek
from analysis.readers.table import Table
from analysis.recipe import Recipe
from analysis.recipe.guesses import guessed, is_fresh
from analysis.suggest.opening import of_one_table
from analysis.system.progress import Monitor
from analysis.trips.profile import profiles
from gui.document import Document
from gui.jobs import Jobs
from gui.widgets.basics import Combo, column, label, scrolling
from gui.widgets.editors import Columns


@dataclass(frozen=True, eq=False)
class Contents:
    """What is known of one table."""

    table: Table | None = None
    raw: Columns = field(default_factory=dict)  # the file's own columns
    columns: Columns = field(default_factory=dict)  # with the species, and those that the steps make
    peek: Peek | None = None  # of a file that could not be read
    guess: Mapping[str, Choices] = field(
        default_factory=dict
    )  # changes to the recipe that would give a new table its roles


def _contents(run: Run, key: str) -> Contents:
    options = run.recipe.tables[key]
    try:
        table, trips = run.read(options)
    except InputError:
        held = [run.sources[name] for name in options.files if name in run.sources]
        return Contents(peek=peek(held[0], options, run.monitor) if held else None)
    raw = profiles(trips, run.monitor)
    if chain := run.chains.get(key):
        with suppress(InputError):  # as far as the steps get
            for place in range(len(chain.steps) + 1):
                trips = chain.before(place)
    return Contents(table, raw, profiles(trips, run.monitor))


def _occasion(analysis: Analysis, key: str) -> str:
    """Roles are guessed once for each reading of a table, so that Undo can take a guess back."""
    return f"{analysis.identity} {key} {analysis.run().read_key(analysis.recipe.tables[key])}"


def _all_contents(run: Run, analysis: Analysis, guessed_already: set[str]) -> dict[str, Contents]:
    found = {key: _contents(run, key) for key in analysis.recipe.tables}
    trips = found.get("data", Contents()).raw
    for key, each in found.items():
        if each.table is not None and _occasion(analysis, key) not in guessed_already:
            found[key] = replace(each, guess=_first_guess(run, key) or guessed(analysis.recipe, key, each.raw, trips))
    return found


def _first_guess(run: Run, key: str) -> dict[str, Choices]:
    """For an index's only table, the very choices that `suggest` starts from."""
    if not isinstance(run, IndexRun) or key != "data" or run.recipe.catch or not is_fresh(run.recipe, key):
        return {}
    first = of_one_table(run, run.recipe.data)
    return {"data": first.data, "columns": first.columns} | ({"catch": first.catch} if first.catch else {})


class Tables(QObject):
    """Gives the `Contents` of each table by its key, and guesses the roles of a new one."""

    changed = Signal()
    updated = Signal(object)  # what to tell the user after new data came in

    def __init__(self, document: Document, jobs: Jobs, parent: QWidget) -> None:
        super().__init__(parent)
        self.document, self.jobs, self._parent = document, jobs, parent
        self._contents: dict[str, Contents] = {}
        self._identity, self._keys = "", list[object]()
        self._guessed: set[str] = set()
        document.columns = lambda table: self[table].columns
        document.changed.connect(self.follow)
        jobs.stopped.connect(self._stopped)

    def _stopped(self, lanes: set[str]) -> None:
        if "tables" in lanes:
            self._keys = []

    def __getitem__(self, key: str) -> Contents:
        return self._contents.get(key, Contents())

    def follow(self) -> None:
        analysis, cache = self.document.analysis, self.document.cache
        run = analysis.run(cache)
        keys: list[object] = [
            analysis.identity,
            *map(run.read_key, analysis.recipe.tables.values()),
            *(c.keys[-1] for c in run.chains.values()),
        ]
        if keys == self._keys:
            return
        if analysis.identity != self._identity:
            self._contents = {}
        self._identity, self._keys = analysis.identity, keys
        guessed_already = set(self._guessed)

        def work(monitor: Monitor) -> dict[str, Contents]:
            return _all_contents(analysis.run(cache, monitor), analysis, guessed_already)

        self.jobs.start("tables", work, self._arrived, patient=True)

    def _arrived(self, contents: dict[str, Contents]) -> None:
        self._contents = contents
        changes: dict[str, Choices] = {}
        for key, each in contents.items():
            if each.table is not None:
                self._guessed.add(_occasion(self.document.analysis, key))
            if each.guess and is_fresh(self.document.recipe, key):
                changes |= each.guess
        if changes:
            self.document.amend(**changes)
        self.changed.emit()

    def put_files(
        self, key: str, paths: Sequence[Path], pasted: str = "", stack: bool = False, start: Recipe | None = None
    ) -> None:
        """Where choices have been made already, they are carried over to the new data."""
        old, cache = self.document.analysis, self.document.cache

        def work(monitor: Monitor) -> tuple[Analysis, update.Mismatch | None]:
            new = replace(old, recipe=start or old.recipe).with_files(key, gathered(paths, pasted), stack)
            return (new, None) if is_fresh(new.recipe, key) else _fitted(new, key, cache, monitor)

        self.jobs.start("open", work, lambda result: self._remap(old, key, *result))

    def _remap(self, old: Analysis, key: str, new: Analysis, lacking: update.Mismatch | None) -> None:
        cache = self.document.cache
        if lacking is None:
            self._accept(old, new, None)
            return
        if lacking.missing:
            dialog = RemapDialog(self._parent, lacking)
            accepted, headings = dialog.exec(), dialog.headings()
            dialog.deleteLater()
            if not accepted:
                return
            new = update.renamed(new, key, headings)
        self.jobs.start(
            "open",
            lambda monitor: update.finish_update(old, new, key, cache, monitor),
            lambda result: self._accept(old, *result),
        )

    def _accept(self, old: Analysis, new: Analysis, changes: list[str] | None) -> None:
        if old not in self.document.analyses:
            self.jobs.refused.emit("The analysis changed while the file was being read. Open the file again.")
            return
        self.document.put("Open data", new)
        if changes is not None:
            self.updated.emit(changes)


def _fitted(new: Analysis, key: str, cache: Cache, monitor: Monitor) -> tuple[Analysis, update.Mismatch]:
    """Settings made for the old file, such as its sheet, are let go if the new one cannot be read with them."""
    options = new.recipe.tables[key].changed(
        sheet=None, table_number=None, header_row=None, encoding=None, separator=None, decimal=None, types={}, rename={}
    )
    for attempt in (new, replace(new, recipe=new.recipe.changed(**{key: options}))):
        with suppress(InputError):
            return attempt, update.mismatch(attempt, key, cache, monitor)
    return new, update.Mismatch({}, ())


class RemapDialog(QDialog):
    """Asks which column of a new file stands for each one that the recipe needs."""

    def __init__(self, parent: QWidget, lacking: update.Mismatch) -> None:
        super().__init__(parent)
        self.setWindowTitle("Match the columns")
        self.combos = {name: Combo[str](name) for name in lacking.missing}
        form = QFormLayout()
        for name, combo in self.combos.items():
            combo.offer(
                [("", "Not in this file"), *((heading, heading) for heading in lacking.spare)], lacking.missing[name]
            )
            form.addRow(label(name), combo)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        text = label(
            "The analysis uses these columns, and the new file has none of these names. Which of its columns is which?"
        )
        column(text, (scrolling(form, None), 1), buttons, into=self, margin=14, spacing=10)
        self.resize(480, min(150 + 34 * len(self.combos), 560))

    def headings(self) -> dict[str, str]:
        return {name: combo.value for name, combo in self.combos.items()}
