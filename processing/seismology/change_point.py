"""The sample at which a signal's variance rises, by Akaike's information criterion."""

import math

import numpy as np

from processing.seismology.filters import Samples, exact_kernel

# A variance from fewer samples than this can be near zero by chance.
_EDGE = 3
# A weak arrival ahead of a strong one is the true onset if it is this far above the noise.
FORERUNNER_SNR = 3.0
# What the filters leave of the ringing ahead of a strong onset is below this share of its power.
RINGING_SHARE = 1e-5


@exact_kernel
def aic(power: Samples) -> Samples:
    """AIC(k) = k ln(mean power before k) + (n - k) ln(mean power from k on).

    It is infinite at the ends, and wherever the power falls instead of rising.
    """
    count = len(power)
    curve = np.full(count, np.inf)
    total = floor = so_far = 0.0
    for value in power:
        total, floor = total + value, max(floor, RINGING_SHARE * value)
    for k in range(1, count - _EDGE + 1):
        so_far += power[k - 1]
        before, after = so_far / k + floor, (total - so_far) / (count - k) + floor
        if k >= _EDGE and after > before > 0:
            curve[k] = k * math.log(before) + (count - k) * math.log(after)
    return curve
