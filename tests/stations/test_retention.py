from datetime import timedelta

from django.utils import timezone

from rsn.clock import from_ns
from stations.archive import coverage
from stations.archive.reading import read
from stations.models import ArchiveFile, Network
from stations.spans import Span
from stations.tasks import EXPIRE
from tests.support.buckets import on_disk_and_in_s3, stored
from tests.support.people import client_of, member
from tests.support.pipeline import do_owed_work
from tests.support.uploads import at, noise, records, segment, send, stream_of

PAGE = "/networks/district/setup/archive/"
SAMPLES = noise(30_000)
ALWAYS = Span(at(-(10**6)), at(10**6))


def days_pass(count):
    ago = timezone.now() - timedelta(days=count)
    ArchiveFile.objects.update(written_at=ago)
    Network.objects.exclude(retention_from=None).update(retention_from=ago + timedelta(days=3))
    EXPIRE.owe("", "")
    do_owed_work("batch")


def kept_s(site):
    found = read(stream_of(site), ALWAYS.start_ns, ALWAYS.end_ns)
    for one in found:
        first = round((one.start_ns - at(0)) / 2e7) % (50 * 86_400)
        assert (one.samples == SAMPLES[first : first + len(one)]).all()
    return [((one.start_ns - at(0)) / 1e9, (one.end_ns - at(0)) / 1e9) for one in found]


@on_disk_and_in_s3
def test_retention_deletes_all_but_the_held_windows_and_only_when_it_is_set(
    site, network, transactional_db
):
    manager = client_of(member(network, "manager"))
    send(site, records(segment(0, SAMPLES), segment(86_400, SAMPLES)))
    do_owed_work("batch")
    for state, start_s in (("rejected", 100), ("withdrawn", 200)):
        window = {"window_start_ns": at(start_s), "window_end_ns": at(start_s + 40)}
        network.events.create(time=from_ns(at(start_s)), state=state, **window)
    times = {"start": "2025-03-04 20:35", "end": "2025-03-04 20:36"}
    manager.post(PAGE, {"hold": "", "reason": "A complaint", **times})
    everything = [(0, 600), (86_400, 87_000)]
    days_pass(1000)
    assert kept_s(site) == everything

    assert "greater than or equal to 7" in manager.post(PAGE, {"keep": "", "days": 1}).text
    manager.post(PAGE, {"keep": "", "days": 30})
    days_pass(2)
    assert kept_s(site) == everything
    days_pass(4)
    assert kept_s(site) == [(100, 140), (480, 540)]
    assert len(stored("sds")) == 1
    stream = stream_of(site)
    assert len(coverage.received([stream], ALWAYS)[stream.pk]) == 2

    manager.post(f"{PAGE}holds/{network.holds.get().pk}/release/")
    days_pass(4)
    assert kept_s(site) == [(100, 140)]


def test_old_data_that_comes_late_stays_long_enough_to_be_searched(site, network):
    client_of(member(network, "manager")).post(PAGE, {"keep": "", "days": 30})
    days_pass(10)
    send(site, records(segment(0, SAMPLES)))
    EXPIRE.owe("", "")
    do_owed_work("batch")
    EXPIRE.owe("", "")
    do_owed_work("batch")
    assert kept_s(site) == [(0, 600)]
    days_pass(4)
    assert kept_s(site) == []
