"""Drop-down lists of a study's series."""

from typing import Final

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox

from pdldr_gui.widgets.fields import Choice

# Stand among the names in a list, and can be no series' name.
UNDECIDED: Final = None
POOLED: Final = ""
_WIDEST_LIST = 520


class NameChoice(Choice):
    """A list that stays small with a hundred long names: it scrolls, and widens only while it is open."""

    def __init__(self, explanation: str) -> None:
        super().__init__({UNDECIDED: ""}, explanation)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.view().setTextElideMode(Qt.TextElideMode.ElideMiddle)

    def offer_series(self, names: list[str], value: str | None) -> None:
        """Offer each series and their pool. "Choose…" stands first as long as `value` is UNDECIDED."""
        options: dict[str | None, str] = {UNDECIDED: "Choose…"} if value is UNDECIDED else {}
        self.set_options(options | {name: name for name in names} | {POOLED: "All, pooled"})
        self.show_value(value)

    def showPopup(self) -> None:
        """Open the list, wide enough for its names."""
        view = self.view()
        view.setMinimumWidth(min(view.sizeHintForColumn(0), _WIDEST_LIST))
        super().showPopup()
