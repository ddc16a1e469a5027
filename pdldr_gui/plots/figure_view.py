"""A figure with its title, legend and caption, or the reason why there is none."""

import math

from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QFontMetricsF, QKeySequence, QPainter, QPaintEvent, QPalette, QResizeEvent, QStatusTipEvent
from PySide6.QtWidgets import (
    QApplication,
    QFrame,
    QHBoxLayout,
    QMenu,
    QStackedLayout,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from pdldr_gui.figures.model import Figure, Layer
from pdldr_gui.plots.canvas import Canvas, screen_style
from pdldr_gui.plots.drawing import Legend
from pdldr_gui.support.glossary import explain
from pdldr_gui.widgets.labels import Text, tip


class _LegendStrip(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._layers: list[Layer] = []

    def set_layers(self, layers: list[Layer]) -> None:
        self._layers = layers
        self._fit()
        self.update()

    def _legend(self) -> Legend:
        return Legend(self._layers, QFontMetricsF(self.font()), self.width())

    def _fit(self) -> None:
        self.setFixedHeight(math.ceil(self._legend().height))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._legend().draw(painter, QPointF(0, 0), screen_style())


class FigureView(QFrame):
    copy_requested = Signal(object)
    export_requested = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        self.setMinimumSize(240, 200)
        self.canvas = Canvas()
        self.canvas.hovered.connect(self._show_reading)
        self._title, self._caption, self.message = Text(role="strong"), Text(role="small"), Text(role="quiet")
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.message.setMargin(24)
        self._legend = _LegendStrip()

        heading = QHBoxLayout()
        heading.addWidget(self._title, 1)
        heading.addWidget(self._menu_button())
        content = QWidget()
        column = QVBoxLayout(content)
        column.setContentsMargins(8, 2, 4, 4)
        column.setSpacing(2)
        column.addLayout(heading)
        column.addWidget(self._legend)
        column.addWidget(self.canvas, 1)
        column.addWidget(self._caption)
        self._stack = QStackedLayout(self)
        self._stack.addWidget(self.message)
        self._stack.addWidget(content)

    @property
    def figure(self) -> Figure | None:
        return self.canvas.figure if self._stack.currentIndex() else None

    def show_figure(self, figure: Figure | None, otherwise: str = "") -> None:
        self.message.setText(otherwise)
        self._stack.setCurrentIndex(figure is not None)
        if figure is not None:
            self._title.setText(figure.title)
            self._caption.setText(figure.caption)
            symbols = tip(explain(*figure.texts))
            for part in (self._title, self._legend):
                part.setToolTip(symbols)
            self._legend.set_layers(figure.legend)
            self.canvas.setAccessibleName(figure.title)
            self.canvas.show_figure(figure)

    def _menu_button(self) -> QToolButton:
        menu = QMenu(self)
        copy = menu.addAction("&Copy image", lambda: self.copy_requested.emit(self.figure))
        copy.setShortcut(QKeySequence.StandardKey.Copy)
        copy.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        menu.addAction("&Export as PNG, SVG, PDF or CSV…", lambda: self.export_requested.emit(self.figure))
        menu.addAction("&Reset zoom\tHome", self.canvas.reset_zoom)
        self.addActions(menu.actions())
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        button = QToolButton()
        button.setText("Figure ")
        button.setToolTip("Copy or export. Zoom with the wheel or + and −, drag to move, double-click to reset.")
        button.setAutoRaise(True)
        button.setMenu(menu)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        return button

    def _show_reading(self, text: str) -> None:
        QApplication.sendEvent(self, QStatusTipEvent(text))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "_stack") and self.figure is not None:
            self.canvas.show_figure(self.figure)
        super().changeEvent(event)
