"""The main window: menus, the welcome page or a project's workspace, and what is running."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QEvent, QSize, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QProgressBar, QStackedWidget, QWidget

from analysis.errors import Notice
from analysis.system.progress import Monitor
from analysis.system.saving import save_bytes
from gui import dialogs
from gui.autosave import Autosave
from gui.files import Files, load_libraries
from gui.jobs import EXPORT, Jobs
from gui.menus import Menus
from gui.settings import settings
from gui.welcome import Welcome
from gui.widgets.basics import ElidedLabel, button, column
from gui.widgets.notices import Banner

if TYPE_CHECKING:
    from analysis.project.analysis import Analysis
    from analysis.project.file import Project
    from gui.document import Document
    from gui.help import Help
    from gui.workspace import Workspace


def _warm_up(monitor: Monitor) -> None:
    load_libraries()
    monitor.check()
    import analysis.drawing.draw  # noqa: F401


class MainWindow(QMainWindow):
    def __init__(self, remember: bool = True) -> None:
        super().__init__()
        self.jobs, self._remember = Jobs(self), remember
        self.files = Files(self)
        self.document: Document | None = None
        self.workspace: Workspace | None = None
        self.autosave: Autosave | None = None
        self.help: Help | None = None
        self._leaving = False
        self.welcome, self.banner, self._stack = Welcome(self.files), Banner(), QStackedWidget()
        self._stack.addWidget(self.welcome)
        self.setCentralWidget(QWidget())
        column(self.banner, (self._stack, 1), into=self.centralWidget(), spacing=0)
        self.menus = Menus(self)
        self._build_status_bar()
        self.setAcceptDrops(True)
        self.resize((self.screen().availableSize() - QSize(16, 40)).boundedTo(QSize(1500, 900)))
        if remember and isinstance(geometry := settings().value("geometry"), QByteArray):
            self.restoreGeometry(geometry)
        self.jobs.refused.connect(lambda text: self.tell(text, "failed"))
        self.jobs.stopped.connect(self._stopped)
        self._retitle()

    def _stopped(self, lanes: set[str]) -> None:
        self.tell(
            *("Saving was stopped. Any earlier copy is unchanged.", "attention")
            if lanes & {"save", EXPORT}
            else ("Stopped.",)
        )

    def _build_status_bar(self) -> None:
        self.status, self.progress = ElidedLabel(), QProgressBar()
        self.cancel = button("Cancel", self.jobs.stop, "Stop what is running (Esc)")
        self.progress.setFixedWidth(220)
        self.progress.setTextVisible(False)
        self.progress.setAccessibleName("Progress")
        self.statusBar().addWidget(self.status, 1)
        self.statusBar().setMinimumHeight(self.cancel.sizeHint().height() + 6)
        for widget in (self.progress, self.cancel):
            self.statusBar().addPermanentWidget(widget)
            widget.hide()
        self._message = ""
        self._ticker = QTimer(self, interval=100)
        self._ticker.timeout.connect(self._show_progress)
        self.jobs.changed.connect(lambda: self._ticker.isActive() or self._ticker.start())

    def _show_progress(self) -> None:
        progress = self.jobs.progress()
        self.status.set_text(f"{progress[0]}…" if progress else self._message)
        self.progress.setVisible(bool(progress))
        self.cancel.setVisible(bool(progress))
        if progress:
            self.progress.setRange(0, 0 if progress[1] is None else 1000)
            self.progress.setValue(round(1000 * (progress[1] or 0)))
        if not self.jobs.busy:
            self._ticker.stop()

    def start(self, file: Path | None = None) -> None:
        """Once the welcome page is on screen."""
        self.welcome.refresh()
        self.jobs.start("warm-up", _warm_up, silent=True)
        if file:
            self.files.open([file])

    def tell(self, text: str, level: str = "") -> None:
        """News goes to the status bar. What has a level (info, attention, failed) stays until dismissed."""
        self._message = "" if level else text
        self.status.set_text(self._message)
        self.banner.show_notice(Notice(text) if level else None, level)

    def save_files(self, folder: Path, files: Mapping[str, bytes], more: str = "") -> None:
        def work(_: Monitor) -> None:
            for name, content in files.items():
                save_bytes(folder / name, content)

        if dialogs.may_replace(self, [folder / name for name in files]):
            self.jobs.start(
                EXPORT,
                work,
                lambda _: self.tell(f"Saved {', '.join(files)} in {folder}. {more}", "info" * bool(more)),
            )

    @property
    def name(self) -> str:
        return self.document.path.name if self.document and self.document.path else "the untitled project"

    def add_analysis(self, analysis: "Analysis", finished: bool = False) -> None:
        """`finished` opens it at its result."""
        from analysis.project.file import Project

        if self.document is None:
            self.show_project(Project([analysis]), None, finished=finished)
            return
        self.document.add(analysis)
        self.show_workspace(finished)

    def show_project(
        self, project: "Project", path: Path | None, recovered: Path | None = None, finished: bool = True
    ) -> None:
        from analysis.project.file import Project
        from gui.document import Document
        from gui.workspace import Workspace

        self.close_project()
        self.document = Document(project.analyses, project.results, path, self)
        self.autosave = Autosave(self.document, self.jobs, recovered)
        self.autosave.failed.connect(lambda text: self.tell(text, "attention"))
        if recovered:
            self.document.mark_saved(Project(()), path)
        self.workspace = Workspace(self, self.document)
        self._stack.addWidget(self.workspace)
        self.document.changed.connect(self._edited)
        self.workspace.runner.changed.connect(self._retitle)
        self.workspace.runner.changed.connect(self.autosave.soon)
        self.show_workspace(finished)

    def show_workspace(self, finished: bool | None = None) -> None:
        if self.workspace:
            self._stack.setCurrentWidget(self.workspace)
            if finished is not None:
                self.workspace.begin(finished)
        self.tell("")
        self._retitle()

    def show_welcome(self) -> None:
        self._stack.setCurrentWidget(self.welcome)
        self.welcome.refresh(self.document is not None)

    def close_project(self) -> None:
        if self.workspace and self.autosave and self.document:
            self.jobs.cancel("analysis", "tables", "report", "sort")
            self.workspace.release()
            self.autosave.close()
            self._stack.removeWidget(self.workspace)
            self.workspace.deleteLater()
            self.document.deleteLater()
        self.document = self.workspace = self.autosave = None
        self.show_welcome()
        self._retitle()

    def show_help(self, page: str = "") -> None:
        from gui.help import Help

        self.help = self.help or Help(self)
        working = self.workspace if self._stack.currentWidget() is self.workspace else None
        self.help.show_page(
            *((page, "") if page else (working.page.manual, working.page.topic) if working else ("tutorial.md", ""))
        )

    def _edited(self) -> None:
        self._message = ""
        self._retitle()

    def _retitle(self) -> None:
        document = self.document
        name = (document.path.stem if document.path else "Untitled") if document else ""
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – CPUE Workbench" if name else "CPUE Workbench[*]")
        self.setWindowModified(bool(document and document.modified))
        self.menus.refresh()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and (workspace := getattr(self, "workspace", None)):
            QTimer.singleShot(0, workspace, workspace.restyle)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        QTimer.singleShot(0, self, lambda: self._dropped(paths))  # the other program waits until this handler returns

    def _dropped(self, paths: list[Path]) -> None:
        data = all(path.suffix.lower() not in (".cpue", ".toml") for path in paths)
        if not (
            data
            and self.workspace
            and self._stack.currentWidget() is self.workspace
            and self.workspace.page.take_files(paths)
        ):
            self.files.open(paths)

    def closeEvent(self, event: QCloseEvent) -> None:
        def leave() -> None:
            self._leaving = True
            QTimer.singleShot(0, self, self.close)

        if (self.jobs.running("save") or self.jobs.running(EXPORT)) and not self._leaving:
            QTimer.singleShot(100, self, self.close)
        elif not self._leaving:
            self.files.when_saved(leave)
        if not self._leaving:
            event.ignore()
            return
        if self._remember:
            settings().setValue("geometry", self.saveGeometry())
        self.jobs.close()
        self.close_project()
        self._ticker.stop()
        event.accept()
