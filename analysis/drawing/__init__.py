"""Tables and charts as plain data: made in any thread, then shown in the window or written into a report."""

from analysis.drawing.charts import Band, Bars, Boxes, Chart, ErrorBars, Line, Mark, Panel, Points, Rule, Tiles
from analysis.drawing.tables import WITHHELD, Cell, Column, TableExhibit, Withheld, cell_text, table_from

Exhibit = Chart | TableExhibit

__all__ = [
    "WITHHELD",
    "Band",
    "Bars",
    "Boxes",
    "Cell",
    "Chart",
    "Column",
    "ErrorBars",
    "Exhibit",
    "Line",
    "Mark",
    "Panel",
    "Points",
    "Rule",
    "TableExhibit",
    "Tiles",
    "Withheld",
    "cell_text",
    "table_from",
]
