"""The preview of a history: its channels, the signal with its crop, the cycles, and what is doubtful."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QHBoxLayout, QListWidget, QProgressBar, QPushButton, QWidget

from pdldr_core.common.errors import InputError
from pdldr_core.io.histories.model import LAYOUTS
from pdldr_core.io.reader.model import Unsettled
from pdldr_core.study.description import Block, Load, Study
from pdldr_core.study.histories import History, Source
from pdldr_gui.background.runner import Runner
from pdldr_gui.figures.history import SignalPicture, matrix_figure
from pdldr_gui.model.history_edits import changed, describe_cycles, load_with, proposed_scale
from pdldr_gui.plots.figure_view import FigureView
from pdldr_gui.project_files.history_reading import Preview, Request, preview_history
from pdldr_gui.widgets.fields import NUMBER, Choice, Field
from pdldr_gui.widgets.form import column, field_row, form_layout, label_for, panel, row
from pdldr_gui.widgets.labels import Remarks, Text, tip

_SIZE, _WINDOW_FRAME = QSize(1120, 620), QSize(4, 36)
_DETECT: dict[Any, str] = {None: "Detect"}
_ENCODINGS = ("utf-8", "cp1252", "utf-16", "mac_roman", "cp850", "cp1250", "cp1251", "shift_jis", "gbk")
_OPTIONS: dict[str, tuple[str, dict[Any, str], int]] = {
    "layout": ("The table &holds", LAYOUTS, 36),
    "decimal": ("&Decimal mark", {".": "point", ",": "comma"}, 9),
    "encoding": ("E&ncoding", {name: name for name in _ENCODINGS}, 11),
}


class HistoryDialog(QDialog):
    """Emits `imported(history, overview)`; or `specimens_wanted`, if the user says that the file is no history.

    `earlier` is the history that is being counted again, whose settings are then the starting point.
    """

    imported = Signal(object, object)
    specimens_wanted = Signal()

    def __init__(self, path: Path, study: Study, earlier: History | None, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import the history {path.name}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._path, self._study, self._earlier = path, study, earlier
        source = earlier.source if earlier else Source()
        self._request = Request(gate=source.gate, crop=source.crop)
        self._scale: float | None = earlier.scale if earlier else None
        self._offset = earlier.offset if earlier else 0.0
        self._unit_of_scale = source.unit if earlier else None
        self.preview: Preview | None = None
        self.runner = Runner(self)
        self.finished.connect(self.runner.shut_down)
        self.choices = {key: self._choice(key, options) for key, (_, options, _) in _OPTIONS.items()}
        self._options = panel(
            field_row(*((text, self.choices[key], wide) for key, (text, _, wide) in _OPTIONS.items()))
        )
        self.signal, self.matrix = FigureView(can_export=False), FigureView(can_export=False)
        self.total, self.problem, self.notes = Text(role="strong"), Text(role="error"), Remarks("Checks", lines=5)
        plots = column(row((self.signal, 3), (self.matrix, 2)), self.total, self.problem, self.notes)
        plots.setStretch(0, 1)
        self.setLayout(column(self._options, (row(self._side(), (plots, 1)), 1), self._last_row()))
        self.resize(_SIZE.boundedTo(self.screen().availableSize() - _WINDOW_FRAME))
        self._ask()

    def _choice(self, key: str, options: dict[Any, str]) -> Choice:
        choice = Choice(_DETECT | options, "Overrules what was detected.")
        choice.chosen.connect(lambda value: self._ask(options=replace(self._request.options, **{key: value})))
        return choice

    def _side(self) -> QWidget:
        self.channels = QListWidget()
        # Not the current row, which the focus alone would set to the first channel.
        self.channels.itemSelectionChanged.connect(self._choose_channel)
        number = NUMBER.optional
        self.scale = Field(number, self._set_scale, "The load that a value of 1 in the file stands for.", "needed")
        self.offset = Field(number, self._set_offset, "Added to every load, such as a static preload.", "0")
        self.start = Field(number, lambda at: self._set_crop(0, at), "Where counting starts.", "the start")
        self.end = Field(number, lambda at: self._set_crop(1, at), "Where counting ends.", "the end")
        self.gate = Field(
            number, self._set_gate, "Cycles with a smaller range, in the file's values, are left out.", "0"
        )
        self.crop_button = QPushButton("Crop to the &zoom", autoDefault=False)
        self.crop_button.setToolTip(tip("Zoom into the signal with the wheel, then count only the part in sight."))
        self.crop_button.clicked.connect(self._crop_to_zoom)
        self._form = form_layout(
            ("&Scale", self.scale),
            ("&Offset", self.offset),
            ("&Gate", self.gate),
            ("&From", self.start),
            ("&To", self.end),
        )
        self.offset.show_value(self._offset or None)
        self.gate.show_value(self._request.gate or None)
        self._show_crop()
        formula = Text("Load = scale × value + offset", "small")
        side = panel(
            column(label_for("&Channel", self.channels), (self.channels, 1), formula, self._form, self.crop_button)
        )
        side.setFixedWidth(32 * self.fontMetrics().horizontalAdvance("0"))
        return side

    def _last_row(self) -> QHBoxLayout:
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        has_blocks = any(block != Block() for block in self._study.program.blocks)
        label = "Rep&lace the history" if self._earlier else "Rep&lace the blocks" if has_blocks else "&Import"
        self.import_button = buttons.addButton(label, QDialogButtonBox.ButtonRole.ActionRole)
        self.import_button.setDefault(True)
        self.import_button.clicked.connect(self._finish)
        buttons.button(QDialogButtonBox.StandardButton.Cancel).setAutoDefault(False)
        buttons.rejected.connect(self.reject)
        self.specimens_button = QPushButton("Read as specimens or &blocks instead", autoDefault=False)
        self.specimens_button.clicked.connect(self.reject)
        self.specimens_button.clicked.connect(self.specimens_wanted)
        self._progress = QProgressBar(maximum=100, textVisible=False)
        self.runner.progressed.connect(lambda done: self._progress.setValue(round(100 * done)))
        self.runner.busy_changed.connect(self._progress.setVisible)
        return row(self.specimens_button, self._progress, None, buttons)

    def _ask(self, **changes: Any) -> None:
        if "options" in changes:
            changes["channel"] = None
        self._request = request = replace(self._request, **changes)
        self.total.setText("Reading and counting…")
        self.import_button.setEnabled(False)
        self._progress.setValue(0)
        path, earlier = self._path, self.preview
        self.runner.start(lambda monitor: preview_history(path, request, earlier, monitor), self._take, draw_first=True)

    def _choose_channel(self) -> None:
        self._ask(channel=next((index.row() for index in self.channels.selectedIndexes()), None))

    def _set_scale(self, scale: float | None) -> None:
        self._scale = None if scale is None else changed(History(), scale=scale).scale
        self._show()

    def _set_offset(self, offset: float | None) -> None:
        self._offset = offset or 0.0
        self._show()

    def _set_gate(self, gate: float | None) -> None:
        if (gate or 0) < 0:
            raise InputError("Use a range of 0 or more.")
        self._ask(gate=gate or 0.0)

    def _set_crop(self, side: int, place: float | None) -> None:
        whole = (-math.inf, math.inf)
        ends = list(self._request.crop or whole)
        ends[side] = whole[side] if place is None else place
        self._ask(crop=None if tuple(ends) == whole else tuple(ends))

    def _crop_to_zoom(self) -> None:
        zoom = self.signal.canvas.choices[0]
        self._ask(crop=None if zoom.low is None or zoom.high is None else (zoom.low, zoom.high))
        self._show_crop()

    def _show_crop(self) -> None:
        for field, place in zip((self.start, self.end), self._request.crop or (math.inf,) * 2, strict=True):
            field.show_value(place if math.isfinite(place) else None, force=True)

    def _take(self, preview: Preview) -> None:
        before, self.preview = self.preview, preview
        is_new_list = before is None or before.recording is not preview.recording
        if is_new_list:
            self._list_channels(preview)
            if self.runner.busy:
                return
        if preview.channel and (before is None or before.channel is not preview.channel):
            self.signal.forget_axes()
            self.matrix.forget_axes()
            self._propose_scale(preview.channel.unit)
        self._show()
        if before is None:
            (self.channels if not preview.channel else self.import_button if self._scale else self.scale).setFocus()

    def _list_channels(self, preview: Preview) -> None:
        channels = preview.recording.channels if preview.recording else []
        self._options.setVisible(not (preview.recording and preview.recording.is_binary))
        self.channels.blockSignals(True)
        self.channels.clear()
        self.channels.addItems([each.full_name + (f" ({each.unit})" if each.unit else "") for each in channels])
        self.channels.setCurrentRow(0 if len(channels) == 1 else -1)
        self.channels.blockSignals(False)
        names = [each.full_name for each in channels]
        if self._earlier and len(names) > 1 and names.count(self._earlier.source.channel) == 1:
            self.channels.setCurrentRow(names.index(self._earlier.source.channel))

    def _propose_scale(self, unit: str) -> None:
        """A scale belongs to a unit, so a channel in another one starts afresh."""
        if self._scale is None or self._unit_of_scale not in (None, unit):
            self._scale = proposed_scale(unit, self._study.load)
        self._unit_of_scale = unit
        self.scale.show_value(self._scale, force=True)

    def _scaled(self, history: History) -> History:
        return changed(history, scale=self._scale or 1.0, offset=self._offset if self._scale else 0.0)

    def _show(self) -> None:
        if (preview := self.preview) is None or self.runner.busy:
            return
        unit = preview.channel.unit if preview.channel else ""
        axis_unit = preview.overview.signal.axis_unit if preview.overview else "points"
        history = self._scaled(preview.history or History(source=Source(crop_unit=axis_unit)))
        history = changed(history, name=preview.channel.name if preview.channel else "")
        load = load_with(self._study, history) if self._scale else Load(name="Value", unit=unit)
        picture = SignalPicture(history, load, overview=preview.overview)
        lack = "Choose a channel on the left." if preview.recording and not preview.channel else ""
        self.signal.setVisible(preview.overview is not None or preview.history is None)
        self.signal.show_figure(picture.figure(), lack, picture.figure)
        self.matrix.show_figure(matrix_figure(history, load))
        self.matrix.setVisible(preview.history is not None)
        self._name_fields(unit, load.unit if self._scale else self._study.load.unit, axis_unit)
        for widget in (self.start, self.end, self.crop_button):
            widget.setEnabled(preview.overview is not None)
        problem = preview.refusal.message if preview.refusal else ""
        if preview.refusal and preview.refusal.place:
            problem = f"{preview.refusal.place[0].upper()}{str(preview.refusal)[1:]}"
        if isinstance(preview.refusal, Unsettled) and preview.refusal.flag.startswith("--layout"):
            problem += " The choice is at the top, under “The table holds”."
        if preview.history and not self._scale:
            units = f"The values are in {unit}, and the study's loads in {self._study.load.unit}. "
            problem = f"{units if unit and self._study.load.unit else ''}Enter the scale from value to load."
        self.problem.setText(problem)
        lasting = f" It lasts {history.duration:,.6g} s." if history.duration else ""
        self.total.setText(
            describe_cycles(history, load) + lasting if preview.history else "Nothing can be imported yet"
        )
        self.notes.setPlainText("\n".join(self._remarks(preview)))
        self.import_button.setEnabled(bool(preview.history and self._scale))

    def _name_fields(self, file_unit: str, load_unit: str, axis_unit: str) -> None:
        per = f"{load_unit}/{file_unit}" if file_unit and load_unit and file_unit != load_unit else load_unit
        where = "s" if axis_unit == "s" else "point"
        units = {self.scale: per, self.offset: load_unit, self.gate: file_unit, self.start: where, self.end: where}
        for field, unit in units.items():
            label: Any = self._form.labelForField(field)
            label.setText(label.text().partition(" (")[0] + (f" ({unit[:16].replace('&', '&&')})" if unit else ""))

    def _remarks(self, preview: Preview) -> list[str]:
        if preview.history is None:
            return []
        remarks = [f"⚠ {finding.text}" for finding in preview.history.source.findings]
        if self._earlier and self._earlier.source.sha256 != preview.sha256:
            remarks.insert(0, "⚠ This is not the file that the history was counted from: its checksum differs.")
        return remarks or ["No gaps, missing values, spikes or clipping were found." if preview.overview else ""]

    def _finish(self) -> None:
        fields = (self.scale, self.offset, self.gate, self.start, self.end)
        # A shortcut presses the button without ending what is being typed.
        for field in fields:
            field.commit()
        if refused := [field for field in fields if field.error.text()]:
            refused[0].setFocus()
        elif self.import_button.isEnabled() and self.preview and self.preview.history:
            history, overview = self._scaled(self.preview.history), self.preview.overview
            if earlier := self._earlier:
                same_part = (earlier.source.sha256, earlier.source.crop) == (history.source.sha256, history.source.crop)
                # What was entered for one pass no longer holds for another part of the signal.
                of_pass = {"duration": earlier.duration, "distance": earlier.distance} if same_part else {}
                history = changed(history, name=earlier.name, repeats=earlier.repeats, **of_pass)
            self.accept()
            self.imported.emit(history, overview)
