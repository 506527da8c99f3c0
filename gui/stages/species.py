"""Many species: the same analysis for each of a ticked list."""

from functools import partial
from pathlib import Path

from analysis.basics.wording import counted
from analysis.pipeline import IndexRun
from analysis.recipe import IndexRecipe, Recipe
from analysis.report.species_files import report_paths, write_species_reports
from analysis.report.writers import FORMATS
from analysis.suggest.species import Species, species_entries, species_on_offer
from analysis.system.progress import Monitor
from gui import dialogs
from gui.jobs import EXPORT
from gui.results.making import Source
from gui.stages.page import Page
from gui.widgets.basics import Combo, button, heading, label, row
from gui.widgets.checklist import Checklist


def no_species(recipe: Recipe) -> bool:
    return not (isinstance(recipe, IndexRecipe) and recipe.targets)


class SpeciesPage(Page[IndexRecipe]):
    manual, topic = "build-my-index.md", "Many species at once"

    def build(self) -> None:
        self.species = Checklist("Species", lines=12)
        self.species.edited.connect(lambda names: self.document.edit("Choose the species", targets=names))
        self.note = label(tone="muted")
        self.format = Combo[str]("Format of the reports")
        self.format.offer([(key, each.label) for key, each in FORMATS.items()], "docx")
        self.save = button("Save all…", self._save, "A report for each species, the panel of indices and the tables")
        self.pane.in_the_report = False  # each species has a report of its own
        self.lay_out(self.species, self.note, 6, heading("A report for each"), row((self.format, 1), self.save))

    @property
    def needs(self) -> str:
        return "data"

    def exhibits(self) -> Source[IndexRun]:
        return species_entries

    def show_exhibits(self) -> None:
        if self.recipe.targets:
            super().show_exhibits()
        else:
            self.pane.say("Tick some species, and their indices will appear here.")

    def sync(self) -> None:
        shares = species_on_offer(self.tables["data"].columns, self.recipe)
        texts = {name: f"{name}  ({share:.0%})" if share >= 0.005 else name for name, share in shares.items()}
        self.species.offer(texts, self.recipe.targets)
        self.save.setEnabled(bool(self.recipe.targets))
        if len(shares) > 1:
            self.note.setText(
                "In brackets: the share of trips that caught it. Each gets this analysis's steps and model."
            )
        else:
            self.note.setText("These data have one catch. If other columns are species, tick them under Data.")

    def _save(self) -> None:
        folder, format, start_run = dialogs.ask_folder(self, "Save the reports in"), self.format.value, self.start_run()
        if folder is None or not dialogs.may_replace(self, report_paths(self.recipe.targets, folder, format)):
            return

        def work(monitor: Monitor) -> list[Species]:
            run = start_run(monitor)
            assert isinstance(run, IndexRun)
            return write_species_reports(run, folder, format)

        self.jobs.start(EXPORT, work, partial(self._saved, folder))

    def _saved(self, folder: Path, results: list[Species]) -> None:
        failed = sum(bool(each.failure) for each in results)
        text = f"Saved {counted(len(results) - failed, 'report')} in {folder.name}."
        if failed:
            text += f" {counted(failed, 'species', 'species')} failed: warnings.csv says why."
        self.tell(text, "attention" if failed else "", saved=folder)
