"""A study from any file: a project, or a table of specimens."""

from os import PathLike
from pathlib import Path

from msgspec.structs import replace

from pdldr_core.common.errors import InputError
from pdldr_core.common.progress import SILENT, Monitor
from pdldr_core.io.histories.recognising import is_history
from pdldr_core.io.project import Project, is_project, load_project, save_project
from pdldr_core.io.reader import read_table
from pdldr_core.io.reader.model import Reading, ReadOptions
from pdldr_core.study.description import ImportedFile, SeriesChoice, Study
from pdldr_core.study.normalising import normalised
from pdldr_core.study.origin import as_imported_from
from pdldr_core.study.series import check_series, series_sizes


def study_from(reading: Reading, path: Path, is_pasted: bool = False) -> Study:
    """A new study of a table's specimens, titled after its file. The reader's doubts become its `import_notes`."""
    # A file name that is not valid Unicode could not be saved in a project.
    title, name = (text.encode(errors="replace").decode() for text in (path.stem, "" if is_pasted else path.name))
    study = Study(
        title=title,
        load=reading.load,
        specimens=reading.specimens,
        import_notes=tuple(reading.notes.doubts),
        series=SeriesChoice(column=reading.series_column),
    )
    assumed = (*reading.notes.doubts, *reading.notes.assumed)
    file = ImportedFile(name=name, sha256=reading.sha256, specimens=len(reading.specimens), assumed=assumed)
    return as_imported_from(study, file)


def refuse_a_history(path: Path, monitor: Monitor = SILENT) -> None:
    """Raise an `InputError` for a file that is plainly a history, whose values might otherwise pass for lives."""
    if is_history(path, monitor):
        raise InputError(
            "This is a load history, and no table of specimens.",
            "Give it to `pdldr count`, or after --history. If it does hold lives, head their column “cycles”.",
            place=str(path),
        )


def open_file(path: Path, options: ReadOptions, monitor: Monitor = SILENT) -> Project:
    """The project in the file, or a new one if the file is a table. `options` concern only tables."""
    if is_project(path):
        return load_project(path)
    refuse_a_history(path, monitor)
    reading = read_table(path, options, monitor)
    return Project(study=study_from(reading, path))


def with_series(study: Study, name: str | None) -> Study:
    """The study with the series that a command names; as it is for None. An InputError lists the names there are.

    A name is hard to type exactly, so its case and spacing may differ as long as only one series fits.
    """
    if name is None:
        return study
    names = list(series_sizes(study))
    alike = [each for each in names if each.casefold().split() == name.casefold().split()]
    # An empty name, as from a script's unset variable, must not pool the series.
    chosen = alike[0] if len(alike) == 1 else name or " "
    study = replace(study, series=replace(study.series, chosen=chosen, pooled=False))
    check_series(study)
    return study


def open_study(path: str | PathLike[str]) -> Study:
    """Read a project, or a table of specimens (docs/file-formats.md).

    Args:
        path: A project file, or a table as delimited text or as an xlsx, xls or ods workbook.

    Returns:
        The study. One made from a table has the default settings, and its `import_notes` list whatever the reader
        had to assume that could change a result.

    Raises:
        InputError: If the file cannot be read, is damaged or ambiguous, or has a cell that cannot be used. The
            message names the place and the cure.
    """
    return open_file(Path(path), ReadOptions()).study


def save_study(study: Study, path: str | PathLike[str]) -> None:
    """Write a study as a project file. An earlier file is replaced only once the new one is whole.

    Args:
        study: The study. Lists, arrays and NumPy's numbers may stand for its tuples and numbers.
        path: Where to write it, by convention with the suffix ".pdldr". The folder must exist.

    Raises:
        InputError: If a field holds what a project cannot, the project would be too large to open again, or the
            file cannot be written.
    """
    save_project(Project(normalised(study)), Path(path))
