"""The first page: open data, a recent project or an example."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QMenu, QPushButton, QScrollArea, QWidget

from analysis.errors import Notice, Remedy
from gui import autosave
from gui.files import Files
from gui.settings import recent_projects
from gui.widgets.basics import button, clear, column, heading, label, row, tip
from gui.widgets.notices import NoticeRow

EXAMPLES = {
    "cobia": ("Cobia headboat index", "Core vessels, a zero-inflated model and a bootstrap. Simulated data."),
    "grouper": ("Red grouper headboat index", "Stephens-MacCall and a delta-lognormal mixed model. Simulated data."),
    "fleet": (
        "Spatial longline index",
        "A fleet gathers on the last good ground. Maps, and a spatial model that sees the fall. Simulated data.",
    ),
    "discards": ("Gillnet discards", "Observer and logbook trips, matched and raised. Simulated data."),
    "historical": ("Historical landings", "The FHWAR census method, with the published figures for cobia."),
}
KINDS = {
    "index": "An index of abundance",
    "discards": "Commercial discards",
    "historical": "Historical recreational landings",
}
TEMPLATES = {
    "cobia": "Method: count index of core vessels (cobia paper)…",
    "grouper": "Method: delta-lognormal index of directed trips (grouper paper)…",
    "discards": "Method: discards from observer trips…",
}


class Welcome(QScrollArea):
    back_asked = Signal()  # to the project that is open

    def __init__(self, files: Files) -> None:
        super().__init__(widgetResizable=True)
        self.files = files
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.open = button(
            "Open data or a project…", files.choose, "CSV, Excel, SAS or R data, a project or a recipe", primary=True
        )
        self.back = button("Back to the open project", self.back_asked.emit)
        self.back.hide()
        self.cards = {name: self._card(name, *words) for name, words in EXAMPLES.items()}
        grid = QGridLayout()
        grid.setSpacing(10)
        for place, card in enumerate(self.cards.values()):
            grid.addWidget(card, place // 3, place % 3)
        self._recovery, self._recent = column(), column(spacing=0)
        body = QWidget()
        body.setMaximumWidth(960)
        column(
            heading("CPUE Workbench", 1.9),
            label(
                "From trip records to an index of abundance, a discard estimate or historical landings, "
                "and a working paper.",
                "muted",
            ),
            self._recovery,
            8,
            row(
                self.open,
                button("Paste a table", files.paste, "A table copied from a spreadsheet, with its headings"),
                self._start_button(),
                self.back,
                None,
            ),
            label(
                "Or drop a file on this window: CSV, Excel, SAS or R, with a row for each trip. "
                "Nothing leaves this computer.",
                "muted",
            ),
            14,
            heading("Examples"),
            grid,
            14,
            heading("Recent projects"),
            self._recent,
            None,
            into=body,
            margin=24,
        )
        self.setWidget(QWidget())
        row(None, (body, 100), None, into=self.widget())
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def _start_button(self) -> QPushButton:
        self.start = QPushButton("Start another kind")
        menu = QMenu(self.start)
        for kind, text in KINDS.items():
            menu.addAction(text, partial(self.files.new, kind))
        menu.addSeparator()
        for name, text in TEMPLATES.items():
            menu.addAction(text, partial(self.files.use_template, name))
        self.start.setMenu(menu)
        return self.start

    def _card(self, name: str, title: str, about: str) -> QPushButton:
        card = button("", partial(self.files.open_example, name))
        card.setObjectName("card")
        card.setAccessibleName(f"Example: {title}. {about}")
        words = heading(title, 1.0), label(about, "muted")
        for text in words:
            text.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        column(*words, None, into=card, margin=12, spacing=3)
        card.setMinimumHeight(4 * card.fontMetrics().height() + 32)
        return card

    def refresh(self, project_open: bool = False) -> None:
        self.back.setVisible(project_open)
        self.open.setFocus()
        clear(self._recent)
        for path in recent_projects()[:5]:
            link = button(path.stem, partial(self.files.open, [path]))
            link.setToolTip(tip(str(path)))
            self._recent.addLayout(row(link, (label(str(path.parent), "muted"), 1), margin=2))
        if not self._recent.count():
            self._recent.addWidget(label("Projects that you save will be listed here.", "muted"))
        clear(self._recovery)
        if project_open:
            return
        for folder in autosave.orphans()[:3]:
            source = autosave.origin(folder)
            text = (
                f"Unsaved work{f' on {source.name}' if source else ''} from {autosave.saved_at(folder):%d %B, %H:%M} "
                "was kept when the program stopped."
            )
            offer = NoticeRow(
                Notice(text, (Remedy("Recover it", "recover"), Remedy("Discard it", "discard"))), "attention"
            )
            offer.chosen.connect(partial(self._answer, folder))
            self._recovery.addWidget(offer)

    def _answer(self, folder: Path, remedy: Remedy) -> None:
        if remedy.action == "recover":
            self.files.recover(folder)
        else:
            autosave.discard(folder)
            self.refresh()
