"""A load program's blocks beside its picture, and the life under it."""

from PySide6.QtWidgets import QPushButton

from pdldr_core.program.results import ProgramResults
from pdldr_core.wording.program import published_sections, sections
from pdldr_gui.figures.program import blocks_figure, life_figure, shares_figure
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


class ProgramPage(Page):
    """The table of blocks stays in sight beside every tab."""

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
        self.tabs.add("Blocks and damage", row(self.picture, self.shares))
        self._lives_tab = self.tabs.add("Life at each load", row(self.lives))
        self.tabs.add("Tables", row(self.numbers))
        tools = row(*table.buttons(table.insert_action, table.delete_action), self.import_button)
        side = panel(column(tools, (table, 1), self.problem))
        side.setFixedWidth(side.minimumSizeHint().width())
        self.setLayout(row(side, (self.tabs, 1)))
        self.setFocusProxy(table)

    def refresh(self) -> None:
        """Draw the blocks from the fit, and the life from the latest results."""
        computation, fit = self.computation, self.computation.fit
        if fit and self.outdated("fit", fit):
            lack = fit.program_blocker.text if fit.program_blocker else _EMPTY
            self.picture.show_figure(blocks_figure(fit.schedule, fit.study) if fit.schedule else None, lack)
            self.lives.show_fit(fit)
        program = computation.results.program if computation.results and not computation.blocker else None
        # Empty until a full run, so that no provisional number is copied out of them.
        final = program if self.is_current() else None
        if self.outdated("tables", final):
            self.numbers.show_sections([*sections(final), *published_sections(final)] if final else [])
        if self.outdated("results", program, None if program else fit):
            self._show_life(program)

    def show_place(self, place: str, level: float | None) -> None:
        """Turn to the life at a load, or to the blocks."""
        if place == "lives":
            self.tabs.setCurrentWidget(self._lives_tab)
            self.lives.turn_to(level)
        else:
            self.table.setFocus()

    def _show_life(self, program: ProgramResults | None) -> None:
        lack = "No part fails." if program else "This plot appears once there is an answer."
        if program:
            self.life.show_figure(life_figure(program), lack)
        else:
            # Until there is a life to draw, the blocks appear here as they are typed.
            self.life.show_figure(self.picture.figure, self.picture.message.text())
        self.shares.show_figure(shares_figure(program) if program else None, lack)
