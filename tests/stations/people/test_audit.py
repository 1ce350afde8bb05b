from contextlib import suppress

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.db.models import F, Subquery

from demo.district import MINES
from stations.models import AuditEntry, Network, Site
from stations.people.recording import MOST_OF_A_KIND, recording
from stations.people.redacting import shown
from stations.people.row_states import states_of
from tests.support.inboxes import webhook_receiver
from tests.support.letters import patch, path_in
from tests.support.people import PASSWORD, client_of, member, post, stranger
from tests.support.rated_events import FIRST, add_event

API, SETUP = "/api/v1/networks/district/", "/networks/district/setup/"
pytestmark = pytest.mark.django_db(transaction=True)


def told(entry):
    return {
        (change["verb"], change["kind"], change["name"]): {
            one["name"]: (one["before"], one["after"]) for one in change["details"]
        }
        for change in entry["changes"]
    }


def test_the_log_says_who_changed_what_and_passes_over_what_changed_nothing(manager, network):
    viewer = member(network, "viewer")
    pk, event = viewer.memberships.get().pk, add_event(network, FIRST, MINES[0])
    manager.post(SETUP + "archive/", {"keep": "", "days": 400})
    patch(manager, f"{API}members/{pk}/", role="regulator", sites=["XX.SCH"])
    post(manager, f"/api/v1/events/{event.public_id}/review/", type="blast")
    manager.post(f"{SETUP}members/{pk}/", {"remove": ""})
    patch(manager, API + "settings/", name=network.name)
    patch(manager, API + "settings/", name="")
    patch(manager, "/api/v1/account/", time_zone="network")
    patch(client_of(stranger()), "/api/v1/networks/rival/settings/", name="Rivals")

    removal, review, role, retention = entries = manager.get(API + "audit/").json()["results"]
    assert {one["who"] for one in entries} == {"manager@district.example.org"}
    assert [one["through"] for one in entries] == ["", "test", "test", ""]
    assert told(retention)["changed", "network", network.name]["retention_days"] == ("", "400")
    assert [one["details"] for one in role["changes"]] == [
        [{"name": "role", "before": "viewer", "after": "regulator"}],
        [{"name": "sites", "before": "", "after": "XX.SCH"}],
    ]
    assert told(review)["changed", "event", event.public_id]["type"] == ("unknown", "blast")
    assert told(removal)["removed", "membership", viewer.email]["role"] == ("regulator", "")
    assert manager.get(API + "audit/?search=REMOVED+viewer@").json()["count"] == 1
    assert manager.get(API + "audit/?end=2001-01-01T00:00Z").json()["count"] == 0
    assert event.public_id in manager.get(SETUP + "audit/?search=blast").text


def test_an_import_and_its_removal_are_each_told_in_one_line(manager, network):
    rows = "".join(f"{n},2020-01-0{n + 1}T00:00:00Z,-30.7,121.5,1\n" for n in range(8))
    table = "id,time,latitude,longitude,depth_km\n" + rows
    for text in (table, table, table.replace(",1\n", ",2\n", 1)):
        manager.post(API + "imports/", {"file": SimpleUploadedFile("old.csv", text.encode())})
    manager.delete(API + "imports/?imported_from=old")
    assert [told(one) for one in manager.get(API + "audit/").json()["results"]] == [
        {("removed", "events", "from old"): {"count": ("", "8")}},
        {("imported", "events", "from old"): {"corrected": ("", "1")}},
        {("imported", "events", "from old"): {"new": ("", "8")}},
    ]


def test_what_a_borrower_does_with_a_site_is_in_its_own_log_alone(network, site):
    rival = stranger()
    theirs = rival.memberships.get().network
    site.shares.create(offered_to="rival", network=theirs)
    window = {"start": "2025-01-01T00:00", "end": "2025-01-01T00:01"}
    assert post(client_of(rival), "/api/v1/events/", network="rival", **window).status_code == 201
    entry = AuditEntry.objects.get()
    assert entry.network == theirs
    assert "added data request XX.SCH" in entry.text


def test_no_secret_is_in_the_log(manager, network, site, settings, client):
    with webhook_receiver(settings) as hook:
        manager.post(SETUP + "alerts/", {"address": hook.url, "topics": "health"})
    recipient = network.recipients.exclude(secret="").get()
    manager.post(f"{SETUP}alerts/{recipient.pk}/", {"remove": ""})
    link = post(manager, API + "invitations/", email="ina@example.org").json()["link"]
    path = path_in(link, "invitations")
    client.post(path, {"password": PASSWORD, "again": PASSWORD})
    rows = list(AuditEntry.objects.values())
    assert [row["who"] for row in rows] == [
        "ina@example.org",
        *["manager@district.example.org"] * 3,
    ]
    nonce, signature = path.split("/")[2].split(".")
    for secret in ("hook", "key=1", recipient.secret[6:], nonce[:8], signature, PASSWORD, "md5$"):
        assert secret not in str(rows)
    assert shown(
        {"url": "https://u:p@host/x?k=1", "api_key": "k", "n": ["rsn_site_" + "a" * 48]}
    ) == ('{"url": "https://host/…", "api_key": "(hidden)", "n": ["(hidden)"]}')


def test_bulk_changes_are_seen_and_those_rolled_back_are_not(network):
    with recording() as recorder:
        with suppress(KeyError), transaction.atomic():
            Network.objects.update(name="Never")
            raise KeyError
        name = Subquery(Network.objects.filter(slug="district").values("slug"))
        Site.objects.filter(code__startswith="XX.SCH").update(name=name)
        Site.objects.update(burial_m=F("burial_m") + 1)
        Network.objects.bulk_create([Network(slug="new")])
    first, *others = recorder.changes
    assert (first.state.name, first.fields["name"][1]) == ("XX.SCH", "district")
    assert [(one.verb, one.model, bool(one.state)) for one in others] == [
        *[("changed", Site, True)] * (MOST_OF_A_KIND - 1),
        ("changed", Site, False),
        ("added", Network, False),
    ]


def test_the_rows_of_every_model_can_be_put_in_words(manager, network):
    add_event(network, FIRST, MINES[0], {"XX.SCH": 1.0})
    owners = {}
    for model in apps.get_models():
        for state in states_of(model, model._base_manager.values_list("pk", flat=True)).values():
            owners[model.__name__] = state.networks[:1]
    assert {owners[name] for name in ("Network", "Epoch", "Amplitude")} == {(network.pk,)}
    assert owners["ApiToken"] == ()
