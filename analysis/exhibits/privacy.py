"""The mark on whatever leaves the program with confidential values in it."""

from analysis.exhibits.release.view import OPEN

__all__ = ["OPEN", "STAMP"]

STAMP = "CONFIDENTIAL: holds values that rest on few vessels, or names vessels"
