"""The system libraries that Qt's wheels expect on Linux. Offscreen tests never notice that most are missing."""

import ctypes
import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Sequence

# What Qt's Gui and DBus libraries and its xcb plugin link to, and the Debian or Ubuntu package of each.
LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libX11.so.6": "libx11-6",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libfreetype.so.6": "libfreetype6",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libgthread-2.0.so.0": "libglib2.0-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-render.so.0": "libxcb-render0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-shm.so.0": "libxcb-shm0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-util.so.1": "libxcb-util1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libzstd.so.1": "libzstd1",
}


def provide() -> None:
    """Install what is missing, or say how. The caller goes on regardless: a Wayland desktop needs only a few."""
    missing = [name for name in LIBRARIES if not _loads(name)] if sys.platform == "linux" else []
    if missing:
        print(f"Qt needs system libraries that are missing: {', '.join(missing)}", file=sys.stderr)
        install(commands_for(missing))


def commands_for(libraries: Sequence[str]) -> list[list[str]]:
    """The commands that would install these libraries with this system's package manager."""
    for manager in ("dnf", "zypper"):  # these find a package by the library in it
        if shutil.which(manager):
            return [[manager, "install", "-y", *(f"{name}()(64bit)" for name in libraries)]]
    return apt_commands(sorted({LIBRARIES[name] for name in libraries}))


def apt_commands(packages: Sequence[str]) -> list[list[str]]:
    if not shutil.which("apt-get"):
        return []
    return [["apt-get", "update", "-qq"], ["apt-get", "install", "-qq", "-y", "--no-install-recommends", *packages]]


def install(commands: Sequence[list[str]]) -> None:
    """Run the commands as root if that is possible, and otherwise print them for the user."""
    if not commands:
        print("Install what is missing with this system's package manager.", file=sys.stderr)
        return
    typed = "\n".join(f"    sudo {shlex.join(command)}" for command in commands)
    if (prefix := _as_root()) is not None:
        print(f"Running:\n{typed}", file=sys.stderr)
        # Only the last decides: one dead source fails an update that is still good enough.
        statuses = [subprocess.call([*prefix, *command]) for command in commands]
        if statuses[-1] == 0:
            return
    print(f"Run this, or ask an administrator to:\n{typed}", file=sys.stderr)


def _loads(name: str) -> bool:
    try:
        ctypes.CDLL(name)
    except OSError:
        return False
    return True


def _as_root() -> list[str] | None:
    """What to put before a command to run it as root, or None if there is no way."""
    if sys.platform != "win32" and os.geteuid() == 0:
        return []
    if not shutil.which("sudo"):
        return None
    can_ask = sys.stdin is not None and sys.stdin.isatty()
    return ["sudo"] if can_ask or subprocess.run(["sudo", "-n", "true"], capture_output=True).returncode == 0 else None
