"""The study's series overlaid, and two of them compared."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from pdldr_core.common.progress import Monitor
from pdldr_core.series.overview import MOST_OVERLAID, SeriesOverview, compare_series
from pdldr_core.study.description import Study
from pdldr_core.wording.series import factor_table, how_compared, series_remarks, series_table, series_verdict
from pdldr_gui.background.runner import Runner
from pdldr_gui.figures.model import Figure
from pdldr_gui.figures.series import series_figure
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.model.series_edits import with_choice
from pdldr_gui.pages.base import Page
from pdldr_gui.tables.text_table import TextTableView
from pdldr_gui.widgets.check_boxes import CheckDelegate
from pdldr_gui.widgets.form import Tabs, column, field_row, panel, row
from pdldr_gui.widgets.labels import Text, tip
from pdldr_gui.widgets.series_choice import NameChoice

_TOO_FEW = "There is nothing to compare until two series have usable tests."
_SIDE_CHARACTERS = 38


def _compare(study: Study, monitor: Monitor) -> tuple[SeriesOverview, Figure] | None:
    overview = compare_series(study, monitor)
    return (overview, series_figure(overview)) if overview else None


class SeriesPage(Page):
    """Has a worker of its own, since fitting every series is needed nowhere else in the window."""

    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__(document, computation)
        self.overview: SeriesOverview | None = None
        self.runner = Runner(self)
        self.runner.refused.connect(self._show_nothing)
        self.compared = NameChoice("The series whose life is given as a factor.")
        self.baseline = NameChoice("The series whose life counts as 1.")
        self.compared.chosen.connect(partial(self._pick, "compared"))
        self.baseline.chosen.connect(partial(self._pick, "baseline"))
        self.verdict, self.remarks, self._how = Text(role="headline"), Text(role="small"), Text(role="small")
        self.overlaid = QListWidget()
        self.overlaid.setAccessibleName("Series to overlay")
        self.overlaid.setItemDelegate(CheckDelegate(self.overlaid))
        self.overlaid.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.overlaid.itemChanged.connect(self._overlay)
        self.factors, self.table = TextTableView("Life factor at each load"), TextTableView("All series")
        self.plot, self.tabs = self.figure_view(), Tabs()
        side = panel(column(Text(f"Tick up to {MOST_OVERLAID} to overlay", "small"), (self.overlaid, 1), self.factors))
        side.setFixedWidth(_SIDE_CHARACTERS * self.fontMetrics().horizontalAdvance("0"))
        self.tabs.add("Overlay", row(side, (self.plot, 1)))
        self.tabs.add("All series", column((self.table, 1), self._how))
        choices = field_row(("&Compare", self.compared, 30), ("&with", self.baseline, 30))
        self.setLayout(column(choices, self.verdict, self.remarks, (self.tabs, 1)))
        self.setFocusProxy(self.compared)
        document.replaced.connect(lambda: self._show_nothing("Working…"))
        self._show_nothing("Working…")

    def is_current(self) -> bool:
        """Whether the overlay is of the study as it stands."""
        return self.overview is not None and self.overview.study == self.document.analysed

    def refresh(self) -> None:
        """Compare again after any edit. Until that is done, the earlier findings are greyed."""
        if self.outdated("all", self.document.openings, study := self.document.analysed):
            self._enable_findings(False)
            self.runner.start(partial(_compare, study), self._show, draw_first=True)

    def _enable_findings(self, enabled: bool) -> None:
        for widget in (self.verdict, self.remarks, self.factors, self.table):
            widget.setEnabled(enabled)

    def _show_nothing(self, reason: str) -> None:
        self.overview = None
        self.plot.show_figure(None, reason)
        self.overlaid.clear()
        for text in (self.verdict, self.remarks, self._how):
            text.setText("")
        for table in (self.factors, self.table):
            table.show_table([[]])
        self.factors.hide()

    def _show(self, outcome: tuple[SeriesOverview, Figure] | None) -> None:
        if outcome is None:
            self._show_nothing(_TOO_FEW)
            return
        overview, figure = outcome
        self.overview = overview
        for choice, name in ((self.compared, overview.compared), (self.baseline, overview.baseline)):
            choice.set_options({name: name for name in overview.series})
            choice.show_value(name)
        self.verdict.setText(series_verdict(overview))
        self.remarks.setText(" ".join(series_remarks(overview)))
        self.factors.show_table([line[:3] for line in factor_table(overview)])
        self.factors.fit_height(most_rows=4)
        self.table.show_table(series_table(overview))
        self._how.setText(how_compared(overview))
        self.plot.show_figure(figure)
        self._show_ticks(overview)
        self._enable_findings(True)

    def _show_ticks(self, overview: SeriesOverview) -> None:
        """The two in focus are always drawn, and no more can be ticked once the colours run out."""
        names, drawn = list(overview.series), overview.overlaid
        self.overlaid.blockSignals(True)
        if names != [item.text() for item in self._items()]:
            self.overlaid.clear()
            self.overlaid.addItems(names)
        for name, item in zip(names, self._items(), strict=True):
            is_free = name in drawn[2:] or (name not in drawn and len(drawn) < MOST_OVERLAID)
            item.setFlags(
                Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsUserCheckable if is_free else Qt.ItemFlag.NoItemFlags
            )
            item.setCheckState(Qt.CheckState.Checked if name in drawn else Qt.CheckState.Unchecked)
            item.setToolTip(tip(name))
        self.overlaid.blockSignals(False)

    def _items(self) -> list[QListWidgetItem]:
        return [self.overlaid.item(index) for index in range(self.overlaid.count())]

    def _pick(self, role: str, name: str) -> None:
        """Picking the series that has the other role swaps the two."""
        if self.overview:
            pair = {"baseline": self.overview.baseline, "compared": self.overview.compared}
            pair = {key: name if key == role else pair[role] if old == name else old for key, old in pair.items()}
            self.document.edit("Compare other series", with_choice(self.document.study, **pair))

    def _overlay(self) -> None:
        if self.overview:
            ticked = [item.text() for item in self._items() if item.checkState() == Qt.CheckState.Checked]
            # Those drawn already come first, and so keep their colours.
            drawn = self.overview.overlaid
            further = tuple(name for name in dict.fromkeys(drawn + ticked) if name in ticked and name not in drawn[:2])
            self.document.set("series.overlaid", further, "Overlay series")
