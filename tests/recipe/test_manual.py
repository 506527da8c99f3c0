"""The manual names every recipe key, and its links lead somewhere."""

import re
from pathlib import Path
from typing import get_args

from analysis.basics.choices import Choices
from analysis.recipe import KINDS

ROOT = Path(__file__).parents[2]
PAGES = {path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}


def keys_of(annotation, seen):
    if not (isinstance(annotation, type) and issubclass(annotation, Choices)):
        return {key for inner in get_args(annotation) for key in keys_of(inner, seen)}
    if annotation in seen:
        return set()
    seen.add(annotation)
    fields = annotation.model_fields
    own = {field.default if name == "op" else name for name, field in fields.items()}
    return own.union(*(keys_of(field.annotation, seen) for field in fields.values()))


def test_every_key_and_step_is_named():
    code = " ".join(" ".join(re.findall(r"```.*?```|`[^`\n]+`", text, re.DOTALL)) for text in PAGES.values())
    keys = set().union(*(keys_of(kind, set()) for kind in KINDS.values()))
    assert keys - set(re.findall(r"\w+", code)) == set()


def test_every_link_leads_to_a_page_and_a_heading():
    broken = []
    for path, text in PAGES.items():
        for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
            page = (path.parent / target).resolve() if target else path
            headings = re.findall(r"^#+ (.*)", PAGES.get(page, ""), re.MULTILINE)
            anchors = {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}
            if not page.is_file() or (anchor and anchor not in anchors):
                broken.append(f"{path.name}: {target}#{anchor}")
    assert broken == []


def test_the_readme_lists_every_page():
    assert {path.name for path in PAGES if f"(docs/{path.name})" not in PAGES[ROOT / "README.md"]} == {"README.md"}
