"""Saving over a file. Windows is imitated from Microsoft's description of ReplaceFileW; it cannot be run here."""

import ctypes
import errno
import os
import shutil
import stat
import struct
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from analysis.errors import InputError
from analysis.system import replacing, windows
from analysis.system.saving import atomic, make_folder, save_bytes

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's own permissions")


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.setattr(replacing, "_PAUSES", (0, 0, 0))
    (tmp_path / "trips.cpue").write_bytes(b"the old work")
    return tmp_path / "trips.cpue"


def beside(project):
    return {path.name: path.read_bytes() for path in project.parent.iterdir()}


class ReplaceFileW:
    """Fails with each of `errors` in turn, and leaves the files as Microsoft says that each failure does."""

    def __init__(self):
        self.errors, self.last_error, self.succeeded = [], 0, False

    def __call__(self, old, new, backup, flags, *reserved):
        assert (flags, reserved, len(self.argtypes)) == (0, (None, None), 6)
        assert all(isinstance(name, str) for name in (old, new, backup))
        self.last_error = self.errors.pop(0) if self.errors else 0
        if self.last_error in (0, windows.UNABLE_TO_MOVE_REPLACEMENT_2):
            Path(old).rename(backup)
        if not self.last_error:
            Path(new).rename(old)
            self.succeeded = True
        return not self.last_error


@pytest.fixture
def replace_file(monkeypatch):
    call = ReplaceFileW()
    monkeypatch.setattr(ctypes, "WinDLL", lambda *_, **__: SimpleNamespace(ReplaceFileW=call), raising=False)
    monkeypatch.setattr(ctypes, "get_last_error", lambda: call.last_error, raising=False)
    monkeypatch.setattr(ctypes, "WinError", lambda number: OSError(errno.ENOSPC, f"error {number}"), raising=False)
    for module in ("windows", "replacing", "saving"):
        monkeypatch.setattr(f"analysis.system.{module}.sys", SimpleNamespace(platform="win32"))
    return call


@pytest.mark.parametrize("errors", [[], [32], [5, 33], [1175, 1176, 32]])
def test_windows_keeps_the_access_list_and_outwaits_a_virus_scanner(project, replace_file, errors):
    replace_file.errors = errors
    save_bytes(project, b"new")
    assert replace_file.succeeded
    assert beside(project) == {"trips.cpue": b"new"}


def test_a_new_file_on_windows_has_nothing_to_replace(tmp_path, replace_file):
    save_bytes(tmp_path / "new.cpue", b"new")
    assert not replace_file.succeeded
    assert (tmp_path / "new.cpue").read_bytes() == b"new"


@pytest.mark.parametrize(("error", "words"), [(32, "open in another program"), (1176, "open in"), (112, "full")])
def test_a_lasting_failure_leaves_the_old_file(project, replace_file, error, words):
    replace_file.errors = [error] * 9
    with pytest.raises(InputError, match=rf"{words}.*unchanged"):
        save_bytes(project, b"new")
    assert beside(project) == {"trips.cpue": b"the old work"}


@pytest.mark.parametrize(("failing", "left"), [((), b"new"), ((".part",), b"the old work"), ((".part", ".old"), None)])
def test_when_windows_stops_half_way_some_copy_is_kept(project, replace_file, monkeypatch, failing, left):
    def replace(source, target):
        if source.suffix in failing:
            raise PermissionError(errno.EACCES, "in use")
        source.rename(target)

    monkeypatch.setattr(Path, "replace", replace)
    replace_file.errors = [windows.UNABLE_TO_MOVE_REPLACEMENT_2]
    try:
        save_bytes(project, b"new")
        said = ""
    except InputError as error:
        said = str(error)
    [(name, content)] = beside(project).items()
    assert (content, bool(said)) == (left or b"the old work", bool(failing))
    assert name == "trips.cpue" if left else name in said


@pytest.mark.parametrize("error", [windows.ACCESS_DENIED, windows.NOT_SUPPORTED])
def test_on_a_share_that_forbids_replacing_the_file_itself_is_written(project, replace_file, error):
    replace_file.errors, identity = [error] * 9, project.stat().st_ino
    save_bytes(project, b"new")
    assert (beside(project), project.stat().st_ino) == ({"trips.cpue": b"new"}, identity)


def test_if_writing_into_the_file_fails_the_new_work_is_named(project, replace_file, monkeypatch):
    def disconnect(source, target):
        target.write(b"ha")
        raise OSError(errno.EIO, "the network name is no longer available")

    monkeypatch.setattr(shutil, "copyfileobj", disconnect)
    replace_file.errors = [windows.NOT_SUPPORTED]
    with pytest.raises(InputError, match="recovered") as raised:
        save_bytes(project, b"new")
    [spare] = [name for name, content in beside(project).items() if content == b"new"]
    assert spare in str(raised.value)


def refusing(number):
    def refuse(*_, **__):
        raise OSError(number, os.strerror(number))

    return refuse


@pytest.mark.parametrize("number", [errno.ENOENT, errno.EBADF])
def test_controlled_folder_access_is_not_taken_for_a_missing_folder(project, replace_file, monkeypatch, number):
    with monkeypatch.context() as patched:
        patched.setattr(os, "open", refusing(number))
        patched.setattr(os, "mkdir", refusing(number))
        with pytest.raises(InputError, match="Controlled Folder Access"):
            save_bytes(project, b"new")
        with pytest.raises(InputError, match="Controlled Folder Access"):
            make_folder(project.parent / "results" / "tables")
    assert beside(project) == {"trips.cpue": b"the old work"}


def test_a_missing_folder_and_a_long_path_are_each_named(tmp_path, replace_file):
    with pytest.raises(InputError, match="does not exist"):
        save_bytes(tmp_path / "gone" / "a.csv", b"")
    with pytest.raises(InputError, match="too long"):
        save_bytes(tmp_path / ("gone" * 40) / ("gone" * 40) / "a.csv", b"")


@on_linux
def test_linux_keeps_the_group_and_the_draft_is_private(project):
    groups = [4242] if os.geteuid() == 0 else sorted(set(os.getgroups()) - {os.getegid()})
    if not groups:
        pytest.skip("this user has only one group")
    os.chown(project, -1, groups[0])
    project.chmod(0o640)
    with atomic(project) as draft:
        assert stat.S_IMODE(os.fstat(draft.fileno()).st_mode) == 0o600
    assert (project.stat().st_gid, stat.S_IMODE(project.stat().st_mode)) == (groups[0], 0o640)


@on_linux
def test_where_the_access_cannot_be_copied_the_file_itself_is_written(project, monkeypatch):
    monkeypatch.setattr(os, "chmod", refusing(errno.EPERM))
    identity = project.stat().st_ino
    save_bytes(project, b"new")
    assert (beside(project), project.stat().st_ino) == ({"trips.cpue": b"new"}, identity)


def access_list(user):
    """Linux's stored form of: the owner may read and write, this user may read, and no one else may."""
    entries = [(1, 6, -1), (2, 4, user), (4, 0, -1), (16, 4, -1), (32, 0, -1)]
    return struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)


@on_linux
def test_linux_keeps_the_files_access_list_and_not_the_folders(project):
    try:
        os.setxattr(project.parent, "system.posix_acl_default", access_list(1001))
    except OSError:
        pytest.skip("this file system has no access lists")
    save_bytes(project, b"new")
    assert "system.posix_acl_access" not in os.listxattr(project)
    os.setxattr(project, "system.posix_acl_access", access_list(1002))
    save_bytes(project, b"newer")
    assert os.getxattr(project, "system.posix_acl_access") == access_list(1002)


@on_linux
def test_saving_through_a_link_changes_the_file_that_it_leads_to(project):
    link = project.with_name("link.cpue")
    link.symlink_to(project)
    save_bytes(link, b"new")
    assert link.is_symlink()
    assert project.read_bytes() == b"new"
