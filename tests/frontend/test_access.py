"""Every route of a network, as everyone."""

import pytest
from django.test import Client
from django.urls import get_resolver

from rsn.accounts.models import User
from rsn.ledger.models import Work
from tests.support.people import client_of, member, post, stranger
from tests.support.pipeline import NOON_S

READERS = {"viewer", "analyst", "manager", "admin"}
WATCHERS = set(READERS)  # But not the public
ANALYSTS = {"analyst", "manager", "admin"}
MANAGERS = {"manager", "admin"}
MEMBERS = READERS | {"regulator"}
EVENT = "/networks/district/events/{id}/"
SITE = "/networks/district/sites/XX.SCH/"
SETUP = "/networks/district/setup/"
WAVEFORMS, WINDOW = "/networks/district/waveforms/", f"?start={NOON_S}&end={NOON_S + 9}"
ROUTES = {
    "overview": ("GET", "/networks/district/", READERS),
    "catalogue": ("GET", "/networks/district/events/", READERS),
    "event": ("GET", EVENT, READERS),
    "event-state": ("GET", EVENT + "state", READERS),
    "event-traces": ("GET", EVENT + "traces", READERS),
    "event-trial": ("POST", EVENT + "trial", ANALYSTS),
    "ground-motion": ("GET", "/networks/district/ground-motion/", MEMBERS),
    "queue": ("GET", "/networks/district/review/", READERS),
    "continuous": ("GET", WAVEFORMS, READERS),
    "day-plot": ("GET", WAVEFORMS + "day/", READERS),
    "continuous-traces": ("GET", WAVEFORMS + "traces" + WINDOW, READERS),
    "download": ("GET", WAVEFORMS + "download" + WINDOW, READERS),
    "events-history": ("GET", "/api/v1/events/{id}/history/", READERS),
    "sites": ("GET", "/networks/district/sites/", READERS),
    "site": ("GET", "/networks/district/sites/XX.SCH/", READERS),
    "health": ("GET", "/networks/district/sites/health/", WATCHERS),
    "site-health": ("GET", SITE + "health/", WATCHERS),
    "alerts": ("GET", "/networks/district/alerts/", WATCHERS),
    "add-site": ("GET", "/networks/district/sites/add/", MANAGERS),
    "sensor": ("GET", SITE + "sensor/", MANAGERS),
    "join": ("GET", SITE + "agent/", MANAGERS),
    "agent-log": ("GET", SITE + "log/", MANAGERS),
    "recipients": ("GET", SETUP + "alerts/", MANAGERS),
    "retention": ("GET", SETUP + "archive/", MANAGERS),
    "velocity": ("GET", SETUP, READERS),
    "zones": ("GET", SETUP + "zones/", READERS),
    "tuning": ("GET", SETUP + "detection/", READERS),
    "location-settings": ("GET", SETUP + "location/", READERS),
    "relocation": ("GET", SETUP + "relocations/{relocation}/", READERS),
    "blasts": ("GET", SETUP + "blasts/", READERS),
    "blast-calibration": ("GET", SETUP + "blast-calibration/", READERS),
    "operations": ("GET", "/operations/", {"admin"}),
    "networks-detail": ("GET", "/api/v1/networks/district/", MEMBERS),
    "sites-detail": ("GET", "/api/v1/sites/XX.RDG/", READERS),
    "events-detail": ("GET", "/api/v1/events/{id}/", READERS),
    "events-quakeml": ("GET", "/api/v1/events/{id}/quakeml/", READERS),
    "events-preview": ("POST", "/api/v1/events/{id}/preview/", ANALYSTS),
    "events-origins": ("POST", "/api/v1/events/{id}/origins/", ANALYSTS),
}
# Forms, which are tried with nothing in them: only the refusal of the right matters here.
FORMS = {
    "velocity": (SETUP, MANAGERS),
    "location-settings": (SETUP + "location/", MANAGERS),
    "networks-requests": ("/api/v1/networks/district/requests/", ANALYSTS),
    **{
        f"events-{name}": (f"/api/v1/events/{{id}}/{name}/", ANALYSTS)
        for name in ("review", "comments", "merge", "split", "picks")
    },
    "alerts": ("/networks/district/alerts/", ANALYSTS),
    "response": ("/networks/district/sites/response", MANAGERS),
    "share": ("/networks/district/sites/shares/0/", MANAGERS),
    "retire-site": ("/networks/district/sites/XX.NO/retire/", MANAGERS),
    "set-aside": (SITE + "set-aside/", MANAGERS),
    "offer-site": (SITE + "shares/", MANAGERS),
    "calibrate-sensor": (SITE + "calibrations/", MANAGERS),
    "recipient": (SETUP + "alerts/0/", MANAGERS),
    "release-hold": (SETUP + "archive/holds/0/release/", MANAGERS),
    "create-network": ("/networks/", {"admin"}),
    "zones": (SETUP + "zones/", MANAGERS),
    "tuning": (SETUP + "detection/", ANALYSTS),
    "alert-rules": (SETUP + "alerts/rules/", MANAGERS),
    "relocate": (SETUP + "relocations/", MANAGERS),
    "blasts": (SETUP + "blasts/", ANALYSTS),
    "remove-blast": (SETUP + "blasts/0/remove/", ANALYSTS),
    "blast-calibration": (SETUP + "blast-calibration/", ANALYSTS),
    "use-blast-calibration": (SETUP + "blast-calibration/0/use/", MANAGERS),
}
LISTS = ["networks", "sites", "events", "ground-motion"]
OF_NO_NETWORK = {
    *("home", "sign-in", "sign-out", "account", "password", "revoke-token", "switch-zone"),
    *("retry", "healthz", "upload", "api", "schema", "api-docs"),
    *("enrol", "installer", "wheel", "wheel-name"),
    *("dataselect", "dataselect-version", "dataselect-wadl"),
    *("dataselect-query", "dataselect-queryauth"),  # See tests/stations/test_dataselect.py
}


@pytest.fixture
def clients(network, site):
    people = {role: member(network, role) for role in ("viewer", "analyst", "manager")}
    people["regulator"] = member(network, "regulator", [site])
    people["admin"] = User.objects.create(email="admin@example.org", is_admin=True)
    people["stranger"] = stranger()
    return {name: client_of(user) for name, user in people.items()} | {"nobody": Client()}


def who_may(clients, event, route):
    method, path, _ = ROUTES[route]
    picks = clients["admin"].get(f"/api/v1/events/{event.public_id}/").json()["picks"]
    path = path.format(id=event.public_id, relocation=event.network.relocations.get().pk)
    statuses = {
        name: (client.get(path) if method == "GET" else post(client, path, picks=picks)).status_code
        for name, client in clients.items()
    }
    assert set(statuses.values()) <= {200, 201, 302, 401, 403, 404}, (route, statuses)
    return {name for name, status in statuses.items() if status < 300}


def test_no_route_is_missing_from_the_table():
    named = {name for name in get_resolver().reverse_dict if isinstance(name, str)}
    assert named == {*ROUTES, *FORMS, *OF_NO_NETWORK, *(f"{name}-list" for name in LISTS)}


def test_only_those_who_may_can_send_a_form(clients, event, network):
    network.is_public = True
    network.save()
    for path, allowed in FORMS.values():
        replies = {
            name: client.post(path.format(id=event.public_id)) for name, client in clients.items()
        }
        refused = {
            n
            for n, r in replies.items()
            if r.status_code in (401, 403) or "sign-in" in r.get("Location", "")
        }
        assert set(clients) - refused == allowed, path


def test_each_route_serves_exactly_those_who_may(clients, event, network):
    network.relocations.create(last_event_id=0, total=0)
    assert {r: who_may(clients, event, r) for r in ROUTES} == {r: ROUTES[r][2] for r in ROUTES}
    network.is_public = True
    network.save()
    for route, (_, _, allowed) in ROUTES.items():
        is_public = "viewer" in allowed and allowed is not WATCHERS
        assert who_may(clients, event, route) == (set(clients) if is_public else allowed)


def test_a_private_network_leaves_no_trace_for_outsiders(clients, event):
    for who in ("stranger", "nobody"):
        client = clients[who]
        counts = [client.get(f"/api/v1/{name}/").json()["count"] for name in LISTS]
        assert counts == [int(who == "stranger"), 0, 0, 0]
        assert "district" not in client.get("/", follow=True).text
        for path in ("/networks/{}/", "/api/v1/networks/{}/"):
            real, unreal = (client.get(path.format(slug)) for slug in ("district", "nowhere"))
            assert real.status_code == unreal.status_code
    assert clients["stranger"].get(f"/networks/rival/events/{event.public_id}/").status_code == 404
    assert clients["stranger"].get("/networks/rival/sites/XX.SCH/").status_code == 404


def test_a_regulator_gets_the_chosen_sites_and_no_others(clients, event):
    regulator = clients["regulator"]
    rows = regulator.get("/api/v1/ground-motion/").json()["results"]
    assert [row["site"] for row in rows] == ["XX.SCH"]
    assert [site["code"] for site in regulator.get("/api/v1/sites/").json()["results"]] == [
        "XX.SCH"
    ]
    assert regulator.get("/api/v1/events/").json()["count"] == 0
    page = regulator.get("/", follow=True).text
    assert "XX.SCH" in page
    assert "XX.RDG" not in page


def test_only_an_administrator_sees_and_retries_stopped_work(clients):
    work = Work.objects.create(job="x", error="<b>roof</b> fell", stopped_at="2025-01-01T00:00Z")
    assert clients["manager"].post(f"/operations/{work.pk}/retry/").status_code == 403
    assert "&lt;b&gt;roof" in clients["admin"].get("/operations/").text
    clients["admin"].post(f"/operations/{work.pk}/retry/")
    assert not Work.objects.stopped().exists()
