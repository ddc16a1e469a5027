"""The warnings of a run, the gravest first."""

from PySide6.QtWidgets import QTabWidget

from pdldr_core.results import Results
from pdldr_core.wording.warnings import ranked_warnings
from pdldr_gui.model.document import Document
from pdldr_gui.widgets.form import column, panel
from pdldr_gui.widgets.labels import Remarks


class WarningsView(Remarks):
    def __init__(self, document: Document, lines: int | None = None) -> None:
        super().__init__("Warnings", lines)
        self.entries: tuple[str, ...] = ()
        document.replaced.connect(self._forget)

    def _forget(self) -> None:
        self.entries = ()

    def follow(self, results: Results | None) -> None:
        # Kept through a preview, so that the plots do not jump; a preview's own would be about its few draws.
        if results is None or not results.is_preview:
            self.entries = ranked_warnings(results) if results else ()
        self.show_list(self.entries, "\n")
        self.setVisible(self._is_wanted())

    def _is_wanted(self) -> bool:
        return bool(self.entries)


class WarningsStrip(WarningsView):
    """Adds a last tab that lists them all, and keeps the first in sight under the other tabs."""

    def __init__(self, document: Document, tabs: QTabWidget) -> None:
        super().__init__(document, lines=2)
        self._tabs, self._all = tabs, Remarks("All warnings")
        self._tab = tabs.addTab(panel(column(self._all), 4), "Warnings")

    def follow(self, results: Results | None) -> None:
        super().follow(results)
        self._all.show_list(self.entries, "\n\n")
        self._tabs.setTabText(self._tab, f"Warnings ({len(self.entries)})")

    def _is_wanted(self) -> bool:
        return bool(self.entries) and self._tabs.currentIndex() != self._tab
