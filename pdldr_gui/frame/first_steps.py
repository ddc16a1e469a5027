"""What a new study shows until it has something to take lives from."""

from PySide6.QtWidgets import QSizePolicy

from pdldr_gui.support import theme
from pdldr_gui.widgets.cards import Card, IconButton
from pdldr_gui.widgets.form import column, row
from pdldr_gui.widgets.labels import Text


class FirstSteps(Card):
    """The ways to begin, as buttons. The workspace connects them."""

    def __init__(self) -> None:
        super().__init__()
        self.import_button = IconButton("Import a spreadsheet…", "import")
        self.paste_button = IconButton("Paste from the clipboard", "paste")
        self.type_button = IconButton("Type the tests", "type")
        self.handbook_button = IconButton("Type handbook values instead", "report")
        layout = column(
            Text("Start with your fatigue tests", "heading"),
            Text("Each specimen takes one row: its load, the cycles that it ran, and whether it was a run-out."),
            row(self.import_button, self.paste_button, self.type_button, self.handbook_button, None),
        )
        layout.setContentsMargins(*[theme.MARGIN] * 4)
        self.setLayout(layout)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
