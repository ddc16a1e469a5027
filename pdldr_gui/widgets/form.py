"""Fields bound to parts of the study, each edit taking the one undoable route."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QLabel, QLayout, QTabWidget, QVBoxLayout, QWidget

from pdldr_core.study.description import Study
from pdldr_gui.model.document import Document, value_at, with_value
from pdldr_gui.support import theme
from pdldr_gui.widgets.fields import Choice, Field, Format


class Binder(QObject):
    """Makes widgets for dotted paths such as "simulation.seed", and keeps them showing the study."""

    def __init__(self, document: Document, page: QWidget, check: Callable[[Study], None] | None = None) -> None:
        super().__init__(page)
        self._document, self._check = document, check
        self._shows: list[tuple[str, Callable[[Any], None]]] = []
        document.changed.connect(self._refresh)
        self._fields: list[tuple[str, Field]] = []
        document.replaced.connect(self._drop_refused_text)

    def field(self, path: str, form: Format, explanation: str, placeholder: str = "", choices: bool = False) -> Field:
        """An entry field, named by its path. With `choices` it also has a list to pick from."""
        field = Field(form, lambda value: self._set(path, value), explanation, placeholder, choices)
        field.setObjectName(path)
        self._fields.append((path, field))
        self._follow(path, field.show_value)
        return field

    def choice(self, path: str, options: dict[Any, str], explanation: str) -> Choice:
        """A drop-down list, named by its path. `options` gives the text for each value."""
        choice = Choice(options, explanation)
        choice.setObjectName(path)
        choice.chosen.connect(lambda value: self._document.set(path, value))
        self._follow(path, choice.show_value)
        return choice

    def name_unit(self, form: QFormLayout) -> None:
        """Keeps the load's unit in every label of the form that holds {unit}."""
        items = (form.itemAt(index, QFormLayout.ItemRole.LabelRole) for index in range(form.rowCount()))
        for label in (item.widget() for item in items if item):
            if isinstance(label, QLabel) and "{unit}" in label.text():
                self._follow("load.unit", partial(_with_unit, label, label.text()))

    def _set(self, path: str, value: Any) -> None:
        if self._check is not None:
            self._check(with_value(self._document.study, path, value))
        self._document.set(path, value)

    def _follow(self, path: str, show: Callable[[Any], None]) -> None:
        self._shows.append((path, show))
        show(value_at(self._document.study, path))

    def _refresh(self) -> None:
        for path, show in self._shows:
            show(value_at(self._document.study, path))

    def _drop_refused_text(self) -> None:
        for path, field in self._fields:
            field.show_value(value_at(self._document.study, path), force=True)


def _with_unit(label: QLabel, text: str, unit: str) -> None:
    label.setText(text.format(unit=f" ({unit.replace('&', '&&')})" if unit else ""))


def label_for(text: str, widget: QWidget) -> QLabel:
    """A label whose & shortcut leads to the widget, and which names it for screen readers."""
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setBuddy(widget.focusProxy() or widget)
    label.setToolTip(widget.toolTip())
    widget.setAccessibleName(text.replace("&", "").replace("{unit}", ""))
    return label


def field_row(*entries: tuple[str, QWidget, int]) -> QHBoxLayout:
    """Labelled widgets side by side, each with its width in characters; 0 takes the room that is left."""
    row = QHBoxLayout()
    row.setSpacing(6)
    for text, widget, characters in entries:
        label = label_for(text, widget)
        label.setFixedHeight(widget.sizeHint().height())
        if characters:
            widget.setFixedWidth(characters * widget.fontMetrics().horizontalAdvance("0") + 16)
        row.addWidget(label, 0, Qt.AlignmentFlag.AlignTop)
        row.addWidget(widget, int(not characters), Qt.AlignmentFlag.AlignTop)
        row.addSpacing(8)
    if all(characters for _, _, characters in entries):
        row.addStretch(1)
    return row


def form_layout(*entries: tuple[str, QWidget]) -> QFormLayout:
    """Labelled widgets, one below the other."""
    form = QFormLayout()
    form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for text, widget in entries:
        form.addRow(label_for(text, widget), widget)
    return form


Part = QWidget | QLayout | tuple[QWidget | QLayout, int] | None


def _fill(layout: QHBoxLayout | QVBoxLayout, parts: tuple[Part, ...]) -> None:
    for part in parts:
        item, stretch = part if isinstance(part, tuple) else (part, 0)
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QWidget):
            layout.addWidget(item, stretch)
        else:
            layout.addLayout(item, stretch)


def column(*parts: Part) -> QVBoxLayout:
    """Widgets or layouts from top to bottom; a pair gives a stretch, and None is free space."""
    _fill(layout := QVBoxLayout(), parts)
    return layout


def row(*parts: Part) -> QHBoxLayout:
    """As `column`, from left to right."""
    _fill(layout := QHBoxLayout(), parts)
    return layout


def panel(layout: QLayout, margin: int = 0) -> QWidget:
    """The layout as a widget, with this margin in pixels."""
    widget = QWidget()
    layout.setContentsMargins(margin, margin, margin, margin)
    widget.setLayout(layout)
    return widget


def order_tab_stops(owner: QWidget, parts: tuple[QWidget, ...]) -> None:
    """Make Tab pass through these parts of `owner` in turn, keeping the order within each.

    Left to itself, Tab follows the order in which the widgets were built.
    """
    stops: list[QWidget] = []
    widget = owner.nextInFocusChain()
    while widget is not None and widget is not owner:
        if widget.focusPolicy() & Qt.FocusPolicy.TabFocus and widget.focusProxy() is None:
            stops.append(widget)
        widget = widget.nextInFocusChain()
    ordered = [stop for part in parts for stop in stops if stop is part or part.isAncestorOf(stop)]
    for before, after in pairwise(ordered):
        QWidget.setTabOrder(before, after)


class Tabs(QTabWidget):
    """Tabs without a frame, since the plots and tables in them have their own."""

    def __init__(self) -> None:
        super().__init__()
        self.setDocumentMode(True)

    def add(self, title: str, layout: QLayout) -> QWidget:
        """Add a tab with this content, and return its page."""
        page = panel(layout)
        layout.setContentsMargins(0, theme.GAP - 2, 0, 0)
        self.addTab(page, title)
        return page
