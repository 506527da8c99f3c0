"""Facts about this computer that bear on speed and on saving, for the self-test's verdict."""

import locale
import os
import platform
import statistics
import sys
import threading
import time

from analysis.system import parallel, windows

_GUARD = r"Windows Defender\Windows Defender Exploit Guard\Controlled Folder Access"
_GUARD_KEYS = (rf"SOFTWARE\Policies\Microsoft\{_GUARD}", rf"SOFTWARE\Microsoft\{_GUARD}")  # a policy comes first
_FILE_SYSTEM_KEY = r"SYSTEM\CurrentControlSet\Control\FileSystem"


def describe_machine() -> list[str]:
    """A few lines, none of which names the user or the computer."""
    lines = [
        f"{platform.platform()}, using {parallel.cores()} of {os.cpu_count()} cores, encoding {locale.getencoding()}",
        f"A thread that waits for 1 ms wakes after {1000 * _shortest_wait():.1f} ms",
    ]
    if sys.platform == "win32":
        long_paths = "on" if windows.machine_setting(_FILE_SYSTEM_KEY, "LongPathsEnabled") else "off"
        lines.append(f"Long paths are {long_paths}. Controlled Folder Access is {_controlled_folder_access()}")
    return lines


def _shortest_wait() -> float:
    """In seconds. The window's thread waits in this way for its turn beside a worker, and Windows may take 16 ms."""
    waits = []
    for _ in range(15):
        began = time.perf_counter()
        threading.Event().wait(0.001)
        waits.append(time.perf_counter() - began)
    return statistics.median(waits)


def _controlled_folder_access() -> str:
    for key in _GUARD_KEYS:
        mode = windows.machine_setting(key, "EnableControlledFolderAccess")
        if mode == 1:
            return "on: saving in Documents works only if this program is allowed"
        if mode is not None:
            return "not blocking programs"
    return "not set, or its setting cannot be read"
