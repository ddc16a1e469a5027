"""Keeps fits and results following the document: first a preview, then the answer, then the rest of the run."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from pdldr_core.analysis import analyse, analyse_curve_alone, preview, with_evidence
from pdldr_core.common.errors import InputError
from pdldr_core.common.progress import Monitor
from pdldr_core.curve.analysis import analyse_curve
from pdldr_core.curve.results import SNResults
from pdldr_core.io.project import Project
from pdldr_core.io.record import record_of, with_disagreement
from pdldr_core.monte_carlo.design import DesignPoint
from pdldr_core.results import Results
from pdldr_core.study.description import QuestionKind, Study
from pdldr_gui.background.runner import Runner
from pdldr_gui.model.blocker import Blocker, blocker_from
from pdldr_gui.model.document import Document
from pdldr_gui.model.fit import Fit, fit_study
from pdldr_gui.model.question import answered


def _warmed(results: Results) -> Results:
    """Work out now, off the window's thread, what the plots will ask for."""
    if results.two_level:
        knee = results.two_level.knee
        _ = knee.contours, knee.marginals, knee.median, knee.window
    return results


def _curve_or_lack(fit: Fit, monitor: Monitor) -> SNResults | str:
    """Beside another question, a study without a curve is no fault."""
    try:
        return analyse_curve(fit.study, monitor, fit.table)
    except InputError as error:
        return error.message


def _curve_blocker(study: Study, refusal: InputError) -> Blocker:
    """With the curve left to itself, all that can be lacking is tests."""
    if refusal.place or study.sn_curve.model != "auto" or study.sn_curve.endurance_limit:
        return blocker_from(refusal, "sn_curve")
    return replace(blocker_from(refusal, "specimens"), is_missing=True)


class Computation(QObject):
    """The fit and the results of the open study. `updated` tells of every change in them, or in being busy.

    Attributes:
        automatic: Whether an edit starts a run by itself. The fit always follows.
        fit: The latest fit, which may be from before the last edit.
        results: The latest results, which may be stale or a preview; see `current`.
    """

    updated = Signal()

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self.automatic = True
        self.fit: Fit | None = None
        self.results: Results | None = None
        self._refusal: InputError | None = None
        # The full run adds its design point here, from the worker. Each run gets a new list.
        self._announced: list[DesignPoint] = []
        self._is_announced = False
        self._curve_beside: SNResults | str | None = None
        self._curve_wanted = False
        self.runner = Runner(self)
        self._run_wanted = False
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._start)
        self.runner.refused_with.connect(self._refused)
        self.runner.busy_changed.connect(self.updated)
        self.runner.progressed.connect(self._look_for_announcement)
        document.replaced.connect(self._forget)
        document.analysed_changed.connect(self._edited)

    @property
    def study(self) -> Study:
        """The study as it now stands."""
        return self._document.study

    @property
    def question(self) -> QuestionKind:
        """The question that it asks."""
        return self._document.question

    @property
    def blocker(self) -> Blocker | None:
        """What keeps the study's question from being answered, if anything."""
        fit = self.current_fit
        if fit and (blocker := fit.blocker_of(fit.question)):
            return blocker
        if self._refusal is None:
            return None
        if self.question == "sn-curve":
            return _curve_blocker(self.study, self._refusal)
        # A study that leaves its question open also runs what does not answer it, and that may be what failed.
        known = [fit.program_blocker, fit.two_level_blocker] if fit and not self._refusal.place else []
        return next(filter(None, known), None) or blocker_from(self._refusal, "specimens")

    @property
    def busy(self) -> bool:
        """Whether a fit or a run is under way, or about to start."""
        return self.runner.busy or self._timer.isActive()

    @property
    def stale(self) -> bool:
        """Whether the results are from before the last edit."""
        return self.results is not None and self.results.study is not self._document.analysed

    @property
    def current(self) -> Results | None:
        """The results of a full run of the study as it now stands: the only ones to save or export."""
        return self.results if self.results and not self.stale and not self.results.is_preview else None

    @property
    def announced(self) -> DesignPoint | None:
        """The final design point of the study as it stands, while the preview stands in for the rest of the run."""
        is_previewed = self.results is not None and self.results.is_preview and not self.stale
        return self._announced[0] if self._announced and is_previewed else None

    @property
    def current_fit(self) -> Fit | None:
        """The fit, if it is of the study as it now stands."""
        return self.fit if self.fit and self.fit.study is self._document.analysed else None

    @property
    def curve(self) -> SNResults | None:
        """The latest S-N results, which may be stale. Under another question, `gather_curve` asks for them."""
        if self.question == "sn-curve":
            return self.results.curve if self.results else None
        return None if isinstance(self._curve_beside, str) else self._curve_beside

    @property
    def why_no_curve(self) -> str:
        """Why there are no S-N results to be had; empty if there are, or if that is not known yet."""
        if self.question == "sn-curve":
            return self.blocker.text if self.blocker else ""
        return self._curve_beside if isinstance(self._curve_beside, str) else ""

    def project(self) -> Project:
        """What to save: the study, with a record of its results where they are known."""
        study, opened = self._document.study, self._document.opened
        if self.current:
            return Project(study, record_of(self.current))
        return opened if opened.study is study else Project(study)

    def run(self) -> None:
        """Fit and run now, whether or not runs are automatic."""
        self._run_wanted = True
        self._start()

    def gather_evidence(self) -> None:
        """Add the slow checks to the current results, unless the user has stopped the run."""
        if (results := self.current) and not results.evidence and self._run_wanted and not self.busy:
            # Once per run, so that a failure cannot repeat without end.
            self._run_wanted = False
            self.runner.start(lambda monitor: with_evidence(results, monitor), self._finished)

    def gather_curve(self) -> None:
        """Work out the curve beside another question's answer, once per fit, unless the user has stopped the run."""
        if (fit := self.current_fit) and self._curve_wanted and not self.busy and fit.question != "sn-curve":
            self._curve_wanted = False
            self.runner.start(partial(_curve_or_lack, fit), self._curve_gathered)

    def stop(self) -> None:
        """Give up the work under way. Earlier results stay."""
        self._run_wanted = self._curve_wanted = False
        self._timer.stop()
        self.runner.stop()
        self.updated.emit()

    def _forget(self) -> None:
        self.fit = self.results = self._curve_beside = None

    def _edited(self) -> None:
        self._refusal, self._run_wanted, self._announced = None, self.automatic, []
        if self.results and answered(self.results) != self.question:
            # The answer to another question must not stand in for this one, not even as stale.
            self.results = self._curve_beside = None
        # Edits made in one turn of the event loop share a run.
        self._timer.start(0)
        self.runner.stop()
        self.updated.emit()

    def _start(self) -> None:
        self._timer.stop()
        study, self._refusal = self._document.analysed, None
        self.runner.start(partial(fit_study, study, self.fit), self._fitted, draw_first=self.fit is None)

    def _fitted(self, fit: Fit) -> None:
        self.fit, self._curve_wanted, opened = fit, True, self._document.opened
        if self._run_wanted and fit.question == "sn-curve":
            self.runner.start(
                lambda monitor: with_disagreement(analyse_curve_alone(fit.study, monitor, fit.table), opened),
                self._finished,
                draw_first=True,
            )
        elif self._run_wanted:
            self.runner.start(
                lambda monitor: _warmed(preview(fit.study, monitor.part(0, 0.05), fit.table)),
                partial(self._previewed, fit),
                draw_first=self.results is None,
            )

    def _previewed(self, fit: Fit, results: Results) -> None:
        if self.current is None:
            self.results = results
        study, opened = results.study, self._document.opened

        announced: list[DesignPoint] = []
        self._announced, self._is_announced = announced, False

        def job(monitor: Monitor) -> Results:
            full = analyse(
                study, monitor.part(0.05, 1), table=fit.table, announce=announced.append, bands="chosen rule"
            )
            return _warmed(with_disagreement(full, opened))

        self.runner.start(job, self._finished, draw_first=True)

    def _look_for_announcement(self) -> None:
        if self._announced and not self._is_announced:
            self._is_announced = True
            self.updated.emit()

    def _finished(self, results: Results) -> None:
        self.results = results

    def _curve_gathered(self, outcome: SNResults | str) -> None:
        self._curve_beside = outcome

    def _refused(self, error: InputError) -> None:
        self._refusal = error
