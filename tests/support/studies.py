"""Studies through the API, with a worker that the test drives by hand."""

from datetime import timedelta

from django.utils import timezone

from rsn.clock import seconds_ns
from rsn.ledger.models import Work
from rsn.ledger.tasks import perform
from rsn_agent.segments import Segment
from stations import streams
from stations.archive.filing import file_directly
from tests.support.people import post
from tests.support.ringing_ground import (
    RATE_HZ,
    START,
    START_NS,
    amplified,
    noise,
    records,
    table_of,
)

API = "/api/v1/"
SURVEY_TABLE = b"""station,latitude,longitude,azimuth
REF,-30.7500,121.4700,0
A,-30.7500,121.4710,0
B,-30.7508,121.4705,0
"""


def turn():
    """One piece of this app's work, however far off it is due. False if there is none."""
    work = Work.objects.filter(job__startswith="surveys.").order_by("due_at").first()
    if work:
        Work.objects.filter(pk=work.pk).update(due_at=timezone.now())
        perform(work.pk)
        assert not Work.objects.filter(pk=work.pk).exclude(error="").values_list("error")
    return work is not None


def work():
    for _ in range(500):
        if not turn():
            return
    raise AssertionError("The work never ends")


def put(client, url, data):
    return client.put(url, data, content_type="application/octet-stream")


def survey_files(seconds=120):
    """Stable ground, and two stations that ring at 5 Hz along 130°."""
    gains = {"REF": 1, "A": 5, "B": 3}
    return {
        f"{name}.mseed": records(name, amplified(noise(seconds, n), 130, gain, quality=2))
        for n, (name, gain) in enumerate(gains.items())
    }


def upload_survey(client, table=SURVEY_TABLE):
    survey = post(client, API + "surveys/", network="district", name="East wall").json()["id"]
    for name, data in survey_files().items():
        assert put(client, f"{API}surveys/{survey}/files/{name}", data).status_code == 201
    assert put(client, f"{API}surveys/{survey}/stations/s.csv", table).status_code == 200
    work()
    return survey


def stretch(seconds, start=START):
    return {"start": start.isoformat(), "end": (start + timedelta(seconds=seconds)).isoformat()}


def propose(client, **given):
    return post(client, API + "studies/", **{"network": "district", "name": "A study"} | given)


def start_study(client, **given):
    """The address of its latest run."""
    reply = propose(client, **given)
    assert reply.status_code == 201, reply.json()
    return f"{API}study-runs/{reply.json()['latest_run']}/"


def csv_of(client, url):
    return table_of(b"".join(client.get(url).streaming_content).decode())


def archive_noise(site, motion, start_s=0):
    """As recorded, under the site's own channels."""
    code = site.sensors.get().code
    for letter, row in zip("ZNE", motion, strict=True):
        stream = streams.recorded_stream(streams.channel_of(site, "", code + letter))
        counts = (1000 * row).astype("int32")
        file_directly(stream, [Segment(START_NS + seconds_ns(start_s), RATE_HZ, counts)])
