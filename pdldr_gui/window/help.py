"""Help that works offline: a Markdown page per step."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QMessageBox, QTextBrowser, QWidget

from pdldr_core.version import VERSION
from pdldr_gui.support.resources import resource
from pdldr_gui.support.storage import folder
from pdldr_gui.widgets import dialogs
from pdldr_gui.widgets.form import column


def show_help(window: QWidget, topic: str) -> None:
    """Show resources/help/TOPIC.md in the one help window, which stays open beside the work."""
    dialog = window.findChild(QDialog, "help")
    if dialog is None:
        dialog = QDialog(window)
        dialog.setObjectName("help")
        dialog.setWindowTitle("PDLDR help")
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setLayout(column(QTextBrowser(openLinks=False)))
        dialog.resize(640, 600)
    if browser := dialog.findChild(QTextBrowser):
        browser.document().setDocumentMargin(14)
        browser.setMarkdown(resource("help", f"{topic}.md").read_text(encoding="utf-8"))
    dialog.show()
    dialog.raise_()


def show_about(window: QWidget) -> None:
    """Show the version, the credits and where the log is."""
    text = (
        f"PDLDR {VERSION}\n\nRemaining fatigue life by the probabilistic double linear damage rule of Dias, "
        "Ekwaro-Osire, Cunha, Dabetwar, Nispel, Alemayehu and Endeshaw.\n\nBuilt on Qt and PySide6 (LGPL 3), "
        f"npTDMS (LGPL 3), pyqtgraph, NumPy, SciPy and pandas.\n\nLog: {folder('logs')}"
    )
    dialogs.message_box(window, QMessageBox.Icon.Information, text).open()
