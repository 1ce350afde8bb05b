"""Records and limits as points of frequency and velocity, for pages and reports to draw."""

from collections.abc import Sequence

import numpy as np

from processing.vibration.models import Limit, Record


def drawn_curve(limit: Limit) -> tuple[list[float], list[float]]:
    """Its corners, and enough points between them to bend on logarithmic axes."""
    all_hz = sorted({*np.geomspace(1, 200, 80).tolist(), *(hz for hz, _ in limit.curve if hz > 1)})
    return all_hz, [limit.allowed_mm_s(hz) for hz in all_hz]


def swings_of(record: Record) -> list[tuple[float, float]]:
    return [(hz, mm_s) for one in record.components for hz, mm_s in one["swings"]]


def telling_swing(record: Record, limits: Sequence[Limit]) -> tuple[float, float] | None:
    """The half-cycle that comes nearest to a curve that judged it, or else the largest."""
    judged = {one["limit"] for one in record.verdicts}
    curves = [one for one in limits if one.curve and one.pk in judged]
    if not record.frequency_hz and not record.is_over:
        return None
    return max(
        swings_of(record),
        key=lambda swing: swing[1] / min((c.allowed_mm_s(swing[0]) for c in curves), default=1),
        default=None,
    )
