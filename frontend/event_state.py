"""An event as its page's scripts take it. See static/rsn/js/event/types.js."""

from typing import Any

from django.urls import reverse

from processing.events.api.serializers import (
    EventDetailSerializer,
    GroundMotionSerializer,
    PreviewSerializer,
)
from processing.events.history import history_of
from processing.events.locating import predicted_arrivals
from processing.events.models import Event, Origin
from processing.events.pictures import pictures_of
from processing.events.reviewing import Trial
from processing.events.setup import Setup
from processing.events.tasks import SOLVE
from rsn.clock import SECOND_NS, to_ns
from stations.requests import states_of


def event_state(event: Event) -> dict[str, Any]:
    network = event.network
    setup = Setup.of(network, event.time)
    amplitudes = event.amplitudes.filter(is_current=True).select_related("site")
    requests = states_of(network.sites.all(), event.window)
    work = SOLVE.owed(event.pk).first()
    settings = setup.settings
    return {
        **EventDetailSerializer(event).data,
        **_drawn(setup, event.preferred_origin),
        "ground_motion": GroundMotionSerializer(amplitudes, many=True).data,
        "requests": requests,
        "history": history_of(event),
        "default_bracket_s": {"P": settings.p_uncertainty_s, "S": settings.s_uncertainty_s},
        "is_working": work is not None and work.stopped_at is None,
        "has_failed": work is not None and work.stopped_at is not None,
        "data_version": f"{event.inputs_digest} {event.window} {sorted(requests.items())}",
        "url": reverse("event", args=[network.slug, event.public_id]),
        "api_url": reverse("events-detail", args=[event.public_id]),
    }


def trial_state(setup: Setup, trial: Trial) -> dict[str, Any]:
    return {**PreviewSerializer(trial).data, **_drawn(setup, trial.origin)}


def _drawn(setup: Setup, origin: Origin | None) -> dict[str, Any]:
    if origin is None:
        return {"pictures": None, "paths": {}}
    origin_ns = to_ns(origin.time)
    paths = {
        site: {phase: (time_ns - origin_ns) / SECOND_NS for phase, time_ns in times.items()}
        | setup.bearing(origin.position, site)
        for site, times in predicted_arrivals(setup, origin).items()
    }
    return {"pictures": pictures_of(origin), "paths": paths}
