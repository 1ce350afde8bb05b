"""Internal calibration: fitting the sites' corrections to the catalogue's own readings."""

from dataclasses import asdict, dataclass, replace
from datetime import UTC, datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

from processing.events.models import Calibration, SiteMagnitude
from processing.events.richter.versions import add_version, behind, in_use, measured
from processing.seismology.magnitude_scale import Scale
from processing.seismology.residual_changes import Change, find_changes
from processing.seismology.site_corrections import Readings, SiteCorrections, fit_corrections
from rsn.accounts.models import User
from rsn.columns import Seconds, columns
from rsn.errors import InputError
from stations.models import Network, Site

LEAST_EVENTS = 3
MOST_EVENTS = 50_000
# With fewer, one wrong reading decides a site's correction.
ENOUGH_READINGS = 5
# The spreading is offered once it would be known this well, from distances this many times apart.
_SPREADING_WITHIN, _DISTANCE_RATIO = 0.1, 3
_POINTS_KEPT = 200
# Ground seldom amplifies eight times more than its neighbours.
_FAR_OFF = 0.9


@dataclass(frozen=True)
class _Evidence:
    readings: Readings
    times_s: NDArray[np.float64]
    codes: list[str]


def calibrate_sites(
    network: Network,
    author: User,
    start: datetime | None = None,
    end: datetime | None = None,
    with_distance: bool = False,
) -> Calibration:
    """A new version: the one in use, with corrections fitted anew to its latest events."""
    base = in_use(network)
    if behind(network).exists():
        raise InputError("The calibration in use is still being applied. Wait for that to end.")
    evidence = _evidence(network, base.scale, start, end)
    has_range = _has_range(evidence.readings)
    if with_distance and not has_range:
        raise InputError("These readings span too little distance to fit the distance terms.")
    fit = fit_corrections(evidence.readings, len(evidence.codes), with_distance=with_distance)
    scale = replace(base.scale, site_scatter=round(max(fit.scatter, 0.1), 3))
    if terms := fit.distance:
        scale = replace(
            scale,
            spreading=round(scale.spreading + terms.spreading, 4),
            attenuation_per_km=round(scale.attenuation_per_km + terms.attenuation_per_km, 6),
            constant=round(scale.constant + terms.constant, 4),
        )
    corrections = base.corrections | _levelled(evidence.codes, fit, base)
    report = _report(network, evidence, fit, corrections) | {
        "start": start and start.isoformat(),
        "end": end and end.isoformat(),
        "offers_distance": has_range and not with_distance,
    }
    name = f"Sites{' and distance' * with_distance} fitted to {report['event_count']:,} events"
    return add_version(base, name, scale, corrections, author, site_fit=report)


def _levelled(codes: list[str], fit: SiteCorrections, base: Calibration) -> dict[str, float]:
    """They sum to zero at first, and later keep that level, so that a tie to a reference holds.

    A site that is far off has a wrong response, and must not move the others' level.
    """
    values = fit.corrections.copy()
    old = np.array([base.corrections.get(code, np.nan) for code in codes])
    for group in np.unique(fit.groups):
        own = fit.groups == group
        sound = own & (np.abs(values - np.median(values[own])) <= _FAR_OFF)
        sound = sound if 2 * sound.sum() > own.sum() else own
        known = sound & np.isfinite(old)
        values[own] += np.mean((old - values)[known]) if known.any() else -values[sound].mean()
    return dict(zip(codes, values.round(4).tolist(), strict=True))


def _evidence(
    network: Network, scale: Scale, start: datetime | None, end: datetime | None
) -> _Evidence:
    events = measured(network).standing().filter(preferred_origin__at_edge=False)
    bounds = {"time__gte": start, "time__lt": end}
    events = events.filter(**{name: at for name, at in bounds.items() if at})[:MOST_EVENTS]
    ids, times_s = columns(events, "preferred_magnitude", Seconds("time"))
    rows = SiteMagnitude.objects.filter(
        magnitude__in=events.values("preferred_magnitude"), is_sound=True
    )
    of, sites, pd_mm, km = columns(rows.order_by(), "magnitude", "site", "pd_mm", "hypocentral_km")
    order = np.argsort(ids)
    numbers = np.searchsorted(ids[order], of).clip(max=len(ids) - 1)
    is_known = ids[order][numbers] == of  # An event may have changed between the two queries.
    values = np.log10(pd_mm * scale.gain) + scale.path(km) + scale.constant
    readings = Readings(numbers, sites.astype(np.int64), values, km).where(is_known)
    readings = readings.where(readings.shared())
    if (count := len(np.unique(readings.events))) < LEAST_EVENTS:
        raise InputError(
            f"It needs {LEAST_EVENTS} events with clear full-rate readings at two sites or more, "
            f"and there are {count}."
        )
    site_ids, site_numbers = np.unique(readings.sites, return_inverse=True)
    codes = dict(Site.objects.filter(pk__in=site_ids.tolist()).values_list("pk", "code"))
    return _Evidence(
        replace(readings, sites=site_numbers),
        times_s[order][readings.events],
        [codes[pk] for pk in site_ids],
    )


def _has_range(readings: Readings) -> bool:
    """Only distances that change at one site count: a site's usual one hides in its correction."""
    near_km, far_km = np.percentile(readings.distances_km, [5, 95])
    logs = np.log10(readings.distances_km)
    for groups in (readings.sites, readings.events) * 2:
        logs = logs - (np.bincount(groups, logs) / np.bincount(groups).clip(1))[groups]
    usual_scatter = 0.2
    is_settled = usual_scatter < _SPREADING_WITHIN * np.linalg.norm(logs)
    return bool(far_km > _DISTANCE_RATIO * near_km and is_settled)


def _report(
    network: Network, evidence: _Evidence, fit: SiteCorrections, corrections: dict[str, float]
) -> dict[str, Any]:
    changes = find_changes(evidence.readings, evidence.times_s, fit.residuals)
    sites = [_site_report(evidence, fit, n, changes.get(n)) for n in range(len(evidence.codes))]
    far = [code for code in evidence.codes if abs(corrections[code]) > _FAR_OFF]
    unseen = network.sites.filter(is_retired=False).exclude(code__in=evidence.codes)
    few = sorted(one["site"] for one in sites if one["readings"] < ENOUGH_READINGS)
    groups = [
        ", ".join(sorted(np.array(evidence.codes)[fit.groups == group]))
        for group in np.unique(fit.groups)
    ]
    warnings = [
        unseen and f"No readings, so no new correction: {', '.join(site.code for site in unseen)}.",
        few and f"Under {ENOUGH_READINGS} readings, so a rough correction: {', '.join(few)}.",
        far and f"Far off, so left out of the level. Check the response of: {', '.join(far)}.",
        len(groups) > 1
        and "These groups of sites share no event, so their magnitudes may be on different "
        f"levels: {'; '.join(groups)}.",
        *(_change_text(one["site"], one["change"]) for one in sites if one["change"]),
    ]
    return {
        "event_count": len(np.unique(evidence.readings.events)),
        "scatter": fit.scatter,
        "spreading_error": fit.distance and fit.distance.spreading_error,
        "sites": sorted(sites, key=lambda one: one["site"]),
        "warnings": list(filter(None, warnings)),
    }


def _site_report(
    evidence: _Evidence, fit: SiteCorrections, number: int, change: Change | None
) -> dict[str, Any]:
    own = evidence.readings.sites == number
    times_s, residuals = evidence.times_s[own], fit.residuals[own]
    kept = np.argsort(times_s)[:: len(times_s) // _POINTS_KEPT + 1]
    return {
        "site": evidence.codes[number],
        "error": float(fit.errors[number]),
        "readings": int(fit.counts[number]),
        "change": change and asdict(change),
        "residuals": np.c_[times_s, residuals][kept].round(3).tolist() if change else [],
    }


def _change_text(site: str, change: dict[str, Any]) -> str:
    if change["time"] is None:
        return f"{site} has drifted by {change['size']:+.2f} over this time. Check its sensor."
    day = datetime.fromtimestamp(change["time"], UTC).date()
    return (
        f"{site} stepped by {change['size']:+.2f} at about {day}. If its sensor was swapped, "
        "record that on its page, and calibrate again: one correction cannot fit both sides."
    )
