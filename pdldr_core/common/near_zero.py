"""exp(x) − 1 and ln(1 + x), without the loss of digits near x = 0, and quickly.

On most processors NumPy works out its own `expm1` and `log1p` one number at a time, but `exp`, `log` and `tanh`
eight at a time in single precision. So these identities are about three times as fast there.
"""

import numpy as np

from pdldr_core.common.arrays import Array


def expm1(x: Array) -> Array:
    """exp(x) − 1 = tanh(x/2)·(exp(x) + 1), in the shape and precision of x."""
    if x.dtype != np.float32:
        return np.expm1(x)
    return np.tanh(x / 2) * (np.exp(x) + 1)


def log1p(x: Array) -> Array:
    """ln(1 + x) = ln u + (x − (u − 1))/u, where u is 1 + x as rounded; in the shape and precision of x."""
    if x.dtype != np.float32:
        return np.log1p(x)
    rounded_sum = 1 + x
    # Above 1 the rounding costs no digits, and an infinite x would make the correction NaN.
    small = np.clip(x, -1, 1)
    return np.log(rounded_sum) + (small - ((1 + small) - 1)) / rounded_sum
