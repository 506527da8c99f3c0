"""Puts a finished draft in a file's place, so that the same people can open it as before."""

import contextlib
import errno
import os
import secrets
import shutil
import stat
import sys
import time
from pathlib import Path

from analysis.errors import InputError
from analysis.system import windows

_PAUSES = (0.05, 0.2, 0.5)  # seconds between attempts: a virus scanner or OneDrive holds a new file for a moment
_PASSING = {
    windows.ACCESS_DENIED,
    windows.SHARING_VIOLATION,
    windows.LOCK_VIOLATION,
    windows.UNABLE_TO_REMOVE_REPLACED,
    windows.UNABLE_TO_MOVE_REPLACEMENT,
}
# A network share often lets users change a file but not its access list, and some drives lack the call.
_CANNOT_REPLACE = {windows.ACCESS_DENIED, windows.INVALID_FUNCTION, windows.NOT_SUPPORTED, windows.INVALID_PARAMETER}
_LINUX_ACCESS_LIST = "system.posix_acl_access"


def put_in_place(draft: Path, path: Path) -> None:
    """After an OSError, the old file is as it was. If it is not, an InputError says where the work can be found."""
    if not path.exists():
        _rename(draft, path)
    elif not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, "read-only")
    elif sys.platform == "win32":
        _replace_on_windows(draft, path)
    elif _copy_access(path, draft):
        _rename(draft, path)
    else:
        _overwrite(draft, path)


def _rename(source: Path, target: Path) -> None:
    for pause in _PAUSES:
        with contextlib.suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(pause)
    source.replace(target)


def _replace_on_windows(draft: Path, path: Path) -> None:
    """A plain rename would leave the file with its folder's access list."""
    backup = draft.with_suffix(".old")
    error = windows.replace_file(path, draft, backup)
    for pause in _PAUSES:
        if error not in _PASSING:
            break
        time.sleep(pause)
        error = windows.replace_file(path, draft, backup)
    if error == windows.UNABLE_TO_MOVE_REPLACEMENT_2:
        _finish_replacing(draft, path, backup)
    elif error in _CANNOT_REPLACE:
        _overwrite(draft, path)
    elif error in _PASSING:
        raise PermissionError(errno.EACCES, "in use")
    elif error:
        raise windows.error_of(error)


def _finish_replacing(draft: Path, path: Path, backup: Path) -> None:
    """Windows stopped half way. The draft has the access list by now, and lacks only the name."""
    try:
        _rename(draft, path)
    except OSError:
        try:
            _rename(backup, path)
        except OSError as error:
            raise InputError(
                f"{path.name} was not saved, and Windows has left the earlier copy under the name {backup}. "
                "Rename that file, and save your work under another name."
            ) from error
        raise


def _copy_access(path: Path, draft: Path) -> bool:
    """Give the draft the file's group, permissions and access list. False if this user may not."""
    if sys.platform == "win32":
        raise NotImplementedError
    old = path.stat()
    try:
        if draft.stat().st_gid != old.st_gid:
            os.chown(draft, -1, old.st_gid)
        _copy_access_list(path, draft)
        draft.chmod(stat.S_IMODE(old.st_mode))
    except OSError:
        return False
    with contextlib.suppress(OSError):  # only an administrator can keep another user as the owner
        os.chown(draft, old.st_uid, -1)
    return True


def _copy_access_list(path: Path, draft: Path) -> None:
    if sys.platform != "linux":  # Python cannot reach those of macOS
        return
    try:
        has_list = {file: _LINUX_ACCESS_LIST in os.listxattr(file) for file in (path, draft)}
    except OSError:  # this file system has none
        return
    if has_list[path]:
        os.setxattr(draft, _LINUX_ACCESS_LIST, os.getxattr(path, _LINUX_ACCESS_LIST))
    elif has_list[draft]:  # from its folder
        os.removexattr(draft, _LINUX_ACCESS_LIST)


def _overwrite(draft: Path, path: Path) -> None:
    """The last resort: write into the old file itself, which keeps all its access.

    Until that is done, the draft lies beside it under a name that the user will understand if the power fails.
    """
    spare = path.with_name(f"{path.stem} (recovered {secrets.token_hex(2)}){path.suffix}")
    target = path.open("r+b")  # if this fails, nothing has changed
    with contextlib.closing(target):
        _rename(draft, spare)
        try:
            with target, spare.open("rb") as source:
                shutil.copyfileobj(source, target)
                target.truncate()
                target.flush()
                os.fsync(target.fileno())
        except OSError as error:
            raise InputError(
                f"{path.name} could not be written to its end ({error.strerror or error}), and is now damaged. "
                f"Your work is whole in “{spare.name}”, in the same folder. Check who may open that file."
            ) from error
    with contextlib.suppress(OSError):
        spare.unlink()
