"""The specimen table beside its S-N diagram and a summary per level."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QSplitter

from pdldr_core.common.formatting import plural
from pdldr_core.fitting.observations import tabulate
from pdldr_core.study.description import LevelGroup
from pdldr_core.wording.parts import stacked
from pdldr_gui.figures.specimens import specimen_figure
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.pages.base import FitPage
from pdldr_gui.pages.grouping_dialog import GroupingDialog
from pdldr_gui.tables.editor import TableEditor
from pdldr_gui.tables.specimens import SPECIMENS
from pdldr_gui.tables.text_table import TextTableView
from pdldr_gui.widgets.fields import TEXT
from pdldr_gui.widgets.form import Binder, column, field_row, panel, row
from pdldr_gui.widgets.labels import Banner, Text
from pdldr_gui.widgets.unit_field import UnitField

_MEASURES = {"": "not stated", "amplitude": "amplitude", "range": "range", "maximum": "maximum"}
_EMPTY = "Type, paste or import specimens, and they appear here.\n\nWithout any, you can start from handbook values."


class SpecimensPage(FitPage):
    """Where the tests are entered, and where the load is named and given its unit."""

    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__(document, computation)
        bind = Binder(document, self)
        name = bind.field("load.name", TEXT, "What the load is. More of it must be worse.", choices=True)
        name.offer(["Stress", "Strain", "Force"])
        unit = UnitField(document)
        measure = bind.choice("load.measure", _MEASURES, "Which part of the load cycle the numbers give.")

        self.table = table = TableEditor(document, SPECIMENS, "Specimens")
        self.problem = Text(role="error")
        self.plot, self.levels = self.figure_view(), TextTableView("Summary per level")
        self.hint = Banner()
        self._go_to_bad = QPushButton("Show")
        self._go_to_bad.clicked.connect(self._show_first_bad_row)
        self.hint.row.addWidget(self._go_to_bad)
        self.group_button = QPushButton("&Group near-equal loads…")
        self.group_button.clicked.connect(self._group_loads)
        self._declined_groups: list[LevelGroup] = []
        document.replaced.connect(self._declined_groups.clear)
        table.message.connect(self.problem.setText)
        table.table_pasted.connect(lambda text: self.import_requested.emit(SPECIMENS, text))
        table.rows_selected.connect(self._highlight)
        self.plot.canvas.row_clicked.connect(table.show_row)

        tools = row(
            *table.buttons(table.insert_action, table.delete_action, *table.sort_actions), None, self.group_button
        )
        load = field_row(("&Load", name, 10), ("&Unit", unit, 8), ("&Measure", measure, 12))
        splitter = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False)
        splitter.setObjectName("specimens")
        splitter.addWidget(panel(column(load, tools, (table, 1), self.problem, self.hint)))
        splitter.addWidget(panel(column((self.plot, 1), self.levels)))
        splitter.setSizes([590, 470])
        self.setLayout(column(splitter))
        self.setFocusProxy(table)

    def refresh(self) -> None:
        """Redraw the diagram and the summary from the latest fit, and count the rows that need mending."""
        fit = self.computation.fit
        if not self.outdated("plot", fit and fit.table, fit and fit.study.load):
            return
        if fit is None:
            self.plot.show_figure(None, "Working…")
            return
        tests, faulty = fit.table.usable, fit.table.faulty_rows
        self.plot.show_figure(specimen_figure(tests, fit.study.load) if tests.row.size else None, _EMPTY)
        self.levels.show_table(stacked(fit.levels))
        self.levels.fit_height(most_rows=6)
        self._go_to_bad.setVisible(bool(faulty))
        to_mend = [f"{plural(len(faulty), 'row')} to complete, correct or leave out."] if faulty else []
        self.hint.say(" ".join(to_mend + fit.hints))
        self._highlight()

    def show_place(self, place: str, level: float | None) -> None:
        """Open the grouping of loads, or turn to the table at its first faulty row."""
        if place == "level_groups":
            self.group_button.click()
        else:
            super().show_place(place, level)
            self._show_first_bad_row()

    def _group_loads(self) -> None:
        fit = self.computation.current_fit
        # There is no fit only just after an edit, or after Stop.
        table = fit.table if fit else tabulate(self.document.study)
        GroupingDialog(self.document, table.usable, self._declined_groups, self).open()

    def _highlight(self) -> None:
        self.plot.canvas.highlight(self.table.selected_rows())

    def _show_first_bad_row(self) -> None:
        if (fit := self.computation.current_fit) and fit.table.faulty_rows:
            number = fit.table.faulty_rows[0]
            field = next(iter(SPECIMENS.problems(fit.study.specimens[number])))
            self.table.show_row(number, [column.field for column in SPECIMENS.columns].index(field))
            self.table.setFocus()
