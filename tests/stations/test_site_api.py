"""Doing by the API what a manager does on the pages of sites, alerts and the archive."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.utils import timezone

from rsn.accounts.models import User
from rsn.ledger.models import Work
from stations.ingest.enrolment import redeem
from stations.models import Epoch, Network
from tests.support.people import client_of, member, patch, post, stranger
from tests.support.uploads import noise, records, segment, send

API = "/api/v1/networks/district/"
SCH = API + "sites/XX.SCH/"


@pytest.fixture
def manager(network):
    return client_of(member(network, "manager"))


def test_a_site_is_added_joined_swapped_calibrated_and_retired(manager, site):
    place = {"latitude": site.latitude, "longitude": site.longitude, "elevation_m": 350}
    new = {
        "code": "xx.new",
        "sensor": "geophone-4.5",
        "start": "2024-01-01T08:00:00+08:00",
        **place,
    }
    assert list(post(manager, API + "sites/", **new).json()["fields"]) == ["counts_per_volt"]
    [sensor] = post(manager, API + "sites/", **new, counts_per_volt=1e6).json()["site"]["sensors"]
    at = API + "sites/XX.NEW/"
    joining = post(manager, at + "join-codes/", source="localhost:18000").json()
    assert joining["code"] in joining["commands"]["Windows"]
    assert redeem(joining["code"])[0].code == "XX.NEW"

    url = f"{at}sensors/{sensor['id']}/"
    assert patch(manager, url, change="correct", code="XX.TWO").status_code == 400
    assert patch(manager, url, change="correct", name="Shaft").json()["site"]["name"] == "Shaft"
    swap = {"change": "swap", "start": "2025-01-01T00:00Z", "sensor": "geophone-10"}
    assert patch(manager, url, **swap, counts_per_volt=1e6).status_code == 200
    epochs = manager.get(url).json()["channels"][0]["epochs"]
    assert [(one["start"], one["description"]) for one in epochs] == [
        ("2024-01-01T00:00:00Z", "4.5 Hz geophone"),
        ("2025-01-01T00:00:00Z", "10 Hz geophone"),
    ]
    dated = post(manager, at + "calibrations/", sensor=sensor["id"], calibrated_on="2025-02-01")
    assert dated.json()["installed_at"] == "2025-01-01T00:00:00Z"
    assert (
        post(
            manager, SCH + "calibrations/", sensor=sensor["id"], calibrated_on="2025-02-01"
        ).status_code
        == 400
    )
    assert post(manager, at + "retire/").json() == {"is_deleted": True}


def test_a_site_is_added_from_stationxml(manager):
    xml = manager.get("/fdsnws/station/1/query?sta=SCH&level=response").getvalue()
    file = SimpleUploadedFile("new.xml", xml.replace(b'"SCH"', b'"NEW"'))
    reply = manager.post(API + "sites/", {"sensor": "stationxml", "stationxml": file})
    assert (reply.status_code, reply.json()["site"]["has_gps"]) == (201, True)
    gains = Epoch.objects.filter(channel__sensor__site__code__in=["XX.SCH", "XX.NEW"])
    assert (gains.count(), len(set(gains.values_list("sensitivity")))) == (6, 1)


def test_a_borrower_reads_a_shared_sites_health_and_changes_nothing_of_it(manager, site):
    send(site, records(segment(0, noise(500))))
    rival, theirs = client_of(stranger()), "/api/v1/networks/rival/"
    share = post(manager, API + "shares/", site="XX.SCH", offered_to="rival").json()
    assert post(manager, f"{API}shares/{share['id']}/accept/").status_code == 404
    assert rival.get(theirs + "health/").json()["count"] == 0
    assert post(rival, f"{theirs}shares/{share['id']}/accept/").json()["is_accepted"]
    [health] = rival.get(theirs + "health/?days=2").json()["results"]
    assert (health["is_live"], health["agent"], len(health["days"])) == (True, None, 2)
    assert manager.get(API + "health/XX.SCH/").json()["agent"]["version"] == "test"
    at, sensor = theirs + "sites/XX.SCH/", site.sensors.first().pk
    replies = [
        *(
            post(rival, f"{at}{one}/")
            for one in ("retire", "join-codes", "sensors", "calibrations")
        ),
        *(rival.get(f"{at}{one}/") for one in ("log", "requests", "set-aside/download")),
        patch(rival, f"{at}sensors/{sensor}/", change="correct", name="Ours"),
    ]
    assert {one.status_code for one in replies} == {404}
    assert rival.delete(f"{theirs}shares/{share['id']}/").status_code == 204
    assert rival.get(at).status_code == 404


def test_a_test_message_is_listed_and_an_analyst_acknowledges_an_alert(manager, network, analyst):
    recipient = post(manager, API + "recipients/", address="Told@example.org").json()
    assert (recipient["topics"], recipient["last_delivery"]) == (
        ["health", "vibration", "slopes"],
        None,
    )
    assert post(manager, f"{API}recipients/{recipient['id']}/test/").json()["last_delivery"]
    network.alerts.create(key="k", is_lasting=True, title="Silent")
    [alert] = analyst.get(API + "alerts/?is_acknowledged=false").json()["results"]
    assert analyst.get(API + "alerts/?is_acknowledged=perhaps").status_code == 400
    url = f"{API}alerts/{alert['id']}/acknowledge/"
    assert post(client_of(member(network, "viewer")), url).status_code == 403
    assert [post(c, url).json()["acknowledged_by"] for c in (analyst, manager)] == ["analyst"] * 2


def test_retention_has_its_grace_and_an_empty_change_keeps_it(manager):
    assert patch(manager, API + "retention/", days=2).status_code == 400
    assert patch(manager, API + "retention/", days=30).json()["deletes_from"]
    assert patch(manager, API + "retention/").json()["days"] == 30
    hold = post(
        manager, API + "holds/", start="2020-01-01", end="2020-01-02", reason="A claim"
    ).json()
    assert "may be deleted already" in hold["warning"]
    assert manager.delete(f"{API}holds/{hold['id']}/").status_code == 204
    assert patch(manager, API + "retention/", days=None).json()["days"] is None


def test_only_an_administrator_sees_and_retries_failing_work(manager):
    work = Work.objects.create(job="a", key="1", error="It broke.", stopped_at=timezone.now())
    admin = client_of(User.objects.create(email="admin@example.org", is_admin=True))
    url = "/api/v1/operations/failing/"
    assert [one.get(url).status_code for one in (Client(), manager, admin)] == [401, 403, 200]
    assert [post(one, f"{url}{work.pk}/retry/").status_code for one in (manager, admin, admin)] == [
        403,
        202,
        409,
    ]


def test_a_public_network_shows_what_its_pages_show_and_no_more(network):
    Network.objects.update(is_public=True)
    shown = ["sites", "velocity-models", "zones", "blasts", "detection-settings", "relocations"]
    hidden = ["health", "alerts", "recipients", "alert-rules", "shares", "holds", "retention"]
    hidden += [f"sites/XX.SCH/{one}" for one in ("log", "set-aside", "calibrations")]
    statuses = {one: Client().get(f"{API}{one}/").status_code for one in shown + hidden}
    assert statuses == dict.fromkeys(shown, 200) | dict.fromkeys(hidden, 401)
