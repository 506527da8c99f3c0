"""What a part of the window has to tell the user."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class News:
    """Without a level or a file it goes to the status bar. With either, it stays in view until it is dismissed."""

    text: str
    level: str = ""  # info, attention or failed
    saved: Path | None = None  # a file or folder that was written, which the user may want to open
