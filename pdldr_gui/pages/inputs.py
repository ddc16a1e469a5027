"""The two loads, and a panel per input."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget, QTabWidget, QWidget

from pdldr_core.common.formatting import exact
from pdldr_core.common.symbols import MEANINGS, SYMBOLS
from pdldr_core.study.validation import check_sequence
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.model.fit import Fit
from pdldr_gui.pages.base import FitPage
from pdldr_gui.pages.input_panel import InputPanel
from pdldr_gui.widgets.fields import CYCLES_LIST, NUMBER, TEXT
from pdldr_gui.widgets.form import Binder, column, field_row, panel, row
from pdldr_gui.widgets.labels import Text, tip
from pdldr_gui.widgets.use_loads import UseLoadsButton

_MOST_OFFERED_LEVELS = 200
_CORRELATION = (
    "Rank correlation of N1 and N2, from 0 (independent, as in the paper) to 1 (a part that is weak at one load is "
    "as weak at the other)."
)


class InputsPage(FitPage):
    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__(document, computation)
        bind = Binder(document, self, lambda study: check_sequence(study.sequence))
        self.first = bind.field(
            "sequence.first", NUMBER.optional, "The load that the part has already run at.", choices=True
        )
        self.second = bind.field(
            "sequence.second", NUMBER.optional, "The load that it runs at from then on.", choices=True
        )
        self.unit = bind.field("load.unit", TEXT, "The unit of both loads. A label only: nothing is converted.", "none")
        self.n1 = bind.field("sequence.n1", CYCLES_LIST, "Cycles run at the first load. Part several with semicolons.")
        self.why, self.message = Text(role="small"), Text(role="quiet")
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.message.setMargin(60)
        self.use_loads = UseLoadsButton(document, computation)
        self.tabs = QTabWidget()
        self._panels: dict[str, InputPanel] = {}
        for name, symbol in SYMBOLS.items():
            self.tabs.setTabToolTip(self.tabs.addTab(panel(column()), symbol), tip(MEANINGS[name]))
        self.tabs.currentChanged.connect(self.refresh)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.message)
        self._stack.addWidget(self.tabs)
        entries: list[tuple[str, QWidget, int]] = [
            ("F&irst load", self.first, 12),
            ("Sec&ond load", self.second, 12),
            ("&Unit", self.unit, 6),
            ("&n1 (cycles)", self.n1, 0),
            ("&Correlation", bind.field("sequence.correlation", NUMBER, _CORRELATION), 8),
        ]
        self.setLayout(column(field_row(*entries), row((self.why, 1), self.use_loads), (self._stack, 1)))
        self.setFocusProxy(self.first)

    @property
    def panel(self) -> InputPanel:
        """The panel in sight, built when it is first needed."""
        name = list(SYMBOLS)[self.tabs.currentIndex()]
        if name not in self._panels and (layout := self.tabs.currentWidget().layout()):
            self._panels[name] = InputPanel(name, self.document, self.figure_view)
            layout.addWidget(self._panels[name])
        return self._panels[name]

    def refresh(self) -> None:
        fit = self.computation.current_fit
        if fit is None:
            if self.computation.fit is None:
                self._stack.setCurrentWidget(self.message)
                self.message.setText("Working…")
            return
        self._show_loading(fit)
        self._stack.setCurrentWidget(self.tabs if fit.inputs else self.message)
        self.message.setText(f"{fit.problem}\n\nTo work from handbook values, enter the first and second load above.")
        tab = self.tabs.currentIndex()
        if fit.inputs and self.outdated(f"panel {tab}", fit):
            self.panel.show_fit(fit, self.outdated(f"form {tab}", self.document.openings))

    def _show_loading(self, fit: Fit) -> None:
        levels = sorted({*fit.table.usable.levels, *(life.stress for life in fit.study.lives)}, reverse=True)
        pair = fit.inputs.pair if fit.inputs else None
        for field, level in ((self.first, pair and pair.first), (self.second, pair and pair.second)):
            field.offer([exact(level) for level in levels[:_MOST_OFFERED_LEVELS]])
            field.edit.setPlaceholderText(exact(level) if level else "")
        chosen = fit.inputs.n1 if fit.inputs and not fit.problem else ()
        self.n1.edit.setPlaceholderText(CYCLES_LIST.show(chosen))
        reasons = [pair.chosen_because] if pair else []
        if chosen and not fit.study.sequence.n1 and fit.inputs:
            tested = fit.inputs.pair.groups(fit.inputs.lives)
            reasons.append(
                f"n1 is {'that of the tests' if tested else 'a quarter, half and three quarters of the median life'}."
            )
        self.use_loads.setVisible(self.use_loads.pair is not None)
        self.why.setText(" ".join(reasons).strip())
        if fit.inputs:
            for index, (name, symbol) in enumerate(SYMBOLS.items()):
                stress = fit.inputs.stress(name)
                text = symbol if stress is None else f"{symbol} at {fit.study.load.at(stress)}"
                flagged = name in fit.inputs.blocking or fit.inputs.fitted[name].checks
                self.tabs.setTabText(index, f"  {text.replace('&', '&&')}{' ⚠' if flagged else ''}  ")
