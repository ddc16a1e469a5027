"""From a study to the distributions of its six inputs."""

from dataclasses import dataclass, replace

from pdldr_core.common.checks import Check
from pdldr_core.common.formatting import listed
from pdldr_core.common.progress import SILENT, Monitor
from pdldr_core.common.symbols import SYMBOLS
from pdldr_core.distributions.base import Distribution
from pdldr_core.fitting.lives import FittedInput, Lives
from pdldr_core.fitting.observations import SortedSpecimens, checked_observations, tabulate
from pdldr_core.fitting.own_parameters import fit_own_parameters
from pdldr_core.fitting.pair import Pair, choose_pair, default_n1
from pdldr_core.fitting.parameters import PLACES, fit_iso_damage_parameters, fit_knee_parameters
from pdldr_core.fitting.ratios import at_one_ratio
from pdldr_core.fitting.table_checks import table_checks
from pdldr_core.rules import MAIN_RULE, RULES
from pdldr_core.rules.base import Rule
from pdldr_core.study.description import Study
from pdldr_core.study.specs import Calibrated
from pdldr_core.study.validation import check_levels, check_mean_stress, check_sn_curve


@dataclass(frozen=True, eq=False)
class Inputs:
    """Every input, fitted or with what it lacks, so that the window can show each beside its form."""

    lives: Lives
    pair: Pair
    fitted: dict[str, FittedInput]

    @property
    def study(self) -> Study:
        """The study that the inputs were fitted from."""
        return self.lives.study

    @property
    def distributions(self) -> dict[str, Distribution]:
        """The distribution of each input that has one, by its name, such as "N1" or "alpha"."""
        return {name: fit.distribution for name, fit in self.fitted.items() if fit.distribution is not None}

    @property
    def rules(self) -> list[Rule]:
        """The rules that have all the inputs they need."""
        return [rule for rule in RULES.values() if set(rule.needs) <= set(self.distributions)]

    @property
    def n1(self) -> tuple[float, ...]:
        """Every n1 that gets a row of results, in cycles: the study's, or else those chosen from the tests."""
        study = self.study
        given = [*study.sequence.n1, *([] if study.question.n1 is None else [study.question.n1])]
        return tuple(dict.fromkeys(map(float, given))) or default_n1(self.pair, self.lives)

    @property
    def answer_n1(self) -> float:
        """The one of them that the answer is for; see `Question.n1`."""
        if self.study.question.n1 is not None:
            return float(self.study.question.n1)
        return max(self.n1) if self.study.sequence.n1 else min(self.n1)

    def stress(self, name: str) -> float | None:
        """The load of the life "N1" or "N2"; None for a parameter."""
        return {"N1": self.pair.first, "N2": self.pair.second}.get(name)

    def title(self, name: str) -> str:
        """An input's symbol, and for a life its load."""
        stress = self.stress(name)
        return SYMBOLS.get(name, name) if stress is None else f"{name}, the life at {self.study.load.at(stress)}"

    @property
    def blocking(self) -> list[str]:
        """The inputs that keep everything from running. One that is merely absent stops only its own rule."""

        def is_absent(name: str) -> bool:
            return name not in ("N1", "N2", *MAIN_RULE.needs) and isinstance(
                getattr(self.study.parameters, name), Calibrated | None
            )

        return [name for name, fit in self.fitted.items() if fit.distribution is None and not is_absent(name)]

    def blocker(self) -> str | None:
        """The error text for the first input in `blocking`, or None if the study can run."""
        if not self.blocking:
            return None
        name = self.blocking[0]
        if self.stress(name) is None:
            return f"parameters.{name}: {self.fitted[name].reason}"
        return f"{self.title(name)}: {self.fitted[name].reason}{self.other_levels(name)}"

    def other_levels(self, name: str) -> str:
        """A sentence that offers the tested levels, if the life's load is none of them; else empty."""
        if self.stress(name) in (None, *self.lives.levels) or not self.lives.levels:
            return ""
        return f" Or choose among the levels: {listed([self.study.load.at(x) for x in self.lives.levels])}."

    def checks(self) -> list[Check]:
        """What must be said of the specimens, of each input's fit, and of the rules that cannot run."""
        checks = []
        if self.pair.chosen_because:
            checks.append(Check("pair-chosen", "note", self.pair.chosen_because, "sequence"))
        checks += table_checks(self.lives, {self.pair.first, self.pair.second})
        for name, fit in self.fitted.items():
            prefix = "" if self.stress(name) is None else f"{self.title(name)}: "
            checks += [replace(check, text=prefix + check.text, level=self.stress(name)) for check in fit.checks]
        for rule in RULES.values():
            if missing := [name for name in rule.needs if name not in self.distributions]:
                name = missing[-1]
                text = f"{rule.label} did not run, for lack of {SYMBOLS[name]}. {self.fitted[name].reason}"
                checks.append(Check("rule-did-not-run", "note", text, PLACES[name]))
        return checks


def study_lives(study: Study, table: SortedSpecimens | None = None, monitor: Monitor = SILENT) -> Lives:
    """The lives of a study, after checking it. `table` saves sorting the specimens again."""
    check_levels(study)
    check_sn_curve(study.sn_curve)
    check_mean_stress(study)
    tests = checked_observations(study, table or tabulate(study))
    converted = at_one_ratio(study, tests, monitor)
    return Lives(study, converted.tests if converted else tests, monitor, converted)


def fit_pair(lives: Lives, pair: Pair, monitor: Monitor = SILENT) -> Inputs:
    """The lives at the pair's two loads, and the parameters of every rule."""
    fitted = {"N1": lives[pair.first], "N2": lives[pair.second]}
    fitted |= fit_knee_parameters(lives, monitor) | fit_iso_damage_parameters(lives, pair) | fit_own_parameters(lives)
    return Inputs(lives, pair, fitted)


def fit_inputs(study: Study) -> Inputs:
    """The inputs of the pair of loads that the study names, or that its tests suggest."""
    lives = study_lives(study)
    return fit_pair(lives, choose_pair(lives))
