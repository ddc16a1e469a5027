"""The histories of the duty cycle: their list, the settings of the one selected, and its pictures."""

from functools import partial
from typing import Any

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QHeaderView, QPushButton, QTableView, QToolButton, QWidget

from pdldr_core.common.formatting import count, rounded
from pdldr_core.study.histories import History
from pdldr_gui.figures.history import SignalPicture, matrix_figure
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.model.history_edits import (
    changed,
    describe_cycles,
    describe_source,
    lacking_for_requirement,
    with_histories,
)
from pdldr_gui.pages.base import Page
from pdldr_gui.tables.text_table import TextTableView
from pdldr_gui.widgets.fields import CYCLES, NUMBER, TEXT, Field
from pdldr_gui.widgets.form import column, form_layout, panel, row
from pdldr_gui.widgets.labels import Remarks, Text, tip

_EMPTY = (
    "Import a measured history, or drop its file here: text, a workbook, RPC III, TDMS or MATLAB; or a rainflow matrix "
    "or a list of counted cycles.\n\nSeveral histories make a duty cycle. For blocks of constant load, go on to Load "
    "program."
)
# By the field of `History`: its label, how it is written, its explanation, and what stands in it while it is empty.
_FIELDS = {
    "name": ("&Name", TEXT, "What the tables and the figures call it.", ""),
    "repeats": ("&Passes", CYCLES, "How often it is run in one repeat of the duty cycle. With 0 it is left out.", ""),
    "duration": ("D&uration (s)", NUMBER.optional, "Of one pass. It gives the life in hours.", "unknown"),
    "distance": ("Dis&tance (km)", NUMBER.optional, "Of one pass. It gives the life in kilometres.", "unknown"),
    "scale": ("S&cale{unit}", NUMBER, "The load that a value of 1 in the file stands for.", ""),
    "offset": ("&Offset{unit}", NUMBER, "Added to every load: load = scale × value + offset.", ""),
}


class HistoriesPage(Page):
    """Needs neither the fit nor a run: all that it shows is in the study."""

    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__(document, computation)
        self._index = 0
        self.list = TextTableView("Histories")
        self.list.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.list.selectionModel().currentRowChanged.connect(self._row_chosen)
        self.import_button = QPushButton("&Import a history…")
        self.import_button.clicked.connect(lambda: self.history_requested.emit(None))
        self.up, self.down = (
            self._button(arrow, f"Run it {when} in the duty cycle.", partial(self._move, way))
            for arrow, when, way in (("↑", "earlier", -1), ("↓", "later", 1))
        )
        self.remove = self._button("Re&move", "Take it out of the study.", self._remove)
        self.again = QPushButton("Count a&gain…")
        self.again.setToolTip(
            tip("Read its file again, to zoom into it or to change the channel, the crop or the gate.")
        )
        self.again.clicked.connect(lambda: self.history_requested.emit(self._index))
        self.fields = {
            key: Field(form, partial(self._store, key), explanation, placeholder)
            for key, (_, form, explanation, placeholder) in _FIELDS.items()
        }
        self._form = form_layout(*((label, self.fields[key]) for key, (label, *_) in _FIELDS.items()))
        self._settings = panel(column(self._form, self.again))
        self.signal, self.matrix = self.figure_view(), self.figure_view()
        self.total, self.notes = Text(role="strong"), Remarks("The history's file and its checks")
        side = panel(
            column(row(self.import_button, None, self.up, self.down, self.remove), (self.list, 1), self._settings)
        )
        side.setFixedWidth(max(38 * self.fontMetrics().horizontalAdvance("0"), side.minimumSizeHint().width()))
        self._lower = panel(row((self.matrix, 3), (column(self.total, (self.notes, 1)), 2)))
        self.setLayout(row(side, (column((self.signal, 4), (self._lower, 5)), 1)))
        self.setFocusProxy(self.import_button)
        document.changed.connect(self._refresh_if_visible)

    def _button(self, text: str, explanation: str, act: Any) -> QToolButton:
        button = QToolButton()
        button.setText(text)
        button.setToolTip(tip(explanation))
        button.setAccessibleName(explanation)
        button.clicked.connect(lambda: act())
        return button

    @property
    def _histories(self) -> list[History]:
        return list(self.document.study.program.histories)

    def is_current(self) -> bool:
        """Always, since the figures are drawn from the study itself."""
        return True

    def refresh(self) -> None:
        """List the histories, and show the one selected."""
        histories, load = self._histories, self.document.study.load
        is_other_study = self.outdated("study", self.document.openings)
        if not self.outdated("list", self.document.study.program.histories, load) and not is_other_study:
            return
        index = 0 if is_other_study else min(self._index, len(histories) - 1)
        rows = [
            [each.label(), count(each.repeats), rounded(each.duration), rounded(each.distance)] for each in histories
        ]
        self.list.show_table([["History", "Passes", "s", "km"], *rows])
        self.list.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self._select(max(index, 0), force=is_other_study)
        self.list.selectRow(self._index)

    def show_place(self, place: str, level: float | None) -> None:
        """Turn to the history that the place names, or else to the first about which there is a doubt."""
        number, _, field = place.partition("[")[2].partition("].")
        if lacking := lacking_for_requirement(self.document.study):
            number, field = (str(lacking[0]), lacking[1]) if place == "design.required_unit" else (number, field)
        doubted = (index for index, history in enumerate(self._histories) if history.source.findings)
        self.list.selectRow(int(number) if number.isdigit() else next(doubted, self._index))
        target: QWidget = self.fields.get(field) or self.list
        target.setFocus()

    def _row_chosen(self, index: QModelIndex) -> None:
        if index.isValid() and index.row() != self._index:
            self._select(index.row())

    def _select(self, index: int, force: bool = False) -> None:
        force, self._index = force or index != self._index, index
        histories, load = self._histories, self.document.study.load
        for widget in (self._settings, self._lower):
            widget.setVisible(bool(histories))
        self.up.setEnabled(index > 0)
        self.down.setEnabled(index < len(histories) - 1)
        self.remove.setEnabled(bool(histories))
        if not histories:
            self.signal.show_figure(None, _EMPTY)
            self.signal.show()
            return
        history = histories[index]
        for key, field in self.fields.items():
            field.show_value(getattr(history, key), force)
            label: Any = self._form.labelForField(field)
            label.setText(_FIELDS[key][0].format(unit=f" ({load.unit[:12].replace('&', '&&')})" if load.unit else ""))
        if force:
            self.signal.forget_axes()
            self.matrix.forget_axes()
        picture = SignalPicture(history, load, index + 1, self.document.signals.of(history))
        self.signal.show_figure(picture.figure(), detail=picture.figure)
        self.signal.setVisible(self.signal.figure is not None)
        self.again.setVisible(bool(history.source.file))
        self.matrix.show_figure(matrix_figure(history, load, index + 1), "There are no cycles to show.")
        self.total.setText(describe_cycles(history, load))
        remarks = [*(f"⚠ {finding.text}" for finding in history.source.findings), describe_source(history)]
        remarks.append(history.source.sha256 and f"SHA-256 {history.source.sha256}")
        self.notes.setPlainText(
            "\n\n".join(filter(None, remarks)) or "Its cycles are part of the study, and name no file."
        )

    def _edit(self, text: str, histories: list[History]) -> None:
        self.document.edit(text, with_histories(self.document.study, histories))

    def _store(self, key: str, value: Any) -> None:
        histories = self._histories
        histories[self._index] = changed(histories[self._index], **{key: value})
        self._edit(f"Change a history's {key}", histories)

    def _move(self, way: int) -> None:
        histories = self._histories
        histories.insert(self._index + way, histories.pop(self._index))
        self._index += way
        self._edit("Move a history", histories)
        self._select(self._index, force=True)

    def _remove(self) -> None:
        histories = self._histories
        del histories[self._index]
        self._edit("Remove a history", histories)
        self._select(self._index, force=True)
