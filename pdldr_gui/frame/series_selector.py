"""The choice of the series to analyse, which stands above the steps."""

from PySide6.QtWidgets import QWidget

from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.model.series_edits import with_analysed
from pdldr_gui.support import theme
from pdldr_gui.widgets.form import column, label_for
from pdldr_gui.widgets.series_choice import POOLED, UNDECIDED, NameChoice


class SeriesSelector(QWidget):
    """In sight whenever the study has several series, or names one."""

    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__()
        self._document, self._computation = document, computation
        self.choice = NameChoice("The material, batch or condition that every result is for.")
        self.choice.chosen.connect(self._choose)
        caption = label_for("Series", self.choice)
        caption.setFont(theme.scaled(caption.font(), theme.SMALL))
        caption.setForegroundRole(theme.QUIET)
        layout = column(caption, self.choice)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(1)
        self.setLayout(layout)
        self.hide()
        computation.updated.connect(self._follow)

    def _follow(self) -> None:
        fit, series = self._computation.fit, self._document.study.series
        names = fit.series_names if fit else []
        self.setVisible(len(names) > 1 or bool(series.chosen))
        # A chosen series whose rows are gone stays listed, since the study still asks for it.
        listed = list(dict.fromkeys(filter(None, [*names, series.chosen])))
        self.choice.offer_series(listed, series.chosen or (POOLED if series.pooled else UNDECIDED))

    def _choose(self, name: str | None) -> None:
        if name is not UNDECIDED:
            self._document.edit("Choose the series", with_analysed(self._document.study, name))
