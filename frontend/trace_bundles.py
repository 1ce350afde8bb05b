"""Waveforms packed for the browser. See static/rsn/js/waveforms/bundle.js.

A little-endian 32-bit length, that much JSON padded to a multiple of four, then each trace's
values as little-endian 32-bit floats, in the order that the JSON lists them.
"""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from django.http import HttpResponse

from processing.events.trace_views import ShownComponent
from rsn.clock import SECOND_NS
from stations.models import Site
from stations.spans import Span


def bundle_response(
    window: Span, sites: Mapping[Site, Sequence[ShownComponent]], **extras: Any
) -> HttpResponse:
    blocks: list[bytes] = []
    zero_s = window.start_ns // SECOND_NS
    listed = [
        {
            "code": site.code,
            "is_timed": site.has_gps,
            "components": [_component(one, zero_s * SECOND_NS, blocks) for one in components],
        }
        for site, components in sites.items()
    ]
    length_s = (window.end_ns - zero_s * SECOND_NS) / SECOND_NS
    text = json.dumps({"zero": zero_s, "length": length_s, "sites": listed, **extras}).encode()
    text += b" " * (-len(text) % 4)
    body = b"".join([len(text).to_bytes(4, "little"), text, *blocks])
    return HttpResponse(body, "application/octet-stream")


def _component(component: ShownComponent, zero_ns: int, blocks: list[bytes]) -> dict[str, Any]:
    def seconds(time_ns: int) -> float:
        return (time_ns - zero_ns) / SECOND_NS

    # A large offset would use up a float's digits.
    first = component.traces[0] if component.traces else None
    offset = np.median(first.values[:500]) if first and not first.is_envelope else 0
    blocks += [(trace.values - offset).astype("<f4").tobytes() for trace in component.traces]
    return {
        "stream": component.stream,
        "azimuth_deg": component.azimuth_deg,
        "dip_deg": component.dip_deg,
        "unit": component.unit,
        "clipped": [[seconds(start), seconds(end)] for start, end in component.clipped],
        "traces": [
            {
                "start": seconds(trace.start_ns),
                "step": trace.step_s,
                "count": len(trace.values),
                "is_decimated": trace.is_decimated,
                "is_envelope": trace.is_envelope,
            }
            for trace in component.traces
        ],
    }
