"""What the pages that hold a main result share."""

from PySide6.QtWidgets import QPushButton

from analysis.exhibits.withholding import privacy_of
from analysis.report.exports import columns_csv
from analysis.system.progress import Monitor
from analysis.system.saving import save_bytes
from gui import dialogs
from gui.boxes.box import RecipeKind
from gui.jobs import EXPORT
from gui.stages.page import Page
from gui.widgets.basics import button


class ResultPage(Page[RecipeKind]):
    """Has a button that saves the main table, once it is up to date."""

    def export_button(self, name: str) -> QPushButton:
        self._table_name = name
        self.export = button(f"Save {name}.csv…", self._export, "At full precision, as the command line writes it")
        return self.export

    def show_notices(self) -> None:
        super().show_notices()
        self.export.setEnabled(self.runner.state(self.stage.key).ready)

    def _export(self) -> None:
        start_run = self.start_run()
        path = dialogs.ask_save(self, f"Save the {self._table_name}", self._table_name, {"CSV table": ("csv",)})
        if path is None:
            return

        def work(monitor: Monitor) -> bool:
            run = start_run(monitor)
            confidential = bool(privacy_of(run).years)
            save_bytes(path, columns_csv(run.columns(), confidential))
            return confidential

        def done(marked: bool) -> None:
            self.tell(f"Saved {path.name}. It is marked confidential." if marked else f"Saved {path.name}.", saved=path)

        self.jobs.start(EXPORT, work, done)
