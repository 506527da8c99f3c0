"""Writing a file so that nothing is lost whatever happens, and saying plainly why a file could not be written."""

import contextlib
import errno
import hashlib
import os
import secrets
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from analysis.errors import InputError
from analysis.system import windows
from analysis.system.replacing import put_in_place

_LONGEST_FOLDER = windows.MAX_PATH - 13  # Windows keeps room in a folder's path for a short file name


@contextlib.contextmanager
def atomic(path: Path) -> Iterator[BinaryIO]:
    """Write a draft beside `path`, flush it to the disk, and then put it in that file's place."""
    target = Path(os.path.realpath(path)) if os.path.islink(path) else path  # noqa: PTH114 (this one never raises)
    stem = f".{hashlib.sha256(os.fsencode(target.name)).hexdigest()[:12]}"
    draft = target.with_name(f"{stem}.{secrets.token_hex(4)}.part")
    try:
        # The file may be more restricted than its folder, so its draft is private until it gets the file's access.
        draft.touch(0o600 if target.exists() else 0o666, exist_ok=False)
        with draft.open("r+b") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        put_in_place(draft, target)
    except OSError as error:
        longest = max(len(str(file.absolute())) for file in (target, draft))
        cause = _cause(error, target.parent, too_long=longest >= windows.MAX_PATH)
        raise InputError(f"{path.name} was not saved: {cause} Any earlier copy is unchanged.") from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
    _remove_leftovers(target.parent, stem)


def _remove_leftovers(folder: Path, stem: str) -> None:
    """The old copy that Windows set aside, and any drafts that a killed program left. They hold confidential data."""
    with contextlib.suppress(OSError):
        for leftover in list(folder.glob(f"{stem}.*")):
            with contextlib.suppress(OSError):
                leftover.unlink()


def save_bytes(path: Path, content: bytes) -> None:
    """Write a whole file safely: see `atomic`."""
    with atomic(path) as stream:
        stream.write(content)


def save_text(path: Path, text: str) -> None:
    """As UTF-8, with the line ends that the text has."""
    save_bytes(path, text.encode("utf-8"))


def make_folder(path: Path) -> None:
    """With any folders above it that are missing."""
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        whole = path.absolute()
        above = next((folder for folder in whole.parents if _is_folder(folder)), Path(whole.anchor))
        cause = _cause(error, above, too_long=len(str(whole)) > _LONGEST_FOLDER)
        raise InputError(f"The folder {path} could not be made: {cause}") from error


def _is_folder(path: Path) -> bool:
    try:
        return path.is_dir()
    except OSError:
        return False


def _cause(error: OSError, folder: Path, too_long: bool) -> str:
    """Why nothing could be written in `folder`, and what to do. `too_long` is by Windows' usual limit."""
    on_windows = sys.platform == "win32"
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "the disk is full. Free some space or choose another disk."
    if isinstance(error, PermissionError) or error.errno == errno.EROFS:
        cause = "it is read-only, or open in another program. Close it there, or choose another name or folder."
        if on_windows:
            cause += " If Windows Security says that it blocked a change, ask your IT staff to allow CPUE Workbench."
        return cause
    if error.errno == errno.ENAMETOOLONG or (on_windows and too_long and error.errno in (errno.ENOENT, errno.EINVAL)):
        return "the path is too long. Choose a shorter name, or a folder nearer the top of the drive."
    if error.errno == errno.ENOENT and not _is_folder(folder):
        return f"the folder {folder} does not exist, or its drive is not connected. Choose another."
    if on_windows and error.errno in (errno.ENOENT, errno.EBADF):  # what Defender answers for a folder that it guards
        return (
            f"Windows would not let this program write in {folder}, probably because of Controlled Folder Access. "
            "Choose a folder outside Documents, or ask your IT staff to allow CPUE Workbench in Windows Security, "
            "under Ransomware protection."
        )
    if on_windows and error.errno == errno.EINVAL:
        return 'Windows refused it. A name may not hold any of < > : " | ? *. Choose another name or folder.'
    return f"{error.strerror or error}. Choose another name or folder."
