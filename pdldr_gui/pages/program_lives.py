"""The life at each load of the program, and the form to change it."""

from typing import Any

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QTableView, QWidget

from pdldr_core.wording.parts import stacked
from pdldr_core.wording.program import load_lives_table
from pdldr_gui.model.document import Document
from pdldr_gui.model.edits import with_life
from pdldr_gui.model.fit import Fit
from pdldr_gui.tables.text_table import TextTableView
from pdldr_gui.widgets.form import column, panel, row
from pdldr_gui.widgets.labels import Text
from pdldr_gui.widgets.spec_editor import LIFE_KINDS, SpecEditor


class ProgramLives(QWidget):
    """A table of the loads; the form beside it edits the life at the one selected."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._fit: Fit | None = None
        self._levels: list[float] = []
        self._stress: float | None = None
        self.table = TextTableView("Lives at the program's loads")
        self.table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.table.selectionModel().currentRowChanged.connect(self._row_chosen)
        self._title, self._reason = Text(role="strong"), Text()
        self.editor = SpecEditor(LIFE_KINDS, self._store, (0.0, None), cycles=True)
        self._form = panel(column(self._title, self.editor, self._reason, None))
        self._form.setFixedWidth(38 * self.fontMetrics().horizontalAdvance("0"))
        self.setLayout(layout := row((self.table, 1), self._form))
        layout.setContentsMargins(0, 0, 0, 0)

    def show_fit(self, fit: Fit) -> None:
        """List the program's loads, keeping the selection where it can."""
        self._fit = fit
        self._levels = sorted(set(fit.schedule.stresses.tolist()), reverse=True) if fit.schedule and fit.lives else []
        self._form.setVisible(bool(self._levels))
        # The reasons stand beside the form.
        self.table.show_table(
            stacked([cells[:-1] for cells in load_lives_table(fit.lives, self._levels)]) if fit.lives else [[]]
        )
        if self._levels:
            place = self._levels.index(self._stress) if self._stress in self._levels else 0
            self.table.selectRow(place)
            self._select(self._levels[place])

    def turn_to(self, level: float | None) -> None:
        """Select this load, if the program has it, and put the focus in the form."""
        if level in self._levels:
            self.table.selectRow(self._levels.index(level))
        self.editor.kind.setFocus()

    def _row_chosen(self, index: QModelIndex) -> None:
        if index.isValid():
            self._select(self._levels[index.row()])

    def _select(self, stress: float) -> None:
        if self._fit and (lives := self._fit.lives):
            self.editor.show_life(lives, stress, force=stress != self._stress)
            self._stress = stress
            self._title.setText(f"The life at {lives.study.load.at(stress)}")
            self._reason.setText(" ".join([lives[stress].reason, *(check.text for check in lives[stress].checks)]))

    def _store(self, spec: Any) -> None:
        if self._stress is not None:
            self._document.edit("Change a life", with_life(self._document.study, self._stress, spec))
