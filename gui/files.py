"""Opening and saving. The jobs import the analysis layer, so that the welcome page need not wait for it."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtWidgets import QApplication

from analysis.system.progress import Monitor
from gui import autosave, dialogs
from gui.jobs import EXPORT
from gui.settings import remember_project

if TYPE_CHECKING:
    from analysis.project.analysis import Analysis
    from gui.window import MainWindow

TITLES = {"index": "Index of abundance", "discards": "Commercial discards", "historical": "Historical landings"}


def load_libraries() -> None:
    """What a project needs, imported in a worker so that the window's thread does not have to."""
    import analysis.examples
    import analysis.project.file
    import analysis.system.versions
    import gui.workspace  # noqa: F401  (this defines classes, and makes no widget)

    analysis.system.versions.library_versions()
    for name in analysis.examples.NAMES:  # builds the recipes' validators
        analysis.examples.template(name)


class Files:
    def __init__(self, window: "MainWindow") -> None:
        self.window, self.jobs = window, window.jobs

    def _load(self, text: str, work: Callable[[Monitor], Any], done: Callable[[Any], object]) -> None:
        def announced(monitor: Monitor) -> Any:
            monitor.report(text)
            load_libraries()
            return work(monitor)

        self.jobs.start("open", announced, done)

    def choose(self) -> None:
        everything = {"Data, projects and recipes": (*dialogs.DATA["Data"], "cpue", "toml")}
        self.open(dialogs.ask_open(self.window, "Open", everything | dialogs.DATA | dialogs.PROJECT | dialogs.RECIPE))

    def open(self, paths: Sequence[Path]) -> None:
        """A project replaces the open one. A recipe, or data files to stack, become a new analysis in it."""
        suffix = paths[0].suffix.lower() if paths else None
        if suffix == ".cpue":
            self.when_saved(lambda: self._open_project(paths[0]))
        elif suffix == ".toml":
            self._load(f"Opening {paths[0].name}", lambda _: _recipe(paths[0]), self.window.add_analysis)
        elif paths:
            self._load(f"Opening {paths[0].name}", lambda _: _data(paths, ""), self.window.add_analysis)

    def paste(self) -> None:
        if not (text := QApplication.clipboard().text()).strip():
            self.window.tell(
                "There is no table on the clipboard. Copy one, with its headings, from a spreadsheet.", "attention"
            )
            return
        self._load("Reading the pasted table", lambda _: _data((), text), self.window.add_analysis)

    def new(self, kind: str) -> None:
        self._load("Starting", lambda _: _blank(kind), self.window.add_analysis)

    def open_example(self, name: str) -> None:
        self._load(
            "Opening the example",
            lambda monitor: _example(name, monitor),
            lambda made: self.window.add_analysis(made, finished=True),
        )

    def use_template(self, name: str) -> None:
        self._load("Opening the template", lambda _: _template(name), self.window.add_analysis)

    def _open_project(self, path: Path, copy: Path | None = None) -> None:
        def work(monitor: Monitor) -> Any:
            from analysis.project.file import load_project

            return load_project(path, monitor, beside=bool(copy))

        def done(project: Any) -> None:
            self.window.show_project(project, autosave.origin(copy) if copy else path, copy)
            if not copy:
                remember_project(path)

        self._load(f"Opening {path.name}", work, done)

    def recover(self, folder: Path) -> None:
        self.when_saved(lambda: self._open_project(folder / autosave.COPY, folder))

    def save(self, ask: bool = False, then: Callable[[], object] = lambda: None) -> None:
        from analysis.project.file import save_project

        document = self.window.document
        dialogs.finish_typing()
        if document is None or self.jobs.running("save"):
            return
        path = document.path
        if ask or path is None:
            path = dialogs.ask_save(
                self.window,
                "Save the project, with its data",
                path.stem if path else document.analyses[0].recipe.title,
                dialogs.PROJECT,
            )
        if path is None:
            return
        project = document.project()

        def done(_: None) -> None:
            document.mark_saved(project, path)
            remember_project(path)
            self.window.tell(f"Saved {path.name}. It holds the data, so guard it as you would them.")
            then()

        self.jobs.start("save", lambda monitor: save_project(project, path, monitor), done)

    def save_recipe(self) -> None:
        from analysis.project.analysis import save_recipe

        dialogs.finish_typing()
        document = self.window.document
        path = document and dialogs.ask_save(
            self.window, "Save the recipe, without data", document.recipe.title, dialogs.RECIPE
        )
        if not (document and path):
            return
        analysis = document.analysis

        def done(absent: list[str]) -> None:
            more = f" To replay it, put {', '.join(absent)} beside it: File, Save the data." if absent else ""
            self.window.tell(
                f"Saved {path.name}. It holds no rows, but does name any levels or vessels that you picked.{more}"
            )

        self.jobs.start(EXPORT, lambda _: save_recipe(analysis, path), done)

    def save_data(self) -> None:
        """The files as they were opened, out of the project."""
        document = self.window.document
        if document and (folder := dialogs.ask_folder(self.window, "Save this analysis's data files in")):
            sources = {dialogs.file_name(name): source.content for name, source in document.analysis.sources.items()}
            self.window.save_files(folder, sources)

    def when_saved(self, then: Callable[[], object]) -> None:
        """Go on once any unsaved work has been saved, or given up."""
        dialogs.finish_typing()
        document = self.window.document
        answer = dialogs.ask_unsaved(self.window, self.window.name) if document and document.modified else "discard"
        if answer == "save":
            self.save(then=then)
        elif answer == "discard":
            then()


def _blank(kind: str, title: str = "") -> "Analysis":
    from analysis.project.analysis import Analysis
    from analysis.recipe import KINDS

    return Analysis(KINDS[kind](title=title or TITLES[kind]))


def _data(paths: Sequence[Path], pasted: str) -> "Analysis":
    from analysis.project.analysis import gathered

    return _blank("index", f"Index from {paths[0].stem}" if paths else "").with_files("data", gathered(paths, pasted))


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


def _template(name: str) -> "Analysis":
    from analysis.examples import template
    from analysis.project.analysis import Analysis

    recipe = template(name)
    return Analysis(
        recipe.changed(**{key: table.changed(files=()) for key, table in recipe.tables.items() if key != "catch"})
    )
