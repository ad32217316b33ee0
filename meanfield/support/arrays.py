"""Names for the kinds of array that the numerical code passes around."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Reals: TypeAlias = NDArray[np.float64]
Complexes: TypeAlias = NDArray[np.complex128]
Numbers: TypeAlias = NDArray[Any]  # Real where that is enough, and complex otherwise.
Indices: TypeAlias = NDArray[np.intp]
Sparse: TypeAlias = Any  # A CSR array; the stubs of SciPy lose the type of its products.

EPSILON = float(np.finfo(float).eps)
