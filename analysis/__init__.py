"""Tables in, tables and figures out. Nothing in this package knows of Qt."""

__version__ = "1.0.0"
