"""Choosing which near-equal loads count as one level."""

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QListWidget, QListWidgetItem, QWidget

from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import exact, plural
from pdldr_core.fitting.grouping import DEFAULT_TOLERANCE, propose_groups
from pdldr_core.fitting.observations import Observations
from pdldr_core.study.description import LevelGroup
from pdldr_gui.model.document import Document
from pdldr_gui.widgets.fields import PERCENT, Field
from pdldr_gui.widgets.form import column, field_row
from pdldr_gui.widgets.labels import Text

_WIDEST = 0.2


def _overlap(one: LevelGroup, other: LevelGroup) -> bool:
    return one.low <= other.high and other.low <= one.high


def _first_width(in_use: tuple[LevelGroup, ...]) -> float:
    """The width to start from: the default, or that of the widest group in use, rounded up to 0.1%."""
    widest = max((group.high / group.low - 1 for group in in_use if group.low > 0), default=0)
    return min(max(DEFAULT_TOLERANCE, round(widest + 0.0005, 3)), _WIDEST)


class GroupingDialog(QDialog):
    """Lists the groups in use beside those proposed. Applied untouched, it changes no study that has groups.

    A project holds only the groups in use, so those left unticked are written to `declined`, for the next time.
    """

    def __init__(self, document: Document, tests: Observations, declined: list[LevelGroup], parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Group near-equal loads")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document, self._tests, self._declined = document, tests, declined
        self._groups: list[LevelGroup] = []
        self._ticks = dict.fromkeys(declined, False)
        self._ticks |= dict.fromkeys(document.study.level_groups, True)
        self.list, self._found = QListWidget(), Text()
        self.list.itemChanged.connect(self._tick)
        tolerance = Field(PERCENT, self._propose, "How far apart the lowest and highest load of a level may be.")
        width = _first_width(document.study.level_groups)
        tolerance.show_value(width)
        self.buttons = buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.apply_button = buttons.addButton("&Group the ticked", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self._apply)
        buttons.rejected.connect(self.reject)
        explanation = Text("The table keeps the measured loads. Untick a group to keep its loads apart.", "quiet")
        self.setLayout(
            column(field_row(("&Widest level (%)", tolerance, 0)), self._found, self.list, explanation, buttons)
        )
        self._tolerance = tolerance
        self._propose(width)
        self.resize(520, 380)

    def _propose(self, tolerance: float) -> None:
        if not 0 < tolerance <= _WIDEST:
            raise InputError("Use a width above 0 and up to 20%.")
        study, tests = self._document.study, self._tests
        loads = np.sort(np.concatenate([tests.measured, tests.measured_second[~tests.single]]))

        def members(group: LevelGroup) -> range:
            return range(np.searchsorted(loads, group.low), np.searchsorted(loads, group.high, "right"))

        in_use = {members(group) for group in study.level_groups}
        proposed = [group for group, _ in propose_groups(tests, tolerance) if members(group) not in in_use]
        self._groups = sorted([*study.level_groups, *proposed], key=lambda group: -group.high)
        unticked = [group for group, ticked in self._ticks.items() if not ticked]
        self.list.clear()
        with QSignalBlocker(self.list):
            for group in self._groups:
                number = plural(len(members(group)), "load")
                text = f"{exact(group.low)} to {exact(group.high)} ({number}) as {study.load.at(group.stress)}"
                item = QListWidgetItem(f"{text}, in use" if group in study.level_groups else text, self.list)
                fresh = not study.level_groups and not any(_overlap(group, other) for other in unticked)
                item.setCheckState(Qt.CheckState.Checked if self._ticks.get(group, fresh) else Qt.CheckState.Unchecked)
        for index in self._ticked():
            if self._groups[index] in study.level_groups:
                self._untick_rivals(index)
        self._found.setText("" if self._groups else "No different loads lie this close together.")

    def _ticked(self) -> list[int]:
        return [i for i in range(self.list.count()) if self.list.item(i).checkState() == Qt.CheckState.Checked]

    def _tick(self, item: QListWidgetItem) -> None:
        index, ticked = self.list.row(item), item.checkState() == Qt.CheckState.Checked
        self._ticks[self._groups[index]] = ticked
        if ticked:
            self._untick_rivals(index)

    def _untick_rivals(self, index: int) -> None:
        """A load belongs to one level only."""
        for other in self._ticked():
            if other != index and _overlap(self._groups[index], self._groups[other]):
                self.list.item(other).setCheckState(Qt.CheckState.Unchecked)

    def _apply(self) -> None:
        if self._tolerance.error.text():
            return
        groups = tuple(self._groups[index] for index in self._ticked())
        self._declined[:] = [group for group in self._groups if group not in groups]
        if set(groups) != set(self._document.study.level_groups):
            self._document.set("level_groups", groups, "Group loads")
        self.accept()
