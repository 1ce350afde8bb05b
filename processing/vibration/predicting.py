"""A site law from the blasts on record, and what it says of a planned one."""

import math
from dataclasses import dataclass

from processing.seismology.site_law import SiteLaw, fit_site_law
from processing.vibration.models import Kind, Standing
from processing.vibration.models.records import RecordQuerySet

_LATEST = 5000


@dataclass(frozen=True)
class Prediction:
    scaled_distance: float
    median_mm_s: float
    upper_mm_s: float
    is_extrapolated: bool


@dataclass(frozen=True)
class Law:
    """Points are scaled distances and vector peaks. Lower bounds are shown, and not fitted."""

    points: list[tuple[float, float]]
    lower_bounds: list[tuple[float, float]]
    fit: SiteLaw | None
    remark: str

    def predict(self, distance_m: float, charge_kg: float) -> Prediction | None:
        if self.fit is None:
            return None
        scaled = distance_m / math.sqrt(charge_kg)
        is_beyond = not self.fit.nearest <= scaled <= self.fit.furthest
        return Prediction(
            scaled,
            float(self.fit.median_mm_s(scaled)),
            float(self.fit.upper_mm_s(scaled)),
            is_beyond,
        )


def law_of(records: RecordQuerySet) -> Law:
    """From logged blasts with a charge, whose peaks stand clear of the noise and are their own."""
    rows = records.standing().filter(
        kind=Kind.BLAST, charge_kg__gt=0, distance_km__gt=0, is_shared=False
    )
    rows = rows.exclude(dominant_hz=None).prefetch_related(None)
    values = rows.values_list("standing", "distance_km", "charge_kg", "ppv_vector_mm_s")[:_LATEST]
    points, bounds = (
        [
            (1000 * km / math.sqrt(kg), mm_s)
            for own, km, kg, mm_s in values
            if own == standing and km and kg and mm_s
        ]
        for standing in (Standing.FINAL, Standing.LOWER_BOUND)
    )
    try:
        fit = fit_site_law([x for x, _ in points], [y for _, y in points])
    except ValueError as error:
        return Law(points, bounds, None, str(error))
    above = sum(mm_s > fit.upper_mm_s(scaled) for scaled, mm_s in bounds)
    remark = f"Lower bounds that lie above the 95% line, which may so be too low: {above}."
    return Law(points, bounds, fit, remark * bool(above))
