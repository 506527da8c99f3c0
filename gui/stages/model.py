"""Model: the family, the terms of each part, and their selection."""

from analysis.errors import Notice
from analysis.exhibits import catalog
from analysis.exhibits.catalog.space import space_model_entries
from analysis.exhibits.entry import Entry
from analysis.exhibits.model import selection_table
from analysis.exhibits.release.view import OPEN
from analysis.models.families import FAMILIES, family_of
from analysis.models.selection import Selected
from analysis.models.spec import Model
from analysis.pipeline import IndexRun
from analysis.recipe import IndexRecipe, terms
from analysis.recipe.remedies import with_family
from gui.boxes.smooths import SmoothsBox
from gui.boxes.space import SpaceBox
from gui.results.making import Source
from gui.stages.page import Page
from gui.stages.terms import TermGrid
from gui.widgets.basics import Combo, Disclosure, button, group, label, row, scrolling
from gui.widgets.form import labelled

_METHODS = {
    None: "Use those ticked",
    "forward_aic": "Select forward, by AIC",
    "backward_aic": "Select backward, by AIC",
}


def _entries(run: IndexRun) -> list[Entry]:
    """With no selection to show, the index itself says most about a change of terms."""
    found = catalog.model_entries(run)
    if run.recipe.space:
        return [*space_model_entries(run), *found]
    found.insert(1 if run.recipe.selection else 0, catalog.index_entries(run, True)[0])
    return found


class ModelPage(Page[IndexRecipe]):
    topic = "Model"
    choices_width = 410

    def build(self) -> None:
        self.family, self._advice = Combo[str]("Family", self._set_family), label(tone="muted")
        self.method, self._how = Combo[str | None]("Terms", self._set_method), label(tone="muted")
        self.grid = TermGrid(self.document.set_recipe)
        self.grid.setMinimumHeight(190)
        self.crossed = Combo[str]("First term of the interaction"), Combo[str]("Second term of the interaction")
        self.cross = button("Add", self._add_interaction, "Add the interaction of these two terms")
        self.selection, self.options = self.form("selection"), self.form("model")
        self.space = self.hold(SpaceBox(self.context, self.stage))
        self.smooths = self.hold(SmoothsBox(self.context, self.stage))
        self.more = Disclosure(
            "Interactions and options",
            group(row((self.crossed[0], 1), label("×"), (self.crossed[1], 1), self.cross), self.smooths, self.options),
        )
        choices = scrolling(
            labelled("Family", self.family),
            self._advice,
            self.space,
            labelled("Terms", self.method),
            self._how,
            (self.grid, 1),
            self.selection,
            self.more,
        )
        self.lay_out((choices, 1), scroll=False)

    def exhibits(self) -> Source[IndexRun]:
        return _entries

    def _chosen(self) -> Model | None:
        found = self.document.cache.peek(IndexRun(self.recipe, self.document.analysis.sources).key("selection"))
        return found.model if isinstance(found, Selected) else None

    def sync(self) -> None:
        recipe, columns = self.recipe, self.tables["data"].columns
        self.family.offer([(name, family.label) for name, family in FAMILIES.items()], recipe.model.family)
        family = family_of(recipe.model)
        self._advice.setText(family.advice)
        method = recipe.selection and recipe.selection.method
        deviance: dict[str | None, str] = (
            {"forward_deviance": "Select forward, by deviance"} if method == "forward_deviance" or family.delta else {}
        )
        self.method.offer({None: _METHODS[None], **deviance, **_METHODS}.items(), method)
        self._how.setText(
            "Click once to try a term, twice to keep it always."
            if method
            else "Click a term's name to tick it in every part."
        )
        self.grid.show_terms(recipe, columns, self._chosen())
        self.selection.setVisible(bool(method))
        if recipe.selection:
            self.selection.show_choices(recipe.selection)
        mains = [(name, self.grid.called(name)) for name in self.grid.names if name in columns]
        for place, combo in enumerate(self.crossed):
            combo.offer(
                mains,
                combo.value if combo.value in columns else mains[min(place, len(mains) - 1)][0] if mains else None,
            )
        weightable = {name: columns[name] for name in terms.weightable(recipe) if name in columns}
        hidden = ["binomial_fit"] if not family.delta or "binomial" not in family.parts else []
        if not weightable and not recipe.model.area:
            hidden.append("area")
        self.options.show_choices(recipe.model, weightable, hidden)

    def stage_changed(self, stage: str) -> None:
        super().stage_changed(stage)
        if stage == "model":
            self.sync()

    def own_notices(self) -> list[tuple[Notice, str]]:
        """The spatial model is chosen here, though it is fitted with the index."""
        state = self.runner.state("index")
        return (
            [(notice, "failed") for notice in state.notices] if self.recipe.space and state.status == "failed" else []
        )

    def show_partial(self, shown: object) -> None:
        if isinstance(shown, Selected) and shown.trials and self.recipe.selection:
            self.pane.show_unfinished(selection_table(shown, self.recipe.selection.method == "forward_deviance", OPEN))

    def _set_family(self, name: str) -> None:
        self.document.set_recipe("Change the family", with_family(self.recipe, name))

    def _set_method(self, method: str | None) -> None:
        self.pane.start_at("")
        self.document.set_recipe(
            "Change how terms are chosen", terms.with_selection(self.recipe, method, self._chosen())
        )

    def _add_interaction(self) -> None:
        first, second = (combo.value for combo in self.crossed)
        if not first or first == second:
            self.tell("Choose two different terms to cross.", "attention")
            return
        recipe, name = terms.with_interaction(self.recipe, first, second, self.tables["data"].columns)
        self.document.set_recipe(f"Add {name.replace(':', ' × ')}", recipe)
        if name in self.grid.names and (item := self.grid.item(self.grid.names.index(name), 0)):
            self.grid.scrollToItem(item)

    def forget(self) -> None:
        self.grid.treatments.clear()
        self.grid.leading = None

    def release(self) -> None:
        super().release()
        self.grid.leading = None  # only now, so that a tick never moves a row from under the pointer
