"""Sections of a report on the screen, one at a time."""

from PySide6.QtWidgets import QWidget

from pdldr_core.wording.parts import Section, stacked
from pdldr_gui.tables.text_table import TextTableView
from pdldr_gui.widgets.fields import Choice
from pdldr_gui.widgets.form import column
from pdldr_gui.widgets.labels import Explained


class SectionsView(QWidget):
    """A list of the sections that have a table, above the text and the table of the one chosen."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._sections: dict[str, Section] = {}
        self._wanted = ""
        self.choice, self.text, self.table = (
            Choice({}, "The table to show."),
            Explained(role="small"),
            TextTableView(name),
        )
        self.choice.setAccessibleName(name)
        self.choice.chosen.connect(self._choose)
        self.setLayout(layout := column(self.choice, self.text, (self.table, 1)))
        layout.setContentsMargins(0, 0, 0, 0)

    def show_sections(self, sections: list[Section]) -> None:
        """Offer these, and show the one that the user last chose if it is among them."""
        self._sections = {section.title: section for section in sections if section.table}
        self.choice.set_options({title: title for title in self._sections})
        self.choice.show_value(self._wanted)
        self.choice.setVisible(len(self._sections) > 1)
        self._show_chosen()

    def _choose(self, title: str) -> None:
        self._wanted = title
        self._show_chosen()

    def _show_chosen(self) -> None:
        section = self._sections[self.choice.value()] if self._sections else Section("", "")
        self.text.setText(section.text)
        self.table.show_table(stacked(section.table or [[]]))
