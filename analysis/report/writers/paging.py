"""Gives figures the heights that fill their pages, so that Word and PDF alike leave no page part empty."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

from analysis.drawing import Chart
from analysis.report.document import Block, Document, Heading

_ROOM = 634.0  # points on a page, less some to spare for another program's line heights
_AROUND_A_FIGURE = 26.0
_CAPTION_LINE, _CAPTION_LETTERS = 12.5, 104
_HEADING = 40.0
_LEAST_SCALE, _MOST_SCALE = 0.74, 1.75
_TALLEST = 7.4  # inches


@dataclass(frozen=True)
class _Figure:
    place: int  # among the blocks
    height: float  # as it would be drawn by itself
    fixed: float  # its caption, and any heading above it


def with_full_pages(document: Document) -> Document:
    """For the run of figures that starts a page. Its last page is left as it falls, since more follows there."""
    blocks = list(document.blocks)
    figures = _figures(blocks)
    for page in _pages(figures):
        scale = _scale(page) if page[-1] is not figures[-1] else min(_scale(page), 1.0)
        for figure in page:
            chart = blocks[figure.place]
            assert isinstance(chart, Chart)
            blocks[figure.place] = replace(chart, height=min(scale * figure.height / 72, _TALLEST))
    return replace(document, blocks=blocks)


def _figures(blocks: Sequence[Block]) -> list[_Figure]:
    start = next((place for place, block in enumerate(blocks) if isinstance(block, Heading) and block.new_page), None)
    if start is None:
        return []
    from analysis.drawing.draw import page_height

    figures, above = [], 0.0
    for place, block in enumerate(blocks[start:], start):
        if isinstance(block, Heading):
            above += _HEADING
        elif isinstance(block, Chart):
            caption = _CAPTION_LINE * math.ceil((len(block.caption) + 12) / _CAPTION_LETTERS)
            figures.append(
                _Figure(
                    place, 72 * (page_height(block) + _for_slanted_labels(block)), above + _AROUND_A_FIGURE + caption
                )
            )
            above = 0.0
        else:
            break
    return figures


def _for_slanted_labels(chart: Chart) -> float:
    """Inches more: long levels under a narrow panel are slanted, and would leave it no height."""
    crowded = any(sum(map(len, panel.x_levels)) > 90 / chart.columns for panel in chart.panels)
    return 0.6 * math.ceil(len(chart.panels) / chart.columns) if crowded else 0.0


def _ideal_scale(page: Sequence[_Figure]) -> float:
    return (_ROOM - sum(figure.fixed for figure in page)) / sum(figure.height for figure in page)


def _scale(page: Sequence[_Figure]) -> float:
    return min(_ideal_scale(page), _MOST_SCALE)


def _pages(figures: Sequence[_Figure]) -> list[Sequence[_Figure]]:
    """The breaks for which the figures are stretched and squeezed least."""

    @cache
    def best_from(first: int) -> tuple[float, tuple[int, ...]]:
        """The cost of the pages from this figure on, and where each ends."""
        if first == len(figures):
            return 0.0, ()
        choices = []
        for end in range(first + 1, min(first + 4, len(figures)) + 1):
            scale = _ideal_scale(figures[first:end])
            if scale < _LEAST_SCALE and end > first + 1:
                break
            if end == len(figures):
                scale = min(scale, 1.0)
            cost = (
                (end - first) * math.log(max(scale, 0.1)) ** 2
                + 10 * max(scale - _MOST_SCALE, 0)
                + 3 * max(0.85 - scale, 0)
            )
            rest, ends = best_from(end)
            choices.append((cost + rest, (end, *ends)))
        return min(choices)

    for first in reversed(range(len(figures))):  # from the back, so that a long run does not nest deeply
        best_from(first)
    ends = best_from(0)[1]
    return [figures[first:end] for first, end in zip((0, *ends), ends, strict=False)]
