"""Words and headings that must not be misread."""

import numpy as np
import pytest
from msgspec.structs import replace
from support import DATA, EXAMPLES, quick

from pdldr_core import Block, InputError, Sequence, open_study, run, summary, to_dict
from pdldr_core.cli import main
from pdldr_core.common.formatting import rounded
from pdldr_core.fitting.convergence import describe_convergence
from pdldr_core.fitting.inputs import study_lives
from pdldr_core.fitting.pair import choose_pair, is_only_a_program
from pdldr_core.io.reader import interpret, load_sheets
from pdldr_core.io.reader.model import ReadOptions
from pdldr_core.study.specimens import cell_problem
from pdldr_core.wording.program import life_table
from pdldr_core.wording.requirement import shown_largest_n1, shown_life, shown_share

PROGRAM = quick(open_study(EXAMPLES / "synthetic-program.pdldr"), samples=256)
TITANIUM = quick(open_study(EXAMPLES / "ti-6al-4v.pdldr"), samples=256)


def test_the_repeats_beside_the_design_life_are_its_own():
    results = run(PROGRAM)
    row, document = dict(zip(*life_table(results.program)[:2], strict=True)), to_dict(results)["program_life"][0]
    period = sum(block.cycles for block in PROGRAM.program.blocks)
    assert row["Design life (repeats)"] == rounded(document["design_life"]["cycles"] / period)
    assert row["99% fail (cycles)"] == rounded(document["predictive"]["quantiles"]["0.99"])
    assert "99% fail" in summary(results)


@pytest.mark.parametrize(
    ("share", "cycles", "reliability", "shown"),
    [
        (0.0731, 6000, 0.9, "7.4%"),
        (1 - 0.9, 4930, 0.9, ">10%"),
        (0.10004, 4930, 0.9, "10.1%"),
        (1 - 0.95, 5000, 0.95, "5.0%"),
        (0.0274, 5001, 0.9725, "2.75%"),
        (0.99999, 0, 0.9, ">99.99%"),
    ],
)
def test_a_bound_is_rounded_up_and_agrees_with_the_verdict(share, cycles, reliability, shown):
    assert shown_share(share, cycles >= 5000, reliability) == shown


def test_no_life_is_rounded_across_its_requirement():
    assert [shown_life(life, 5000) for life in (4931, 4999.7, 5002)] == [
        "4,930",
        "4,999.7",
        "5,000",
    ]
    assert shown_life(5004, 5003) == "5,004"
    assert [shown_largest_n1(n1) for n1 in (1019, 1000, 0.0, None)] == ["1,010", "1,000", "0", "–"]


def test_the_deviations_error_is_not_quoted_for_few_failures():
    assert "%" not in describe_convergence(np.array([1.0, 2.0, 4.0]))
    assert "error is 4.5%" in describe_convergence(np.linspace(1, 2, 100))


@pytest.mark.parametrize(
    ("study", "only"),
    [
        (PROGRAM, True),
        (replace(PROGRAM, sequence=Sequence(correlation=0.5)), True),
        (replace(PROGRAM, sequence=Sequence(n1=(100,))), False),
        (replace(TITANIUM, sequence=Sequence(), program=replace(PROGRAM.program, blocks=(Block(0.01, 10.0),))), False),
    ],
)
def test_only_a_program_is_what_runs(study, only):
    lives = study_lives(study)
    assert is_only_a_program(study, lives) == is_only_a_program(study, None) == (run(study).two_level is None) == only
    assert ("only the load program runs" in choose_pair(lives).chosen_because) == only


@pytest.mark.parametrize("name", ["both.two-sheets.xlsx", "single.censor-1-runout.csv"])
def test_notes_kept_with_a_project_name_no_flag(name, capsys):
    notes = open_study(DATA / "imports" / name).import_notes
    assert notes
    assert "--" not in " ".join(notes)
    main(["read", str(DATA / "imports" / name)])
    assert "use --" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("content", "flag"),
    [
        (b"force;cycles\n1.250;118400\n1.100;284500", "--decimal"),
        (b"stress,cycles,censor\n300,100,0\n300,900,1\n200,9000,0\n200,1000,1", "--runout-flag"),
        (b"\xef\xbb\xbfstress,cycles\n300,\xff", "--encoding"),
    ],
)
def test_a_refusal_names_its_flag_on_the_command_line_only(tmp_path, capsys, content, flag):
    (path := tmp_path / "tests.csv").write_bytes(content)
    for command in ("read", "run"):
        assert main([command, str(path)]) == 2
        assert flag in capsys.readouterr().err
    try:
        refusal = interpret(load_sheets(content, ReadOptions()), ReadOptions()).refusal
    except InputError as error:
        refusal = str(error)
    assert "--" not in refusal


@pytest.mark.parametrize(
    ("field", "text", "cure"),
    [
        ("stress_1", "1,250", "1250 or 1.25."),
        ("stress_1", "1,000", "1000 or 1."),
        ("cycles_1", "118.405", "118405 or 118.4050."),
        ("cycles_1", ">5,100", ">5100 or >5.1."),
    ],
)
def test_a_cell_that_reads_two_ways_says_so(field, text, cure):
    assert cell_problem(field, text).startswith(f"“{text}” is ambiguous")
    assert cell_problem(field, text).endswith(f"Write {cure}")
