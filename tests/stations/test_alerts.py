from datetime import timedelta

import pytest
from django.utils import timezone
from standardwebhooks import Webhook

from rsn import outbound
from rsn.errors import InputError
from rsn.ledger.jobs import owe_recurring
from rsn.ledger.models import Work
from rsn.ledger.tasks import perform_now
from stations.alerts.recipients import add_recipient
from stations.members import take_role
from stations.models import Delivery, Site
from tests.support.inboxes import mail_server, webhook_receiver
from tests.support.people import client_of, member
from tests.support.uploads import send


@pytest.fixture
def mail(settings):
    with mail_server(settings) as messages:
        yield messages


@pytest.fixture
def hook(settings):
    with webhook_receiver(settings) as inbox:
        yield inbox


def fall_silent(site):
    Site.objects.filter(pk=site.pk).update(last_contact_at=timezone.now() - timedelta(minutes=16))


def minutes_pass(count=1):
    for _ in range(count):
        owe_recurring()
        for job in ("stations.watch", "stations.redeliver", "stations.deliver"):
            perform_now(Work.objects.filter(job=job))
    assert not Work.objects.exclude(error="").values_list("error")


def test_a_fault_is_told_once_when_it_starts_and_once_when_it_ends(
    site, network, mail, hook, settings
):
    settings.RSN_URL = "https://rsn.example.org"
    manager = member(network, "manager")
    secret = add_recipient(network, hook.url, ["health"]).secret
    add_recipient(network, "uninterested@example.org", [])
    fall_silent(site)
    minutes_pass(3)
    send(site)
    minutes_pass(3)
    assert [(one["To"], one["Subject"]) for one in mail] == [
        (manager.email, "[Example mining district] XX.SCH: silent"),
        (manager.email, "[Example mining district] Ended: XX.SCH: silent"),
    ]
    assert "https://rsn.example.org/networks/district/sites/XX.SCH/" in mail[0].get_content()
    told = [Webhook(secret).verify(body, dict(headers)) for headers, body in hook.calls]
    assert [(one["type"], one["data"]["site"]) for one in told] == [
        ("alert.raised", "XX.SCH"),
        ("alert.ended", "XX.SCH"),
    ]
    take_role(manager, network)
    assert not network.recipients.filter(address=manager.email).exists()


def test_a_refused_message_is_tried_again_and_its_ending_waits_for_it(site, network, hook):
    add_recipient(network, hook.url, ["health"])
    hook.statuses += [500, 302, 503]
    fall_silent(site)
    minutes_pass()
    manager = client_of(member(network, "manager"))
    assert "It answered HTTP 500" in manager.get("/networks/district/setup/alerts/").text
    send(site)
    minutes_pass(5)
    assert [b"alert.ended" in body for _, body in hook.calls] == [False] * 4 + [True]
    assert len({headers["webhook-id"] for headers, _ in hook.calls}) == 2


def test_a_message_that_never_goes_is_given_up_and_shown(site, network):
    manager = client_of(member(network, "manager"))
    fall_silent(site)
    minutes_pass()
    Delivery.objects.update(created_at=timezone.now() - timedelta(days=4))
    minutes_pass()
    assert not Work.objects.filter(job__endswith="deliver").exists()
    assert "Given up" in manager.get("/networks/district/setup/alerts/").text
    assert "Not delivered" in manager.get("/networks/district/alerts/").text


def test_an_alert_is_acknowledged_by_a_person_and_the_first_stays_on_record(site, network):
    fall_silent(site)
    minutes_pass()
    ann, ben = (client_of(member(network, "analyst", name=name)) for name in ("ann", "ben"))
    assert "not acknowledged" in ann.get("/networks/district/").text
    for client in (ann, ben):
        client.post("/networks/district/alerts/", {"alerts": network.alerts.get().pk})
    assert network.alerts.get().acknowledged_by.short_name == "ann"
    assert "not acknowledged" not in ann.get("/networks/district/").text


def test_the_servers_own_outage_does_not_make_every_site_silent(site, network):
    owe_recurring()
    fall_silent(site)
    Work.objects.update(owed_at=timezone.now() - timedelta(hours=1))
    minutes_pass()
    assert not network.alerts.exists()
    minutes_pass()
    assert network.alerts.count() == 1


@pytest.mark.parametrize(
    "address",
    [
        *("127.0.0.1", "10.1.2.3", "172.16.0.1", "192.168.1.1", "169.254.1.1", "100.64.0.1"),
        *(
            "0.0.0.0",
            "224.0.0.1",
            "::1",
            "fd00::1",
            "fe80::1",
            "::ffff:10.1.2.3",
            "64:ff9b::a01:203",
        ),
    ],
)
def test_a_name_with_any_private_address_is_refused(monkeypatch, address):
    """Nothing is called: the resolver is a stand-in, and only the check runs."""
    monkeypatch.setattr(outbound, "resolve", lambda host, port: ["93.184.216.34", address])
    with pytest.raises(InputError, match="private address"):
        outbound.allowed_addresses("https://hooks.example.org/")


def test_a_name_that_turns_private_after_it_was_added_is_not_called(
    site, network, hook, settings, monkeypatch
):
    answers = [["93.184.216.34"]]
    monkeypatch.setattr(outbound, "resolve", lambda *_: answers.pop() if answers else ["127.0.0.1"])
    allowed, settings.RSN_PRIVATE_ADDRESSES = settings.RSN_PRIVATE_ADDRESSES, []
    add_recipient(network, f"http://hooks.example.org:{hook.port}/", ["health"])
    fall_silent(site)
    minutes_pass()
    assert (hook.calls, "private address" in Delivery.objects.get().error) == ([], True)
    settings.RSN_PRIVATE_ADDRESSES = allowed
    minutes_pass()
    assert [headers["Host"] for headers, _ in hook.calls] == [f"hooks.example.org:{hook.port}"]


@pytest.mark.parametrize("address", ["ftp://a.example", "http://a b/", "http://u:p@a.example", "x"])
def test_what_is_no_address_is_refused(network, address):
    with pytest.raises(InputError, match="address"):
        add_recipient(network, address, [])
