"""The events around a blast or another event, by their distance on the map."""

from datetime import datetime, timedelta

import numpy as np
from django.db.models import Q, QuerySet
from numpy.typing import NDArray

from processing.events.activity.lately import largest_of
from processing.events.models import Blast, Event
from processing.events.models.events import EventQuerySet
from processing.events.richter.completeness import BLASTS
from processing.seismology.geometry import earth_centred_km
from rsn.clock import SECOND_NS
from rsn.columns import Seconds, columns
from rsn.errors import InputError

# Shaking hides what comes at once.
BLIND = timedelta(minutes=1)
_ORIGIN = "preferred_origin__"
Times = NDArray[np.float64]


class Near:
    """Its sets of events are apart from blasts, and anywhere: `times_of` keeps those nearby."""

    def __init__(
        self,
        cause: Event | Blast,
        stretch: tuple[datetime, datetime],
        radius_km: float,
        min_magnitude: float | None,
    ) -> None:
        place = cause if isinstance(cause, Blast) else cause.preferred_origin
        if place is None:
            raise InputError("This event has no location, so nothing can be counted around it.")
        self.centre_km = earth_centred_km(place.latitude, place.longitude)
        self.radius_km = radius_km
        events = cause.network.events.filter(time__range=stretch).order_by()
        located = events.catalogue()
        # In blasting hours, the very tremors that a blast sets off are suggested to be blasts.
        doubtful = BLASTS & Q(type=Event.Type.UNKNOWN, time__gte=cause.time + BLIND)
        tremors = located.filter(~BLASTS | doubtful)
        self.largest = self._largest(tremors.filter(time__gt=cause.time))
        self.possible_ns = columns(events.possible(), Seconds("time"))[0] * SECOND_NS
        self.automatic = tremors.filter(state=Event.State.UNREVIEWED)
        self.unsized = tremors.filter(preferred_magnitude__value=None)
        if min_magnitude is not None:
            tremors = tremors.filter(preferred_magnitude__value__gte=min_magnitude)
        self.counted, self.doubtful = tremors, tremors.filter(doubtful)
        logged = self._nearby(cause.network.blasts.filter(time__range=stretch), "", Seconds("time"))
        self.stirrings_ns = np.sort([*logged * SECOND_NS, *self.times_of(located.filter(BLASTS))])

    def times_of(self, events: EventQuerySet, source: str | None = None) -> Times:
        """In nanoseconds, from one catalogue or from all."""
        rows = events if source is None else events.filter(imported_from=source)
        return np.sort(self._nearby(rows, _ORIGIN, Seconds("time"))) * SECOND_NS

    def _largest(self, events: EventQuerySet) -> Event | None:
        by_size = largest_of(events)
        keys = self._nearby(by_size, _ORIGIN, "pk")
        return by_size.filter(pk=int(keys[0])).first() if len(keys) else None

    def _nearby(self, rows: QuerySet, at: str, field: object) -> NDArray[np.float64]:
        values, *place = columns(rows, field, f"{at}latitude", f"{at}longitude")
        apart_km = np.linalg.norm(earth_centred_km(*place) - self.centre_km, axis=-1)
        return values[apart_km <= self.radius_km]
