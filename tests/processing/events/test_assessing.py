"""Suggested types, and alerts of events."""

import time
from dataclasses import replace
from datetime import timedelta
from zoneinfo import ZoneInfo

import pytest
from django.core import mail
from django.utils import timezone

from demo.district import MINES, Place, Source
from demo.networks import draw_zones, log_past_blasts
from processing.events.models import Event, Magnitude, NetworkSettings, Origin, Told
from processing.events.suggesting import suggest
from processing.events.tasks import note_change
from stations.alerts.recipients import add_recipient
from tests.support.people import client_of, member, post
from tests.support.pipeline import NOON_S, TREMOR, do_owed_work


@pytest.fixture
def rule(network, settings):
    settings.EMAIL_HOST = "the tests' own outbox"
    draw_zones(network)
    rule = network.alert_rules.get()
    rule.recipients.add(add_recipient(network, "control@example.org", []))
    return rule


def move(event, place, **more):
    at = {"latitude": place.latitude, "longitude": place.longitude, "depth_km": place.depth_km}
    Origin.objects.filter(pk=event.preferred_origin_id).update(**at, **more)
    return Event.objects.get(pk=event.pk)


def subjects():
    do_owed_work()
    found = [message.subject.partition("] ")[2] for message in mail.outbox]
    mail.outbox.clear()
    return found


def test_the_type_follows_the_zones_the_hours_and_the_blast_log(event, network):
    def suggested(place):
        found = suggest(move(event, place))
        return found.type, found.reason

    assert suggested(MINES[0]) == ("unknown", "")
    assert suggested(Place(0, 0, 9)) == ("earthquake", "It is deeper than any mine.")
    draw_zones(network)
    assert suggested(MINES[0]) == ("mining-induced", "It is in North Lode.")
    assert suggested(replace(MINES[1], depth_km=2.1))[1] == "It is about 500 m from Southern Deeps."
    assert suggested(Place(7, 7, 1))[0] == "earthquake"
    Magnitude.objects.update(value=-0.6)
    assert suggested(Place(-0.3, -0.1, -0.38))[0] == "noise"

    NetworkSettings.objects.create(network=network, blasting_hours="19:45-20:15")  # Noon in UTC
    assert suggested(MINES[0])[0] == "blast"
    network.zones.filter(name="North Lode").update(blasting_hours="06:00-06:30")
    assert suggested(MINES[0])[1] == "It is in North Lode, outside its blasting hours."
    log_past_blasts(network, [Source(NOON_S - 600, MINES[1], 1, True)])
    assert "follows a blast" in suggested(MINES[1])[1]
    log_past_blasts(network, [Source(TREMOR.time_s, MINES[1], 1, True)])
    do_owed_work("batch")
    event.refresh_from_db()
    assert (event.type, event.suggested_type) == ("unknown", "blast")
    assert "“Stope firing 1” at this time and place" in event.suggestion


def test_people_are_told_from_50_hz_data_and_again_only_if_it_matters(
    field, network, rule, analyst
):
    field.record_lately(Source(NOON_S - 0.4, MINES[1], 2.0), ago_s=60)
    field.sync()
    [first] = subjects()
    assert first.endswith("in Southern Deeps (provisional)")
    assert float(first.split()[1]) == pytest.approx(2.0, abs=0.25)
    field.settle()
    event = network.events.get()
    url = f"/api/v1/events/{event.public_id}/"
    post(analyst, url + "review/", state="confirmed")
    assert event.preferred_magnitude.is_final
    assert subjects() == []

    Magnitude.objects.filter(pk=event.preferred_magnitude_id).update(value=2.8)
    late = network.alert_rules.create(min_magnitude=2.5)
    late.recipients.add(add_recipient(network, "chief@example.org", []))
    note_change(event)
    clock = timezone.localtime(event.time, ZoneInfo(network.time_zone)).strftime("%X")
    news = f"ML 2.8 at {clock}, in Southern Deeps (reviewed)"
    assert sorted(subjects()) == [news, f"Revised: {news}"]
    for _ in range(2):
        post(analyst, url + "review/", state="rejected")
    assert [one[:26] for one in subjects()] == ["Withdrawn: the ML 2.8 even"] * 2


def test_only_a_recent_event_that_fits_a_rule_wakes_anyone(event, network, rule):
    def told(age, place=MINES[0], size=2.0):
        Event.objects.update(time=timezone.now() - age, rough_magnitude=1)
        Magnitude.objects.update(value=size)
        note_change(move(event, place))
        sent, listed = len(subjects()), network.alerts.count()
        network.alerts.all().delete()
        Told.objects.all().delete()
        return sent, listed

    minute, hour = timedelta(minutes=1), timedelta(hours=1)
    assert [told(age) for age in (minute, 2 * hour, 30 * hour)] == [(1, 1), (0, 1), (0, 0)]
    assert [told(minute, size=size) for size in (1.44, 1.46)] == [(0, 0), (1, 1)]
    rule.zone = network.zones.get(name="North Lode")
    rule.save()
    assert [told(minute, place) for place in MINES] == [(1, 1), (0, 0)]
    assert told(minute, size=None) == (0, 0)
    event.amplitudes.update(components=[{"fault": "clipped"}])
    assert told(minute, size=None) == (1, 1)
    log_past_blasts(network, [Source(time.time() - 60, MINES[0], 1, True)])
    assert [told(minute, size=size) for size in (1.9, 3.2)] == [(0, 0), (1, 1)]
    network.blasts.update(is_time_exact=False)
    assert told(minute, size=1.9) == (1, 1)


def test_a_large_event_that_cannot_be_located_is_told_of_and_then_revised(field, rule):
    field.record_lately(Source(NOON_S - 0.4, MINES[1], 2.5))
    field.sync(["XX.SDP", "XX.SDV"])
    [first] = subjects()
    assert first.startswith("Very roughly ML 2.")
    assert "not located, first felt at XX.SD" in first
    field.sync()
    assert [one[:14] for one in subjects()] == ["Revised: ML 2."]


@pytest.mark.parametrize("lead_s", [0.8, 2.0, -1.5])
def test_a_small_event_beside_a_large_one_takes_none_of_its_size(field, network, rule, lead_s):
    large = Source(NOON_S - 0.4, MINES[1], 3.0)
    field.record_lately(Source(large.time_s - lead_s, MINES[0], 0.6), large)
    field.settle()
    told = subjects()
    assert told
    assert all("ML 3." in one or "ML 2.9" in one for one in told), told
    assert all("Southern Deeps" in one for one in told), told
    sizes = network.events.catalogue().values_list("preferred_magnitude__value", flat=True)
    *small, largest = sorted(size for size in sizes if size is not None)
    assert largest == pytest.approx(3.0, abs=0.2)
    assert all(size < 1.0 for size in small)


def test_a_manager_makes_a_rule_from_the_networks_own_zones_and_people(network, rule):
    manager, url = client_of(member(network, "manager")), "/networks/district/setup/alerts/rules/"
    zone, who = network.zones.first(), rule.recipients.get()
    page = manager.post(
        url, {"min_magnitude": 1, "zone": zone.pk, "recipients": who.pk}, follow=True
    )
    assert "ML 1.0 or more</b> in North Lode: control@example.org" in page.text
    assert "valid choice" in manager.post(url, {"min_magnitude": 1, "zone": 0}, follow=True).text
    removal = manager.post(f"/networks/district/setup/zones/?zone={zone.pk}", {"remove": ""})
    assert "Remove that rule first" in removal.text
