"""The S-N curve, fitted or typed, and all that shows how well it fits. Every question has this page."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea

from pdldr_core.curve.results import CurveResults
from pdldr_core.wording import curve as wording
from pdldr_core.wording.parts import Section, stacked
from pdldr_gui.figures import sn_curve as figures
from pdldr_gui.frame.curve_bar import ABOUT_MODELS, MODEL_NAMES
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.pages.curve_base import CurveResultsPage
from pdldr_gui.pages.curve_form import CurveForm
from pdldr_gui.tables.text_table import TextTableView
from pdldr_gui.widgets.form import Binder, Tabs, column, field_row, panel, row
from pdldr_gui.widgets.labels import Explained, Text

_FORM_CHARACTERS = 48
_USE = (
    "Loads with fewer than two failures, or at the fatigue limit, take their life from this curve. Any other can, "
    "under Inputs."
)
_ONE_LOAD = "There is no S-N curve, since that takes failures at two loads or more. A handbook's curve can be typed."
_NO_RESIDUALS = "Residuals need specimens, and a curve that gives lives."
_NO_MODELS = "Models are compared where a curve is fitted to failures at several loads, without a known limit."
_BENT = "The usual notations describe a straight line. For k, ND, SD, TN and TS, choose the knee model."
_NO_PARAMETERS = "The failures give no slope, so there is only the fatigue limit."


def _show_section(text: Text, table: TextTableView, section: Section | None, otherwise: str = "") -> None:
    text.setText(section.text if section else otherwise)
    table.show_table(stacked(section.table) if section and section.table else [[]])
    table.fit_height(most_rows=4)


class CurvePage(CurveResultsPage):
    """The first tab holds the curve's form beside its diagram."""

    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__(document, computation)
        self.form, self.description, self.warnings = CurveForm(document), Explained(), Text(role="warning")
        self.use, self.state = Text(role="small"), Text(role="warning")
        self.plot, self.medians, self.residuals, self.probability, self.limit, self.staircase = (
            self.figure_view() for _ in range(6)
        )
        self.model = Binder(document, self).choice("sn_curve.model", MODEL_NAMES, ABOUT_MODELS)
        self.about_models, self.about_parameters, self.about_limit, self.about_staircase = (Text() for _ in range(4))
        self.models, self.parameters = TextTableView("Models compared"), TextTableView("Parameters")
        self.evaluations = TextTableView("Evaluations of the staircase")
        beside_models = column(field_row(("&Model", self.model, 20)), self.about_models, None)
        limit = column(self.about_limit, (row(self.limit, self.staircase), 1), self.about_staircase, self.evaluations)
        tabs = {
            "Diagram": (row(self._side(), (self.plot, 1)), self._draw_diagram),
            "Models compared": (
                column((row((beside_models, 2), (self.medians, 3)), 1), self.models),
                self._compare_models,
            ),
            "Residuals": (row(self.residuals, self.probability), self._draw_residuals),
            "Parameters": (column(self.about_parameters, (self.parameters, 1)), self._list_parameters),
            "Fatigue limit": (limit, self._draw_limit),
        }
        self.tabs, self._fillers = Tabs(), [fill for _, fill in tabs.values()]
        for title, (layout, _) in tabs.items():
            self.tabs.add(title, layout)
        self.state.setWordWrap(False)
        self.tabs.setCornerWidget(self.state)
        self.tabs.currentChanged.connect(self._refresh_if_visible)
        self.setLayout(column(self.tabs))
        self.setFocusProxy(self.tabs)

    def _side(self) -> QScrollArea:
        side = QScrollArea(widgetResizable=True)
        side.setFrameShape(QFrame.Shape.NoFrame)
        side.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        side.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        side.setWidget(panel(column(self.form, self.description, self.warnings, self.use, None), 1))
        side.setFixedWidth(_FORM_CHARACTERS * self.fontMetrics().horizontalAdvance("0"))
        return side

    def show_place(self, place: str, level: float | None) -> None:
        """Turn to the form."""
        self.tabs.setCurrentIndex(0)
        is_model = place in ("sn_curve", "sn_curve.model") and self.form.model.isVisible()
        (self.form.model if is_model else self.form.source).setFocus()
        if place in ("sn_curve.endurance_limit", "sn_curve.limit_scatter"):
            super().show_place(place, level)

    def refresh(self) -> None:
        """Fill the tab that is in sight. Under another question, the curve is worked out only for this page."""
        self.computation.gather_curve()
        results, tab = self.results, self.tabs.currentIndex()
        curve = results if isinstance(results, CurveResults) else None
        lack = "" if curve else _ONE_LOAD if results else self.why_no_results()
        self.state.setText(self.staleness())
        self.model.setEnabled(self.document.study.sn_curve.known is None)
        for table in (self.models, self.parameters, self.evaluations):
            table.setEnabled(self.is_current())
        if self.outdated(f"tab {tab}", results, lack):
            self._fillers[tab](curve, lack)

    def _draw_diagram(self, results: CurveResults | None, lack: str) -> None:
        self.plot.show_figure(figures.curve_figure(results) if results else None, lack)
        self.description.setText(
            f"{results.curve.describe(results.study.load)}\n\n{results.curve.reason}" if results else ""
        )
        # The S-N question lists these among its checks.
        is_beside = results is not None and self.computation.question != "sn-curve"
        checks = results.checks if results and is_beside else ()
        self.warnings.setText(
            "\n\n".join(check.text for check in checks if check.severity != "note" and check.place != "import_notes")
        )
        self.use.setText(_USE if is_beside else "")

    def _compare_models(self, results: CurveResults | None, lack: str) -> None:
        section = wording.models_section(results) if results else None
        _show_section(self.about_models, self.models, section)
        if results and section:
            self.about_models.setText(f"{results.curve.reason}\n\n{section.text}")
        self.medians.show_figure(figures.models_figure(results) if results else None, lack or _NO_MODELS)

    def _draw_residuals(self, results: CurveResults | None, lack: str) -> None:
        self.residuals.show_figure(figures.residual_figure(results) if results else None, lack or _NO_RESIDUALS)
        self.probability.show_figure(
            figures.residual_probability_figure(results) if results else None, lack or _NO_RESIDUALS
        )

    def _list_parameters(self, results: CurveResults | None, lack: str) -> None:
        section = wording.parameter_section(results) if results else None
        text = section.text if section else lack or _NO_PARAMETERS
        self.about_parameters.setText(f"{text} {_BENT}" if results and len(results.notations) == 1 else text)
        self.parameters.show_table(stacked(section.table) if section and section.table else [[]])

    def _draw_limit(self, results: CurveResults | None, lack: str) -> None:
        self.about_limit.setText(wording.describe_limit(results) if results and results.limit else "")
        why_none = f"{wording.describe_limit(results)} {results.curve.reason}" if results else lack
        self.limit.show_figure(figures.limit_figure(results) if results else None, why_none)
        staircase = figures.staircase_figure(results) if results else None
        self.staircase.show_figure(staircase)
        self.staircase.setVisible(staircase is not None)
        _show_section(self.about_staircase, self.evaluations, wording.staircase_section(results) if results else None)
