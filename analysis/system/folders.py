"""The user's own folders: the only places where the program writes unasked."""

import os
import sys
import tempfile
from pathlib import Path


def _base(variable: str, *under_home: str) -> Path:
    if os.environ.get(variable):
        return Path(os.environ[variable])
    try:
        return Path.home().joinpath(*under_home)
    except RuntimeError:
        return Path(tempfile.gettempdir())


def user_folder() -> Path:
    """For settings, the log and autosaves. On Windows it is the local profile, so confidential data do not roam."""
    if os.environ.get("CPUE_HOME"):
        return Path(os.environ["CPUE_HOME"])
    if sys.platform == "win32":
        return _base("LOCALAPPDATA", "AppData", "Local") / "CPUE Workbench"
    if sys.platform == "darwin":
        return _base("", "Library", "Application Support") / "CPUE Workbench"
    return _base("XDG_STATE_HOME", ".local", "state") / "cpue-workbench"


def cache_folder() -> Path:
    """For what can be made again, such as the list of fonts."""
    return user_folder() / "cache"
