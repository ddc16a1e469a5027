"""The points that a picture of a long signal is drawn from."""

import numpy as np
import pytest

from pdldr_core.loading.overview import Overview
from pdldr_core.loading.signal import Signal

VALUES = np.random.default_rng(1).normal(size=1_200_001)
VALUES[::100] = np.nan
OVERVIEW = Overview(Signal(VALUES, step=0.5, start=0))


@pytest.mark.parametrize("rows", [slice(0, VALUES.size), slice(300_001, 900_000), slice(5001, 45_000)])
def test_a_view_has_few_points_and_keeps_its_extremes(rows):
    times, values = OVERVIEW.points(500, (rows.start / 2, (rows.stop - 1) / 2))
    inside = values[(times >= rows.start / 2) & (times < rows.stop / 2)]
    assert 900 < inside.size <= times.size <= 2004
    assert np.nanmin(inside) == np.nanmin(VALUES[rows])
    assert np.nanmax(inside) == np.nanmax(VALUES[rows])


def test_a_close_view_has_every_point():
    times, values = OVERVIEW.points(500, (1000, 1200))
    assert np.array_equal(values[(times >= 1000) & (times <= 1200)], VALUES[2000:2401], equal_nan=True)


@pytest.mark.parametrize("between", [(-9, -5), (1e9, 2e9), (-np.inf, np.inf)])
def test_a_view_beyond_the_signal_shows_the_whole(between):
    assert np.array_equal(OVERVIEW.points(500, between)[0], OVERVIEW.points(500)[0])
