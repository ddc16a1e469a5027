"""The field for the load's unit, which asks whether a change converts the numbers or only their label."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMessageBox, QWidget

from pdldr_core.common.errors import InputError
from pdldr_core.study import units
from pdldr_core.study.description import Study
from pdldr_gui.model.document import Document
from pdldr_gui.widgets import dialogs
from pdldr_gui.widgets.fields import TEXT, Field

_EXPLANATION = "The unit of every load in the study. Changing it asks whether to convert the numbers or keep them."


def ask_about_units(parent: QWidget, text: str, answers: dict[str, Callable[[], None]]) -> QMessageBox:
    """Open a question with Cancel and a button for each of `answers`, which maps a label to what it does."""
    box = dialogs.message_box(parent, QMessageBox.Icon.Question, text, dialogs.Button.Cancel)
    for label, work in answers.items():
        box.addButton(label, QMessageBox.ButtonRole.AcceptRole).clicked.connect(lambda _=False, work=work: work())
    # The Enter that ended the entry may be pressed twice, and must not choose for the user.
    box.setDefaultButton(dialogs.Button.Cancel)
    box.open()
    return box


def conversion_example(study: Study, converted: Study) -> str:
    """What becomes of the highest load: "331 MPa becomes 48.0075 ksi"."""
    before, after = (each.load.at(units.loads_in(each)[-1]) for each in (study, converted))
    return f"{before} becomes {after}"


class UnitField(Field):
    """Shows the study's unit, and changes it as one undoable edit. It may stand on any page."""

    def __init__(self, document: Document) -> None:
        super().__init__(TEXT, self._change_unit, _EXPLANATION, "none", choices=True)
        self._document, self._asking = document, False
        self.setObjectName("load.unit")
        self.offer(list(units.COMMON_UNITS))
        document.changed.connect(self._follow_study)
        document.replaced.connect(self._show_unit)
        self._show_unit()

    def _follow_study(self) -> None:
        self.show_value(self._document.study.load.unit)

    def _show_unit(self) -> None:
        """Drop whatever is typed, as after a question or in another study."""
        self._asking = False
        self.show_value(self._document.study.load.unit, force=True)

    def _change_unit(self, unit: str) -> None:
        # The question takes the focus, which ends the entry a second time.
        if self._asking:
            return
        study = self._document.study
        old, new = units.unit_of(study.load), units.unit_of(units.with_unit(study.load, unit))
        if old and new and old != new and units.loads_in(study):
            text, answers = self._question(unit, old, new)
            self._asking = True
            ask_about_units(self.window(), text, answers).finished.connect(self._show_unit)
        else:
            self._relabel(unit)

    def _question(self, unit: str, old: str, new: str) -> tuple[str, dict[str, Callable[[], None]]]:
        study = self._document.study
        highest = units.loads_in(study)[-1]
        relabelled = f"{study.load.at(highest)} becomes {units.with_unit(study.load, unit).at(highest)}"
        relabel: dict[str, Callable[[], None]] = {"&Relabel": partial(self._relabel, unit)}
        if reason := units.why_not_convertible(old, new):
            return f"{reason}\n\nThe loads can only be relabelled, which keeps their numbers: {relabelled}.", relabel
        text = (
            f"Convert the loads from {old} to {new}, or relabel them?\n\n"
            f"Convert keeps the loads and changes their numbers: "
            f"{conversion_example(study, units.convert(study, unit))}.\n\n"
            f"Relabel keeps the numbers, to correct a wrong unit: {relabelled}."
        )
        return text, {"Con&vert": partial(self._convert, unit), **relabel}

    def _relabel(self, unit: str) -> None:
        self._document.edit("Relabel the loads", units.relabel(self._document.study, unit))

    def _convert(self, unit: str) -> None:
        try:
            self._document.edit("Convert the loads", units.convert(self._document.study, unit))
        except InputError as error:
            dialogs.tell(self.window(), str(error))
