"""The preview of a table: what was understood and assumed, with every guess open to correction."""

from dataclasses import replace
from typing import Any, Literal

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from pdldr_core.common.formatting import plural
from pdldr_core.common.progress import Monitor
from pdldr_core.fitting.hidden_runouts import hidden_runout_warnings
from pdldr_core.fitting.observations import tabulate
from pdldr_core.io.reader import interpret, load_sheets
from pdldr_core.io.reader.model import Layout, Reading, ReadOptions, Role, Sheet, cell_text
from pdldr_core.io.reader.text import SEPARATORS
from pdldr_core.study.description import Study
from pdldr_gui.background.runner import Runner
from pdldr_gui.project_files.series_question import SeriesQuestion
from pdldr_gui.project_files.unit_question import UnitQuestion
from pdldr_gui.tables.columns import Schema
from pdldr_gui.tables.specimens import SPECIMENS
from pdldr_gui.tables.text_table import TextTableView, compact
from pdldr_gui.widgets.check_boxes import CheckBox
from pdldr_gui.widgets.fields import Choice
from pdldr_gui.widgets.form import column, field_row, row
from pdldr_gui.widgets.labels import Remarks, Text

# How a table comes into a study that has rows already, with the label and the tooltip of its button for specimens.
Way = Literal["series", "study", "add", "replace"]
_WAYS: dict[Way, tuple[str, str]] = {
    "series": ("&New series", "Keep these specimens apart from the study's, to analyse or compare."),
    "study": ("Ne&w study", "Close the open study, and start one with these specimens."),
    "add": ("&Merge", "Add these specimens to the study's, as more tests of the same kind."),
    "replace": ("Rep&lace", "Remove all the study's specimens, and keep its settings."),
}
_SHOWN_ROWS, _SHOWN_COLUMNS = 200, 60
_WIDEST_UNDERSTOOD = 640
_SIZE, _WINDOW_FRAME = QSize(1120, 620), QSize(4, 36)
_DETECT: dict[Any, str] = {None: "Detect"}
_OPTIONS: dict[str, tuple[str, dict[Any, str]]] = {
    "encoding": (
        "&Encoding",
        {
            name: name
            for name in ("utf-8", "cp1252", "utf-16", "mac_roman", "cp850", "cp1250", "cp1251", "shift_jis", "gbk")
        },
    ),
    "separator": ("&Separator", dict(SEPARATORS)),
    "decimal": ("&Decimal mark", {".": "point", ",": "comma"}),
    "cycles_factor": ("&Counts are", {1.0: "cycles", 0.5: "reversals", 1e3: "thousands", 1e6: "millions"}),
    "runout_flag": ("&Run-out flag", {"0": "0", "1": "1"}),
}


def _read(content: bytes, options: ReadOptions, monitor: Monitor) -> tuple[Reading, list[str]]:
    reading = interpret(load_sheets(content, options, monitor), options, monitor)
    return reading, hidden_runout_warnings(tabulate(Study(specimens=reading.specimens), monitor).usable)


def _sheet_label(sheet: Sheet) -> str:
    return f"{sheet.name}: {sheet.title[:30]}" if sheet.title and sheet.name != sheet.tab else sheet.name


class ImportDialog(QDialog):
    """Emits `imported(reading, series, way)`, with the `SeriesChoice` that was made and the `Way` of the button."""

    imported = Signal(object, object, str)

    def __init__(
        self, schema: Schema, name: str, content: bytes, can_add: bool, study_unit: str, parent: QWidget
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {name}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._schema = schema
        self._content, self._options = content, ReadOptions()
        self.reading: Reading | None = None
        self._warnings: list[str] = []
        self.runner = Runner(self)
        self.runner.refused.connect(self._refuse)
        self.finished.connect(self.runner.shut_down)
        self.choices = {key: self._choice(key, options) for key, (_, options) in _OPTIONS.items()}
        self.sheet, self.use_sheet = Choice({"": ""}, "The sheet shown below."), CheckBox("Read &this sheet")
        self.sheet.chosen.connect(self._show_sheet)
        self.use_sheet.clicked.connect(self._tick_sheet)
        self.source, self.understood = QTableWidget(), TextTableView("As understood")
        self.source.setAccessibleName("The file's columns")
        self.source.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.source.setTabKeyNavigation(False)
        compact(self.source)
        self.roles: list[Choice] = []
        self.total, self.problem, self.notes = Text(role="strong"), Text(role="error"), Remarks("Assumptions", lines=7)
        self.flip = CheckBox("Fli&p which flag means a run-out")
        self.flip.clicked.connect(self._flip)
        self.skip_hidden = CheckBox("Skip &hidden rows")
        self.skip_hidden.clicked.connect(lambda skip: self._change(hidden_rows="skip" if skip else "read"))
        self.one_table = CheckBox("Read as &one table")
        self.one_table.setToolTip("Do not cut a sheet into several tables.")
        self.one_table.clicked.connect(lambda whole: self._change(one_table=whole))
        self.unit = UnitQuestion(study_unit)
        self.unit.answered.connect(self._show_understood)
        self.series = SeriesQuestion()
        options = field_row(*((label, self.choices[key], 0) for key, (label, _) in _OPTIONS.items()))
        switches = row(self.flip, self.skip_hidden, self.one_table, None)
        last_row = row(None, self._buttons(can_add))
        tables = (self._tables(), 1)
        self.setLayout(column(options, switches, tables, self.problem, self.notes, self.unit, self.series, last_row))
        self.resize(_SIZE.boundedTo(self.screen().availableSize() - _WINDOW_FRAME))
        for widget in (self.sheet, self.use_sheet, self.flip, self.skip_hidden, self.one_table):
            widget.hide()
        self._change()

    def _buttons(self, can_add: bool) -> QDialogButtonBox:
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        noun = self._schema.noun
        if not can_add:
            offered: dict[Way, tuple[str, str]] = {"replace": ("&Import", "")}
        elif self._schema is SPECIMENS:
            offered = _WAYS
        else:
            offered = {"add": (f"&Add to the {noun}s", ""), "replace": (f"Rep&lace the {noun}s", "")}
        self.ways: dict[Way, QPushButton] = {}
        for way, (label, explanation) in offered.items():
            self.ways[way] = button = buttons.addButton(label, QDialogButtonBox.ButtonRole.ActionRole)
            button.setToolTip(explanation)
            button.clicked.connect(lambda _=False, way=way: self._finish(way))
        self.import_button, self.add_button = self.ways["replace"], self.ways.get("add")
        # Enter takes the choice that removes nothing, and mixes no specimens.
        self._default = next(iter(self.ways.values()))
        self._default.setDefault(True)
        # Cancel has the focus while the table is read, and must not take Enter over for that.
        buttons.button(QDialogButtonBox.StandardButton.Cancel).setAutoDefault(False)
        buttons.rejected.connect(self.reject)
        return buttons

    def _tables(self) -> QGridLayout:
        """Side by side, with their rows at the same heights."""
        title = Text("In the file: choose what each column means", "strong")
        grid = QGridLayout()
        grid.addLayout(row((title, 1), self.sheet, self.use_sheet), 0, 0)
        grid.addWidget(self.total, 0, 1)
        for place, (table, stretch) in enumerate(((self.source, 6), (self.understood, 5))):
            grid.addWidget(table, 1, place)
            grid.setColumnStretch(place, stretch)
        grid.setRowStretch(1, 1)
        return grid

    def _choice(self, key: str, options: dict[Any, str]) -> Choice:
        choice = Choice(_DETECT | options, "Overrules what was detected.")
        choice.chosen.connect(lambda value: self._change(**{key: value}))
        return choice

    def _change(self, **changes: Any) -> None:
        if changes.keys() & {"separator", "encoding", "one_table"}:
            # The columns and the tables differ from those that the choices were about.
            changes |= {"roles": {}, "sheets": None}
        self._options = options = replace(self._options, **changes)
        self.total.setText("Reading…")
        self._allow(False)
        content = self._content
        self.runner.start(lambda monitor: _read(content, options, monitor), self._show, draw_first=True)

    def _allow(self, allowed: bool) -> None:
        for button in self.ways.values():
            button.setEnabled(allowed)

    def _refuse(self, message: str) -> None:
        self.total.setText("Nothing can be imported yet")
        self.problem.setText(message)
        self.understood.show_table([[]])

    def _show(self, outcome: tuple[Reading, list[str]]) -> None:
        reading, warnings = outcome
        self._warnings = warnings if self._schema is SPECIMENS else []
        first_time, self.reading, notes = self.reading is None, reading, reading.notes
        sheets = [layout.sheet for layout in reading.layouts]
        shown = self.sheet.value()
        self.sheet.set_options({sheet.name: _sheet_label(sheet) for sheet in sheets} or {"": ""})
        is_cut = any(sheet.name != sheet.tab for sheet in sheets)
        self.use_sheet.setText("Read &this table" if is_cut else "Read &this sheet")
        self.one_table.setVisible(is_cut or self._options.one_table)
        self.skip_hidden.setVisible(notes.has_hidden_rows)
        if reading.sheets and (first_time or all(sheet.name != shown for sheet in sheets)):
            self.sheet.show_value(reading.sheets[0])
        for widget in (self.sheet, self.use_sheet):
            widget.setVisible(len(reading.layouts) > 1)
        self._show_sheet()
        self.flip.setVisible(notes.flag is not None)
        if notes.flag:
            self.choices["runout_flag"].set_options(_DETECT | {flag: flag or "empty" for flag in sorted(notes.flag)})
        self.choices["runout_flag"].show_value(self._options.runout_flag)
        self.unit.follow(reading)
        if self._schema is SPECIMENS:
            self.series.follow(reading)
        self._show_understood()
        if reading.refusal:
            self._refuse(reading.refusal)
            return
        bad = notes.bad_cells
        self.problem.setText(
            f"{plural(len(bad), 'bad cell')} will be marked in the table. First, {bad[0]}" if bad else ""
        )
        self._allow(True)
        if first_time:
            next_stop = self._default if self.series.isHidden() else self.series.choice
            (next_stop if reading.load.unit else self.unit.field).setFocus()

    def _show_understood(self) -> None:
        """The assumptions and the rows, under the unit that was answered."""
        if self.reading is None:
            return
        reading = self.unit.applied_to(self.reading)
        doubts = [f"⚠ {text}" for text in reading.notes.doubts + self._warnings]
        self.notes.setPlainText("\n".join(doubts + reading.notes.assumed))
        if not reading.refusal:
            self._show_rows(reading)

    def _show_rows(self, reading: Reading) -> None:
        # The reader gives blocks as specimens too.
        columns = SPECIMENS.columns[: 6 if self._schema is SPECIMENS else 2]
        if any(row.ratio is not None for row in reading.specimens[:_SHOWN_ROWS]):
            columns = (*columns, *(column for column in SPECIMENS.columns if column.field == "ratio"))
        if not self.series.isHidden():
            columns = (*(column for column in SPECIMENS.columns if column.field == "series"), *columns)
        runouts = (
            f", {plural(sum(row.runout for row in reading.specimens), 'run-out')}" if self._schema is SPECIMENS else ""
        )
        self.total.setText(f"As understood: {plural(len(reading.specimens), self._schema.noun)}{runouts}")
        rows = [
            [column.show(getattr(row, column.field)) for column in columns] for row in reading.specimens[:_SHOWN_ROWS]
        ]
        self.understood.show_table([[column.one_line(reading.load) for column in columns], *rows])
        header = self.understood.horizontalHeader()
        # The file's table has the row of choices under its header.
        header.setFixedHeight(self.source.horizontalHeader().sizeHint().height() + self.source.rowHeight(0))
        beside = 2 * self.understood.frameWidth() + self.understood.verticalScrollBar().sizeHint().width()
        self.understood.setMinimumWidth(min(header.length() + beside, _WIDEST_UNDERSTOOD))

    def _layout(self) -> Layout | None:
        layouts = self.reading.layouts if self.reading else []
        return next((layout for layout in layouts if layout.sheet.name == self.sheet.value()), None)

    def _show_sheet(self) -> None:
        if self.reading is None or (layout := self._layout()) is None:
            return
        self.use_sheet.setChecked(layout.sheet.name in self.reading.sheets)
        rows, width = layout.rows[:_SHOWN_ROWS], min(len(layout.roles), _SHOWN_COLUMNS)
        self.source.setRowCount(len(rows) + 1)
        self.source.setColumnCount(width)
        self.source.setHorizontalHeaderLabels(
            [header[:60] or str(i + 1) for i, header in enumerate(layout.headers[:width])]
        )
        self.source.setVerticalHeaderLabels(
            ["", *(f"{line.number} (hidden)" if line.hidden else str(line.number) for line in rows)]
        )
        del self.roles[width:]
        for index in range(width):
            if index == len(self.roles):
                self.roles.append(Choice({role: role.value for role in Role}, "What this column holds."))
                self.roles[index].chosen.connect(lambda role, index=index: self._assign(index, role))
                self.source.setCellWidget(0, index, self.roles[index])
            self.roles[index].show_value(layout.roles[index])
            for place, line in enumerate(rows, 1):
                self.source.setItem(place, index, QTableWidgetItem(cell_text(line[index])[:100]))
            texts = self.roles[index].currentText(), layout.headers[index][:30]
            self.source.setColumnWidth(
                index, max(90, *(self.fontMetrics().horizontalAdvance(text) + 36 for text in texts))
            )

    def _assign(self, index: int, role: Role) -> None:
        """Passes on only what was changed, since a choice waives the reader's guards for its column."""
        if (layout := self._layout()) and (role is not layout.roles[index] or self.runner.busy):
            self._change(roles={**self._options.roles, (layout.sheet.name, index): role})

    def _tick_sheet(self, ticked: bool) -> None:
        if self.reading:
            others = tuple(name for name in self.reading.sheets if name != self.sheet.value())
            self._change(sheets=(*others, self.sheet.value()) if ticked else others)

    def _flip(self) -> None:
        if self.reading and self.reading.notes.flag:
            self._change(runout_flag=self.reading.notes.flag[1])

    def _finish(self, way: Way) -> None:
        if self.reading is not None and self.unit.insist() and self.series.insist():
            reading, series = self.unit.applied_to(self.reading), self.series.answer
            self.accept()
            self.imported.emit(reading, series, way)
