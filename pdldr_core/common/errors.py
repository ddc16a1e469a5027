"""The two ways in which a run ends without a result."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Input that cannot be used. Its text is "place: problem cure file_hint", less the parts that it lacks.

    Attributes:
        problem: What is wrong. It includes the cure where one sentence says both.
        cure: What to do about it.
        place: The file, row or key of the project file that is at fault, the outermost first.
        file_hint: How to write the value in a file or a flag, where the window takes it in another form.
    """

    def __init__(self, problem: str = "", cure: str = "", *, place: str = "", file_hint: str = "") -> None:
        self.problem, self.cure, self.place, self.file_hint = problem, cure, place, file_hint
        super().__init__(" ".join(filter(None, [f"{place}:" if place else "", problem, cure, file_hint])))

    @property
    def message(self) -> str:
        """The problem and its cure, for a field of the window that stands for the place itself."""
        return f"{self.problem} {self.cure}".strip()


class Cancelled(Exception):
    """The run was stopped on request."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put the file, row or field in front of the place of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        places = f"{place}: {error.place}" if error.place else str(place)
        raise InputError(error.problem, error.cure, place=places, file_hint=error.file_hint) from None
