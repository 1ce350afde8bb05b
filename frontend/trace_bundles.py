"""Waveforms packed for the browser. See static/rsn/js/waveforms/bundle.js.

A little-endian 32-bit length, that much JSON padded to a multiple of four, then each trace's
samples as little-endian 32-bit floats, in the order that the JSON lists them.
"""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np

from processing.events.recordings import SiteData
from rsn.clock import SECOND_NS
from stations.models import Site
from stations.spans import Span


def bundle(window: Span, sites: Sequence[Site], data: dict[str, SiteData]) -> bytes:
    blocks: list[bytes] = []
    zero_s = window.start_ns // SECOND_NS
    header = {
        "zero": zero_s,
        "length": window.end_ns / SECOND_NS - zero_s,
        "sites": [_site(site, data.get(site.code), zero_s * SECOND_NS, blocks) for site in sites],
    }
    text = json.dumps(header).encode()
    text += b" " * (-len(text) % 4)
    return b"".join([len(text).to_bytes(4, "little"), text, *blocks])


def _site(site: Site, data: SiteData | None, zero_ns: int, blocks: list[bytes]) -> dict[str, Any]:
    components = data.recording.components if data else ()
    return {
        "code": site.code,
        "is_timed": site.has_gps,
        "is_decimated": bool(data and data.recording.decimated),
        "components": [_component(component, zero_ns, blocks) for component in components],
    }


def _component(component: Any, zero_ns: int, blocks: list[bytes]) -> dict[str, Any]:
    # A large offset would use up a float's digits.
    offset = np.median(component.traces[0].samples[:2000])
    blocks += [(trace.samples - offset).astype("<f4").tobytes() for trace in component.traces]
    return {
        "stream": component.name,
        "azimuth_deg": component.azimuth_deg,
        "dip_deg": component.dip_deg,
        "traces": [
            {
                "start": (trace.start_ns - zero_ns) / SECOND_NS,
                "step": 1 / trace.rate_hz,
                "count": len(trace.samples),
            }
            for trace in component.traces
        ],
    }
