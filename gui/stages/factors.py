"""Factors: new columns, and the trips in each cell of year and factor."""

from functools import partial

from PySide6.QtWidgets import QMenu

from analysis.exhibits import catalog, steps
from analysis.exhibits.entry import Entry
from analysis.pipeline import IndexRun
from analysis.recipe.drafts import draft, ready_factors
from analysis.steps import STEPS
from analysis.steps.lookup import Join
from analysis.steps.values import KeepValues
from gui.results.making import Source
from gui.stages.step_list import SplitBox, StepsPage
from gui.widgets.basics import Combo, literal
from gui.widgets.form import labelled


def _entries(place: int, name: str | None, run: IndexRun) -> list[Entry]:
    by = run.recipe.explore.by
    found = steps.step_entries(run.chain, place, by) if place >= 0 else []
    trips = run.chain.end()
    cells = catalog.factor_entries(trips, name, by) if name and trips.has(name) else []
    cells.sort(key=lambda entry: not entry.key.startswith("bubbles"))  # the quickest way to see a thin cell
    return [*found, *cells, *catalog.overview_entries(trips, catalog.factor_names(run))]


class FactorsPage(StepsPage):
    topic = "Factors"
    nothing_yet = "Columns of the file can be factors as they are. Add a column to group levels, or to bin a number."

    def build(self) -> None:
        listing = self.build_list("Add a column")
        listing.setSizes([190, 360])
        self.examined = Combo[str]("Factor to examine", self._examine)
        self.split = self.hold(SplitBox(self.context, self.stage))
        self._name: str | None = None
        self.lay_out((listing, 1), labelled("Examine by year", self.examined), self.split, scroll=False)

    def places(self) -> list[int]:
        return [place for place, step in enumerate(self.steps) if step.purpose == "column"]

    def fill_menu(self, menu: QMenu) -> None:
        for title, made in ready_factors(self.columns, self.roles).items():
            if isinstance(made, str):
                menu.addAction(f"{title} (needs {made})").setEnabled(False)
            else:
                menu.addAction(title, partial(self.add_steps, f"Add “{title}”", made))
        menu.addSeparator()
        for kind in (kind for kind in STEPS if kind.purpose == "column"):
            self.offer(menu, kind)
        menu.addAction(literal(Join.label), self._add_join)

    def _add_join(self) -> None:
        """It is looked for here, though it stands with the filters, which may need its columns."""
        self.add_steps(f"Add “{Join.label}”", [join := draft(Join, self.columns, self.roles)])
        self.go("filters", f"step {self.steps.index(join) + 1}")

    def _choices(self) -> list[str]:
        """Columns with few enough levels to be factors; those that steps made first, and any left one level last."""
        roles, made = self.roles, [step.makes for step in self.steps]
        others = {roles.year, roles.effort, *roles.targets, *roles.species}
        names = [name for name, profile in self.columns.items() if 1 < profile.distinct <= 100 and name not in others]
        single = {step.column for step in self.steps if isinstance(step, KeepValues) and len(step.values) == 1}
        return sorted(
            names,
            key=lambda name: (
                name in single,
                self.columns[name].kind != "text",
                name not in made,
                name == roles.vessel,
            ),
        )

    def _examined(self) -> str | None:
        made, choices = self.steps[self.selected].makes if self.selected >= 0 else "", self._choices()
        is_factor = made in choices and self.columns[made].kind == "text"
        return made if is_factor else self._name if self._name in choices else next(iter(choices), None)

    def _examine(self, name: str) -> None:
        self._name = name
        self.select(-1)

    def sync(self) -> None:
        super().sync()
        shown, name = self.examined.value, self._examined()
        self.examined.offer([(each, each) for each in self._choices()], name)
        if shown != name:  # the columns have only now become known
            self.show_exhibits()

    def exhibits(self) -> Source[IndexRun]:
        return partial(_entries, self.selected, self._examined())
