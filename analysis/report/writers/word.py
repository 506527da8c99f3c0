"""The report as a Word file.

The package is put together part by part, so python-docx's own templates are never opened: its path to them does not
exist in a frozen program, and they would bring a hundred unused styles and compatibility mode.
"""

import io
from collections.abc import Mapping
from datetime import UTC, datetime
from html import escape
from pathlib import Path

import resources
from analysis.report.document import Bullets, Document
from analysis.report.writers import word_body
from analysis.report.writers.tidy import anchors, one_line
from analysis.report.writers.word_template import Styled, read_template, with_template
from analysis.report.writers.word_xml import field, paragraph, root, run
from analysis.system.progress import Monitor

_PAGE = (
    '<w:pgSz w:w="12240" w:h="15840"/>'
    '<w:pgMar w:top="1440" w:right="1440" w:bottom="1440" w:left="1440" w:header="720" w:footer="720" w:gutter="0"/>'
)
_SETTINGS = (
    '<w:compat><w:compatSetting w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" '
    'w:val="15"/></w:compat>'
)
_LONGEST_PROPERTY = 255


def build(document: Document, pictures: Mapping[str, bytes], monitor: Monitor) -> bytes:
    from docx.opc.constants import CONTENT_TYPE as TYPE
    from docx.opc.constants import RELATIONSHIP_TYPE as LINK
    from docx.opc.package import OpcPackage
    from docx.opc.packuri import PackURI
    from docx.opc.part import Part

    package = OpcPackage()
    header, footer = paragraph("Header", run(document.stamp)), paragraph("Footer", field("PAGE", "2"))
    styles = resources.path("report", "word-styles.xml").read_text("utf-8")
    styles = styles.replace('"en-US"', f'"{escape(document.language)}"')
    styled, theme = Styled(styles.encode(), "", ""), b""
    if document.template:
        template = read_template(Path(document.template))
        styled, theme = with_template(styled.styles, template), template.theme
    numbering = root("numbering", _numbering(document, styled))
    # By the name under which the main part refers to each.
    parts = {
        "styles": ("styles.xml", TYPE.WML_STYLES, LINK.STYLES, styled.styles),
        "settings": ("settings.xml", TYPE.WML_SETTINGS, LINK.SETTINGS, root("settings", _SETTINGS)),
        "numbering": ("numbering.xml", TYPE.WML_NUMBERING, LINK.NUMBERING, numbering),
        "header": ("header1.xml", TYPE.WML_HEADER, LINK.HEADER, root("hdr", header)),
        "firstHeader": ("header2.xml", TYPE.WML_HEADER, LINK.HEADER, root("hdr", header)),
        "footer": ("footer1.xml", TYPE.WML_FOOTER, LINK.FOOTER, root("ftr", footer)),
    }
    if theme:
        parts["theme"] = ("theme/theme1.xml", TYPE.OFC_THEME, LINK.THEME, theme)
    for key, png in pictures.items():
        name = anchors(document)[key]
        parts[name] = (f"media/{name}.png", TYPE.PNG, LINK.IMAGE, png)
    section = (
        '<w:sectPr><w:headerReference w:type="default" r:id="header"/>'
        '<w:headerReference w:type="first" r:id="firstHeader"/><w:footerReference w:type="default" r:id="footer"/>'
        f"{_PAGE}<w:titlePg/></w:sectPr>"
    )
    body = root("document", f"<w:body>{word_body.body(document, pictures, monitor)}{section}</w:body>")
    main = Part(PackURI("/word/document.xml"), TYPE.WML_DOCUMENT_MAIN, body)
    package.relate_to(main, LINK.OFFICE_DOCUMENT)
    for name, (file, content_type, link, content) in parts.items():
        main.load_rel(link, Part(PackURI(f"/word/{file}"), content_type, content), name)

    properties = package.core_properties
    properties.title = document.title[:_LONGEST_PROPERTY]
    properties.author = properties.last_modified_by = one_line(document.authors)[:_LONGEST_PROPERTY]
    properties.identifier = document.number[:_LONGEST_PROPERTY]
    properties.language = document.language
    properties.created = datetime.now(UTC)
    monitor.check()
    stream = io.BytesIO()
    package.save(stream)
    return stream.getvalue()


def _numbering(document: Document, styled: Styled) -> str:
    """List 1 is for bullets and 2 for the List Number style. Each numbered list has its own, so it starts at 1."""
    kinds = "".join(
        f'<w:abstractNum w:abstractNumId="{number}"><w:multiLevelType w:val="singleLevel"/><w:lvl w:ilvl="0">'
        f'<w:start w:val="1"/><w:numFmt w:val="{kind}"/><w:pStyle w:val="{style}"/><w:lvlText w:val="{mark}"/>'
        '<w:lvlJc w:val="left"/><w:pPr><w:ind w:left="540" w:hanging="360"/></w:pPr></w:lvl></w:abstractNum>'
        for number, kind, style, mark in ((1, "bullet", "ListBullet", "•"), (2, "decimal", "ListNumber", "%1."))
    )
    shared = "".join(f'<w:num w:numId="{n}"><w:abstractNumId w:val="{n}"/></w:num>' for n in (1, 2))
    restarted = "".join(
        f'<w:num w:numId="{word_body.list_number(place)}"><w:abstractNumId w:val="2"/>'
        '<w:lvlOverride w:ilvl="0"><w:startOverride w:val="1"/></w:lvlOverride></w:num>'
        for place, block in enumerate(document.blocks)
        if isinstance(block, Bullets) and block.numbered
    )
    return kinds + styled.list_kinds + shared + restarted + styled.lists
