"""From a study to the distributions of its six inputs."""

from dataclasses import dataclass

from pdldr_core.checks import check_levels, check_sn_curve, checked_observations
from pdldr_core.consistency import consistency_warnings
from pdldr_core.distributions.base import Distribution
from pdldr_core.formatting import listed, plural
from pdldr_core.grouping import grouping_hint
from pdldr_core.hidden_runouts import hidden_runout_warnings
from pdldr_core.lives import FittedInput, Lives, describe_sample
from pdldr_core.loading import Pair, choose_pair, default_n1
from pdldr_core.observations import tabulate
from pdldr_core.parameters import fit_iso_damage_parameters, fit_knee_parameters
from pdldr_core.rules import MAIN_RULE, RULES
from pdldr_core.rules.base import Rule
from pdldr_core.specs import Calibrated
from pdldr_core.study import Study

# The order fixes each input's dimension of the Sobol' sequence, and so the results for a seed.
SYMBOLS = {"N1": "N1", "N2": "N2", "alpha": "α", "B": "B", "q_ratio": "q", "Ne": "Ne"}
MEANINGS = {
    "N1": "Life at the first load alone",
    "N2": "Life at the second load alone",
    "alpha": "How strongly the order of the loads matters; 0 gives Miner's rule",
    "B": "Where the knee lies along its line; larger means an earlier knee in high-low loading",
    "q_ratio": "The iso-damage rule's exponent at the first load over that at the second",
    "Ne": "Life at the endurance limit, where the iso-damage curves meet",
}


@dataclass(frozen=True, eq=False)
class Inputs:
    """Every input, fitted or with what it lacks, so that the window can show each beside its form."""

    lives: Lives
    pair: Pair
    fitted: dict[str, FittedInput]

    @property
    def study(self) -> Study:
        return self.lives.study

    @property
    def distributions(self) -> dict[str, Distribution]:
        return {name: fit.distribution for name, fit in self.fitted.items() if fit.distribution is not None}

    @property
    def rules(self) -> list[Rule]:
        return [rule for rule in RULES.values() if set(rule.needs) <= set(self.distributions)]

    @property
    def n1(self) -> tuple[float, ...]:
        return tuple(dict.fromkeys(map(float, self.study.sequence.n1))) or default_n1(self.pair, self.lives)

    def stress(self, name: str) -> float | None:
        return {"N1": self.pair.first, "N2": self.pair.second}.get(name)

    def title(self, name: str) -> str:
        stress = self.stress(name)
        return SYMBOLS[name] if stress is None else f"{name}, the life at {self.study.load.at(stress)}"

    @property
    def blocking(self) -> list[str]:
        """The inputs that keep everything from running. One that is merely absent stops only its own rule."""

        def is_absent(name: str) -> bool:
            return name not in ("N1", "N2", *MAIN_RULE.needs) and isinstance(
                getattr(self.study.parameters, name), Calibrated | None
            )

        return [name for name, fit in self.fitted.items() if fit.distribution is None and not is_absent(name)]

    def blocker(self) -> str | None:
        if not self.blocking:
            return None
        name = self.blocking[0]
        if self.stress(name) is None:
            return f"parameters.{name}: {self.fitted[name].reason}"
        return f"{self.title(name)}: {self.fitted[name].reason}{self.other_levels(name)}"

    def other_levels(self, name: str) -> str:
        if self.stress(name) in (None, *self.lives.levels) or not self.lives.levels:
            return ""
        return f" Or choose among the levels: {listed([self.study.load.at(x) for x in self.lives.levels])}."

    def warnings(self) -> list[str]:
        warnings = [self.pair.chosen_because] if self.pair.chosen_because else []
        warnings += table_warnings(self.lives, {self.pair.first, self.pair.second})
        for name, fit in self.fitted.items():
            prefix = "" if self.stress(name) is None else f"{self.title(name)}: "
            warnings += [prefix + warning for warning in fit.warnings]
        for rule in RULES.values():
            if missing := [name for name in rule.needs if name not in self.distributions]:
                warnings.append(
                    f"{rule.label} did not run, for lack of {SYMBOLS[missing[-1]]}. {self.fitted[missing[-1]].reason}"
                )
        return list(dict.fromkeys(warnings))


def specimen_hints(study: Study) -> list[str]:
    """What looks wrong in the table, whatever is asked of it."""
    tests = tabulate(study).usable
    ungrouped = None if study.level_groups else grouping_hint(tests)
    return hidden_runout_warnings(tests) + ([ungrouped] if ungrouped else [])


def table_warnings(lives: Lives, in_use: set[float]) -> list[str]:
    """What looks wrong in the specimen table, and what of it the results do not rest on."""
    warnings = specimen_hints(lives.study) + consistency_warnings(lives, in_use)
    if excluded := tabulate(lives.study).excluded:
        warnings.append(f"Excluded by you from every fit: {plural(excluded, 'specimen')}.")
    unfitted = [
        f"{lives.study.load.at(level)} ({describe_sample(lives.tests.sample(level))})"
        for level in lives.levels
        if level not in in_use and not lives.has_own_life(level)
    ]
    # Where the S-N curve serves, they are part of it.
    if unfitted and not any(map(lives.is_from_curve, in_use)):
        warnings.append(f"Set aside, with too few failures for a fit of their own: {listed(unfitted)}.")
    return warnings


def study_lives(study: Study) -> Lives:
    check_levels(study)
    check_sn_curve(study.sn_curve)
    return Lives(study, checked_observations(study))


def fit_pair(lives: Lives, pair: Pair) -> Inputs:
    fitted = {"N1": lives[pair.first], "N2": lives[pair.second]}
    return Inputs(lives, pair, fitted | fit_knee_parameters(lives) | fit_iso_damage_parameters(lives, pair))


def fit_inputs(study: Study) -> Inputs:
    lives = study_lives(study)
    return fit_pair(lives, choose_pair(lives))
