"""What shaking does to a slope, and how it heals: equations 6 and 7 of Huang et al. (2021)."""

import math
from dataclasses import dataclass

import numpy as np

from processing.seismology.noise.coda import Floats

_LEAST_POINTS = 4
_GROWTH = 1.35
# Far longer than any watch, and a number that is still safe to print
_LONGEST_LOG_HOURS = 6


@dataclass(frozen=True)
class Healing:
    """dv/v = A − m log10(hours). Both are negative for a recovery from a drop."""

    a_percent: float
    a_error_percent: float
    m_percent: float
    m_error_percent: float

    @property
    def recovery_h(self) -> float | None:
        """When the line meets zero. None unless both the drop and the rise are beyond doubt."""
        is_drop = self.a_percent < -2 * self.a_error_percent
        if not is_drop or self.m_percent >= -2 * self.m_error_percent:
            return None
        power = self.a_percent / self.m_percent
        return 10**power if power < _LONGEST_LOG_HOURS else None


def dynamic_stress_pa(modulus_pa: float, ppv_m_s: float, speed_m_s: float) -> float:
    """Equation 6 (Hill et al. 1993): the stress in a plane wave with this peak velocity."""
    return modulus_pa * ppv_m_s / speed_m_s


def sensitivity_per_pa(change_percent: float, stress_pa: float) -> float:
    return abs(change_percent) / 100 / stress_pa


def growing_runs(count: int) -> list[range]:
    """Steps after the shaking, in runs that are about equal in the logarithm of time."""
    runs = [range(1)]
    while (start := runs[-1].stop) < count:
        runs.append(range(start, min(max(start + 1, round(start * _GROWTH)), count)))
    return runs


def mean_log_hours(start_h: Floats, end_h: Floats) -> Floats:
    """The mean of log10(hours) over each stretch, which is what its stack measures."""
    start_h = np.maximum(start_h, 1e-9)
    area = end_h * np.log(end_h) - start_h * np.log(start_h)
    return (area / (end_h - start_h) - 1) / math.log(10)


def fit_healing(hours: Floats, percents: Floats, errors_percent: Floats) -> Healing | None:
    """Equation 7, up to the time of recovery: healed rock does not go on speeding up."""
    if len(hours) < _LEAST_POINTS:
        return None
    fit, count = _line(hours, percents, errors_percent), len(hours)
    while fit.recovery_h and hours[count - 1] > fit.recovery_h and count > _LEAST_POINTS:
        count -= 1
        fit = _line(hours[:count], percents[:count], errors_percent[:count])
    return fit


def _line(hours: Floats, percents: Floats, errors_percent: Floats) -> Healing:
    # The long late stacks have tiny errors, but rain and heat move them as much as any other.
    errors = np.maximum(errors_percent, np.median(errors_percent)).clip(1e-6)
    design = np.column_stack([np.ones(len(hours)), -np.log10(hours)]) / errors[:, None]
    a, m = fitted = np.linalg.lstsq(design, percents / errors)[0]
    misfit = np.sum((design @ fitted - percents / errors) ** 2) / (len(hours) - 2)
    a_error, m_error = np.sqrt(np.diag(np.linalg.inv(design.T @ design)) * max(misfit, 1))
    return Healing(float(a), float(a_error), float(m), float(m_error))
