"""Locating a catalogue's picks anew, after its model or settings have changed."""

from dataclasses import replace

from django.db import transaction
from django.db.models import Max
from django.utils import timezone

from processing.events.locating import Located, locate_picks, store_origin
from processing.events.measuring import at_new_distances
from processing.events.models import Event, Origin, RelocatedEvent, Relocation
from processing.events.setup import Setup
from processing.events.solutions import locked, prefer
from processing.events.tasks import RELOCATE, note_change
from processing.seismology.geometry import hypocentral_km
from rsn.accounts.models import User
from rsn.errors import InputError
from rsn.ledger.claims import Claim
from rsn.ledger.transactions import owing
from stations.models import Network

# Between turns, the batch worker's other jobs get theirs.
_EVENTS_IN_A_TURN = 50


@transaction.atomic
def start_relocation(network: Network, author: User) -> Relocation:
    catalogue = network.events.own().catalogue()
    if not (total := catalogue.count()):
        raise InputError("The catalogue has no event to relocate.")
    stop_relocating(network)
    relocation = network.relocations.create(
        author=author,
        velocity_model=network.velocity_models.first(),
        last_event_id=catalogue.aggregate(last=Max("pk"))["last"],
        total=total,
    )
    RELOCATE.owe(relocation.pk, network.slug)
    return relocation


def stop_relocating(network: Network) -> None:
    network.relocations.filter(finished_at=None).update(finished_at=timezone.now())


def relocate_some(claim: Claim) -> None:
    relocation = Relocation.objects.select_related("network").get(pk=claim.key)
    network = relocation.network
    if relocation.finished_at:
        return
    done = relocation.events.aggregate(last=Max("event"))["last"] or 0
    catalogue = network.events.own().catalogue()
    waiting = catalogue.filter(pk__range=(done + 1, relocation.last_event_id))
    events = list(waiting.select_related("preferred_origin").order_by("pk")[:_EVENTS_IN_A_TURN])
    for event in events:
        _relocate(relocation, event)
    with claim.finishing():
        if len(events) == _EVENTS_IN_A_TURN:
            RELOCATE.owe(relocation.pk, network.slug)
        else:
            total = relocation.events.count()
            Relocation.objects.filter(pk=relocation.pk).update(
                finished_at=timezone.now(), total=total
            )


def _relocate(relocation: Relocation, event: Event) -> None:
    before = event.preferred_origin
    assert before is not None
    setup = Setup.of_event(event)
    setup = replace(setup, velocity_model=relocation.velocity_model or setup.velocity_model)
    row = RelocatedEvent(relocation=relocation, event=event, before=before)
    try:
        located = _locate_again(setup, before)
    except InputError as error:
        located, row.remark = None, str(error)
    with owing():
        event = locked(event)
        if event.preferred_origin_id != before.pk:
            row.remark = "It was located anew by other means meanwhile."
        elif located:
            row.after = _store(relocation, setup, event, located)
            row.shift_km = hypocentral_km(before.position, row.after.position)
        row.save()


def _locate_again(setup: Setup, origin: Origin) -> Located:
    arrivals = origin.arrivals.select_related("pick__site", "pick__stream__channel")
    return locate_picks(
        setup,
        [arrival.pick for arrival in arrivals if arrival.is_enabled],
        [arrival.pick for arrival in arrivals if not arrival.is_enabled],
        origin.settings["fixed_depth_km"],
    )


def _store(relocation: Relocation, setup: Setup, event: Event, located: Located) -> Origin:
    # Picks that nobody has reviewed make an automatic origin, whoever asked for it.
    author = relocation.author if event.is_reviewed else None
    origin = store_origin(event, located, author)
    prefer(event, origin, at_new_distances(setup, event, origin), author)
    if author:
        event.reviews.create(author=author, summary="Relocated its picks with the catalogue.")
        event.review_count += 1
    event.save()
    note_change(event)
    return origin
