"""Studies built in Python, brought to the types that a project file would give."""

from collections.abc import Iterable
from typing import Any

import msgspec
import numpy as np

from pdldr_core.common.errors import InputError
from pdldr_core.study.description import Study

SETTINGS = (
    "question",
    "load",
    "mean_stress",
    "lives",
    "parameters",
    "sequence",
    "design",
    "sn_curve",
    "program",
    "simulation",
    "series",
    "level_groups",
)


def study_of(document: dict[str, Any], strict: bool = True) -> Study:
    """The study that a project's JSON describes. Raises InputError with the place of a value that does not fit."""
    try:
        return msgspec.convert(document, Study, strict=strict)
    except msgspec.ValidationError as error:
        problem, _, place = str(error).partition(" - at `$")
        place = place.strip(".`") or "top level"
        raise InputError(f"{problem}.", "Correct it; docs/file-formats.md lists the keys.", place=place) from None


def normalised(study: Study, fields: Iterable[str] = Study.__struct_fields__) -> Study:
    """Lists and arrays in these `fields` become tuples, NumPy's numbers plain ones; a misspelt choice is refused."""
    document = {name: msgspec.to_builtins(getattr(study, name), enc_hook=_plain) for name in fields}
    converted = study_of(document, strict=False)
    # A list of specimens could change after the run, and with it the study that the results name.
    parts = {"specimens": tuple(study.specimens)} | {name: getattr(converted, name) for name in document}
    return msgspec.structs.replace(study, **parts)


def _plain(value: object) -> object:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    return list(value) if isinstance(value, Iterable) else str(value)
