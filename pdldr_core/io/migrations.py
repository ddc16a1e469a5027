"""The one place that knows about format versions."""

from collections.abc import Callable
from typing import Any

from pdldr_core.common.errors import InputError

FORMAT_VERSION = 2


def _from_version_1(document: dict[str, Any]) -> dict[str, Any]:
    """Version 2 adds `question` and `design.required_life`, whose defaults keep what version 1 meant.

    It also adds S-N models with a fatigue limit. Version 1 knew only the line, and keeps it.
    """
    if isinstance(curve := document.get("sn_curve", {}), dict):
        document = document | {"sn_curve": {"model": "line"} | curve}
    return document


# Entry n turns a document of version n into one of version n + 1.
MIGRATIONS: dict[int, Callable[[dict[str, Any]], dict[str, Any]]] = {1: _from_version_1}


def migrated(document: dict[str, Any]) -> dict[str, Any]:
    """The document in the current format, less its `format_version`."""
    version = document.get("format_version")
    if type(version) is not int or version < 1:
        raise InputError(f'format_version: It is missing or not a version. Write "format_version": {FORMAT_VERSION}.')
    if version > FORMAT_VERSION:
        raise InputError(
            f"format_version: A newer PDLDR saved this project (format {version}; this one reads up to "
            f"{FORMAT_VERSION}). Update PDLDR to open it."
        )
    for step in range(version, FORMAT_VERSION):
        document = MIGRATIONS[step](document)
    return {key: value for key, value in document.items() if key != "format_version"}
