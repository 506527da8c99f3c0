"""The smallest pieces of WordprocessingML. Text is written out directly: python-docx's cells are far too slow."""

from html import escape

KEEP_WITH_NEXT = "<w:keepNext/>"
NEW_PAGE = "<w:pageBreakBefore/>"

_NAMESPACES = {
    "w": "wordprocessingml/2006/main",
    "r": "officeDocument/2006/relationships",
    "wp": "drawingml/2006/wordprocessingDrawing",
    "a": "drawingml/2006/main",
    "pic": "drawingml/2006/picture",
}
_TEXT = '<w:t xml:space="preserve">'


def root(tag: str, content: str) -> bytes:
    spaces = " ".join(f'xmlns:{key}="http://schemas.openxmlformats.org/{path}"' for key, path in _NAMESPACES.items())
    return f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n<w:{tag} {spaces}>{content}</w:{tag}>'.encode()


def run(text: str, look: str = "") -> str:
    """The only door for a document's text."""
    if not text:
        return ""
    content = escape(text, quote=False).replace("\n", f"</w:t><w:br/>{_TEXT}").replace("\t", f"</w:t><w:tab/>{_TEXT}")
    return f"<w:r>{_properties(look)}{_TEXT}{content}</w:t></w:r>"


def paragraph(style: str, content: str, options: str = "") -> str:
    """`options` must be in the schema's order: keepNext, pageBreakBefore, numPr, spacing, jc."""
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{options}</w:pPr>{content}</w:p>'


def field(code: str, result: str, look: str = "") -> str:
    """A field that already holds its result, so the file reads rightly without being updated."""
    begin, separate, end = (f'<w:fldChar w:fldCharType="{kind}"/>' for kind in ("begin", "separate", "end"))
    steps = (begin, f'<w:instrText xml:space="preserve"> {code} </w:instrText>', separate)
    opening = "".join(f"<w:r>{_properties(look)}{step}</w:r>" for step in steps)
    return f"{opening}{run(result, look)}<w:r>{_properties(look)}{end}</w:r>"


def _properties(look: str) -> str:
    return f"<w:rPr>{look}</w:rPr>" if look else ""
