"""The manual's examples run, and its lists are complete."""

import re
import subprocess
import sys

import pytest
from support import EXAMPLES, ROOT, quick, row_of, singles

import pdldr_core
from pdldr_core import Question, Sequence, Specimen, Study, run, summary
from pdldr_core.analysis import for_export
from pdldr_core.common.progress import SILENT
from pdldr_core.io.csv_reports import report_writers
from pdldr_core.io.project import decode_project
from pdldr_core.rules import RULES
from pdldr_core.wording import card_of
from pdldr_gui.export.report.compose import compose
from pdldr_gui.export.report.options import Letterhead
from pdldr_gui.figures.catalogue import all_figures

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def example(name, language="python"):
    return re.search(rf"```{language}\n(.*?)```", page(name), re.DOTALL)[1]


def test_the_api_example_runs(capsys):
    names = {}
    exec(example("python-api"), names)
    assert "After 3,000 cycles at 400 MPa" in capsys.readouterr().out
    assert 0 < names["design_life"] < names["row"]["quantiles"]["0.1"]
    assert 0 < names["early_knee"] < 1
    assert names["by_hand"] == pytest.approx(11_556, abs=1)


def test_every_public_name_and_project_key_is_documented():
    assert [name for name in pdldr_core.__all__ if f"`{name}" not in page("python-api")] == []
    assert [key for key in Study.__struct_fields__ if f"`{key}`" not in page("file-formats")] == []


def test_every_flag_is_documented():
    usage = subprocess.run(
        [sys.executable, "-m", "pdldr_core", "run", "--help"], capture_output=True, check=True
    ).stdout.decode()
    assert {flag for flag in re.findall(r"--[a-z][a-z0-9-]+", usage) if flag not in page("commands")} == {"--help"}


@pytest.mark.parametrize("name", ["synthetic-series", "synthetic-two-level", "synthetic-history"])
def test_the_guide_quotes_each_worked_examples_answer(name):
    card = card_of(run(pdldr_core.open_study(EXAMPLES / f"{name}.pdldr")))
    assert f"**{card.number}**" in page("guide")
    assert card.is_met


def test_the_project_example_runs():
    assert row_of(run(quick(decode_project(example("file-formats", "json").encode()).study)))["n1"] == 5000


@pytest.fixture
def add_the_rule(monkeypatch):
    names = {}
    exec(example("architecture"), names)
    return lambda: monkeypatch.setitem(RULES, "power", names["RULE"])


def test_a_rule_is_one_module_and_one_registration(add_the_rule):
    study = Study(specimens=singles({400: [999, 1001], 300: [9990, 10010]}), sequence=Sequence(n1=(250,)))
    before = row_of(run(quick(study)))
    add_the_rule()
    results = run(quick(study), evidence=True)
    row = row_of(results, "power")
    assert row["quantiles"]["0.5"] == pytest.approx(5000, rel=1e-3)
    assert 0 < row["design_life"]["cycles"] < 5000
    assert row_of(results) == before


def test_an_added_rule_learns_its_parameter_and_gives_the_answer_and_the_report(add_the_rule):
    add_the_rule()
    tests = [Specimen(400, n1, 300, 10_000 * (1 - (n1 / 1000) ** 0.25)) for n1 in (100, 100, 400, 400, 700, 700)]
    lives = singles({400: [980, 990, 1000, 1010, 1020], 300: [9800, 9900, 10_000, 10_100, 10_200]})
    study = quick(Study(specimens=(*lives, *tests), question=Question(kind="two-level", rule="power", n1=250)))
    results = for_export(run(study, evidence=True), SILENT)
    row, exact = row_of(results, "power"), 10_000 * (1 - 0.25**0.25)
    assert row["quantiles"]["0.5"] == pytest.approx(exact, rel=0.005)
    assert row["predictive"]["quantiles"]["0.5"] == pytest.approx(exact, rel=0.05)
    assert "x = 0.2" in summary(results)
    assert "Power law" in repr(compose(results, Letterhead(), SILENT))
    assert any("Power law" in figure.title for figure in all_figures(results))
    assert "inputs.csv" in report_writers(results, decimal_comma=False, draws=False)


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_and_named_tests_exist(path):
    text = path.read_text(encoding="utf-8")
    assert [link for link in re.findall(r"\]\(([^)#:]+)[)#]", text) if not (path.parent / link).exists()] == []
    assert [name for name in re.findall(r"`(test_\w+\.py)`", text) if not any((ROOT / "tests").rglob(name))] == []
