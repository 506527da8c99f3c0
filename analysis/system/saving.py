"""Writing a file so that the old one stays whole whatever happens."""

import contextlib
import errno
import hashlib
import os
import secrets
import shutil
import time
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from analysis.errors import InputError


@contextlib.contextmanager
def atomic(path: Path) -> Iterator[BinaryIO]:
    """Write beside `path`, flush to the disk, then swap the new file in."""
    stem = f".{hashlib.sha256(os.fsencode(path.name)).hexdigest()[:12]}"
    draft = path.with_name(f"{stem}.{secrets.token_hex(4)}.part")
    try:
        with draft.open("x+b") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if path.exists():
            if not os.access(path, os.W_OK):
                raise PermissionError(errno.EACCES, "read-only")
            shutil.copymode(path, draft)  # confidential files keep their restricted access
        _swap(draft, path)
    except OSError as error:
        raise InputError(f"{path.name} was not saved: {_cause(error, path)} Any earlier copy is unchanged.") from error
    finally:
        with contextlib.suppress(OSError):  # with any that a killed program left: they may hold confidential data
            for leftover in path.parent.glob(f"{stem}.*.part") if not draft.exists() else [draft]:
                leftover.unlink()


def _swap(draft: Path, path: Path) -> None:
    for pause in (0.05, 0.2, 0.5):  # on Windows a virus scanner holds a new file for a moment
        with contextlib.suppress(PermissionError):
            draft.replace(path)
            return
        time.sleep(pause)
    draft.replace(path)


def save_bytes(path: Path, content: bytes) -> None:
    with atomic(path) as stream:
        stream.write(content)


def save_text(path: Path, text: str) -> None:
    save_bytes(path, text.encode("utf-8"))


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder {path} could not be made: {_cause(error, path)}") from error


def _cause(error: OSError, path: Path) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "the disk is full. Free some space or choose another disk."
    if isinstance(error, PermissionError) or error.errno == errno.EROFS:
        return "it is read-only, or open in another program. Close it there, or choose another name or folder."
    if isinstance(error, FileNotFoundError):
        return f"the folder {path.parent} does not exist. Choose another."
    return f"{error.strerror or error}. Choose another name or folder."
