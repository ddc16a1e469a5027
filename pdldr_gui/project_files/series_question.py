"""The part of the import preview that asks which of a table's series to analyse."""

from pdldr_core.io.reader.model import Reading
from pdldr_core.study.description import SeriesChoice, Study
from pdldr_core.study.series import quoted, series_sizes
from pdldr_gui.widgets.form import label_for
from pdldr_gui.widgets.labels import Banner, Text
from pdldr_gui.widgets.series_choice import POOLED, UNDECIDED, NameChoice


class SeriesQuestion(Banner):
    """Starts undecided, so that series are never pooled unknowingly."""

    def __init__(self) -> None:
        super().__init__()
        self._column = ""
        self.choice = NameChoice("The series to analyse. All are imported, and you can choose another later.")
        self.choice.setFixedWidth(30 * self.fontMetrics().horizontalAdvance("0"))
        self.error = Text(role="error")
        self.error.setWordWrap(False)
        self.choice.chosen.connect(lambda: self.error.setText(""))
        for widget in (self.error, label_for("Anal&yse", self.choice), self.choice):
            self.row.addWidget(widget)

    def follow(self, reading: Reading) -> None:
        """Show the question only for a table of several series. An answer that still fits stays."""
        names, answer = list(series_sizes(Study(specimens=reading.specimens))), self.choice.value()
        self._column = reading.series_column
        self.choice.offer_series(names, answer if answer in (*names, POOLED) else UNDECIDED)
        source = f", by {quoted([self._column])}" if self._column else ""
        question = (
            f"The table holds {len(names):,} series{source}. Choose one to analyse, or pool them if they are alike."
        )
        self.say(question if len(names) > 1 else "")

    def insist(self) -> bool:
        """Whether the import may go on. If not, the question says why and has the focus."""
        if self.isHidden() or self.choice.value() is not UNDECIDED:
            return True
        self.error.setText("Choose first.")
        self.choice.setFocus()
        return False

    @property
    def answer(self) -> SeriesChoice:
        """The series of a study made of this table alone."""
        name = UNDECIDED if self.isHidden() else self.choice.value()
        return SeriesChoice(chosen=name or "", pooled=name == POOLED, column=self._column)
