"""Opening and saving. The jobs import the analysis layer, so that the welcome page need not wait for it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication, QWidget

from analysis.system.progress import Monitor
from gui import autosave, dialogs
from gui.jobs import EXPORT, Jobs
from gui.news import News
from gui.outputs import save_files
from gui.settings import remember_project

if TYPE_CHECKING:
    from analysis.project.analysis import Analysis
    from analysis.project.file import Project
    from gui.document import Document

Result = TypeVar("Result")

TITLES = {"index": "Index of abundance", "discards": "Commercial discards", "historical": "Historical landings"}


@dataclass(frozen=True, eq=False)
class Opened:
    """A project, as it comes from its file."""

    project: "Project"
    path: Path | None
    recovered: Path | None = None  # the folder of the autosaved copy that it came from


class Files(QObject):
    analysis_opened = Signal(object, bool)  # an Analysis, and whether to open it at its result
    project_opened = Signal(object)  # an Opened
    told = Signal(object)  # News

    def __init__(self, parent: QWidget, jobs: Jobs, load_libraries: Callable[[], None]) -> None:
        """`load_libraries` is called in the worker before anything is opened."""
        super().__init__(parent)
        self._parent, self.jobs, self._load_libraries = parent, jobs, load_libraries
        self.document: Document | None = None  # of the open project

    def _load(self, text: str, work: Callable[[Monitor], Result], done: Callable[[Result], object]) -> None:
        def announced(monitor: Monitor) -> Result:
            monitor.report(text)
            self._load_libraries()
            return work(monitor)

        self.jobs.start("open", announced, done)

    def _add(self, analysis: "Analysis") -> None:
        self.analysis_opened.emit(analysis, False)

    def choose(self) -> None:
        everything = {"Data, projects and recipes": (*dialogs.DATA["Data"], "cpue", "toml")}
        self.open(dialogs.ask_open(self._parent, "Open", everything | dialogs.DATA | dialogs.PROJECT | dialogs.RECIPE))

    def open(self, paths: Sequence[Path]) -> None:
        """A project replaces the open one. A recipe, or data files to stack, become a new analysis in it."""
        suffix = paths[0].suffix.lower() if paths else None
        if suffix == ".cpue":
            self.when_saved(lambda: self._open_project(paths[0]))
        elif suffix == ".toml":
            self._load(f"Opening {paths[0].name}", lambda _: _recipe(paths[0]), self._add)
        elif paths:
            self._load(f"Opening {paths[0].name}", lambda monitor: _data(paths, "", monitor), self._add)

    def paste(self) -> None:
        if not (text := QApplication.clipboard().text()).strip():
            self.told.emit(
                News(
                    "There is no table on the clipboard. Copy one, with its headings, from a spreadsheet.", "attention"
                )
            )
            return
        self._load("Reading the pasted table", lambda monitor: _data((), text, monitor), self._add)

    def new(self, kind: str) -> None:
        self._load("Starting", lambda _: _blank(kind), self._add)

    def open_example(self, name: str) -> None:
        self._load(
            "Opening the example",
            lambda monitor: _example(name, monitor),
            lambda made: self.analysis_opened.emit(made, True),
        )

    def use_template(self, name: str) -> None:
        """A paper's method, for the user's own files."""
        self._load("Opening the template", lambda _: None, lambda _: self._ask_template(name))

    def _ask_template(self, name: str) -> None:
        from gui.boxes.template import use_template

        def done(analysis: "Analysis", left_out: Sequence[str]) -> None:
            self._add(analysis)
            if left_out:
                self.told.emit(News(f"Left out of the method. {' '.join(left_out)}", "attention"))

        use_template(name, self._parent, self.jobs, done)

    def _open_project(self, path: Path, copy: Path | None = None) -> None:
        def work(monitor: Monitor) -> "Project":
            from analysis.project.file import load_project

            return load_project(path, monitor, beside=bool(copy))

        def done(project: "Project") -> None:
            self.project_opened.emit(Opened(project, autosave.origin(copy) if copy else path, copy))
            if not copy:
                remember_project(path)

        self._load(f"Opening {path.name}", work, done)

    def recover(self, folder: Path) -> None:
        self.when_saved(lambda: self._open_project(folder / autosave.COPY, folder))

    def save(self, ask: bool = False, then: Callable[[], object] = lambda: None) -> None:
        from analysis.project.file import save_project

        document = self.document
        dialogs.finish_typing()
        if document is None or self.jobs.running("save"):
            return
        path = document.path
        if ask or path is None:
            path = dialogs.ask_save(
                self._parent,
                "Save the project, with its data",
                path.stem if path else document.analyses[0].recipe.title,
                dialogs.PROJECT,
            )
        if path is None:
            return
        project = document.project()

        def done(_: None) -> None:
            remember_project(path)
            self.told.emit(News(f"Saved {path.name}. It holds the data, so guard it as you would them."))
            if document is self.document:  # it may have been closed meanwhile
                document.mark_saved(project, path)
                then()

        self.jobs.start("save", lambda monitor: save_project(project, path, monitor), done)

    def save_recipe(self) -> None:
        from analysis.project.analysis import save_recipe

        dialogs.finish_typing()
        document = self.document
        if document is None:
            return
        path = dialogs.ask_save(self._parent, "Save the recipe, without data", document.recipe.title, dialogs.RECIPE)
        if path is None:
            return
        analysis = document.analysis

        def done(absent: list[str]) -> None:
            more = f" To replay it, put {', '.join(absent)} beside it: File, Save the data." if absent else ""
            text = f"Saved {path.name}. It holds no rows, but does name any levels or vessels that you picked.{more}"
            self.told.emit(News(text, saved=path))

        self.jobs.start(EXPORT, lambda _: save_recipe(analysis, path), done)

    def save_data(self) -> None:
        """The files as they were opened, out of the project."""
        document = self.document
        if document and (folder := dialogs.ask_folder(self._parent, "Save this analysis's data files in")):
            sources = {dialogs.file_name(name): source.content for name, source in document.analysis.sources.items()}
            save_files(self._parent, self.jobs, folder, sources)

    def when_saved(self, then: Callable[[], object]) -> None:
        """Go on once any unsaved work has been saved, or given up."""
        dialogs.finish_typing()
        document = self.document
        answer = "discard"
        if document and document.modified:
            answer = dialogs.ask_unsaved(self._parent, document.path.name if document.path else "the untitled project")
        if answer == "save":
            self.save(then=then)
        elif answer == "discard":
            then()


def _blank(kind: str, title: str = "") -> "Analysis":
    from analysis.project.analysis import Analysis
    from analysis.recipe import KINDS

    return Analysis(KINDS[kind](title=title or TITLES[kind]))


def _data(paths: Sequence[Path], pasted: str, monitor: Monitor) -> "Analysis":
    from analysis.project.analysis import gathered
    from analysis.suggest.opening import arranged

    made = _blank("index", f"Index from {paths[0].stem}" if paths else "").with_files("data", gathered(paths, pasted))
    return replace(made, recipe=arranged(made.recipe, made.sources, monitor))


def _recipe(path: Path) -> "Analysis":
    from analysis.project.analysis import open_recipe

    return open_recipe(path, need_data=False)


def _example(name: str, monitor: Monitor) -> "Analysis":
    from analysis.examples import load_example
    from analysis.project.analysis import Analysis

    example = load_example(name, monitor)
    for source in example.sources.values():
        _ = source.checksum  # here, and not in the window's thread
    return Analysis(example.recipe, example.sources)
