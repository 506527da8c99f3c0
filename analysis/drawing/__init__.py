"""Tables and charts as plain data: made in any thread, then shown in the window or written into a report."""

from analysis.drawing.behind import Behind
from analysis.drawing.charts import (
    Band,
    Bars,
    Boxes,
    Chart,
    ErrorBars,
    Hit,
    Layer,
    Line,
    Mark,
    Palette,
    Panel,
    Pointer,
    Points,
    Rule,
    Tiles,
)
from analysis.drawing.tables import WITHHELD, Cell, Column, TableExhibit, Withheld, cell_text, table_from

Exhibit = Chart | TableExhibit

__all__ = [
    "WITHHELD",
    "Band",
    "Bars",
    "Behind",
    "Boxes",
    "Cell",
    "Chart",
    "Column",
    "ErrorBars",
    "Exhibit",
    "Hit",
    "Layer",
    "Line",
    "Mark",
    "Palette",
    "Panel",
    "Pointer",
    "Points",
    "Rule",
    "TableExhibit",
    "Tiles",
    "Withheld",
    "cell_text",
    "table_from",
]
