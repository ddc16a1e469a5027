"""A load program's blocks beside its picture, and the life under it."""

from PySide6.QtWidgets import QPushButton, QTabWidget

from pdldr_core.results import Results
from pdldr_core.wording import program as words
from pdldr_core.wording.parts import stacked
from pdldr_gui.figures.program import blocks_figure, life_figure, shares_figure
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.pages.base import Page
from pdldr_gui.pages.program_lives import ProgramLives
from pdldr_gui.pages.settings_rows import DesignFields, RunState, simulation_row
from pdldr_gui.pages.warnings_view import WarningsStrip
from pdldr_gui.tables.blocks import BLOCKS
from pdldr_gui.tables.editor import TableEditor
from pdldr_gui.tables.text_table import TextTableView
from pdldr_gui.widgets.form import Binder, column, field_row, label_for, panel, row
from pdldr_gui.widgets.labels import Explained, Text

_REPEAT = {True: "Repeat until failure", False: "Run once; the last load goes on"}
_RANKS = {1.0: "Weak at one load, weak at all", 0.0: "Independent at each load"}
_EMPTY = "Type, paste or import blocks: a load and its cycles in each row."


class ProgramPage(Page):
    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__(document, computation)
        bind = Binder(document, self)
        self.table = table = TableEditor(document, BLOCKS, "Blocks")
        self.problem, self.answer, self.basis = Text(role="error"), Explained(role="headline"), Explained(role="small")
        self.state, self._fields = RunState(computation), DesignFields(document, self)
        table.message.connect(self.problem.setText)
        table.table_pasted.connect(lambda text: self.import_requested.emit(BLOCKS, text))
        self.import_button = QPushButton("&Import…")
        self.import_button.clicked.connect(lambda: self.import_requested.emit(BLOCKS, ""))
        self.repeat = bind.choice("program.repeat", _REPEAT, "What happens after the last block.")
        self.ranks = bind.choice(
            "program.correlation",
            _RANKS,
            "Independent draws are the paper's choice for two loads. Over many loads they average the scatter away.",
        )
        self.picture, self.life, self.shares = (self.figure_view() for _ in range(3))
        self.lives, self.numbers = ProgramLives(document), TextTableView("Quantiles of the life")
        self.tabs = QTabWidget()
        self.tabs.addTab(panel(row((self.picture, 4), (self.life, 5)), 4), "Program and life")
        self.tabs.addTab(panel(row(self.shares), 4), "Damage by block")
        self.tabs.addTab(self.lives, "Life at each load")
        self.tabs.addTab(
            panel(column(Text("Total cycles within which each share of the parts fails.", "small"), self.numbers), 4),
            "Table",
        )
        self.warnings = WarningsStrip(document, self.tabs)
        self.tabs.currentChanged.connect(self.refresh)
        tools = row(*table.buttons(table.insert_action, table.delete_action), self.import_button)
        after, lives = label_for("After the &last block", self.repeat), label_for("A &part's lives", self.ranks)
        side = panel(column(tools, (table, 1), self.problem, after, self.repeat, lives, self.ranks))
        side.setFixedWidth(side.minimumSizeHint().width())
        right = column(self.answer, self.basis, (self.tabs, 1), self.warnings, field_row(*self._fields.entries))
        self.setLayout(column((row(side, (right, 1)), 1), self.state.beside(simulation_row(document, self))))
        self.setFocusProxy(table)

    def refresh(self) -> None:
        computation, fit, rank = self.computation, self.computation.fit, self.document.study.program.correlation
        self.ranks.set_options(_RANKS | {rank: _RANKS.get(rank, f"Rank correlation {rank:g}")})
        self.ranks.show_value(rank)
        if fit and self.outdated("fit", fit):
            self.picture.show_figure(
                blocks_figure(fit.schedule, fit.study) if fit.schedule else None, fit.program_problem or _EMPTY
            )
            self.lives.show_fit(fit)
        lack = (fit and fit.program_problem) or (fit and fit.schedule and computation.problem) or None
        results = computation.results if computation.results and computation.results.program and not lack else None
        self.state.follow(results)
        self.warnings.follow(results)
        for answer in (self.answer, self.numbers):
            answer.setEnabled(self.is_current())
        if results:
            self.show_results(results)
        else:
            self._show_nothing(
                lack or (self.state.waiting() if fit and fit.schedule else "The life under the program appears here.")
            )

    def _show_nothing(self, why: str) -> None:
        self.outdated("results", None)
        self.answer.setText("")
        self.basis.setText("")
        self.numbers.show_table([[]])
        for view in (self.life, self.shares):
            view.show_figure(None, why)

    def show_results(self, results: Results) -> None:
        program = results.program
        assert program is not None
        if self.outdated("results", results):
            self._fields.follow(results.lives, program.inputs.loading.levels)
            self.answer.setText(words.answer(program))
            self.basis.setText(" ".join(words.answers(program)[1:]))
            self.life.show_figure(life_figure(program), "No part fails.")
            self.shares.show_figure(shares_figure(program), "No part fails.")
            self.numbers.show_table(stacked(words.life_table(program)))
