"""Which files a study's specimens came from, and whether they have been edited since."""

import hashlib

import msgspec
from msgspec.structs import replace

from pdldr_core.study.description import ImportedFile, Origin, Study
from pdldr_core.study.specimens import is_blank


def _checksum(study: Study) -> str:
    # A script may have put NumPy's numbers into the rows.
    return hashlib.sha256(msgspec.msgpack.encode(study.specimens, enc_hook=float)).hexdigest()


def as_imported_from(study: Study, *files: ImportedFile) -> Study:
    """The study, with the record that its specimens are just those of these files."""
    return replace(study, origin=Origin(files=files, checksum=_checksum(study)))


def is_as_imported(study: Study) -> bool:
    """Whether every specimen came from a file, and no cell or row has changed since."""
    return bool(study.origin.checksum) and study.origin.checksum == _checksum(study)


def with_joint_origin(merged: Study, *parts: Study) -> Study:
    """`merged`, whose specimens are those of the `parts`. It counts as edited if any of them was edited or typed."""
    filled = [part for part in parts if not all(map(is_blank, part.specimens))]
    files = tuple(file for part in filled for file in part.origin.files)
    if all(map(is_as_imported, filled)):
        return as_imported_from(merged, *files)
    return replace(merged, origin=Origin(files=files))
