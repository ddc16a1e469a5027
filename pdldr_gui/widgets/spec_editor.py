"""The form for one input's distribution. Its fields follow from the spec's own."""

from collections.abc import Callable
from typing import Any

import msgspec
from PySide6.QtWidgets import QWidget

from pdldr_core import distributions
from pdldr_core.common.errors import InputError
from pdldr_core.distributions.base import Distribution
from pdldr_core.fitting.lives import Lives
from pdldr_core.study.specs import Calibrated, Fitted, Fixed, Lognormal, MaxEnt, Support
from pdldr_gui.widgets.check_boxes import CheckBox
from pdldr_gui.widgets.fields import CYCLES, NUMBER, RATIO_RANGE, Choice, Field
from pdldr_gui.widgets.form import column, form_layout
from pdldr_gui.widgets.labels import Text, tip
from pdldr_gui.widgets.unfinished import WholeForm

# A kind is a ready spec (or None for "not given"), or the class of one whose numbers are typed.
Kind = Any
TYPED_KINDS: dict[Kind, str] = {kind: f"Typed: {label}" for kind, (label, _) in distributions.TYPED.items()}
LIFE_KINDS: dict[Kind, str] = (
    {Fitted(): "Automatic"}
    | {Fitted(family=family): f"From the tests: {label}" for family, (label, _) in distributions.FITTED.items()}
    | {Fitted(family="sn-curve"): "From the S-N curve"}
    | TYPED_KINDS
)
PARAMETER_KINDS: dict[Kind, str] = {Calibrated: "From the two-level tests"} | TYPED_KINDS
OPTIONAL_KINDS: dict[Kind, str] = {None: "From the endurance limit, if any"} | TYPED_KINDS

_FIELDS = {
    "value": ("Value", "The one value, without scatter."),
    "mean": ("Mean", "The arithmetic mean."),
    "cov": ("COV", "Standard deviation over mean, such as 0.2 or 20%. MaxEnt also takes a range: 0.05 to 0.1."),
    "std": ("or deviation", "The standard deviation, in place of the COV: for a mean near 0."),
    "low": ("Lowest", "The lower end of the support: no value can be smaller."),
    "high": ("Highest", "The upper end of the support: no value can be larger."),
}
# Which result each choice serves.
_FOR_BOTH = "This distribution gives the answer, and serves the comparison with Dias et al. too."
_ABOUT_FAMILY = {
    "auto": "The answer takes the life as lognormal. The comparison with Dias et al. chooses MaxEnt or a KDE.",
    "maxent": "MaxEnt serves only the comparison with Dias et al. The answer takes the life as lognormal.",
    "kde": "The KDE serves only the comparison with Dias et al. The answer takes the life as lognormal.",
    "lognormal": _FOR_BOTH,
    "weibull": _FOR_BOTH,
}


def _field_names(kind: Kind) -> list[str]:
    if not isinstance(kind, type):
        return []
    names = [field.name for field in msgspec.structs.fields(kind)]
    return [name for name in _FIELDS if name in names or (name in ("low", "high") and "support" in names)]


class SpecEditor(WholeForm):
    """A typed distribution reaches the study only when its numbers are all there: none is made up."""

    def __init__(self, kinds: dict[Kind, str], store: Callable[[Any], None], support: Support, cycles: bool) -> None:
        super().__init__(self._show)
        self._store, self._support = store, support
        self._spec: Any = self
        self._fitted: Distribution | None = None
        self._must_be_typed = self._has_own_life = False
        self.kind = Choice(kinds, "Where this input's distribution comes from.")
        self.fields: dict[str, Field] = {}
        entries: list[tuple[str, QWidget]] = [("&Source", self.kind)]
        for name, (label, explanation) in _FIELDS.items():
            form = RATIO_RANGE if name == "cov" else CYCLES if cycles else NUMBER
            placeholder = "no limit" if name in ("low", "high") else ""
            self.fields[name] = Field(form.optional, lambda _: self._submit(), explanation, placeholder)
            entries.append((f"{label} (cycles)" if cycles and name != "cov" else label, self.fields[name]))
        self.first_blocks = CheckBox("Count first blocks in the comparison")
        self.first_blocks.setToolTip(
            tip(
                "Adds the specimens that broke in a first block at this load, and those that survived it as censored. "
                "The answer always counts them. The paper uses single-level tests alone."
            )
        )
        self.about_source, self.no_scatter = Text(role="small"), Text(role="warning")
        self._form = form_layout(*entries)
        self._form.insertRow(1 + list(_FIELDS).index("low"), self.no_scatter)
        layout = column(self._form, self.about_source, self.first_blocks, self.missing)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)
        self.kind.chosen.connect(self._kind_chosen)
        self.first_blocks.clicked.connect(self._submit)

    def show_life(self, lives: Lives, stress: float, force: bool) -> None:
        """Show where the life at this load comes from. `force` drops a half-entered form."""
        spec, had_own_life = lives.spec(stress), self._has_own_life
        self._has_own_life = lives.has_own_life(stress)
        force = force or (isinstance(self.kind.value(), Fitted) and had_own_life != self._has_own_life)
        no_source = not (lives.has_own_life(stress) or lives.curve or lives.is_harmless(stress))
        self.show_spec(spec, lives[stress].distribution, force, must_be_typed=no_source and spec == Fitted())

    def show_spec(self, spec: Any, fitted: Distribution | None, force: bool, must_be_typed: bool = False) -> None:
        """`must_be_typed` offers the empty fields of a lognormal in place of `spec`."""
        self._fitted = fitted
        if force or (spec, must_be_typed) != (self._spec, self._must_be_typed):
            self._spec, self._must_be_typed = spec, must_be_typed
            self._show()

    def _show(self) -> None:
        spec = self._spec
        kind = Fitted(family=spec.family) if isinstance(spec, Fitted) else spec and type(spec)
        self.kind.show_value(Lognormal if self._must_be_typed else kind)
        self.first_blocks.setChecked(getattr(spec, "first_blocks", False))
        low, high = getattr(spec, "support", (None, None))
        for name, field in self.fields.items():
            field.show_value({"low": low, "high": high}.get(name, getattr(spec, name, None)), force=True)
        self._arrange()

    def _arrange(self) -> None:
        kind = self.kind.value()
        for name, field in self.fields.items():
            self._form.setRowVisible(field, name in _field_names(kind))
        from_tests = isinstance(kind, Fitted) and kind.family != "sn-curve"
        self.first_blocks.setVisible(from_tests)
        self.about_source.setText(_ABOUT_FAMILY.get(kind.family, "") if from_tests and self._has_own_life else "")
        self.missing.setText("")
        self._point_out_no_scatter()

    def _point_out_no_scatter(self) -> None:
        spec, text = self._spec, ""
        if self.kind.value() is MaxEnt and isinstance(spec, MaxEnt) and spec.cov is None and spec.std is None:
            shape = "is an exponential, with a very wide scatter" if None in spec.support else "fills its whole range"
            text = f"Without a COV or a deviation, it {shape}."
        self.no_scatter.setText(text)
        self._form.setRowVisible(self.no_scatter, bool(text))

    def _kind_chosen(self, kind: Kind) -> None:
        """Start from the distribution in use, where there is one."""
        if kind is type(self._spec):
            self._show()
            return
        start: dict[str, Any] = dict(zip(("low", "high"), self._support, strict=True))
        if kind is Calibrated:
            start["cov"] = Calibrated().cov
        elif self._fitted is not None and self._fitted.mean:
            start["mean"] = start["value"] = float(f"{self._fitted.mean:.4g}")
            start["cov"] = float(f"{self._fitted.std / abs(self._fitted.mean):.3g}") or None
        for name, field in self.fields.items():
            field.show_value(start.get(name), force=True)
        self._arrange()
        self._submit()

    def _submit(self) -> None:
        try:
            spec = self._entered()
        except InputError as error:
            self.hold_back(error.message)
            return
        self.missing.setText("")
        self._spec, self._must_be_typed = spec, False
        self._point_out_no_scatter()
        self._store(spec)

    def _entered(self) -> Any:
        kind = self.kind.value()
        if not isinstance(kind, type):
            return kind and msgspec.structs.replace(kind, first_blocks=self.first_blocks.isChecked())
        values = {name: self.fields[name].value() for name in _field_names(kind)}
        if kind is MaxEnt:
            support = values.pop("low"), values.pop("high")
            if values["mean"] is None and None in support:
                raise InputError("Enter the mean.")
            return MaxEnt(support=support, **values)
        if missing := [_FIELDS[name][0] for name, value in values.items() if value is None]:
            raise InputError(
                f"Enter the {' and the '.join(name if name.isupper() else name.lower() for name in missing)}."
            )
        if kind not in (Calibrated, Fixed) and isinstance(values["cov"], tuple):
            raise InputError("Only MaxEnt takes a range of COVs. Enter one number.")
        return kind(**values)
