"""The bar of fields that holds a study's question. What it shows is saved, undone and reported."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSizePolicy, QVBoxLayout, QWidget

from pdldr_core.rules import RULES
from pdldr_core.study.description import Study
from pdldr_core.study.service import check_service
from pdldr_core.study.validation import check_design, check_question, check_sequence, check_simulation
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.model.fit import Fit
from pdldr_gui.support import theme
from pdldr_gui.widgets.cards import IconButton
from pdldr_gui.widgets.fields import PERCENT, SEED, WHOLE, Field
from pdldr_gui.widgets.form import Binder, column, label_for, row
from pdldr_gui.widgets.labels import tip
from pdldr_gui.widgets.unfinished import Foldaway, drop_unfinished

# A caption, its widget, and the least width of that in characters.
Entry = tuple[str, QWidget, int]

_SAMPLERS = {"sobol": "Sobol'", "random": "Plain random"}
_CONFIDENCE = "How sure the design life is, given that only so many specimens were tested."
_NO_CONFIDENCE = "No life here comes from specimens, so the design life has no confidence."
# The field that stands for a whole part of the study.
_FIRST_FIELDS = {"sequence": "sequence.first", "design": "design.reliability", "simulation": "simulation.samples"}


def _check(study: Study) -> None:
    check_question(study.question)
    check_sequence(study.sequence)
    check_design(study.design)
    check_simulation(study.simulation)
    check_service(study.program)


class QuestionBar(Foldaway):
    """The fields that all questions share. Each question's own bar adds its fields, and calls `arrange`."""

    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__()
        self.document, self.computation, self.bind = document, computation, Binder(document, self, _check)
        self.reliability = self.bind.field(
            "design.reliability", PERCENT, "The share of all parts that must reach the design life."
        )
        self.confidence = self.bind.field("design.confidence", PERCENT, _CONFIDENCE)
        self.rule = self.bind.choice(
            "question.rule",
            {key: rule.label for key, rule in RULES.items()},
            "The damage rule that gives the answer, on the screen and in the report.",
        )
        self.advanced_button, self.advanced = IconButton("&Advanced", "advanced"), Foldaway()
        self.advanced_button.setCheckable(True)
        self.advanced_button.setToolTip(tip("Shows the settings that seldom need changing."))
        self.advanced_button.toggled.connect(self._show_advanced)
        self.advanced.wanted.connect(lambda: self.advanced_button.setChecked(True))
        self.captions: dict[QWidget, QLabel] = {}
        self._errors = QVBoxLayout()
        computation.updated.connect(self._follow_if_visible)

    def design_entries(self) -> list[Entry]:
        """The reliability, the confidence and the rule."""
        return [
            ("Reliabili&ty (%)", self.reliability, 6),
            ("&Confidence (%)", self.confidence, 6),
            ("Damage r&ule", self.rule, 13),
        ]

    def simulation_entries(self) -> list[Entry]:
        """The band and the Monte Carlo settings."""
        bind = self.bind
        sampler = bind.choice("simulation.sampler", _SAMPLERS, "Scrambled Sobol' points converge faster.")
        return [
            ("&Band (%)", bind.field("simulation.band", PERCENT, "The share of parts that the band holds."), 6),
            ("Sa&mples", bind.field("simulation.samples", WHOLE, "More Monte Carlo draws lower the error."), 11),
            ("See&d", bind.field("simulation.seed", SEED, "The same seed gives the same results."), 6),
            ("Samplin&g", sampler, 15),
        ]

    def arrange(self, question: list[Entry], advanced: list[Entry]) -> None:
        """Lay out the fields that are always in sight, and below them those under "Advanced"."""
        top = self._captioned(question)
        top.addWidget(self.advanced_button, 0, Qt.AlignmentFlag.AlignBottom)
        self.advanced.setLayout(self._captioned(advanced))
        layout = column(top, self.advanced, self._errors)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(theme.TIGHT)
        self.setLayout(layout)
        self.advanced.hide()
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        chain = [entry[1] for entry in question] + [self.advanced_button] + [entry[1] for entry in advanced]
        for index in range(1, len(chain)):
            QWidget.setTabOrder(chain[index - 1], chain[index])

    def _captioned(self, entries: list[Entry]) -> QHBoxLayout:
        layout = row()
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(theme.GAP)
        for text, widget, characters in entries:
            if not text:
                layout.addWidget(widget, 0, Qt.AlignmentFlag.AlignBottom)
                continue
            self.captions[widget] = caption = label_for(text, widget)
            caption.setFont(theme.scaled(caption.font(), theme.SMALL))
            caption.setForegroundRole(theme.QUIET)
            digit = widget.fontMetrics().horizontalAdvance("0")
            # A long unit in a caption must not push the bar off a small screen.
            caption.setMaximumWidth(max(caption.sizeHint().width(), 16 * digit))
            widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            widget.setMinimumWidth(characters * digit + theme.MARGIN)
            cell = column(caption, widget)
            cell.setSpacing(1)
            layout.addLayout(cell, characters)
            if isinstance(widget, Field):
                # A field is too narrow for a sentence, so its error goes below the whole bar.
                self._errors.addWidget(widget.error)
        return layout

    def follow(self, fit: Fit) -> None:
        """Show the values that were chosen by default, and which fields count, for this fit."""
        raise NotImplementedError

    def allow_confidence(self, fit: Fit, levels: list[float]) -> None:
        """The confidence counts only if the life at one of these loads comes from specimens, or may yet."""
        counts = not (fit.lives and levels) or any(map(fit.lives.is_from_specimens, levels))
        self.confidence.setEnabled(counts)
        self.explain(self.confidence, _CONFIDENCE if counts else _NO_CONFIDENCE)

    def explain(self, widget: QWidget, text: str) -> None:
        """Change the tooltip of a field and of its caption."""
        for part in (widget, self.captions[widget]):
            part.setToolTip(tip(text))

    def show_place(self, place: str) -> None:
        """Put the focus in the field for this key of the project file, unfolding "Advanced" if it is there."""
        widget = self.findChild(QWidget, _FIRST_FIELDS.get(place, place)) or self.reliability
        if self.advanced.isAncestorOf(widget):
            self.advanced_button.setChecked(True)
        widget.setFocus()
        if isinstance(widget, Field):
            widget.edit.selectAll()

    def showEvent(self, event: QShowEvent) -> None:
        """Catch up with what changed while the bar was out of sight."""
        self._follow_if_visible()

    def _follow_if_visible(self) -> None:
        if self.isVisible() and (fit := self.computation.current_fit):
            self.follow(fit)

    def _show_advanced(self, wanted: bool) -> None:
        if not wanted:
            drop_unfinished(self.advanced)
        self.advanced.setVisible(wanted)
