"""How cells look, the same in every format."""

from collections.abc import Mapping
from dataclasses import dataclass

from analysis.drawing import TableExhibit


@dataclass(frozen=True)
class Look:
    bold: bool = False
    italic: bool = False
    fill: str = ""  # RRGGBB


# No two share both weight and depth of shading, so they stay apart on a grey printer.
LOOKS: Mapping[str | None, Look] = {
    None: Look(),
    "thin": Look(italic=True, fill="FBEBC4"),
    "empty": Look(bold=True, italic=True, fill="C4C4C4"),
    "chosen": Look(bold=True, fill="D9E8F5"),
    "total": Look(bold=True),
}


def right_aligned(table: TableExhibit) -> list[bool]:
    """Columns of numbers, except the first, which names the rows."""
    return [
        place > 0 and (bool(column.format) or any(isinstance(row[place], int | float) for row in table.rows))
        for place, column in enumerate(table.columns)
    ]


def css(flag: str | None) -> str:
    look = LOOKS[flag]
    return (
        ("font-weight:bold;" if look.bold else "")
        + ("font-style:italic;" if look.italic else "")
        + (f"background-color:#{look.fill};" if look.fill else "")
    )
