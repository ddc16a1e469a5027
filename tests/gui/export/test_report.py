"""The report's content, read back by pdftotext, python-docx and LibreOffice."""

import hashlib
import re
import subprocess
import sys
import zipfile
from dataclasses import replace as with_fields
from functools import cache

import docx
import numpy as np
import pytest
from msgspec.structs import replace
from sn_series import FAULTS, KNEE_SERIES, asking
from spectra import counted, random_signal, walker_specimens, with_specimens
from support import EXAMPLES, quick, singles, tool

from pdldr_core import Block, Program, Study, open_study, run
from pdldr_core.analysis import analyse_curve_alone
from pdldr_core.common.checks import Check
from pdldr_core.common.progress import SILENT
from pdldr_core.study.description import Report
from pdldr_core.study.question import asks_only_about_the_curve
from pdldr_core.wording import card_of
from pdldr_core.wording.report.on_paper import on_paper
from pdldr_gui.export.report.compose import compose
from pdldr_gui.export.report.options import APPENDICES, Letterhead
from pdldr_gui.export.report.writing import for_report, labelled, write_report
from pdldr_gui.model.document import with_value

HISTORY_SHA = "ab" * 32


def example(name, **edits):
    study = quick(open_study(EXAMPLES / f"{name}.pdldr"))
    for path, value in edits.items():
        study = with_value(study, path.replace("__", "."), value)
    return study


def measured_history():
    history = counted(60 + 60 * random_signal(500))
    history = replace(history, source=replace(history.source, file="track.csv", sha256=HISTORY_SHA))
    return with_specimens(walker_specimens(), replace(history, outline=((0.0, 1.0), (1.0, 90.0), (2.0, -5.0))))


STUDIES = {
    "curve": lambda: with_value(asking(KNEE_SERIES, at_loads=(350.0,)), "design.required_life", 1000.0),
    "one load": lambda: Study(specimens=singles({300: [900, 1100, 1300, 1500, 2100]})),
    "two levels": lambda: example(
        "ti-6al-4v", question__rule="miner", sequence__n1=(77.0, 1024.0), design__required_n2=20_000.0
    ),
    "typed": lambda: example("steel-045"),
    "program": lambda: example("synthetic-program"),
    "history": measured_history,
}
every_question = pytest.mark.parametrize("name", STUDIES)


@cache
def results_of(name):
    study = STUDIES[name]()
    results = analyse_curve_alone(study, SILENT) if asks_only_about_the_curve(study) else run(study)
    return for_report(results, SILENT)


def squeezed(text):
    """Without white space, which line breaks change."""
    return "".join(text.split())


@pytest.fixture
def written(tmp_path):
    def write(results, suffix=".pdf", letterhead=None, **labels):
        results = for_report(labelled(results, replace(results.study, **labels)), SILENT)
        write_report(compose(results, letterhead or Letterhead(), SILENT), tmp_path / f"report{suffix}")
        return tmp_path / f"report{suffix}"

    return write


def pages(pdf):
    return [" ".join(page.split()) for page in tool("pdftotext", "-raw", pdf, "-").decode().split("\f")[:-1]]


def word_text(path):
    return "\n".join("".join(part.xpath(".//w:t/text()")) for part in docx.Document(path).element.xpath("//w:p"))


def by_libreoffice(path):
    profile = f"-env:UserInstallation={(path.parent / 'profile').as_uri()}"
    tool("soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", path.parent / "converted", path)
    return path.parent / "converted" / "report.pdf"


@every_question
def test_page_1_has_the_answer_of_the_screen_and_the_signatures(written, name):
    first, card = squeezed(pages(written(results_of(name)))[0]), card_of(results_of(name))
    wanted = [card.question, card.number, card.meaning, card.trust, *card.details, "Figure 1.", "Approved by"]
    assert [phrase for phrase in wanted if squeezed(phrase) not in first] == []


@every_question
def test_it_has_at_most_six_numbered_pages(written, name):
    found = pages(written(results_of(name), letterhead=Letterhead(paper="Letter")))
    assert len(found) <= 6
    assert [re.search(r"Page \d+ of \d+", page)[0] for page in found] == [
        f"Page {number} of {len(found)}" for number in range(1, len(found) + 1)
    ]


@every_question
def test_it_lists_every_check_and_no_screen_instruction(written, name):
    results, text = results_of(name), word_text(written(results_of(name), ".docx"))
    assert [check for check in (results.curve_first or results).checks if on_paper(check.text) not in text] == []
    assert re.findall(r"\b(?:Lower|Raise|Choose|Type|Press|Enter|Use|your?)\b.{20}| --\w+", text) == []


@every_question
def test_with_every_appendix_figures_and_tables_are_numbered_in_order(written, name):
    text = word_text(written(results_of(name), ".docx", report=Report(sections=tuple(APPENDICES))))
    assert "\nAppendix A  " in text
    for kind in ("Figure", "Table"):
        numbers = [int(number) for number in re.findall(rf"^{kind} (\d+)\. ", text, re.MULTILINE)]
        assert numbers == list(range(1, max(numbers) + 1))


def test_it_answers_for_one_n1_by_one_rule_with_one_verdict(written):
    text = word_text(written(results_of("two levels"), ".docx"))
    before_the_checks = text[text.index("1  Data") : text.index("4  Checks")]
    assert re.findall(r"^(?:Not m|M)et$", text, re.MULTILINE) == ["Not met"]
    assert "requirement is met" not in text
    assert "β2 = 1 − β1" in before_the_checks
    assert re.findall(r"DLDR|Dias|Iso-damage|\b77\b", before_the_checks) == []


def test_the_curves_report_names_its_file_and_parameters_and_no_samples(written):
    results, source = results_of("curve"), FAULTS / "runouts-bend-slope.csv"
    found = pages(written(results))
    assert source.name in found[0]
    assert hashlib.sha256(source.read_bytes()).hexdigest() in found[0]
    assert "unchanged since its import" in found[0]
    assert squeezed(results.curve.curve.describe(results.study.load)) in squeezed("".join(found))
    assert "seed 1" in found[0]
    assert "samples" not in " ".join(found)


def test_a_report_whose_lives_come_from_the_curve_states_what_its_bounds_allow_for(written):
    study = quick(replace(KNEE_SERIES, program=Program(blocks=(Block(390, 1000), Block(310, 5000)), repeat=True)))
    # The series has 15 failures, and 0.9/√15 = 0.23.
    assert squeezed("a normal error of 0.23 in ln N") in squeezed("".join(pages(written(run(study)))))


def test_an_edited_table_and_its_exclusions_are_declared(written):
    rows = (replace(KNEE_SERIES.specimens[0], excluded=True, note="Grip failure"), *KNEE_SERIES.specimens[1:])
    found = pages(written(analyse_curve_alone(asking(replace(KNEE_SERIES, specimens=rows), model="line"), SILENT)))
    assert "edited after its import" in found[0]
    assert "Excluded from every fit: row 1 (“Grip failure”)" in found[1]


def test_a_historys_report_has_its_source_its_figures_and_its_references(written):
    found = pages(written(results_of("history")))
    assert f"track.csv SHA-256 {HISTORY_SHA}" in found[0]
    assert "No source file is recorded" in found[0]
    wanted = ["Signal: track.csv", "Rainflow matrix", "The spectrum against", "Damage by amplitude", "ASTM E1049-85"]
    assert [phrase for phrase in [*wanted, "Walker K (1970)"] if phrase not in " ".join(found)] == []


@pytest.mark.parametrize(("paper", "size"), [("A4", (595, 842)), ("Letter", (612, 792))])
def test_both_formats_have_the_chosen_paper(written, paper, size):
    results, letterhead = results_of("typed"), Letterhead(paper=paper)
    assert "{} x {} pts".format(*size) in tool("pdfinfo", written(results, ".pdf", letterhead)).decode()
    section = docx.Document(written(results, ".docx", letterhead)).sections[0]
    assert (section.page_width.pt, section.page_height.pt) == size


def crowded(written, suffix, letter="Word "):
    checks = [Check("made-up", "grave", f"Finding {number}: {'doubtful ' * 40}", "report") for number in range(12)]
    long = letter * 300
    report = Report(number=long, revision=long, part=long, material=long, conditions=f"{long} END")
    results = with_fields(results_of("two levels"), checks=tuple(checks))
    return written(results, suffix, Letterhead(long, long, paper="Letter"), title=long, notice=long, report=report)


@pytest.mark.parametrize(("suffix", "letter"), [(".pdf", "Word "), (".pdf", "W"), (".docx", "Word "), (".docx", "W")])
def test_a_crowded_page_1_stays_one_page_and_counts_the_grave_checks_it_lacks(written, suffix, letter):
    path = crowded(written, suffix, letter)
    first, second, *rest = pages(path if suffix == ".pdf" else by_libreoffice(path))
    assert "Approved by" in first
    assert "1 Data" in second
    assert f"Not on this page: {12 - first.count('Finding')} grave checks" in first
    assert "".join([second, *rest]).count("Finding") == 12
    assert "END" in "".join([second, *rest])


@pytest.mark.parametrize("suffix", [".pdf", ".docx"])
def test_a_crowded_report_shrinks_to_six_pages(written, suffix):
    path = crowded(written, suffix)
    assert len(pages(path if suffix == ".pdf" else by_libreoffice(path))) <= 6


def test_the_design_curve_of_page_1_meets_the_requirement_at_the_largest_n1():
    content = compose(results_of("two levels"), Letterhead(), SILENT)
    curve, *others = content.cover.figure.figures[0].layers
    (largest,) = (layer for layer in others if layer.name.startswith("Largest n1"))
    assert np.interp(largest.x[0], curve.x, curve.y) == pytest.approx(20_000, rel=0.02)
    assert len(curve.x) >= len(results_of("two levels").two_level.grid)


def test_page_1_shows_a_few_grave_checks_in_full(written):
    checks = tuple(Check("made-up", "grave", f"Finding {number}: {'doubtful ' * 20}", "report") for number in range(4))
    assert pages(written(with_fields(results_of("two levels"), checks=checks)))[0].count("Finding") == 4


@pytest.mark.parametrize("suffix", [".pdf", ".docx"])
def test_a_users_text_stays_text(written, suffix):
    words = "<b>T</b> & {PAGE} x^{2} =1+1"
    report = Report(part=f"P{words}", number=f"N{words}")
    letterhead = Letterhead(f"A{words}", f"O{words}")
    path = written(results_of("typed"), suffix, letterhead, title=f"T{words}", notes=f"\x01R{words}\x0b", report=report)
    text = squeezed("".join(pages(path)) if suffix == ".pdf" else word_text(path))
    assert [start for start in "TPNAOR" if squeezed(start + words) not in text] == []


def test_the_pdfs_figures_are_drawn_and_not_pictures(written):
    assert len(tool("pdfimages", "-list", written(results_of("two levels"))).splitlines()) == 2


def test_the_docx_has_words_own_headings_tables_and_fields(written):
    path = written(results_of("two levels"), ".docx")
    document = docx.Document(path)
    headings = [paragraph.text for paragraph in document.paragraphs if paragraph.style.name == "Heading 1"]
    assert headings[:4] == ["1  Data", "2  Model", "3  Results", "4  Checks"]
    table = next(table for table in document.tables if table.rows[0].cells[0].text == "Rule")
    assert f"{table.cell(1, 1).text} cycles" == card_of(results_of("two levels")).number
    assert len(document.inline_shapes) == len(re.findall(r"^Figure \d+\. ", word_text(path), re.MULTILINE))
    footer = zipfile.ZipFile(path).read("word/footer1.xml").decode()
    assert re.findall(r"<w:instrText>(\w+)", footer) == ["PAGE", "NUMPAGES"]


def test_both_formats_say_the_same(written):
    results = results_of("history")
    # The lines above and below each page would interrupt a paragraph.
    printed = squeezed("".join(re.sub(r"^.*?Page \d+ of \d+", "", page) for page in pages(written(results))))
    paragraphs = word_text(written(results, ".docx")).splitlines()
    assert [text for text in paragraphs if squeezed(text) not in printed] == []


def test_the_window_starts_without_the_word_library():
    probe = "import sys, pdldr_gui.window.main_window; print(sorted({'docx', 'lxml'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", probe], capture_output=True, check=True).stdout.strip() == b"[]"
