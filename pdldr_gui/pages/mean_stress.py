"""The mean-stress correction and its constants, beside the life under each correction."""

from PySide6.QtWidgets import QWidget

from pdldr_core.loading.mean_stress import CORRECTIONS
from pdldr_core.study.validation import check_mean_stress
from pdldr_core.wording.parts import stacked
from pdldr_core.wording.spectrum import correction_table, describe_correction
from pdldr_gui.figures.spectrum import corrections_figure
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.pages.base import Page
from pdldr_gui.tables.text_table import TextTableView
from pdldr_gui.widgets.fields import NUMBER
from pdldr_gui.widgets.form import Binder, column, form_layout, panel, row
from pdldr_gui.widgets.labels import Text

_CORRECTIONS = {"auto": "Automatic"} | {key: correction.label for key, correction in CORRECTIONS.items()}
_MEASURES = {"": "Not stated", "amplitude": "Amplitudes", "range": "Ranges", "maximum": "Maxima"}
_NO_CYCLES = "The corrections are compared here once there is an answer for a history, or for blocks with means."


class MeanStressPage(Page):
    """Every constant stays open, whichever correction is chosen, since each adds its own to the comparison."""

    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__(document, computation)
        bind, number = Binder(document, self, check_mean_stress), NUMBER.optional
        self.correction = bind.choice(
            "mean_stress.correction",
            _CORRECTIONS,
            "Automatic is Walker's where γ is typed or the specimens have several ratios, and otherwise none.",
        )
        self.measure = bind.choice("load.measure", _MEASURES, "What the loads of the specimens and of the blocks are.")
        ratio = "R = minimum/maximum of every specimen, block or typed curve that states none, such as −1 or 0.1."
        strength = "The ultimate strength, for Goodman and Gerber. A peak past it is refused."
        gamma = "Walker's exponent, from 0 to 1; at 1 the mean has no effect. Left empty, it is fitted where it can be."
        sensitivity = "The mean-stress sensitivity of the FKM guideline."
        form = form_layout(
            ("Specimens' &loads are", self.measure),
            ("Their ra&tio R", bind.field("load.ratio", number, ratio, "as in their table")),
            ("&Correction", self.correction),
            ("&Strength Su{unit}", bind.field("mean_stress.strength", number, strength, "for Goodman, Gerber")),
            ("&Walker's γ", bind.field("mean_stress.walker", number, gamma, "fitted, if it can be")),
            ("Sensitivity &M", bind.field("mean_stress.sensitivity", number, sensitivity, "for FKM")),
        )
        bind.name_unit(form)
        self.in_use, self.table = Text(role="small"), TextTableView("The life under each correction")
        self.picture = self.figure_view()
        side = panel(column(form, self.in_use, None))
        side.setFixedWidth(42 * self.fontMetrics().horizontalAdvance("0"))
        self.setLayout(column((row(side, (self.picture, 1)), 1), self.table))
        self.setFocusProxy(self.correction)

    def refresh(self) -> None:
        """Say what the correction does, and compare them all once a full run has."""
        fit, results = self.computation.current_fit, self.computation.current
        converted = fit.converted if fit else None
        self.in_use.setText(describe_correction(converted, fit.study.load) if fit and converted else "")
        spectrum = results.spectrum if results else None
        if self.outdated("results", spectrum, self.computation.busy, self.computation.blocker):
            self.table.show_table(stacked(correction_table(spectrum)) if spectrum else [[]])
            self.table.horizontalHeader().setStretchLastSection(True)
            self.table.fit_height(len(CORRECTIONS))
            blocker = self.computation.blocker
            lack = "Working…" if self.computation.busy else blocker.text if blocker else _NO_CYCLES
            self.picture.show_figure(corrections_figure(spectrum) if spectrum else None, lack)

    def show_place(self, place: str, level: float | None) -> None:
        """Put the focus in the field or the choice for this key."""
        (self.findChild(QWidget, place) or self.correction).setFocus()
