"""What the report of one question must supply."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from pdldr_core.common.progress import Monitor
from pdldr_core.results import Results
from pdldr_core.study.description import Appendix
from pdldr_gui.export.report.draft import Draft
from pdldr_gui.figures.model import Figure

DESIGN_LIFE = (
    "The tests leave many sets of these parameters possible. In each there is a life that the share R of the parts "
    "reach. The design life is reached in the share C of the sets, and the best estimate in half of them."
)


class QuestionReport(ABC):
    """Writes one question's parts into the `draft`. Outside the appendices, there is only the answer's own method."""

    def __init__(self, draft: Draft, results: Results, monitor: Monitor) -> None:
        self.draft, self.results, self.study, self.monitor = draft, results, results.study, monitor

    @abstractmethod
    def answer_figure(self) -> Figure | None:
        """The one figure of page 1."""

    def loading(self) -> None:  # noqa: B027
        """Add to the data whatever is known of the loading beyond the question's own words."""

    @abstractmethod
    def model(self) -> None:
        """The model behind the answer: its equations, its parameters and its fit."""

    @abstractmethod
    def findings(self) -> None:
        """The results in detail."""

    @abstractmethod
    def appendices(self) -> dict[Appendix, Callable[[], None]]:
        """What writes each appendix that is particular to the question."""
