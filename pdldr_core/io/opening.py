"""A study from any file: a project, or a table of specimens."""

from os import PathLike
from pathlib import Path

from pdldr_core.common.progress import SILENT, Monitor
from pdldr_core.io.project import Project, is_project, load_project, save_project
from pdldr_core.io.reader import read_table
from pdldr_core.io.reader.model import Reading, ReadOptions
from pdldr_core.study.description import Study
from pdldr_core.study.normalising import normalised


def study_from(reading: Reading, path: Path) -> Study:
    # A file name that is not valid Unicode could not be saved in a project.
    title = path.stem.encode(errors="replace").decode()
    return Study(title=title, load=reading.load, specimens=reading.specimens, import_notes=tuple(reading.notes.doubts))


def open_file(path: Path, options: ReadOptions, monitor: Monitor = SILENT) -> Project:
    return load_project(path) if is_project(path) else Project(study_from(read_table(path, options, monitor), path))


def open_study(path: str | PathLike[str]) -> Study:
    """Read a project, or a table of specimens. What had to be assumed is in the study's `import_notes`."""
    return open_file(Path(path), ReadOptions()).study


def save_study(study: Study, path: str | PathLike[str]) -> None:
    """Write a project file, atomically."""
    save_project(Project(normalised(study)), Path(path))
