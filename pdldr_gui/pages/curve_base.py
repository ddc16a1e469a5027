"""What the pages of the S-N curve share."""

from pdldr_core.curve.results import SNResults
from pdldr_gui.pages.base import Page


class CurveResultsPage(Page):
    """Shows `computation.curve`, and keeps showing it while an edit's own is worked out."""

    def is_current(self) -> bool:
        """Whether the curve in sight is that of the study as it stands."""
        curve = self.computation.curve
        return curve is not None and curve.study is self.document.analysed

    @property
    def results(self) -> SNResults | None:
        """The latest, unless the study as it stands has none."""
        return None if self.computation.why_no_curve else self.computation.curve

    def why_no_results(self) -> str:
        """What to say in place of a figure."""
        waiting = "Working…" if self.computation.busy else "Press Run to fit the curve."
        return self.computation.why_no_curve or waiting

    def staleness(self) -> str:
        """Why what is in sight cannot be relied on yet; empty if it can."""
        if self.results is None or self.is_current():
            return ""
        return f"From before the last edit. {'Updating…' if self.computation.busy else 'Press Run.'}"
