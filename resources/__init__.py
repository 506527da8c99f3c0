"""Icons, templates, reference tables and help."""

from pathlib import Path

_HERE = Path(__file__).resolve().parent


def path(*parts: str) -> Path:
    """A file among the resources, in a checkout, a wheel or a bundle."""
    return _HERE.joinpath(*parts)


def help_folder() -> Path:
    """The manual: docs/ in a checkout, and a copy of it in a wheel or a bundle."""
    return path("help") if path("help").is_dir() else _HERE.parent / "docs"
