"""A report's words and exhibits, as a reader meets them."""

from analysis.report.document import Bullets, Equation, Paragraph, Ref


def prose(document):
    lines = []
    for block in document.blocks:
        if isinstance(block, Equation):
            lines += block.lines
        for paragraph in block.items if isinstance(block, Bullets) else [block]:
            if isinstance(paragraph, Paragraph):
                lines.append("".join(document.text_of(s) if isinstance(s, Ref) else s for s in paragraph.spans))
    return "\n".join(lines)


def exhibit(document, key):
    return next((block for block in document.blocks if getattr(block, "key", "") == key), None)
