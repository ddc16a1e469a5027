import numpy as np
import pytest

from pdldr_core.common.near_zero import expm1, log1p

SIZES = np.geomspace(1e-30, 80, 20_000).astype(np.float32)
FOUR_ROUNDINGS = 4 * float(np.finfo(np.float32).eps)


@pytest.mark.parametrize("sign", [1, -1])
def test_expm1_keeps_its_digits_in_single_precision(sign):
    assert expm1(sign * SIZES) == pytest.approx(np.expm1(sign * SIZES.astype(float)), rel=FOUR_ROUNDINGS, abs=0)


@pytest.mark.parametrize("x", [SIZES, -SIZES[SIZES < 0.99]], ids=["positive", "negative"])
def test_log1p_keeps_its_digits_in_single_precision(x):
    assert log1p(x) == pytest.approx(np.log1p(x.astype(float)), rel=FOUR_ROUNDINGS, abs=0)


def test_the_limits_are_exact():
    assert expm1(np.array([-np.inf, 0, np.inf], np.float32)).tolist() == [-1, 0, np.inf]
    assert log1p(np.array([0, np.inf], np.float32)).tolist() == [0, np.inf]
