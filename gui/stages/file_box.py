"""A table's files, and how they are read."""

from functools import partial
from pathlib import PurePath
from typing import Any

from PySide6.QtWidgets import QApplication, QMenu, QPushButton, QWidget

from analysis.basics.wording import counted, listed
from analysis.readers.table import Detected
from analysis.recipe import Recipe
from gui import dialogs
from gui.stages.page import Page
from gui.widgets.basics import Combo, Disclosure, button, column, group, label, row
from gui.widgets.form import Form, labelled

_ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Western European (1252)",
    "cp1250": "Central European (1250)",
    "cp1251": "Cyrillic (1251)",
    "cp1253": "Greek (1253)",
    "cp1254": "Turkish (1254)",
    "cp850": "DOS (850)",
    "mac_roman": "Mac Roman",
    "gb18030": "Chinese (GB)",
    "cp932": "Japanese (Shift JIS)",
    "cp949": "Korean (949)",
}
_SEPARATORS = {",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Bar", " ": "Space"}


class FileBox(QWidget):
    def __init__(self, page: Page, table: str, what: str) -> None:
        super().__init__()
        self.page, self.table, self._what = page, table, what
        self.names = label()
        self.open = button(
            "Open a file…", self.choose, "CSV, text, Excel, SAS or R. Select several to stack them.", primary=True
        )
        self.more = QPushButton("Change")
        menu = QMenu(self.more)
        self.replace = menu.addAction("Replace with new data, keeping my choices…", self.choose)
        self.stack = menu.addAction("Stack more files under these…", partial(self.choose, True))
        self.paste = menu.addAction("Paste a table from a spreadsheet", self._paste)
        self.remove = menu.addAction("Remove the files", lambda: self._change("Remove the files", files=()))
        self.more.setMenu(menu)
        titles = {"sheet": "Sheet or object", "encoding": "Encoding", "separator": "Separator"}
        self.pickers = {key: Combo(title, partial(self._pick, key, title)) for key, title in titles.items()}
        self._rows = {key: labelled(title, self.pickers[key]) for key, title in titles.items()}
        self.form = Form(
            lambda options, text: page.document.edit(text, **{table: options}),
            ("header_row", "decimal", "date_order", "missing"),
        )
        self._met = label(tone="muted")
        self.settings = Disclosure("How it is read", group(*list(self._rows.values())[1:], self.form, self._met))
        column(row((self.names, 1), self.open, self.more), self._rows["sheet"], self.settings, into=self, spacing=4)

    def choose(self, stack: bool = False, start: Recipe | None = None) -> None:
        """`start` is the recipe to put the files into, if not the current one."""
        if paths := dialogs.ask_open(self, f"Open {self._what}", dialogs.DATA):
            self.page.workspace.tables.put_files(self.table, paths, stack=stack, start=start)

    def _paste(self) -> None:
        if (text := QApplication.clipboard().text()).strip():
            self.page.workspace.tables.put_files(self.table, (), text)
        else:
            self.page.workspace.main.tell(
                "There is no table on the clipboard. Copy one, with its headings.", "attention"
            )

    def _change(self, description: str, **changes: Any) -> None:
        self.page.document.edit(description, **{self.table: self.page.recipe.tables[self.table].changed(**changes)})

    def _pick(self, key: str, title: str, value: object) -> None:
        self._change(f"Change “{title}”", **{key: value})

    def sync(self) -> None:
        options, contents = self.page.recipe.tables[self.table], self.page.workspace.tables[self.table]
        held = bool(options.files) and all(name in self.page.document.analysis.sources for name in options.files)
        table = contents.table if held else None
        size = f"\n{counted(len(table.frame), 'row')}, {counted(table.frame.shape[1], 'column')}" if table else ""
        self.names.setText(
            listed((PurePath(name).name for name in options.files), 3) + size if held else "No file yet."
        )
        self.open.setVisible(not held)
        self.more.setText("Change" if held else "More")
        for widget in (self.settings, self.replace, self.stack, self.remove):
            widget.setVisible(held)
        found = table.detected[0] if table else contents.peek.detected if contents.peek else Detected("", "")
        known = {"sheet": {name: name for name in found.sheets}, "encoding": _ENCODINGS, "separator": _SEPARATORS}
        for key, picker in self.pickers.items():
            chosen, detected, names = getattr(options, key), getattr(found, key), dict[Any, str](known[key])
            automatic = (
                "Detect" if chosen is not None or detected is None else f"{names.get(detected, detected)} (detected)"
            )
            picker.offer(
                [
                    (None, automatic),
                    *(names | ({} if chosen is None else {chosen: names.get(chosen, str(chosen))})).items(),
                ],
                chosen,
            )
            self._rows[key].setVisible(
                held
                and (
                    len(found.sheets) > 1 or chosen is not None
                    if key == "sheet"
                    else detected is not None or table is None
                )
            )
        hints = {
            "header_row": f"{found.header_row} (detected)" if found.header_row else "Detect",
            "missing": "None besides the usual",
        }
        hints |= (
            {"decimal": f"{'Comma' if found.decimal == ',' else 'Point'} (detected)"}
            if found.decimal and not options.decimal
            else {"decimal": "Detect"}
        )
        self.form.show_choices(options, hints=hints)
        self._met.setText(
            f"Read as blanks in this file: {listed((f'“{code}”' for code in found.missing), 8)}."
            if found.missing
            else ""
        )
        separator = _SEPARATORS.get(found.separator or "", "").lower()
        words = [_ENCODINGS.get(found.encoding or "", found.encoding) or found.format, separator]
        words += ["decimal comma"] * (found.decimal == ",") + [f"header in row {found.header_row}"] * (
            (found.header_row or 1) > 1
        )
        self._met.setVisible(bool(found.missing))
        self.settings.set_title(f"How it is read: {', '.join(filter(None, words))}".rstrip(": "))
        if held and contents.peek:
            self.settings.toggle.setChecked(True)
