"""The settings that stand beside results, and the state of those results."""

from PySide6.QtWidgets import QHBoxLayout, QLayout, QWidget

from pdldr_core.fitting.lives import Lives
from pdldr_core.results import Results
from pdldr_core.study.validation import check_design, check_simulation
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.widgets.fields import PERCENT, SEED, WHOLE
from pdldr_gui.widgets.form import Binder, field_row, row
from pdldr_gui.widgets.labels import Banner

_SAMPLERS = {"sobol": "Sobol'", "random": "Plain random"}


def simulation_row(document: Document, page: QWidget) -> QHBoxLayout:
    bind = Binder(document, page, lambda study: check_simulation(study.simulation))
    return field_row(
        ("&Band (%)", bind.field("simulation.band", PERCENT, "The share of parts that the band holds."), 9),
        ("S&amples", bind.field("simulation.samples", WHOLE, "Monte Carlo draws. More lower the error."), 16),
        ("See&d", bind.field("simulation.seed", SEED, "The same seed gives the same results."), 12),
        ("Sa&mpling", bind.choice("simulation.sampler", _SAMPLERS, "Scrambled Sobol' points converge faster."), 15),
    )


class DesignFields:
    """The reliability and the confidence."""

    def __init__(self, document: Document, page: QWidget) -> None:
        self.bind = Binder(document, page, lambda study: check_design(study.design))
        reliability = self.bind.field(
            "design.reliability", PERCENT, "R: the share of all parts that must reach the design life."
        )
        self._confidence = self.bind.field(
            "design.confidence", PERCENT, "C: how sure that is, given so few specimens. Typed lives have none."
        )
        # Without results there is no telling, so it stays open to entry.
        document.replaced.connect(lambda: self._confidence.setEnabled(True))
        self.entries: list[tuple[str, QWidget, int]] = [
            ("Reliabili&ty (%)", reliability, 9),
            ("&Confidence (%)", self._confidence, 9),
        ]

    def follow(self, lives: Lives, levels: list[float]) -> None:
        """The confidence counts only where a life at one of the levels comes from specimens."""
        self._confidence.setEnabled(any(map(lives.is_from_specimens, levels)))


class RunState(Banner):
    """Says when the results shown are stale or a preview."""

    def __init__(self, computation: Computation) -> None:
        super().__init__()
        self._computation = computation
        policy = self.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.setSizePolicy(policy)
        self.label.setWordWrap(False)
        self.setFixedHeight(self.fontMetrics().height() + 6)

    def beside(self, settings: QLayout | None) -> QHBoxLayout:
        """There, its coming and going moves no plot."""
        return row(settings, (self, 1))

    def follow(self, results: Results | None) -> None:
        next_step = "Updating…" if self._computation.busy else "Press Run."
        if results and self._computation.stale:
            self.say(f"Stale: from before the last edit. {next_step}")
        else:
            self.say(f"Preview only, from few draws. {next_step}" if results and results.is_preview else "")

    def waiting(self) -> str:
        """What to show in place of results that are not there yet."""
        return "Running…" if self._computation.busy else "Press Run to compute the results."
