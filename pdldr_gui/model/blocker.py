"""Why a study cannot be answered, and where that is cured."""

from dataclasses import dataclass

from pdldr_core.common.errors import InputError
from pdldr_core.study.description import Study


@dataclass(frozen=True)
class Blocker:
    """Something that must be cured before there is an answer.

    Attributes:
        text: What is wrong, and what to do about it.
        place: The key of the project file that cures it, as in a check: "specimens", "parameters.B".
        level: The load concerned, where the place is "lives".
        is_missing: Whether something has merely not been entered yet, which is no mistake.
    """

    text: str
    place: str
    level: float | None = None
    is_missing: bool = False


def blocker_from(error: InputError, otherwise: str) -> Blocker:
    """The error at its own place if that is a key of the project file, and else at the place `otherwise`.

    A key is left out of the text, since a button leads there. Any other place, such as a row, stays in it.
    """
    if error.place.partition(".")[0] in Study.__struct_fields__:
        return Blocker(error.message, error.place)
    return Blocker(f"{error.place}: {error.message}" if error.place else error.message, otherwise)
