import pytest
from django.test import Client

from stations import sharing
from stations.models import Share
from tests.support.people import client_of, member, post, stranger
from tests.support.pipeline import CODES, NOON_S, TREMOR, do_owed_work

WINDOW = f"start={NOON_S}&end={NOON_S + 9}"
DATASELECT = "/fdsnws/dataselect/1/query?start=2025-03-04&end=2025-03-05"


@pytest.fixture
def neighbour(network):
    return stranger()


def test_an_offer_gives_nothing_until_it_is_accepted_and_tells_nothing(site, network, neighbour):
    owner, other = client_of(member(network, "manager")), client_of(neighbour)
    pages = [
        owner.post("/networks/district/sites/XX.SCH/shares/", {"slug": slug}, follow=True).text
        for slug in ("rival", "nowhere")
    ]
    assert pages[1].count("whose manager has yet to accept") == 2
    assert other.get("/api/v1/sites/").json()["count"] == 0
    assert "offers you its site" in other.get("/networks/rival/sites/").text
    offer, misdirected = (f"/networks/rival/sites/shares/{s.pk}/" for s in Share.objects.all())
    assert other.post(misdirected, {"accept": ""}).status_code == 404
    other.post(offer, {"accept": ""})
    [listed] = other.get("/api/v1/sites/?network=rival").json()["results"]
    assert (listed["code"], listed["network"]) == ("XX.SCH", None)
    assert other.get("/networks/rival/sites/XX.SCH/").status_code == 200
    for change in ("sensor/", "agent/", "log/", "shares/", "calibrations/"):
        assert other.post(f"/networks/rival/sites/XX.SCH/{change}").status_code == 404


def test_shared_sites_serve_both_networks_unpublished_until_the_owner_stops(
    field, network, neighbour
):
    rival, manager = neighbour.memberships.get().network, member(network, "manager")
    rival.is_public = True
    rival.save()
    for site in network.sites.filter(code__in=CODES[:6]):
        sharing.accept(sharing.offer(site, "rival", manager), rival)
    field.record(TREMOR)
    field.settle()
    ours, theirs = network.events.get(), rival.events.get()
    assert (ours.preferred_origin.site_count, theirs.preferred_origin.site_count) == (8, 6)

    def sites_shown(client):
        paths = [f"events/{theirs.public_id}/traces", f"waveforms/traces?{WINDOW}"]
        replies = [client.get(f"/networks/rival/{path}").content for path in paths]
        counts = [reply.count(b'"is_timed"') for reply in replies]
        return *counts, client.get(DATASELECT).status_code

    member_client = client_of(neighbour)
    assert sites_shown(member_client) == (6, 6, 200)
    assert sites_shown(Client()) == (0, 0, 204)
    assert Client().get(f"/networks/rival/waveforms/download?{WINDOW}").status_code == 400
    assert "not public" in Client().get("/networks/rival/sites/XX.SCH/").text

    for share in Share.objects.all():
        client_of(manager).post(f"/networks/district/sites/shares/{share.pk}/")
    assert sites_shown(member_client) == (6, 0, 204)
    url = f"/api/v1/events/{theirs.public_id}/"
    saved = post(member_client, url + "origins/", picks=member_client.get(url).json()["picks"])
    do_owed_work()
    assert saved.json()["magnitude"]["site_count"] == 6
