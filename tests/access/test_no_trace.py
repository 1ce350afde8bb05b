"""To an outsider, a server with a private network is the same as one without it."""

import re

import pytest
from django.apps import apps
from django.db import transaction
from django.utils import timezone

from stations.models import ArchiveFile, Network, Overview, Record
from tests.support.callers import Caller
from tests.support.papers import text_of
from tests.support.people import stranger
from tests.support.routes import routes

SEARCHES = [
    *(f"/api/v1/{rows}/?network=district" for rows in ("sites", "events", "ground-motion")),
    *(f"/api/v1/{rows}/?network=district" for rows in ("sources", "monitors", "events/export")),
    "/api/v1/ground-motion/?site=XX.SCH",
    "/fdsnws/event/1/query?catalog=district",
    "/fdsnws/station/1/query?level=network",
    "/networks/rival/waveforms/traces?sites=XX.SCH&start=1741089600&end=1741089609",
]
_CHANGING = re.compile(r"\b[a-zA-Z0-9]{64}\b|\d\d:\d\d:\d\d(\.\d+)?|\b1[7-9]\d{8}(\.\d+)?")


def every_row():
    models = apps.get_models(include_auto_created=True)
    return {model: set(model._base_manager.values_list("pk", flat=True)) for model in models}


def borrowings(rows):
    """Things that the stranger might make in their own network, out of the district's rows."""
    own, new = "/api/v1/networks/rival/", {"network": "rival", "name": "New"}
    minute = {"start": "2025-03-04T12:00:00Z", "end": "2025-03-04T12:01:00Z"}
    sites, address = {"sites": ["XX.SCH"]}, "a@example.org"
    return {
        "/api/v1/monitors/": new | minute | {"sensors": ["XX.SCH", "XX.RDG"]},
        "/api/v1/monitors/preview/": new | minute | {"sensors": ["XX.SCH", "XX.RDG"]},
        "/api/v1/shakings/": {"monitor": rows["monitors/pk"], "event": rows["events/id"]},
        "/api/v1/studies/": new | {"survey": rows["surveys/id"], "polarization": {}},
        "/api/v1/studies/?": new | minute | {"stations": ["XX.SCH"], "polarization": {}},
        own + "requests/": minute | sites,
        own + "limits/": {"site": "XX.SCH", "name": "New", "level_mm_s": 5},
        own + "regulator-tokens/": sites | {"name": "New"},
        own + "monthly-reports/": sites | {"address": address},
        own + "invitations/": sites | {"email": address, "role": "regulator"},
        own + "shares/": {"site": "XX.SCH", "offered_to": "rival"},
        own + "alert-rules/": {
            "min_magnitude": 1,
            "zone": rows["zones/pk"],
            "recipients": [rows["recipients/pk"]],
        },
    }


def requests(furnished):
    """Also with the district's rows under the stranger's own network, where they are a manager."""
    yield from (("GET", address) for address in SEARCHES)
    yield from (("POST", *one) for one in borrowings(furnished.rows).items())
    for route in routes():
        if "secret" in route.blanks:
            continue
        addresses = {route.address(furnished)}
        if len(route.blanks) > 1 or furnished.query_for(route.name):
            addresses.add(route.address(furnished, slug="rival"))
        kind = "application/json" if route.methods else "application/x-www-form-urlencoded"
        for address in addresses:
            yield from ((method, address, {}, kind) for method in route.methods or ("GET", "POST"))


def gist(method, answer):
    """PostgreSQL gives a new row a new number, even after a rollback."""
    is_pdf = answer.content.startswith(b"%PDF")
    text = text_of(answer.content) if is_pdf else answer.text
    said = _CHANGING.sub("", f"{answer.headers.get('Location', '')} {text}")
    is_made = method != "GET" and answer.status in (201, 202, 302)
    return f"{answer.status} {re.sub('[0-9]+', '', said) if is_made else said}"


def answers(callers, furnished):
    return {
        f"{request[0]} {request[1]} as {who}": gist(request[0], caller.send(*request))
        for request in requests(furnished)
        for who, caller in callers.items()
        if who == "stranger" or "/rival/" not in request[1]
    }


@pytest.fixture(autouse=True)
def stopped_clock(furnished, monkeypatch):
    now = timezone.now()
    monkeypatch.setattr(timezone, "now", lambda: now)


def test_every_answer_is_the_same_as_if_the_network_had_never_been(furnished):
    theirs = every_row()
    callers = {"stranger": Caller(stranger()), "nobody": Caller()}
    with_it = answers(callers, furnished)
    with transaction.atomic():
        for model, keys in theirs.items():
            rows = model._base_manager.filter(pk__in=keys)
            rows._raw_delete(rows.db)
        without = answers(callers, furnished)
        transaction.set_rollback(True)
    differ = [one for one in with_it if with_it[one] != without[one]]
    assert {one: with_it[one] for one in differ} == {one: without[one] for one in differ}


def test_a_site_lent_to_a_public_network_shows_neither_its_owner_nor_its_waveforms(
    furnished, network, site
):
    Network.objects.filter(pk=network.pk).update(is_public=True)
    Network.objects.filter(slug="neighbour").update(slug="lender", name="lender")
    site.network = Network.objects.get(slug="lender")
    site.save()
    site.shares.create(offered_to=network.slug, network=network)
    addresses = [route.address(furnished) for route in routes() if "secret" not in route.blanks]
    addresses += [f"{one}&sites=XX.SCH" for one in addresses if re.search("/waveforms/.*[?]", one)]
    nobody = Caller()
    with_data = {one: gist("GET", nobody.send("GET", one)) for one in addresses}
    assert "XX.SCH" in with_data["/api/v1/ground-motion/"]
    assert [one for one, said in with_data.items() if "lender" in said] == []
    for model in (Record, ArchiveFile, Overview):
        model.objects.filter(stream__site=site).delete()
    changed = {one for one in addresses if gist("GET", nobody.send("GET", one)) != with_data[one]}
    # These say when the site was recording, which is part of its ground motion.
    assert [one for one in changed if not re.search("compliance|coverage|/search/", one)] == []
