"""The report of the life that remains after n1 cycles."""

from collections.abc import Callable
from dataclasses import replace

from pdldr_core.common.arrays import Array
from pdldr_core.common.formatting import count, rounded
from pdldr_core.common.progress import Monitor
from pdldr_core.common.symbols import MEANINGS, PUBLISHED_NAME, SYMBOLS
from pdldr_core.monte_carlo.quantiles import REPORTED
from pdldr_core.predictive.life_summary import summarise_life
from pdldr_core.results import Results
from pdldr_core.study.description import Appendix
from pdldr_core.wording import evidence as evidence_words
from pdldr_core.wording import two_level as words
from pdldr_core.wording.life_model import INTERVAL, with_interval
from pdldr_core.wording.parts import TextTable
from pdldr_core.wording.report import equations
from pdldr_core.wording.report.on_paper import on_paper
from pdldr_gui.export.report.common_sections import curve_behind_the_lives, fitted_lives, mean_stress
from pdldr_gui.export.report.draft import Draft, without_layers
from pdldr_gui.export.report.question import DESIGN_LIFE, QuestionReport
from pdldr_gui.figures import cycle_ratios, design, evidence, inputs, knee, remaining_life
from pdldr_gui.figures.life_model import life_model_figure
from pdldr_gui.figures.model import Figure


def learnt_table(learnt: dict[str, Array]) -> TextTable:
    """The rule's parameters and the size of its error, as the predictive model has them."""
    symbols, meanings = SYMBOLS | {"tau": "τ"}, MEANINGS | {"tau": "Deviation of the rule's own error"}
    rows = [
        [symbols.get(name, name), meanings.get(name, "A parameter of the rule").partition(";")[0], with_interval(ends)]
        for name, ends in learnt.items()
    ]
    return [["Parameter", "Meaning", f"Median ({INTERVAL})"], *rows]


def error_table(design_error: float | None, errors: dict[float, float]) -> TextTable:
    """The Monte Carlo standard errors of the design life and of the quantiles, in cycles."""
    rows = [[f"Life by which {share:.0%} fail", rounded(errors.get(share), 2)] for share in REPORTED]
    return [["Result", "Standard error (cycles)"], ["Design life", rounded(design_error, 2)], *rows]


class TwoLevelReport(QuestionReport):
    """`everything` has all the rules that ran, and `answered` only the one that gives the answer."""

    def __init__(self, draft: Draft, results: Results, monitor: Monitor) -> None:
        super().__init__(draft, results, monitor)
        assert results.two_level is not None
        self.everything, self.inputs, main = results.two_level, results.two_level.inputs, results.two_level.main
        self.rule, self.n1 = main.rule, self.inputs.answer_n1
        self.answered = replace(self.everything, rules={main.rule.key: main}, asked=(self.n1,))

    def answer_figure(self) -> Figure | None:
        """The design life along n1, with the question's n1 and the requirement."""
        return design.design_figure(self.answered, self.rule.key, self.n1)

    def _band(self, key: str) -> Figure | None:
        is_log = remaining_life.suits_log_scale(self.everything, key)
        return without_layers(remaining_life.band_figure(self.everything, key, self.n1, is_log), PUBLISHED_NAME)

    def model(self) -> None:
        """The two lives, and the rule."""
        mean_stress(self.draft, self.results)
        curve_behind_the_lives(self.draft, self.results)
        self._lives()
        self._rule()

    def _typed(self, title: str, names: list[str]) -> None:
        """A table of the distributions of those inputs, which count as exact."""
        header, *rows = words.input_table(self.inputs)
        wanted = [row for name, row in zip(self.inputs.distributions, rows, strict=True) if name in names]
        if wanted:
            self.draft.table(title, [header, *([*row[:-1], on_paper(row[-1])] for row in wanted)])

    def _lives(self) -> None:
        draft, pair, load = self.draft, self.inputs.pair, self.study.load
        draft.subheading("Lives")
        draft.paragraph(
            f"N1 is the life at {load.at(pair.first)} alone, and N2 that at {load.at(pair.second)}. After n1 cycles at "
            "the first load a part has used β1 = n1/N1, and has n2 = β2·N2 cycles left at the second."
        )
        levels = {"N1": pair.first, "N2": pair.second} if self.answered.is_predictive else {}
        fitted = {name: found for name, at in levels.items() if (found := summarise_life(self.results.posteriors, at))}
        if fitted:
            fitted_lives(draft, self.results)
        self._typed("The typed lives in cycles, taken as exact", [name for name in ("N1", "N2") if name not in fitted])
        figures = [
            life_model_figure(fitted[name], name, self.inputs.title(name))
            if name in fitted
            else inputs.density_figure(self.inputs, name)
            for name in ("N1", "N2")
            if name in fitted or self.inputs.distributions[name].std
        ]
        draft.figures(*figures, shows="the lives against their specimens" if fitted else "how the lives scatter")

    def _rule(self) -> None:
        draft, learnt = self.draft, self.answered.main.learnt
        draft.subheading("Damage rule")
        knees = [equations.KNEES[self.inputs.pair.high_low]] if "B" in self.rule.needs else []
        draft.formula(equations.TWO_LEVEL_RULES.get(self.rule.key), *knees)
        if self.answered.is_predictive:
            draft.formula(equations.TWO_LEVEL_ERROR)
            draft.table(f"The parameters of {self.rule.label}, given the two-level tests", learnt_table(learnt))
        others = [name for name in self.rule.needs if name not in learnt]
        self._typed(f"The parameters of {self.rule.label} that vary from part to part", others)
        if not self.answered.is_predictive:
            cited = draft.citations.cite("dias")
            draft.paragraph(
                f"As in Dias et al.{cited}, these distributions and the rule count as exact. The design life is the "
                "life that the share R of the simulated parts reach, and has no confidence."
            )
            return
        for entry in self.results.comparison.rules:
            if entry.rule is self.rule:
                scores = entry.predictive
                draft.paragraph(
                    f"With each group of two-level tests predicted without itself, {scores.inside.sum()} of "
                    f"{scores.inside.size} tests lie inside the band. Its upper edge is typically "
                    f"{rounded(scores.typical_width, 2)} times its lower."
                )
        draft.paragraph(DESIGN_LIFE)

    def findings(self) -> None:
        """The design life and the remaining life, at the question's n1."""
        draft, asked, second = self.draft, (self.n1,), self.study.load.at(self.inputs.pair.second)
        after = f"at {second} after n1 = {count(self.n1)} cycles"
        # The titles give the n1, which is the first column.
        lives = [row[1:] for row in words.design_table(self.answered, asked)]
        draft.table(f"The design life {after}, with first-block failures counted as failures", lives)
        quantiles = [row[1:] for row in words.quantile_table(self.answered, asked)]
        draft.table(f"The remaining life {after}, among the parts that survive the first block", quantiles)
        cdf = remaining_life.cdf_figure(self.answered, self.n1, self.rule.key)
        draft.figures(self._band(self.rule.key), cdf, shows="how the remaining life scatters")

    def appendices(self) -> dict[Appendix, Callable[[], None]]:
        """All but those of a program."""
        return {
            "comparisons": self._comparisons,
            "published": self._published,
            "other-n1": self._other_n1,
            "evidence": self._evidence,
            "convergence": self._convergence,
        }

    def _comparisons(self) -> None:
        draft, found, asked = self.draft, self.everything, (self.n1,)
        cited = draft.citations.cite("miner", "manson", "dias")
        draft.paragraph(f"The other rules{cited} are for comparison only. The answer is by {self.rule.label}.")
        draft.table("The design life by each rule", words.design_table(found, asked))
        draft.table("The remaining life by each rule", words.quantile_table(found, asked))
        draft.section(evidence_words.comparison_section(self.results.comparison))
        others = [self._band(key) for key in found.rules if key != self.rule.key]
        draft.figures(evidence.comparison_figure(self.results.comparison), *others)

    def _published(self) -> None:
        draft, found = self.draft, self.answered
        draft.paragraph(f"This is the method of Dias et al.{draft.citations.cite('dias')}.")
        for section in words.published_sections(found):
            draft.section(section)
        lives = [
            make(found, self.n1, self.rule.key, published=True)
            for make in (remaining_life.density_figure, remaining_life.cdf_figure)
        ]
        scattered = [name for name, known in self.inputs.distributions.items() if known.std]
        densities = [inputs.density_figure(self.inputs, name) for name in scattered]
        draft.figures(
            knee.joint_figure(found.knee), cycle_ratios.cycle_ratio_figure(self.everything), *lives, *densities
        )

    def _other_n1(self) -> None:
        draft, asked = self.draft, self.everything.asked
        if len(asked) == 1:
            asked = tuple(sorted({self.n1, *self.everything.grid[::3]}))
        draft.paragraph(f"The answer is that at n1 = {count(self.n1)} cycles. The other rows have no verdict.")
        draft.table("The design life at each n1", words.design_table(self.answered, asked))
        draft.table("The remaining life at each n1", words.quantile_table(self.answered, asked))
        draft.figures(design.early_failure_figure(self.answered, self.rule.key))

    def _evidence(self) -> None:
        if found := self.results.evidence:
            at_n1 = replace(found, advice=[entry for entry in found.advice if entry.n1 == self.n1], published={})
            for section in evidence_words.sections(at_n1, self.answered):
                self.draft.section(section)
            indices = found.sensitivity[self.rule.key]
            self.draft.figures(
                *(evidence.sensitivity_figure(self.everything, indices, total) for total in (False, True))
            )

    def _convergence(self) -> None:
        forecast = self.answered.main.leading
        errors = error_table(forecast.design.points[self.n1].error, forecast.rows[self.n1].errors)
        self.draft.table("The Monte Carlo errors, which more samples reduce", errors)
        figures = [inputs.convergence_figure(self.inputs, name) for name in ("N1", "N2")]
        self.draft.figures(*figures, shows="how the moments of the lives settle as specimens are added")
