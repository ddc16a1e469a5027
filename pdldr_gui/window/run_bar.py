"""The state of the run, always in sight, with a progress bar while there is work under way."""

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLabel, QProgressBar, QWidget

from pdldr_gui.export.controller import Exports
from pdldr_gui.model.computation import Computation
from pdldr_gui.support import theme
from pdldr_gui.widgets.form import row

_STEPS = 1000


class RunBar(QWidget):
    """It also enables the action `stop` for as long as there is something to stop."""

    def __init__(self, computation: Computation, exports: Exports, stop: QAction) -> None:
        super().__init__()
        self._computation, self._exports, self._stop = computation, exports, stop
        self.bar, self.state = QProgressBar(textVisible=False, maximum=_STEPS), QLabel()
        self.bar.setFixedSize(150, theme.GAP)
        self.bar.setAccessibleName("Progress")
        self.state.setForegroundRole(theme.QUIET)
        layout = row(self.state, self.bar, None)
        layout.setContentsMargins(theme.GAP, 0, 0, 0)
        self.setLayout(layout)
        for runner in (computation.runner, exports.runner):
            runner.progressed.connect(lambda done: self.bar.setValue(round(_STEPS * done)))
        computation.updated.connect(self._refresh)
        exports.runner.busy_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        is_busy = self._computation.busy or self._exports.runner.busy
        self._stop.setEnabled(is_busy)
        self.bar.setVisible(is_busy)
        if not is_busy:
            self.bar.setValue(0)
        self.state.setText(self._words())

    def _words(self) -> str:
        computation = self._computation
        if self._exports.runner.busy:
            return "Exporting…"
        if computation.busy:
            return "Running…"
        if computation.fit is None or computation.blocker:
            return ""
        return "Up to date" if computation.current else "Not run since the last edit"
