"""An event as its page's scripts take it. See static/rsn/js/event/types.js."""

from typing import Any

from django.urls import reverse

from processing.events.api.serializers import (
    EventDetailSerializer,
    EventSerializer,
    OriginSerializer,
    PreviewSerializer,
)
from processing.events.entered_picks import Trial
from processing.events.history import history_of
from processing.events.locating import picks_of, predicted_arrivals
from processing.events.models import Arrival, Event, Origin
from processing.events.pictures import pictures_of, wadati_of
from processing.events.review_queue import nearby, steps_from
from processing.events.setup import Setup
from processing.events.tasks import SOLVE
from processing.vibration.api.serializers import RecordSerializer
from rsn.clock import SECOND_NS, to_ns
from stations.requests import states_of


def event_state(event: Event, order: str) -> dict[str, Any]:
    network = event.network
    setup = Setup.of_event(event)
    records = event.records.standing().prefetch_related("site", "network").order_by("distance_km")
    requests = states_of(network.sites.all(), event.window)
    origins = event.origins.select_related("velocity_model").defer("samples").order_by("-number")
    inside = network.triggers.filter(time_ns__range=(event.window_start_ns, event.window_end_ns))
    triggers = inside.order_by("time_ns").values_list("site__code", "time_ns")
    work = SOLVE.owed(event.pk).first()
    settings = setup.settings
    return {
        **EventDetailSerializer(event).data,
        **_drawn(setup, event.preferred_origin, picks_of(event)),
        "ground_motion": RecordSerializer(records, many=True).data,
        "requests": requests,
        "history": history_of(event),
        "origins": OriginSerializer(origins, many=True).data,
        "steps": steps_from(event, order),
        "nearby": EventSerializer(nearby(event)[:20], many=True).data,
        "triggers": [[site, time_ns / SECOND_NS] for site, time_ns in triggers],
        "default_bracket_s": {"P": settings.p_uncertainty_s, "S": settings.s_uncertainty_s},
        "is_working": work is not None and work.stopped_at is None,
        "has_failed": work is not None and work.stopped_at is not None,
        "data_version": f"{event.window} {event.data_digest}",
        "measured_version": event.preferred_magnitude and event.preferred_magnitude.inputs_digest,
        "url": reverse("event", args=[network.slug, event.public_id]),
        "api_url": reverse("events-detail", args=[event.public_id]),
    }


def trial_state(setup: Setup, trial: Trial) -> dict[str, Any]:
    return {**PreviewSerializer(trial).data, **_drawn(setup, trial.origin, trial.picks)}


def _drawn(setup: Setup, origin: Origin | None, arrivals: list[Arrival]) -> dict[str, Any]:
    if origin is None:
        return {"pictures": None, "paths": {}, "wadati": None}
    origin_ns = to_ns(origin.time)
    paths = {
        site: {phase: (time_ns - origin_ns) / SECOND_NS for phase, time_ns in times.items()}
        | setup.bearing(origin.position, site)
        for site, times in predicted_arrivals(setup, origin).items()
    }
    return {
        "pictures": pictures_of(origin),
        "paths": paths,
        "wadati": wadati_of(setup, origin, arrivals),
    }
