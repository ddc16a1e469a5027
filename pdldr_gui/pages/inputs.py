"""A tab for each input: the two lives, and the parameters of the damage rules."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QStackedWidget

from pdldr_core.common.symbols import MEANINGS, SYMBOLS
from pdldr_core.fitting.inputs import Inputs
from pdldr_core.fitting.pair import is_only_a_program
from pdldr_core.rules import RULES
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.model.fit import Fit
from pdldr_gui.model.question import has_no_lives
from pdldr_gui.pages.base import FitPage
from pdldr_gui.pages.input_panel import InputPanel
from pdldr_gui.support import icons, theme
from pdldr_gui.widgets.form import Tabs, column, label_for, panel, row
from pdldr_gui.widgets.labels import Text, tip
from pdldr_gui.widgets.unit_field import UnitField

_TITLES = {
    "N1": "Life N1",
    "N2": "Life N2",
    "alpha": "Knee exponent α",
    "B": "Knee position B",
    "q_ratio": "Iso-damage ratio q",
    "Ne": "Endurance life Ne",
}
_HANDBOOK = (
    "To work from handbook values, enter the first and the second load above. You can then type a life for each."
)
_ONE_LOAD = "The knee's parameters appear here once the program has two different loads."


def _why_no_inputs(fit: Fit) -> str:
    if fit.lives is None:
        return fit.why_no_lives
    if fit.question == "program":
        return _ONE_LOAD
    blocker = None if has_no_lives(fit.study) else fit.two_level_blocker
    return f"{blocker.text}\n\n{_HANDBOOK}" if blocker else _HANDBOOK


class InputsPage(FitPage):
    """For a program, whose lives are on its own page, only the parameters that it uses are shown."""

    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__(document, computation)
        self.message = Text(role="quiet")
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.unit = UnitField(document)
        unit = row(None, label_for("Unit of the loads", self.unit), self.unit, None)
        self._beginning = panel(column(None, self.message, unit, None), 2 * theme.WIDE)
        self.tabs = Tabs()
        self._panels: dict[str, InputPanel] = {}
        for index, name in enumerate(SYMBOLS):
            self.tabs.add(_TITLES[name], column())
            self.tabs.setTabToolTip(index, tip(MEANINGS[name]))
        self.tabs.currentChanged.connect(self.refresh)
        self._stack = QStackedWidget()
        self._stack.addWidget(self._beginning)
        self._stack.addWidget(self.tabs)
        self.setLayout(column(self._stack))
        self.setFocusProxy(self.tabs)

    @property
    def panel(self) -> InputPanel:
        """The panel in sight, built when it is first needed."""
        name = list(SYMBOLS)[self.tabs.currentIndex()]
        if name not in self._panels and (layout := self.tabs.currentWidget().layout()):
            self._panels[name] = built = InputPanel(name, self.document, self.figure_view)
            if inside := built.layout():
                inside.setContentsMargins(0, 0, 0, 0)
            layout.addWidget(built)
            built.show()
        return self._panels[name]

    def refresh(self) -> None:
        """Show the tab in sight for the latest fit, or what is needed before there are inputs."""
        fit = self.computation.current_fit
        if fit is None:
            if self.computation.fit is None:
                self._stack.setCurrentWidget(self._beginning)
                self.message.setText("Working…")
            return
        self._stack.setCurrentWidget(self.tabs if fit.inputs else self._beginning)
        if fit.inputs is None:
            self.message.setText(_why_no_inputs(fit))
            return
        if self.outdated("tabs", fit, self.computation.current, self.palette().text().color()):
            self._name_tabs(fit.inputs)
        tab = self.tabs.currentIndex()
        if self.outdated(f"panel {tab}", fit):
            self.panel.show_fit(fit, self.outdated(f"form {tab}", self.document.openings))
        self.panel.show_learnt(self.computation.current)

    def show_place(self, place: str, level: float | None) -> None:
        """Turn to the tab of the parameter, or of the life at this load."""
        inputs = self.computation.fit.inputs if self.computation.fit else None
        if inputs is None:
            return
        life = "N2" if level == inputs.pair.second else "N1"
        name = place.split(".")[1] if place.startswith("parameters.") else life
        self.tabs.setCurrentIndex(list(SYMBOLS).index(name))
        self.panel.editor.kind.setFocus()

    def _name_tabs(self, inputs: Inputs) -> None:
        study = inputs.study
        of_programs = {name for rule in RULES.values() if rule.phases for name in rule.needs}
        checks = self.computation.current.checks if self.computation.current else ()
        troubled = {(check.place, check.level) for check in checks if check.severity != "note"}
        shows_all = not is_only_a_program(study, inputs.lives)
        for index, name in enumerate(SYMBOLS):
            stress = inputs.stress(name)
            title = _TITLES[name] if stress is None else f"{_TITLES[name]} at {study.load.at(stress)}"
            self.tabs.setTabText(index, title.replace("&", "&&"))
            is_flagged = name in inputs.blocking or ("lives" if stress else f"parameters.{name}", stress) in troubled
            self.tabs.setTabIcon(index, icons.drawn_icon("caution", self.palette()) if is_flagged else QIcon())
            self.tabs.setTabVisible(index, shows_all or name in of_programs)
