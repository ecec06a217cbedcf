"""The types of numbers and arrays, which every layer shares."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
#: One number, of Python's or of NumPy's.
Number: TypeAlias = float | np.floating[Any] | np.integer[Any] | np.bool_
#: A function that gives one value for each of its points.
ArrayFunction: TypeAlias = Callable[[Array], Array]
