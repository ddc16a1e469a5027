"""The offer to recover what a crashed window had not saved."""

from datetime import datetime

from PySide6.QtWidgets import QPushButton

from pdldr_core.common.errors import InputError
from pdldr_core.io.project import load_project
from pdldr_gui.model.document import Document
from pdldr_gui.project_files.opening import Files
from pdldr_gui.project_files.recovery import Autosave, find_orphans
from pdldr_gui.widgets import dialogs
from pdldr_gui.widgets.labels import Banner


class RecoveryBanner(Banner):
    """Offers the work of crashed windows one at a time, the newest first."""

    def __init__(self, document: Document, files: Files, autosave: Autosave) -> None:
        super().__init__()
        self._document, self._files, self._autosave = document, files, autosave
        self._orphans = find_orphans()
        self.recover_button, self.discard_button = QPushButton("Recover"), QPushButton("Discard")
        self.recover_button.clicked.connect(self._recover)
        self.discard_button.clicked.connect(self._discard)
        self.row.addWidget(self.recover_button)
        self.row.addWidget(self.discard_button)

    def offer(self) -> None:
        """Show the next offer, or hide if there is none."""
        if not self._orphans:
            self.say("")
            return
        orphan = self._orphans[0]
        when = datetime.fromtimestamp(orphan.file.stat().st_mtime).strftime("%Y-%m-%d %H:%M")
        name = orphan.origin.name if orphan.origin else "an unnamed study"
        self.say(f"PDLDR did not close properly. Unsaved work on {name}, from {when}, can be recovered.")

    def _recover(self) -> None:
        orphan = self._orphans[0]
        try:
            project = load_project(orphan.file)
        except InputError as error:
            dialogs.tell(self, str(error))
            return
        if self._files.saving.may_discard():
            self._document.open(project, orphan.origin, unsaved=True)
            self._autosave.now(replacing=self._orphans.pop(0))
            self.offer()

    def _discard(self) -> None:
        if dialogs.ask(self, "Delete this unsaved work for good?", dialogs.Button.Discard) == dialogs.Button.Discard:
            self._orphans.pop(0).discard()
            self.offer()

    def shut_down(self) -> None:
        """What was neither recovered nor discarded is offered again next time."""
        for orphan in self._orphans:
            orphan.lock.unlock()
