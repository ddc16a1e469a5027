"""The life under histories, against sums worked out cycle by cycle, and the properties that an engineer expects."""

import numpy as np
import pytest
from msgspec.structs import replace
from spectra import (
    counted,
    life_row,
    of_cycles,
    on_typed_curve,
    outcome,
    random_signal,
    typed_life,
    walker_specimens,
    with_specimens,
)
from support import shared_file

from pdldr_core import (
    Block,
    Design,
    Load,
    MeanStress,
    Program,
    Question,
    SNCurve,
    Specimen,
    open_history,
    open_study,
    rainflow,
    run,
    run_curve,
    save_study,
    to_dict,
)
from pdldr_core.spectrum.inputs import fit_spectrum
from pdldr_core.study import units

SIGNAL = random_signal(20_000)
HISTORY = counted(SIGNAL, scale=50.0, offset=20.0, duration=600.0, distance=8.0)
SPECIMENS = walker_specimens()
CONSTANTS = {"strength": 900, "walker": 0.6, "sensitivity": 0.3}


def median(document, rule="dldr"):
    return life_row(document, rule)["quantiles"]["0.5"]


def stepped_life(lives, counts):
    """Miner's rule, followed row by row through as many repeats as it takes."""
    damage = cycles = 0.0
    while True:
        for life, count in zip(lives, counts, strict=True):
            if damage + count / life >= 1:
                return cycles + (1 - damage) * life
            damage, cycles = damage + count / life, cycles + count


def test_miners_sum_and_life_are_those_of_every_cycle_added_up():
    cycles = rainflow(50 * SIGNAL + 20, repeat=True)
    amplitudes = cycles.ranges / 2
    swt = np.sqrt(np.maximum(cycles.means + amplitudes, 0) * amplitudes)
    expected = (cycles.counts[swt > 0] / typed_life(swt[swt > 0])).sum()
    document = outcome(on_typed_curve(HISTORY, correction="swt"))
    assert document["miner_sum"] == pytest.approx(expected, rel=1e-3)
    assert life_row(document, "miner")["repeats"]["0.5"] == pytest.approx(1 / expected, rel=1e-3)


@pytest.mark.parametrize("below", ["no-damage", "haibach"])
def test_the_classes_keep_the_damage_across_a_typed_limit(below):
    study = on_typed_curve(HISTORY)
    study = replace(study, sn_curve=replace(study.sn_curve, endurance_limit=110, below_limit=below))
    cycles = rainflow(50 * SIGNAL, repeat=True)
    amplitudes = cycles.ranges / 2
    longer = (110 / amplitudes) ** 4 if below == "haibach" else np.inf
    expected = (cycles.counts / typed_life(amplitudes) / np.where(amplitudes < 110, longer, 1)).sum()
    assert fit_spectrum(study).program.loading.miner_sum == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("gate", [0, 0.02, 0.05, 0.1])
def test_the_dldr_gives_the_same_share_of_miners_life_at_every_gate(gate):
    path = shared_file("data/histories/wafo-sea.dat")
    largest = max(row[0] for row in open_history(path).cycles)
    document = outcome(on_typed_curve(open_history(path, scale=100, gate=gate * largest)))
    assert median(document) / median(document, "miner") == pytest.approx(0.778, abs=0.002)


def test_a_gate_on_harmless_cycles_changes_no_life_in_repeats():
    whole, gated = (
        outcome(with_specimens(SPECIMENS, counted(SIGNAL, gate, scale=50.0, offset=20.0))) for gate in (0, 0.4)
    )
    assert gated["spectrum"]["cycles_per_repeat"] < 0.7 * whole["spectrum"]["cycles_per_repeat"]
    assert gated["answer"]["repeats"] == pytest.approx(whole["answer"]["repeats"], rel=0.005)
    assert life_row(gated)["predictive"]["repeats"] == pytest.approx(life_row(whole)["predictive"]["repeats"], rel=0.01)


@pytest.mark.parametrize("correction", ["goodman", "walker"])
def test_a_larger_scale_never_lengthens_the_life(correction):
    settings = MeanStress(correction=correction, strength=2000)
    short = counted(SIGNAL[:3000], offset=20.0)
    lives = [
        outcome(with_specimens(SPECIMENS, replace(short, scale=scale), mean_stress=settings, samples=64))["answer"]
        for scale in (20, 50, 50.2, 90, 200, 201)
    ]
    assert (np.diff([life["cycles"] for life in lives]) < 0).all()


def test_a_constant_amplitude_history_equals_the_single_load():
    specimens = walker_specimens(ratios=(-1,), each=12)
    study = with_specimens(specimens, counted(np.tile([-170.0, 170.0], 50)), samples=2**16)
    single = to_dict(run_curve(replace(study, sn_curve=SNCurve(at_loads=(170,)))))["life_at_load"][0]
    row = life_row(outcome(study))
    for share in ("0.01", "0.5", "0.99"):
        assert row["quantiles"][share] == pytest.approx(single["quantiles"][share], rel=0.002)
        assert row["predictive"]["quantiles"][share] == pytest.approx(
            single["predictive"]["quantiles"][share], rel=0.02
        )
    assert row["design_life"]["cycles"] == pytest.approx(single["design_life"]["cycles"], rel=0.01)


@pytest.mark.parametrize("correction", ["none", "goodman", "gerber", "swt", "walker", "fkm"])
def test_cycles_like_those_of_a_typed_curve_have_its_life_by_any_correction(correction):
    study = on_typed_curve(
        of_cycles((63, 77, 1)),
        load=Load(measure="maximum", ratio=0.1),
        mean_stress=MeanStress(correction=correction, **CONSTANTS),
    )
    assert median(outcome(study)) == pytest.approx(typed_life(140), rel=1e-5)


def test_a_history_equals_the_same_cycles_typed_as_blocks():
    rows = [(220, 60, 40), (120, 100, 900), (260, -30, 5), (90, 0, 4000)]
    as_history = with_specimens(SPECIMENS, of_cycles(*rows))
    blocks = tuple(Block(amplitude, count, mean) for amplitude, mean, count in rows)
    first, second = outcome(as_history), outcome(replace(as_history, program=Program(blocks=blocks)))
    assert first["answer"] == pytest.approx(second["answer"])
    assert life_row(first)["predictive"]["quantiles"] == pytest.approx(life_row(second)["predictive"]["quantiles"])


def test_blocks_with_a_mean_of_0_equal_plain_blocks_at_reversed_loading():
    plain, with_means = (
        outcome(on_typed_curve(scatter=0.4, program=Program(blocks=(Block(250, 90, mean), Block(140, 2000, mean)))))
        for mean in (None, 0)
    )
    assert life_row(with_means)["quantiles"] == pytest.approx(life_row(plain)["quantiles"])


def test_ranges_amplitudes_and_maxima_of_the_same_specimens_give_one_life():
    def in_measure(measure, factor):
        rows = tuple(replace(row, stress_1=row.stress_1 * factor(row.ratio)) for row in SPECIMENS)
        return outcome(with_specimens(rows, HISTORY, load=Load(measure=measure), samples=64))["answer"]["cycles"]

    expected = in_measure("amplitude", lambda _: 1)
    assert in_measure("range", lambda _: 2) == pytest.approx(expected, rel=1e-5)
    assert in_measure("maximum", lambda ratio: 2 / (1 - ratio)) == pytest.approx(expected, rel=1e-5)


def test_another_unit_changes_no_life():
    study = with_specimens(SPECIMENS, HISTORY, mean_stress=MeanStress(correction="goodman", strength=900), samples=64)
    in_ksi, in_mpa = (outcome(each)["answer"]["cycles"] for each in (units.convert(study, "ksi"), study))
    assert in_ksi == pytest.approx(in_mpa, rel=1e-3)


@pytest.mark.parametrize("large_first", [True, False])
@pytest.mark.parametrize("scale", [190, 280])
def test_a_life_of_few_repeats_follows_the_order_within_them(large_first, scale):
    signal = np.concatenate([SIGNAL[:10_000], 0.3 * SIGNAL[10_000:]][:: 1 if large_first else -1])
    history = counted(signal, scale=float(scale))
    ranges, _, counts, _ = np.array(history.cycles).T
    expected = stepped_life(typed_life(scale * ranges / 2), counts)
    assert expected < 4 * counts.sum()
    assert median(outcome(on_typed_curve(history)), "miner") == pytest.approx(expected, abs=0.02 * counts.sum())


@pytest.mark.parametrize("scale", [50.0, 55.0, 60.0, 65.0])
def test_a_part_that_fails_among_a_historys_many_passes_has_the_life_under_that_history(scale):
    history = replace(HISTORY, scale=scale)
    endless = replace(history, repeats=1e7)
    alone = median(outcome(on_typed_curve(history)), "miner")
    long = replace(history, repeats=float(round(3 * alone / sum(row[2] for row in history.cycles))))
    assert median(outcome(on_typed_curve(long, endless)), "miner") == pytest.approx(alone, rel=0.04)


def test_the_passes_of_a_single_history_change_only_what_a_repeat_is():
    once, often = (outcome(on_typed_curve(replace(HISTORY, repeats=repeats), scatter=0.3)) for repeats in (1, 5000))
    assert often["answer"]["cycles"] == pytest.approx(once["answer"]["cycles"])
    assert often["answer"]["hours"] == pytest.approx(once["answer"]["hours"])
    assert often["answer"]["repeats"] == pytest.approx(once["answer"]["repeats"] / 5000)
    assert often["miner_sum"] == pytest.approx(5000 * once["miner_sum"])


def test_a_duty_cycle_adds_its_histories_and_the_cycle_from_one_into_the_other():
    ground, flight = of_cycles((20, -40, 10), repeats=3), of_cycles((30, 100, 5), (50, 100, 1), repeats=2)
    # One cycle of each history's largest gives way to those of the extremes -20, -60, 150, 50, which form just one.
    amplitudes, counts = [20, 30, 50, 105], [30, 10, 1, 1]
    document = outcome(on_typed_curve(flight, ground))
    assert document["miner_sum"] == pytest.approx((counts / typed_life(amplitudes)).sum(), rel=1e-6)
    assert document["spectrum"]["cycles_per_repeat"] == 42


def test_a_part_that_fails_in_the_first_history_of_a_duty_cycle_has_that_historys_life():
    harsh = replace(HISTORY, scale=90.0, repeats=10_000)
    mild = replace(HISTORY, repeats=10_000, duration=60.0)
    alone, first_of_two = outcome(on_typed_curve(harsh)), outcome(on_typed_curve(harsh, mild))
    assert first_of_two["answer"]["hours"] == pytest.approx(alone["answer"]["hours"], rel=0.08)


def test_hours_and_kilometres_follow_from_the_repeats():
    answer = outcome(on_typed_curve(HISTORY))["answer"]
    assert answer["hours"] == pytest.approx(answer["repeats"] / 6, rel=1e-6)
    assert answer["km"] == pytest.approx(answer["repeats"] * 8, rel=1e-6)


@pytest.mark.parametrize("unit", ["cycles", "repeats", "hours", "km"])
@pytest.mark.parametrize("kind", ["history", "blocks"])
def test_the_verdict_turns_at_the_design_life_in_every_unit(unit, kind):
    blocks = Program(blocks=(Block(200, 50), Block(120, 700)), duration=90, distance=2.5)
    study = on_typed_curve(HISTORY) if kind == "history" else on_typed_curve(program=blocks)
    life = outcome(study)["answer"][unit]
    for factor, verdict in ((0.999, "met"), (1.001, "not-met")):
        design = Design(required_life=factor * life, required_unit=unit)
        assert outcome(replace(study, design=design))["answer"]["verdict"] == verdict


@pytest.mark.parametrize(("correction", "required"), [("walker", 30), ("goodman", 30_000)])
def test_the_scale_just_meets_the_requirement(correction, required):
    study = with_specimens(
        SPECIMENS,
        HISTORY,
        samples=64,
        mean_stress=MeanStress(correction=correction, strength=900),
        design=Design(required_life=required, required_unit="hours"),
        question=Question(rule="miner"),
    )
    factor = run(study).spectrum.scale.factor
    scaled = replace(HISTORY, scale=factor * HISTORY.scale, offset=factor * HISTORY.offset)
    life = outcome(replace(study, program=Program(histories=(scaled,)), design=Design()))["answer"]["hours"]
    assert required <= life <= 1.005 * required


def test_the_scale_stops_where_the_peak_reaches_the_strength():
    study = on_typed_curve(
        of_cycles((100, 50, 1)),
        mean_stress=MeanStress(correction="goodman", strength=300),
        design=Design(required_life=9),
    )
    assert outcome(study)["spectrum"]["load_scale"] == {"factor": pytest.approx(2), "limit": "strength"}


def test_the_scale_is_found_from_below_a_limit_that_no_cycle_reaches():
    study = on_typed_curve(of_cycles((50, 0, 1)), design=Design(required_life=typed_life(200)))
    document = outcome(replace(study, sn_curve=replace(study.sn_curve, endurance_limit=80)))
    assert document["answer"]["verdict"] == "met"
    assert document["spectrum"]["load_scale"]["factor"] == pytest.approx(4, rel=0.002)


def test_each_damage_equivalent_load_does_the_damage_of_a_repeat():
    document = outcome(on_typed_curve(HISTORY, correction="swt"))
    rows = document["spectrum"]["equivalent_loads"]
    assert [row["cycles"] for row in rows[1:]] == [600, 1e6, 1e7]
    for row in rows:
        assert row["cycles"] / typed_life(row["amplitude"]) == pytest.approx(document["miner_sum"], rel=1e-5)


def test_the_lives_side_by_side_are_those_of_choosing_each_correction():
    settings = MeanStress(strength=900, sensitivity=0.3)
    study = with_specimens(SPECIMENS, HISTORY, mean_stress=settings, samples=64)
    rows = outcome(study)["spectrum"]["corrections"]
    assert [row["correction"] for row in rows if row["in_use"]] == ["walker"]
    for row in rows:
        chosen = fit_spectrum(replace(study, mean_stress=replace(settings, correction=row["correction"])))
        assert row["repeats"] == pytest.approx(1 / chosen.program.loading.miner_sum, rel=1e-3)


def test_the_pictures_account_for_every_cycle_and_all_the_damage():
    spectrum = run(on_typed_curve(HISTORY)).spectrum
    cycles = rainflow(50 * SIGNAL, repeat=True)
    reaching = [cycles.counts[cycles.ranges / 2 >= 0.9999 * level].sum() for level in spectrum.exceedance.amplitudes]
    assert spectrum.exceedance.cycles == pytest.approx(reaching, rel=0.01, abs=1)
    assert spectrum.damage.by_class.sum() == pytest.approx(1)
    assert spectrum.damage.along[0][1][-1] == pytest.approx(1)
    assert spectrum.curve.lives == pytest.approx(typed_life(spectrum.curve.amplitudes))


def test_the_schedule_stays_small_however_long_the_history():
    history = counted(random_signal(400_000), scale=150.0)
    loading = fit_spectrum(on_typed_curve(history)).program.loading
    assert len(loading.levels) <= 200
    assert loading.schedule.cycles.size <= 5000
    assert loading.schedule.period == pytest.approx(sum(row[2] for row in history.cycles))


def test_below_a_fitted_limit_the_slope_is_2k_less_1():
    runouts = tuple(Specimen(load, 1e7, runout=True, ratio=-1.0) for load in (95.0, 100.0, 105.0, 110.0) * 2)
    specimens = walker_specimens(ratios=(-1,), each=12) + runouts

    def fitted(amplitude):
        study = with_specimens(specimens, of_cycles((amplitude, 0, 1)), sn_curve=SNCurve(model="knee"))
        return fit_spectrum(study)

    high, low = fitted(80), fitted(40)
    slope = np.log2(high.damage.sum() / low.damage.sum())
    assert slope == pytest.approx(2 * high.material.curve.slope - 1)


def test_a_saved_project_gives_the_same_answer_without_the_file(tmp_path):
    path = tmp_path / "signal.txt"
    np.savetxt(path, SIGNAL)
    study = with_specimens(SPECIMENS, open_history(path, scale=50, offset=20), samples=64)
    save_study(study, tmp_path / "study.pdldr")
    path.unlink()
    assert outcome(open_study(tmp_path / "study.pdldr")) == outcome(study)
