"""The specimens of several sheets or tables as one list, with a series for each where they look like different ones."""

import re
from itertools import pairwise

from msgspec.structs import replace

from pdldr_core.common.formatting import listed
from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.model import Notes, Role, Table
from pdldr_core.io.reader.refusals import names_no_load
from pdldr_core.io.reader.series import UNNAMED, stated_conditions
from pdldr_core.io.reader.splitting import Lives
from pdldr_core.study.specimens import Specimen

# Words of a title that tell the parts of one series apart, and so name no series.
_PART_OF_SERIES = vocabulary.words(
    rf"(?:\d+ )+{vocabulary.UNIT.pattern}|"
    r"(?:sheet|tabelle|blatt|feuille|feuil|hoja|planilha|folha|foglio|table|tableau|tabla|tabela|page|seite|part|teil|"
    r"levels?|horizont|niveau|nivel|day|week)(?: \d+)?|continued|cont|fortsetzung|suite|data|daten|results?|ergebnisse|"
    r"tests?|versuche?|specimens?|fatigue|s n|sn|constant|variable|amplitude|ca|single|one|two|blocks?|step|"
    r"\w*stufen\w*|high|low|hl|lh|cycles?|lcf|hcf|vhcf|finite|infinite|long|life|lives|staircase|limit|endurance|"
    r"zeitfestigkeit|dauerfestigkeit|failures|bruche|stress|load|at|of|to|the|and|"
    rf"{vocabulary.UNBROKEN.pattern}|{vocabulary.BROKEN.pattern}"
)


def joined(tables: list[Table], notes: Notes) -> tuple[list[Specimen], str]:
    """All the specimens, and where their series come from, as `Reading.series_column` has it."""
    sources = [
        table.layout.headers[column] or table.layout.column_name(column)
        for table in tables
        for column in table.layout.columns(Role.SERIES)
    ]
    titles = _series_titles(tables) if len(tables) > 1 else None
    specimens: list[Specimen] = []
    if titles:
        sources.insert(0, "sheet" if _are_sheets(tables) else "table")
        for table, title in zip(tables, titles, strict=True):
            specimens += [
                replace(test, series=f"{title} / {test.series}" if test.series else title) for test in table.specimens
            ]
    else:
        for table in tables:
            if sources and not table.layout.columns(Role.SERIES):
                name = " / ".join(stated_conditions(table.layout)) or UNNAMED
                specimens += [replace(test, series=name) for test in table.specimens]
            else:
                specimens += table.specimens
        if len(tables) > 1:
            names = listed([f"“{table.layout.sheet.name}”" for table in tables])
            notes.doubts.append(
                f"The {'sheets' if _are_sheets(tables) else 'tables'} {names} were joined"
                f"{'' if sources else ' as one series'}. If they do not belong together, import only the one you need."
            )
    source = " / ".join(dict.fromkeys(sources))
    if source:
        series = [f"“{name}”" for name in dict.fromkeys(test.series for test in specimens)]
        notes.assumed.append(
            f"There {'is' if len(series) == 1 else 'are'} {len(series):,} series, by {source}: {listed(series)}."
        )
    return specimens, source


def _are_sheets(tables: list[Table]) -> bool:
    return all(table.layout.sheet.name == table.layout.sheet.tab for table in tables)


def _series_titles(tables: list[Table]) -> list[str] | None:
    """A series for each table, or None where they look like parts of one.

    They differ if their titles do, in more than the kind of test, the load or its ratio; or else if their lives do.
    """
    sheets = [table.layout.sheet for table in tables]
    # Two-level tests need the single-level ones, whatever their sheet is called.
    single = [index for index, table in enumerate(tables) if any(test.stress_2 is None for test in table.specimens)]
    conditions = [" / ".join(stated_conditions(table.layout)) for table in tables]
    if all(conditions) and len(set(conditions)) > 1:
        return conditions
    tabs_differ = len({_gist(sheets[index].tab) for index in single} - {""}) > 1
    titles_differ = len({_gist(sheets[index].title) for index in single} - {""}) > 1
    if tabs_differ or titles_differ:
        parts = [(sheet.tab if tabs_differ else "", sheet.title if titles_differ else "") for sheet in sheets]
        first_with_gist: dict[tuple[str, ...], str] = {}
        return [
            first_with_gist.setdefault(tuple(map(_gist, texts)), " / ".join(filter(None, texts)) or sheet.name)
            for texts, sheet in zip(parts, sheets, strict=True)
        ]
    names = [sheet.title or sheet.name for sheet in sheets]
    if len(set(names)) < len(names):
        names = [sheet.name for sheet in sheets]
    # Nothing says that two lists of lives share their load.
    if all(names_no_load(table.layout) for table in tables):
        return names
    specimens = [test for table in tables for test in table.specimens]
    labels = [name for name, table in zip(names, tables, strict=True) for _ in table.specimens]
    if _loads_overlap(tables) and Lives(specimens).split_by(labels, [test.series for test in specimens]).is_clear:
        return names
    return None


def _gist(title: str) -> str:
    """What is left of a title without the words that any series could have."""
    text = vocabulary.plain(vocabulary.STATED_RATIO.sub("", title))
    return re.sub(" +", " ", _PART_OF_SERIES.sub("", text)).strip(" /")


def _loads_overlap(tables: list[Table]) -> bool:
    """Whether two tables share a stretch of loads. Otherwise a bend in the curve would pass for a difference."""
    loads = [[test.stress_1 for test in table.specimens if isinstance(test.stress_1, float)] for table in tables]
    spans = sorted((min(values), max(values)) for values in loads if values)
    return any(following[0] <= span[1] for span, following in pairwise(spans))
