"""One input: its form and the reason for its distribution, beside its plots."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QFrame, QScrollArea, QTabWidget, QWidget

from pdldr_core.common.formatting import rounded
from pdldr_core.common.symbols import MEANINGS, PUBLISHED_NAME, SYMBOLS
from pdldr_core.fitting.inputs import Inputs
from pdldr_core.fitting.lives import FittedInput, describe_sample
from pdldr_core.fitting.parameters import SUPPORTS
from pdldr_core.predictive.life_summary import LifeSummary
from pdldr_core.results import Results
from pdldr_core.study.specs import Calibrated
from pdldr_core.wording.life_model import INTERVAL, describe_parameters, describe_source, family_of, with_interval
from pdldr_gui.figures.catalogue import telling_input_figures
from pdldr_gui.figures.life_model import life_model_figure
from pdldr_gui.model.document import Document
from pdldr_gui.model.edits import with_life, with_pair
from pdldr_gui.model.fit import Fit
from pdldr_gui.plots.figure_view import FigureView
from pdldr_gui.widgets.form import column, panel, row
from pdldr_gui.widgets.labels import Explained, Text
from pdldr_gui.widgets.spec_editor import LIFE_KINDS, OPTIONAL_KINDS, PARAMETER_KINDS, SpecEditor


def _moments(fit: FittedInput, unit: str) -> str:
    known = fit.known
    if not known.std:
        return f"Fixed at {rounded(known.mean)}{unit}"
    return f"Mean {rounded(known.mean)}{unit}, deviation {rounded(known.std)}"


def _facts(fit: FittedInput) -> str:
    details = [f"{name} = {rounded(value, 6)}" for name, value in fit.known.details().items()]
    lines = [fit.known.name, *details] if fit.known.std else []
    if fit.sample is not None and (fit.sample.failures.size or fit.sample.censored.size):
        lines.insert(0, f"Tests at this load: {describe_sample(fit.sample)}")
    return "\n".join(lines)


_LEARNT = (
    "The answer learns this parameter from the two-level tests; without such tests it takes a range wide enough for "
    f"the known materials. In brackets is the {INTERVAL}. What follows, and the plots, serve the comparison with Dias "
    "et al. only."
)


class InputPanel(QWidget):
    """A life from specimens shows the answer's model first, and the paper's distribution on a second tab."""

    def __init__(self, name: str, document: Document, figure_view: Callable[[], FigureView]) -> None:
        super().__init__()
        self._name, self._document = name, document
        self._fit: Fit | None = None
        self._is_life = name in ("N1", "N2")
        self._stress: float | None = None
        kinds = LIFE_KINDS if self._is_life else OPTIONAL_KINDS if name == "Ne" else PARAMETER_KINDS
        self.editor = SpecEditor(kinds, self._store, SUPPORTS.get(name, (0.0, None)), name not in SUPPORTS)
        self.problem, self.warnings, self.notes = Text(role="error"), Text(role="warning"), Text(role="small")
        self.family, self.parameters, self.source = Text(role="headline"), Text(), Text(role="small")
        self.moments, self.reason, self.facts = Text(role="headline"), Explained(), Explained(role="small")
        self._about_answer = panel(column(self.family, self.parameters, self.source))
        self.learnt_value, self._learnt = Text(role="headline"), Text(role="small")
        self._about_published = panel(column(self.learnt_value, self._learnt, self.moments, self.reason, self.facts))
        form = QScrollArea(widgetResizable=True)
        form.setFrameShape(QFrame.Shape.NoFrame)
        found = self.problem, self._about_answer, self._about_published, self.warnings, self.notes
        form.setWidget(panel(column(Text(f"{MEANINGS[name]}.", "strong"), self.editor, *found, None), 2))
        form.setFixedWidth(44 * self.fontMetrics().horizontalAdvance("0"))

        self.model, self.density, self.cdf, self.evidence = (figure_view() for _ in range(4))
        self._distribution = panel(column(self.density, self.cdf))
        self.methods = QTabWidget(documentMode=True)
        self.methods.addTab(self.model, "Model of the answer")
        self.methods.addTab(panel(row((self._distribution, 1), (self.evidence, 1))), PUBLISHED_NAME)
        self.methods.currentChanged.connect(self._show_method)
        self.setLayout(row(form, (self.methods, 1)))

    def _store(self, spec: Any) -> None:
        if not self._is_life:
            self._document.set(f"parameters.{self._name}", spec)
        elif self._fit and self._fit.inputs and self._stress is not None:
            study = with_life(with_pair(self._document.study, self._fit.inputs.pair), self._stress, spec)
            self._document.edit(f"Change {self._name}", study)

    def show_fit(self, fit: Fit, fresh: bool) -> None:
        """Show this input of the fit. `fresh` drops a half-entered form, as after opening another study."""
        assert fit.inputs is not None
        fitted, stress = fit.inputs.fitted[self._name], fit.inputs.stress(self._name)
        fresh, self._fit, self._stress = fresh or stress != self._stress, fit, stress
        if stress is None:
            self.editor.show_spec(getattr(fit.study.parameters, self._name), fitted.distribution, fresh)
        else:
            self.editor.show_life(fit.inputs.lives, stress, fresh)
        is_error = fitted.distribution is None and self._name in fit.inputs.blocking
        self.problem.setText(fitted.reason + fit.inputs.other_levels(self._name) if is_error else "")
        self.reason.setText("" if is_error else fitted.reason)
        self._show_answers_model(fit.inputs, None if stress is None else fit.life_summaries.get(stress))
        self._show_published(fit.inputs)
        is_learnt = stress is None and isinstance(getattr(fit.study.parameters, self._name), Calibrated)
        self._learnt.setText(_LEARNT if is_learnt and fitted.distribution and any(fit.life_summaries.values()) else "")
        self._show_method()

    def show_learnt(self, results: Results | None) -> None:
        """Lead with the parameter as the predictive model has it, once the run has found that."""
        rules = results.two_level.rules.values() if results and results.two_level else ()
        ends = next((rule.learnt[self._name] for rule in rules if self._name in rule.learnt), None)
        value = "" if ends is None else f"{SYMBOLS[self._name]} = {with_interval(ends, 2)} in the answer"
        self.learnt_value.setText(value if self._learnt.text() else "")

    def _show_answers_model(self, inputs: Inputs, summary: LifeSummary | None) -> None:
        """Without a `summary` the input is typed, or is a parameter, and has the one distribution only."""
        had_model = self.methods.isTabVisible(0)
        self.methods.setTabVisible(0, summary is not None)
        self.methods.tabBar().setVisible(summary is not None)
        if summary is None:
            self.methods.setCurrentIndex(1)
            return
        if not had_model:
            self.methods.setCurrentIndex(0)
        self.family.setText(family_of(summary))
        self.parameters.setText("\n".join(describe_parameters(summary)))
        self.source.setText(f"In brackets is the {INTERVAL}. {describe_source(summary)}")
        self.model.show_figure(life_model_figure(summary, self._name, inputs.title(self._name)))

    def _show_published(self, inputs: Inputs) -> None:
        fitted = inputs.fitted[self._name]
        lacking = fitted.distribution is None
        self.facts.setText("" if lacking else _facts(fitted))
        self.moments.setText("" if lacking else _moments(fitted, "" if self._name in SUPPORTS else " cycles"))
        figures = telling_input_figures(inputs, self._name)
        self._distribution.setVisible(figures[0] is not None or not any(figures))
        for view, figure in zip((self.density, self.cdf, self.evidence), figures, strict=True):
            view.setVisible(figure is not None or (view is self.density and not any(figures)))
            view.show_figure(figure, fitted.reason if lacking else "A fixed value has no distribution to plot.")

    def _show_method(self) -> None:
        """The words follow the tab, so that the two methods' numbers are never read together."""
        is_answer = self.methods.currentIndex() == 0
        self._about_answer.setVisible(is_answer)
        self._about_published.setVisible(not is_answer)
        checks = self._fit.inputs.fitted[self._name].checks if self._fit and self._fit.inputs else ()
        # Graded as in the list of checks: what concerns only a comparison is a note.
        is_comparison = bool(self._fit and any(self._fit.life_summaries.values()))
        shown = [check for check in checks if not (is_answer and check.published_only)]
        notes = [check for check in shown if check.severity == "note" or (check.published_only and is_comparison)]
        self.warnings.setText("\n\n".join(check.text for check in shown if check not in notes))
        self.notes.setText(" ".join(check.text for check in notes))
