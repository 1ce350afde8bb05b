import re
import threading
from datetime import timedelta

import pytest
from django.db import connection
from django.test import Client
from django.utils import timezone

from rsn.accounts.models import User
from rsn.errors import ConflictError
from stations.members import give_role, remove_member
from stations.models import Invitation, Network
from tests.support.installation import free_port
from tests.support.letters import patch, path_in, send_letters, without_csrf
from tests.support.people import PASSWORD, client_of, member, post, stranger

API, SETUP = "/api/v1/networks/district/", "/networks/district/setup/"
TWICE = {"password": PASSWORD, "again": PASSWORD}


def invited(manager, email, role="viewer", **more):
    reply = post(manager, API + "invitations/", email=email, role=role, **more)
    return path_in(reply.json()["link"], "invitations")


def roles(network):
    return dict(network.memberships.values_list("user__email", "role"))


def test_an_invitation_by_mail_makes_an_account_once(manager, network, mail, client):
    given = {"email": "Ina@Example.org", "role": "regulator", "sites": ["XX.SCH"]}
    page = manager.post(SETUP + "members/", given, follow=True).text
    send_letters()
    send_letters()
    [letter] = mail
    path = path_in(letter.get_content(), "invitations")
    assert letter["To"] == "ina@example.org"
    assert path not in page + manager.get(API + "invitations/").text
    assert "too common" in client.post(path, {"password": "password", "again": "password"}).text
    assert "You have joined" in client.post(path, TWICE, follow=True).text
    [role] = client.get("/api/v1/account/").json()["roles"]
    assert role == {"network": "district", "role": "regulator", "sites": ["XX.SCH"]}
    assert Client().post(path, TWICE).status_code == 404


def test_an_invitation_that_the_mail_server_refuses_says_so_and_is_tried_again(
    manager, mail, settings
):
    port, settings.EMAIL_PORT = settings.EMAIL_PORT, free_port()
    made = post(manager, API + "invitations/", email="ina@example.org").json()
    assert (made["role"], made["link"]) == ("viewer", None)
    send_letters()
    assert "Not sent" in manager.get(SETUP + "members/").text
    settings.EMAIL_PORT = port
    send_letters()
    assert len(mail) == 1


def test_a_link_neither_shows_nor_takes_over_an_account(manager, network, client):
    rival = stranger()
    pages = []
    for email in (rival.email, "nobody@example.org"):
        path = invited(manager, email)
        page = without_csrf(client.get(path).text).replace(email, "")
        pages.append(re.sub(r"/invitations/[\w.-]+/", "", page))
    assert pages[0] == pages[1]
    theirs = client_of(rival)
    assert "not for" in theirs.post(path).text
    path = invited(manager, rival.email, "analyst")
    assert "Sign in to accept" in client.post(path, dict.fromkeys(TWICE, "another long one")).text
    assert User.objects.get(pk=rival.pk).check_password(PASSWORD)
    assert rival.email not in roles(network)
    assert post(theirs, "/api/v1/account/invitation/", secret=path.split("/")[2]).status_code == 200
    assert roles(network)[rival.email] == "analyst"


def test_a_link_dies_when_replaced_withdrawn_old_or_its_author_is_demoted(manager, network, client):
    def works(path):
        return client.get(path).status_code == 200

    first, second = (invited(manager, "a@example.org") for _ in range(2))
    assert (works(first), works(second), works(second[:-2] + "/")) == (False, True, False)
    manager.post(f"{SETUP}invitations/{Invitation.objects.get().pk}/withdraw/")
    assert not works(second)
    old = invited(manager, "b@example.org")
    Invitation.objects.update(created_at=timezone.now() - timedelta(days=14))
    assert not works(old)
    deputy = member(network, "manager", name="deputy")
    back_door = invited(client_of(deputy), "c@example.org", "manager")
    patch(manager, f"{API}members/{deputy.memberships.get().pk}/", role="analyst")
    assert not works(back_door)


def test_roles_and_a_regulators_sites_change(manager, network):
    other = member(network, "viewer")
    url = f"{API}members/{other.memberships.get().pk}/"
    assert "at least one" in patch(manager, url, role="regulator").json()["detail"]
    assert "no site YY.NO" in patch(manager, url, role="regulator", sites=["YY.NO"]).text
    assert "Only a regulator" in patch(manager, url, sites=["XX.SCH"]).text
    assert patch(manager, url, role="regulator", sites=["XX.SCH"]).json()["sites"] == ["XX.SCH"]
    assert patch(manager, url, sites=["XX.RDG"]).json()["role"] == "regulator"
    assert patch(manager, url, role="analyst").json()["sites"] == []
    theirs = client_of(other)
    assert theirs.get(API + "members/").status_code == 403
    assert manager.delete(url).status_code == 204
    assert theirs.get(API).status_code == 404
    assert manager.delete(f"{API}members/{stranger().memberships.get().pk}/").status_code == 404


def test_the_last_manager_stays(manager, network):
    pk = network.memberships.get().pk
    assert manager.delete(f"{API}members/{pk}/").status_code == 409
    assert "only manager" in manager.post(f"{SETUP}members/{pk}/", {"role": "viewer"}).text
    member(network, "manager", name="heir")
    assert manager.post(f"{SETUP}members/{pk}/", {"remove": ""})["Location"] == "/account/"
    assert list(roles(network)) == ["heir@district.example.org"]


def test_two_managers_cannot_remove_each_other_at_once(transactional_db, network):
    members = [member(network, "manager", name=name).memberships.get() for name in "ab"]
    together, refused = threading.Barrier(2), []

    def remove(one):
        together.wait()
        try:
            remove_member(one)
        except ConflictError:
            refused.append(one)
        connection.close()

    threads = [threading.Thread(target=remove, args=[one]) for one in members]
    for step in (threading.Thread.start, threading.Thread.join):
        list(map(step, threads))
    assert list(network.memberships.all()) == refused != []


def test_a_program_is_no_person(manager, network, site, client, mail):
    program = User(email="feed@example.org", is_program=True)
    program.set_password(PASSWORD)
    program.save()
    give_role(program, network, "regulator", [site])
    assert program.email not in manager.get(API + "members/").text
    assert manager.delete(f"{API}members/{program.memberships.get().pk}/").status_code == 404
    assert post(manager, API + "invitations/", email=program.email).status_code == 400
    signing_in = {"username": program.email, "password": PASSWORD}
    assert "do not match" in client.post("/sign-in/", signing_in).text
    client.post("/reset/", {"email": program.email})
    send_letters()
    assert mail == []
    feed = client_of(program)
    for route in ("tokens", "networks"):
        assert post(feed, f"/api/v1/account/{route}/", name="x").status_code == 403
    assert feed.get(API).status_code == 200


def test_a_new_networks_address_does_not_show_whether_its_name_was_taken(manager, network):
    stranger()
    for name in ("Rival", "Unheard"):
        made = post(
            manager, "/api/v1/account/networks/", name=name, time_zone="Africa/Accra"
        ).json()
        assert re.fullmatch(rf"{name.lower()}-[0-9a-f]{{4}}", made["slug"])
        assert not made["is_public"]
        steps = manager.get(f"/api/v1/networks/{made['slug']}/checklist/").json()
        assert [step["is_done"] for step in steps] == [False] * 5
    chosen = [post(manager, "/api/v1/account/networks/", name="A", slug=s) for s in ("rival", "a")]
    assert chosen[0].status_code == 400
    assert chosen[0].text == chosen[1].text
    admin = client_of(User.objects.create(email="admin@example.org", is_admin=True))
    reply = admin.post("/networks/", {"name": "Río Blanco", "time_zone": "UTC"})
    assert reply["Location"] == "/networks/rio-blanco/setup/checklist/"
    assert client_of(member(network, "analyst")).get("/networks/").status_code == 403


@pytest.mark.parametrize("bad", [{"time_zone": "Mars/Olympus"}, {"name": "a\0"}, {"slug": "x"}])
def test_a_bad_edit_changes_nothing(manager, bad):
    assert patch(manager, API + "settings/", is_public=True, **bad).status_code == 400
    assert not Network.objects.get().is_public


def test_a_network_is_made_public_and_private_again(manager, network, client):
    assert patch(manager, API + "settings/", is_public=True).json()["name"] == network.name
    assert client.get(API).status_code == 200
    for route in ("members", "invitations", "audit", "checklist", "my-alerts"):
        assert client.get(f"{API}{route}/").status_code == 401
    manager.post(SETUP + "network/", {"name": "Deep", "time_zone": network.time_zone})
    assert client.get(API).status_code == 404
