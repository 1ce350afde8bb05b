"""Time in which shaking could have gone unnoticed never looks like compliance."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from django.core.management import call_command
from django.utils import timezone

from demo.networks import log_past_blasts, station_table
from processing.vibration.coverage import unmonitored
from processing.vibration.periods import Period, outcome_at
from rsn.clock import SECOND_NS
from rsn.tables import TableOptions
from stations.health.watching import watch
from stations.metadata.merging import merge_sites
from stations.metadata.table import read_station_table
from stations.models import Epoch, Examination
from stations.spans import Span
from tests.support.people import client_of, member, patch
from tests.support.pipeline import NOON_S, TREMOR, do_owed_work
from tests.support.records import add_limit, shake_the_school
from tests.support.uploads import at, noise, records, segment, send

DAY = date(2025, 3, 4)
COMPLAINT = "/networks/district/ground-motion/search/?site=XX.SCH&time=2025-03-04T12:00Z&minutes=1"


def verdict(site):
    return outcome_at(site, Period(site.network, DAY, DAY)).verdict


def catch_up(field):
    do_owed_work("batch")
    do_owed_work()
    field.settle(["XX.SCH"])


@pytest.mark.parametrize("kind", [np.int32, np.float32])
def test_a_channel_that_goes_flat_is_not_monitored(site, kind):
    for letter in "ZNE":
        samples = (noise(15_000) * (1 if kind is np.int32 else 1e-9)).astype(kind)
        if letter == "E":
            samples[5000:10_000] = samples[0]
        data = records(segment(0, samples), name=f"XX.SCH..DP{letter}")
        assert send(site, data, filter=1).status_code == 200
    assert unmonitored(site, Span(at(0), at(300))) == [Span(at(100), at(200))]


def test_a_sensor_that_health_finds_dead_did_not_monitor_the_blast_that_it_missed(
    field, site, network
):
    add_limit(site, level_mm_s=5)
    now = timezone.now()
    at_s = int(now.timestamp()) - 600
    span = Span(at_s * SECOND_NS, (at_s + 10) * SECOND_NS)
    shake_the_school(field, at_s, 0)
    log_past_blasts(network, [replace(TREMOR, time_s=at_s, is_blast=True)])
    field.settle(["XX.SCH"])
    assert (unmonitored(site, span), site.records.get().verdict) == ([], "complied")
    for minutes in (0, 30):
        end, channel = now - timedelta(minutes=minutes), site.streams.first().channel
        Examination.objects.create(channel=channel, end=end, level_counts=3, fault="dead")
    site.refresh_from_db()
    watch(site)
    do_owed_work()
    record = site.records.get()
    assert unmonitored(site, span) == [span]
    assert (record.standing, record.verdict) == ("lower-bound", "not-determined")
    assert "found dead" in record.revisions.last().reason


def test_shaking_from_before_its_sensor_was_described_gets_its_record(field, site, network):
    add_limit(site, level_mm_s=5, least_monitored_percent=1)
    Epoch.objects.filter(channel__sensor__site=site).delete()
    shake_the_school(field, int(NOON_S), 7)
    field.settle(["XX.SCH"])
    assert not network.records.exists()
    merge_sites(network, read_station_table(station_table().encode(), "again", TableOptions()))
    catch_up(field)
    assert network.records.get().ppv_vector_mm_s == pytest.approx(7, rel=0.02)
    assert verdict(site) == "exceeded"


@pytest.mark.parametrize("by_a_limit", [True, False])
def test_a_lower_threshold_reaches_into_the_past_and_a_complaint_waits_for_it(
    field, site, network, by_a_limit
):
    manager = client_of(member(network, "manager"))
    shake_the_school(field, int(NOON_S), 0.2)
    field.sync(["XX.SCH"])
    assert "stayed under" not in manager.get(COMPLAINT).text
    do_owed_work()
    assert "stayed under about 0.5 mm/s" in manager.get(COMPLAINT).text
    if by_a_limit:
        add_limit(site, level_mm_s=0.15)
    else:
        url = "/api/v1/networks/district/thresholds/XX.SCH/"
        assert patch(manager, url, threshold_mm_s=0.1).status_code == 200
    assert "stayed under" not in manager.get(COMPLAINT).text
    catch_up(field)
    assert network.records.get().ppv_vector_mm_s == pytest.approx(0.2, rel=0.03)
    assert "still being worked out" not in manager.get(COMPLAINT).text


def test_an_import_with_no_search_for_events_is_still_looked_through(field, site, network):
    add_limit(site, level_mm_s=5)
    shake_the_school(field, int(NOON_S), 7)
    folder = field.folder / "recordings"
    call_command("import", "waveforms", folder, "--network=district", "--no-detection")
    do_owed_work("batch")
    do_owed_work()
    assert verdict(site) == "exceeded"
