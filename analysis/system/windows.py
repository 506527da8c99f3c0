"""The calls into Windows itself. Nothing here is used on another system."""

import ctypes
import sys
from pathlib import Path

# Windows' own error numbers.
INVALID_FUNCTION = 1
ACCESS_DENIED = 5
SHARING_VIOLATION = 32
LOCK_VIOLATION = 33
NOT_SUPPORTED = 50
INVALID_PARAMETER = 87
UNABLE_TO_REMOVE_REPLACED = 1175
UNABLE_TO_MOVE_REPLACEMENT = 1176
UNABLE_TO_MOVE_REPLACEMENT_2 = 1177  # the old file has been moved away, and the new one is not in its place

MAX_PATH = 260  # with the zero that ends it. Longer paths work only where an administrator has switched them on


def replace_file(old: Path, new: Path, backup: Path) -> int:
    """ReplaceFileW: `new` takes the name, access list and encryption of `old`, which becomes `backup`.

    Gives 0, or Windows' error number. Without a backup, some failures would leave no old file. No flag is passed,
    since the two that exist let the call succeed without the access list.
    """
    if sys.platform != "win32":
        raise NotImplementedError
    replace = ctypes.WinDLL("kernel32", use_last_error=True).ReplaceFileW
    text, pointer = ctypes.c_wchar_p, ctypes.c_void_p
    replace.argtypes = (text, text, text, ctypes.c_uint32, pointer, pointer)
    replace.restype = ctypes.c_int
    if replace(str(old), str(new), str(backup), 0, None, None):
        return 0
    return ctypes.get_last_error()


def error_of(number: int) -> OSError:
    """The exception that Python would raise for one of Windows' errors."""
    if sys.platform != "win32":
        raise NotImplementedError
    return ctypes.WinError(number)


def machine_setting(key: str, name: str) -> object:
    """A value under HKEY_LOCAL_MACHINE; None if it is not set, or may not be read."""
    if sys.platform != "win32":
        raise NotImplementedError
    import winreg

    try:
        with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, key) as opened:
            return winreg.QueryValueEx(opened, name)[0]
    except OSError:
        return None
