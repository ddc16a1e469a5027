"""The report of the S-N question: the life at one load, or the strength at one life."""

from collections.abc import Callable

from pdldr_core.common.progress import Monitor
from pdldr_core.curve.level_fit import LevelFit
from pdldr_core.curve.results import CurveResults
from pdldr_core.results import Results
from pdldr_core.study.description import Appendix
from pdldr_core.wording import curve as words
from pdldr_core.wording import one_load
from pdldr_core.wording.report import equations
from pdldr_core.wording.report.on_paper import on_paper
from pdldr_gui.export.report.common_sections import MOST_ROWS, mean_stress
from pdldr_gui.export.report.draft import Draft
from pdldr_gui.export.report.question import DESIGN_LIFE, QuestionReport
from pdldr_gui.figures import sn_curve
from pdldr_gui.figures.model import Figure
from pdldr_gui.figures.one_load import probability_figure


class CurveReport(QuestionReport):
    """`curve` is None for tests at a single load, and `own_fit` unless the load's own specimens give the answer."""

    def __init__(self, draft: Draft, results: Results, monitor: Monitor) -> None:
        super().__init__(draft, results, monitor)
        assert results.curve is not None
        self.answers = results.curve
        self.curve = self.answers if isinstance(self.answers, CurveResults) else None
        self.own_fit = self.answers.asked_life.own_fit if self.answers.asked_life else None

    def answer_figure(self) -> Figure | None:
        """The probability plot where one load's fit answers, and else the S-N diagram."""
        if level := self.own_fit:
            key = next(key for key, fit in level.fits.items() if fit is level.in_use)
            return probability_figure(self.answers, level, key)
        return sn_curve.curve_figure(self.curve, with_answer=True) if self.curve else None

    def model(self) -> None:
        """The fit at the one load if that answers, and the curve if there is one."""
        mean_stress(self.draft, self.results)
        for level in [self.own_fit] if self.own_fit else [] if self.curve else self.answers.levels[:1]:
            self._fit_at(level)
        if self.curve:
            self._the_curve(self.curve)
        if self.answers.has_confidence or self.own_fit:
            self.draft.paragraph(DESIGN_LIFE)

    def _fit_at(self, level: LevelFit) -> None:
        draft, answers = self.draft, self.answers
        draft.subheading(f"The life at {self.study.load.at(level.stress)}")
        draft.paragraph(on_paper(f"{one_load.describe_source(answers, level)} {one_load.describe_comparison(level)}"))
        draft.formula(next(equations.ONE_LOAD[key] for key, fit in level.fits.items() if fit is level.in_use))
        draft.paragraph(one_load.describe_rows(answers, level))
        draft.table("The fits, by maximum likelihood", one_load.family_rows(answers, level))

    def _the_curve(self, found: CurveResults) -> None:
        draft, curve = self.draft, found.curve
        draft.subheading("S-N curve")
        draft.formula(equations.CURVES.get(curve.fit.model.key))
        draft.paragraph(on_paper(f"{curve.describe(self.study.load)} {curve.reason}"))
        if found.notations:
            notation = found.notations[0]
            how = "at the maximum likelihood" if found.has_confidence else "as typed"
            table = [row[1:] for row in words.parameter_table(found, notation.key)]
            draft.table(f"The parameters of {notation.equation}, {how}", table)
        if curve.is_model_in_doubt:
            draft.section(words.models_section(found))
        fit = sn_curve.residual_figure(found), sn_curve.residual_probability_figure(found)
        draft.figures(*fit, shows="how well the curve fits")

    def findings(self) -> None:
        """The lives, the strengths and the fatigue limit."""
        self.draft.section(words.life_section(self.answers), 2 * MOST_ROWS)
        if found := self.curve:
            self.draft.section(words.strength_section(found), 2 * MOST_ROWS)
            self.draft.figures(sn_curve.curve_figure(found) if self.own_fit else None, shows="the curve")
            self.draft.subheading("Fatigue limit")
            self.draft.paragraph(words.describe_limit(found))
            self.draft.figures(sn_curve.limit_figure(found), shows="the share of the parts that ever fail")

    def appendices(self) -> dict[Appendix, Callable[[], None]]:
        """Only the other models."""
        return {"comparisons": self._comparisons}

    def _comparisons(self) -> None:
        draft = self.draft
        if found := self.curve:
            draft.section(None if found.curve.is_model_in_doubt else words.models_section(found))
            if staircase := words.staircase_section(found):
                draft.paragraph(f"The staircase is also evaluated after Dixon and Mood{draft.citations.cite('dixon')}.")
                draft.section(staircase)
            draft.figures(sn_curve.models_figure(found), sn_curve.staircase_figure(found))
            draft.section(words.parameter_section(found) if len(found.notations) > 1 else None)
        for section in one_load.level_sections(self.answers):
            draft.section(section)
        for level in one_load.levels_in_detail(self.answers):
            draft.figures(*(probability_figure(self.answers, level, key) for key in level.fits))
