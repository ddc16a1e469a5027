"""Array type aliases."""

from typing import Any

from numpy.typing import NDArray

# A NumPy array of any shape and type.
Array = NDArray[Any]
# An array, or one number that broadcasts against it.
Numbers = Array | float
