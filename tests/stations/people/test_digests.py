from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from django.test import Client
from django.utils import timezone

from processing.events.digest_periods import Period
from processing.events.digest_text import digest_of
from processing.events.models import Event
from stations.members import give_role, take_role
from stations.models import Membership
from tests.support.installation import free_port
from tests.support.letters import patch, path_in, send_letters
from tests.support.mine_catalogue import mark_as_received
from tests.support.people import client_of, member
from tests.support.rated_events import add_bulk

MINE = "/api/v1/networks/district/my-alerts/"
PERTH = ZoneInfo("Australia/Perth")
MONDAY = datetime(2025, 6, 2, tzinfo=PERTH)
WEEK = Period.before("week", MONDAY.date(), PERTH)


@pytest.fixture
def at(monkeypatch):
    def set_clock(moment):
        monkeypatch.setattr(timezone, "now", lambda: moment.astimezone(UTC))

    set_clock(MONDAY + timedelta(hours=7))
    return set_clock


def happen(network, weeks_ago, *sizes):
    """From the first moment of that week."""
    start = MONDAY - timedelta(weeks=weeks_ago)
    times = [start + timedelta(hours=n) for n in range(len(sizes))]
    return add_bulk(network, times, np.array([[-30.7, 121.4, 1, size] for size in sizes]))


def test_a_digest_is_sent_once_for_each_period_until_one_click_stops_it(network, mail, at):
    network.name = "Two\nlines"
    network.save()
    at(MONDAY - timedelta(days=2))
    patch(client_of(member(network, "viewer")), MINE, digest_every="week")
    patch(client_of(member(network, "analyst")), MINE, digest_every="month")
    for hours in (-47, 5.9, 6.1, 6.4, 100, 7 * 24 + 7):
        at(MONDAY + timedelta(hours=hours))
        send_letters()
    assert [(one["To"].partition("@")[0], one["Subject"]) for one in mail] == [
        ("analyst", "[Two lines] Digest of May 2025"),
        ("viewer", "[Two lines] Digest of 2025-05-26 to 2025-06-01"),
        ("viewer", "[Two lines] Digest of 2025-06-02 to 2025-06-08"),
    ]
    stop = path_in(mail[-1].get_content(), "digests")
    assert (
        dict(mail[-1].raw_items())["List-Unsubscribe"].strip() == f"<https://rsn.example.org{stop}>"
    )
    mailbox = Client(enforce_csrf_checks=True)
    assert "Stop this digest?" in mailbox.get(stop).text
    assert mailbox.post(stop.replace("/stop", "x/stop")).status_code == 404
    assert Membership.objects.filter(digest_every="week").exists()
    assert "is stopped" in mailbox.post(stop, {"List-Unsubscribe": "One-Click"}).text
    at(MONDAY + timedelta(days=15))
    send_letters()
    assert len(mail) == 3


def test_a_refused_digest_is_tried_again_but_not_for_a_former_viewer(network, mail, at, settings):
    stays, goes = (member(network, "viewer", name=name) for name in ("stays", "goes"))
    Membership.objects.update(digest_every="week", digest_until=date(2025, 5, 30))
    port, settings.EMAIL_PORT = settings.EMAIL_PORT, free_port()
    send_letters()
    assert "refused your last" in client_of(stays).get("/networks/district/my-alerts/").text
    give_role(goes, network, "regulator")
    settings.EMAIL_PORT = port
    at(MONDAY + timedelta(hours=9))
    send_letters()
    assert [one["To"] for one in mail] == [stays.email]


def test_a_digest_counts_ranks_and_owns_up_to_what_it_does_not_know(network, at):
    *_, big, blast, guessed, rejected, unsized = happen(network, 1, 0.2, 0.4, 1.84, 3, 2.5, 4, 0)
    happen(network, 0, 3.3)
    for event, fields in [
        (big, {"state": "unreviewed"}),
        (blast, {"type": "blast"}),
        (guessed, {"suggested_type": "blast"}),
        (rejected, {"state": "rejected"}),
        (unsized, {"preferred_magnitude": None}),
    ]:
        Event.objects.filter(pk=event.pk).update(**fields)
    assert "Too early to say" in digest_of(network, WEEK)
    for weeks_ago, sizes in [(2, [1.8]), (3, [0.1, 0.5, 0.3]), (5, [1.7, 1]), (6, [0.9])]:
        happen(network, weeks_ago, *sizes)
    mark_as_received(network, (WEEK.start - timedelta(weeks=5), WEEK.start - timedelta(days=1)))
    text = digest_of(network, WEEK)
    for sentence in [
        "6 events located: 2 from blasting, and 4 not.",
        "Not yet checked by an analyst: 1.",
        "BLASTS\n- ML 1.8 at 2025-05-26 02:00 (automatic)",
        "1 event could not be sized",
        "only suggested to be a blast:\n- ML 2.5",
        "a higher rate than in any of the 5 weeks before, which had 0 to 3, with a median of 1.",
        "An event of ML 1.8 or more came in 1 of those weeks.",
        "events may have been missed",
        "0 of 8 sent at least 90%",
    ]:
        assert sentence in text
    assert "1 event apart from blasts: within the range" in digest_of(network, WEEK.previous)


@pytest.mark.parametrize("kind", ["week", "month"])
def test_periods_tile_the_year_through_changes_of_clock(kind):
    zone = ZoneInfo("America/Santiago")  # Its clocks change at midnight.
    for day in (date(2024, 1, 1) + timedelta(days=n) for n in range(366)):
        period = Period.before(kind, day, zone)
        assert period.previous.end == period.start
        assert 0 <= (day - period.after).days < (7 if kind == "week" else 31)
        assert period.first.weekday() == 0 if kind == "week" else period.first.day == 1


def test_a_member_sets_a_rule_of_their_own_and_leaves_the_managers_alone(network):
    viewer, manager = member(network, "viewer"), member(network, "manager")
    own = client_of(viewer)
    patch(own, MINE, topics=["health"], min_magnitude=1.5)
    shared = network.alert_rules.create(min_magnitude=2.5)
    shared.recipients.set(network.recipients.all())
    chosen = patch(own, MINE, min_magnitude=0.7, skips_blasts=True).json()
    assert (chosen["topics"], chosen["min_magnitude"]) == (["health"], 0.7)
    rules = network.alert_rules.values_list("min_magnitude", "skips_blasts", "recipients__address")
    assert set(rules.all()) == {
        (0.7, True, viewer.email),
        (2.5, False, viewer.email),
        (2.5, False, manager.email),
    }
    assert "also tells you of ML 2.5" in own.get("/networks/district/my-alerts/").text
    take_role(viewer, network)
    assert set(rules.all()) == {(2.5, False, manager.email)}


def test_a_members_own_magnitude_leaves_a_managers_rule_for_them_alone(network):
    client = client_of(member(network, "viewer"))
    patch(client, MINE, min_magnitude=1.3, skips_blasts=True)
    network.alert_rules.create(min_magnitude=2.5).recipients.add(network.recipients.get())
    patch(client, MINE, min_magnitude=1.4)
    rules = network.alert_rules.values_list("min_magnitude", "skips_blasts")
    assert sorted(rules) == [(1.4, True), (2.5, False)]
