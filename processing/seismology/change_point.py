"""The sample at which a signal's variance rises, by Akaike's information criterion."""

import numpy as np

from processing.seismology.filters import Samples

# A variance from fewer samples than this can be near zero by chance.
_EDGE = 3
# A weak arrival ahead of a strong one is the true onset if it is this far above the noise.
FORERUNNER_SNR = 3.0
# What the filters leave of the ringing ahead of a strong onset is below this share of its power.
RINGING_SHARE = 1e-5


def aic(power: Samples) -> Samples:
    """AIC(k) = k ln(mean power before k) + (n - k) ln(mean power from k on).

    It is infinite at the ends, and wherever the power falls instead of rising.
    """
    count = len(power)
    curve = np.full(count, np.inf)
    k = np.arange(_EDGE, count - _EDGE + 1)
    if len(k) and power.any():
        floor = RINGING_SHARE * power.max()
        before = np.cumsum(power)[k - 1] / k + floor
        after = np.cumsum(power[::-1])[::-1][k] / (count - k) + floor
        values = k * np.log(before) + (count - k) * np.log(after)
        curve[k] = np.where(after > before, values, np.inf)
    return curve
