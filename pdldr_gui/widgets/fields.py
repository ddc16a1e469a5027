"""Entry fields that parse on leaving, and show their error beside them."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QComboBox, QLineEdit, QVBoxLayout, QWidget

from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import count, exact
from pdldr_core.common.number_parser import parse_number, parse_whole
from pdldr_gui.support import theme
from pdldr_gui.widgets.labels import Text, tip


@dataclass(frozen=True)
class Format:
    """How a field reads its text, raising InputError if it cannot, and how it writes a value."""

    parse: Callable[[str], Any]
    show: Callable[[Any], str]

    @property
    def optional(self) -> "Format":
        """The same, with an empty field standing for None."""
        return Format(
            lambda text: self.parse(text) if text.strip() else None,
            lambda value: "" if value is None else self.show(value),
        )


def _parse_count(text: str) -> float:
    return parse_number(text, count=True)


# Digit groups that are as likely a list: 250 500, or 250,500,750. No count starts with 0, as in 120 000.
_LIST_OR_NUMBER = re.compile(r"[1-9]\d{0,2}(?: [1-9]\d\d)+[kKM]?|[1-9]\d\d(?:,[1-9]\d\d){2,}")


def _show_counts(values: tuple[float, ...]) -> str:
    text = "; ".join(map(count, values))
    return f"{text};" if _LIST_OR_NUMBER.fullmatch(text) else text


def _parse_counts(text: str) -> tuple[float, ...]:
    if _LIST_OR_NUMBER.fullmatch(text := text.strip()):
        raise InputError(
            f"“{text}” may be one count or several. Part several counts with semicolons: "
            f"{re.sub('[ ,]', '; ', text)}. Write one as {re.sub('[ ,]', '', text)}."
        )
    parts = [part for part in re.split(r";|,\s", text) if part.strip()]
    try:
        # With the point as the decimal mark, 20000,40000 cannot pass for one number.
        return tuple(parse_number(part, "." if "," in part else None, count=True) for part in parts)
    except InputError as error:
        raise InputError(error.problem, "Part several counts with semicolons: 20,000; 40k.") from None


def _parse_ratio(text: str) -> float:
    return float(f"{parse_number(text.strip()[:-1]) / 100:.14g}") if text.strip().endswith("%") else parse_number(text)


def _parse_ratio_range(text: str) -> float | tuple[float, float]:
    ends = re.split(r"(?<=[\d%])\s*(?:-|–|to|;)\s*", text.strip(), maxsplit=1)
    if len(ends) == 1:
        return _parse_ratio(text)
    return _parse_ratio(ends[0] + "%" * (ends[1].endswith("%") and "%" not in ends[0])), _parse_ratio(ends[1])


TEXT = Format(str.strip, str)
NUMBER = Format(parse_number, exact)
CYCLES = Format(_parse_count, count)
CYCLES_LIST = Format(_parse_counts, _show_counts)
WHOLE = Format(parse_whole, "{:,}".format)
SEED = Format(parse_whole, str)
RATIO_RANGE = Format(
    _parse_ratio_range, lambda cov: " to ".join(map(exact, cov)) if isinstance(cov, tuple) else exact(cov)
)
PERCENT = Format(lambda text: _parse_ratio(text.strip().removesuffix("%") + "%"), lambda share: f"{100 * share:.10g}")


_HISTORY_KEYS = QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo


class _LineEdit(QLineEdit):
    is_refused = False

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.is_refused:
            with QPainter(self) as painter:
                painter.fillRect(self.rect(), theme.tint("error", self.palette()))
                painter.fillRect(0, self.height() - 2, self.width(), 2, theme.ink("error", self.palette()))

    def event(self, event: QEvent) -> bool:
        # With nothing typed, Undo belongs to the study, not to this field's own history.
        overriding = event.type() == QEvent.Type.ShortcutOverride and not self.isModified()
        if overriding and isinstance(event, QKeyEvent) and any(map(event.matches, _HISTORY_KEYS)):
            return False
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        typed = self.isModified()
        super().keyPressEvent(event)
        # The Enter that ends an entry must not also press a dialog's default button.
        if typed and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            event.accept()


class Field(QWidget):
    """Calls `accept` with each value entered; an InputError from it, or from parsing, is shown below."""

    def __init__(
        self,
        form: Format,
        accept: Callable[[Any], None],
        explanation: str,
        placeholder: str = "",
        choices: bool = False,
    ) -> None:
        super().__init__()
        self.format, self._accept, self._shown = form, accept, ""
        self.edit, self.error = _LineEdit(), Text(role="error")
        self.box: QComboBox | None = None
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(1)
        if choices:
            self.box = QComboBox()
            self.box.setLineEdit(self.edit)
            self.box.setCompleter(None)  # type: ignore[arg-type]
            self.box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
            self.box.activated.connect(self.commit)
        layout.addWidget(self.box or self.edit)
        layout.addWidget(self.error)
        self.edit.setPlaceholderText(placeholder)
        self.edit.editingFinished.connect(self.commit)
        self.setFocusProxy(self.box or self.edit)
        self.setToolTip(tip(explanation))

    def value(self) -> Any:
        """What the text stands for. Raises InputError if it cannot be read."""
        return self.format.parse(self.edit.text())

    def show_value(self, value: Any, force: bool = False) -> None:
        """What is being typed, or was refused, stays unless the value itself has changed."""
        text = self.format.show(value)
        if force or text != self._shown:
            self._shown = text
            self.edit.setText(text)
            if not self.edit.hasFocus():
                self.edit.setCursorPosition(0)
            self._refuse("")

    def offer(self, choices: list[str]) -> None:
        """Fill the list to pick from, leaving the text as it is."""
        if self.box is not None and choices != [self.box.itemText(index) for index in range(self.box.count())]:
            text, modified = self.edit.text(), self.edit.isModified()
            self.box.clear()
            self.box.addItems(choices)
            self.edit.setText(text)
            self.edit.setModified(modified)

    def commit(self) -> None:
        """Pass on what was typed, or show why it is refused."""
        try:
            # After a refusal even the old text is news: the form around it may have been waiting for it.
            if self.edit.text() != self._shown or self.error.text():
                value = self.value()
                self._accept(value)
                self.show_value(value, force=True)
            self._refuse("")
        except InputError as error:
            self._refuse(error.message)

    def _refuse(self, why: str) -> None:
        """Mark the field and say why; with no reason, clear the mark."""
        self.error.setText(why)
        self.edit.is_refused = bool(why)
        self.edit.update()

    def drop_refused_text(self) -> None:
        """Go back to the last value that was accepted."""
        if self.error.text():
            self.edit.setText(self._shown)
            self._refuse("")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Esc takes back a refused entry."""
        if event.key() == Qt.Key.Key_Escape and self.error.text():
            self.edit.setText(self._shown)
            self.commit()
        else:
            super().keyPressEvent(event)


class Choice(QComboBox):
    """A drop-down list of values. `chosen` tells only of the user's own choices."""

    chosen = Signal(object)

    def __init__(self, options: dict[Any, str], explanation: str) -> None:
        super().__init__()
        self._values: list[Any] = []
        self.set_options(options)
        self.setToolTip(tip(explanation))
        self.activated.connect(lambda: self.chosen.emit(self.value()))

    def set_options(self, options: dict[Any, str]) -> None:
        """Offer these values with their texts, keeping the choice if it is among them."""
        if list(options) != self._values:
            current = self.value() if self._values else None
            self._values = list(options)
            self.clear()
            self.addItems(list(options.values()))
            self.show_value(current)

    def value(self) -> Any:
        """The value behind the text that shows."""
        return self._values[self.currentIndex()]

    def show_value(self, value: Any) -> None:
        """Select the value, or the first option if it is not offered."""
        self.setCurrentIndex(self._values.index(value) if value in self._values else 0)
