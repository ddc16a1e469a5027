"""The lives at one tested load on lognormal and Weibull paper, and the two fits compared."""

from PySide6.QtWidgets import QStackedWidget

from pdldr_core.curve.level_fit import FAMILIES, LevelFit
from pdldr_core.curve.one_load import fit_at, level_at, lives_with_family
from pdldr_core.curve.results import CurveResults, SNResults
from pdldr_core.fitting.lives import describe_sample
from pdldr_core.study.specs import Family, Fitted
from pdldr_core.wording.one_load import describe_comparison, describe_rows, describe_source, family_rows
from pdldr_gui.figures.one_load import probability_figure
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.pages.curve_base import CurveResultsPage
from pdldr_gui.tables.text_table import TextTableView
from pdldr_gui.widgets.fields import Choice
from pdldr_gui.widgets.form import column, field_row, panel, row
from pdldr_gui.widgets.labels import Text

_NO_LEVELS = (
    "No load has two failures with different lives, so none has a fit of its own. If your loads differ only "
    "slightly, group them under Specimens."
)
_ABOUT_FAMILY = (
    "What gives the life at this load, here and in the report. A family that you choose serves the study's other "
    "questions too. A life that is typed under Inputs leaves no choice."
)


class OneLoadPage(CurveResultsPage):
    """It shows the load of the question, until another is picked. Picking one changes nothing in the study."""

    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__(document, computation)
        self._picked: float | None = None
        self.load = Choice({None: ""}, "The loads with two failures or more.")
        self.family = Choice({"auto": ""}, _ABOUT_FAMILY)
        self.load.chosen.connect(self._pick)
        self.family.chosen.connect(self._choose_family)
        self.source, self.legend, self.state = Text(), Text(role="small"), Text(role="warning")
        self.plots = {key: self.figure_view() for key in FAMILIES}
        self.table, self.message = TextTableView("The two fits"), self.figure_view()
        choices = field_row(("Tested loa&d", self.load, 34), ("Its life co&mes from", self.family, 20))
        choices.addWidget(self.state)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.message)
        self._stack.addWidget(
            panel(column(choices, self.source, (row(*self.plots.values()), 1), self.table, self.legend))
        )
        self.setLayout(column(self._stack))
        self.setFocusProxy(self.load)
        document.replaced.connect(self._forget_pick)

    def show_place(self, place: str, level: float | None) -> None:
        """Turn to that load, and to the choice of its family."""
        self._pick(level)
        self.family.setFocus()

    def refresh(self) -> None:
        """Show the fits at the load in sight, with the table greyed while they are stale."""
        results, asked_load = self.results, self.document.study.sn_curve.at_loads[:1]
        if self.outdated("question", asked_load) and asked_load:
            self._picked = None
        self._stack.setCurrentIndex(bool(results and results.levels))
        if not (results and results.levels):
            self.message.show_figure(None, _NO_LEVELS if results else self.why_no_results())
            return
        level = self._level(results)
        self.table.setEnabled(self.is_current())
        self.state.setText("Updating…" if self.computation.busy and self.staleness() else self.staleness())
        if self.outdated("level", results, level):
            self._show_choices(results, level)
            self._show_level(results, level)

    def _level(self, results: SNResults) -> LevelFit:
        for stress in (self._picked, *results.study.sn_curve.at_loads):
            if stress and (level := fit_at(results.study, results.levels, stress)):
                return level
        return max(results.levels, key=lambda level: level.sample.failures.size)

    def _show_choices(self, results: SNResults, level: LevelFit) -> None:
        study = results.study
        loads = {
            each.stress: f"{study.load.at(each.stress)}: {describe_sample(each.sample)}" for each in results.levels
        }
        has_curve = isinstance(results, CurveResults) and results.curve.model.gives_lives
        families = {"auto": "The S-N curve" if has_curve else "Automatic: lognormal"}
        families |= {key: f"The {fit.name} fit" for key, fit in level.fits.items()}
        for choice, options, value in ((self.load, loads, level.stress), (self.family, families, level.chosen)):
            choice.set_options(options)
            # The same values may have other words.
            for index, text in enumerate(options.values()):
                choice.setItemText(index, text)
            choice.show_value(value)
        given = [life.distribution for life in study.lives if level_at(study, life.stress) == level.stress]
        self.family.setEnabled(all(isinstance(spec, Fitted) for spec in given))

    def _show_level(self, results: SNResults, level: LevelFit) -> None:
        self.source.setText(f"{describe_source(results, level)} {describe_comparison(level)}")
        for key, view in self.plots.items():
            view.show_figure(probability_figure(results, level, key))
        self.table.show_table(family_rows(results, level))
        self.table.fit_height(most_rows=len(FAMILIES))
        self.legend.setText(describe_rows(results, level))

    def _pick(self, stress: float | None) -> None:
        self._picked = stress
        self.refresh()

    def _forget_pick(self) -> None:
        self._picked = None

    def _choose_family(self, family: Family) -> None:
        lives = lives_with_family(self.document.study, self.load.value(), family)
        self.document.set("lives", lives, "Choose the distribution")
