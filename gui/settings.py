"""What is remembered between sessions, in a file in the user's own folder."""

from pathlib import Path

from PySide6.QtCore import QSettings

from analysis.system.folders import user_folder

_MOST_RECENT = 8


def settings() -> QSettings:
    return QSettings(str(user_folder() / "settings.ini"), QSettings.Format.IniFormat)


def recent_projects() -> list[Path]:
    return [Path(line) for line in str(settings().value("recent", "")).split("\n") if line]


def remember_project(path: Path) -> None:
    paths = dict.fromkeys([path.resolve(), *recent_projects()])
    settings().setValue("recent", "\n".join(map(str, list(paths)[:_MOST_RECENT])))
