"""Helpers that the tests of the table reader share."""

import io

import openpyxl

from pdldr_core import InputError
from pdldr_core.io.reader import interpret, load_sheets
from pdldr_core.io.reader.model import ReadOptions

# What most of the tests' tables hold, however they write it.
THREE_SPECIMENS = [(331.5, 118400, False), (280, 1284500, False), (280, 5000000, True)]


def read(content, **options):
    """The reading of a file with this text or these bytes."""
    options = ReadOptions(**options)
    return interpret(load_sheets(content.encode() if isinstance(content, str) else content, options), options)


def rows(reading):
    """The load, cycles and run-out of each specimen, from a reading that must be free of errors."""
    assert reading.refusal is None
    assert reading.notes.bad_cells == []
    return [(test.stress_1, test.cycles_1, test.runout) for test in reading.specimens]


def complaint(content, **options):
    """Why the content cannot be used: an error, a refusal or its first bad cell."""
    try:
        reading = read(content, **options)
    except InputError as error:
        return str(error)
    return reading.refusal or str(reading.notes.bad_cells[0])


def workbook(**sheets):
    """The bytes of an xlsx file with these sheets, each a list of rows."""
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        for row in table:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()
