"""A load program's blocks beside its picture, and the life under it."""

from PySide6.QtWidgets import QPushButton

from pdldr_core.program.results import ProgramResults
from pdldr_core.results import Results
from pdldr_core.study.blocks import has_means
from pdldr_core.study.description import Block
from pdldr_core.wording import program_sections
from pdldr_core.wording.program import published_sections
from pdldr_gui.figures.program import blocks_figure, life_figure, shares_figure
from pdldr_gui.figures.spectrum import (
    damage_along_figure,
    damage_by_amplitude_figure,
    damage_matrix_figure,
    exceedance_figure,
)
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.pages.base import Page
from pdldr_gui.pages.program_lives import ProgramLives
from pdldr_gui.pages.sections import SectionsView
from pdldr_gui.tables.blocks import BLOCKS
from pdldr_gui.tables.editor import TableEditor
from pdldr_gui.widgets.form import Tabs, column, panel, row
from pdldr_gui.widgets.labels import Text

_EMPTY = "Type, paste or import the blocks. Each row holds a load and its cycles."
_WAITING = "This plot appears once there is an answer."


class ProgramPage(Page):
    """The table of blocks stays in sight beside every tab, unless histories take its place."""

    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__(document, computation)
        self.table = table = TableEditor(document, BLOCKS, "Blocks")
        self.problem = Text(role="error")
        table.message.connect(self.problem.setText)
        table.table_pasted.connect(lambda text: self.import_requested.emit(BLOCKS, text))
        self.import_button = QPushButton("&Import…")
        self.import_button.clicked.connect(lambda: self.import_requested.emit(BLOCKS, ""))
        self.picture, self.life, self.shares = (self.figure_view() for _ in range(3))
        self.lives, self.numbers = ProgramLives(document), SectionsView("Tables of the program")
        self.tabs = Tabs()
        self.tabs.add("Life", row(self.life))
        self.spectrum, self.by_amplitude, self.by_class, self.along = (self.figure_view() for _ in range(4))
        # The two tabs in the middle depend on whether the cycles have means.
        self._middle_tabs = {
            has: [(title, self.tabs.add(title, row(*parts))) for title, parts in tabs.items()]
            for has, tabs in (
                (False, {"Blocks and damage": (self.picture, self.shares), "Life at each load": (self.lives,)}),
                (True, {"Spectrum": (self.spectrum,), "Damage": (self.by_amplitude, self.by_class, self.along)}),
            )
        }
        self.tabs.add("Tables", row(self.numbers))
        self._has_means: bool | None = None
        self._offer_tabs(False)
        tools = row(*table.buttons(table.insert_action, table.delete_action), self.import_button)
        self.history_button = QPushButton("Use a measured histor&y…")
        self.history_button.clicked.connect(lambda: self.history_requested.emit(None))
        self._side = side = panel(column(tools, (table, 1), self.problem, self.history_button))
        beside = table.verticalHeader().sizeHint().width() + table.verticalScrollBar().sizeHint().width() + 4
        columns = sum(each.width * self.fontMetrics().horizontalAdvance("0") + 8 for each in BLOCKS.columns)
        side.setFixedWidth(max(side.minimumSizeHint().width(), columns + beside))
        self.setLayout(row(side, (self.tabs, 1)))
        self.setFocusProxy(table)

    def refresh(self) -> None:
        """Draw the blocks from the fit, and the life from the latest results."""
        computation, fit, study = self.computation, self.computation.fit, self.document.study
        self._offer_tabs(has_means(study))
        has_blocks = any(block != Block() for block in study.program.blocks)
        self._side.setVisible(has_blocks or not study.program.histories)
        self.history_button.setVisible(not has_blocks)
        self.setFocusProxy(self.tabs if self._side.isHidden() else self.table)
        if fit and self.outdated("fit", fit):
            lack = fit.program_blocker.text if fit.program_blocker else _WAITING if has_means(fit.study) else _EMPTY
            self.picture.show_figure(blocks_figure(fit.schedule, fit.study) if fit.schedule else None, lack)
            self.lives.show_fit(fit)
        results = None if computation.blocker else computation.results
        program = results.program if results else None
        # Empty until a full run, so that no provisional number is copied out of them.
        final = results if program and self.is_current() else None
        if self.outdated("tables", final):
            published = published_sections(program, not final.spectrum) if final and program else []
            self.numbers.show_sections([*program_sections(final), *published] if final else [])
        if self.outdated("results", program, None if program else fit):
            self._show_life(program, with_shares=not (results and results.spectrum))
            self._show_spectrum(results)

    def _offer_tabs(self, with_means: bool) -> None:
        if with_means != self._has_means:
            self._has_means, current = with_means, self.tabs.currentIndex()
            while self.tabs.count() > 2:
                self.tabs.removeTab(1)
            for index, (title, page) in enumerate(self._middle_tabs[with_means], 1):
                self.tabs.insertTab(index, page, title)
            self.tabs.setCurrentIndex(current)

    def show_place(self, place: str, level: float | None) -> None:
        """Turn to the life at a load, or to the blocks."""
        if place == "lives" and not self._has_means:
            self.tabs.setCurrentIndex(2)
            self.lives.turn_to(level)
        else:
            self.setFocus()

    def _show_life(self, program: ProgramResults | None, with_shares: bool) -> None:
        lack = "No part fails." if program else _WAITING
        if program:
            self.life.show_figure(life_figure(program, self.document.study.design.required_unit), lack)
        else:
            # Until there is a life to draw, the blocks appear here as they are typed.
            self.life.show_figure(self.picture.figure, self.picture.message.text())
        self.shares.show_figure(shares_figure(program) if program and with_shares else None, lack)

    def _show_spectrum(self, results: Results | None) -> None:
        spectrum = results.spectrum if results else None
        lack = "No cycle does any damage." if spectrum else _WAITING
        self.spectrum.show_figure(exceedance_figure(results) if results else None, lack)
        self.by_amplitude.show_figure(damage_by_amplitude_figure(spectrum) if spectrum else None, lack)
        self.by_class.show_figure(damage_matrix_figure(spectrum) if spectrum else None, lack)
        self.along.show_figure(damage_along_figure(spectrum) if spectrum else None, lack)
        self.along.setVisible(self.along.figure is not None)
