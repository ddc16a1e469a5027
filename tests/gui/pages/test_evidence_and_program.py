"""The pages beyond two levels: the evidence, the S-N curve and the load program."""

from driver import coloured
from support import EXAMPLES, quick

from pdldr_core import Block, KnownCurve, Study, open_study, to_dict
from pdldr_core.common.formatting import rounded
from pdldr_core.rules import RULES

BLUE, ORANGE = RULES["dldr"].colour, RULES["miner"].colour


def test_evidence_is_gathered_when_one_of_its_slow_tabs_is_opened(app):
    app.load(open_study(EXAMPLES / "ti-6al-4v.pdldr"))
    checks = app.checks.checks
    page = app.step("evidence")
    assert app.results.evidence is None
    assert page.verdict.text().startswith("No rule fits")
    assert coloured(page.observed.canvas, ORANGE) > 100
    app.tab(1)
    assert app.checks.checks == checks
    assert coloured(page.total.canvas, BLUE) > 100
    app.choose(page.index_kind, "First order")
    assert page.first_order.isVisible()
    assert "N2 matters most" in page.weightiest.text()
    assert "5 two-level tests at that n1 would help most" in app.step("evidence").advice.text()


def test_thirty_specimens_at_thirty_stresses_from_import_to_report(app, pick, tmp_path):
    lines = [
        f"{test.stress_1};{'>' * test.runout}{test.cycles_1:.0f}"
        for test in open_study(EXAMPLES / "synthetic-program.pdldr").specimens
    ]
    pick(tmp_path / "series.csv").write_text("\n".join(["Stress (MPa);Cycles", *lines]))
    app.click(app.window.start.import_button)
    app.click(app.dialog().import_button)
    app.window.document.set("simulation.samples", 4096)
    curve = app.step("curve")
    assert curve.description.text().startswith("Fitted to 27 failures and 3 run-outs")
    assert {"Median", "Design curve, R90/C90", "Failure", "Run-out"} <= {
        layer.name for layer in curve.plot.figure.legend
    }

    app.ask("Load program")
    page = app.step("program")
    pick(tmp_path / "blocks.csv").write_text("Block,Stress (MPa),Cycles\n1,400,200\n2,280,4000\n")
    app.tool(app.window.menus.import_)
    app.click(app.dialog().import_button)
    app.cell(page.table, 2, 0)
    app.type("320\t1.5k\n")
    assert app.study.program.blocks == (Block(400, 200), Block(280, 4000), Block(320, 1500))
    assert rounded(to_dict(app.results)["program_life"][0]["design_life"]["cycles"]) in app.card.number.text()
    assert min(coloured(page.life.canvas, colour) for colour in (BLUE, ORANGE)) > 100

    pick(tmp_path / "out")
    app.press("Ctrl+E")
    app.settle()
    written = {path.name for path in (tmp_path / "out").rglob("*")}
    assert {
        "report.docx",
        "report.pdf",
        "program_life.csv",
        "program_blocks.csv",
        "sn-curve.svg",
        "program-life.png",
        "program-damage.pdf",
    } <= written
    for _ in range(3):
        app.press("Ctrl+Z")
    assert app.study.program.blocks == ()


def test_a_typed_curve_waits_for_its_scatter(app):
    app.load(quick(Study()))
    page = app.step("curve").form
    app.choose(page.source, "Typed")
    for name, text in (("stress", "300"), ("life", "100k"), ("slope", "8")):
        app.fill(page.fields[name], text)
    assert app.study.sn_curve.known is None
    assert "standard deviation of ln N" in page.missing.text()
    app.fill(page.fields["scatter"], "0.4")
    assert app.study.sn_curve.known == KnownCurve(stress=300, life=1e5, slope=8, scatter=0.4)
    app.fill(app.field("sn_curve.endurance_limit"), "280")
    app.ask("Load program")
    page = app.step("program")
    app.cell(page.table, 0, 0)
    app.type("250\t1000\n")
    app.settle()
    assert page.life.message.text() == "No part fails."


def test_a_life_can_be_typed_for_a_load_of_the_program(app):
    app.load(quick(Study()))
    app.ask("Load program")
    page = app.step("program")
    app.cell(page.table, 0, 0)
    app.type("250\t1000\n")
    app.tab(2)
    assert "Add specimens" in app.card.details.text()
    app.choose(page.lives.editor.kind, "Fixed")
    app.fill(page.lives.editor.fields["value"], "50,000")
    assert app.card.number.text().startswith("50,000 cycles")
