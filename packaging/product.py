"""The names and places that the PyInstaller spec and the scripts around it share."""

from analysis import __version__
from environment import ROOT

VERSION = __version__
WINDOWED = "CPUE Workbench"
COMMAND = "cpue-workbench"
WORK = ROOT / "build"
DIST = ROOT / "dist"
