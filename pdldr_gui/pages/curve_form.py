"""Where the S-N curve comes from: a model to fit, or a handbook's curve in any notation."""

from msgspec.structs import replace
from PySide6.QtWidgets import QFormLayout, QLabel, QWidget

from pdldr_core.common.errors import InputError
from pdldr_core.fitting.sn_curve import BELOW_FITTED_LIMIT, BELOW_LIMIT
from pdldr_core.study.description import SNCurve
from pdldr_core.study.notations import NOTATIONS, Notation, Term
from pdldr_core.study.validation import check_sn_curve
from pdldr_gui.frame.curve_bar import ABOUT_MODELS, MODEL_NAMES
from pdldr_gui.model.document import Document
from pdldr_gui.widgets.fields import CYCLES, NUMBER, Choice, Field
from pdldr_gui.widgets.form import Binder, column, form_layout
from pdldr_gui.widgets.labels import Text
from pdldr_gui.widgets.unfinished import WholeForm

_LABEL_CHARACTERS = 20
_IN_CYCLES = ("life", "ND")
# The notation whose own terms hold the fatigue limit.
_WITH_LIMIT = "woehler"
_HINTS = {
    "stress": "Any load on the median line.",
    "slope": "The life goes as the load to the power −k.",
    "scatter": "It is 2.303 times that of log10 N. Without it, every part would be promised the median life.",
    "TN": "The life that 10% of parts exceed, over the life that 90% exceed. For “1 : 4”, type 4.",
    "TS": "The same ratio for the limit. If it is left empty, it is TN^(1/k).",
    "A": "For loads in the study's unit.",
    "B": "It is negative: B = −k.",
    "b": "It is negative: b = −1/k. Basquin's equation counts reversals, 2N.",
}


class CurveForm(WholeForm):
    """A typed curve reaches the study only whole. The notation is a way of looking at it, and is not saved."""

    def __init__(self, document: Document) -> None:
        super().__init__(self.show_study)
        self._document = document
        self._shown = self._typed_part()
        bind = Binder(document, self, lambda study: check_sn_curve(study.sn_curve))
        self.source = Choice({False: "Fitted to the specimens", True: "Typed"}, "Where the curve comes from.")
        self.model = bind.choice("sn_curve.model", MODEL_NAMES, ABOUT_MODELS)
        self.notation = Choice({key: form.label for key, form in NOTATIONS.items()}, "How your source writes it.")
        self.equation = Text(role="strong")
        self._fields = {key: {term.key: self._field(term) for term in form.terms} for key, form in NOTATIONS.items()}
        self.limit = bind.field(
            "sn_curve.endurance_limit",
            NUMBER.optional,
            "A limit that you know from elsewhere. A fitted curve is then the line through the tests above it.",
            "none",
        )
        self.limit_scatter = bind.field(
            "sn_curve.limit_scatter", NUMBER, "The standard deviation of the limit's logarithm: 0.04 is about 4%."
        )
        self.below = bind.choice("sn_curve.below_limit", dict(BELOW_LIMIT), "What loads below the typed limit do.")
        self.below_fitted = bind.choice(
            "sn_curve.below_fitted_limit",
            BELOW_FITTED_LIMIT | {"auto": "automatic"},
            f"Larger cycles can remove a fatigue limit. With “automatic”, lower loads {BELOW_FITTED_LIMIT['auto']}.",
        )
        self._form = self._lay_out()
        bind.name_unit(self._form)
        self.source.chosen.connect(self._submit)
        self.notation.chosen.connect(self._show_in_notation)
        document.changed.connect(self._follow)
        document.replaced.connect(self.show_study)
        self.show_study()

    @property
    def fields(self) -> dict[str, Field]:
        """Those of the notation in sight, by their terms' keys."""
        return self._fields[self.notation.value()]

    def _field(self, term: Term) -> Field:
        form = CYCLES if term.key in _IN_CYCLES else NUMBER
        hint = f"{term.label}. {_HINTS.get(term.key, '')}".strip()
        return Field(form.optional, lambda _: self._submit(), hint, "optional" if term.is_optional else "")

    def _lay_out(self) -> QFormLayout:
        entries: list[tuple[str, QWidget]] = [("&Source", self.source), ("&Model", self.model)]
        entries += [("&Notation", self.notation), ("Equation", self.equation)]
        for key, notation in NOTATIONS.items():
            for term in notation.terms:
                unit = "{unit}" if term.is_load else " (cycles)" if term.key in _IN_CYCLES else ""
                entries.append((f"{term.label}, {term.symbol}{unit}", self._fields[key][term.key]))
        entries += [("Known fatigue &limit{unit}", self.limit), ("Its s&catter, in ln S", self.limit_scatter)]
        entries += [("Loads &below it", self.below), ("Loads below the fitted limit", self.below_fitted)]
        form = form_layout(*entries)
        for _, widget in entries:
            widget.setMinimumWidth(1)
            if isinstance(label := form.labelForField(widget), QLabel):
                label.setWordWrap(True)
                label.setFixedWidth(_LABEL_CHARACTERS * self.fontMetrics().horizontalAdvance("0"))
        layout = column(form, self.missing)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)
        return form

    def _typed_part(self) -> tuple[object, ...]:
        settings = self._document.study.sn_curve
        return settings.known, settings.endurance_limit, settings.limit_scatter

    def _follow(self) -> None:
        """A half-filled form stays through edits that do not concern it."""
        known, *_ = typed = self._typed_part()
        if typed != self._shown and (known or self._shown[0]):
            self.show_study()
        self._shown = typed
        self._arrange()

    def show_study(self) -> None:
        """Show the study's own curve, and drop whatever was half typed."""
        self.source.show_value(self._document.study.sn_curve.known is not None)
        self.missing.setText("")
        self._show_in_notation()

    def _show_in_notation(self) -> None:
        settings = self._document.study.sn_curve
        for key, value in NOTATIONS[self.notation.value()].values(settings).items():
            self.fields[key].show_value(value, force=True)
        if settings.known:
            self.missing.setText("")
        elif self.source.value():
            self._submit()
        self._arrange()

    def _arrange(self) -> None:
        study, is_typed, key = self._document.study, self.source.value(), self.notation.value()
        settings = study.sn_curve
        has_limit, is_limit_a_term = settings.endurance_limit is not None, is_typed and key == _WITH_LIMIT
        may_fit_limit = not is_typed and not has_limit and settings.model != "line"
        shown: dict[QWidget, bool] = {
            self.model: not is_typed,
            self.notation: is_typed,
            self.equation: is_typed,
            self.limit: not is_limit_a_term,
            self.limit_scatter: has_limit and not is_limit_a_term,
            self.below: has_limit,
            self.below_fitted: may_fit_limit and self._document.question != "sn-curve",
        }
        shown |= {field: is_typed and each == key for each, fields in self._fields.items() for field in fields.values()}
        self.equation.setText(NOTATIONS[key].equation)
        for widget, is_shown in shown.items():
            self._form.setRowVisible(widget, is_shown)

    def _submit(self) -> None:
        self._arrange()
        notation = NOTATIONS[self.notation.value()]
        try:
            settings = self._entered(notation) if self.source.value() else self._fitted(notation)
        except InputError as error:
            symbols = [term.symbol for term in notation.terms if term.key == error.place.rpartition(".")[2]]
            is_named = not symbols or error.message.startswith("Enter")
            self.hold_back(error.message if is_named else f"{symbols[0]}: {error.message}")
            return
        self.missing.setText("")
        self._document.set("sn_curve", settings, "Change the S-N curve")

    def _entered(self, notation: Notation) -> SNCurve:
        return notation.typed({key: field.value() for key, field in self.fields.items()}, self._document.study.sn_curve)

    def _fitted(self, notation: Notation) -> SNCurve:
        """A limit that was typed as part of the curve goes with it."""
        settings = self._document.study.sn_curve
        if settings.known and notation.key == _WITH_LIMIT:
            settings = replace(settings, endurance_limit=None, limit_scatter=0.0)
        return replace(settings, known=None)
