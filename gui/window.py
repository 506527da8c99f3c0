"""The main window: menus, the welcome page or a project's workspace, and what is running."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QEvent, QSize, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QProgressBar, QStackedWidget, QWidget

from analysis.system.progress import Monitor
from gui import theme
from gui.autosave import Autosave
from gui.files import Files, Opened
from gui.jobs import EXPORT, Jobs
from gui.menus import Menus
from gui.news import News
from gui.right_of_way import right_of_way
from gui.settings import settings
from gui.welcome import Welcome
from gui.widgets.basics import ElidedLabel, button, column
from gui.widgets.notices import Toast

if TYPE_CHECKING:
    from analysis.project.analysis import Analysis
    from gui.document import Document
    from gui.help import Help
    from gui.workspace import Workspace


def _load_libraries() -> None:
    """What a project needs, imported in a worker so that the window's thread does not have to."""
    import analysis.examples
    import analysis.project.file
    import analysis.system.versions
    import gui.workspace  # noqa: F401  (this defines classes, and makes no widget)

    analysis.system.versions.library_versions()
    for name in analysis.examples.NAMES:  # builds the recipes' validators
        analysis.examples.template(name)


def _warm_up(monitor: Monitor) -> None:
    _load_libraries()
    monitor.check()
    import analysis.drawing.draw  # noqa: F401


class MainWindow(QMainWindow):
    def __init__(self, remember: bool = True) -> None:
        super().__init__()
        theme.dress(self)
        self.jobs, self._remember = Jobs(self), remember
        self.files = Files(self, self.jobs, _load_libraries)
        self.workspace: Workspace | None = None
        self.autosave: Autosave | None = None
        self.help: Help | None = None
        self._leaving = False
        self.welcome, self._stack = Welcome(self.files), QStackedWidget()
        self._stack.addWidget(self.welcome)
        self.setCentralWidget(centre := QWidget())
        column(self._stack, into=centre)
        self.toast, self.menus = Toast(centre), Menus(self, self.files)
        self._build_status_bar()
        self.setAcceptDrops(True)
        self.resize((self.screen().availableSize() - QSize(16, 40)).boundedTo(QSize(1500, 900)))
        if remember and isinstance(geometry := settings().value("geometry"), QByteArray):
            self.restoreGeometry(geometry)
        self._connect()
        self._retitle()

    def _connect(self) -> None:
        """The parts ask, and the window does."""
        self.jobs.refused.connect(lambda text: self.tell(News(text, "failed")))
        self.jobs.stopped.connect(self._stopped)
        self.jobs.told.connect(self.tell)
        self.files.told.connect(self.tell)
        self.files.analysis_opened.connect(self.add_analysis)
        self.files.project_opened.connect(self.show_project)
        self.welcome.back_asked.connect(self.show_workspace)
        self.menus.close_asked.connect(self.close_project)
        self.menus.welcome_asked.connect(self.show_welcome)
        self.menus.workspace_asked.connect(self.show_workspace)
        self.menus.help_asked.connect(self.show_help)

    @property
    def document(self) -> "Document | None":
        return self.files.document

    def _stopped(self, lanes: set[str]) -> None:
        if lanes & {"save", EXPORT}:
            self.tell(News("Saving was stopped. Any earlier copy is unchanged.", "attention"))
        else:
            self.tell(News("Stopped."))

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
        self.status.set_text(f"{progress.text}…" if progress else self._message)
        self.progress.setVisible(bool(progress))
        self.cancel.setVisible(bool(progress))
        if progress:
            self.progress.setRange(0, 0 if progress.fraction is None else 1000)
            self.progress.setValue(round(1000 * (progress.fraction or 0)))
        if not self.jobs.busy:
            self._ticker.stop()

    def start(self, file: Path | None = None) -> None:
        """Once the welcome page is on screen."""
        self.welcome.refresh()
        self.jobs.start("warm-up", _warm_up, silent=True)
        if file:
            self.files.open([file])

    def tell(self, news: News) -> None:
        stays = bool(news.level or news.saved)
        self._message = "" if stays else news.text
        self.status.set_text(self._message)
        if stays:
            self.toast.show_news(news)
        else:
            self.toast.hide()

    def add_analysis(self, analysis: "Analysis", finished: bool = False) -> None:
        """`finished` opens it at its result."""
        from analysis.project.file import Project

        if self.document is None:
            self.show_project(Opened(Project([analysis]), None), finished)
            return
        self.document.add(analysis)
        self.show_workspace(finished)

    def show_project(self, opened: Opened, finished: bool = True) -> None:
        from analysis.project.file import Project
        from gui.document import Document
        from gui.workspace import Workspace

        self.close_project()
        document = self.files.document = Document(opened.project.analyses, opened.project.results, opened.path, self)
        self.autosave = Autosave(document, self.jobs, opened.recovered)
        self.autosave.failed.connect(lambda text: self.tell(News(text, "attention")))
        if opened.recovered:
            document.mark_saved(Project(()), opened.path)
        menus = self.menus
        self.workspace = Workspace(
            document, self.jobs, [menus.duplicate, menus.rename, menus.remove], menus.new_actions
        )
        self.workspace.told.connect(self.tell)
        menus.rename_asked.connect(self.workspace.rename)
        menus.stage_turned.connect(self.workspace.step)
        menus.exhibit_turned.connect(self.workspace.turn)
        self._stack.addWidget(self.workspace)
        document.changed.connect(self._edited)
        self.workspace.runner.changed.connect(self._retitle)
        self.workspace.runner.changed.connect(self.autosave.soon)
        self.show_workspace(finished)

    def show_workspace(self, finished: bool | None = None) -> None:
        if self.workspace:
            self._stack.setCurrentWidget(self.workspace)
            if finished is not None:
                self.workspace.begin(finished)
        self.tell(News(""))
        self._retitle()

    def show_welcome(self) -> None:
        self._stack.setCurrentWidget(self.welcome)
        self.welcome.refresh(self.document is not None)

    def close_project(self) -> None:
        if self.workspace and self.autosave and self.document:
            self.jobs.cancel_all_but(EXPORT, "save", "warm-up")
            self.menus.rename_asked.disconnect(self.workspace.rename)
            self.menus.stage_turned.disconnect(self.workspace.step)
            self.menus.exhibit_turned.disconnect(self.workspace.turn)
            self.workspace.release()
            self.autosave.close()
            self._stack.removeWidget(self.workspace)
            self.workspace.deleteLater()
            self.document.deleteLater()
        self.files.document = self.workspace = self.autosave = None
        self.toast.hide()
        self.show_welcome()
        self._retitle()

    def show_help(self, page: str = "") -> None:
        from gui.help import Help

        self.help = self.help or Help(self)
        if not page and self.workspace and self._stack.currentWidget() is self.workspace:
            self.help.show_page(self.workspace.page.manual, self.workspace.page.topic)
        else:
            self.help.show_page(page or "tutorial.md")

    def _edited(self) -> None:
        self._message = ""
        self._retitle()

    def _retitle(self) -> None:
        document = self.document
        name = (document.path.stem if document.path else "Untitled") if document else ""
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – CPUE Workbench" if name else "CPUE Workbench[*]")
        self.setWindowModified(bool(document and document.modified))
        self.menus.refresh()

    def event(self, event: QEvent) -> bool:
        if event.type() != QEvent.Type.UpdateRequest:
            return super().event(event)
        with right_of_way():  # everything in the window is painted from here
            return super().event(event)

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
