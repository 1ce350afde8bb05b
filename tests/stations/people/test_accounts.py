from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from multiprocessing import get_context

import pytest
from django.db import connection
from django.test import Client, RequestFactory
from django.utils import timezone

from rsn.accounts import limits
from rsn.accounts.models import Tally
from tests.support.letters import patch, path_in, send_letters, without_csrf
from tests.support.people import PASSWORD, client_of, member, post
from tests.support.uploads import send

NEW = " a new one, with spaces "


@pytest.fixture
def limit(settings):
    def set_limit(name, most):
        settings.RSN_LIMITS = settings.RSN_LIMITS | {name: most}

    return set_limit


def sign_in(email, password, caller="10.0.0.1"):
    given = {"username": email, "password": password}
    return Client().post("/sign-in/", given, REMOTE_ADDR=caller).status_code


def test_a_reset_link_works_once_and_ends_sessions_and_tokens(network, mail, client):
    user = member(network, "viewer")
    before = client_of(user)
    answers = [
        without_csrf(client.post("/reset/", {"email": email}, follow=True).text)
        for email in (user.email.upper(), "nobody@example.org")
    ]
    assert answers[0] == answers[1]
    send_letters()
    [letter] = mail
    path = path_in(letter.get_content(), "reset")
    assert "differ" in client.post(path, {"password": NEW, "again": "x"}).text
    client.post(path, {"password": NEW, "again": NEW, "revokes_tokens": "on"})
    assert client.get(path).status_code == 404
    assert (sign_in(user.email, PASSWORD), sign_in(user.email, NEW)) == (200, 302)
    assert before.get("/account/").status_code == 302
    assert before.get("/api/v1/account/").status_code == 401


def test_passwords_and_tokens_through_the_api(network, mail, client):
    user = member(network, "viewer")
    own = client_of(user)
    assert post(client, "/api/v1/account/reset/", email=user.email).status_code == 202
    send_letters()
    secret = path_in(mail[0].get_content(), "reset").split("/")[2]
    confirm = "/api/v1/account/reset/confirm/"
    assert post(client, confirm, secret=secret + "0", password=NEW).status_code == 400
    assert (
        post(client, confirm, secret=secret, password=NEW, revokes_tokens=False).status_code == 204
    )
    change = "/api/v1/account/password/"
    assert post(own, change, old_password=PASSWORD, new_password=PASSWORD).status_code == 400
    assert post(own, change, old_password=NEW, new_password=PASSWORD).status_code == 204
    made = post(own, "/api/v1/account/tokens/", name="Report").json()
    program, url = Client(headers={"Authorization": f"Bearer {made['secret']}"}), "/api/v1/account/"
    assert made["secret"] not in program.get(url + "tokens/").text
    assert (
        client_of(member(network, "manager")).delete(f"{url}tokens/{made['id']}/").status_code
        == 404
    )
    assert own.delete(f"{url}tokens/{made['id']}/").status_code == 204
    assert program.get(url).status_code == 401


def test_with_no_mail_a_reset_says_who_can_help(db, client):
    assert "Whoever runs it" in client.post("/reset/", {"email": "a@example.org"}).text


def test_pages_show_the_chosen_zone_and_switch_to_the_other(analyst):
    def zone():
        return analyst.get("/networks/district/events/").context["zone"]

    for chosen, usual, other in [
        ("UTC", "UTC", "Australia/Perth"),
        ("network", "Australia/Perth", "UTC"),
        ("America/Lima", "America/Lima", "UTC"),
    ]:
        analyst.post("/account/", {"time_zone": chosen})
        assert zone() == usual
        analyst.post("/time-zone/")
        assert zone() == other
    assert patch(analyst, "/api/v1/account/", time_zone="localtime").status_code == 400


def test_wrong_passwords_are_limited_and_lock_nobody_else_out(network, limit):
    limit("sign-in", 2)
    email = member(network, "viewer").email
    assert [sign_in(email, PASSWORD) for _ in range(3)] == [302] * 3
    for name in (email, "nobody@example.org"):
        spellings = [name, name.upper(), f" {name}"] * 5
        assert [sign_in(one, "wrong") for one in spellings] == [200] * 2 + [429] * 13
    assert (sign_in(email, PASSWORD), sign_in(email, PASSWORD, "10.0.0.2")) == (429, 302)
    from_many = [sign_in(email, "wrong", f"10.0.1.{n}") for n in range(9)]
    assert from_many == [200] * 8 + [429]
    Tally.objects.update(ends_at=timezone.now() - timedelta(seconds=1))
    assert sign_in(email, PASSWORD) == 302


def test_resets_are_limited_alike_on_the_page_and_in_the_api(db, mail, client, limit):
    limit("reset", 1)
    assert client.post("/reset/", {"email": "a@example.org"}).status_code == 302
    refusal = post(client, "/api/v1/account/reset/", email="A@example.org")
    assert (refusal.status_code, 3590 < int(refusal["Retry-After"]) <= 3600) == (429, True)
    assert "limit of 1 " in refusal.json()["detail"]


def test_the_api_is_limited_and_uploads_and_pages_are_not(analyst, network, site, limit):
    limit("api", 2)
    assert [analyst.get("/api/v1/networks/").status_code for _ in range(3)] == [200, 200, 429]
    assert Client().get("/api/v1/networks/").status_code == 200
    for _ in range(3):
        assert post(analyst, "/networks/district/events/abcdefghjk/trial").status_code == 404
        assert send(site).status_code == 200


def test_the_fdsn_services_share_the_apis_limit_and_refuse_in_their_own_form(analyst, limit):
    limit("api", 2)
    paths = "/api/v1/networks/", "/fdsnws/station/1/query", "/fdsnws/event/1/query"
    *taken, refusal = map(analyst.get, paths)
    assert [one.status_code for one in taken] == [200, 200]
    assert refusal.text.startswith("Error 429: Too Many Requests\n\nThat is over the limit of 2 ")
    assert 0 < int(refusal["Retry-After"]) <= 60
    assert Client().get(paths[2]).status_code == 204


def _turns_got(_):
    got = 0
    for _ in range(30):
        try:
            limits.API.take("racer")
            got += 1
        except limits.TooOftenError:
            pass
    connection.close()
    return got


def _in_threads(results):
    with ThreadPoolExecutor(2) as pool:
        results.put(sum(pool.map(_turns_got, range(2))))


@pytest.mark.parametrize(("most", "least"), [(40, 40), (150, 150 - 3 * 4)])
def test_a_limit_holds_across_processes(transactional_db, limit, most, least):
    limit("api", most)
    connection.close()
    context = get_context("fork")
    results = context.Queue()
    processes = [context.Process(target=_in_threads, args=[results]) for _ in range(3)]
    for process in processes:
        process.start()
    assert least <= sum(results.get(timeout=60) for _ in processes) <= most
    for process in processes:
        process.join()


@pytest.mark.parametrize(
    ("proxies", "forwarded", "caller"),
    [
        (0, "203.0.113.9", "127.0.0.1"),
        (1, "1.1.1.1, 203.0.113.9", "203.0.113.9"),
        (1, "203.0.113.9:5123", "203.0.113.9"),
        (2, "[2001:db8::7]:443, 10.0.0.1", "2001:db8::/64"),
        (1, "::ffff:203.0.113.9", "203.0.113.9"),
        (1, "", "127.0.0.1"),
    ],
)
def test_only_our_own_proxies_are_believed(settings, proxies, forwarded, caller):
    settings.RSN_PROXIES = proxies
    request = RequestFactory().get("/", headers={"X-Forwarded-For": forwarded})
    assert limits.caller_of(request) == caller
