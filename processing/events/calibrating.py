"""Calibrating a network's speeds and delays on its blast log, as a background job."""

from collections.abc import Sequence
from dataclasses import astuple
from typing import Any

from django.db import transaction
from django.utils import timezone

from processing.events.blast_log import match
from processing.events.locating import observation_of
from processing.events.models import Blast, BlastCalibration, Event, VelocityModel
from processing.events.setup import Setup
from processing.events.tasks import CALIBRATE
from processing.events.velocity_models import add_model, layers_of, nested
from processing.seismology.blast_calibration import (
    Calibration,
    CalibrationError,
    Delays,
    KnownBlast,
    calibrate,
    with_delays,
)
from processing.seismology.geometry import epicentral_km
from processing.seismology.location import LocationError, locate
from processing.seismology.travel_times import travel_times_for
from processing.seismology.velocity_model import Layer, LayeredModel
from rsn.accounts.models import User
from rsn.clock import to_ns
from rsn.errors import InputError
from rsn.ledger.claims import Claim
from stations.models import Network

# Rock changes as it is mined, so the latest blasts say most. Each also costs a fit of its own.
MOST_BLASTS = 50
MOST_SEARCHED = 1000
LEAST_BLASTS = 2


@transaction.atomic
def start_calibration(network: Network, author: User) -> BlastCalibration:
    run = network.blast_calibrations.create(author=author)
    CALIBRATE.owe(run.pk, network.slug)
    return run


def calibrate_on_blasts(claim: Claim) -> None:
    run = BlastCalibration.objects.get(pk=claim.key)
    try:
        run.result = _result(run)
    except CalibrationError as error:
        run.refusal = str(error)
    with claim.finishing():
        run.finished_at = timezone.now()
        run.save(update_fields=["result", "refusal", "finished_at"])


@transaction.atomic
def adopt(run: BlastCalibration, author: User) -> VelocityModel:
    if run.result is None or run.velocity_model:
        raise InputError("This calibration has no result to use, or has been used.")
    model = LayeredModel(tuple(Layer(*layer) for layer in run.result["layers"]))
    current = run.network.velocity_models.first()
    if run.result["version"] != (current and current.version):
        raise InputError("The model has changed since this calibration began. Calibrate again.")
    # A site that recorded none of the blasts keeps the delay that it had.
    delays = (current.delays_s if current else {}) | run.result["delays_s"]
    name = f"From {len(run.result['blasts'])} blasts"
    run.velocity_model = add_model(run.network, model, name, author, delays)
    run.save(update_fields=["velocity_model"])
    return run.velocity_model


def _result(run: BlastCalibration) -> dict[str, Any]:
    pairs = _matched(run.network)
    if len(pairs) < LEAST_BLASTS:
        raise CalibrationError(
            f"Only {len(pairs)} of the logged blasts match an event, and {LEAST_BLASTS} are needed."
        )
    setup = Setup.of(run.network, pairs[0][0].time)
    model = layers_of(setup.velocity_model)
    version = setup.velocity_model and setup.velocity_model.version
    known = [_known(blast, event) for blast, event in pairs]
    fit = calibrate(known, model)
    rows = []
    for number, (blast, event) in enumerate(pairs):
        BlastCalibration.objects.filter(pk=run.pk).update(steps=len(pairs), steps_done=number)
        rows.append(
            {
                "name": blast.name,
                "time": blast.time.isoformat(),
                "event": event.public_id,
                "picks": len(known[number].observations),
                "is_time_wrong": number in fit.wrong_firing_times,
                "before": _miss(setup, known[number], model, setup.delays_s),
                "after": _miss_when_left_out(setup, known, number, model),
            }
        )
    return _described(fit, model) | {"blasts": rows, "version": version}


def _described(fit: Calibration, old: LayeredModel) -> dict[str, Any]:
    return {
        "old_layers": [astuple(layer) for layer in old.layers],
        "layers": [astuple(layer) for layer in fit.model.layers],
        "delays_s": nested(fit.delays_s),
        "delay_errors_s": nested(fit.delay_errors_s),
        "speed_factors": fit.speed_factors,
        "speed_errors": fit.speed_errors,
        "rms_s": fit.rms_s,
        "wrong_picks": fit.wrong_picks,
    }


def _matched(network: Network) -> list[tuple[Blast, Event]]:
    found: dict[Event, list[Blast]] = {}
    for blast in network.blasts.all()[:MOST_SEARCHED]:
        if event := match(blast).event:
            found.setdefault(event, []).append(blast)
        if len(found) > MOST_BLASTS:
            break
    # Where two blasts claim one event, nobody knows which of them its first waves came from.
    return [(blasts[0], event) for event, blasts in found.items() if len(blasts) == 1][:MOST_BLASTS]


def _known(blast: Blast, event: Event) -> KnownBlast:
    assert event.preferred_origin is not None
    setup = Setup.of_event(event)
    arrivals = event.preferred_origin.arrivals.filter(is_used=True).select_related("pick__site")
    observations = tuple(observation_of(setup, arrival.pick) for arrival in arrivals)
    return KnownBlast(
        blast.position, observations, to_ns(blast.time) if blast.is_time_exact else None
    )


def _miss_when_left_out(
    setup: Setup, known: Sequence[KnownBlast], number: int, model: LayeredModel
) -> dict[str, float] | None:
    try:
        fit = calibrate([*known[:number], *known[number + 1 :]], model)
    except CalibrationError:
        return None
    return _miss(setup, known[number], fit.model, fit.delays_s)


def _miss(
    setup: Setup, blast: KnownBlast, model: LayeredModel, delays_s: Delays
) -> dict[str, float] | None:
    observations = with_delays(blast.observations, delays_s)
    try:
        found = locate(observations, travel_times_for(model), setup.volume, setup.locator).position
    except LocationError:
        return None
    return {
        "across_m": 1000 * epicentral_km(found, blast.position),
        "deeper_m": 1000 * (found.depth_km - blast.position.depth_km),
    }
