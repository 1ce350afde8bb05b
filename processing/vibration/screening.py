"""Noticing that a site alone has passed its threshold."""

from collections.abc import Sequence

import numpy as np
from django.db.models import QuerySet

from processing.seismology.loudness import loudness_mm_s
from processing.seismology.recording import Component, Recording
from processing.vibration.models import Limit, Shaking, Watch
from rsn.clock import SECOND_NS
from rsn.prepared import prepared
from stations.models import Network, Site
from stations.spans import Span

# The estimate can read this low, between samples and through a causal filter.
_MARGIN = 0.75
LONGEST_ROW_S = 60


def watch_of(network: Network, site: Site) -> Watch:
    return next(iter(_watches(network.pk, site.pk)), None) or Watch(network=network, site=site)


@prepared
def _watches(network_id: int, site_id: int, /) -> QuerySet[Watch]:
    return Watch.objects.filter(network=network_id, site=site_id)


@prepared
def _limits(network_id: int, site_id: int, /) -> QuerySet[Limit]:
    return Limit.objects.filter(network=network_id, site=site_id).order_by()


def threshold_mm_s(network: Network, site: Site) -> float:
    """Never above half of a limit, so that nothing can break one unrecorded."""
    limits = _limits(network.pk, site.pk)
    return min(
        [watch_of(network, site).threshold_mm_s, *(one.allowed_mm_s(1) / 2 for one in limits)]
    )


def loud_spans(
    network: Network, site: Site, span: Span, recording: Recording, extremes: Sequence[Component]
) -> list[Span]:
    first_s, least_mm_s = span.start_ns // SECOND_NS, _MARGIN * threshold_mm_s(network, site)
    count = span.end_ns // SECOND_NS - first_s + 1
    is_loud = loudness_mm_s(recording, extremes, first_s, count, least_mm_s / 2) >= least_mm_s
    runs = first_s + np.flatnonzero(np.diff(is_loud, prepend=False, append=False)).reshape(-1, 2)
    return [
        Span(at_s * SECOND_NS, min(at_s + LONGEST_ROW_S, end_s) * SECOND_NS)
        for start_s, end_s in runs.tolist()
        for at_s in range(start_s, end_s, LONGEST_ROW_S)
    ]


def keep_shaking(network: Network, site: Site, spans: Sequence[Span]) -> None:
    rows = [Shaking(network=network, site=site, **vars(one)) for one in spans]
    Shaking.objects.bulk_create(rows, ignore_conflicts=True)
