"""Studies as scripts build them, and inputs that must follow a change of the levels."""

import json

import numpy as np
import pandas as pd
import pytest
from msgspec.structs import replace
from support import EXAMPLES, quick, row_of, singles, typed_study

from pdldr_core import (
    Fixed,
    InputError,
    LevelGroup,
    Life,
    Lognormal,
    MaxEnt,
    Parameters,
    Sequence,
    Simulation,
    SNCurve,
    Specimen,
    Study,
    open_study,
    remaining_cycles,
    run,
    save_study,
    to_dict,
)
from pdldr_core.cli import main
from pdldr_core.common.progress import SILENT
from pdldr_core.evidence.scoring import published_scores
from pdldr_core.fitting.inputs import study_lives
from pdldr_core.fitting.pair import Pair

LIVES = {400: [9e3, 1e4, 1.1e4], 300: [9e4, 1e5, 1.1e5]}


def test_a_list_of_specimens_may_grow_between_runs():
    tests = list(singles(LIVES))
    run(quick(Study(specimens=tests), 512))
    tests.append(Specimen(300.0, 2e5))
    assert to_dict(run(quick(Study(specimens=tests), 512)))["inputs"]["N2"]["mean"] == pytest.approx(1.25e5)


def test_lists_and_numpy_numbers_run_and_save_as_plain_ones(tmp_path):
    plain = typed_study(MaxEnt(mean=1e4, cov=0.2), Fixed(value=1e5), [1000, 2000], samples=1000)
    loose = replace(
        typed_study(MaxEnt(support=[0, None], mean=np.float64(1e4), cov=0.2), Fixed(value=np.int64(1e5)), []),
        sequence=Sequence(first=np.float32(400), second=300, n1=pd.Series([1000, 2000])),
        simulation=Simulation(samples=1e3),
    )
    assert to_dict(run(loose)) == to_dict(run(plain))
    save_study(replace(loose, specimens=[Specimen(*np.array([400.0, 9e3]), runout=np.True_)]), tmp_path / "a.pdldr")
    assert open_study(tmp_path / "a.pdldr") == replace(plain, specimens=(Specimen(400, 9e3, runout=True),))


@pytest.mark.parametrize(
    ("fields", "place"),
    [
        ({"sn_curve": SNCurve(below_limit="Haibach")}, "sn_curve.below_limit"),
        ({"simulation": Simulation(samples=1000.5)}, "simulation.samples"),
        ({"parameters": Parameters(alpha=0.25)}, "parameters.alpha"),
    ],
)
def test_a_value_that_no_project_could_hold_is_refused(fields, place, tmp_path):
    study = Study(specimens=singles(LIVES), **fields)
    for use in (run, lambda study: save_study(study, tmp_path / "a.pdldr")):
        with pytest.raises(InputError, match=place):
            use(study)


def grouped(*lives):
    typed = tuple(Life(stress=stress, distribution=Lognormal(mean=mean, cov=0.1)) for stress, mean in lives)
    return quick(
        Study(specimens=singles(LIVES), lives=typed, level_groups=(LevelGroup(stress=400, low=399, high=401),))
    )


@pytest.mark.parametrize("lives", [[(401, 5e3)], [(401, 7e3), (400, 5e3)], [(399, 5e3), (401, 5e3)]])
def test_a_typed_life_follows_its_load_into_a_group(lives):
    assert to_dict(run(grouped(*lives)))["inputs"]["N1"]["mean"] == pytest.approx(5e3)


def test_different_lives_within_a_group_are_refused():
    with pytest.raises(InputError, match="grouped as stress 400"):
        run(grouped((399, 5e3), (401, 7e3)))


@pytest.mark.parametrize(("first", "second", "warned"), [("331", "309", False), ("309", "331", True)])
def test_a_typed_q_is_not_carried_to_another_pair_silently(first, second, warned, capsys):
    main(["run", str(EXAMPLES / "steel-045.pdldr"), "--first", first, "--second", second, "--samples", "512", "--json"])
    warnings = json.loads(capsys.readouterr().out)["warnings"]
    assert any("q was typed for 331 MPa then 309 MPa" in warning for warning in warnings) == warned


def test_the_comparison_keeps_a_typed_q_for_its_own_pair():
    lives, q = {400.0: 1e4, 300.0: 1e5}, {400.0: 0.5, 300.0: 2.0}
    tests = []
    for first, second in ((400.0, 300.0), (300.0, 400.0)):
        given = {"N1": lives[first], "N2": lives[second], "high_low": first > second, "q_ratio": q[first], "Ne": 1e7}
        for n1 in np.array([0.3, 0.5, 0.7]) * lives[first]:
            tests += [Specimen(first, n1, second, float(remaining_cycles("iso-damage", n1=n1, **given)))] * 3
    study = replace(
        typed_study(Lognormal(mean=1e4, cov=0.02), Lognormal(mean=1e5, cov=0.02), [3000]),
        specimens=tuple(tests),
        parameters=Parameters(q_ratio=Fixed(value=0.5), Ne=Fixed(value=1e7)),
    )
    scores = published_scores(study_lives(study), Pair(400, 300), SILENT)["iso-damage"]
    assert scores.predicted == pytest.approx(scores.observed, rel=0.03)


def test_a_typed_first_life_goes_with_a_fitted_second():
    tests = (*singles({300: LIVES[300]}), Specimen(400.0, 5e3, 300.0, 5e4))
    study = quick(Study(specimens=tests, lives=(Life(stress=400, distribution=Fixed(value=1e4)),)))
    assert row_of(run(study), "miner")["predictive"]["quantiles"]["0.5"] == pytest.approx(5e4, rel=0.05)
