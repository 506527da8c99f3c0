"""Writing several files into a folder."""

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtWidgets import QWidget

from analysis.basics.wording import listed
from analysis.system.progress import Monitor
from analysis.system.saving import save_bytes
from gui import dialogs
from gui.jobs import EXPORT, Jobs
from gui.news import News


def save_files(
    parent: QWidget,
    jobs: Jobs,
    folder: Path,
    files: Mapping[str, bytes],
    more: str = "",
) -> None:
    """Asks before replacing any. `more` is added to the news that they were saved."""

    def work(_: Monitor) -> None:
        for name, content in files.items():
            save_bytes(folder / name, content)

    paths = [folder / name for name in files]
    news = News(f"Saved {listed(files)} in {folder}. {more}".strip(), saved=paths[0] if len(paths) == 1 else folder)
    if dialogs.may_replace(parent, paths):
        jobs.start(EXPORT, work, lambda _: jobs.told.emit(news))
