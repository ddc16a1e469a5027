"""The progress bar and the state of the run, always in sight."""

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLabel, QProgressBar, QWidget

from pdldr_gui.export.controller import Exports
from pdldr_gui.model.computation import Computation
from pdldr_gui.widgets.form import row


class RunBar(QWidget):
    def __init__(self, computation: Computation, exports: Exports, stop: QAction) -> None:
        super().__init__()
        self._computation, self._exports, self._stop = computation, exports, stop
        self.bar, self.state = QProgressBar(textVisible=False, maximum=1000), QLabel()
        self.bar.setFixedSize(150, 12)
        self.bar.setAccessibleName("Progress")
        layout = row(self.bar, self.state, None)
        layout.setContentsMargins(8, 0, 0, 0)
        self.setLayout(layout)
        for runner in (computation.runner, exports.runner):
            runner.progressed.connect(lambda done: self.bar.setValue(round(1000 * done)))
        computation.updated.connect(self._refresh)
        exports.runner.busy_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        computation, exporting = self._computation, self._exports.runner.busy
        self._stop.setEnabled(computation.busy or exporting)
        if exporting or computation.busy:
            self.state.setText("Exporting…" if exporting else "Running…")
            return
        self.bar.setValue(1000 if computation.current else 0)
        self.state.setText(
            "Up to date" if computation.current else "Cannot run yet" if computation.problem else "Not run"
        )
