"""A copy of unsaved work in the user's own folder. A copy whose program has died is offered for recovery."""

import shutil
import uuid
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from analysis.errors import InputError
from analysis.system.folders import user_folder
from analysis.system.progress import Monitor
from analysis.system.saving import make_folder, save_text
from gui.jobs import Jobs

if TYPE_CHECKING:
    from gui.document import Document

COPY, ORIGIN = "work.cpue", "origin.txt"
DELAY = 1000  # milliseconds


def _lock(folder: Path) -> QLockFile:
    lock = QLockFile(str(folder.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only once its process is gone
    return lock


def orphans() -> list[Path]:
    """The folders of copies that no running program owns, newest first."""
    found = []
    for folder in (user_folder() / "autosave").glob("*/"):
        lock = _lock(folder)
        if lock.tryLock(0):
            lock.unlock()
            if (folder / COPY).is_file():
                found.append(folder)
            else:
                discard(folder)
    return sorted(found, key=saved_at, reverse=True)


def saved_at(folder: Path) -> datetime:
    return datetime.fromtimestamp((folder / COPY).stat().st_mtime)


def origin(folder: Path) -> Path | None:
    """The project that it is a copy of, if that had been saved."""
    text = (folder / ORIGIN).read_text(encoding="utf-8") if (folder / ORIGIN).is_file() else ""
    return Path(text) if text else None


def discard(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)


class Autosave(QObject):
    """Copies the document shortly after each change, for as long as it has unsaved work."""

    failed = Signal(str)

    def __init__(self, document: "Document", jobs: Jobs, folder: Path | None = None) -> None:
        """`folder` is that of a recovered copy, which is kept until its work is saved or discarded."""
        super().__init__(document)
        self.document, self.jobs = document, jobs
        self.folder = folder or user_folder() / "autosave" / uuid.uuid4().hex
        self._lock, self._warned = _lock(self.folder), False
        self._timer = QTimer(self, singleShot=True, interval=DELAY)
        self._timer.timeout.connect(self._save)
        document.changed.connect(self.soon)

    def soon(self) -> None:
        if not self._timer.isActive():  # not put off by further edits
            self._timer.start()

    def _save(self) -> None:
        from analysis.project.file import save_project

        if self.jobs.running("autosave"):
            self._timer.start()
            return
        if not self.document.modified:
            discard(self.folder)
            return
        project, folder, path = self.document.project(), self.folder, self.document.path
        try:
            make_folder(folder.parent)
        except InputError as error:
            self._fail(error)
            return
        if not self._lock.isLocked():
            self._lock.tryLock(0)

        def work(monitor: Monitor) -> None:
            make_folder(folder)
            save_text(folder / ORIGIN, str(path or ""))
            save_project(project, folder / COPY, monitor, beside=True)

        self.jobs.start("autosave", work, failed=self._fail, silent=True)

    def _fail(self, error: InputError) -> None:
        if not self._warned:
            self._warned = True
            self.failed.emit(f"Autosave is not working, so save your work often. {error}")

    def close(self) -> None:
        """The work was saved, or given up on purpose."""
        self._timer.stop()
        self.jobs.cancel("autosave")
        discard(self.folder)
        self._lock.unlock()
