"""A figure with its title, legend and caption, or the reason why there is none."""

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QKeySequence, QPalette, QResizeEvent
from PySide6.QtWidgets import QFrame, QMenu, QStackedLayout, QToolButton, QWidget

from pdldr_gui.figures.axis_choices import AUTOMATIC
from pdldr_gui.figures.model import Figure
from pdldr_gui.plots.axes_editor import AxesEditor
from pdldr_gui.plots.canvas import Canvas, Detail
from pdldr_gui.plots.strips import LegendStrip, Shortened, small_font
from pdldr_gui.support import theme
from pdldr_gui.support.glossary import explain
from pdldr_gui.widgets.form import column, row
from pdldr_gui.widgets.labels import Text, tip

# Below this height in pixels, the caption keeps to one line and the legend to two.
_ROOMY = 330


class FigureView(QFrame):
    """The card in which a page shows a figure. Its two signals carry the figure with the axes that the user chose."""

    copy_requested = Signal(object)
    export_requested = Signal(object)

    def __init__(self, can_export: bool = True) -> None:
        super().__init__()
        self._can_export = can_export
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        self.setMinimumSize(240, 170)
        self.canvas = Canvas()
        self.canvas.drawn.connect(self._describe)
        self.canvas.axis_clicked.connect(self._edit_axes)
        self.canvas.copy_requested.connect(self._copy)
        self.axes_editor: AxesEditor | None = None
        self.message = Text(role="quiet")
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.message.setMargin(24)
        self._title, self._legend, self.caption = Shortened(), LegendStrip(), Shortened()
        self._title.setFont(theme.scaled(self.font(), theme.BODY, bold=True))
        self._title.set_wrapping(False)
        self.caption.setFont(small_font())
        self.caption.setForegroundRole(theme.QUIET)
        self._stack = QStackedLayout(self)
        self._stack.addWidget(self.message)
        self._stack.addWidget(self._content())

    @property
    def figure(self) -> Figure | None:
        """The figure in sight, with the axes that the user chose."""
        return self.canvas.figure if self._stack.currentIndex() else None

    def show_figure(self, figure: Figure | None, otherwise: str = "", detail: Detail | None = None) -> None:
        """Draw the figure, or if there is none say `otherwise`. `detail` makes it anew for each zoom."""
        self.message.setText(otherwise)
        self._stack.setCurrentIndex(figure is not None)
        if figure is not None:
            self.canvas.show_figure(figure, detail)

    def forget_axes(self) -> None:
        """Drop the user's ranges and scales, as another study needs."""
        self.canvas.forget_axes()

    def _content(self) -> QWidget:
        self.reset_button = self._button("Reset", "Go back to the automatic axes (Home).")
        self.reset_button.clicked.connect(self.canvas.reset_axes)
        self.axes_button = self._button(
            "Axes", "Type a range, or switch to a log scale. You can also zoom with the wheel, and drag to move."
        )
        self.axes_button.clicked.connect(lambda: self._edit_axes(0))
        heading = row((self._title, 1), self.reset_button, self.axes_button)
        if self._can_export:
            heading.addWidget(self._menu_button())
        heading.setSpacing(0)
        layout = column(heading, self._legend, (self.canvas, 1), self.caption)
        layout.setContentsMargins(theme.GAP, 1, 2, 2)
        layout.setSpacing(0)
        content = QWidget()
        content.setLayout(layout)
        # A click anywhere on the card makes it the one that Edit > Copy copies.
        content.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        content.setFocusProxy(self.canvas)
        return content

    def _button(self, text: str, explanation: str) -> QToolButton:
        button = QToolButton()
        button.setText(text)
        button.setToolTip(tip(explanation))
        button.setFont(small_font())
        button.setForegroundRole(QPalette.ColorRole.Link)
        button.setAutoRaise(True)
        return button

    def _menu_button(self) -> QToolButton:
        menu = QMenu(self)
        copy = menu.addAction("&Copy image", self._copy)
        copy.setShortcut(QKeySequence.StandardKey.Copy)
        copy.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        menu.addAction("&Export as PNG, SVG, PDF or CSV…", lambda: self.export_requested.emit(self.figure))
        menu.addAction("&Axes: ranges and log scales…", lambda: self._edit_axes(0))
        menu.addAction("&Reset the axes\tHome", self.canvas.reset_axes)
        self.addActions(menu.actions())
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        button = self._button("Figure ", "Copy or export the figure, with the axes that you see.")
        button.setMenu(menu)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        return button

    def _copy(self) -> None:
        self.copy_requested.emit(self.figure)

    def _edit_axes(self, side: int) -> None:
        if self.figure is not None:
            # Made on first use, since a page has many plots and must open quickly.
            self.axes_editor = self.axes_editor or AxesEditor(self.canvas, self)
            self.axes_editor.open_at(self.axes_button, side)

    def _describe(self) -> None:
        """Fill the texts around the plot. What a small card cuts short stands whole in their tooltips."""
        if (figure := self.figure) is None:
            return
        is_roomy, symbols = self.height() >= _ROOMY, explain(*figure.texts)
        self._title.setText(figure.title)
        self._title.setToolTip(tip(figure.title) + tip(symbols))
        self._legend.show_layers(figure.legend, None if is_roomy else 2)
        self._legend.setToolTip(tip("; ".join(layer.name for layer in figure.legend)) + tip(symbols))
        self.caption.set_wrapping(is_roomy)
        self.caption.setText(figure.caption)
        self.caption.setToolTip(tip(figure.caption))
        self.caption.setVisible(bool(figure.caption))
        self.reset_button.setVisible(self.canvas.choices != AUTOMATIC)
        self.canvas.setAccessibleName(figure.title)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """A low card gives more of its height to the plot."""
        super().resizeEvent(event)
        self._describe()

    def changeEvent(self, event: QEvent) -> None:
        """Redraw in the colours of a new theme."""
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "_stack"):
            self.canvas.redraw()
        super().changeEvent(event)
