"""The report of the life under a program of blocks, or under histories."""

from collections.abc import Callable
from dataclasses import replace

from pdldr_core.common.formatting import rounded
from pdldr_core.common.progress import Monitor
from pdldr_core.common.symbols import SYMBOLS
from pdldr_core.monte_carlo.quantiles import REPORTED
from pdldr_core.predictive.rule_posterior import RulePosterior
from pdldr_core.results import Results
from pdldr_core.study.description import Appendix
from pdldr_core.wording import evidence as evidence_words
from pdldr_core.wording import program as words
from pdldr_core.wording import service, spectrum
from pdldr_core.wording.parts import TextTable
from pdldr_core.wording.report import equations
from pdldr_core.wording.report.on_paper import on_paper
from pdldr_gui.export.report.common_sections import MOST_ROWS, curve_behind_the_lives, fitted_lives, mean_stress
from pdldr_gui.export.report.draft import Draft, without_layers
from pdldr_gui.export.report.of_two_levels import error_table, learnt_table
from pdldr_gui.export.report.question import DESIGN_LIFE, QuestionReport
from pdldr_gui.figures import program as pictures
from pdldr_gui.figures import sn_curve
from pdldr_gui.figures import spectrum as spectrum_pictures
from pdldr_gui.figures.history import SignalPicture, matrix_figure
from pdldr_gui.figures.model import ORANGE, Figure, upright

_IN_THE_PROJECT = "The project file holds them all."
_MOST_PICTURED = 12


class ProgramReport(QuestionReport):
    """`everything` has all the rules that ran, and `answered` only the one that gives the answer."""

    def __init__(self, draft: Draft, results: Results, monitor: Monitor) -> None:
        super().__init__(draft, results, monitor)
        assert results.program is not None
        self.everything, self.inputs, self.spectrum = results.program, results.program.inputs, results.spectrum
        self.rule, self.is_predictive = results.program.main.rule, results.answer.is_predictive
        self.answered = replace(results.program, rules={self.rule.key: results.program.main})
        self.histories = self.study.program.histories if self.spectrum else ()
        self.unit = service.life_unit(self.study, results.program)

    def answer_figure(self) -> Figure | None:
        """The probability of failure along the life, with the design life and the requirement."""
        figure = without_layers(pictures.life_figure(self.answered, self.unit), ", Dias et al")
        if figure and (required := self.study.design.required_life):
            x = replace(figure.x, low=min(figure.x.low or required, required / 1.3))
            x = replace(x, high=max(x.high or required, required * 1.3))
            figure = replace(figure, x=x, layers=[*figure.layers, upright("Required", required, 0, 1, ORANGE, "dash")])
        return figure

    def _parts(self) -> tuple[str, TextTable]:
        """The title and the table of the histories, or else of the blocks."""
        if self.spectrum and self.histories:
            return "The histories of one repeat", spectrum.history_table(self.spectrum)
        return "The blocks", spectrum.block_table(self.spectrum) if self.spectrum else words.block_table(self.answered)

    def _history_figures(self, number: int) -> list[Figure | None]:
        history, load = self.histories[number - 1], self.study.load
        return [SignalPicture(history, load, number).figure(), matrix_figure(history, load, number)]

    def loading(self) -> None:
        """The histories with their sources, or the blocks."""
        draft = self.draft
        draft.subheading("Loading")
        if self.spectrum and self.histories:
            draft.paragraph(f"Signals are counted by rainflow{draft.citations.cite('rainflow')}, and then repeated.")
            for source in spectrum.describe_sources(self.spectrum):
                draft.paragraph(source)
        else:
            is_repeated = self.study.program.repeat
            draft.paragraph(f"The blocks run in order, {'over and over' if is_repeated else 'once'}, until failure.")
        for section in service.sections(self.answered):
            draft.paragraph(section.text)
        rest = "An appendix lists them all." if "loading" in self.study.report.sections else _IN_THE_PROJECT
        draft.table(*self._parts(), None if self.histories else 2 * MOST_ROWS, rest)
        if self.spectrum and self.histories:
            worst = int(self.spectrum.damage.by_part.argmax()) + 1
            which = "the history that does the most damage" if len(self.histories) > 1 else "the history"
            draft.figures(*self._history_figures(worst), shows=which)

    def model(self) -> None:
        """The lives, and the rule."""
        draft, results = self.draft, self.results
        mean_stress(draft, results)
        curve_behind_the_lives(draft, results)
        if self.is_predictive:
            draft.subheading("Lives")
            fitted_lives(draft, results)
        lives = self.inputs.lives
        typed = [
            at for at in self.inputs.loading.levels if not (lives.is_from_specimens(at) or lives.is_from_curve(at))
        ]
        if typed:
            header, *rows = words.load_lives_table(lives, typed)
            table = [[*header[:-1], "Distribution"]]
            table += [[*row[:-1], lives[at].known.name] for at, row in zip(typed, rows, strict=True)]
            draft.table("The typed lives, taken as exact", table, 2 * MOST_ROWS, _IN_THE_PROJECT)
        self._rule()

    def _rule(self) -> None:
        draft, learnt = self.draft, {}
        draft.subheading("Damage rule")
        draft.formula(equations.PROGRAM_RULES.get(self.rule.key))
        if self.is_predictive:
            draft.formula(equations.PROGRAM_ERRORS[self.inputs.loading.schedule.repeat])
            pair = self.inputs.as_two_levels()
            learnt = RulePosterior(self.rule, self.results.posteriors, pair, self.monitor).intervals()
            basis = "given the two-level tests" if self.results.comparison.rules else "by prior judgement"
            draft.table(f"The parameters of {self.rule.label}, {basis}", learnt_table(learnt))
        rows = [
            [SYMBOLS[name], fit.known.name, rounded(fit.known.mean), rounded(fit.known.std), on_paper(fit.reason)]
            for name, fit in self.inputs.parameters.items()
            if name in self.rule.needs and name not in learnt
        ]
        if rows:
            header = ["Input", "Distribution", "Mean", "Deviation", "Why"]
            draft.table(f"The parameters of {self.rule.label} that vary from part to part", [header, *rows])
        exact = "These distributions and the rule count as exact, so the design life has no confidence."
        draft.paragraph(DESIGN_LIFE if self.is_predictive else exact)

    def findings(self) -> None:
        """The life, and where the damage comes from."""
        draft = self.draft
        # After the rule come the quantiles, and then the design values.
        table, design = words.life_table(self.answered), 1 + len(REPORTED)
        draft.table("The design life", [[row[0], *row[design:]] for row in table])
        draft.table("The total cycles within which each share of the parts fails", [row[:design] for row in table])
        if self.answered.service:
            draft.table("The life in service", service.service_table(self.answered))
        draft.paragraph(
            f"Miner's sum of one pass through the loading, at the median lives, is {rounded(self.results.miner_sum)}."
        )
        if self.spectrum:
            figures = [
                spectrum_pictures.exceedance_figure(self.results),
                spectrum_pictures.damage_by_amplitude_figure(self.spectrum),
            ]
        else:
            figures = [
                pictures.blocks_figure(self.inputs.loading.schedule, self.study),
                pictures.shares_figure(self.answered),
            ]
        draft.figures(*figures, shows="the loads, and where the damage comes from")

    def appendices(self) -> dict[Appendix, Callable[[], None]]:
        """All but those of two levels."""
        return {
            "comparisons": self._comparisons,
            "published": self._published,
            "convergence": self._convergence,
            "loading": self._whole_loading,
        }

    def _comparisons(self) -> None:
        draft, cited = self.draft, self.draft.citations.cite("miner", "manson")
        draft.paragraph(f"The other rules{cited} are for comparison only. The answer is by {self.rule.label}.")
        draft.table("The life in total cycles by each rule", words.life_table(self.everything))
        if self.results.comparison.rules:
            draft.section(evidence_words.comparison_section(self.results.comparison))
        figures = [without_layers(pictures.life_figure(self.everything, self.unit), ", Dias et al")]
        if self.spectrum and self.spectrum.corrections:
            table = spectrum.correction_table(self.spectrum)
            draft.table("The median life by Miner's rule under each correction", table)
            figures.append(spectrum_pictures.corrections_figure(self.spectrum))
        beside = self.results.curve_beside
        draft.figures(*figures, sn_curve.models_figure(beside) if beside else None)

    def _published(self) -> None:
        self.draft.paragraph(f"This is the method of Dias et al.{self.draft.citations.cite('dias')}.")
        for section in words.published_sections(self.answered, with_loads=not self.spectrum):
            self.draft.section(section)

    def _convergence(self) -> None:
        life = self.answered.main.leading
        self.draft.table(
            "The Monte Carlo errors, which more samples reduce", error_table(life.design.error, life.errors)
        )

    def _whole_loading(self) -> None:
        draft = self.draft
        draft.table(*self._parts())
        if found := self.spectrum:
            # After the loading and the corrections comes the damage-equivalent load, if there is one.
            for section in spectrum.sections(found)[2:]:
                draft.section(section)
            draft.figures(spectrum_pictures.damage_matrix_figure(found), spectrum_pictures.damage_along_figure(found))
        for number in range(1, min(len(self.histories), _MOST_PICTURED) + 1) if len(self.histories) > 1 else ():
            draft.figures(*self._history_figures(number))
