"""Edits of a study's series: choosing one, and taking in an imported table's."""

from collections.abc import Iterable
from itertools import count
from typing import Any

from msgspec.structs import replace

from pdldr_core.study.description import Study
from pdldr_core.study.series import UNNAMED, quoted, series_of, series_sizes
from pdldr_core.study.specimens import Specimen
from pdldr_gui.model.edits import with_imported_specimens


def with_choice(study: Study, **fields: Any) -> Study:
    """The study with these fields of its `series` changed."""
    return replace(study, series=replace(study.series, **fields))


def with_analysed(study: Study, name: str) -> Study:
    """The study of this one series; for "", of all of them, pooled on purpose."""
    return with_choice(study, chosen=name, pooled=not name)


def with_table_in_place(study: Study, table: Study) -> Study:
    """The study with the table's specimens and series instead of its own."""
    return replace(with_imported_specimens(study, table, add=False), series=table.series)


def with_table_merged(study: Study, table: Study) -> Study:
    """The study with the table's rows in the series of their names; those without one join the series analysed."""
    own = list(series_sizes(study))
    home = study.series.chosen or (own[0] if len(own) == 1 else UNNAMED)
    rows = table.specimens if home == UNNAMED else _renamed(table.specimens, {UNNAMED: home})
    merged = with_imported_specimens(study, replace(table, specimens=rows), add=True)
    if table.series.chosen or table.series.pooled:
        return with_analysed(merged, table.series.chosen)
    # Merging two single series is pooling them on purpose, whatever they are called.
    return (
        with_analysed(merged, "") if not study.series.chosen and len(own) == 1 < len(series_sizes(merged)) else merged
    )


def with_table_as_series(study: Study, table: Study) -> Study:
    """The study with the table's series beside its own, under names that keep them apart. The new one is analysed.

    A table that names no series, or whose series are to be pooled, becomes one series named after its title.
    """
    own = list(dict.fromkeys(map(series_of, study.specimens)))
    if own == [UNNAMED]:
        own = [study.title or "Earlier tests"]
        study = replace(study, specimens=_renamed(study.specimens, {UNNAMED: own[0]}))
    theirs, title = list(dict.fromkeys(map(series_of, table.specimens))), table.title or "New tests"
    if table.series.pooled:
        names = dict.fromkeys(theirs, _unused(title, own))
        note = f"The series {quoted(theirs)} were pooled on import, as {quoted([names[theirs[0]]])}."
        table = replace(table, import_notes=(*table.import_notes, note))
    else:
        names = {}
        for name in theirs:
            taken = [*own, *names.values(), *(other for other in theirs if other != name)]
            names[name] = _unused(title if name == UNNAMED else name, taken)
    merged = with_imported_specimens(study, replace(table, specimens=_renamed(table.specimens, names)), add=True)
    chosen = names[table.series.chosen or next(iter(series_sizes(table)), theirs[0])]
    # No one column holds the series any more.
    return with_choice(
        merged, chosen=chosen, pooled=False, column="", baseline=study.series.chosen or own[0], compared=""
    )


def _renamed(rows: Iterable[Specimen], names: dict[str, str]) -> tuple[Specimen, ...]:
    return tuple(replace(row, series=names.get(series_of(row), row.series)) for row in rows)


def _unused(name: str, taken: list[str]) -> str:
    candidates = (name if number == 1 else f"{name} ({number})" for number in count(1))
    return next(candidate for candidate in candidates if candidate not in taken)
