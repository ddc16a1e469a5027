"""The chosen series alone is analysed, and every output says which."""

import json

import pytest
from msgspec.structs import replace
from several_series import ANNEALED, PEENED, series, study_of
from support import ROOT

from pdldr_core import (
    Block,
    InputError,
    Program,
    Sequence,
    SNCurve,
    Specimen,
    Study,
    open_study,
    run,
    run_curve,
    save_study,
    summary,
    to_dict,
)
from pdldr_core.cli import main
from pdldr_core.fitting.series_checks import series_checks
from pdldr_core.study.series import series_sizes
from pdldr_core.study.units import convert

QUESTIONS = {
    "two levels": (run, {"sequence": Sequence(first=420, second=310, n1=(1e5,))}, "remaining_life"),
    "program": (run, {"program": Program(blocks=(Block(420, 1e3), Block(310, 1e4)))}, "program_life"),
    "curve": (run_curve, {}, "life_at_load"),
}


@pytest.mark.parametrize("question", QUESTIONS)
def test_a_chosen_series_gives_what_it_would_give_alone(question):
    analyse, settings, key = QUESTIONS[question]
    faulty = (Specimen("x", 5, series="annealed"),)
    chosen = analyse(replace(study_of(ANNEALED, faulty, PEENED, chosen="peened"), **settings))
    assert to_dict(chosen)[key] == to_dict(analyse(replace(study_of(PEENED), **settings)))[key]
    assert to_dict(chosen)["series"]["analysed"] == ["peened"]
    assert "Series analysed: “peened”." in summary(chosen)


@pytest.mark.parametrize("question", QUESTIONS)
def test_pooling_runs_with_a_grave_check(question):
    analyse, settings, _ = QUESTIONS[question]
    checks = to_dict(analyse(replace(study_of(ANNEALED, PEENED), **settings)))["checks"]
    (check,) = [check for check in checks if check["kind"] == "series-pooled"]
    assert check["severity"] == "grave"
    assert "“Treatment”" in check["text"]
    assert "--series NAME" in check["text"]


@pytest.mark.parametrize(
    ("study", "kinds"),
    [
        (study_of(PEENED), []),
        (study_of(ANNEALED, PEENED, chosen="peened"), []),
        (study_of(PEENED, (replace(ANNEALED[0], excluded=True), Specimen(series="blank"))), []),
        (study_of(ANNEALED, PEENED, pooled=True), ["series-pooled-on-purpose"]),
        (study_of(series(""), PEENED), ["series-pooled"]),
        (study_of(series(""), PEENED, chosen="peened"), ["series-unnamed"]),
        (
            replace(study_of(ANNEALED, PEENED, chosen="peened"), sn_curve=SNCurve(endurance_limit=200)),
            ["series-typed-input"],
        ),
    ],
)
def test_checks(study, kinds):
    assert [check.kind for check in series_checks(study)] == kinds


def test_two_level_tests_of_another_series_do_not_change_the_question():
    two_level = (Specimen(420, 1e4, 310, 1e5, series="annealed"),)
    assert "life_at_load" in to_dict(run(study_of(ANNEALED, two_level, PEENED, chosen="peened")))


def test_a_series_that_is_not_there_is_refused():
    with pytest.raises(InputError, match="Choose among “annealed”, “peened”"):
        run(study_of(ANNEALED, PEENED, chosen="rolled"))


def test_the_choice_is_saved_and_outlives_a_conversion(tmp_path):
    study = study_of(ANNEALED, PEENED, chosen="peened", baseline="annealed", overlaid=())
    save_study(study, tmp_path / "s.pdldr")
    assert open_study(tmp_path / "s.pdldr") == study
    assert convert(study, "ksi").series == study.series


@pytest.fixture
def project(tmp_path):
    save_study(study_of(ANNEALED, PEENED), tmp_path / "s.pdldr")
    return str(tmp_path / "s.pdldr")


@pytest.mark.parametrize("name", ["rolled", ""])
@pytest.mark.parametrize("command", ["run", "curve", "read"])
def test_every_command_lists_the_names_for_an_unknown_one(project, capsys, command, name):
    assert main([command, project, "--series", name]) == 2
    assert "“annealed”, “peened”" in capsys.readouterr().err


def test_read_prints_five_columns_of_the_named_series(project, capsys):
    assert main(["read", project, "--series", " Peened"]) == 0
    printed = capsys.readouterr()
    assert printed.out.splitlines()[1:] == [f"{row.stress_1:.0f},{row.cycles_1:.0f},,,0" for row in PEENED]
    assert "Series “annealed”: 12 specimens." in printed.err


def test_curve_compares_the_series_and_marks_its_tables(project, capsys, tmp_path):
    assert main(["curve", project, "--series", "annealed", "--json", "--out", str(tmp_path / "out")]) == 0
    peened = json.loads(capsys.readouterr().out)["series_comparison"]["series"][1]
    assert peened["life_factors"][0]["low"] < 9 < peened["life_factors"][0]["high"]
    tables = {path.name: path.read_text("utf-8") for path in (tmp_path / "out").glob("*.csv")}
    assert "life_factor_low" in tables["series.csv"]
    assert [name for name, text in tables.items() if "Series analysed: “annealed”" not in text] == []


def test_two_treatments_in_one_file_are_found_nine_times_apart(capsys):
    assert main(["curve", str(ROOT / "tests" / "data" / "faults" / "pooled-groups.csv")]) == 0
    printed = capsys.readouterr().out
    assert "“peened” lasts 9.00 times as long as “annealed”" in printed
    assert "2 series by “Heat treatment”" in printed


def test_curve_compares_series_that_were_tested_at_one_load(tmp_path, capsys):
    save_study(study_of(series("a", loads=[360]), series("b", 3, loads=[360])), tmp_path / "s.pdldr")
    assert main(["curve", str(tmp_path / "s.pdldr"), "--series", "a"]) == 0
    assert "“b” lasts 3.00 times as long as “a”" in capsys.readouterr().out


def test_a_refusal_of_pooled_series_names_the_flag(project, capsys):
    assert main(["curve", project, "--model", "knee"]) == 2
    assert "--series NAME" in capsys.readouterr().err


def test_the_series_are_counted_anew_when_a_scripts_list_has_changed():
    rows = [Specimen(300, 1e5, series="A")]
    study = Study(specimens=rows)
    assert series_sizes(study) == {"A": 1}
    rows.append(Specimen(300, 2e5, series="B"))
    assert series_sizes(study) == {"A": 1, "B": 1}
