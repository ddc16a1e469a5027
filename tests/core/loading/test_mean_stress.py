"""The corrections against values worked out by hand, and the ways to state one cycle."""

import numpy as np
import pytest

from pdldr_core.loading.mean_stress import CORRECTIONS
from pdldr_core.loading.measures import amplitude_about, amplitude_and_mean, ratio_of_cycles

CONSTANTS = {"strength": 600, "walker": 0.7, "sensitivity": 0.3, None: 0}
MEANS = np.array([-300.0, -50, 100, 200, 400])
AT_AMPLITUDE_100 = {
    "none": [100, 100, 100, 100, 100],
    "goodman": [100, 100, 120, 150, 300],
    "gerber": [100, 100, 102.857, 112.5, 180],
    "swt": [0, 70.711, 141.421, 173.205, 223.607],
    "walker": [0, 81.225, 123.114, 139.039, 162.066],
    "fkm": [70, 85, 130, 141.818, 165.455],
}


def equivalent(key, amplitude, mean):
    correction = CORRECTIONS[key]
    return correction.equivalent(*np.broadcast_arrays(amplitude, mean), CONSTANTS[correction.needs])


@pytest.mark.parametrize("key", CORRECTIONS)
def test_the_table_of_equivalent_amplitudes(key):
    assert equivalent(key, 100.0, MEANS) == pytest.approx(AT_AMPLITUDE_100[key], abs=5e-4)


@pytest.mark.parametrize("key", CORRECTIONS)
def test_a_reversed_cycle_is_left_alone(key):
    assert equivalent(key, np.array([3.0, 250.0]), 0.0) == pytest.approx([3, 250])


@pytest.mark.parametrize("key", CORRECTIONS)
def test_more_mean_or_amplitude_never_does_less_damage(key):
    table = equivalent(key, np.linspace(1, 200, 40)[:, None], np.linspace(-500, 390, 90))
    assert np.diff(table, axis=0).min() >= 0
    assert np.diff(table, axis=1).min() >= -1e-9


@pytest.mark.parametrize(
    ("load", "ratio", "measure", "amplitude", "mean"),
    [
        (200, 0.1, "maximum", 90, 110),
        (180, 0.1, "range", 90, 110),
        (90, 0.1, "amplitude", 90, 110),
        (100, -3, "maximum", 200, -100),
        (200, 10, "maximum", 90, -110),
        (90, 10, "amplitude", 90, -110),
    ],
)
def test_a_load_and_its_ratio_give_the_amplitude_and_the_mean(load, ratio, measure, amplitude, mean):
    found = amplitude_and_mean(load, ratio, measure)
    assert found == pytest.approx((amplitude, mean))
    assert ratio_of_cycles(*found) == pytest.approx(ratio)


@pytest.mark.parametrize(("measure", "amplitude"), [("maximum", 150), ("range", 100), ("amplitude", 200)])
def test_a_load_and_its_mean_give_the_amplitude(measure, amplitude):
    assert amplitude_about(200, 50, measure) == amplitude
