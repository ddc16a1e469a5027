"""The marks of an xlsx workbook, from its XML."""

import re
import zipfile
from xml.etree import ElementTree

from pdldr_core.common.progress import Monitor
from pdldr_core.io.reader.cells import NOT_CALCULATED
from pdldr_core.io.reader.workbook.extent import check_table_size, column_number
from pdldr_core.io.reader.workbook.marks import Marks, Position

# A sheet with none of these needs no second reading.
_ANY_MARK = re.compile(rb"""<(?:\w+:)?(?:f[ >/]|mergeCell )| (?:t=["']e["']|hidden=["'][1t]|ht=["']0["'])""")
_REFERENCE = re.compile(r"([A-Z]+)(\d+)")


def xlsx_marks(archive: zipfile.ZipFile, monitor: Monitor) -> dict[str, Marks]:
    """The marks of each sheet that has any, by its name."""
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {relation.get("Id"): relation.get("Target", "") for relation in relations}
    recalculates = any(part.get("fullCalcOnLoad") in ("1", "true") for part in book.iterfind("{*}calcPr"))
    marks = {}
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        target = targets.get(next((value for key, value in sheet.items() if key.endswith("}id")), None), "")
        path = "xl/" + target.removeprefix("/").removeprefix("xl/")
        if path in archive.namelist() and _ANY_MARK.search(archive.read(path)):
            marks[sheet.get("name", "")] = _sheet_marks(archive, path, recalculates, monitor)
    return marks


def _sheet_marks(archive: zipfile.ZipFile, path: str, recalculates: bool, monitor: Monitor) -> Marks:
    marks = Marks()
    results: dict[Position, str] = {}
    row = -1
    with archive.open(path) as stream:
        for _, element in ElementTree.iterparse(stream):
            if element.tag.endswith("}row"):
                monitor.check()
                row = int(element.get("r", row + 2)) - 1
                if element.get("hidden") in ("1", "true") or element.get("ht") == "0":
                    marks.hidden_rows.append(range(row, row + 1))
                _mark_cells(element, row, marks, results)
                element.clear()
            elif element.tag.endswith("}mergeCell"):
                first, _, last = element.get("ref", "A1").partition(":")
                marks.merged.append((_position(first), _position(last or first)))
    # Some programs store 0 for every formula, and leave the calculation to whoever opens the file.
    if recalculates and set(results.values()) == {"0"}:
        marks.broken |= dict.fromkeys(results, NOT_CALCULATED)
    if marks.broken:
        check_table_size(max(row for row, _ in marks.broken), max(column for _, column in marks.broken))
    return marks


def _mark_cells(cells: ElementTree.Element, row: int, marks: Marks, results: dict[Position, str]) -> None:
    """Add a row's errors and formulas without a result to `marks`, and its other formulas' values to `results`."""
    namespace = cells.tag.removesuffix("row")
    for index, cell in enumerate(cells):
        kind = cell.get("t")
        if kind != "e" and cell.find(namespace + "f") is None:
            continue
        position = _position(cell.attrib["r"]) if "r" in cell.attrib else (row, index)
        value = cell.findtext(namespace + "v")
        if kind == "e":
            marks.broken[position] = value or "#N/A"
        # A formula that gave "" has the type of text, and an empty value.
        elif value or (kind == "str" and value is not None) or cell.find(namespace + "is") is not None:
            results[position] = value or ""
        else:
            marks.broken[position] = NOT_CALCULATED


def _position(reference: str) -> Position:
    letters, number = _REFERENCE.findall(reference.replace("$", ""))[0]
    return int(number) - 1, column_number(letters.encode()) - 1
