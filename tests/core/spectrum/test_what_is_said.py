"""The refusals, the checks, the words and the exports for histories, and the command."""

import csv
import json

import numpy as np
import pytest
from msgspec.structs import replace
from spectra import counted, of_cycles, on_typed_curve, outcome, random_signal, severities, walker_specimens
from spectra import with_specimens as fitted
from support import EXAMPLES, quick

from pdldr_core import Block, Design, InputError, Load, MeanStress, Program, Specimen, Study, open_study, run, summary
from pdldr_core.analysis import preview
from pdldr_core.cli.commands import main
from pdldr_core.common.progress import SILENT
from pdldr_core.loading.blocks import blocks_from
from pdldr_core.study.histories import Finding, Source
from pdldr_core.wording.card import answer_card

TENSILE, REVERSED = of_cycles((100, 150, 1)), of_cycles((100, 0, 1))
NOISY = of_cycles((100, 0, 1), (5, 0, 99), source=Source(points=200))
GOODMAN = MeanStress(correction="goodman", strength=240)


@pytest.mark.parametrize(
    ("fields", "place", "words"),
    [
        ({"load": Load()}, "load.measure", "--measure"),
        ({"load": Load(measure="maximum")}, "load.ratio", "--ratio"),
        ({"load": Load(measure="range"), "correction": "swt"}, "load.ratio", "--ratio"),
        ({"load": Load(measure="range", ratio=1)}, "load.ratio", "does not cycle"),
        ({"load": Load(measure="range", ratio=10), "correction": "swt"}, "mean_stress.correction", "never reach"),
        ({"correction": "goodman"}, "mean_stress.strength", "--strength"),
        ({"correction": "walker"}, "mean_stress.walker", "--walker"),
        ({"correction": "fkm"}, "mean_stress.sensitivity", "--sensitivity"),
        ({"mean_stress": GOODMAN}, "mean_stress.strength", "fails statically.*250"),
        ({"mean_stress": MeanStress(strength=240)}, "mean_stress.strength", "fails statically"),
        ({"design": Design(required_life=5, required_unit="km")}, "design.required_unit", "--distance"),
        ({"program": Program(blocks=(Block(9, 9),), histories=(TENSILE,))}, "program", "both"),
        ({"program": Program(histories=(replace(TENSILE, repeats=0),))}, "program.histories", "0 repeats"),
        ({"program": Program(histories=(replace(TENSILE, scale=1e6),))}, "program", "Check the scale"),
        ({"program": Program(histories=(replace(TENSILE, scale=1e308),))}, "program.histories", "Check the scale"),
        ({"program": Program(blocks=(Block(9, 9, "high"),))}, "Block 1 of the program, mean", "not a number"),
        (
            {"program": Program(blocks=(Block(9, 9, 9),)), "load": Load(measure="maximum", ratio=0)},
            "Block 1 of the program, mean",
            "must lie below",
        ),
    ],
)
def test_what_cannot_be_answered_is_refused_with_its_place_and_cure(fields, place, words):
    with pytest.raises(InputError, match=words) as refusal:
        run(on_typed_curve(TENSILE, **fields))
    assert refusal.value.place == place


@pytest.mark.parametrize(
    ("history", "fields", "kind", "severity"),
    [
        (TENSILE, {"correction": "auto"}, "mean-stress-unchosen", "grave"),
        (of_cycles((100, -60, 1)), {"correction": "auto"}, "mean-stress-unchosen", "note"),
        (REVERSED, {"correction": "auto"}, "mean-stress-unchosen", None),
        (TENSILE, {"correction": "none"}, "mean-stress-matters", "caution"),
        (REVERSED, {"correction": "none"}, "mean-stress-matters", None),
        (TENSILE, {"correction": "auto", "load": Load(measure="range")}, "ratio-unknown", "grave"),
        (TENSILE, {"correction": "none", "load": Load(measure="range")}, "ratio-unknown", "note"),
        (TENSILE, {"correction": "swt"}, "ratios-untested", "caution"),
        (of_cycles((100, -150, 9), (60, 0, 1)), {"correction": "swt"}, "ratios-untested", "caution"),
        (REVERSED, {"correction": "swt"}, "ratios-untested", None),
        (of_cycles((100, -150, 1)), {"correction": "swt"}, "never-fails", "note"),
        (of_cycles((100, -150, 1)), {"mean_stress": GOODMAN}, "compression-past-strength", "grave"),
        (of_cycles((1, -2, 1)), {"correction": "swt", "design": Design(required_life=9)}, "scale-not-found", "note"),
        (of_cycles((100, -150, 9), (60, 0, 1)), {"correction": "swt"}, "compression-left-out", "grave"),
        (of_cycles((50, -150, 1), (60, 0, 9)), {"correction": "swt"}, "compression-left-out", None),
        (of_cycles((100, -150, 1)), {"correction": "none"}, "compression-left-out", None),
        (NOISY, {"design": Design(required_life=9)}, "requirement-in-cycles", "caution"),
        (NOISY, {"design": Design(required_life=9, required_unit="repeats")}, "requirement-in-cycles", None),
        (of_cycles((1200, 0, 1)), {}, "nearly-static", "grave"),
        (of_cycles((300, 0, 900), (100, 0, 9), ordered=False), {}, "order-unknown", "caution"),
        (replace(REVERSED, source=Source(unit="kN")), {}, "history-unit-differs", "grave"),
        (replace(REVERSED, source=Source(findings=(Finding("a-gap", "grave", "A gap."),))), {}, "a-gap", "grave"),
    ],
)
def test_the_checks_are_graded_by_what_matters(history, fields, kind, severity):
    assert severities(outcome(on_typed_curve(history, **fields))).get(kind) == severity


@pytest.mark.parametrize(("passes", "severity"), [(1.0, None), (5e4, "caution"), (1e6, "grave")])
def test_a_duty_cycle_as_long_as_the_life_says_that_its_order_matters(passes, severity):
    mild, severe = (of_cycles((amplitude, 0, 1), repeats=passes) for amplitude in (50, 130))
    assert severities(outcome(on_typed_curve(mild, severe))).get("order-of-histories") == severity


def test_damage_from_below_the_tested_loads_is_called_extrapolated():
    study = fitted(walker_specimens(), of_cycles((200, 0, 1), (60, 0, 1000)), samples=64)
    assert severities(outcome(study))["curve-extrapolated"] == "caution"


def test_a_history_that_does_no_damage_has_words_and_no_number():
    results = run(on_typed_curve(of_cycles((100, -150, 1)), correction="swt"))
    assert answer_card(results).number == "Unlimited"
    assert "No cycle does any damage" in summary(results)


def test_blocks_with_means_may_be_run_once():
    blocks = (Block(100, 50_000, 100), Block(100, None, 0))
    results = run(on_typed_curve(program=Program(blocks=blocks, repeat=False), correction="swt"))
    expected = 50_000 + 1e6 * (1 - 0.05 * 2**2.5)
    assert results.program.rules["miner"].published.quantile(0.5) == pytest.approx(expected)
    assert [row.cycles for row in results.spectrum.corrections if row.is_in_use] == pytest.approx([expected])
    assert "to failure" in summary(results)


def test_the_example_answers_in_the_unit_of_its_requirement():
    study = quick(open_study(EXAMPLES / "synthetic-history.pdldr"), samples=64)
    card = answer_card(run(study))
    assert "Synthetic" in study.notice
    assert card.number.endswith(" km")
    assert "times the loads" in card.advice
    assert answer_card(preview(study, SILENT)).number == "…"


def test_imported_blocks_get_means_unless_they_have_the_studys_own_ratio():
    rows = [Specimen(200.0, 10.0, ratio=0.0), Specimen(100.0, 50.0, ratio=0.0)]
    assert [block.mean for block in blocks_from(rows, Study(load=Load(measure="range", ratio=-1)))] == [100, 50]
    assert [block.mean for block in blocks_from(rows, Study(load=Load(measure="range", ratio=0)))] == [None, None]


@pytest.fixture
def files(tmp_path):
    table, signal = tmp_path / "specimens.csv", tmp_path / "signal.txt"
    rows = [f"{row.stress_1},{row.cycles_1}" for row in walker_specimens(ratios=(0.1,))]
    table.write_text("\n".join(["Stress (MPa),Cycles", *rows]))
    np.savetxt(signal, random_signal(2000))
    return [str(table), "--history", str(signal), "--samples", "64"]


def test_the_command_gives_what_the_api_gives(files, capsys, tmp_path):
    flags = "--scale 50 --offset -1e1 --gate 0.1 --measure amplitude --ratio 0.1 --mean-stress fkm --sensitivity 0.2"
    flags += " --duration 60 --required-life 10 --required-unit hours --json"
    assert main(["run", *files, *flags.split(), "--out", str(tmp_path / "out")]) == 0
    printed = json.loads(capsys.readouterr().out)
    study = fitted(
        walker_specimens(ratios=(0.1,)),
        counted(random_signal(2000), 0.1, scale=50.0, offset=-10.0, duration=60.0),
        mean_stress=MeanStress(correction="fkm", sensitivity=0.2),
        design=Design(required_life=10, required_unit="hours"),
        samples=64,
    )
    assert printed["answer"] == pytest.approx(outcome(study)["answer"])
    with (tmp_path / "out" / "corrections.csv").open(encoding="utf-8-sig") as stream:
        sums = {row["correction"]: row["miner_sum"] for row in csv.DictReader(stream)}
    assert float(sums["fkm"]) == pytest.approx(printed["miner_sum"])


def test_each_history_of_the_command_has_its_own_channel_and_gate(files, capsys, tmp_path):
    path = tmp_path / "two.csv"
    np.savetxt(path, 50 * random_signal(400).reshape(2, -1).T, delimiter=",", header="Front,Rear", comments="")
    flags = ["--history", str(path), "--channel", "Front", "--gate", "1"]
    flags += ["--history", str(path), "--channel", "Rear", "--gate", "2"]
    assert main(["run", files[0], *flags, "--measure", "amplitude", "--samples", "64", "--json"]) == 0
    histories = json.loads(capsys.readouterr().out)["spectrum"]["histories"]
    assert [(row["channel"], row["gate"]) for row in histories] == [("Front", 1), ("Rear", 2)]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("", "--measure"),
        ("--measure range --scale 0", "--scale"),
        ("--measure range --scale 1 --scale 2", "once for each"),
        ("--measure range --gate 1 --gate 2", "once for each"),
        ("--measure range --first 200", "two levels"),
    ],
)
def test_the_command_refuses_in_one_message(files, capsys, flags, words):
    assert main(["run", *files, *flags.split()]) == 2
    assert words in capsys.readouterr().err


@pytest.mark.parametrize("flag", ["--scale", "--gate", "--channel", "--duration"])
def test_a_flag_of_a_history_is_refused_without_one(files, capsys, flag):
    assert main(["run", files[0], flag, "2"]) == 2
    assert "Add --history" in capsys.readouterr().err
