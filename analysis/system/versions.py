"""What a result was worked out with."""

import platform
from functools import cache
from importlib import metadata

from analysis import __version__

LIBRARIES = ("numpy", "scipy", "pandas", "statsmodels", "matplotlib")


@cache
def library_versions() -> dict[str, str]:
    """Of this program, Python and the libraries that bear on the numbers."""
    versions = {"CPUE Workbench": __version__, "Python": platform.python_version()}
    for name in LIBRARIES:
        try:
            versions[name] = metadata.version(name)
        except metadata.PackageNotFoundError:
            versions[name] = "of unknown version"
    return versions
