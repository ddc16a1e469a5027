"""The part of the import preview that asks for a unit which the table does not state."""

from dataclasses import replace

from PySide6.QtCore import Signal

from pdldr_core.io.reader.doubts import odd_sizes
from pdldr_core.io.reader.model import Reading
from pdldr_core.study.description import Load
from pdldr_core.study.units import COMMON_UNITS, with_unit
from pdldr_gui.widgets.fields import TEXT, Field
from pdldr_gui.widgets.form import label_for
from pdldr_gui.widgets.labels import Banner

NO_UNIT = "no unit"


class UnitQuestion(Banner):
    """Starts empty, so that nothing is guessed. `study_unit` is that of the study which the table may join."""

    answered = Signal()

    def __init__(self, study_unit: str) -> None:
        super().__init__()
        self._answer = ""
        self._question = f"The table does not say which unit its loads are in. Choose or type one, or “{NO_UNIT}”."
        if study_unit:
            self._question += f" The study is in {study_unit}, and so are any loads that join it without a unit."
        self.field = Field(TEXT, self._take, "The unit of the loads in this table.", "Choose…", choices=True)
        self.field.offer([*COMMON_UNITS, NO_UNIT])
        self.field.setFixedWidth(22 * self.fontMetrics().horizontalAdvance("0"))
        self.row.addWidget(label_for("&Unit", self.field))
        self.row.addWidget(self.field)

    def follow(self, reading: Reading) -> None:
        """Show the question only for a table that can be imported and states no unit."""
        self.say("" if reading.load.unit or reading.refusal else self._question)

    def insist(self) -> bool:
        """Whether the import may go on. If not, the field says why and has the focus."""
        self.field.commit()
        if self.isHidden() or self._answer:
            return True
        self.field.error.setText("Choose the unit first.")
        self.field.setFocus()
        return False

    def applied_to(self, reading: Reading) -> Reading:
        """The reading as if its header had stated the answer, with any doubt that this unit raises."""
        if reading.load.unit or self._answer.casefold() in ("", "none", NO_UNIT):
            return reading
        load = with_unit(reading.load, self._answer)
        if load == Load(unit="%"):
            # The plain table says "stress" for any load, and a percentage is as likely a strain.
            load = Load(name="Load", unit="%")
        known = odd_sizes(list(reading.specimens), reading.load)
        doubts = [doubt for doubt in odd_sizes(list(reading.specimens), load) if doubt not in known]
        return replace(reading, load=load, notes=replace(reading.notes, doubts=reading.notes.doubts + doubts))

    def _take(self, answer: str) -> None:
        self._answer = answer
        self.answered.emit()
