import re

import pytest
from django.test import Client

from frontend.templatetags.figures import fixed, significant, within
from tests.support.people import PASSWORD, member


def test_signing_in_ignores_the_case_of_the_address_and_refuses_a_wrong_password(client, network):
    address = member(network, "viewer").email.upper()
    assert "do not match" in client.post("/sign-in/", {"username": address, "password": "x"}).text
    page = client.post("/sign-in/", {"username": address, "password": PASSWORD}, follow=True)
    assert page.request["PATH_INFO"] == "/networks/district/"


def test_a_token_is_shown_once_and_works_until_it_is_revoked(analyst):
    page = analyst.post("/account/", {"name": "Monthly report"}).text
    secret = re.search(r"rsn_user_\w+", page)[0]
    assert secret not in analyst.get("/account/").text
    program = Client(headers={"Authorization": f"Bearer {secret}"})
    assert program.get("/api/v1/sites/").json()["count"] == 8
    analyst.post(re.search(r"/account/tokens/\d+/revoke/", page)[0])
    assert program.get("/api/v1/sites/").status_code == 401


def test_the_catalogue_filters_and_shows_the_networks_zone_on_request(analyst, event):
    def page(query=""):
        return analyst.get(f"/networks/district/events/?{query}").text

    assert "2025-03-04 12:00:00" in page("min_magnitude=1&end=2025-03-04")
    assert "No event fits" in page("min_magnitude=3")
    assert "Enter a number" in page("min_magnitude=big")
    analyst.post("/time-zone/")
    assert "2025-03-04 20:00:00" in page()


def test_an_unchanged_page_is_not_sent_again(analyst, site):
    version = re.search(r'"X-Version": "(\w+)"', analyst.get("/networks/district/").text)[1]
    assert analyst.get("/networks/district/", headers={"X-Version": version}).status_code == 204
    site.last_contact_at = site.last_data_at = "2999-01-01T00:00Z"
    site.save()
    assert analyst.get("/networks/district/", headers={"X-Version": version}).status_code == 200


def test_names_stay_text(analyst, site):
    site.name = site.network.name = "</script><img src=x>"
    site.save()
    site.network.save()
    for path in ("", "sites/", "sites/XX.SCH/"):
        assert "<img src=x>" not in analyst.get(f"/networks/district/{path}").text


def test_an_unknown_host_name_is_told_which_setting_to_change(client, db):
    assert "RSN_ALLOWED_HOSTS" in client.get("/", headers={"Host": "elsewhere.example"}).text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (fixed(-0.004, 2), "0.00"),
        (fixed(-1.26, 1), "−1.3"),
        (significant(0.0012345, 3), "0.00123"),
        (significant(None), "–"),
        (within(7.648, 0.3), "7.6"),
    ],
)
def test_numbers_have_the_digits_that_they_deserve(text, expected):
    assert text == expected
