"""The question bar for the life at a load, or the strength at a life."""

import numpy as np
from msgspec.structs import replace

from pdldr_core.common.formatting import count, exact
from pdldr_core.common.number_parser import parse_number
from pdldr_core.curve.results import CurveResults, OneLoadResults
from pdldr_core.fitting.sn_models import MODELS
from pdldr_core.study.description import SNCurve, Study
from pdldr_core.study.validation import check_design, check_sn_curve
from pdldr_gui.frame.question_bar import QuestionBar
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.model.fit import Fit
from pdldr_gui.widgets.fields import CYCLES, CYCLES_LIST, Choice, Field, Format
from pdldr_gui.widgets.form import Binder

MODEL_NAMES = {"auto": "Automatic"} | {
    key: model.label.removesuffix(" model").capitalize() for key, model in MODELS.items()
}
ABOUT_MODELS = "The S-N model. Automatic takes one with a fatigue limit where the line cannot explain the run-outs."

_LOADS = Format(
    lambda text: tuple(parse_number(part) for part in text.split(";") if part.strip()),
    lambda loads: "; ".join(map(exact, loads)),
)
_SEVERAL = "Part several with semicolons: the first is the answer, and the table lists them all."
_SOUGHT = "to find"
_MOST_OFFERED_LEVELS = 200


def _check_what_is_asked(study: Study) -> None:
    check_sn_curve(SNCurve(at_loads=study.sn_curve.at_loads, at_lives=study.sn_curve.at_lives))


class CurveBar(QuestionBar):
    """A study asks for the life if it names a load, and otherwise for the strength."""

    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__(document, computation)
        asked = Binder(document, self, _check_what_is_asked)
        self.wanted_answer = Choice(
            {"life": "Life", "strength": "Strength"}, "The life at a given load, or the load for a given life."
        )
        self.wanted_answer.chosen.connect(self._ask_for)
        self.load = asked.field("sn_curve.at_loads", _LOADS, f"The load on the part. {_SEVERAL}", choices=True)
        self.life = asked.field("sn_curve.at_lives", CYCLES_LIST, f"The cycles that the part must run. {_SEVERAL}")
        self.model = self.bind.choice("sn_curve.model", MODEL_NAMES, ABOUT_MODELS)
        self.required = Field(
            CYCLES.optional,
            self._require,
            "The cycles that the part must run at that load. With them, the answer has a verdict.",
            "none",
        )
        self.required.setObjectName("design.required_life")
        document.changed.connect(self._show_requirement)
        document.replaced.connect(self.required.drop_refused_text)
        self._show_requirement()
        # One load needs no damage rule, and the curve's draws take no settings but the seed.
        reliability, confidence, _ = self.design_entries()
        band, _, seed, _ = self.simulation_entries()
        self.arrange(
            [
                ("F&ind", self.wanted_answer, 10),
                ("At the &load", self.load, 11),
                ("F&or (cycles)", self.life, 10),
                reliability,
                confidence,
                ("S-&N model", self.model, 17),
                ("Re&quired (cycles)", self.required, 11),
            ],
            [band, seed],
        )

    def follow(self, fit: Fit) -> None:
        """Offer the tested loads, enable the fields that count, and show in grey what is asked by default."""
        settings, results = fit.study.sn_curve, self.computation.curve
        unit = fit.study.load.unit.replace("&", "&&")
        self.captions[self.load].setText(f"At the &load ({unit})" if unit else "At the &load")
        self.load.offer([exact(level) for level in fit.table.usable.levels[:_MOST_OFFERED_LEVELS]])
        has_no_curve = isinstance(results, OneLoadResults)
        self._show_wanted(bool(settings.at_loads) or has_no_curve)
        self.wanted_answer.setEnabled(not has_no_curve)
        self.model.setEnabled(settings.known is None and not has_no_curve)
        self.confidence.setEnabled(settings.known is None or bool(results and results.levels))
        tested = exact(results.asked_life.stress) if isinstance(results, OneLoadResults) else ""
        self.load.edit.setPlaceholderText(tested or _SOUGHT)
        usual = count(results.asked_strength.cycles) if isinstance(results, CurveResults) else ""
        self.life.edit.setPlaceholderText(_SOUGHT if settings.at_loads or has_no_curve else usual)
        if has_no_curve and settings.at_lives:
            # It must be possible to clear what cannot be answered.
            self.life.setEnabled(True)

    def _require(self, cycles: float | None) -> None:
        """The study has one requirement, which a program may have had in repeats, hours or kilometres."""
        design = replace(self.document.study.design, required_life=cycles, required_unit="cycles")
        check_design(design)
        self.document.set("design", design, "Change the required life")

    def _show_requirement(self) -> None:
        study = self.document.study
        self.required.show_value(study.design.required_cycles)
        if study.sn_curve.at_loads:
            # Typing a load asks for the life, and the requirement is what the user types next.
            self._show_wanted(is_life=True)

    def _show_wanted(self, is_life: bool) -> None:
        self.wanted_answer.show_value("life" if is_life else "strength")
        self.required.setEnabled(is_life)
        self.life.setEnabled(not is_life)

    def _ask_for(self, wanted: str) -> None:
        loads = (self.document.study.sn_curve.at_loads or self._typical_load()) if wanted == "life" else ()
        self.document.set("sn_curve.at_loads", loads, f"Ask for the {wanted}")
        self._show_wanted(wanted == "life")
        field = self.load if wanted == "life" else self.life
        field.setFocus()
        field.edit.selectAll()

    def _typical_load(self) -> tuple[float, ...]:
        """To start from: the load of the middle failure, or a little above a typed curve's point or limit."""
        settings, fit = self.document.study.sn_curve, self.computation.fit
        if settings.known:
            return (float(f"{1.2 * max(settings.known.stress, settings.endurance_limit or 0):.2g}"),)
        failed = np.sort(fit.table.usable.first[fit.table.usable.failed_at_first]) if fit else np.empty(0)
        return (float(failed[failed.size // 2]),) if failed.size else ()
