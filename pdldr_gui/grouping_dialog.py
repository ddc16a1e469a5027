"""Choosing which near-equal loads count as one level."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QListWidget, QListWidgetItem, QWidget

from pdldr_core.errors import InputError
from pdldr_core.formatting import exact
from pdldr_core.grouping import DEFAULT_TOLERANCE, propose_groups
from pdldr_core.observations import tabulate
from pdldr_core.study import LevelGroup
from pdldr_gui.document import Document
from pdldr_gui.widgets.fields import PERCENT, Field
from pdldr_gui.widgets.form import column, field_row
from pdldr_gui.widgets.labels import Text


class GroupingDialog(QDialog):
    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Group near-equal loads")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document = document
        self._groups: list[LevelGroup] = []
        self.list, self._found = QListWidget(), Text()
        tolerance = Field(PERCENT, self._propose, "How far apart the lowest and highest load of a level may be.")
        in_use = max((group.high / group.low - 1 for group in document.study.level_groups if group.low > 0), default=0)
        width = max(DEFAULT_TOLERANCE, round(in_use + 0.0005, 3))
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
        if not 0 < tolerance <= 0.2:
            raise InputError("Use a width above 0 and up to 20%.")
        study = self._document.study
        proposals = propose_groups(tabulate(study).usable, tolerance)
        self._groups = [group for group, _ in proposals]
        self.list.clear()
        for group, loads in proposals:
            text = f"{exact(group.low)} to {exact(group.high)} ({loads:,} loads) as {study.load.at(group.stress)}"
            QListWidgetItem(text, self.list).setCheckState(Qt.CheckState.Checked)
        self._found.setText("" if proposals else "No different loads lie this close together.")

    def _apply(self) -> None:
        if self._tolerance.error.text():
            return
        ticked = (self.list.item(index).checkState() == Qt.CheckState.Checked for index in range(self.list.count()))
        groups = tuple(group for group, chosen in zip(self._groups, ticked, strict=True) if chosen)
        self._document.set("level_groups", groups, "Group loads")
        self.accept()
