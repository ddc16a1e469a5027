"""The S-N curve, fitted or typed, and the endurance limit."""

from PySide6.QtWidgets import QWidget

from pdldr_core.common.errors import InputError
from pdldr_core.fitting.consistency_checks import curve_checks
from pdldr_core.fitting.sn_curve import BELOW_LIMIT
from pdldr_core.study.description import KnownCurve, SNCurve
from pdldr_core.study.validation import check_sn_curve
from pdldr_core.wording.parts import describe_curve
from pdldr_gui.background.runner import Runner
from pdldr_gui.figures.specimens import curve_figure
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.pages.base import FitPage
from pdldr_gui.widgets.fields import CYCLES, NUMBER, Choice, Field
from pdldr_gui.widgets.form import Binder, column, form_layout, row
from pdldr_gui.widgets.labels import Explained, Text
from pdldr_gui.widgets.unfinished import WholeForm

_KNOWN = {
    "stress": ("At the &load{unit}", NUMBER, "Any load on the curve."),
    "life": ("&Median life (cycles)", CYCLES, "The life that half the parts reach at that load."),
    "slope": ("Slope &k", NUMBER, "The life goes as the load to the power −k. For Basquin's exponent b, k = −1/b."),
    "scatter": (
        "S&catter of ln N",
        NUMBER,
        "The standard deviation of ln N: 2.303 times that of log10 N. It has no default.",
    ),
}
_USE = "Loads with fewer than two failures take their life from this curve. Any other can, under Inputs."


class CurvePage(FitPage):
    """The curve's form beside its diagram."""

    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__(document, computation)
        bind = Binder(document, self, lambda study: check_sn_curve(study.sn_curve))
        self.source = Choice({False: "Fitted to the specimens", True: "Typed"}, "Where the curve comes from.")
        self.source.chosen.connect(self._submit)
        self.fields = {
            name: Field(form.optional, lambda _: self._submit(), why) for name, (_, form, why) in _KNOWN.items()
        }
        limit = bind.field(
            "sn_curve.endurance_limit",
            NUMBER.optional,
            "The load below which the curve changes. It also proposes Ne.",
            "none",
        )
        self.below = bind.choice("sn_curve.below_limit", dict(BELOW_LIMIT), "What loads below the endurance limit do.")
        entries: list[tuple[str, QWidget]] = [
            ("&Source", self.source),
            *((_KNOWN[name][0], field) for name, field in self.fields.items()),
        ]
        self._form = form_layout(*entries, ("En&durance limit{unit}", limit), ("Loads &below it", self.below))
        bind.name_unit(self._form)
        self._side = side = WholeForm(self._show_known)
        self.missing, self.description, self.warnings = side.missing, Explained(), Text(role="warning")
        self.plot, self._checker = self.figure_view(), Runner(self)
        layout = column(self._form, self.missing, self.description, self.warnings, Text(_USE, "small"), None)
        layout.setContentsMargins(0, 0, 0, 0)
        side.setLayout(layout)
        side.setFixedWidth(58 * self.fontMetrics().horizontalAdvance("0"))
        self.setLayout(row(side, (self.plot, 1)))
        self.setFocusProxy(self.source)

    def _show_known(self) -> None:
        known = self.document.study.sn_curve.known
        self.source.show_value(known is not None)
        for name, field in self.fields.items():
            field.show_value(getattr(known, name, None), force=True)
        self.missing.setText("")
        self._arrange()

    def _arrange(self) -> None:
        for field in self.fields.values():
            self._form.setRowVisible(field, self.source.value())

    def _submit(self) -> None:
        self._arrange()
        try:
            known = self._entered() if self.source.value() else None
        except InputError as error:
            self._side.hold_back(error.message)
            return
        self.missing.setText("")
        self.document.set("sn_curve.known", known, "Change the S-N curve")

    def _entered(self) -> KnownCurve:
        values = {name: field.value() for name, field in self.fields.items()}
        if None in values.values():
            raise InputError(
                "Enter all four numbers. A curve without its scatter would promise every part the median life."
            )
        check_sn_curve(SNCurve(known=KnownCurve(**values)))
        return KnownCurve(**values)

    def refresh(self) -> None:
        """Show the curve that the latest fit gives, and what speaks against it."""
        settings, fit = self.document.study.sn_curve, self.computation.fit
        self.below.setEnabled(settings.endurance_limit is not None)
        if self.outdated("form", settings.known, self.document.openings):
            self._show_known()
        if not self.outdated("plot", fit):
            return
        curve = fit.lives.curve if fit and fit.lives else None
        lack = "Working…" if fit is None else fit.lives.why_no_curve if fit.lives else fit.why_no_lives
        self.description.setText(describe_curve(curve, fit.study.load) if fit and curve else "")
        self.plot.show_figure(curve_figure(fit.lives) if fit and fit.lives else None, lack or "")
        self._checker.stop()
        self.warnings.setText("")
        if fit and (lives := fit.lives) and curve:
            # The test for a bend fits the specimens again, which a long series would make felt.
            self._checker.start(
                lambda _: "\n\n".join(check.text for check in curve_checks(lives, curve)), self.warnings.setText
            )
