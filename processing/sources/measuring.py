"""Measuring an event's source, and again whenever what it rests on has changed."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import asdict
from typing import Any

from processing.events.models import Event
from processing.events.recordings import SiteData
from processing.events.solutions import locked
from processing.events.velocity_models import layers_of
from processing.events.windows import data_of
from processing.seismology.source.event import RayResult, SourceResult, measure_source
from processing.sources.curves import curves_of
from processing.sources.inputs import Inputs
from processing.sources.models import RaySpectrum, Source
from processing.sources.quantities import event_values, ray_values, rounded, stored
from processing.sources.tasks import owe_source
from rsn.accounts.models import User
from rsn.clock import from_ns
from rsn.ledger.claims import Claim

Transaction = Callable[[], AbstractContextManager[Any]]
_NOTHING = "No spectrum could be fitted. Each site gives its reason."


def measure_event(claim: Claim) -> None:
    measure(int(claim.key), claim.finishing)


def measure(event_id: int, storing: Transaction, author: User | None = None) -> None:
    """It computes outside any transaction, and stores inside the one that it is given."""
    event = Event.objects.with_solutions().get(pk=event_id)
    inputs = Inputs.of(event)
    if inputs and (_is_done(inputs) or not event.is_standing):
        return
    rows = inputs and _rows(inputs, author)
    with storing():
        now = Inputs.of(locked(event))
        if (now and now.digest) != (inputs and inputs.digest):
            owe_source(event)  # It changed meanwhile: start from that.
        elif not (inputs and _is_done(inputs)):
            event.sources.filter(is_current=True).update(is_current=False)
            if rows:
                rows[0].save()
                RaySpectrum.objects.bulk_create(rows[1])


def _is_done(inputs: Inputs) -> bool:
    return inputs.event.sources.filter(is_current=True, inputs_digest=inputs.digest).exists()


def _rows(inputs: Inputs, author: User | None) -> tuple[Source, list[RaySpectrum]] | None:
    """None until some site has sent full-rate data."""
    setup = inputs.setup()
    data = data_of(setup, inputs.event)
    if all(one.recording.decimated for one in data.values()):
        return None
    records = inputs.records(setup, data)
    model = layers_of(setup.velocity_model)
    result = measure_source(inputs.origin.position, records, model, inputs.settings)
    source = _source(inputs, result, author)
    arrivals_ns = {record.recording.site: record.arrivals_ns for record in records}
    spectra = []
    for ray in result.rays:
        code, phase = ray.observed.site, ray.observed.ray.phase
        row = _spectrum(ray, data[code], result.medium.density_kg_m3)
        row.source, row.arrival = source, from_ns(arrivals_ns[code][phase])
        spectra.append(row)
    return source, spectra


def _source(inputs: Inputs, result: SourceResult, author: User | None) -> Source:
    totals, estimates = result.totals, stored(event_values(result.totals))
    speeds = {f"v{p.lower()}_km_s": rounded(v / 1000) for p, v in result.medium.speed_m_s.items()}
    return Source(
        event=inputs.event,
        origin=inputs.origin,
        author=author,
        inputs_digest=inputs.digest,
        phase=totals.phase if totals else "",
        site_count=totals.site_count if totals else 0,
        mw=estimates.get("mw", [None])[0],
        estimates=estimates,
        notes=list(totals.notes) if totals else [_NOTHING],
        settings=asdict(inputs.settings) | speeds,
    )


def _spectrum(found: RayResult, data: SiteData, density_kg_m3: float) -> RaySpectrum:
    observed, ray = found.observed, found.observed.ray
    row = RaySpectrum(
        site=data.site,
        phase=ray.phase,
        placing=ray.placing,
        hypocentral_km=ray.distance_m / 1000,
        travel_s=ray.travel_s,
        is_used=found.is_used,
        reason=observed.refusal or found.aside,
        own_estimates=stored(ray_values(found.own)),
        joint_estimates=stored(ray_values(found.joint)),
        curves=curves_of(found),
    )
    if window := observed.window:
        row.window_start, row.window_end = from_ns(window.start_ns), from_ns(window.end_ns)
    if noise := observed.noise:
        row.noise_start, row.noise_end = from_ns(noise.start_ns), from_ns(noise.end_ns)
    if spectrum := observed.spectrum:
        row.notes = list(spectrum.notes)
        row.epochs = {stream: data.epochs[stream] for stream in spectrum.streams}
    if spectrum and spectrum.band_hz:
        row.low_hz, row.high_hz = map(rounded, spectrum.band_hz)
        row.r_vmax_m2_s = rounded(ray.distance_m * spectrum.peak_velocity_m_s)
        r_amax = ray.distance_m * spectrum.peak_acceleration_m_s2
        row.rho_r_amax_mpa = rounded(density_kg_m3 * r_amax / 1e6)
    return row
