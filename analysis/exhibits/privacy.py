"""The mark on whatever leaves the program with confidential values in it."""

STAMP = "CONFIDENTIAL: holds values that rest on few vessels, or names vessels"
