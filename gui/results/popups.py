"""The small windows that a table or figure opens: its trips, and its title, labels and limits."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QWidget

from analysis.drawing import Chart
from analysis.recipe.common import FigureOptions
from gui import dialogs
from gui.jobs import Jobs
from gui.widgets.basics import button, column, heading, label, row
from gui.widgets.form import Form
from gui.widgets.table_view import Records, TableView


class TripsDialog(QDialog):
    """The rows behind a point, bar or cell. It stays open beside the figure, and the next click refills it."""

    def __init__(self, parent: QWidget, jobs: Jobs) -> None:
        super().__init__(parent)
        self.title, self._news = heading(""), label(tone="muted")
        self.table = TableView(
            "The rows behind what was clicked", lambda work, done: jobs.start("sort", lambda _: work(), done)
        )
        self.table.copied.connect(self._news.setText)
        copy = button("Copy", lambda: self.table.copy(whole=True), "To paste into Word or Excel")
        column(
            self.title, (self.table, 1), row((self._news, 1), copy, button("Close", self.close)), into=self, margin=10
        )
        self.resize(700, 330)
        window = parent.window().geometry()
        self.move(window.left() + 12, max(window.top(), window.bottom() - self.height() - 50))  # clear of the figure

    def show_records(self, title: str, records: Records, stamp: str) -> None:
        self.setWindowTitle(title)
        self.title.setText(title)
        self._news.setText("Click a heading to sort.")
        self.table.stamp = stamp
        self.table.show_table(records)
        self.show()
        self.raise_()


class FigureDialog(QDialog):
    """Each change shows in the figure at once, and can be undone like any other."""

    changed = Signal(object)  # the FigureOptions

    def __init__(self, parent: QWidget, chart: Chart, options: FigureOptions) -> None:
        super().__init__(parent)
        self.setWindowTitle(chart.title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        panel = chart.panels[0]
        self._hints = {"title": "None", "x_label": panel.x_label, "y_label": panel.y_label}
        self._hints |= dict.fromkeys(("x_min", "x_max", "y_min", "y_max"), "To fit the data")
        self._hidden = ["x_min", "x_max"] if panel.x_levels else []
        if panel.y_levels:
            self._hidden += ["y_min", "y_max"]
        self.fields, self._problem = Form(self._edit), label(tone="failed")
        done = button("Done", self.accept, primary=True)
        reset = button("As it was drawn", lambda: self._edit(FigureOptions(), ""))
        for each in (done, reset):
            each.setAutoDefault(False)  # Enter is for the field that is being typed in
        about = label("The report keeps these.", "muted")
        column(about, self.fields, self._problem, row(reset, None, done), into=self, margin=12)
        self.setMinimumWidth(460)
        self.fields.show_choices(options, hidden=self._hidden, hints=self._hints)

    def _edit(self, options: FigureOptions, description: str) -> None:
        self.fields.show_choices(options, hidden=self._hidden, hints=self._hints)
        ends = ((options.x_min, options.x_max), (options.y_min, options.y_max))
        if any(low is not None and high is not None and low >= high for low, high in ends):
            self._problem.setText("An axis must end above where it starts.")
        else:
            self._problem.setText("")
            self.changed.emit(options)

    def accept(self) -> None:
        dialogs.finish_typing()
        super().accept()
