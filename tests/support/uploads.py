"""Uploads made by hand, for what no sound agent would send."""

from datetime import UTC, datetime

import numpy as np
from django.test import Client

from rsn.clock import SECOND_NS, to_ns
from rsn_agent import miniseed, protocol
from rsn_agent.segments import Segment
from stations.models import SiteToken

START_NS = to_ns(datetime(2025, 3, 4, 20, 27, tzinfo=UTC))


def at(seconds):
    return START_NS + round(seconds * SECOND_NS)


def segment(start_s, samples, rate_hz=50.0):
    return Segment(at(start_s), rate_hz, np.asarray(samples))


def noise(count, seed=0):
    return np.random.default_rng(seed).integers(-5000, 5000, count, dtype=np.int32)


def records(*segments, name="XX.SCH..SHZ", **options):
    codes = miniseed.Codes(*name.split("."))
    return b"".join(miniseed.encode(codes, one, **options) for one in segments)


def send(site, data=b"", filter=0, request=None, body=None, token=None, **more):
    parts = (protocol.Part(data, filter, request),) if data else ()
    return Client().post(
        protocol.UPLOAD_PATH,
        protocol.pack_upload(protocol.Upload("test", parts, **more)) if body is None else body,
        content_type=protocol.CONTENT_TYPE,
        headers={"Authorization": f"Bearer {token or SiteToken.issue(site=site)}"},
    )


def stream_of(site, code="SHZ"):
    return site.streams.exclude(kind="peaks").get(channel_code=code)
