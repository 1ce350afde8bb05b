"""Attenuation across a network, from the rays of its events."""

from dataclasses import dataclass
from statistics import median

from django.db.models import F, QuerySet

from processing.events.models import Event
from processing.seismology.source.attenuation import Attenuation, RayLoss, fit_attenuation, path_q
from processing.seismology.source.estimates import Z_90, Estimate
from processing.sources.models import RaySpectrum
from processing.sources.selection import fitted_sources

MOST_RAYS = 3000


@dataclass(frozen=True)
class MeasuredRay:
    """`path_q` is without the site's own term, where that is known, and `q` is with it."""

    event: str
    site: str
    hypocentral_km: float
    travel_s: float
    latitude: float
    longitude: float
    t_star_s: Estimate
    q: Estimate
    path_q: Estimate


@dataclass(frozen=True)
class PhaseAttenuation:
    """Of the newest rays. `count` is of all that there are."""

    phase: str
    fit: Attenuation | None
    rays: list[MeasuredRay]
    count: int

    @property
    def speed_km_s(self) -> float | None:
        """Along a typical ray, to draw lines of constant Q against distance."""
        return median(r.hypocentral_km / r.travel_s for r in self.rays) if self.rays else None


def attenuation_of(events: QuerySet[Event], phase: str) -> PhaseAttenuation:
    used = RaySpectrum.objects.filter(source__in=fitted_sources(events), phase=phase, is_used=True)
    rows = list(
        used.order_by("-source__event__time", "pk").values(
            "hypocentral_km",
            "travel_s",
            "joint_estimates",
            code=F("site__code"),
            event=F("source__event__public_id"),
            latitude=F("source__origin__latitude"),
            longitude=F("source__origin__longitude"),
        )[:MOST_RAYS]
    )
    t_stars_s = [row["joint_estimates"]["t_star_s"] for row in rows]
    # Where the corner is in doubt the interval is lopsided, and its longer side is what matters.
    losses = [
        RayLoss(row["code"], row["travel_s"], value, max(high - value, value - low) / Z_90)
        for row, (value, low, high) in zip(rows, t_stars_s, strict=True)
    ]
    fit = fit_attenuation(losses)
    terms = {term.site: term for term in fit.sites} if fit else {}
    rays = [
        MeasuredRay(
            row["event"],
            loss.site,
            row["hypocentral_km"],
            loss.travel_s,
            row["latitude"],
            row["longitude"],
            Estimate(*t_star_s),
            Estimate(*row["joint_estimates"]["q"]),
            path_q(loss, terms.get(loss.site)),
        )
        for row, loss, t_star_s in zip(rows, losses, t_stars_s, strict=True)
    ]
    return PhaseAttenuation(phase, fit, rays, used.count())
