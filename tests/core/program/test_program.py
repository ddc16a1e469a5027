import json
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace
from scipy import stats
from support import EXAMPLES, REFERENCE, quick, real_data, row_of, singles

from pdldr_core import (
    Block,
    Fitted,
    Fixed,
    InputError,
    KnownCurve,
    Life,
    Lognormal,
    Parameters,
    Program,
    Sequence,
    SNCurve,
    Specimen,
    Study,
    open_study,
    run,
    summary,
    to_dict,
)
from pdldr_core.cli import main
from pdldr_core.fitting.inputs import study_lives

MANSON = Parameters(alpha=Fixed(value=0.25), B=Fixed(value=0.65))
KNOWN = KnownCurve(stress=300, life=1e5, slope=8, scatter=0.4)


def program(*blocks, **settings):
    return Program(blocks=tuple(Block(float(stress), cycles) for stress, cycles in blocks), **settings)


def on_curve(*blocks, scatter=0.4, samples=4096, limit=None, below="no-damage", **settings):
    curve = SNCurve(known=replace(KNOWN, scatter=scatter), endurance_limit=limit, below_limit=below)
    return quick(Study(sn_curve=curve, parameters=MANSON, program=program(*blocks, **settings)), samples=samples)


def lives_of(study):
    return {row["rule"]: row for row in to_dict(run(study))["program_life"]}


def median_life(stress):
    return 1e5 * (stress / 300) ** -8


def test_the_reference_program_agrees():
    found = lives_of(open_study(REFERENCE / "program-four-levels.pdldr"))
    for row in json.loads((REFERENCE / "program-four-levels.expected.json").read_text())["program_life"]:
        assert found[row["rule"]]["quantiles"]["0.5"] == pytest.approx(row["quantiles"]["0.5"], abs=0.05)
    assert found["miner"]["repeats"]["0.5"] == 25
    assert found["miner"]["damage_shares"] == [0.25] * 4


def test_the_textbooks_repeats_when_damage_is_averaged():
    study = open_study(REFERENCE / "program-four-levels.pdldr")
    fine = program(*((block.stress, block.cycles / 1000) for block in study.program.blocks))
    assert lives_of(replace(study, program=fine))["dldr"]["repeats"]["0.5"] / 1000 == pytest.approx(11.5, abs=0.05)


def walked(blocks, rule):
    """The life by following the blocks one at a time, from the formulas as published."""
    lives = [median_life(stress) for stress, _ in blocks]
    r = min(lives) / max(lives)
    p, big_p = 0.35 * r**0.25, 1 - 0.65 * r**0.25
    phi = math.log(math.log(p) / math.log(big_p)) / math.log(r) if r < 1 else 0
    first = [life * math.exp(math.log(p) * (life / min(lives)) ** phi) for life in lives]
    phases = {"dldr": [first, [life - part for life, part in zip(lives, first, strict=True)]]}.get(rule, [lives])
    total = damage = 0.0
    while True:
        for index, (_, left) in enumerate(blocks):
            power = (lives[index] / min(lives)) ** 0.4 if rule == "damage-curve" else 1
            while (needed := (1 - damage ** (1 / power)) * phases[0][index]) <= left:
                total, left, damage, phases = total + needed, left - needed, 0.0, phases[1:]
                if not phases:
                    return total
            total, damage = total + left, (damage ** (1 / power) + left / phases[0][index]) ** power


@settings(max_examples=30)
@given(st.lists(st.tuples(st.integers(250, 450), st.floats(0.003, 0.6)), min_size=1, max_size=6))
def test_any_repeated_program_equals_a_walk_through_its_blocks(ratios):
    blocks = [(stress, ratio * median_life(stress)) for stress, ratio in ratios]
    found = lives_of(on_curve(*blocks, scatter=0, samples=64))
    for rule in ("dldr", "miner", "damage-curve"):
        assert found[rule]["quantiles"]["0.5"] == pytest.approx(walked(blocks, rule), rel=1e-5)
    assert sum(found["dldr"]["damage_shares"]) == pytest.approx(1, abs=1e-5)


def test_ten_million_repeats_have_miners_closed_form():
    blocks = [(250 + 4 * index, 2e-9 * median_life(250 + 4 * index)) for index in range(50)]
    results = run(on_curve(*blocks, samples=2**14))
    found = {row["rule"]: row for row in to_dict(results)["program_life"]}
    for share, repeats in found["miner"]["repeats"].items():
        assert repeats == pytest.approx(1e7 * math.exp(0.4 * stats.norm.ppf(float(share))), rel=0.003)
    assert "damage-curve" not in found
    assert any("Damage curve did not run" in warning for warning in results.warnings)
    assert any("Iso-damage did not run" in warning for warning in results.warnings)


@pytest.mark.parametrize("rank", [0.0, 0.5, 1.0])
@pytest.mark.parametrize(("first", "second", "n1"), [(450.0, 330.0, 20_000.0), (330.0, 450.0, 150_000.0)])
def test_two_blocks_equal_two_levels(first, second, n1, rank):
    study = open_study(EXAMPLES / "synthetic-200.pdldr")
    sequence = Sequence(first=first, second=second, n1=(n1,), correlation=rank)
    two_blocks = program((first, n1), (second, None), repeat=False, correlation=rank)
    results = run(quick(replace(study, sequence=sequence, program=two_blocks, parameters=Parameters()), samples=2**15))
    for total in to_dict(results)["program_life"]:
        row = row_of(results, total["rule"])
        assert row["p_fail_first"] < 1e-4
        for share, cycles in row["quantiles"].items():
            assert abs(total["quantiles"][share] - n1 - cycles) < 0.01 * cycles + 0.002 * row["quantiles"]["0.5"]
        if "predictive" in total:
            of_program, of_levels = total["predictive"], row["predictive"]
            for share, cycles in of_levels["quantiles"].items():
                error = math.hypot(of_program["standard_errors"][share], of_levels["standard_errors"][share])
                assert abs(of_program["quantiles"][share] - n1 - cycles) < 5 * error


@pytest.mark.parametrize("source", ["curve", "tested levels"])
def test_splitting_a_block_or_nudging_its_load_barely_matters(source):
    study = open_study(EXAMPLES / ("synthetic-program.pdldr" if source == "curve" else "synthetic-200.pdldr"))
    study = replace(study, specimens=tuple(test for test in study.specimens if test.stress_2 is None))

    def figures(*blocks):
        row = lives_of(quick(replace(study, program=program((450, 200.0), *blocks)), samples=2**17))["dldr"]
        return [*row["quantiles"].values(), row["predictive"]["quantiles"]["0.1"], row["design_life"]["cycles"]]

    whole = figures((330, 4000.0))
    assert figures((330, 1500.0), (330, 2500.0)) == pytest.approx(whole, rel=1e-6)
    assert figures((330, 2000.0), (330.05, 2000.0)) == pytest.approx(whole, rel=0.03)


def test_independent_draws_average_the_scatter_away_and_one_rank_keeps_it():
    blocks = [(300 + index / 1000, 10.0) for index in range(50)]
    kept, drawn = (lives_of(on_curve(*blocks, correlation=rank))["dldr"]["quantiles"] for rank in (1, 0))
    assert math.log(kept["0.9"] / kept["0.1"]) == pytest.approx(2.5631 * 0.4, rel=0.01)
    assert math.log(drawn["0.9"] / drawn["0.1"]) < 0.3


def test_sn_curve_of_the_laminate():
    curve = study_lives(replace(open_study(real_data("laminate-panel")), sn_curve=SNCurve(model="line"))).curve
    assert (curve.log_life(300.0, 0.0), curve.slope, curve.deviation) == pytest.approx(
        (14.7160, 16.0508, 0.5225), abs=1e-4
    )


@pytest.mark.parametrize("stress", [320.0, 200.0])
def test_the_curves_own_uncertainty_has_a_closed_form(stress):
    rng = np.random.default_rng(4)
    loads = np.linspace(250, 400, 9)
    logs = np.log(median_life(loads)) + rng.normal(0, 0.4, 9)
    tests = tuple(Specimen(float(load), math.exp(value)) for load, value in zip(loads, logs, strict=True))
    results = run(
        Study(specimens=tests, sequence=Sequence(first=410, second=stress, n1=(0,)), program=program((stress, 100.0)))
    )
    x, line = np.log(loads), stats.linregress(np.log(loads), logs)
    deviation = math.sqrt(((logs - line.intercept - line.slope * x) ** 2).sum() / 7)
    centre = line.intercept + line.slope * math.log(stress)
    leverage = 1 / 9 + (math.log(stress) - x.mean()) ** 2 / ((x - x.mean()) ** 2).sum()
    k = math.sqrt(leverage) * stats.nct.ppf(0.9, 7, stats.norm.ppf(0.9) / math.sqrt(leverage))
    for row in (row_of(results), to_dict(results)["program_life"][0]):
        low = math.exp(centre + stats.t.ppf(0.01, 7) * deviation * math.sqrt(1 + leverage))
        assert row["predictive"]["quantiles"]["0.01"] == pytest.approx(low, rel=0.015)
        assert row["design_life"]["cycles"] == pytest.approx(math.exp(centre - k * deviation), rel=0.015)
    assert any(f"{stress:g}: The S-N curve is extrapolated" in warning for warning in results.warnings) == (
        stress < 250
    )


def test_a_level_takes_the_curve_by_default_only_where_it_has_too_few_failures():
    study = Study(specimens=singles({400: [9e3, 1.1e4], 350: [3e4], 300: [9e4, 1.3e5]}))
    lives = study_lives(study)
    assert [lives[level].reason.startswith("From the S-N curve") for level in lives.levels] == [False, True, False]
    chosen = study_lives(replace(study, lives=(Life(stress=400, distribution=Fitted(family="sn-curve")),)))
    assert chosen[400].known.centre == pytest.approx(lives.curve.log_life(400.0, 0.0))


def test_a_series_without_replicates_runs_with_nothing_entered():
    results = run(quick(Study(specimens=open_study(EXAMPLES / "synthetic-program.pdldr").specimens)))
    assert row_of(results)["design_life"]["cycles"] > 0
    assert any("well inside the S-N curve" in warning for warning in results.warnings)


@pytest.mark.parametrize(
    ("below", "life"),
    [("no-damage", math.inf), ("haibach", median_life(280) * (250 / 280) ** -15), ("extend", median_life(250))],
)
def test_loads_below_the_endurance_limit(below, life):
    found = lives_of(on_curve((300, 1.0), (250, 100.0), scatter=0, samples=64, limit=280, below=below))
    assert found["miner"]["repeats"]["0.5"] == pytest.approx(1 / (1e-5 + 100 / life), abs=1.5)


def test_a_program_that_never_fails_says_so():
    results = run(on_curve((250, 1e4), (200, 1e6), limit=280))
    assert set(to_dict(results)["program_life"][0]["quantiles"].values()) == {None}
    assert any("never fails" in warning for warning in results.warnings)
    assert "No part fails" in summary(results)


def test_only_the_parts_that_reach_a_harmless_last_block_never_fail():
    results = run(on_curve((300, 1e5 * math.exp(0.4 * stats.norm.ppf(0.3))), (200, None), limit=280, repeat=False))
    for row in to_dict(results)["program_life"]:
        assert row["p_never"] == pytest.approx(0.7, abs=0.002)
        assert row["quantiles"]["0.1"] == pytest.approx(1e5 * math.exp(-0.4 * 1.2816), rel=0.01)
        assert row["quantiles"]["0.5"] is None
    assert "e+" not in summary(results)


def test_the_endurance_limit_proposes_ne():
    study = replace(
        on_curve(limit=200), sequence=Sequence(first=400, second=300), parameters=Parameters(q_ratio=Fixed(value=1))
    )
    assert to_dict(run(study))["inputs"]["Ne"]["mean"] == pytest.approx(median_life(200))


def test_the_share_of_draws_with_phases_out_of_range_is_reported():
    study = replace(
        on_curve((400, 10.0), (300, 100.0)), parameters=Parameters(alpha=Fixed(value=-0.5), B=Fixed(value=0.65))
    )
    assert any("In 100% of the program's draws" in warning for warning in run(study).warnings)


@pytest.mark.parametrize(
    ("study", "cure"),
    [
        (on_curve((300, "many")), "Block 1 of the program, cycles: “many”"),
        (on_curve((300, 10.0), (-5, 10.0)), "Block 2 of the program, stress"),
        (on_curve((300, 0.0)), "No block has any cycles"),
        (on_curve(*[(300, 1.0)] * 501), "at most 500"),
        (on_curve((3, 10.0)), "10\\^21 cycles"),
        (on_curve((300, 10.0), scatter=-1), "sn_curve.known.scatter"),
        (Study(program=program((300, 10.0))), "life at stress 300.*S-N curve"),
        (replace(on_curve(limit=280), sequence=Sequence(first=300, second=250)), "never fails"),
    ],
)
def test_a_program_that_cannot_run_says_what_to_change(study, cure):
    with pytest.raises(InputError, match=cure):
        run(study)


def test_a_typed_curve_needs_its_scatter(tmp_path):
    (tmp_path / "p.pdldr").write_text(
        '{"format_version": 1, "sn_curve": {"known": {"stress": 3, "life": 9, "slope": 5}}}'
    )
    with pytest.raises(InputError, match="scatter"):
        open_study(tmp_path / "p.pdldr")


def two_tested_levels(second=300, life=1e5):
    scatter = np.exp(0.2 * stats.norm.ppf((np.arange(10) + 0.5) / 10))
    return singles({400: 1e4 * scatter, second: life * scatter})


def test_harmless_blocks_only_add_their_cycles():
    study = quick(Study(specimens=two_tested_levels(), sn_curve=SNCurve(endurance_limit=250)))
    paused, steady = (
        run(replace(study, program=program(*blocks, repeat=False))).program.rules["dldr"].predictive.distribution
        for blocks in ([(400, 1000.0), (200, 1e7), (400, None)], [(400, None)])
    )
    # Not from the JSON, which rounds a life of 10⁷ to tens of cycles.
    shares = (0.01, 0.1, 0.5, 0.9, 0.99)
    assert [paused.quantile(p) - 1e7 for p in shares] == pytest.approx([steady.quantile(p) for p in shares], abs=6)


def test_two_close_blocks_have_the_two_level_design_life():
    sequence, blocks = (
        Sequence(first=400, second=390, n1=(5000,)),
        program((400, 5000.0), (390, None), repeat=False, correlation=0),
    )
    results = run(Study(specimens=two_tested_levels(390, 1.2e4), sequence=sequence, program=blocks))
    of_program, of_levels = to_dict(results)["program_life"][0]["design_life"], row_of(results)["design_life"]
    assert abs(of_program["cycles"] - 5000 - of_levels["cycles"]) < 3 * math.hypot(
        of_program["standard_error"], of_levels["standard_error"]
    )


SERIES = open_study(EXAMPLES / "synthetic-program.pdldr")
TITANIUM = open_study(EXAMPLES / "ti-6al-4v.pdldr")


@pytest.mark.parametrize(
    ("study", "warning"),
    [
        (
            replace(SERIES, sn_curve=SNCurve(endurance_limit=270), program=program((250, 1e5))),
            "broke below the endurance limit",
        ),
        (
            replace(SERIES, sn_curve=SNCurve(known=replace(KNOWN, life=1e7))),
            "broke much sooner than the typed S-N curve",
        ),
        (
            Study(specimens=two_tested_levels(), lives=(Life(stress=300, distribution=Lognormal(mean=1e6, cov=0.2)),)),
            "stress 300 broke much sooner",
        ),
        (replace(TITANIUM, sequence=Sequence(first=0.012, second=0.0082)), "out of order"),
        (replace(TITANIUM, sequence=Sequence(first=0.012, second=0.009)), "bend away"),
        (
            Study(specimens=singles({330.8: [900, 950], 331.1: [1000], 331.4: [1100], 280: [9000, 12000]})),
            "Group near-equal loads",
        ),
    ],
)
def test_what_the_specimens_contradict_is_pointed_out(study, warning):
    assert any(warning in text for text in run(quick(study, samples=256)).warnings)


def test_a_consistent_series_raises_no_such_warning():
    kinds = [check.kind for check in run(quick(SERIES, samples=2**15)).checks]
    assert kinds == ["rule-uncalibrated", "rule-did-not-run", "knee-uncalibrated"]


def test_the_command_writes_the_programs_curve_and_draws(tmp_path, capsys):
    assert (
        main(
            [
                "run",
                str(EXAMPLES / "synthetic-program.pdldr"),
                "--samples",
                "2048",
                "--json",
                "--draws",
                "--out",
                str(tmp_path),
            ]
        )
        == 0
    )
    median = json.loads(capsys.readouterr().out)["program_life"][0]["quantiles"]["0.5"]
    assert pd.read_csv(tmp_path / "program_draws.csv")["life_dldr"].median() == pytest.approx(median, rel=1e-6)
    curve = pd.read_csv(tmp_path / "program_failure_probability.csv")
    assert curve.query("rule == 'dldr' and method == 'published' and probability == 0.5")["cycles"].item() == median
