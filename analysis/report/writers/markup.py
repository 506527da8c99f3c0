"""The HTML that the web page and the window's preview share."""

from html import escape

from analysis.report.document import Bullets, Document, Paragraph, Ref
from analysis.report.writers.tidy import anchors


def lines(text: str) -> str:
    return escape(text).replace("\n", "<br>")


def spans(paragraph: Paragraph, document: Document) -> str:
    return "".join(
        f'<a href="#{anchors(document)[span.key]}">{document.text_of(span)}</a>'
        if isinstance(span, Ref)
        else lines(span)
        for span in paragraph.spans
    )


def bullets(block: Bullets, document: Document) -> str:
    tag = "ol" if block.numbered else "ul"
    return f"<{tag}>" + "".join(f"<li>{spans(item, document)}</li>" for item in block.items) + f"</{tag}>"


def caption(key: str, text: str, document: Document) -> str:
    return f"<b>{document.labels[key]}.</b> {lines(text)}"
