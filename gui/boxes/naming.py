"""On a Data stage: what the columns and rows are called, and which columns would identify a vessel."""

from functools import partial

from analysis.basics.names import Names
from analysis.basics.wording import listed
from analysis.exhibits.identifying import guess_identifying
from analysis.pipeline import Run
from analysis.recipe import DiscardsRecipe, IndexRecipe, Recipe
from gui.boxes.box import Box
from gui.widgets.basics import Disclosure, button, column, group, heading, label, row
from gui.widgets.checklist import Checklist
from gui.widgets.grids import Grid


class NamingBox(Box[Recipe]):
    """Set once, and used in the window and the report."""

    def build(self) -> None:
        self.words = self.form("report", ("record", "species"))
        self.grid = Grid(("Column", "Shown as", "Unit"), self._edited, lines=8)
        self.grid.setAccessibleName("Display names and units")
        about = label("Double-click a name or a unit to change it. Clear it to have the tidied heading back.", "muted")
        self.folder = Disclosure("Names and units", group(self.words, self.grid, about))
        self._columns: list[str] = []
        column(self.folder, into=self)

    def sync(self) -> None:
        self._columns, names = list(self.tables[self.stage.table].columns), self.recipe.names
        self.setVisible(bool(self._columns))
        self.words.show_choices(self.recipe.report, hidden=["record"] if self.recipe.kind == "historical" else [])
        self.grid.fill([[name, names.of(name), names.unit(name)] for name in self._columns], fixed=1)

    def _edited(self) -> None:
        """Only what differs from the tidied heading is kept, so that a recipe holds choices alone."""
        usual, here = Names(), {name.casefold() for name in self._columns}
        labels = {name: text for name, text in self.recipe.labels.items() if name.casefold() not in here}
        units = {name: text for name, text in self.recipe.units.items() if name.casefold() not in here}
        for name, (_, shown, unit) in zip(self._columns, self.grid.texts(), strict=True):
            if shown and shown != usual.of(name):
                labels[name] = shown
            if unit and unit != usual.unit(name):
                units[name] = unit
        self.document.edit("Change a display name or a unit", labels=labels, units=units)
        self.sync()  # a cleared name is no edit, if it was the usual one


def _guessed(table: str, run: Run) -> tuple[str, ...]:
    return guess_identifying(run.chains[table].start())


class IdentifyingBox(Box[IndexRecipe | DiscardsRecipe]):
    """The switch for public data, and the columns whose values a report never prints."""

    def build(self) -> None:
        self.public = self.form("report", ("public",))
        self.checklist = Checklist("Identifying columns", lines=6, bulk=False)
        self.checklist.edited.connect(self._choose)
        self.again = button(
            "Guess again", partial(self._choose, None), "From the headings, and what follows the vessel"
        )
        about = label("A report never prints the values of a ticked column, or of the vessel column.", "muted")
        self.folder = Disclosure("Identifying columns", group(self.checklist, about, row(self.again, None)))
        self.summary = label(tone="muted")
        self._guess: tuple[str, ...] = ()
        self._guessed_for: tuple[object, ...] = ()
        column(heading("Confidentiality"), self.public, self.summary, self.folder, into=self)

    @property
    def _chosen(self) -> tuple[str, ...] | None:
        return self.document.analysis.run().chains[self.stage.table].roles.identifying

    def sync(self) -> None:
        contents, public = self.tables[self.stage.table], self.recipe.report.public
        roles = self.document.analysis.run().chains[self.stage.table].roles
        self.setVisible(bool(contents.raw))
        self.public.show_choices(self.recipe.report)
        self.folder.setVisible(not public)
        if contents.raw and self._guessed_for != (contents.table, roles):
            self._guessed_for = (contents.table, roles)
            self.work(
                partial(_guessed, self.stage.table), self._take_guess, lambda _: self._take_guess(()), silent=True
            )
        ticked = self._guess if self._chosen is None else self._chosen
        guessed_first = sorted(contents.raw, key=lambda name: name not in self._guess)
        self.checklist.offer({name: name for name in guessed_first if name != roles.vessel}, ticked)
        self.again.setVisible(self._chosen is not None)
        self.summary.setText(self._summary(roles.vessel, ticked))

    def _summary(self, vessel: str | None, ticked: tuple[str, ...]) -> str:
        if self.recipe.report.public:
            return "Nothing is withheld, and nothing is marked confidential."
        names = [f"“{name}”" for name in dict.fromkeys(filter(None, (vessel, *ticked)))]
        guessed = ", as guessed" if self._chosen is None and ticked else ""
        hidden = f"A report will not print the values of {listed(names)}{guessed}." if names else ""
        if vessel:
            return hidden
        return f"With no vessel column, values that rest on few vessels cannot be withheld. {hidden}".strip()

    def _take_guess(self, names: tuple[str, ...]) -> None:
        self._guess = names
        self.sync()

    def _choose(self, names: list[str] | None) -> None:
        recipe, description = self.recipe, "Choose the identifying columns"
        if isinstance(recipe, IndexRecipe):
            self.document.edit(description, columns=recipe.columns.changed(identifying=names))
            return
        table = recipe.observer if self.stage.table == "observer" else recipe.logbook
        changed = table.changed(columns=table.columns.changed(identifying=names))
        self.document.edit(description, **{self.stage.table: changed})

    def forget(self) -> None:
        self._guess, self._guessed_for = (), ()

    def release(self) -> None:
        super().release()
        self._guessed_for = ()  # a guess under way is dropped, and must be asked for again
