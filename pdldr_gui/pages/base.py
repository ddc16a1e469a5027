"""What every page shares."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.plots.figure_view import FigureView
from pdldr_gui.widgets.fields import Field


class Page(QWidget):
    """Redraws only while it is in sight, and only when what it shows has changed."""

    copy_requested = Signal(object)
    export_requested = Signal(object)
    # The table to import into, and pasted text; without text, a file is asked for.
    import_requested = Signal(object, str)
    # The index of a history to count again, or None to import a new one.
    history_requested = Signal(object)
    # The Blocker whose cure the user wants to go to.
    cure_requested = Signal(object)

    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__()
        self.document, self.computation = document, computation
        self._shown: dict[str, tuple[object, ...]] = {}
        computation.updated.connect(self._refresh_if_visible)

    def refresh(self) -> None:
        """Catch up with the study, its fit and its results."""
        raise NotImplementedError

    def show_place(self, place: str, level: float | None) -> None:
        """Turn to where a check or a blocker is cured: a key of the project file, and for "lives" the load."""
        (self.findChild(Field, place) or self).setFocus()

    def is_current(self) -> bool:
        """Whether the figures belong to the study as it stands, and so may be exported."""
        return self.computation.current is not None

    def figure_view(self) -> FigureView:
        """A new view whose copy and export commands reach the window."""
        view = FigureView()
        view.copy_requested.connect(self.copy_requested)
        view.export_requested.connect(self.export_requested)
        self.document.replaced.connect(view.forget_axes)
        return view

    def outdated(self, part: str, *sources: object) -> bool:
        """Whether `part` was last drawn from other objects than these; they count as drawn from now on."""
        before = self._shown.get(part)
        self._shown[part] = sources
        return before is None or any(old is not new and old != new for old, new in zip(before, sources, strict=True))

    def showEvent(self, event: QShowEvent) -> None:
        """Catch up with what changed while the page was out of sight."""
        self.refresh()

    def _refresh_if_visible(self) -> None:
        if self.isVisible():
            self.refresh()


class FitPage(Page):
    """A page whose figures need the fit alone, and no run."""

    def is_current(self) -> bool:
        """Whether the figures come from a fit of the study as it stands."""
        return self.computation.current_fit is not None
