"""`pdldr curve`, and `pdldr run` on plain series and on projects of format 1."""

import json

import pandas as pd
import pytest
from msgspec.structs import replace
from sn_series import FAULTS, KNEE_SERIES, curve_of, kinds, series
from support import quick

from pdldr_core import Sequence, open_study, run, run_curve, save_study, to_dict
from pdldr_core.cli import main

BEND, PLAIN, STATIC = (
    str(FAULTS / f"{name}.csv") for name in ("runouts-bend-slope", "sn-series-no-curve", "static-tests")
)


def printed_json(capsys, *arguments):
    assert main([*arguments, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_the_flags_choose_the_model_the_answers_and_their_basis(capsys):
    flags = ["--model", "line", "--at-load", "320", "380", "--at-life", "500k", "--reliability", "0.95"]
    document = printed_json(capsys, "curve", BEND, *flags, "--confidence", "0.75")
    assert document["sn_curve"]["model"] == "line"
    assert document["sn_curve"]["slope"] == pytest.approx(11.2, abs=0.05)
    assert [row["stress"] for row in document["life_at_load"]] == [320, 380]
    assert [row["cycles"] for row in document["strength_at_life"]] == [500_000]
    assert document["life_at_load"][0]["design_life"]["reliability"] == 0.95
    assert document["strength_at_life"][0]["design_strength"]["confidence"] == 0.75


def test_out_writes_the_numbers_of_the_json(capsys, tmp_path):
    document = printed_json(capsys, "curve", BEND, "--at-load", "320", "--out", str(tmp_path))
    lives = pd.read_csv(tmp_path / "life_at_load.csv")
    assert lives["design_life_cycles"][0] == document["life_at_load"][0]["design_life"]["cycles"]
    assert len(pd.read_csv(tmp_path / "sn_residuals.csv")) == 20
    assert "design" in set(pd.read_csv(tmp_path / "sn_diagram.csv")["line"])


@pytest.mark.parametrize(
    ("flags", "message"), [(["--at-load", "0"], "sn_curve.at_loads"), (["--required-life", "5"], "Add --at-load")]
)
def test_bad_flags_are_refused(capsys, flags, message):
    assert main(["curve", BEND, *flags]) == 2
    assert message in capsys.readouterr().err


def test_runouts_bend_neither_the_slope_nor_the_design_life_above_them(capsys):
    curve = printed_json(capsys, "curve", BEND)["sn_curve"]
    assert curve["slope"] == pytest.approx(7.59, abs=0.2)
    assert curve["scatter"] == pytest.approx(0.23, abs=0.03)
    study = quick(replace(KNEE_SERIES, sequence=Sequence(first=400, second=350, n1=(13_000,))), 2**14)
    upper = replace(study, specimens=tuple(test for test in study.specimens if test.stress_1 >= 300))
    assert run(study).answer.point.cycles == pytest.approx(run(upper).answer.point.cycles, rel=0.05)


def test_a_plain_series_leads_with_the_curve_and_keeps_every_key(capsys):
    assert main(["run", PLAIN, "--samples", "1024"]) == 0
    text = capsys.readouterr().out
    assert text.split("\n\n")[1].startswith("S-N curve.")
    assert "by DLDR" not in text
    plain = printed_json(capsys, "run", PLAIN, "--samples", "1024")
    asked = printed_json(capsys, "run", PLAIN, "--samples", "1024", "--first", "420", "--second", "360")
    assert set(plain) >= set(asked)
    assert plain["remaining_life"]
    assert set(asked["sn_curve"]) >= {"stress", "life", "slope", "scatter", "model", "fatigue_limit", "limit_scatter"}


def test_a_plain_series_has_the_same_answer_by_either_command(capsys):
    by_run = printed_json(capsys, "run", PLAIN, "--samples", "1024")
    assert by_run["answer"] == printed_json(capsys, "curve", PLAIN)["answer"]


def test_static_tests_are_set_aside_and_named(capsys):
    document = printed_json(capsys, "curve", STATIC, "--model", "line")
    assert document["sn_curve"]["slope"] == pytest.approx(11.0, abs=0.05)
    assert any("static" in text and "640 MPa" in text for text in document["warnings"])


def test_short_lives_are_not_static_where_all_are_short():
    assert curve_of(series({400: [0.5, 1], 300: [4, 9], 250: [20, 31]})).tests.row.size == 6


def test_a_project_of_format_1_keeps_its_line_and_is_offered_the_better_model(tmp_path):
    path = tmp_path / "old.pdldr"
    save_study(replace(KNEE_SERIES, sequence=Sequence(first=380, second=320)), path)
    document = json.loads(path.read_text("utf-8")) | {"format_version": 1, "sn_curve": {"below_limit": "no-damage"}}
    path.write_text(json.dumps(document))
    results = run(quick(open_study(path), 1024))
    assert to_dict(results)["sn_curve"]["model"] == "line"
    offer = next(check.offer for check in results.checks if check.kind == "better-curve-model")
    assert offer.path == "sn_curve.model"
    assert offer.value == "auto"

    path.write_text(json.dumps(document | {"sn_curve": {"model": "knee"}}))
    results = run_curve(open_study(path))
    assert results.curve.fit.model.key == "knee"
    assert "better-curve-model" not in kinds(results)
