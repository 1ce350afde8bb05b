"""Keeping a reference catalogue's events, and an analyst's corrections to their matches."""

from collections.abc import Sequence
from datetime import timedelta

from django.db import transaction

from processing.events.catalogue_files import MAX_EVENTS, Listed
from processing.events.models import ReferenceCatalogue, ReferenceEvent
from rsn.errors import InputError

_VALUES = (
    *("time", "latitude", "longitude", "depth_km"),
    *("magnitude", "magnitude_uncertainty", "magnitude_type"),
)


@transaction.atomic
def store_file(
    catalogue: ReferenceCatalogue, listed: Sequence[Listed], *, replace: bool = False
) -> str:
    if catalogue.url:
        raise InputError("This catalogue is read from a service. Add another for a file.")
    if all(one.magnitude is None for one in listed):
        raise InputError("No event in this file has a magnitude. Head their column “magnitude”.")
    if replace:
        catalogue.events.all().delete()
    times = dict(catalogue.events.values_list("key", "time"))
    for one in listed:
        if abs(times.get(one.key, one.time) - one.time) > timedelta(days=1):
            raise InputError(
                f"{one.source}: the id {one.id} is that of an event of {times[one.key]:%Y-%m-%d}. "
                "Give each event its own id, or leave that column out."
            )
    return store_events(catalogue, listed)


@transaction.atomic
def store_events(catalogue: ReferenceCatalogue, listed: Sequence[Listed]) -> str:
    """Add the new ones, and correct those that it has. Matches made by hand stay."""
    ReferenceCatalogue.objects.select_for_update(no_key=True).get(pk=catalogue.pk)
    stored = {key: values for key, *values in catalogue.events.values_list("key", *_VALUES)}
    given = {one.key: [getattr(one, name) for name in _VALUES] for one in listed}
    if len(stored | given) > MAX_EVENTS:
        raise InputError(f"A reference catalogue can have at most {MAX_EVENTS:,} events.")
    rows = [
        ReferenceEvent(catalogue=catalogue, key=key, **dict(zip(_VALUES, values, strict=True)))
        for key, values in given.items()
        if stored.get(key) != values
    ]
    ReferenceEvent.objects.bulk_create(
        rows, 500, update_conflicts=True, update_fields=_VALUES, unique_fields=["catalogue", "key"]
    )
    new = len(given.keys() - stored.keys())
    return f"{len(given):,} read, {new:,} new, {len(rows) - new:,} corrected"


@transaction.atomic
def settle_match(theirs: ReferenceEvent, choice: str) -> None:
    """The choice is the id of one of our events, "none", or "automatic"."""
    catalogue, event = theirs.catalogue, None
    if choice not in ("none", "automatic"):
        ours = catalogue.network.events.own().catalogue()
        event = ours.filter(public_id=choice.lower()).first()
        if event is None:
            raise InputError(f"The catalogue has no event {choice!r}. Its id ends its address.")
        catalogue.events.filter(chosen=event).update(chosen=None, is_settled=False)
    theirs.chosen, theirs.is_settled = event, choice != "automatic"
    theirs.save(update_fields=["chosen", "is_settled"])
