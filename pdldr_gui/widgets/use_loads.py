"""The button that makes two levels run beside a load program."""

from PySide6.QtWidgets import QPushButton

from pdldr_core.fitting.pair import Pair, is_only_a_program
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.model.edits import with_pair
from pdldr_gui.widgets.labels import tip


class UseLoadsButton(QPushButton):
    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__("Use these &loads")
        self._document, self._computation = document, computation
        self.setToolTip(tip("Makes them the first and the second load, for Results, Design life and Evidence."))
        self.clicked.connect(self._use)
        self.hide()

    @property
    def pair(self) -> Pair | None:
        """The pair that could run, but does not."""
        fit = self._computation.fit
        if fit and fit.inputs and not fit.problem and is_only_a_program(fit.study, fit.lives):
            return fit.inputs.pair
        return None

    def _use(self) -> None:
        if pair := self.pair:
            self._document.edit("Use these loads", with_pair(self._document.study, pair))
