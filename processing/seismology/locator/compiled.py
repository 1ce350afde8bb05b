"""How the locator's kernels are compiled, and the bit tricks that let their loops vectorise."""

from typing import Any

import numpy as np
from numba import extending, njit, types
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Integers = NDArray[np.int64]

# No kernel meets a NaN or an infinity: inputs are checked first. "arcp" and "afn" are left out,
# because approximate roots and quotients would cost the last digits of long travel times.
kernel = njit(
    cache=True,
    nogil=True,
    error_model="numpy",
    fastmath={"nnan", "ninf", "nsz", "contract", "reassoc"},
)


# Callers do not pass the context, which numba's own annotations do not know.
intrinsic: Any = extending.intrinsic


def _reinterpretation(source: Any, target: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], context.get_value_type(target))

    return target(source), generate


@intrinsic
def bits_of(context: Any, value: Any) -> Any:
    """The 32 bits of a single-precision number, as an integer."""
    return _reinterpretation(types.float32, types.int32)


@intrinsic
def single_from(context: Any, bits: Any) -> Any:
    return _reinterpretation(types.int32, types.float32)


@kernel
def half_to_the(power: np.float32) -> np.float32:
    """2 ** -power for power >= 0, to 4 parts in a million, and never below 2 ** -60.

    A call to the C library's exp would stop the loop around it from vectorising. The floor keeps
    products clear of subnormal numbers, which are slow.
    """
    power = min(power, np.float32(60))
    whole = np.floor(power)
    x = power - whole
    # The polynomial that meets 2 ** -x at the five Chebyshev nodes of [0, 1].
    series = np.float32(-0.05321312) + x * np.float32(0.00683515)
    series = np.float32(0.23943060) + x * series
    series = np.float32(-0.69304893) + x * series
    series = np.float32(0.99999804) + x * series
    return series * single_from(np.int32((127 - np.int32(whole)) << 23))
